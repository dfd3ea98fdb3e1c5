-- Lays a result out as rows of text, each of which may lead somewhere.
local models = require('mgtp.result.model')

local M = {}

---@class mgtp.Row
---@field chunks [string, string?][] Pieces of text, each with its highlight group.
---@field location? lsp.Location
---@field command? lsp.Command
---@field atom? string Of a model.
---@field toggle? fun()
---@field node? integer Its number in an SLD tree.
---@field unfold? lsp.Command Draws an SLD tree further.

--- A wider domain is written as runs of values.
local MAX_GRID_COLUMNS = 40

---@param text string
---@param group? string
---@return mgtp.Row
local function plain(text, group)
  return { chunks = { { text, group } } }
end

---@param text string
---@param width integer
---@return string
local function padded(text, width)
  return text .. (' '):rep(width - vim.fn.strdisplaywidth(text))
end

---@param grid mgtp.Grid
---@param values? [integer, integer][] Nil for the heading.
---@return string
local function cells(grid, values)
  if grid.to - grid.from >= MAX_GRID_COLUMNS then
    local runs = vim.tbl_map(function(run)
      return run[1] == run[2] and ('%d'):format(run[1]) or ('%d..%d'):format(run[1], run[2])
    end, values or { { grid.from, grid.to } })
    return table.concat(runs, ', ')
  end
  local width, found = math.max(#tostring(grid.from), #tostring(grid.to)), {}
  for value = grid.from, grid.to do
    local is_in = false
    for _, run in ipairs(values or {}) do
      is_in = is_in or (run[1] <= value and value <= run[2])
    end
    table.insert(found, padded(not values and tostring(value) or is_in and '■' or '·', width))
  end
  return table.concat(found, ' ')
end

---@param rows mgtp.Row[]
---@param grid mgtp.Grid
local function add_grid(rows, grid)
  local width = 0
  for _, row in ipairs(grid.rows) do
    width = math.max(width, vim.fn.strdisplaywidth(row.label))
  end
  table.insert(rows, plain(grid.title, 'MgtpHeading'))
  table.insert(rows, plain(('  %s  %s'):format(padded('', width), cells(grid)), 'MgtpMuted'))
  for _, row in ipairs(grid.rows) do
    table.insert(
      rows,
      plain(('  %s  %s'):format(padded(row.label, width), cells(grid, row.values)))
    )
  end
end

---@param page mgtp.Page
---@param model mgtp.Model
---@return string
local function model_title(page, model)
  local result = page.result
  local total = #(result.models or {})
  local title = result.command == 'mgtp.conflict' and 'Model after a repair'
    or result.command == 'mgtp.prove' and result.tone == 'failure' and 'Counterexample'
    or 'Model'
  if result.command == 'mgtp.models' or total > 1 then
    title = ('%s %d of %d'):format(title, page.model, total)
  end
  return title
    .. (model.extended and ' (extended)' or '')
    .. (#model.cost > 0 and (' (cost %s)'):format(table.concat(model.cost, ' ')) or '')
    .. (page.filter and (', atoms with %s'):format(page.filter) or '')
end

---@param rows mgtp.Row[]
---@param page mgtp.Page
---@param model mgtp.Model
local function add_model(rows, page, model)
  local keys = #(page.result.models or {}) > 1 and { ']] next', '[[ previous' } or {}
  if model.explainable then
    table.insert(keys, '<CR> why')
  end
  if models.takes_why_not(page) then
    table.insert(keys, 'gw why not')
  end
  if models.takes_pins(page.result) then
    table.insert(keys, '+ - pin')
  end
  table.insert(keys, 'gf filter')
  local hint = { '  ' .. table.concat(keys, ' · '), 'MgtpMuted' }
  table.insert(rows, { chunks = { { model_title(page, model), 'MgtpHeading' }, hint } })
  for _, share in ipairs(page.model == 1 and page.result.costs or {}) do
    local chunks = { { ('  %% %s: %s'):format(share.cost, share.constraint.text), 'MgtpMuted' } }
    table.insert(rows, { chunks = chunks, location = share.constraint.location })
  end
  local atoms = models.atom_rows(page, model)
  vim.list_extend(rows, #atoms > 0 and atoms or { plain('  No atoms to show.', 'MgtpMuted') })
  for _, grid in ipairs(model.grids) do
    add_grid(rows, grid)
  end
end

---@param rows mgtp.Row[]
---@param query mgtp.Query
local function add_query(rows, query)
  table.insert(
    rows,
    { chunks = { { '?- ' .. query.goal, 'MgtpHeading' } }, location = query.location }
  )
  for line in vim.gsplit(query.output, '\n', { trimempty = true }) do
    table.insert(rows, plain('  | ' .. line, 'MgtpMuted'))
  end
  for _, answer in ipairs(query.answers) do
    local bindings = {}
    for index, variable in ipairs(query.variables) do
      bindings[index] = ('%s = %s'):format(variable, answer.values[index])
    end
    vim.list_extend(bindings, answer.residuals)
    local assumed = table.concat(answer.assumed, ', ')
    table.insert(rows, {
      chunks = {
        { '  ' .. (#bindings > 0 and table.concat(bindings, ', ') or 'yes') },
        { assumed ~= '' and ', assuming ' .. assumed or '', 'MgtpCase' },
      },
      command = type(answer.explain) == 'table' and answer.explain or nil,
    })
  end
  if type(query.error) == 'string' then
    local has_run = #query.answers > 0 or query.output ~= ''
    local start = has_run and '  Stopped: ' or '  Cannot run: '
    table.insert(rows, plain(start .. query.error, 'MgtpClosed'))
    return
  end
  local none = #query.answers == 0 and 'No answers.' or 'No more answers.'
  table.insert(rows, plain('  ' .. (query.exhausted and none or 'There may be more.'), 'MgtpMuted'))
end

---@param rows mgtp.Row[]
---@param lines mgtp.Line[]
local function add_lines(rows, lines)
  for _, line in ipairs(lines) do
    local is_heading = not line.location and line.text:find('^%S.*:$')
    local chunk = { line.text, is_heading and 'MgtpHeading' or nil }
    table.insert(rows, { chunks = { chunk }, location = line.location })
  end
end

local TONES = { success = { '✓ ', 'MgtpModel' }, failure = { '✗ ', 'MgtpClosed' } }
local STATES = { cut = { '', 'MgtpOpen' }, failed = { '', 'MgtpClosed' } }

---@param page mgtp.Page
---@return mgtp.Row[]
local function header(page)
  local result = page.result
  -- Around a program, our own words are comments.
  local margin = result.language and '% ' or ''
  local look = page.outdated and { '', 'MgtpMuted' }
    or STATES[result.state]
    or TONES[result.tone]
    or { '' }
  local summary = { '  ' .. look[1] .. result.summary, look[2] }
  ---@type mgtp.Row[]
  local rows = { { chunks = { { margin .. result.title, 'MgtpTitle' }, summary } } }
  if page.outdated then
    table.insert(
      rows,
      plain(margin .. 'Out of date: the program has changed since this ran.', 'MgtpOpen')
    )
  end
  for _, action in ipairs(page.outdated and { result.again } or result.actions) do
    local chunks = { { margin .. '→ ', 'MgtpMuted' }, { action.title, 'MgtpAction' } }
    table.insert(rows, { chunks = chunks, command = action })
  end
  if not page.outdated then
    vim.list_extend(rows, models.pin_rows(result))
  end
  table.insert(rows, plain(''))
  return rows
end

---@param rows mgtp.Row[]
---@param tree mgtp.Tree
local function add_tree(rows, tree)
  local keys = '  <Tab> fold · <CR> go to the clause'
  table.insert(rows, { chunks = { { 'Proof tree', 'MgtpHeading' }, { keys, 'MgtpMuted' } } })
  vim.list_extend(rows, tree:rows())
end

---@param page mgtp.Page
---@return mgtp.Row[]
function M.of(page)
  local result, rows = page.result, header(page)
  local model = models.on_show(page)
  if page.derivation then
    vim.list_extend(rows, page.derivation:rows())
    if model then
      table.insert(rows, plain(''))
      add_model(rows, page, model)
    end
  elseif model then
    add_model(rows, page, model)
    if page.tree then
      table.insert(rows, plain(''))
      add_tree(rows, page.tree)
    end
  elseif page.sld_tree then
    local keys = '  ]] [[ step · <Tab> fold · % to the repeated goal · <CR> go to the clause'
    table.insert(rows, { chunks = { { 'SLD tree', 'MgtpHeading' }, { keys, 'MgtpMuted' } } })
    vim.list_extend(rows, page.sld_tree:rows())
  elseif result.queries then
    for _, query in ipairs(result.queries) do
      add_query(rows, query)
    end
  else
    if page.tree then
      add_tree(rows, page.tree)
      table.insert(rows, plain(''))
    end
    add_lines(rows, result.lines)
  end
  if #result.notes > 0 then
    vim.list_extend(rows, { plain(''), plain('Notes', 'MgtpHeading') })
    add_lines(rows, result.notes)
  end
  return rows
end

return M
