-- What the keys do in a result's window.
local models = require('mgtp.result.model')
local panes = require('mgtp.result.window')
local runs = require('mgtp.runs')
local step_mark = require('mgtp.result.mark')

local M = {}

local LOCATE_MS = 5000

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
  panes.leave()
  local encoding = page.client.offset_encoding --[[@as lsp.PositionEncodingKind]]
  vim.lsp.util.show_document(location, encoding, { focus = true })
end

---@param pane mgtp.Pane
local function follow(pane)
  local row, page = pane.rows[vim.fn.line('.')] or {}, pane.pages[#pane.pages]
  if row.command then
    pane.wanted = vim.startswith(row.command.title, 'More') and page.model or nil
    run(page, row.command)
  elseif row.location then
    locate(page, row.location, function(location)
      jump(page, location)
    end)
  end
end

--- Makes a node of the SLD tree the present step, and marks its line in the source's window.
---@param pane mgtp.Pane
---@param tree mgtp.SldTree
---@param node integer
local function select_node(pane, tree, node)
  local page, window = pane.pages[#pane.pages], vim.api.nvim_get_current_win()
  local line = tree:select(node)
  panes.draw(pane)
  panes.put_cursor_on(pane, window, node)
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
    local left = models.on_show(page)
    page.model = math.max(1, math.min(wanted, total))
    if left and left ~= models.on_show(page) then
      page.before = left.atoms
    end
    panes.draw(pane)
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
    panes.draw(pane)
  end
end

---@param prompt string
---@param on_atom fun(atom: string)
local function ask_for_atom(prompt, on_atom)
  vim.ui.input({ prompt = prompt }, function(typed)
    local atom = vim.trim(typed or ''):gsub('%.$', '')
    if atom ~= '' then
      on_atom(atom)
    end
  end)
end

---@param pane mgtp.Pane
local function why_not(pane)
  local page = pane.pages[#pane.pages]
  if not models.takes_why_not(page) then
    vim.notify('mgtp: there is no model here to ask about. Try :Mgtp why-not.')
    return
  end
  ask_for_atom('Why not: ', function(atom)
    run(page, assert(models.question(page, 'mgtp.whyNot', { atom = atom })))
  end)
end

---@param pane mgtp.Pane
local function why_it_passes(pane)
  local page = pane.pages[#pane.pages]
  local constraints = models.takes_why_not(page) and page.result.constraints or {}
  if #constraints == 0 then
    vim.notify('mgtp: that needs a model, and a constraint in its file.')
    return
  end
  local options = {
    prompt = 'Why does this model pass:',
    format_item = function(text)
      return (text:gsub('%s+', ' '))
    end,
  }
  vim.ui.select(constraints, options, function(statement)
    if statement then
      local subject = { statement = statement, constraint = true }
      run(page, assert(models.question(page, 'mgtp.whyNot', subject)))
    end
  end)
end

--- Pins the atom under the cursor, or else one that the user types.
---@param pane mgtp.Pane
---@param sign integer Above 0 for true.
local function pin(pane, sign)
  local row, page = pane.rows[vim.fn.line('.')] or {}, pane.pages[#pane.pages]
  local function solve(atom)
    run(page, models.pin(page.result, atom, sign > 0))
  end
  if not models.takes_pins(page.result) then
    vim.cmd('silent! normal! ' .. (sign > 0 and '+' or '-'))
  elseif row.atom then
    solve(row.atom)
  else
    ask_for_atom(('Pin as %s: '):format(sign > 0), solve)
  end
end

---@param pane mgtp.Pane
local function filter(pane)
  local page = pane.pages[#pane.pages]
  if models.on_show(page) then
    vim.ui.input({ prompt = 'Atoms with: ', default = page.filter }, function(typed)
      if typed then
        page.filter = typed:find('%S') and typed or nil
        panes.draw(pane)
      end
    end)
  end
end

---@param pane mgtp.Pane
local function back(pane)
  if #pane.pages > 1 then
    table.remove(pane.pages)
    panes.draw(pane)
    vim.fn.cursor((pane.pages[#pane.pages].cursor or {})[1] or 1, 1)
  end
end

---@param pane mgtp.Pane
---@param buffer integer
function M.map(pane, buffer)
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
  map('gw', 'Ask why the model lacks an atom', why_not)
  map('gW', 'Ask why the model passes a constraint', why_it_passes)
  map('gf', 'Filter the atoms', filter)
  map('+', 'Pin the atom as true, and solve again', pin, 1)
  map('-', 'Pin the atom as false, and solve again', pin, -1)
  map('<BS>', 'Previous result', back)
  vim.keymap.set('n', 'q', '<Cmd>quit<CR>', { buffer = buffer, desc = 'Close' })
  vim.keymap.set('n', 'g?', '<Cmd>help mgtp-result<CR>', { buffer = buffer, desc = 'Help' })
end

return M
