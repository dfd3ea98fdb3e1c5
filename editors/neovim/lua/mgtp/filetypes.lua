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

---@param extension string
---@return string pattern For a path with that extension, in upper or lower case.
local function ending(extension)
  return '.*%.'
    .. extension:gsub('%a', function(letter)
      return '[' .. letter .. letter:upper() .. ']'
    end)
end

function M.register()
  vim.filetype.add({
    pattern = {
      [ending('mgtp')] = 'mgtp',
      [ending('tptp')] = 'tptp',
      [ending('ax')] = 'tptp',
      [ending('lp')] = 'clingo',
      [ending('p')] = function(_, buffer)
        return has_line(buffer, TPTP_LINES) and 'tptp' or nil
      end,
      [ending('asp')] = function(_, buffer)
        local is_page = has_line(buffer, { '<%%', '^%s*<[!%a]' })
        return not is_page and has_line(buffer, { ':%-', '%)%.%s*$' }) and 'clingo' or nil
      end,
    },
  })
end

return M
