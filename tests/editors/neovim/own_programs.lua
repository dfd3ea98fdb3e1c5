-- The main job on programs that are not the tour.
local t = require('harness')

local COLOURING = vim.json.decode(t.read('tests/editors/colouring.json'))

local function marked_line(buffer)
  local namespace = require('mgtp.result.mark').namespace
  local marks = vim.api.nvim_buf_get_extmarks(buffer, namespace, 0, -1, {})
  t.equal(#marks, 1)
  return vim.fn.getbufoneline(buffer, marks[1][2] + 1)
end

return function(test)
  test('the colouring is written from scratch, and each mistake is mended by a fix', function()
    local buffer = t.open('colouring.mgtp', '')
    t.press('i' .. table.concat(COLOURING.program, '<CR>') .. '<CR><Esc>')
    for _, mistake in ipairs(COLOURING.mistakes) do
      t.press('Gcc' .. mistake.line .. '<Esc>')
      local variable = mistake.fix:match('`(.-)`')
      local found = t.eventually('the error on ' .. variable, function()
        local found = t.diagnostic(buffer, 'range-restriction')
        return t.marked(buffer, found) == variable and found
      end)
      t.fix({ found.lnum + 1, found.col + 1 }, mistake.fix)
      t.eventually('the error go', function()
        return #vim.diagnostic.get(buffer, { severity = vim.diagnostic.severity.ERROR }) == 0
      end)
      vim.cmd('Mgtp models 0')
      t.fresh_result('18 models · no more')
      t.press('Gcc<Esc>')
      t.result('Out of date')
    end
  end)

  test('a program with `not` has both hovers on its goals and queries', function()
    t.open('policy.mgtp', t.read('tests/trials/editing/policy.mgtp'))
    local goal = t.hover('false :- may(U, write, bills)')
    t.holds(goal, 'Relevant literals', 'may(X,write,bills)', 'Magic', 'goal(may(U,write,bills))')
    t.holds(t.hover('?- may(bob'), 'Relevant literals', 'may(bob,X,Y)', 'goal_may_bff(bob)')
    t.holds(t.hover('?- may(Who'), 'may(X,read,chart1)', 'goal_may_fbb(read,chart1)')
    t.act('?- may(Who', 'List the relevant literals')
    assert(not t.result('may(X,read,chart1)'):find('may(bob,X', 1, true), 'both queries are listed')
  end)

  test('an answer-set program has both hovers on its constraints', function()
    vim.fn.mkdir(t.folder .. '/roster')
    local function save(name, text)
      vim.fn.writefile(vim.split(text, '\n'), t.folder .. '/roster/' .. name)
    end
    save('ward.lp', t.read('tests/trials/explain/ward.lp'))
    save('mgtp.toml', "[[program]]\nfiles = ['roster.lp', 'ward.lp']")
    t.open('roster/roster.lp', t.read('tests/trials/explain/roster.lp'))
    local shown = t.hover(':- day(D), not covered')
    t.holds(shown, 'Relevant literals', 'covered(3)', 'Magic-set', 'goal_covered_b(D) :- day(D).')
    t.act(':- day(D), not covered', 'Show the magic sets')
    t.result('goal_covered_b(D)', 'mgtp://magic-sets')
    t.equal(vim.bo[vim.fn.bufnr('mgtp://magic-sets')].filetype, 'clingo')
  end)

  test('the SLD tree opens from a warning in a Prolog file, steps and unfolds', function()
    local buffer = t.open('family.pl')
    t.diagnostic(buffer, 'infinite-sld')
    t.act('descendant(Z, Y)', 'Show the SLD tree')
    t.holds(t.result('Infinite'), '(1) descendant(', '↺', 'at (1)')
    vim.cmd('Mgtp result')
    t.press(']]]]')
    t.equal(marked_line(buffer), 'descendant(X, Y) :- parent(Y, X).')
    t.press(']]')
    t.equal(marked_line(buffer), 'parent(ann, bob).')
    t.press('[[')
    t.equal(marked_line(buffer), 'descendant(X, Y) :- parent(Y, X).')
    t.press('<Tab>')
    assert(not t.text(0):find('✓'), 'the answers are not folded')

    t.go_to('↺')
    t.press('%')
    t.holds(vim.api.nvim_get_current_line(), '▶ (1) descendant(')
    t.go_to('↺')
    local line, lines = vim.fn.line('.'), vim.fn.line('$')
    t.press('<Tab>')
    t.eventually('more nodes', function()
      return vim.fn.line('$') > lines
    end)
    t.equal(vim.fn.line('.'), line)
  end)

  test('the SLD tree of a typed goal shows what a cut removes', function()
    t.open('max.pl', 'max(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).')
    vim.cmd('Mgtp sld max(3, 2, M)')
    t.holds(t.result('Finite · 1 answer'), '✓ M = 3', '✂')
  end)
end
