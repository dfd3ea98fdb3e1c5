vim.bo.commentstring = '% %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:%'
-- The formatter is given these, and Neovim's own default is a tab.
if vim.bo.shiftwidth == 8 and not vim.bo.expandtab then
  vim.bo.shiftwidth = 4
  vim.bo.expandtab = true
end
vim.b.undo_ftplugin = 'setlocal commentstring< comments< shiftwidth< expandtab<'
