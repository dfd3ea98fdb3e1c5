-- The result window below the source, and the window for magic sets beside it.
local SldTree = require('mgtp.result.sld')
local Tree = require('mgtp.result.tree')
local step_mark = require('mgtp.result.mark')
local runs = require('mgtp.runs')

local M = {}

---@class mgtp.Page
---@field result mgtp.Result
---@field client vim.lsp.Client
---@field model integer The one on show.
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
local LOCATE_MS = 5000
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
local function draw(pane)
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

---@param page mgtp.Page
---@param command lsp.Command
local function run(page, command)
  local is_again = command == page.result.again
  if page.outdated and not is_again then
    vim.notify('mgtp: this result is out of date. Run it again first.', vim.log.levels.WARN)
    return
  end
  -- The server may have been restarted, and the buffer saved under a name.
  local client = page.client:is_stopped() and vim.lsp.get_clients({ name = 'mgtp' })[1]
    or page.client
  local given = (command.arguments or {})[1] --[[@as table]]
  local arguments = vim.tbl_extend('force', given, { uri = page.result.uri })
  runs.start(
    client,
    { title = command.title, command = command.command, arguments = { arguments } }
  )
end

--- Calls back with the place where the text at `location` is now, or says that there is none.
---@param page mgtp.Page
---@param location lsp.Location
---@param on_found fun(location: lsp.Location)
local function locate(page, location, on_found)
  local params = { result = page.result.id, location = location }
  local source = runs.buffer_of(page.client, page.result.uri)
  local reply = not page.client:is_stopped()
    and page.client:request_sync('mgtp/locate', params, LOCATE_MS, source)
  if reply and type(reply.result) == 'table' then
    on_found(reply.result)
  else
    vim.notify('mgtp: that place has changed since this ran.', vim.log.levels.WARN)
  end
end

---@param page mgtp.Page
---@param location lsp.Location
local function jump(page, location)
  M.leave()
  local encoding = page.client.offset_encoding --[[@as lsp.PositionEncodingKind]]
  vim.lsp.util.show_document(location, encoding, { focus = true })
end

---@param pane mgtp.Pane
local function follow(pane)
  local row, page = pane.rows[vim.fn.line('.')] or {}, pane.pages[#pane.pages]
  if row.command then
    pane.wanted = page.model
    run(page, row.command)
  elseif row.location then
    locate(page, row.location, function(location)
      jump(page, location)
    end)
  end
end

---@param pane mgtp.Pane
---@param window integer
---@param node? integer
local function put_cursor_on(pane, window, node)
  for number, row in ipairs(pane.rows) do
    if node and row.node == node then
      vim.api.nvim_win_set_cursor(window, { number, 0 })
    end
  end
end

--- Makes a node of the SLD tree the present step, and marks its line in the source's window.
---@param pane mgtp.Pane
---@param tree mgtp.SldTree
---@param node integer
local function select_node(pane, tree, node)
  local page, window = pane.pages[#pane.pages], vim.api.nvim_get_current_win()
  local line = tree:select(node)
  draw(pane)
  put_cursor_on(pane, window, node)
  step_mark.clear()
  if line then
    locate(page, line, function(location)
      jump(page, location)
      step_mark.show()
      vim.api.nvim_set_current_win(window)
    end)
  end
end

--- From the node under the cursor. Past the last, draws the tree further if it can.
---@param pane mgtp.Pane
---@param tree mgtp.SldTree
---@param by integer
local function step_in_tree(pane, tree, by)
  local row = pane.rows[vim.fn.line('.')] or {}
  local wanted = (row.node or 0) + by * vim.v.count1
  if wanted > #tree.nodes and row.node == #tree.nodes and row.unfold then
    tree.current = row.node
    run(pane.pages[#pane.pages], row.unfold)
  elseif #tree.nodes > 0 then
    select_node(pane, tree, math.max(1, math.min(wanted, #tree.nodes)))
  end
end

---@param pane mgtp.Pane
local function go_to_ancestor(pane)
  local tree, row = pane.pages[#pane.pages].sld_tree, pane.rows[vim.fn.line('.')] or {}
  local node = tree and row.node and tree.nodes[row.node]
  if tree and node and node.ancestor then
    select_node(pane, tree, node.ancestor + 1)
  else
    vim.cmd('silent! normal! %')
  end
end

--- Past the last model, asks for more.
---@param pane mgtp.Pane
---@param by integer
local function step(pane, by)
  local page = pane.pages[#pane.pages]
  if page.sld_tree then
    step_in_tree(pane, page.sld_tree, by)
    return
  end
  local wanted, total = page.model + by * vim.v.count1, #(page.result.models or {})
  local more = vim.tbl_filter(function(action)
    return vim.startswith(action.title, 'More')
  end, page.result.actions)[1]
  if wanted > total and more then
    pane.wanted = wanted
    run(page, more)
  else
    page.model = math.max(1, math.min(wanted, total))
    draw(pane)
  end
end

---@param pane mgtp.Pane
local function toggle(pane)
  local row, page = pane.rows[vim.fn.line('.')] or {}, pane.pages[#pane.pages]
  if row.unfold and page.sld_tree then
    page.sld_tree.current = row.node
    run(page, row.unfold)
  elseif row.toggle then
    row.toggle()
    draw(pane)
  end
end

---@param pane mgtp.Pane
local function back(pane)
  if #pane.pages > 1 then
    table.remove(pane.pages)
    draw(pane)
    vim.fn.cursor((pane.pages[#pane.pages].cursor or {})[1] or 1, 1)
  end
end

---@param pane mgtp.Pane
---@return integer
local function create_buffer(pane)
  local buffer = vim.api.nvim_create_buf(false, true)
  vim.api.nvim_buf_set_name(buffer, pane.name)
  vim.bo[buffer].bufhidden = 'wipe'
  vim.bo[buffer].undolevels = -1
  vim.api.nvim_create_autocmd('BufWipeout', { buffer = buffer, callback = step_mark.clear })
  ---@param keys string
  ---@param description string
  ---@param action fun(pane: mgtp.Pane, by: integer)
  ---@param by? integer
  local function map(keys, description, action, by)
    vim.keymap.set('n', keys, function()
      action(pane, by or 1)
    end, { buffer = buffer, desc = description, nowait = true })
  end
  map('<CR>', 'Go to the clause, explain, or run', follow)
  map('<2-LeftMouse>', 'Go to the clause, explain, or run', follow)
  map('<Tab>', 'Fold or unfold the branch', toggle)
  map('za', 'Fold or unfold the branch', toggle)
  map(']]', 'Next model or step, or more answers', step, 1)
  map('[[', 'Previous model or step', step, -1)
  map('%', 'From a loop to the goal that it repeats', go_to_ancestor)
  map('<BS>', 'Previous result', back)
  vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = buffer, desc = 'Close' })
  vim.keymap.set('n', 'g?', '<Cmd>help mgtp-result<CR>', { buffer = buffer, desc = 'Help' })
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
  draw(pane)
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
  if before and current_pane() == pane then
    before.cursor = vim.api.nvim_win_get_cursor(0)
  end
  if result.tree then
    page.tree = Tree.new(client, result.tree, function()
      draw(pane)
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
  put_cursor_on(pane, window, page.sld_tree and page.sld_tree.current)
end

---@param change fun(page: mgtp.Page)
local function change_pages(change)
  for _, pane in ipairs({ results, programs }) do
    vim.iter(pane.pages):each(change)
    draw(pane)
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
