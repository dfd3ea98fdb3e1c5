-- nvim --clean --headless -n -l tests/editors/neovim/main.lua [WORDS OF A TEST'S NAME]
-- Run it from the root of the checkout, with mgtp-lsp in $MGTP_BIN. It tests the plugin that is
-- installed under $MGTP_PACKAGES, or else that of the checkout.
package.path = 'tests/editors/neovim/?.lua;' .. package.path
local t = require('harness')

if vim.env.MGTP_PACKAGES then
  vim.opt.packpath:prepend(vim.env.MGTP_PACKAGES)
  vim.cmd.packadd('mgtp')
else
  vim.opt.runtimepath:prepend(t.checkout)
  vim.cmd.runtime('plugin/mgtp.lua')
end
vim.lsp.config('mgtp', {
  cmd = { vim.env.MGTP_BIN .. '/mgtp-lsp', '--stdio' },
  -- A slow machine must reach the same verdicts.
  settings = { mgtp = { liveTimeLimit = 10 } },
})

vim.g.mgtp_clingo =
  { 'python3', '-c', t.read('docs/editors.md'):match('import sys, clingo[^\n"]*') }

local passed, failed = 0, 0

local function run(name, test)
  t.messages, vim.v.errmsg = {}, ''
  local is_passed, failure = xpcall(function()
    test()
    t.equal(vim.v.errmsg, '')
  end, debug.traceback)
  io.write(('%s - %s\n'):format(is_passed and 'ok' or 'not ok', name))
  if is_passed then
    passed = passed + 1
  else
    failed = failed + 1
    io.write(('%s\nmessages: %s\n'):format(failure, vim.inspect(t.messages)))
    for _, window in ipairs(vim.api.nvim_list_wins()) do
      local buffer = vim.api.nvim_win_get_buf(window)
      io.write(('%s\n%s\n'):format(t.lenses(buffer), t.text(buffer):sub(1, 2000)))
    end
  end
  io.flush()
  vim.cmd('silent! only | silent! %bwipeout!')
end

local TOPICS = {
  'main_job',
  'own_programs',
  'tutorial',
  'results',
  'debugging',
  'instance',
  'handover',
  'freshness',
  'plugin',
}

for _, topic in ipairs(TOPICS) do
  require(topic)(function(name, test)
    if name:find(arg[1] or '', 1, true) then
      run(name, test)
    end
  end)
end

io.write(('%d passed, %d failed\n'):format(passed, failed))
vim.cmd.cquit({ count = (failed > 0 or passed == 0) and 1 or 0, bang = true })
