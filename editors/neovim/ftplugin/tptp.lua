vim.cmd.runtime('ftplugin/mgtp.lua')
