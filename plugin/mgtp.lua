-- Neovim's plugin managers look only at the root of a repository. The plugin is in editors/neovim.
local checkout = vim.fn.fnamemodify(debug.getinfo(1, 'S').source:sub(2), ':p:h:h')
local plugin = checkout .. '/editors/neovim'

vim.opt.runtimepath:append(plugin)
dofile(plugin .. '/plugin/mgtp.lua')
