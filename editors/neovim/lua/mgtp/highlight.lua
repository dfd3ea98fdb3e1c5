-- Tree-sitter highlighting from grammar/. Each parser is compiled on first use, in the background.
local M = {}

M.grammars = { 'mgtp', 'tptp', 'prolog' }

---@type table<string, integer[]?> The buffers that wait for a grammar's compilation.
local waiting = {}

---@type table<string, string?> Why a grammar cannot be used.
M.failures = {}

---@param grammar string
---@param path string
---@return string
local function source(grammar, path)
  return vim.fs.joinpath(require('mgtp.server').checkout, 'grammar', grammar, path)
end

--- Other plugins have a Prolog parser too, whose queries do not fit ours.
---@param grammar string
---@return string
local function language(grammar)
  return grammar == 'prolog' and 'mgtp_prolog' or grammar
end

---@param grammar string
---@return string[]
local function c_files(grammar)
  return vim.tbl_filter(function(path)
    return vim.fn.filereadable(path) == 1
  end, { source(grammar, 'src/parser.c'), source(grammar, 'src/scanner.c') })
end

--- Where the compiled parser belongs. The name changes with the sources.
---@param grammar string
---@return string
function M.library(grammar)
  local texts = vim.tbl_map(function(path)
    return table.concat(vim.fn.readfile(path), '\n')
  end, c_files(grammar))
  local version = vim.fn.sha256(table.concat(texts)):sub(1, 12)
  return ('%s/mgtp/%s-%s.so'):format(vim.fn.stdpath('cache'), grammar, version)
end

---@return string?
function M.compiler()
  return vim.tbl_filter(function(name)
    return vim.fn.executable(name) == 1
  end, { vim.env.CC or 'cc', 'gcc', 'clang' })[1]
end

---@param grammar string
---@param library string
---@param on_done fun(failure?: string)
local function compile(grammar, library, on_done)
  local compiler = M.compiler()
  if not compiler then
    on_done('there is no C compiler')
    return
  end
  vim.fn.mkdir(vim.fs.dirname(library), 'p')
  -- Another Neovim must never load half a library.
  local partial = ('%s.%d'):format(library, vim.fn.getpid())
  local command =
    { compiler, '-shared', '-fPIC', '-O1', '-I', source(grammar, 'src'), '-o', partial }
  vim.system(vim.list_extend(command, c_files(grammar)), { text = true }, function(done)
    vim.schedule(function()
      local is_built = done.code == 0 and vim.fn.rename(partial, library) == 0
      on_done(not is_built and ('%s failed: %s'):format(compiler, done.stderr) or nil)
    end)
  end)
end

---@type table<string, boolean>
local loaded = {}

---@param grammar string
---@param library string
local function load(grammar, library)
  local is_loaded, failure = pcall(function()
    assert(
      vim.treesitter.language.add(language(grammar), { path = library, symbol_name = grammar })
    )
    local query = table.concat(vim.fn.readfile(source(grammar, 'queries/highlights.scm')), '\n')
    vim.treesitter.query.set(language(grammar), 'highlights', query)
  end)
  loaded[grammar] = is_loaded
  M.failures[grammar] = not is_loaded and tostring(failure) or nil
end

--- Without a parser the server's semantic tokens still colour the text, so a failure is left for
--- :checkhealth to report.
---@param buffer integer
---@param grammar string
function M.start(buffer, grammar)
  local is_wanted = vim.g.mgtp_highlight ~= false and vim.list_contains(M.grammars, grammar)
  if not is_wanted or M.failures[grammar] or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  if loaded[grammar] then
    if not vim.b[buffer].ts_highlight then
      vim.treesitter.start(buffer, language(grammar))
    end
    return
  end
  if waiting[grammar] then
    table.insert(waiting[grammar], buffer)
    return
  end
  local library = M.library(grammar)
  local buffers = { buffer }
  waiting[grammar] = buffers
  ---@param failure? string
  local function finish(failure)
    M.failures[grammar] = failure
    if not failure then
      load(grammar, library)
    end
    for _, each in ipairs(buffers) do
      M.start(each, grammar)
    end
  end
  if vim.fn.filereadable(library) == 1 then
    finish()
  else
    compile(grammar, library, finish)
  end
end

return M
