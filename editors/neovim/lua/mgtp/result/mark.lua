-- Marks the source line of the present step of an SLD tree.
local M = {}

M.namespace = vim.api.nvim_create_namespace('mgtp.step')

---@type integer?
local marked

function M.clear()
  if marked and vim.api.nvim_buf_is_loaded(marked) then
    vim.api.nvim_buf_clear_namespace(marked, M.namespace, 0, -1)
  end
  marked = nil
end

--- Marks the line of the cursor.
function M.show()
  M.clear()
  marked = vim.api.nvim_get_current_buf()
  local look = { line_hl_group = 'MgtpStep', sign_text = '▶', sign_hl_group = 'MgtpTitle' }
  vim.api.nvim_buf_set_extmark(marked, M.namespace, vim.fn.line('.') - 1, 0, look)
end

return M
