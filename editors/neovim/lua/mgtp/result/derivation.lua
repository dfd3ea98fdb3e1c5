-- An explanation as a tree of steps. A long one starts folded, and unfolds where the user asks.

---@class mgtp.DerivationNode
---@field step mgtp.DerivationStep
---@field children mgtp.DerivationNode[]
---@field is_unfolded? boolean

---@class mgtp.Derivation
---@field roots mgtp.DerivationNode[]
local Derivation = {}
Derivation.__index = Derivation

--- About how many rows show at first, and how many more each unfolding adds.
local ROWS_AT_ONCE = 40
local MAX_INDENT = 20

--- Unfolds these, and then level by level what there is room for.
---@param nodes mgtp.DerivationNode[]
local function unfold(nodes)
  local queue = vim.list_slice(nodes)
  for index, node in ipairs(queue) do
    node.is_unfolded = index <= #nodes or #queue + #node.children <= ROWS_AT_ONCE
    if node.is_unfolded then
      vim.list_extend(queue, node.children)
    end
  end
end

---@param steps mgtp.DerivationStep[] In preorder.
---@return mgtp.Derivation
function Derivation.new(steps)
  local roots, path = {}, {}
  for _, step in ipairs(steps) do
    while #path > 0 and path[#path].step.depth >= step.depth do
      table.remove(path)
    end
    local node = { step = step, children = {} }
    table.insert(#path > 0 and path[#path].children or roots, node)
    table.insert(path, node)
  end
  unfold(roots)
  return setmetatable({ roots = roots }, Derivation)
end

---@param node mgtp.DerivationNode
---@return mgtp.Row
local function row_of(node)
  local step = node.step
  local joint = #node.children == 0 and '  ' or node.is_unfolded and '▾ ' or '▸ '
  return {
    chunks = {
      { ('  '):rep(math.min(step.depth, MAX_INDENT)) .. joint, 'MgtpMuted' },
      { step.text },
      { step.reason ~= '' and ('  (%s)'):format(step.reason) or '', 'MgtpMuted' },
    },
    location = step.location,
    toggle = function()
      if node.is_unfolded then
        node.is_unfolded = false
      else
        unfold({ node })
      end
    end,
  }
end

---@return mgtp.Row[]
function Derivation:rows()
  local rows, pending = {}, {}
  local function push(nodes)
    for index = #nodes, 1, -1 do
      table.insert(pending, nodes[index])
    end
  end
  push(self.roots)
  while #pending > 0 do
    local node = table.remove(pending)
    table.insert(rows, row_of(node))
    if node.is_unfolded then
      push(node.children)
    end
  end
  return rows
end

return Derivation
