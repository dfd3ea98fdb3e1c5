-- Runs inside `editors/try neovim`, and ends it with 0 once the tour has its verdict and colours.
local is_ready = vim.wait(120000, function()
  return vim.b.ts_highlight and require('mgtp').status():find('^Unsatisfiable') ~= nil
end, 50)
vim.cmd.cquit({ count = is_ready and vim.v.errmsg == '' and 0 or 1, bang = true })
