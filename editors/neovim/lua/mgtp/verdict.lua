-- A buffer's verdict: `b:mgtp_verdict`, signs beside its core, and the marks of its conflict.
local M = {}

M.namespace = vim.api.nvim_create_namespace('mgtp.core')
local marks = vim.api.nvim_create_namespace('mgtp.conflict')

---@param buffer integer
local function withdraw(buffer)
  if vim.api.nvim_buf_is_loaded(buffer) and vim.b[buffer].mgtp_verdict then
    vim.b[buffer].mgtp_verdict = nil
    vim.api.nvim_buf_clear_namespace(buffer, M.namespace, 0, -1)
    vim.api.nvim_buf_clear_namespace(buffer, marks, 0, -1)
  end
end

--- An edit withdraws the verdict at once, before the server has heard of it.
---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  withdraw(buffer)
  vim.api.nvim_buf_attach(buffer, false, {
    on_lines = function()
      if vim.b[buffer].mgtp_verdict then
        require('mgtp.lenses').hide(client, buffer)
      end
      withdraw(buffer)
      return client:is_stopped()
    end,
  })
  vim.api.nvim_create_autocmd('LspDetach', {
    buffer = buffer,
    callback = function(event)
      if event.data.client_id == client.id then
        withdraw(buffer)
        return true
      end
    end,
  })
end

--- Right after its statement, since a line may hold several facts.
---@param buffer integer
---@param mark mgtp.Mark
---@param client vim.lsp.Client
local function show_mark(buffer, mark, client)
  local place = mark.range['end']
  local line = vim.fn.getbufoneline(buffer, place.line + 1)
  local encoding = client.offset_encoding --[[@as lsp.PositionEncodingKind]]
  local column = vim.str_byteindex(line, encoding, place.character, false)
  vim.api.nvim_buf_set_extmark(buffer, marks, place.line, column, {
    virt_text = { { ' ' .. mark.text, 'MgtpConflict' } },
    virt_text_pos = 'inline',
    strict = false,
  })
end

---@param params mgtp.VerdictParams
---@param client_id integer
function M.show(params, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  local buffer = client and require('mgtp.runs').buffer_of(client, params.uri)
  if not (client and buffer) then
    return
  end
  withdraw(buffer)
  local verdict = params.verdict
  if type(verdict) == 'table' and params.version == vim.lsp.util.buf_versions[buffer] then
    vim.b[buffer].mgtp_verdict = verdict.summary
    for _, range in ipairs(verdict.core) do
      vim.api.nvim_buf_set_extmark(buffer, M.namespace, range.start.line, 0, {
        end_row = range['end'].line,
        sign_text = '▎',
        sign_hl_group = 'MgtpCore',
        -- Below the diagnostics' signs.
        priority = 5,
        strict = false,
      })
    end
    for _, mark in ipairs(verdict.marks) do
      show_mark(buffer, mark, client)
    end
  end
  require('mgtp.lenses').refresh(client, buffer)
  vim.cmd.redrawstatus({ bang = true })
end

return M
