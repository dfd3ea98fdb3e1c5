/**
 * @file TPTP problems
 * @license MIT
 *
 * `cnf` and `fof` share their rules: the reader checks what only one of them allows. Typed and
 * higher-order formulas, and annotations, are kept as tokens in balanced brackets.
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
      repeat1($._balanced),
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
