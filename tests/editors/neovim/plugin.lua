local t = require('harness')

local function captures(text)
  t.go_to(text)
  local found = vim.treesitter.get_captures_at_pos(0, vim.fn.line('.') - 1, vim.fn.col('.') - 1)
  return found[#found] and found[#found].capture
end

local function health()
  vim.cmd('silent checkhealth mgtp')
  local report = t.text(0)
  vim.cmd('bwipeout!')
  return report
end

return function(test)
  test('Perl, Pascal and web pages keep their files', function()
    for _, case in ipairs({
      { 'a.mgtp', '', 'mgtp' },
      { 'B.MGTP', '', 'mgtp' },
      { 'a.ax', '', 'tptp' },
      { 'a.lp', '', 'clingo' },
      { 'problem.p', '% A problem.\ncnf(a, axiom, p).', 'tptp' },
      { 'pascal.p', 'program Hello;\nbegin\nend.', 'pascal' },
      { 'perl.pl', 'use strict;\nprint "hello";', 'perl' },
      { 'prolog.pl', ':- module(a, []).', 'prolog' },
      { 'facts.pl', 'parent(ann, bob).', 'prolog' },
      { 'rules.asp', 'a :- not b.', 'clingo' },
      { 'page.asp', '<% Response.Write("a :- b") %>', 'aspvbs' },
    }) do
      t.edit(case[1], case[2])
      t.equal({ case[1], vim.bo.filetype }, { case[1], case[3] })
    end
  end)

  test('a new file becomes ours as soon as its text looks so', function()
    for _, case in ipairs({
      { 'new.pl', 'parent(ann, bob).', 'prolog' },
      { 'new.p', 'fof(a, axiom, p).', 'tptp' },
      { 'script.pl', 'print "hello";', 'perl' },
    }) do
      vim.cmd.edit(t.folder .. '/' .. case[1])
      t.press('i' .. case[2] .. '<Esc>')
      t.equal({ case[1], vim.bo.filetype }, { case[1], case[3] })
      if case[3] ~= 'perl' then
        t.attached()
      end
    end
  end)

  test('tree-sitter colours each language', function()
    for _, case in ipairs({
      { 'tour.mgtp', 'parcel(vase)', 'function' },
      { 'barber.tptp', 'conjecture', 'keyword.modifier' },
      { 'family.pl', 'Who', 'variable' },
    }) do
      t.open(case[1])
      t.eventually('highlighting', function()
        return vim.b.ts_highlight
      end)
      vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()].tree:parse()
      t.equal(captures(case[2]), case[3])
    end
  end)

  test('gcc comments a line', function()
    t.open('comment.mgtp', 'p.')
    t.press('gcc')
    t.equal(t.text(0), '% p.')
  end)

  test('a buffer with no name is served', function()
    vim.cmd.enew()
    vim.api.nvim_buf_set_lines(0, 0, -1, false, { 'p ; q.', ':- p.', ':- q.' })
    vim.bo.filetype = 'mgtp'
    t.attached()
    t.run_lens('Prove')
    t.result('Unsatisfiable')
  end)

  test(':Mgtp completes its words, and says what is wrong', function()
    t.equal(vim.fn.getcompletion('Mgtp m', 'cmdline'), { 'magic', 'models' })
    t.equal(vim.fn.getcompletion('Mgtp prove e', 'cmdline'), { 'extended' })
    vim.cmd('Mgtp prove')
    t.hears('not attached')
    t.open('tour.mgtp')
    vim.cmd('Mgtp proof')
    t.hears('`proof` is none of')
    vim.cmd('Mgtp prove quickly')
    t.hears('does not take `quickly`')
  end)

  test('each subcommand has help', function()
    for _, name in ipairs(vim.fn.getcompletion('Mgtp ', 'cmdline')) do
      vim.cmd.help(':Mgtp-' .. name)
      t.holds(vim.api.nvim_get_current_line(), ('*:Mgtp-%s*'):format(name))
    end
  end)

  test('the server restarts', function()
    local buffer = t.open('tour.mgtp')
    local before = t.attached().id
    vim.cmd('Mgtp restart')
    assert(t.attached().id > before, 'the client is the same')
    t.sees_lens(buffer, 'Unsatisfiable')
  end)

  test(':checkhealth finds the server, or says what to do', function()
    local report = health()
    t.holds(report, 'OK mgtp-lsp ', 'OK prolog')
    assert(not report:find('ERROR'), report)
    local command = vim.lsp.config.mgtp.cmd
    vim.lsp.config('mgtp', { cmd = { t.folder .. '/missing' } })
    t.edit('alone.mgtp', 'p.')
    report = health()
    vim.lsp.config('mgtp', { cmd = command })
    t.holds(report, 'ERROR Cannot run', ':Mgtp build')
    t.hears(':Mgtp build')
  end)
end
