-- A proof tree, of which only the unfolded branches are fetched.

---@class mgtp.Tree
---@field client vim.lsp.Client
---@field number integer
---@field nodes table<integer, mgtp.TreeNode>
---@field unfolded table<integer, boolean>
---@field on_change fun()
local Tree = {}
Tree.__index = Tree

--- About as many nodes as this are shown at first.
local FIRST_NODES = 60

local ENDS = {
  closed = { '✗ ', 'MgtpClosed' },
  model = { '✓ ', 'MgtpModel' },
  open = { '? ', 'MgtpOpen' },
  split = { '', 'MgtpMuted' },
}

---@param client vim.lsp.Client
---@param number integer
---@param on_change fun()
---@return mgtp.Tree
function Tree.new(client, number, on_change)
  local fields = { client = client, number = number, on_change = on_change }
  local tree = setmetatable(vim.tbl_extend('error', fields, { nodes = {}, unfolded = {} }), Tree)
  tree:fetch(0, FIRST_NODES, function(nodes)
    for _, node in ipairs(nodes) do
      local last = node.children[#node.children]
      tree.unfolded[node.id] = last ~= nil and tree.nodes[last] ~= nil
    end
  end)
  return tree
end

---@param id integer
---@param limit integer
---@param on_fetched fun(nodes: mgtp.TreeNode[])
function Tree:fetch(id, limit, on_fetched)
  local params = { tree = self.number, node = id, limit = limit }
  self.client:request('mgtp/tree', params, function(failure, result)
    if failure then
      vim.notify('mgtp: ' .. failure.message, vim.log.levels.WARN)
      return
    end
    for _, node in ipairs(result.nodes) do
      self.nodes[node.id] = node
    end
    on_fetched(result.nodes)
    self.on_change()
  end)
end

---@param node mgtp.TreeNode
function Tree:toggle(node)
  local last = node.children[#node.children]
  local function flip()
    self.unfolded[node.id] = not self.unfolded[node.id]
  end
  if last and not self.nodes[last] then
    self:fetch(node.id, #node.children + 1, flip)
  else
    flip()
  end
end

---@param node mgtp.TreeNode
---@param prefix string
---@return mgtp.Row
function Tree:row(node, prefix)
  local can_fold = #node.children + #node.steps > 0
  local is_folded = can_fold and not self.unfolded[node.id]
  local ending = ENDS[node.kind]
  return {
    chunks = {
      { prefix .. (is_folded and '▸ ' or can_fold and '▾ ' or '─ '), 'MgtpMuted' },
      { type(node.assumed) == 'string' and node.assumed .. '  ' or '', 'MgtpCase' },
      { ending[1], ending[2] },
      { node['end'].text },
      {
        is_folded and node.kind == 'split' and ('  %d branches'):format(node.leaves) or '',
        'MgtpMuted',
      },
    },
    location = node['end'].location,
    toggle = can_fold and function()
      self:toggle(node)
    end or nil,
  }
end

---@return mgtp.Row[]
function Tree:rows()
  local rows = {} ---@type mgtp.Row[]
  local pending = { self.nodes[0] and { node = self.nodes[0], prefix = '', below = '' } }
  while #pending > 0 do
    local item = table.remove(pending)
    local node, below = item.node, item.below
    table.insert(rows, self:row(node, item.prefix))
    if self.unfolded[node.id] then
      local margin = below .. (#node.children > 0 and '│ ' or '  ')
      for _, step in ipairs(node.steps) do
        table.insert(
          rows,
          { chunks = { { margin .. step.text, 'MgtpMuted' } }, location = step.location }
        )
      end
      if node.omittedSteps > 0 then
        local text = ('%s… and %d more steps'):format(margin, node.omittedSteps)
        table.insert(rows, { chunks = { { text, 'MgtpMuted' } } })
      end
      for index = #node.children, 1, -1 do
        local is_last = index == #node.children
        table.insert(pending, {
          node = self.nodes[node.children[index]],
          prefix = below .. (is_last and '└─' or '├─'),
          below = below .. (is_last and '  ' or '│ '),
        })
      end
    end
  end
  return rows
end

return Tree
