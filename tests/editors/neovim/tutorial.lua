-- The steps of docs/tutorial.md, on its own programs and in its own words.
local t = require('harness')

local PAGE = t.read('docs/tutorial.md')

local function open(name)
  return t.open(name, assert(PAGE:match('```mgtp\n(%% ' .. vim.pesc(name) .. '\n.-)\n```')))
end

--- Something that the page tells the reader to click or to look for.
local function named(words)
  t.holds((PAGE:gsub('\n', ' ')), '*' .. words .. '*')
  return words
end

return function(test)
  test('the tutorial: a first program', function()
    local buffer = open('first.mgtp')
    t.equal(t.marked(buffer, t.diagnostic(buffer, 'range-restriction')), 'Who')
    t.go_to('Who')
    t.press('ciwP<Esc>')
    t.has_no_diagnostics(buffer)
  end)

  test('the tutorial: models, and a contradiction', function()
    local buffer = open('shifts.mgtp')
    t.sees_lens(buffer, named('Satisfiable'))
    t.run_lens(named('Models'))
    t.result('2 models')

    t.press('Go' .. assert(PAGE:match('Add `(.-)` at the end of `shifts.mgtp`')) .. '<Esc>')
    t.sees_lens(buffer, named('Unsatisfiable'))
    t.holds(t.core(buffer), 'apart(ann, cy).', 'late(P), late(Q) -> false.')
    t.run_lens(named('Prove'))
    t.result('▾ early(ann)')
  end)

  test('the tutorial: questions', function()
    local buffer = open('chain.mgtp')
    t.diagnostic(buffer, 'infinite-sld')
    t.act('above(X, Z)', named('Show the SLD tree'))
    t.holds(t.result('Infinite'), '↺ above(ann,')
    t.run_lens(named('Run'))
    t.holds(t.result('No more answers'), 'Who = bob', 'Who = cy')
    t.fix('above(X, Z)', named('Move `above(X, Z)` after `boss(Z, Y)`'))
    t.has_no_diagnostics(buffer)
    t.result('Out of date')
    t.run_lens('Run')
    t.fresh_result('Who = cy')
    t.follow('Who = cy')
    t.holds(t.result('holds'), 'boss(bob,cy)')
  end)
end
