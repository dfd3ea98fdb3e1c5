-- The atoms of the model on show, what has changed in them, and the commands about them.
local M = {}

---@class mgtp.Pin
---@field atom string
---@field holds boolean

---@param page mgtp.Page
---@return mgtp.Model?
function M.on_show(page)
  -- The lines of a counter-model show it as tables.
  return not page.result.counterModel and (page.result.models or {})[page.model] or nil
end

---@param result mgtp.Result
---@return boolean
local function has_models(result)
  for _, relation in ipairs(result.relations or {}) do
    if relation.pinnable then
      return true
    end
  end
  return false
end

--- A model that comes with an explanation may be that of a repaired program.
---@param result mgtp.Result
---@return boolean
function M.takes_pins(result)
  return has_models(result) and (result.command == 'mgtp.models' or result.command == 'mgtp.prove')
end

---@param page mgtp.Page
---@return boolean
function M.takes_why_not(page)
  local model = M.on_show(page)
  return model ~= nil and model.explainable and has_models(page.result)
end

---@param page mgtp.Page
---@param command 'mgtp.why'|'mgtp.whyNot'
---@param subject { atom?: string, statement?: string, constraint?: boolean }
---@return lsp.Command?
function M.question(page, command, subject)
  local model = M.on_show(page)
  if not (model and model.explainable) then
    return nil
  end
  local target = { result = page.result.id, model = model.atoms }
  local arguments = { vim.tbl_extend('force', model.identity, target, subject) }
  return { title = 'Why', command = command, arguments = arguments }
end

---@param result mgtp.Result
---@return mgtp.Pin[]
local function pins_of(result)
  return result.arguments.pins or {} --[[@as mgtp.Pin[] ]]
end

--- Solves again with the atom pinned, or unpinned if `holds` is nil.
---@param result mgtp.Result
---@param atom string
---@param holds? boolean
---@return lsp.Command
function M.pin(result, atom, holds)
  local pins = vim.tbl_filter(function(pin)
    return pin.atom ~= atom
  end, pins_of(result))
  if holds ~= nil then
    table.insert(pins, { atom = atom, holds = holds })
  end
  local given = result.arguments
  local arguments =
    { result = result.id, pins = pins, definite = given.definite, noOptimize = given.noOptimize }
  return { title = 'Models', command = 'mgtp.models', arguments = { arguments } }
end

--- They stay on show when they leave no model, so that they can be taken back.
---@param result mgtp.Result
---@return mgtp.Row[]
function M.pin_rows(result)
  return vim.tbl_map(function(pin)
    local title = ('Unpin %s%s'):format(pin.holds and '' or 'not ', pin.atom)
    return {
      chunks = { { '→ ', 'MgtpMuted' }, { title, 'MgtpAction' } },
      command = M.pin(result, pin.atom),
    }
  end, pins_of(result))
end

---@param atoms string[]
---@return table<string, boolean>
local function set_of(atoms)
  local set = {}
  for _, atom in ipairs(atoms) do
    set[atom] = true
  end
  return set
end

--- Those that the filter lets through. The atoms that are gone since the last model come last.
---@param page mgtp.Page
---@param model mgtp.Model
---@return mgtp.Row[]
function M.atom_rows(page, model)
  local before = page.before or model.atoms
  local rows, had, has = {}, set_of(before), set_of(model.atoms)
  local words = vim.split(page.filter or '', '%s+', { trimempty = true })
  local function add(atom, margin, group, command)
    for _, word in ipairs(words) do
      if not atom:find(word, 1, true) then
        return
      end
    end
    local question = M.question(page, command, { atom = atom })
    table.insert(rows, { chunks = { { margin .. atom, group } }, atom = atom, command = question })
  end
  for _, atom in ipairs(model.atoms) do
    add(atom, had[atom] and '  ' or '+ ', not had[atom] and 'MgtpAdded' or nil, 'mgtp.why')
  end
  for _, atom in ipairs(before) do
    if not has[atom] then
      add(atom, '− ', 'MgtpRemoved', 'mgtp.whyNot')
    end
  end
  return rows
end

return M
