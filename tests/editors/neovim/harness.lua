-- What the Neovim tests share. They act as a user does, and read what a user would see.
local M = {}

M.checkout = vim.fn.getcwd()
M.is_0_12 = vim.fn.has('nvim-0.12') == 1
M.folder = vim.fn.tempname()
vim.fn.mkdir(M.folder, 'p')

--- Only a failure waits this long.
local PATIENCE_MS = tonumber(vim.env.MGTP_PATIENCE_MS) or 120000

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

function M.read(path)
  return table.concat(vim.fn.readfile(M.checkout .. '/' .. path), '\n')
end

function M.example(name)
  return M.read('examples/' .. name)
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
  -- Neovim 0.12 makes them as it draws the window.
  vim.cmd('redraw!')
  local chunks = {}
  for _, mark in ipairs(vim.api.nvim_buf_get_extmarks(buffer, -1, 0, -1, { details = true })) do
    for _, chunk in ipairs(mark[4].virt_text or (mark[4].virt_lines or {})[1] or {}) do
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

--- Picks the item that holds `text` from the next menu, and then `later` from the one after it.
function M.will_choose(text, later)
  vim.ui.select = function(items, options, on_choice)
    if later then
      M.will_choose(later)
    end
    on_choice(assert(vim.iter(items):find(function(item)
      return options.format_item(item):find(text, 1, true)
    end)))
  end
end

function M.run_lens(title, later)
  local lens = M.eventually('the lens ' .. title, function()
    local all = vim.lsp.codelens.get(M.is_0_12 and { bufnr = 0 } or 0)
    return vim
      .iter(all)
      :map(function(found)
        return found.lens or found
      end)
      :find(function(lens)
        return lens.command.title == title
      end)
  end)
  vim.fn.cursor(lens.range.start.line + 1, 1)
  M.will_choose(title, later)
  vim.lsp.codelens.run()
end

--- Waits until the result window holds `text`, and gives all that it holds.
function M.result(text, name)
  return M.eventually('the result ' .. text, function()
    local buffer = vim.fn.bufnr(name or 'mgtp://result')
    return vim.fn.bufwinid(buffer) > 0 and M.text(buffer):find(text, 1, true) and M.text(buffer)
  end)
end

function M.diagnostic(buffer, code)
  return M.eventually(code, function()
    return vim.iter(vim.diagnostic.get(buffer)):find(function(found)
      return found.code == code
    end)
  end)
end

function M.marked(buffer, found)
  return vim.fn.getbufoneline(buffer, found.lnum + 1):sub(found.col + 1, found.end_col)
end

function M.hover(text)
  M.go_to(text)
  M.press('K')
  local window = M.eventually('a hover', function()
    return vim.b.lsp_floating_preview
  end)
  local shown = M.text(vim.api.nvim_win_get_buf(window))
  vim.api.nvim_win_close(window, true)
  vim.b.lsp_floating_preview = nil
  return shown
end

function M.core(buffer)
  local signs = vim.api.nvim_buf_get_extmarks(buffer, require('mgtp.verdict').namespace, 0, -1, {})
  local clauses = vim.tbl_map(function(sign)
    return vim.fn.getbufoneline(buffer, sign[2] + 1)
  end, signs)
  return table.concat(clauses, '\n')
end

function M.fresh_result(text, name)
  return M.eventually('the fresh result ' .. text, function()
    local shown = M.result(text, name)
    return not shown:find('Out of date', 1, true) and shown
  end)
end

--- Presses Enter on a row of the result window.
function M.follow(text)
  vim.cmd('Mgtp result')
  M.go_to(text)
  M.press('<CR>')
end

--- Takes the code action that holds `title`, at `place`: a text, or a line and a column.
function M.act(place, title)
  if type(place) == 'table' then
    vim.fn.cursor(place)
  else
    M.go_to(place)
  end
  M.will_choose(title)
  M.press('gra')
end

--- The same for a fix, and waits for its edit.
function M.fix(place, title)
  local before = vim.b.changedtick
  M.act(place, title)
  M.eventually('the fix ' .. title, function()
    return vim.b.changedtick ~= before
  end)
end

function M.has_no_diagnostics(buffer)
  M.eventually('the last diagnostic go', function()
    return #vim.diagnostic.get(buffer) == 0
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
