-- Runs a program in the user's own clingo or SWI-Prolog, in a terminal.
local M = {}

---@type table<string, boolean> The folders whose code the user has agreed to run.
local trusted = {}

--- The user's command, with its program as a full path. Nil if there is no such program.
---@param tool string
---@return string[]?
local function command_of(tool)
  local setting = vim.g['mgtp_' .. tool] or tool
  ---@type string[]
  local command = type(setting) == 'table' and setting or { setting }
  local name = vim.fs.normalize(command[1] or tool, { expand_env = false })
  local program = vim.fn.exepath(name)
  -- The current folder is the project's, and a batch file would need a shell.
  local is_given = vim.fn.isabsolutepath(name) == 1
  local is_local = name:find('/') or vim.fs.dirname(program) == vim.fs.normalize(vim.fn.getcwd())
  local is_batch = vim.fn.has('win32') == 1 and not program:lower():find('%.exe$')
  if program == '' or is_batch or (is_local and not is_given) then
    return nil
  end
  command[1] = program
  return command
end

--- Those that the server may offer.
---@return string[]
function M.installed_tools()
  return vim.tbl_filter(function(tool)
    return command_of(tool) ~= nil
  end, { 'clingo', 'swipl' })
end

---@param client vim.lsp.Client
---@param run mgtp.HandOver
---@param command string[]
local function start(client, run, command)
  -- The tool reads the disk.
  for _, uri in ipairs(run.files) do
    local buffer = require('mgtp.runs').buffer_of(client, uri)
    if buffer then
      vim.api.nvim_buf_call(buffer, function()
        vim.cmd('silent update')
      end)
    end
  end
  vim.cmd('botright 15new')
  vim.fn.jobstart(vim.list_extend(command, run.arguments), { term = true, cwd = run.folder })
  -- SWI-Prolog waits for a query. clingo only prints, and a key would close its window.
  vim.cmd(run.tool == 'swipl' and 'startinsert' or 'normal! G')
end

--- Neovim has no trusted workspaces, so it asks once for each folder.
---@param run mgtp.HandOver
---@param on_trust fun()
local function when_trusted(run, on_trust)
  if trusted[run.folder] then
    on_trust()
    return
  end
  local prompt = ('%s runs the code in %s with your rights.'):format(run.tool, run.folder)
  local options = { prompt = prompt, format_item = tostring }
  vim.ui.select({ 'Cancel', 'Trust this folder, and run' }, options, function(answer)
    if answer and answer ~= 'Cancel' then
      trusted[run.folder] = true
      on_trust()
    end
  end)
end

---@param client vim.lsp.Client
---@param request lsp.Command
function M.run(client, request)
  local params = { command = request.command, arguments = request.arguments }
  client:request('workspace/executeCommand', params, function(failure, run)
    if failure then
      vim.notify('mgtp: ' .. failure.message, vim.log.levels.ERROR)
      return
    end
    local command = command_of(run.tool)
    if not command then
      local message = 'mgtp: cannot find %s. Install it, or set vim.g.mgtp_%s.'
      vim.notify(message:format(run.tool, run.tool), vim.log.levels.ERROR)
      return
    end
    when_trusted(run, function()
      start(client, run, command)
    end)
  end)
end

return M
