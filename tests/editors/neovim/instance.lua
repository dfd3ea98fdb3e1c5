-- An encoding with instances beside it, and no settings.
local t = require('harness')

return function(test)
  test('a lens chooses the instance and a constant, and the result names them', function()
    vim.fn.mkdir(t.folder .. '/sums')
    vim.fn.writefile({ 'item(1).' }, t.folder .. '/sums/small.lp')
    vim.fn.writefile({ 'item(20).' }, t.folder .. '/sums/large.lp')
    local buffer = t.open('sums/sums.lp', '#const n = 1.\nsum(X+n) :- item(X).\n:- not sum(_).')
    t.sees_lens(buffer, 'Needs an instance')
    t.run_lens('Choose an instance', 'large.lp')
    t.sees_lens(buffer, 'Instance: large.lp')

    t.will_choose('Set n')
    vim.ui.input = function(_, on_confirm)
      on_confirm('3')
    end
    vim.cmd('Mgtp instance')
    t.sees_lens(buffer, 'Instance: large.lp, n=3')
    vim.cmd('Mgtp models')
    t.holds(t.result('with large.lp, n=3'), 'sum(23)')
  end)

  test('a part is chosen, and the optimal models are listed', function()
    local text = '{ a ; b }.\n:~ a. [1]\n#program more(k).\np(k).'
    local buffer = t.open('parts.lp', text)
    t.sees_lens(buffer, 'Choose the parts')
    t.will_choose('Ground parts')
    vim.ui.input = function(_, on_confirm)
      on_confirm('more(1); more(2)')
    end
    vim.cmd('Mgtp instance')
    t.sees_lens(buffer, 'With: more(1), more(2)')
    vim.cmd('Mgtp models optimal')
    t.holds(t.result('2 optimal models'), 'p(2)')
  end)

  test('facts come from a table, and the answers are saved as one', function()
    vim.fn.mkdir(t.folder .. '/towns')
    vim.fn.writefile({ '[facts]', 'road = "roads.csv"' }, t.folder .. '/towns/mgtp.toml')
    vim.fn.writefile({ 'bonn;Bad Ems' }, t.folder .. '/towns/roads.csv')
    local buffer = t.open('towns/back.mgtp', 'back(Y, X) :- road(X, Y).')
    t.sees_lens(buffer, 'Prove')
    vim.ui.input = function(_, on_confirm)
      on_confirm(t.folder .. '/towns/back.tsv')
    end
    vim.cmd('Mgtp table back(From, To)')
    t.result('1 answer')
    t.holds(vim.fn.readfile(t.folder .. '/towns/back.tsv')[2], 'Bad Ems\tbonn')
  end)
end
