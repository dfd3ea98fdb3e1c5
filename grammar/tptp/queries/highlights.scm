; A later pattern overrides an earlier one.

(comment) @comment
(variable) @variable
(number) @number
(distinct_object) @string
[(name) (quoted_name)] @constant

(compound name: (_) @constructor)
(atom name: (_) @function)
(defined_name) @constant.builtin

(annotated_formula name: (_) @label)
(typed_formula name: (_) @label)
(selection [(name) (quoted_name) (number)] @label)
(role . (name) @keyword.modifier)
(include path: (_) @string.special.path)

["cnf" "fof" "tff" "tcf" "thf" "tpi"] @keyword
"include" @keyword.import

[(connective) (symbol) "~" "!" "?" "=" "!="] @operator

["," ":" "."] @punctuation.delimiter
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
