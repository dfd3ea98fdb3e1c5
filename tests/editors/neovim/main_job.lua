local t = require('harness')

local function delete_line(text)
  t.go_to(text)
  t.press('dd')
end

return function(test)
  test('the main job: diagnostics, hovers, and a lens on unsaved text', function()
    local saved = t.example('tour.mgtp') .. '\nparcel(P) -> sent("𝕀", P, Somewhere).'
    local buffer = t.open('the tour #é.mgtp', saved)
    t.equal(t.marked(buffer, t.diagnostic(buffer, 'range-restriction')), 'Somewhere')
    t.equal(t.marked(buffer, t.diagnostic(buffer, 'infinite-sld')), 'reach(X, Z)')

    delete_line('Somewhere')
    t.holds(t.hover('false :- by_air'), 'Relevant literals', 'by_air(X)', 'goal(false) ->')
    t.holds(t.hover('-> by_air(P)'), 'Relevant', 'goal(by_air(P))')

    t.run_lens('Prove')
    t.holds(t.result('Unsatisfiable · 3 branches'), 'false :- ferry(_), storm.')
    t.equal(vim.api.nvim_get_current_buf(), buffer)

    delete_line('\\^storm.')
    t.run_lens('Prove')
    t.holds(t.result('Satisfiable ·'), 'ferry(vase)')
    t.equal(vim.fn.readfile(vim.api.nvim_buf_get_name(buffer)), vim.split(saved, '\n'))
  end)

  test('the live verdict follows the text, and is never stale', function()
    local buffer = t.open('tour.mgtp')
    t.sees_lens(buffer, 'Prove | Unsatisfiable · 3 branches')
    t.holds(require('mgtp').status(), 'Unsatisfiable')
    t.holds(t.core(buffer), 'storm.', 'false :- barge(P), fragile(P).')
    assert(not t.core(buffer):find('wrapped'), 'an irrelevant clause is marked')

    delete_line('\\^storm.')
    t.equal({ t.core(buffer), require('mgtp').status() }, { '', '' })
    -- Neovim 0.12 replaces its lenses itself, once it has sent the edit.
    assert(t.is_0_12 or not t.lenses(buffer):find('Unsatisfiable'), 'the lens is stale')
    t.sees_lens(buffer, 'Prove | Satisfiable')

    vim.cmd('Mgtp live off')
    t.sees_lens(buffer, 'Prove | Models')
    vim.cmd('Mgtp live on')
    t.sees_lens(buffer, 'Prove | Satisfiable')
  end)

  test('a quick fix binds the variable', function()
    local buffer = t.open('unbound.mgtp')
    t.diagnostic(buffer, 'range-restriction')
    t.go_to('Boss)')
    t.will_choose('the condition `employee(Boss)`')
    t.press('gra')
    t.sees_lens(buffer, 'Satisfiable')
    t.holds(t.text(buffer), 'reports_to(E, Boss) : employee(Boss)')
  end)

  test('an endless run shows its progress, and can be cancelled', function()
    t.open('endless.mgtp', 'n(0).\nn(X), n(Y), X + Y < 0 -> m.\nn(X) -> n(X + 1).')
    vim.cmd('Mgtp models')
    t.eventually('progress', function()
      return require('mgtp').status():find('Models of endless.mgtp')
    end)
    t.holds(t.hover('n(0)'), 'n/1')
    vim.cmd('Mgtp cancel')
    t.result('cancelled')
  end)
end
