local highlight = require('mgtp.highlight')
local server = require('mgtp.server')

local M = {}

local function check_server()
  vim.health.start('Server')
  local program = server.program()
  if not program then
    vim.health.info('Your configuration starts the server by a function.')
  elseif vim.fn.executable(program) == 0 then
    vim.health.error(('Cannot run `%s`.'):format(program), server.advice)
  else
    local done = vim.system({ program, '--version' }, { text = true }):wait(30000)
    if done.code == 0 then
      vim.health.ok(('%s at %s'):format(vim.trim(done.stdout or ''), vim.fn.exepath(program)))
    else
      vim.health.error(('`%s --version` failed: %s'):format(program, done.stderr), server.advice)
    end
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'mgtp' })) do
    local buffers = vim.tbl_count(client.attached_buffers)
    vim.health.info(('Serving %d buffer(s) in %s'):format(buffers, client.root_dir or 'no project'))
  end
end

local function check_parsers()
  vim.health.start('Tree-sitter highlighting')
  for _, grammar in ipairs(highlight.grammars) do
    local failure = highlight.failures[grammar]
    if not failure and vim.fn.filereadable(highlight.library(grammar)) == 1 then
      vim.health.ok(grammar .. ': compiled')
    elseif not failure and highlight.compiler() then
      vim.health.ok(grammar .. ': will be compiled on first use')
    else
      vim.health.warn(
        ('%s: %s'):format(grammar, failure or 'there is no C compiler'),
        'Install a C compiler, or name one in $CC. Until then the server colours the text.'
      )
    end
  end
end

local function check_tools()
  vim.health.start('Tools for :Mgtp hand-over')
  local installed = require('mgtp.handover').installed_tools()
  for _, tool in ipairs({ 'clingo', 'swipl' }) do
    if vim.list_contains(installed, tool) then
      vim.health.ok(tool)
    else
      vim.health.info(('%s is not found. See :help g:mgtp_%s.'):format(tool, tool))
    end
  end
end

function M.check()
  vim.health.start('Neovim')
  if vim.fn.has('nvim-0.11') == 0 then
    vim.health.error('The plugin needs Neovim 0.11 or later.')
    return
  end
  vim.health.ok(vim.split(vim.trim(vim.fn.execute('version')), '\n')[1] or 'Neovim')
  check_server()
  check_parsers()
  check_tools()
end

return M
