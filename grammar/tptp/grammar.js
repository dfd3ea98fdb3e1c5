/**
 * @file TPTP problems
 * @license MIT
 *
 * `cnf` and `fof` share their rules, and so do `tff`, `tcf` and `thf`, in which a formula may be a
 * term. The reader checks what only one of them allows. Annotations are tokens in balanced brackets.
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

/** @type {(separator: RuleOrLiteral, rule: RuleOrLiteral) => SeqRule} */
const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));

module.exports = grammar({
  name: 'tptp',

  extras: $ => [new RustRegex('[\\p{White_Space}\\u{feff}\\u{200b}\\u{2060}]'), $.comment],

  word: $ => $.name,

  supertypes: $ => [$._input, $._term],

  inline: $ => [$._functor, $._formula_name, $._arguments],

  rules: {
    source_file: $ => repeat($._input),

    _input: $ => choice($.annotated_formula, $.typed_formula, $.include),

    annotated_formula: $ => seq(
      field('form', choice('cnf', 'fof')),
      '(',
      field('name', $._formula_name),
      ',',
      field('role', $.role),
      ',',
      field('formula', $._formula),
      optional($.annotations),
      ')',
      '.',
    ),

    typed_formula: $ => seq(
      field('form', choice('tff', 'tcf', 'thf', 'tpi')),
      '(',
      field('name', $._formula_name),
      ',',
      field('role', $.role),
      ',',
      field('formula', $._expression),
      optional($.annotations),
      ')',
      '.',
    ),

    include: $ => seq(
      'include',
      '(',
      field('path', $.quoted_name),
      optional(seq(
        ',',
        choice(field('selection', $.selection), '*'),
        optional(seq(',', field('space', $._functor))),
      )),
      ')',
      '.',
    ),

    selection: $ => seq('[', optional(separated(',', $._formula_name)), ']'),

    _formula_name: $ => choice($.name, $.quoted_name, $.number),

    role: $ => seq(field('name', $.name), optional(seq('-', $._term))),

    annotations: $ => seq(',', repeat1($._balanced)),

    // TPTP gives the binary connectives no precedence: `a & b | c` needs brackets.
    _formula: $ => choice($._unit, $.binary_formula),

    binary_formula: $ => seq(
      field('operand', $._unit),
      repeat1(seq(field('operator', $.connective), field('operand', $._unit))),
    ),

    connective: _ => choice('|', '&', '=>', '<=', '<=>', '<~>', '~|', '~&'),

    _unit: $ => choice(
      $.atom,
      $.equation,
      $.negation,
      $.quantified_formula,
      seq('(', $._formula, ')'),
    ),

    negation: $ => seq('~', field('operand', $._unit)),

    quantified_formula: $ => seq(
      field('quantifier', choice('!', '?')),
      '[',
      separated(',', field('variable', $.variable)),
      ']',
      ':',
      field('formula', $._unit),
    ),

    equation: $ => seq(
      field('left', $._term),
      field('operator', choice('=', '!=')),
      field('right', $._term),
    ),

    atom: $ => seq(field('name', $._functor), optional($._arguments)),

    _term: $ => choice($.variable, $.number, $.distinct_object, $._functor, $.compound),

    compound: $ => seq(field('name', $._functor), $._arguments),

    _arguments: $ => seq('(', separated(',', field('argument', $._term)), ')'),

    _functor: $ => choice($.name, $.quoted_name, $.defined_name),

    _expression: $ => choice($._typed_formula, $.typing, $.definition),

    typing: $ => seq(
      field('name', choice($._functor, $.distinct_object)),
      ':',
      field('type', $._type),
    ),

    // Also a sequent, and a subtype.
    definition: $ => seq(
      field('left', $._typed_formula),
      field('operator', choice(':=', '==', '-->', '<<')),
      field('right', $._typed_formula),
    ),

    _typed_formula: $ => choice($._typed_unit, alias($.typed_binary, $.binary_formula)),

    typed_binary: $ => seq(
      field('operand', $._typed_unit),
      repeat1(seq(
        field('operator', choice($.connective, $.operator)),
        field('operand', $._typed_unit),
      )),
    ),

    // Application, and what builds a type. In `thf` a type may be an argument.
    operator: _ => choice('@', '>', '*', '+'),

    _typed_unit: $ => choice($._typed_term, $._prefixed, alias($.typed_equation, $.equation)),

    _prefixed: $ => choice(
      alias($.typed_negation, $.negation),
      alias($.typed_quantified, $.quantified_formula),
      $.modal_formula,
    ),

    typed_negation: $ => seq('~', field('operand', $._typed_unit)),

    typed_quantified: $ => seq(
      field('quantifier', choice('!', '?', '^', '@+', '@-', '!>', '?*')),
      $._bindings,
      field('formula', $._typed_unit),
    ),

    _bindings: $ => seq('[', separated(',', field('variable', $._binding)), ']', ':'),

    _binding: $ => choice($.variable, $.typed_variable),

    typed_variable: $ => seq(field('name', $.variable), ':', field('type', $._type)),

    modal_formula: $ => choice(
      seq(field('operator', choice('[.]', '<.>', '{.}', '(.)')), field('operand', $._typed_unit)),
      prec.right(seq(
        field('operator', $.modality),
        optional(seq('@', choice(field('operand', $._typed_unit), $._operands))),
      )),
    ),

    modality: $ => seq('{', $.application, '}'),

    _operands: $ => seq(
      '(',
      field('operand', $._expression),
      repeat1(seq(',', field('operand', $._expression))),
      ')',
    ),

    typed_equation: $ => seq(
      field('left', $._typed_term),
      field('operator', choice('=', '!=')),
      field('right', choice($._typed_term, $._prefixed)),
    ),

    _typed_term: $ => choice(
      $.variable,
      $.number,
      $.distinct_object,
      $.application,
      $.tuple,
      $.combinator,
      seq('(', $._expression, ')'),
    ),

    // An atom or a term. Only the declarations tell which.
    application: $ => seq(
      field('name', $._functor),
      optional(seq('(', separated(',', field('argument', choice($._expression, $.index))), ')')),
    ),

    index: $ => seq('#', $._typed_term),

    tuple: $ => seq('[', optional(separated(',', $._expression)), ']'),

    combinator: $ => choice(
      '!!',
      '??',
      '@@+',
      '@@-',
      '@=',
      seq('(', choice($.connective, '~', '=', '!='), ')'),
    ),

    _type: $ => choice($._unit_type, $.binary_type),

    binary_type: $ => seq(
      field('operand', $._unit_type),
      repeat1(seq(field('operator', $.operator), field('operand', $._unit_type))),
    ),

    _unit_type: $ => choice(
      $.named_type,
      $.variable,
      $.tuple_type,
      $.quantified_type,
      seq('(', $._type, ')'),
    ),

    named_type: $ => seq(
      field('name', $._functor),
      optional(seq('(', separated(',', field('argument', $._type)), ')')),
    ),

    tuple_type: $ => seq('[', separated(',', $._type), ']'),

    quantified_type: $ => seq(
      field('quantifier', choice('!>', '?*')),
      $._bindings,
      field('type', $._unit_type),
    ),

    _balanced: $ => choice(
      $._functor,
      $.variable,
      $.number,
      $.distinct_object,
      $.symbol,
      ',',
      seq('(', repeat($._balanced), ')'),
      seq('[', repeat($._balanced), ']'),
      seq('{', repeat($._balanced), '}'),
    ),

    symbol: _ => /[-!#&*+./:<=>?@\\^`|~_]/,

    name: _ => /[a-z][a-zA-Z0-9_]*/,

    defined_name: _ => /\$\$?[a-zA-Z0-9_]+/,

    variable: _ => /[A-Z][a-zA-Z0-9_]*/,

    number: _ => /[-+]?[0-9]+(\/[0-9]+|(\.[0-9]+)?([eE][-+]?[0-9]+)?)/,

    quoted_name: _ => /'([^'\\\r\n]|\\[^\r\n])*'/,

    distinct_object: _ => /"([^"\\\r\n]|\\[^\r\n])*"/,

    comment: _ => token(choice(/%[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
