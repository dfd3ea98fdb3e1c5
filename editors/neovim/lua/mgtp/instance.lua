-- Asks for the instance and the constants with which an encoding runs. The server remembers them.
local M = {}

---@class mgtp.InstanceOffer
---@field instances { uri: string, label: string }[]
---@field instance? string
---@field constants table<string, string>
---@field values table<string, any> Of each constant that can be set. `vim.NIL` if it has none.
---@field externals table<string, string>
---@field externalAtoms string[] As the `#external` statements write them.
---@field parts string[]
---@field partNames string[]

---@class mgtp.InstanceItem
---@field label string
---@field choose fun()

---@param client vim.lsp.Client
---@param arguments table
---@param on_offer? fun(offer: mgtp.InstanceOffer)
local function send(client, arguments, on_offer)
  local params = { command = 'mgtp.instance', arguments = { arguments } }
  client:request('workspace/executeCommand', params, function(failure, offer)
    if failure then
      vim.notify('mgtp: ' .. failure.message, vim.log.levels.ERROR)
    elseif on_offer then
      on_offer(offer)
    end
  end)
end

---@param client vim.lsp.Client
---@param uri string
---@param offer mgtp.InstanceOffer
---@param name string
local function ask_for_value(client, uri, offer, name)
  local prompt = ('%s (empty for the value in the program): '):format(name)
  vim.ui.input({ prompt = prompt, default = offer.constants[name] }, function(value)
    if value then
      local constants = vim.tbl_extend('force', vim.empty_dict(), offer.constants)
      constants[name] = vim.trim(value) ~= '' and vim.trim(value) or nil
      send(client, { uri = uri, constants = next(constants) and constants or vim.empty_dict() })
    end
  end)
end

---@param client vim.lsp.Client
---@param uri string
---@param offer mgtp.InstanceOffer
---@param atom string
local function ask_for_truth(client, uri, offer, atom)
  local unset = 'As in the program'
  vim.ui.select({ 'true', 'false', 'free', unset }, { prompt = atom }, function(value)
    if value then
      local externals = vim.tbl_extend('force', vim.empty_dict(), offer.externals)
      externals[atom] = value ~= unset and value or nil
      send(client, { uri = uri, externals = next(externals) and externals or vim.empty_dict() })
    end
  end)
end

---@param client vim.lsp.Client
---@param uri string
---@param offer mgtp.InstanceOffer
local function ask_for_external(client, uri, offer)
  local question = { prompt = 'Atom, without variables: ', default = offer.externalAtoms[1] }
  vim.ui.input(question, function(atom)
    if atom and atom ~= '' then
      ask_for_truth(client, uri, offer, vim.trim(atom))
    end
  end)
end

---@param client vim.lsp.Client
---@param uri string
---@param offer mgtp.InstanceOffer
local function ask_for_parts(client, uri, offer)
  local prompt = 'Parts, such as step(1..3); check(3): '
  vim.ui.input({ prompt = prompt, default = table.concat(offer.parts, '; ') }, function(typed)
    if typed then
      local parts = vim.split(vim.trim(typed), '%s*;%s*', { trimempty = true })
      send(client, { uri = uri, parts = parts })
    end
  end)
end

---@param client vim.lsp.Client
---@param uri string
local function ask_for_file(client, uri)
  vim.ui.input({ prompt = 'Instance: ', completion = 'file' }, function(path)
    if path and path ~= '' then
      send(client, { uri = uri, instance = vim.uri_from_fname(vim.fn.fnamemodify(path, ':p')) })
    end
  end)
end

---@param client vim.lsp.Client
---@param uri string
---@param offer mgtp.InstanceOffer
---@return mgtp.InstanceItem[]
local function items(client, uri, offer)
  local all = {}
  ---@param label string
  ---@param choose fun()
  local function add(label, choose)
    table.insert(all, { label = label, choose = choose })
  end
  for _, instance in ipairs(offer.instances) do
    add(instance.label .. (instance.uri == offer.instance and ' (current)' or ''), function()
      send(client, { uri = uri, instance = instance.uri })
    end)
  end
  add('Another file…', function()
    ask_for_file(client, uri)
  end)
  add('No instance', function()
    send(client, { uri = uri, instance = vim.NIL })
  end)
  for name, value in vim.spairs(offer.values) do
    local now = type(value) == 'string' and 'now ' .. value or 'has no value'
    add(('Set %s… (%s)'):format(name, now), function()
      ask_for_value(client, uri, offer, name)
    end)
  end
  for atom, value in vim.spairs(offer.externals) do
    add(('Set %s… (now %s)'):format(atom, value), function()
      ask_for_truth(client, uri, offer, atom)
    end)
  end
  if #offer.externalAtoms > 0 then
    add('Set an external atom…', function()
      ask_for_external(client, uri, offer)
    end)
  end
  if #offer.partNames > 0 or #offer.parts > 0 then
    add(('Ground parts… (%s)'):format(table.concat(offer.partNames, ', ')), function()
      ask_for_parts(client, uri, offer)
    end)
  end
  return all
end

---@param client vim.lsp.Client
---@param uri string The encoding.
function M.choose(client, uri)
  send(client, { uri = uri }, function(offer)
    vim.ui.select(items(client, uri, offer), {
      prompt = 'Run the encoding with',
      format_item = function(item)
        return item.label
      end,
    }, function(item)
      if item then
        item.choose()
      end
    end)
  end)
end

return M
