; A later pattern overrides an earlier one.

(comment) @comment
(variable) @variable
(number) @number
(distinct_object) @string
[(name) (quoted_name)] @constant

(compound name: (_) @constructor)
(atom name: (_) @function)
(defined_name) @constant.builtin

; In a typed formula, a name is taken for a predicate unless it stands where a term does.
(application name: [(name) (quoted_name)] @function)
(application argument: (application name: [(name) (quoted_name)] @constructor))
(equation (application name: [(name) (quoted_name)] @constructor))
(application argument: (application name: [(name) (quoted_name)] @constant !argument))
(equation (application name: [(name) (quoted_name)] @constant !argument))

(typing name: [(name) (quoted_name)] @function)
(typing name: [(name) (quoted_name)] @constant type: (named_type))
((typing name: (_) @type.definition type: (named_type) @_kind)
  (#eq? @_kind "$tType"))
((typing name: (_) @function type: (named_type) @_kind)
  (#eq? @_kind "$o"))
(named_type name: [(name) (quoted_name)] @type)
(named_type name: (defined_name) @type.builtin)

(annotated_formula name: (_) @label)
(typed_formula name: (_) @label)
(selection [(name) (quoted_name) (number)] @label)
(role . (name) @keyword.modifier)
(include path: (_) @string.special.path)

["cnf" "fof" "tff" "tcf" "thf" "tpi"] @keyword
"include" @keyword.import

[(connective) (operator) (symbol) "~" "!" "?" "=" "!="] @operator
["^" "@" "@+" "@-" "!>" "?*" "!!" "??" "@@+" "@@-" "@=" ":=" "==" "-->" "<<" "#"] @operator
["[.]" "<.>" "{.}" "(.)"] @operator

["," ":" "."] @punctuation.delimiter
["(" ")" "[" "]" "{" "}"] @punctuation.bracket
