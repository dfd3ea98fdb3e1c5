if vim.g.loaded_mgtp then
  return
end
vim.g.loaded_mgtp = true

if vim.fn.has('nvim-0.11') == 0 then
  vim.notify('mgtp needs Neovim 0.11 or later.', vim.log.levels.WARN)
  return
end

require('mgtp.filetypes').register()
vim.lsp.enable('mgtp')

vim.api.nvim_create_user_command('Mgtp', function(call)
  require('mgtp.commands').run(call.args)
end, {
  desc = 'Prove, list models, answer queries and more',
  nargs = '*',
  complete = function(_, line, cursor)
    return require('mgtp.commands').complete(line:sub(1, cursor))
  end,
})

local group = vim.api.nvim_create_augroup('mgtp', {})

vim.api.nvim_create_autocmd('FileType', {
  group = group,
  pattern = require('mgtp.filetypes').served,
  callback = function(event)
    require('mgtp.highlight').start(event.buf, event.match)
    require('mgtp.server').warn_if_missing(event.match)
  end,
})

vim.api.nvim_create_autocmd('LspAttach', {
  group = group,
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'mgtp' then
      vim.b[event.buf].mgtp_is_unnamed = vim.api.nvim_buf_get_name(event.buf) == ''
      require('mgtp.lenses').attach(client, event.buf)
      require('mgtp.verdict').attach(client, event.buf)
      require('mgtp.hints').attach(event.buf)
      vim.schedule(require('mgtp.server').attach_project_files)
    end
  end,
})

vim.api.nvim_create_autocmd('BufWritePost', {
  group = group,
  nested = true,
  callback = function(event)
    require('mgtp.server').follow_first_name(event.buf)
  end,
})

vim.api.nvim_create_autocmd({ 'BufReadPost', 'BufNewFile' }, {
  group = group,
  pattern = 'mgtp.toml',
  callback = vim.schedule_wrap(function()
    require('mgtp.server').attach_project_files()
  end),
})

for name, link in pairs({
  MgtpCore = 'DiagnosticSignInfo',
  MgtpConflict = 'DiagnosticVirtualTextWarn',
  MgtpStep = 'Visual',
  MgtpTitle = 'Title',
  MgtpHeading = 'Statement',
  MgtpAction = 'Underlined',
  MgtpMuted = 'Comment',
  MgtpCase = 'Function',
  MgtpClosed = 'DiagnosticError',
  MgtpModel = 'DiagnosticOk',
  MgtpAdded = 'Added',
  MgtpRemoved = 'Removed',
  MgtpOpen = 'DiagnosticWarn',
}) do
  vim.api.nvim_set_hl(0, name, { link = link, default = true })
end
