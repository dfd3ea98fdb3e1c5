/**
 * @file ISO Prolog with SWI-Prolog's additions.
 *
 * A file may define operators, so no fixed grammar can give a clause its structure. Here a clause
 * is a flat row of tokens and bracketed groups, and the reader resolves the operators. Every row of
 * tokens is accepted, unclosed brackets included, so that a mistake never spreads past a full stop.
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const DIGITS = String.raw`[0-9]+((_\s*| )[0-9]+)*`;
const EXPONENT = String.raw`[eE][+-]?[0-9]+`;
const ESCAPE = String.raw`\\(x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)`;

/** @param {string[]} patterns */
const anyOf = (...patterns) => new RustRegex(patterns.join('|'));

/**
 * @param {GrammarSymbols<string>} $
 * @param {RuleOrLiteral} open
 * @param {string} close
 */
const group = ($, open, close) => prec.right(seq(open, repeat($._item), optional(close)));

module.exports = grammar({
  name: 'prolog',

  externals: ($) => [$.full_stop, $.block_comment, $.quoted_atom, $.string, $.codes],

  extras: ($) => [new RustRegex(String.raw`[\s\p{Z}\x{FEFF}]`), $.comment, $.block_comment],

  rules: {
    source_file: ($) => repeat($.clause),

    clause: ($) => prec.right(choice(seq(repeat1($._top_item), optional($.full_stop)), $.full_stop)),

    _top_item: ($) => choice($._item, ')', ']', '}'),

    _item: ($) =>
      choice(
        $.compound,
        $._name,
        $.variable,
        $.number,
        $.character,
        $.string,
        $.codes,
        $.quasi_quotation,
        $.parentheses,
        $.list,
        $.braces,
        ',',
        '|',
        $.stray,
      ),

    _name: ($) => choice($.atom, $.quoted_atom, $.symbol),

    compound: ($) => prec(1, seq(field('name', $._name), field('arguments', $.arguments))),

    arguments: ($) => group($, token.immediate('('), ')'),

    parentheses: ($) => group($, '(', ')'),

    list: ($) => group($, '[', ']'),

    braces: ($) => group($, '{', '}'),

    atom: (_) => new RustRegex(String.raw`[\p{Ll}\p{Lo}\p{Lm}]\p{XID_Continue}*`),

    variable: (_) => new RustRegex(String.raw`[\p{Lu}\p{Lt}_]\p{XID_Continue}*`),

    symbol: (_) => anyOf(String.raw`[-#$&*+./:<=>?@^~\\[[\p{S}\p{P}]--[\x00-\x7f]]]+`, '!', ';'),

    number: (_) =>
      anyOf(
        `${DIGITS}(r${DIGITS})?`,
        String.raw`[0-9]+(\.[0-9]+(${EXPONENT}|Inf|NaN)?|${EXPONENT})`,
        '0x[0-9a-fA-F]+(_[0-9a-fA-F]+)*',
        '0o[0-7]+(_[0-7]+)*',
        '0b[01]+(_[01]+)*',
        "([2-9]|[12][0-9]|3[0-6])'[0-9a-zA-Z]+",
      ),

    character: (_) => new RustRegex(String.raw`0'(''|${ESCAPE}|[^\\])`),

    quasi_quotation: (_) => new RustRegex(String.raw`\{\|[^|]*\|\|([^|]|\|+[^|}])*\|+\}`),

    comment: (_) => anyOf(String.raw`%[^\r\n]*`, String.raw`#! ?/[^\r\n]*`),

    stray: (_) => token(prec(-1, /[^\s]/)),
  },
});
