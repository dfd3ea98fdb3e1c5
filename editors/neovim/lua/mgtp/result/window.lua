-- The result window below the source, and the window for magic sets beside it.
local Derivation = require('mgtp.result.derivation')
local SldTree = require('mgtp.result.sld')
local Tree = require('mgtp.result.tree')
local models = require('mgtp.result.model')
local step_mark = require('mgtp.result.mark')
local runs = require('mgtp.runs')

local M = {}

---@class mgtp.Page
---@field result mgtp.Result
---@field client vim.lsp.Client
---@field model integer The one on show.
---@field before? string[] The atoms of the one that was on show before it.
---@field filter? string The words that an atom must hold to be listed.
---@field derivation? mgtp.Derivation
---@field tree? mgtp.Tree
---@field sld_tree? mgtp.SldTree
---@field outdated? boolean
---@field cursor? integer[] Where the user left it.

---@class mgtp.Pane
---@field name string
---@field split 'below'|'right'
---@field pages mgtp.Page[] The last is on show.
---@field rows mgtp.Row[]
---@field buffer? integer
---@field wanted? integer The model to show when more arrive.

local PAGES_KEPT = 20
local namespace = vim.api.nvim_create_namespace('mgtp.result')

---@type mgtp.Pane
local results = { name = 'mgtp://result', split = 'below', pages = {}, rows = {} }
---@type mgtp.Pane
local programs = { name = 'mgtp://magic-sets', split = 'right', pages = {}, rows = {} }

---@return mgtp.Pane?
local function current_pane()
  local buffer = vim.api.nvim_get_current_buf()
  return buffer == results.buffer and results or buffer == programs.buffer and programs or nil
end

---@param pane mgtp.Pane
function M.draw(pane)
  local buffer = pane.buffer
  if not (buffer and vim.api.nvim_buf_is_loaded(buffer)) then
    return
  end
  pane.rows = require('mgtp.result.rows').of(pane.pages[#pane.pages])
  local lines, marks = {}, {}
  for number, row in ipairs(pane.rows) do
    local line = ''
    for _, chunk in ipairs(row.chunks) do
      local start = #line
      line = line .. chunk[1]:gsub('%c', vim.fn.strtrans)
      if chunk[2] then
        table.insert(marks, { number - 1, start, { end_col = #line, hl_group = chunk[2] } })
      end
    end
    lines[number] = line
  end
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_clear_namespace(buffer, namespace, 0, -1)
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, lines)
  vim.bo[buffer].modifiable = false
  for _, mark in ipairs(marks) do
    vim.api.nvim_buf_set_extmark(buffer, namespace, mark[1], mark[2], mark[3])
  end
end

---@param pane mgtp.Pane
---@param window integer
---@param node? integer
function M.put_cursor_on(pane, window, node)
  for number, row in ipairs(pane.rows) do
    if node and row.node == node then
      vim.api.nvim_win_set_cursor(window, { number, 0 })
    end
  end
end

--- Goes from one of our windows to that of the result's source, or to a new one if there is none.
function M.leave()
  local pane = current_pane()
  if not pane then
    return
  end
  local page = pane.pages[#pane.pages]
  local source = runs.buffer_of(page.client, page.result.uri) or vim.uri_to_bufnr(page.result.uri)
  local windows = { vim.fn.bufwinid(source), vim.fn.win_getid(vim.fn.winnr('#')) }
  for _, window in ipairs(vim.list_extend(windows, vim.api.nvim_tabpage_list_wins(0))) do
    if window > 0 and vim.bo[vim.api.nvim_win_get_buf(window)].buftype == '' then
      vim.api.nvim_set_current_win(window)
      return
    end
  end
  vim.api.nvim_open_win(source, true, { split = 'above' })
end

---@param pane mgtp.Pane
---@return integer
local function create_buffer(pane)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, pane.name)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].undolevels = -1
  vim.api.nvim_create_autocmd('BufWipeout', { buffer = buffer, callback = step_mark.clear })
  require('mgtp.result.keys').map(pane, buffer)
  return buffer
end

--- Leaves the cursor where it is, since the user may be typing.
---@param pane mgtp.Pane
---@return integer window
local function open(pane)
  if not (pane.buffer and vim.api.nvim_buf_is_loaded(pane.buffer)) then
    pane.buffer = create_buffer(pane)
  end
  local filetype = pane.pages[#pane.pages].result.language or 'mgtp-result'
  if vim.bo[pane.buffer].filetype ~= filetype then
    vim.bo[pane.buffer].filetype = filetype
  end
  local window = vim.fn.bufwinid(pane.buffer)
  if window < 0 then
    local height = pane == results and math.max(8, math.floor(vim.o.lines * 0.4)) or nil
    window =
      vim.api.nvim_open_win(pane.buffer, false, { split = pane.split, win = -1, height = height })
    for option, value in pairs({
      number = false,
      relativenumber = false,
      wrap = false,
      list = false,
      spell = false,
      cursorline = true,
    }) do
      vim.api.nvim_set_option_value(option, value, { win = window, scope = 'local' })
    end
  end
  M.draw(pane)
  return window
end

---@param result mgtp.Result
---@param client_id integer
function M.show(result, client_id)
  local client = vim.lsp.get_client_by_id(client_id)
  if not client then
    return
  end
  local pane = result.language and programs or results
  local before = pane.pages[#pane.pages]
  local page = { result = result, client = client, model = 1 } ---@type mgtp.Page
  local is_more = before and pane.wanted and before.result.command == result.command
  if is_more then
    page.model = math.max(1, math.min(pane.wanted or 1, #(result.models or {})))
  end
  if before and before.result.command == result.command and before.result.uri == result.uri then
    local model = models.on_show(before)
    page.before, page.filter = model and model.atoms, before.filter
  end
  -- The answer to why-not is compared with the model that it was asked about.
  page.before = result.arguments.model --[[@as string[]?]] or page.before
  if result.derivation and #result.derivation > 0 then
    page.derivation = Derivation.new(result.derivation)
  end
  if before and current_pane() == pane then
    before.cursor = vim.api.nvim_win_get_cursor(0)
  end
  if result.tree then
    page.tree = Tree.new(client, result.tree, function()
      M.draw(pane)
    end)
  end
  if result.sldTree then
    local earlier = result.arguments.unfold and before and before.sld_tree or nil
    page.sld_tree = SldTree.new(result, earlier)
    if earlier then
      table.remove(pane.pages)
    end
  end
  step_mark.clear()
  pane.wanted = nil
  table.insert(pane.pages, page)
  pane.pages = vim.list_slice(pane.pages, math.max(1, #pane.pages - PAGES_KEPT + 1))
  local window = open(pane)
  if not is_more then
    vim.api.nvim_win_set_cursor(window, { 1, 0 })
  end
  M.put_cursor_on(pane, window, page.sld_tree and page.sld_tree.current)
end

---@param change fun(page: mgtp.Page)
local function change_pages(change)
  for _, pane in ipairs({ results, programs }) do
    for _, page in ipairs(pane.pages) do
      change(page)
    end
    M.draw(pane)
  end
end

---@param change mgtp.ResultChange
function M.update(change)
  step_mark.clear()
  change_pages(function(page)
    if page.result.id == change.id then
      page.outdated, page.result.uri = change.outdated, change.uri
    end
  end)
end

--- The server that watched them has gone.
---@param client_id integer
function M.outdate_all(client_id)
  change_pages(function(page)
    page.outdated = page.outdated or page.client.id == client_id
  end)
end

--- Enters the result window, and opens it first if it was closed.
function M.reopen()
  if #results.pages == 0 then
    vim.notify('mgtp: there is no result yet. Try :Mgtp prove.')
  else
    vim.api.nvim_set_current_win(open(results))
  end
end

return M
