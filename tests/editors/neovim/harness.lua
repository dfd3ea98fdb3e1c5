-- What the Neovim tests share. They act as a user does, and read what a user would see.
local M = {}

M.checkout = vim.fn.getcwd()
M.folder = vim.fn.tempname()
vim.fn.mkdir(M.folder, 'p')

--- Only a failure waits this long.
local PATIENCE_MS = 120000

function M.eventually(what, probe)
  local found
  local is_found = vim.wait(PATIENCE_MS, function()
    found = probe()
    return found and true or false
  end, 20)
  assert(is_found, 'never saw ' .. what)
  return found
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s, found %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

function M.holds(text, ...)
  for _, part in ipairs({ ... }) do
    if not text:find(part, 1, true) then
      error(('no `%s` in:\n%s'):format(part, text), 2)
    end
  end
end

function M.text(buffer)
  return table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), '\n')
end

function M.example(name)
  return table.concat(vim.fn.readfile(M.checkout .. '/examples/' .. name), '\n')
end

function M.edit(name, text)
  local path = M.folder .. '/' .. name
  vim.fn.writefile(vim.split(text, '\n'), path)
  vim.cmd.edit(vim.fn.fnameescape(path))
  return vim.api.nvim_get_current_buf()
end

function M.attached()
  return M.eventually('the server attach', function()
    return vim.lsp.get_clients({ name = 'mgtp', bufnr = 0 })[1]
  end)
end

--- Opens a new file, which is the example of that name unless there is a text.
function M.open(name, text)
  local buffer = M.edit(name, text or M.example(name))
  M.attached()
  return buffer
end

function M.go_to(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search('\\V\\C' .. text, 'cW') > 0, ('no `%s` in:\n%s'):format(text, M.text(0)))
end

function M.press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mx', false)
end

--- The virtual text of a buffer, which is where its lenses are.
function M.lenses(buffer)
  local chunks = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true })) do
    for _, chunk in ipairs(mark[4].virt_text or {}) do
      table.insert(chunks, chunk[1])
    end
  end
  return table.concat(chunks)
end

function M.sees_lens(buffer, text)
  M.eventually('the lens ' .. text, function()
    return M.lenses(buffer):find(text, 1, true)
  end)
end

--- Picks the item that holds `text` from the next menu.
function M.will_choose(text)
  vim.ui.select = function(items, options, on_choice)
    on_choice(assert(vim.iter(items):find(function(item)
      return options.format_item(item):find(text, 1, true)
    end)))
  end
end

function M.run_lens(title)
  local lens = M.eventually('the lens ' .. title, function()
    return vim.iter(vim.lsp.codelens.get(0)):find(function(lens)
      return lens.command.title == title
    end)
  end)
  vim.fn.cursor(lens.range.start.line + 1, 1)
  M.will_choose(title)
  vim.lsp.codelens.run()
end

--- Waits until the result window holds `text`, and gives all that it holds.
function M.result(text, name)
  return M.eventually('the result ' .. text, function()
    local buffer = vim.fn.bufnr(name or 'mgtp://result')
    return vim.fn.bufwinid(buffer) > 0 and M.text(buffer):find(text, 1, true) and M.text(buffer)
  end)
end

M.messages = {}
vim.notify = function(message)
  table.insert(M.messages, message)
end

function M.hears(text)
  M.eventually('the message ' .. text, function()
    return table.concat(M.messages, '\n'):find(text, 1, true)
  end)
end

return M
