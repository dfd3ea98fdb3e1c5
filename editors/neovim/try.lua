-- The settings of `editors/try neovim`.
vim.opt.runtimepath:prepend(vim.fn.fnamemodify(assert(debug.getinfo(1, 'S')).source:sub(2), ':p:h'))
vim.lsp.config('mgtp', { cmd = { vim.env.MGTP_BIN .. '/mgtp-lsp', '--stdio' } })

vim.o.number = true
vim.o.signcolumn = 'yes'
vim.o.winborder = 'rounded'
vim.o.completeopt = 'menuone,noselect,popup'
vim.o.statusline = "%t %m%=%{v:lua.require'mgtp'.status()}  %l:%c "
vim.o.showtabline = 2
vim.o.tabline =
  ' K hover · gra fix · :Mgtp prove · :Mgtp result · :e . examples · :h mgtp · :qa! quit'

vim.diagnostic.config({ virtual_text = true, severity_sort = true })
vim.lsp.inlay_hint.enable()
vim.keymap.set('n', 'grx', vim.lsp.codelens.run, { desc = 'Run a lens' })

vim.api.nvim_create_autocmd('LspAttach', {
  callback = function(event)
    vim.lsp.completion.enable(true, event.data.client_id, event.buf, { autotrigger = true })
  end,
})
