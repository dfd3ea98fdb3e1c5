-- Finds, builds and restarts the server.
local M = {}

--- The repository that this plugin is part of.
M.checkout = vim.fn.fnamemodify(assert(debug.getinfo(1, 'S')).source:sub(2), ':p:h:h:h:h:h')

M.advice = 'Run :Mgtp build (it needs Rust), put mgtp-lsp on your PATH, or see :help mgtp-server.'

local built = M.checkout .. '/target/release/mgtp-lsp'

--- The server that was built with this plugin, or else the one on PATH.
---@return string
function M.find()
  return vim.fn.executable(built) == 1 and built or 'mgtp-lsp'
end

---@return vim.lsp.Config
local function configuration()
  local all = vim.lsp.config --[[@as table<string, vim.lsp.Config>]]
  return all.mgtp
end

--- The program that the configuration names. Nil if it starts the server by a function.
---@return string?
function M.program()
  local command = configuration().cmd
  return type(command) == 'table' and command[1] or nil
end

--- Neovim itself would only write a line to its log.
---@param filetype string
function M.warn_if_missing(filetype)
  local program = M.program()
  local is_served = vim.list_contains(configuration().filetypes or {}, filetype)
  if is_served and program and vim.fn.executable(program) == 0 then
    vim.notify_once(('mgtp: cannot run `%s`. %s'):format(program, M.advice), vim.log.levels.WARN)
  end
end

--- Shows the server each loaded mgtp.toml, so that an edit of it counts before it is saved.
function M.attach_project_files()
  for _, buffer in ipairs(vim.api.nvim_list_bufs()) do
    local name = vim.fs.basename(vim.api.nvim_buf_get_name(buffer))
    if name == 'mgtp.toml' and vim.api.nvim_buf_is_loaded(buffer) then
      for _, client in ipairs(vim.lsp.get_clients({ name = 'mgtp' })) do
        if not vim.lsp.buf_is_attached(buffer, client.id) then
          vim.lsp.buf_attach_client(buffer, client.id)
        end
      end
    end
  end
end

--- Neovim tells no server that `:write` has given a buffer its first name.
---@param buffer integer
function M.follow_first_name(buffer)
  if not vim.b[buffer].mgtp_is_unnamed or vim.api.nvim_buf_get_name(buffer) == '' then
    return
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = 'mgtp', bufnr = buffer })) do
    vim.lsp.buf_detach_client(buffer, client.id)
    client:notify('textDocument/didClose', { textDocument = { uri = vim.uri_from_fname('') } })
    vim.lsp.buf_attach_client(buffer, client.id)
  end
end

function M.restart()
  for _, client in ipairs(vim.lsp.get_clients({ name = 'mgtp' })) do
    client:stop(true)
  end
  vim.wait(5000, function()
    return #vim.lsp.get_clients({ name = 'mgtp' }) == 0
  end)
  vim.cmd.doautoall('nvim.lsp.enable FileType')
end

function M.build()
  if vim.fn.executable('cargo') == 0 then
    vim.notify('mgtp: `cargo` is not on your PATH. Install Rust first.', vim.log.levels.ERROR)
    return
  end
  vim.notify('mgtp: building the server, which takes a few minutes.')
  local command = { 'cargo', 'build', '--quiet', '--locked', '--release', '--target-dir', 'target' }
  vim.system(command, { cwd = M.checkout, text = true }, function(done)
    vim.schedule(function()
      if done.code ~= 0 then
        vim.notify('mgtp: the build failed.\n' .. (done.stderr or ''), vim.log.levels.ERROR)
        return
      end
      vim.lsp.config('mgtp', { cmd = { built, '--stdio' } })
      M.restart()
      vim.notify('mgtp: the server is built.')
    end)
  end)
end

return M
