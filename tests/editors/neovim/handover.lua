-- What only clingo and SWI-Prolog run, with the real tools.
local t = require('harness')

local SCRIPT = [[
#script (python)
from clingo import Number
def double(x): return Number(2 * x.number)
#end.
#const n = 1.
big(@double(X+n)) :- item(X).]]

local function sees_terminal(text)
  t.eventually('the terminal show ' .. text, function()
    return vim.bo.buftype == 'terminal' and t.text(0):find(text, 1, true)
  end)
end

return function(test)
  test('clingo runs a script, with the instance, the constants and the unsaved text', function()
    local folder = t.folder .. "/it's $(a) ; b"
    vim.fn.mkdir(folder)
    vim.fn.writefile({ 'item(20).' }, folder .. '/-large.lp')
    vim.fn.writefile(vim.split(SCRIPT, '\n'), folder .. '/double.lp')
    vim.cmd.edit(vim.fn.fnameescape(folder .. '/double.lp'))
    local buffer = vim.api.nvim_get_current_buf()
    local choice = {
      uri = vim.uri_from_bufnr(buffer),
      instance = vim.uri_from_fname(folder .. '/-large.lp'),
      constants = { n = 3 },
    }
    local params = { command = 'mgtp.instance', arguments = { choice } }
    t.attached():request_sync('workspace/executeCommand', params, 60000)
    vim.fn.append('$', '#show big/1. #show unsaved.')
    t.sees_lens(buffer, 'Run in clingo')

    local question
    vim.ui.select = function(items, options, on_choice)
      question = options.prompt
      on_choice(items[1])
    end
    vim.cmd('Mgtp hand-over')
    t.eventually('the question of trust', function()
      return question
    end)
    t.equal({ #vim.api.nvim_list_wins(), vim.bo.modified }, { 1, true })

    t.will_choose('Trust this folder')
    vim.cmd('Mgtp hand-over')
    sees_terminal('big(46)')
    sees_terminal('unsaved')
  end)

  test('SWI-Prolog runs a program that reads a file', function()
    vim.fn.writefile({ 'answer(42).' }, t.folder .. '/data.txt')
    t.open('reader.prolog', "load(T) :- open('data.txt', read, S), read(S, T), close(S).")
    t.run_lens('Run in SWI-Prolog')
    t.will_choose('Trust this folder')
    sees_terminal('?-')
    vim.fn.chansend(vim.bo.channel, 'load(T).\n')
    sees_terminal('T = answer(42)')
    vim.cmd.stopinsert()
  end)
end
