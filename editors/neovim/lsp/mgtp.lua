local lenses = require('mgtp.lenses')
local runs = require('mgtp.runs')

---@type vim.lsp.Config
return {
  cmd = { require('mgtp.server').find(), '--stdio' },
  filetypes = require('mgtp.filetypes').served,
  root_markers = { 'mgtp.toml', '.git' },
  capabilities = {
    experimental = { mgtp = true, mgtpLensColumns = true },
    workspace = { codeLens = { refreshSupport = true } },
  },
  before_init = function(params)
    local tools = { installedTools = require('mgtp.handover').installed_tools() }
    local given = params.initializationOptions --[[@as table?]]
    params.initializationOptions = vim.tbl_extend('force', given or {}, tools)
  end,
  commands = runs.commands,
  on_exit = vim.schedule_wrap(function(_, _, client_id)
    require('mgtp.result.window').outdate_all(client_id)
  end),
  handlers = {
    ['mgtp/result'] = function(_, result, context)
      require('mgtp.result.window').show(result, context.client_id)
    end,
    ['mgtp/resultChanged'] = function(_, change)
      require('mgtp.result.window').update(change)
    end,
    ['mgtp/verdict'] = function(_, params, context)
      require('mgtp.verdict').show(params, context.client_id)
    end,
    ['workspace/codeLens/refresh'] = lenses.on_refresh,
    ['workspace/inlayHint/refresh'] = require('mgtp.hints').on_refresh,
  },
}
