-- :Mgtp and its subcommands.
local M = {}

---@class mgtp.Subcommand
---@field command? string The server's command.
---@field fixed? table Its arguments whatever the user writes.
---@field words? table<string, table> The arguments that each word adds.
---@field counts? string The argument that takes a number.
---@field text? string The argument that takes the rest of the line. The cursor stands in for it.
---@field run? fun() For one that the plugin does itself.

---@param module string
---@param name string
---@return mgtp.Subcommand
local function lazily(module, name)
  return {
    run = function()
      require('mgtp.' .. module)[name]()
    end,
  }
end

local switch = { on = { enabled = true }, off = { enabled = false } }
local strategies = {}
for _, name in ipairs({ 'auto', 'plain', 'relevant', 'extended', 'magic', 'sat' }) do
  strategies[name] = { strategy = name }
end

---@type table<string, mgtp.Subcommand>
local SUBCOMMANDS = {
  prove = { command = 'prove', words = strategies },
  shrink = { command = 'prove', fixed = { shrink = true }, words = strategies },
  compare = { command = 'compare' },
  models = {
    command = 'models',
    counts = 'limit',
    words = {
      definite = { definite = true },
      ['no-optimize'] = { noOptimize = true },
      optimal = { optimal = true },
      project = { project = true },
      facts = { format = 'facts' },
      ['clingo-json'] = { format = 'clingo-json' },
    },
  },
  query = { command = 'query', text = 'goal' },
  queries = {
    command = 'query',
    counts = 'limit',
    words = { cautious = { cautious = true }, optimal = { optimal = true } },
  },
  table = { command = 'query', fixed = { format = 'csv' }, text = 'goal' },
  count = { command = 'query', fixed = { count = true }, text = 'goal' },
  explain = { command = 'explain', text = 'goal' },
  sld = { command = 'sldTree', text = 'goal' },
  why = { command = 'why', text = 'atom' },
  ['why-not'] = { command = 'whyNot', text = 'atom' },
  conflict = { command = 'conflict' },
  profile = { command = 'profile', text = 'goal' },
  test = { command = 'test', text = 'name' },
  magic = {
    command = 'magic',
    words = { adorn = { adorn = true }, clingo = { format = 'clingo' } },
  },
  relevant = { command = 'relevant', words = { extended = { extended = true } } },
  ground = { command = 'ground' },
  instance = { command = 'instance' },
  ['hand-over'] = { command = 'handOver' },
  live = { command = 'liveVerdict', words = switch },
  cancel = lazily('runs', 'cancel'),
  result = lazily('result.window', 'reopen'),
  restart = lazily('server', 'restart'),
  build = lazily('server', 'build'),
}

---@param map table<string, any>
---@return string[]
local function names(map)
  local keys = vim.tbl_keys(map)
  table.sort(keys)
  return keys
end

---@param message string
local function complain(message)
  vim.notify('mgtp: ' .. message, vim.log.levels.ERROR)
end

---@param subcommand mgtp.Subcommand
---@param rest string
---@param client vim.lsp.Client
---@return table? arguments
---@return string? wrong_word
local function parse(subcommand, rest, client)
  local encoding = client.offset_encoding --[[@as lsp.PositionEncodingKind]]
  local cursor = vim.lsp.util.make_position_params(0, encoding)
  local arguments =
    vim.tbl_extend('force', { uri = cursor.textDocument.uri }, subcommand.fixed or {})
  if subcommand.text then
    -- Prolog has no models, so there the question is about a goal.
    local is_goal = subcommand.command == 'whyNot' and vim.bo.filetype == 'prolog'
    arguments[is_goal and 'goal' or subcommand.text] = rest ~= '' and rest or nil
    arguments.position = rest == '' and cursor.position or nil
    return arguments
  end
  for word in rest:gmatch('%S+') do
    local added = (subcommand.words or {})[word]
    if subcommand.counts and word:find('^%d+$') then
      arguments[subcommand.counts] = tonumber(word)
    elseif added then
      arguments = vim.tbl_extend('force', arguments, added)
    else
      return nil, word
    end
  end
  return arguments
end

---@param line string What follows `:Mgtp`.
function M.run(line)
  local name, rest = line:match('^%s*(%S*)%s*(.-)%s*$')
  local subcommand = SUBCOMMANDS[name == '' and 'prove' or name]
  if not subcommand then
    complain(('`%s` is none of: %s.'):format(name, table.concat(names(SUBCOMMANDS), ', ')))
    return
  end
  if subcommand.run then
    subcommand.run()
    return
  end
  require('mgtp.result.window').leave()
  local client = vim.lsp.get_clients({ name = 'mgtp', bufnr = 0 })[1]
  if not client then
    complain('the server is not attached to this buffer. See :checkhealth mgtp.')
    return
  end
  local arguments, wrong_word = parse(subcommand, rest or '', client)
  if not arguments then
    complain(('`%s` does not take `%s`. See :help :Mgtp-%s.'):format(name, wrong_word, name))
    return
  end
  local command =
    { title = line, command = 'mgtp.' .. subcommand.command, arguments = { arguments } }
  require('mgtp.runs').start(client, command)
end

---@param line string The command line up to the cursor.
---@return string[]
function M.complete(line)
  local name = line:match('Mg%a*%s+(%S+)%s')
  local choices = name and vim.tbl_get(SUBCOMMANDS, name, 'words') or not name and SUBCOMMANDS or {}
  return vim.tbl_filter(function(choice)
    return vim.startswith(choice, line:match('%S*$') or '')
  end, names(choices))
end

return M
