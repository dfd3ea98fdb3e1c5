; A later pattern overrides an earlier one.

(comment) @comment
(variable) @variable
(integer) @number
(string) @string
[(name) (quoted_name)] @constant

(compound name: (_) @constructor)
(atom name: (_) @function)
(signature name: (_) @function)

((compound name: (name) @function.builtin) (#eq? @function.builtin "abs"))
((atom . name: (name) @boolean .) (#any-of? @boolean "true" "false"))
(truth) @boolean

(include path: (_) @string.special.path)

[
  "#include" "#const" "#show" "#mode" "#deterministic" "#abducible" "#declare" "declare" "?-"
] @keyword.directive

["not" "mod" "is"] @keyword.operator

[
  ":-" "←" "->" "-->" "--->" "→"
  "\\+" "¬" "~" ".." "+" "-" "*" "/"
  "=" "!=" "\\=" "<" "<=" "=<" ">" ">="
] @operator

["," ";" "|" ":" "."] @punctuation.delimiter
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
