local M = {}

--- For a status line: what is running, or else the buffer's verdict.
---@param buffer? integer The current one by default.
---@return string
function M.status(buffer)
  return require('mgtp.runs').progress() or vim.b[buffer or 0].mgtp_verdict or ''
end

return M
