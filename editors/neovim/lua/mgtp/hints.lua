-- Inlay hints, which Neovim leaves off until it is asked.
local M = {}

---@param buffer integer
function M.attach(buffer)
  if vim.g.mgtp_hints ~= false then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
end

--- Neovim's own handler keeps the old hints if the window is drawn before the new ones arrive.
---@param context lsp.HandlerContext
function M.on_refresh(_, _, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if vim.lsp.inlay_hint.is_enabled({ bufnr = buffer }) then
      vim.lsp.inlay_hint.enable(false, { bufnr = buffer })
      vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
    end
  end
  return vim.NIL
end

return M
