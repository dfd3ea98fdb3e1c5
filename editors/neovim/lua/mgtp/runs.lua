-- Sends commands to the server, shows their progress, and cancels them.
local M = {}

---@type table<string, { client: vim.lsp.Client, text: string?, request: table }> By progress token.
local running = {}
local count = 0

--- The attached buffer with that address.
---@param client vim.lsp.Client
---@param uri string
---@return integer?
function M.buffer_of(client, uri)
  for buffer in pairs(client.attached_buffers) do
    if vim.api.nvim_buf_is_loaded(buffer) and vim.uri_from_bufnr(buffer) == uri then
      return buffer
    end
  end
  return nil
end

--- Clipped, since a longer message would wait for a key.
---@param text string
local function echo(text)
  vim.api.nvim_echo({ { vim.fn.strcharpart(text, 0, vim.v.echospace - 1) } }, false, {})
  vim.cmd.redrawstatus({ bang = true })
end

vim.api.nvim_create_autocmd('LspProgress', {
  group = vim.api.nvim_create_augroup('mgtp.runs', {}),
  callback = function(event)
    local run, value = running[event.data.params.token], event.data.params.value
    if run and value.kind == 'report' then
      run.text = ('%s · %s'):format(value.title, value.message)
      echo(run.text .. ' (:Mgtp cancel)')
    end
  end,
})

--- The outcome arrives as `mgtp/result`. A command that is running is not started twice.
---@param client vim.lsp.Client
---@param command lsp.Command
function M.start(client, command)
  local target = (command.arguments or {})[1]
  if command.command == 'mgtp.instance' and type(target) == 'table' then
    require('mgtp.instance').choose(client, tostring(target['uri']))
    return
  end
  if command.command == 'mgtp.handOver' then
    require('mgtp.handover').run(client, command)
    return
  end
  if command.command == 'mgtp.query' and type(target) == 'table' and target['format'] then
    require('mgtp.tables').ask(target, function(arguments)
      M.send(client, { title = command.title, command = 'mgtp.query', arguments = { arguments } })
    end)
    return
  end
  M.send(client, command)
end

--- As `start`, with nothing left to ask the user.
---@param client vim.lsp.Client
---@param command lsp.Command
function M.send(client, command)
  local target = (command.arguments or {})[1]
  local buffer = type(target) == 'table' and M.buffer_of(client, tostring(target['uri'])) or nil
  local request = { command.command, command.arguments, buffer and vim.b[buffer].changedtick }
  for _, run in pairs(running) do
    if run.client == client and vim.deep_equal(run.request, request) then
      return
    end
  end
  count = count + 1
  local token = 'mgtp.nvim.' .. count
  local params = { command = command.command, arguments = command.arguments, workDoneToken = token }
  running[token] = { client = client, request = request }
  local is_sent = client:request('workspace/executeCommand', params, function(failure, result)
    if running[token].text then
      echo('')
    end
    running[token] = nil
    if failure and failure.code == vim.lsp.protocol.ErrorCodes.ContentModified then
      echo('mgtp: stopped, because the text changed.')
    elseif failure then
      vim.notify('mgtp: ' .. failure.message, vim.log.levels.ERROR)
    elseif command.command == 'mgtp.liveVerdict' then
      echo('mgtp: the live verdict is ' .. (result.enabled and 'on.' or 'off.'))
    end
  end, buffer)
  if not is_sent then
    running[token] = nil
    vim.notify('mgtp: the server has stopped. Try :Mgtp restart.', vim.log.levels.ERROR)
  elseif buffer then
    -- Neovim has wiped the lens that was run.
    require('mgtp.lenses').refresh(client, buffer)
  end
end

--- Each run ends with what it has found so far.
function M.cancel()
  if not next(running) then
    echo('mgtp: nothing is running.')
  end
  for token, run in pairs(running) do
    run.client:notify('window/workDoneProgress/cancel', { token = token })
  end
end

---@return string?
function M.progress()
  for _, run in pairs(running) do
    if run.text and not run.client:is_stopped() then
      return run.text
    end
  end
  return nil
end

--- Lenses and code actions come this way too, so that they can be cancelled.
---@type table<string, fun(command: lsp.Command, context: { client_id: integer })>
M.commands = {}
local RUNS = 'prove models query magic ground relevant compare why explain sldTree'
for name in (RUNS .. ' liveVerdict instance handOver'):gmatch('%a+') do
  M.commands['mgtp.' .. name] = function(command, context)
    M.start(assert(vim.lsp.get_client_by_id(context.client_id)), command)
  end
end

return M
