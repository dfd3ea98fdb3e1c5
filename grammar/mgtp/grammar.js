/**
 * @file MGTP clause programs
 * @license MIT
 *
 * Heads and bodies share their rules, and a term may stand where a literal should. The reader
 * rejects what the language does not allow, with a better message than a parser could give.
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = {
  misplaced: -1,
  range: 1,
  additive: 2,
  multiplicative: 3,
  unary: 4,
  keyword: 5,
  emptyList: 5,
};

const WORD_REST = '[\\p{XID_Continue}\\p{Alphabetic}\\p{N}]*';

/** @type {(separator: RuleOrLiteral, rule: RuleOrLiteral) => SeqRule} */
const separated = (separator, rule) => seq(rule, repeat(seq(separator, rule)));

module.exports = grammar({
  name: 'mgtp',

  extras: $ => [new RustRegex('[\\p{White_Space}\\u{feff}\\u{200b}\\u{2060}]'), $.comment],

  word: $ => $.name,

  supertypes: $ => [$._statement, $._literal, $._term],

  inline: $ => [$._name, $._arguments, $._minus],

  // In `(p(X))`, only what follows the brackets tells an atom from a term.
  conflicts: $ => [
    [$.atom, $._term],
    [$.atom, $.compound],
    [$._literal, $._term],
  ],

  rules: {
    source_file: $ => repeat($._statement),

    _statement: $ => choice(
      $.fact,
      $.backward_clause,
      $.forward_clause,
      $.query,
      $.include,
      $.const,
      $.show,
      $.mode,
      $.deterministic,
      $.abducible,
      $.declaration,
    ),

    fact: $ => seq(field('head', $.disjunction), '.'),

    backward_clause: $ => seq(
      optional(field('head', $.disjunction)),
      field('arrow', choice(':-', '←')),
      optional(field('body', $.disjunction)),
      '.',
    ),

    forward_clause: $ => seq(
      optional(field('body', $.disjunction)),
      field('arrow', choice('->', '-->', '--->', '→')),
      optional(field('head', $.disjunction)),
      '.',
    ),

    query: $ => seq('?-', field('body', $.disjunction), '.'),

    include: $ => seq('#include', field('path', choice($.string, $.quoted_name)), '.'),

    const: $ => seq('#const', field('name', $._name), '=', field('value', $._term), '.'),

    show: $ => seq('#show', separated(',', $.signature), '.'),

    mode: $ => seq('#mode', separated(',', $.atom), '.'),

    deterministic: $ => seq('#deterministic', separated(',', $.signature), '.'),

    abducible: $ => seq('#abducible', field('head', $.disjunct), '.'),

    declaration: $ => prec(PREC.keyword, seq(
      choice('declare', '#declare'),
      separated(',', $.atom),
      '.',
    )),

    signature: $ => seq(
      optional(field('sign', $._minus)),
      field('name', $._name),
      '/',
      field('arity', $.integer),
    ),

    disjunction: $ => separated(field('operator', choice(';', '|')), field('operand', $.disjunct)),

    disjunct: $ => seq(separated(',', $._literal), optional($.condition)),

    condition: $ => seq(field('operator', ':'), separated(',', $._literal)),

    _literal: $ => choice(
      $.atom,
      $.truth,
      $.negation,
      $.comparison,
      $.group,
      $.negative_group,
      $.complement,
      prec(PREC.misplaced, choice(
        $.variable,
        $.integer,
        $.string,
        $.list,
        $.set,
        $.binary_expression,
      )),
    ),

    atom: $ => seq(
      optional(field('sign', $._minus)),
      field('name', $._name),
      optional($._arguments),
    ),

    // `true` and `false` are atoms here, since as terms they are ordinary names.
    truth: _ => choice('⊤', '⊥'),

    negation: $ => seq(choice('not', '\\+'), field('operand', $._literal)),

    comparison: $ => seq(
      field('left', $._term),
      field('operator', choice('=', 'is', '!=', '\\=', '<', '<=', '=<', '>', '>=')),
      field('right', $._term),
    ),

    group: $ => seq('(', field('content', $.disjunction), ')'),

    negative_group: $ => seq($._minus, field('operand', $.group)),

    _term: $ => choice(
      $.truth,
      $.variable,
      $.integer,
      $.string,
      $._name,
      $.compound,
      $.list,
      $.set,
      $.extraval,
      $.complement,
      $.unary_expression,
      $.binary_expression,
      $.parenthesized_term,
    ),

    compound: $ => seq(field('name', $._name), $._arguments),

    _arguments: $ => seq('(', separated(',', field('argument', $._term)), ')'),

    // At a declared position, a list of two items is an interval.
    list: $ => choice(
      prec(PREC.emptyList, seq('[', ']')),
      seq(
        '[',
        separated(',', field('item', $._term)),
        optional(seq('|', field('tail', $._term))),
        ']',
      ),
    ),

    set: $ => seq('{', optional(separated(',', $._term)), '}'),

    extraval: $ => seq(']', field('low', $._term), ',', field('high', $._term), '['),

    complement: $ => prec(PREC.unary, seq(field('operator', '~'), field('operand', $._term))),

    unary_expression: $ => prec(PREC.unary, seq($._minus, field('operand', $._term))),

    binary_expression: $ => choice(
      ...Object.entries({
        '..': PREC.range,
        '+': PREC.additive,
        '-': PREC.additive,
        '*': PREC.multiplicative,
        '/': PREC.multiplicative,
        'mod': PREC.multiplicative,
      }).map(([operator, precedence]) => prec.left(precedence, seq(
        field('left', $._term),
        field('operator', operator),
        field('right', $._term),
      ))),
    ),

    parenthesized_term: $ => seq('(', field('content', $._term), ')'),

    _minus: _ => choice('-', '¬'),

    _name: $ => choice($.name, $.quoted_name, alias('declare', $.name)),

    name: _ => new RustRegex(`[\\p{Alphabetic}--\\p{Uppercase}]${WORD_REST}`),

    variable: _ => new RustRegex(`[\\p{Uppercase}_]${WORD_REST}`),

    integer: _ => /[0-9]+/,

    quoted_name: _ => /'([^'\\\r\n]|''|\\x[0-9a-fA-F]+\\|\\[^x\r\n])*'/,

    string: _ => /"([^"\\\r\n]|\\x[0-9a-fA-F]+\\|\\[^x\r\n])*"/,

    comment: _ => token(choice(/%[^\r\n]*/, /\/\*[^*]*\*+([^/*][^*]*\*+)*\//)),
  },
});
