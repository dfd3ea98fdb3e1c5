-- Which files are ours. Another language's extension is taken only on the text's evidence.
local M = {}

M.served = { 'mgtp', 'tptp', 'prolog', 'clingo', 'asp' }

--- A TPTP problem may have a header of some hundred lines.
local LINES_READ = 500

---@param buffer? integer
---@param patterns string[]
---@return boolean
local function has_line(buffer, patterns)
  if not (buffer and vim.api.nvim_buf_is_valid(buffer)) then
    return false
  end
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, LINES_READ, false)) do
    for _, pattern in ipairs(patterns) do
      if line:find(pattern) then
        return true
      end
    end
  end
  return false
end

local TPTP_LINES = {
  '^cnf%s*%(.*,',
  '^fof%s*%(.*,',
  '^t[fch]f%s*%(.*,',
  "^include%s*%('.*%)%.",
  '^%% File%s+:',
}

local PROLOG_LINES =
  { '^:%- ?%l', '^%l[%w_]*%b()%s*:%-', '^%l[%w_]*%s*:%-', '^%l[%w_]*%b()%.%s*$', '^%l.*%-%->' }
local PERL_LINES = { '^#!.*perl', '^use%s+[%w:]+.*;', '^%s*my%s+[$@%%(]', '^sub%s+[%w_]+' }

--- For each extension that another language has too, our file type if the text is ours.
---@type table<string, fun(buffer?: integer): string?>
local SHARED = {
  p = function(buffer)
    return has_line(buffer, TPTP_LINES) and 'tptp' or nil
  end,
  pl = function(buffer)
    local is_perl = vim.g.filetype_pl ~= nil or has_line(buffer, PERL_LINES)
    return not is_perl and has_line(buffer, PROLOG_LINES) and 'prolog' or nil
  end,
  plt = function(buffer)
    return has_line(buffer, PROLOG_LINES) and 'prolog' or nil
  end,
  asp = function(buffer)
    local is_page = has_line(buffer, { '<%%', '^%s*<[!%a]' })
    return not is_page and has_line(buffer, { ':%-', '%)%.%s*$' }) and 'clingo' or nil
  end,
}

--- A new file has no text to judge it by, so it is judged again as it is written.
---@param buffer integer
local function watch_new_file(buffer)
  local judge = SHARED[vim.fn.fnamemodify(vim.api.nvim_buf_get_name(buffer), ':e'):lower()]
  if not judge or vim.api.nvim_buf_line_count(buffer) > 1 then
    return
  end
  local guessed
  vim.schedule(function()
    guessed = vim.api.nvim_buf_is_valid(buffer) and vim.bo[buffer].filetype
  end)
  vim.api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI', 'InsertLeave', 'BufWritePost' }, {
    buffer = buffer,
    nested = true,
    callback = function()
      local is_chosen_by_user = guessed and vim.bo[buffer].filetype ~= guessed
      local filetype = not is_chosen_by_user and judge(buffer)
      if filetype and vim.bo[buffer].filetype ~= filetype then
        vim.bo[buffer].filetype = filetype
      end
      return is_chosen_by_user or filetype ~= nil
    end,
  })
end

---@param extension string
---@return string pattern For a path with that extension, in upper or lower case.
local function ending(extension)
  return '.*%.'
    .. extension:gsub('%a', function(letter)
      return '[' .. letter .. letter:upper() .. ']'
    end)
end

function M.register()
  ---@type table<string, any>
  local patterns = {
    [ending('mgtp')] = 'mgtp',
    [ending('tptp')] = 'tptp',
    [ending('ax')] = 'tptp',
    [ending('lp')] = 'clingo',
    [ending('prolog')] = 'prolog',
  }
  for extension, judge in pairs(SHARED) do
    patterns[ending(extension)] = function(_, buffer)
      return judge(buffer)
    end
  end
  vim.filetype.add({ pattern = patterns })
  vim.api.nvim_create_autocmd({ 'BufNewFile', 'BufReadPost' }, {
    group = vim.api.nvim_create_augroup('mgtp.filetypes', {}),
    callback = function(event)
      watch_new_file(event.buf)
    end,
  })
end

return M
