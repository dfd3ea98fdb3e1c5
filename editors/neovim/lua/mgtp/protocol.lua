---@meta
-- What the server adds to LSP, as docs/protocol.md describes it.

---@class mgtp.Line
---@field text string
---@field location? lsp.Location

---@class mgtp.Grid
---@field title string
---@field from integer
---@field to integer
---@field rows { label: string, values: [integer, integer][] }[]

---@class mgtp.Model
---@field atoms string[]
---@field extended boolean
---@field grids mgtp.Grid[]
---@field cost integer[]
---@field explainable boolean
---@field identity table

---@class mgtp.Answer
---@field values string[]
---@field assumed string[]
---@field explain? lsp.Command

---@class mgtp.Query
---@field goal string
---@field location? lsp.Location
---@field exhausted boolean
---@field variables string[]
---@field answers mgtp.Answer[]
---@field error? string

---@class mgtp.ResultChange
---@field id integer
---@field uri string
---@field outdated boolean

---@class mgtp.Result
---@field id integer
---@field uri string
---@field command string
---@field title string
---@field summary string
---@field state 'done'|'cut'|'failed'
---@field lines mgtp.Line[]
---@field notes mgtp.Line[]
---@field language? 'mgtp'|'clingo'
---@field tone 'success'|'failure'|'neutral'
---@field again lsp.Command
---@field tree? integer
---@field sldTree? mgtp.SldNode[]
---@field arguments table
---@field models? mgtp.Model[]
---@field queries? mgtp.Query[]
---@field actions lsp.Command[]

---@class mgtp.VerdictParams
---@field uri string
---@field version integer
---@field verdict? { status: string, summary: string, core: lsp.Range[] }

---@class mgtp.Node
---@field id integer
---@field assumed? string
---@field steps mgtp.Line[]
---@field omittedSteps integer
---@field kind 'split'|'closed'|'model'|'open'
---@field end mgtp.Line
---@field leaves integer
---@field children integer[]

---@class mgtp.SldNode
---@field key string
---@field depth integer
---@field selected? lsp.Location
---@field clause? lsp.Location
---@field end? 'answer'|'fail'|'cut'|'loop'|'open'
---@field ancestor? integer
---@field reached boolean
---@field unfold? lsp.Command
