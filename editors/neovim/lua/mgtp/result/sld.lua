-- An SLD tree, as the server's lines, with folds and a present step.

---@class mgtp.SldTree
---@field nodes mgtp.SldNode[]
---@field lines mgtp.Line[] One for each node.
---@field folded table<string, boolean> By key, which stays when the tree is drawn further.
---@field current? integer
local SldTree = {}
SldTree.__index = SldTree

local GROUPS = {
  answer = 'MgtpModel',
  fail = 'MgtpClosed',
  cut = 'MgtpMuted',
  loop = 'MgtpOpen',
  open = 'MgtpOpen',
}

---@param result mgtp.Result
---@param earlier? mgtp.SldTree The same tree, before a node was unfolded.
---@return mgtp.SldTree
function SldTree.new(result, earlier)
  local nodes = result.sldTree or {}
  local tree = { nodes = nodes, lines = result.lines, folded = earlier and earlier.folded or {} }
  local resumed = earlier and earlier.current and earlier.nodes[earlier.current]
  for index, node in ipairs(nodes) do
    if resumed and node.key == resumed.key then
      tree.current = index
    end
  end
  return setmetatable(tree, SldTree)
end

---@param index integer
---@return integer?
function SldTree:parent(index)
  local depth = assert(self.nodes[index]).depth
  for above = index - 1, 1, -1 do
    if assert(self.nodes[above]).depth < depth then
      return above
    end
  end
  return nil
end

--- Makes a node the present step, and unfolds what hides it.
---@param index integer
---@return lsp.Location? line The clause that led to it, or else the goal that was solved.
function SldTree:select(index)
  self.current = index
  local parent = self:parent(index)
  local above = parent
  while above do
    self.folded[assert(self.nodes[above]).key] = nil
    above = self:parent(above)
  end
  local node = assert(self.nodes[index])
  return node.clause or parent and assert(self.nodes[parent]).selected or node.selected
end

---@param index integer
---@param is_repeated boolean
---@return mgtp.Row
function SldTree:row(index, is_repeated)
  local node, line = assert(self.nodes[index]), assert(self.lines[index])
  local goals, edge, ending = line.text:match('^(.-)(   %[.*%])(.-)$')
  local group = not node.reached and 'MgtpMuted'
    or GROUPS[node['end']]
    or is_repeated and 'MgtpOpen'
    or nil
  local rails, rest = (goals or line.text):match('^([ │├└─]*[ ])(.*)$')
  local has_children = (self.nodes[index + 1] or node).depth > node.depth
  local hint = node.unfold and '  <Tab> unfolds' or self.folded[node.key] and '  ▸ …' or ''
  return {
    chunks = {
      { index == self.current and '▶ ' or '  ', 'MgtpTitle' },
      { rails or '', 'MgtpMuted' },
      { rest or goals or line.text, group },
      { edge or '', 'MgtpMuted' },
      { ending or '', group },
      { hint, 'MgtpMuted' },
    },
    location = line.location,
    node = index,
    unfold = node.unfold,
    toggle = has_children and function()
      self.folded[node.key] = not self.folded[node.key] or nil
    end or nil,
  }
end

---@return mgtp.Row[]
function SldTree:rows()
  local repeated, rows, folded_depth = {}, {}, math.huge
  for _, node in ipairs(self.nodes) do
    if node.ancestor then
      repeated[node.ancestor + 1] = true
    end
  end
  for index, node in ipairs(self.nodes) do
    if node.depth <= folded_depth then
      table.insert(rows, self:row(index, repeated[index] == true))
      folded_depth = self.folded[node.key] and node.depth or math.huge
    end
  end
  return rows
end

return SldTree
