[(comment) (block_comment)] @comment

[(atom) (quoted_atom)] @constant
(variable) @variable
(number) @number
(character) @character
[(string) (codes) (quasi_quotation)] @string
(symbol) @operator

((atom) @keyword.operator
  (#any-of? @keyword.operator "is" "mod" "rem" "div" "rdiv" "xor" "as"))

((symbol) @keyword
  (#any-of? @keyword ":-" "?-" "-->" "=>" "!" "->" "*->" "\\+"))

(compound name: [(atom) (quoted_atom)] @function.call)

(clause . [(atom) (quoted_atom)] @function)
(clause . (compound name: [(atom) (quoted_atom)] @function))

(clause . (symbol) @_neck . [(atom) @keyword.directive (compound name: (atom) @keyword.directive)]
  (#eq? @_neck ":-"))

["(" ")" "[" "]" "{" "}"] @punctuation.bracket
["," "|" (full_stop)] @punctuation.delimiter
