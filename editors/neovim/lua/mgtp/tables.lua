-- Asks where to save a table of answers. The server writes it, a row at a time.
local M = {}

---@param arguments table Of `mgtp.query`.
---@param on_chosen fun(arguments: table) Gets them with the file and its format.
function M.ask(arguments, on_chosen)
  local question =
    { prompt = 'Save the answers in: ', default = 'answers.csv', completion = 'file' }
  vim.ui.input(question, function(typed)
    if not typed or typed == '' then
      return
    end
    local path = vim.fn.fnamemodify(typed, ':p')
    local exists = vim.fn.getftype(path) ~= ''
    if exists and vim.fn.confirm('Replace ' .. typed .. '?', '&Yes\n&No', 2) ~= 1 then
      return
    end
    local format = path:lower():find('%.tsv$') and 'tsv' or 'csv'
    local file = { output = vim.uri_from_fname(path), format = format }
    on_chosen(vim.tbl_extend('force', arguments, file))
  end)
end

return M
