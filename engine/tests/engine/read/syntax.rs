//! One mistake gives one error, its fix mends it, and the next statement is still read.

use mgtp_engine::program::Language::{Mgtp, Tptp};

use super::*;

/// A broken statement, its error, and the statement after its first fix, if it has one.
type Case = (&'static str, &'static str, &'static str);

fn check(language: Language, cases: &[Case]) {
    let next = if language == Mgtp { "next(a)." } else { "cnf(n, axiom, next(a))." };
    let outcome = |broken: &str| {
        let text = format!("{next}\n{broken}\n{next}\n");
        let program = read::text(&text, language);
        let fix = program.diagnostics.first().and_then(|fault| fault.fixes.first());
        let fixed = fix.map(|fix| apply(&text, &fix.edits)).unwrap_or_default();
        let is_rest_read = clauses(&program).ends_with(" next(a).");
        let is_mended = read::text(&fixed, language).diagnostics.is_empty();
        let fixed = fixed.replace(next, "").trim().to_owned();
        (faults(&program).join("; "), fixed, is_rest_read && is_mended)
    };
    let wrong: Vec<String> = (cases.iter())
        .map(|&(broken, fault, fixed)| {
            (broken, (format!("syntax {fault}"), fixed.into(), true), outcome(broken))
        })
        .filter(|(_, expected, found)| expected != found)
        .map(|(broken, _, found)| format!("{broken:?} gives {found:?}"))
        .collect();
    assert!(wrong.is_empty(), "\n{}", wrong.join("\n"));
}

#[test]
fn a_missing_full_stop() {
    const AFTER_BRACKET: &str = "[)] expected a full stop `.` to end this statement";
    check(
        Mgtp,
        &[
            ("p(a)", AFTER_BRACKET, "p(a)."),
            ("p(X) :- q(X) % why", AFTER_BRACKET, "p(X) :- q(X). % why"),
            ("p(a) q(b).", AFTER_BRACKET, "p(a). q(b)."),
            ("a :- b(1)\n  c -> d.", AFTER_BRACKET, "a :- b(1).\n  c -> d."),
            ("a :- b(1)\n:- c.", AFTER_BRACKET, "a :- b(1).\n:- c."),
            ("p(a)\n-q(b).", AFTER_BRACKET, "p(a).\n-q(b)."),
            ("p(a)\n?- p(X).", AFTER_BRACKET, "p(a).\n?- p(X)."),
            ("p(a)\ndeclare q(3).", AFTER_BRACKET, "p(a).\ndeclare q(3)."),
            ("#const n = 8", "[8] expected a full stop `.` to end this statement", "#const n = 8."),
            (
                "a :- b,\nc :- d.",
                "[,] expected a full stop `.` to end this statement, found `,`",
                "a :- b.\nc :- d.",
            ),
            ("p(a)..", "[..] expected a full stop `.` to end this statement, found `..`", "p(a)."),
        ],
    );
    check(Tptp, &[("cnf(a, axiom, p)", AFTER_BRACKET, "cnf(a, axiom, p).")]);
    let at_the_end = read::text("p(a)", Mgtp);
    assert_eq!((codes(&at_the_end), clauses(&at_the_end)), (vec!["syntax"], "p(a).".into()));
}

#[test]
fn punctuation_out_of_place() {
    check(
        Mgtp,
        &[
            (
                "p(X) :- q(X) r(X).",
                "[r] expected `,` or a full stop `.`, found `r`",
                "p(X) :- q(X), r(X).",
            ),
            (
                "p(X) :-\n  q(X)\n  r(X).",
                "[)] expected `,` or a full stop `.`, found `r`",
                "p(X) :-\n  q(X),\n  r(X).",
            ),
            ("p(a b).", "[b] expected `,` or `)`, found `b`", "p(a, b)."),
            ("p(a.", "[.] expected `,` or `)`, found `.`", "p(a)."),
            ("p(a", "[a] expected `,` or `)`, found `next`", ""),
            ("p(a. b).", "[.] expected `,` or `)`, found `.`", ""),
            ("p(X :- q(X).", "[:-] expected `,` or `)`, found `:-`", "p(X) :- q(X)."),
            ("p([a).", "[)] expected `,` or `]`, found `)`", ""),
            ("p(a)).", "[)] expected `,` or a full stop `.`, found `)`", "p(a)."),
            ("p(a,).", "[)] expected a term, found `)`", "p(a)."),
            ("p :- q, .", "[.] expected an atom or a term, found `.`", "p :- q ."),
            (":- .", "[.] expected an atom or a term, found `.`", ""),
            ("p().", "[)] expected a term, found `)`", "p."),
            (".", "[.] expected a clause or a directive, found `.`", ""),
            ("a -> b -> c.", "[->] expected a full stop `.`, found `->`", ""),
            (":- 1 < X < 3.", "[<] expected `,`, found `<`", ""),
            ("p((a, b)).", "[,] expected `)`, found `,`", ""),
            ("p([a | b, c]).", "[,] expected `]`, found `,`", ""),
            ("p(]1[).", "[[] expected `,`, found `[`", ""),
            ("p(\"a).", "[\"a).] expected a closing `\"` on this line", ""),
            ("some plain words", "[plain] expected `,` or a full stop `.`, found `plain`", ""),
        ],
    );
}

#[test]
fn pasted_characters_are_named() {
    check(
        Mgtp,
        &[
            (
                "p(“a b”, ‘c’).",
                "[“] expected `\"`, found `“` (U+201C), which is a curly quote",
                "p(\"a b\", 'c').",
            ),
            (
                "p(\"a”).",
                "[”] expected `\"`, found `”` (U+201D), which is a curly quote",
                "p(\"a\").",
            ),
            (
                "p（a，b）。",
                "[（] expected `(`, found `（` (U+FF08), which is a full-width character",
                "p(a,b).",
            ),
            (
                "p(a)．",
                "[．] expected `.`, found `．` (U+FF0E), which is a full-width character",
                "p(a).",
            ),
            (
                "p(−1).",
                "[−] expected `-`, found `−` (U+2212), which is a typeset minus sign",
                "p(-1).",
            ),
            (":- 1 ≤ 2.", "[≤] expected `,` or a full stop `.`, found `≤` (U+2264)", ":- 1 <= 2."),
            ("p(\u{1b}).", "[\u{1b}] expected a term, found `\\u{1b}`", ""),
        ],
    );
    check(
        Tptp,
        &[(
            "cnf(‘a’, axiom, p).",
            "[‘] expected `'`, found `‘` (U+2018), which is a curly quote",
            "cnf('a', axiom, p).",
        )],
    );
}

#[test]
fn habits_of_other_languages() {
    check(
        Mgtp,
        &[
            (
                "Edge(a, b).",
                "[Edge] expected a name before `(`, found the variable `Edge`",
                "edge(a, b).",
            ),
            (":- 1 == 2.", "[==] expected `,` or a full stop `.`, found `==`", ":- 1 = 2."),
            ("p :- q, !.", "[!] expected an atom or a term, found `!`", ""),
            ("p(1.5).", "[1.5] expected a term, found `1.5`", ""),
            (
                "// a remark",
                "[// a remark] expected a clause or a directive, found `// a remark`",
                "",
            ),
            ("a -> ~b.", "[~b] expected an atom, found `~b`", "a -> -b."),
            (
                "p(\"C:\\dir\").",
                "[\\d] expected `\\\\`, `\\'`, `\\\"`, `\\n`, `\\r`, `\\t` or `\\x41\\`, found `\\d`",
                "p(\"C:\\\\dir\").",
            ),
        ],
    );
}

#[test]
fn constructs_on_the_wrong_side() {
    check(
        Mgtp,
        &[
            ("p :- q ; r.", "[;] expected `,`, found `;` in a body", ""),
            ("p, (q ; r) -> s.", "[;] expected `,`, found `;` in a body", ""),
            ("p :- q(X) : r(X).", "[:] expected `,`, found a condition in a body", ""),
            ("p -> not q.", "[not q] expected an atom, found `not q`", ""),
            ("p(X) -> X < 3.", "[X < 3] expected an atom, found `X < 3`", ""),
            ("p :- not (q, r).", "[(q, r)] expected one atom or comparison, found `(q, r)`", ""),
            ("p :- Q.", "[Q] expected an atom or a comparison, found `Q`", ""),
            ("p(1..3) ; q.", "[1..3] expected a single value, found a range", ""),
            ("p :- q(1..3).", "[1..3] expected a single value, found a range", ""),
        ],
    );
}

#[test]
fn malformed_directives() {
    check(
        Mgtp,
        &[
            ("#shwo p/1.", "[#shwo] expected a directive, found `#shwo`", "#show p/1."),
            ("#show p.", "[#show p.] expected `#show name/arity.`", ""),
            ("#const N = 1.", "[#const N = 1.] expected `#const name = value.`", ""),
            (
                "#mode p(in).",
                "[in] expected `i` for a ground argument or `o` for any, found `in`",
                "",
            ),
            ("#abducible a, b.", "[a, b] expected one atom, found `a, b`", ""),
        ],
    );
}

#[test]
fn malformed_tptp() {
    check(
        Tptp,
        &[
            ("fof(a, axiom, p & q | r).", "[|] expected brackets between `&` and `|`", ""),
            (
                "cnf(a, axiom, p & q).",
                "[&] expected literals joined by `|` in a `cnf` clause",
                "fof(a, axiom, p & q).",
            ),
            (
                "fof(a, conjectur, p).",
                "[conjectur] expected a role such as `axiom` or `conjecture`, found `conjectur`",
                "fof(a, conjecture, p).",
            ),
            (
                "cfn(a, axiom, p).",
                "[cfn] expected `cnf`, `fof`, `tff` or `include`, found `cfn`",
                "cnf(a, axiom, p).",
            ),
            (
                "fof(a, axiom, p -> q).",
                "[->] expected a connective, `,` or `)`, found `->`",
                "fof(a, axiom, p => q).",
            ),
            (
                "fof(a, axiom, (p | q).",
                "[.] expected a connective, `,` or `)`, found `.`",
                "fof(a, axiom, (p | q)).",
            ),
            ("fof(a, axiom, p | ).", "[)] expected a formula or a term, found `)`", ""),
            ("fof(a, axiom, ! X : p(X)).", "[X] expected `[`, found `X`", ""),
            ("fof(a, axiom, ! [x] : p).", "[x] expected a variable, found `x`", ""),
            ("fof(a, axiom, ! [X] p(X)).", "[p] expected `:` or `)`, found `p`", ""),
            ("fof(a, axiom, X).", "[)] expected `=` or `!=`, found `)`", ""),
            ("fof(a, p).", "[)] expected `,`, found `)`", ""),
            (
                "include(\"a.ax\").",
                "[\"a.ax\"] expected a name in single quotes, found `\"a.ax\"`",
                "",
            ),
            (
                "tff(a, type, p: ($i > $o).",
                "[.] expected a connective, `,` or `)`, found `.`",
                "tff(a, type, p: ($i > $o)).",
            ),
        ],
    );
}

#[test]
fn an_unclosed_comment_is_marked_where_it_opens() {
    let program = read::text("p. /* one\ntwo. q.", Mgtp);
    assert_eq!(faults(&program), ["syntax [/* one] expected `*/` to close this comment"]);
}
