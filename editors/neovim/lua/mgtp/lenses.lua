-- Keeps the lenses fresh. Neovim 0.11 leaves that to us, and drops a refresh that overlaps another.
local M = {}

local builtin_handler = vim.lsp.handlers['workspace/codeLens/refresh']
local enable = vim.tbl_get(vim.lsp.codelens, 'enable')
local refreshes_itself = builtin_handler ~= nil and enable ~= nil

---@type table<integer, integer> The number of each buffer's newest request.
local newest = {}

---@param client vim.lsp.Client
---@param buffer integer
function M.refresh(client, buffer)
  if refreshes_itself or not vim.lsp.buf_is_attached(buffer, client.id) then
    return
  end
  local number = (newest[buffer] or 0) + 1
  newest[buffer] = number
  local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
  client:request('textDocument/codeLens', params, function(failure, lenses, context)
    if
      failure
      or newest[buffer] ~= number
      or context.version ~= vim.lsp.util.buf_versions[buffer]
    then
      return
    end
    vim.lsp.codelens.on_codelens(nil, lenses, context)
  end, buffer)
end

--- Until the next refresh.
---@param client vim.lsp.Client
---@param buffer integer
function M.hide(client, buffer)
  if not refreshes_itself then
    vim.lsp.codelens.clear(client.id, buffer)
  end
end

--- Neovim 0.12 ignores a refresh while it has a timer, and keeps that of an edit once it fires.
---@param client vim.lsp.Client
local function drop_timers(client)
  local capabilities = package.loaded['vim.lsp._capability'] or {}
  for buffer in pairs(client.attached_buffers) do
    local provider = vim.tbl_get(capabilities, 'all', 'codelens', 'active', buffer)
    if provider and provider.reset_timer then
      provider:reset_timer()
    end
  end
end

---@param failure? lsp.ResponseError
---@param params any
---@param context lsp.HandlerContext
---@return any
function M.on_refresh(failure, params, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  if client and refreshes_itself then
    drop_timers(client)
    return builtin_handler(failure, params, context)
  elseif client then
    for buffer in pairs(client.attached_buffers) do
      M.refresh(client, buffer)
    end
  end
  return vim.NIL
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  if refreshes_itself then
    enable(true, { bufnr = buffer })
    return
  end
  M.refresh(client, buffer)
  vim.api.nvim_create_autocmd('LspNotify', {
    group = vim.api.nvim_create_augroup('mgtp.lenses.' .. buffer, {}),
    callback = function(event)
      if not vim.api.nvim_buf_is_loaded(buffer) then
        return true
      end
      local sent = event.data
      if sent.client_id == client.id and sent.method == 'textDocument/didChange' then
        if sent.params.textDocument.uri == vim.uri_from_bufnr(buffer) then
          M.refresh(client, buffer)
        end
      end
    end,
  })
end

return M
