//! Tokens, operators and the shapes of clauses.

use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::{Language, Style};
use mgtp_engine::read;

use super::{clauses, valid};

#[track_caller]
fn check(text: &str, expected: &str) {
    assert_eq!(clauses(&valid(text)).join(" "), expected);
}

#[test]
fn names_and_quotes() {
    check("δ(α). 中(Δ, Δ).", "δ(α). 中(Δ,Δ).");
    check(
        r"sep('\\'). sep('it''s'). sep('\x41\', '\101\').",
        r"sep('\\'). sep('it\'s'). sep('A','A').",
    );
    check("s(\"50% a.\\\"b\", 'a\\\n  b', `ab`). % it's", "s(\"50% a.\\\"b\",ab,[97,98]).");
    check(":- set_prolog_flag(double_quotes, chars). s(\"ab\").", "s([a,b]).");
    check("#!/usr/bin/env swipl\n/* a /* b */ c */ a.%\n/* ISO /* */ b.", "a. b.");
}

#[test]
fn numbers() {
    check(r"ch(0'%). ch(0'', 0''', 0' , 0'\n, 0'.).", "ch(37). ch(39,39,32,10,46).");
    check(
        "n(0xff, 0b11, 0o17, 36'z, 1_000_000, -9223372036854775808).",
        "n(255,3,15,35,1000000,-9223372036854775808).",
    );
    check(
        "n(1.5e-3, 1e10, -2.0, 1.0Inf, 1r3, 9223372036854775808).",
        "n(1.5e-3,1e10,-2.0,1.0Inf,1r3,9223372036854775808).",
    );
}

#[test]
fn operators() {
    for (written, read) in [
        ("1 - 2 - 3 * 4 ^ 5 ^ 6", "'-'('-'(1,2),'*'(3,'^'(4,'^'(5,6))))"),
        ("[- 1, -1, -(1), a -1, - - a]", "['-'(1),-1,'-'(1),'-'(a,1),'-'('-'(a))]"),
        ("f(-, + = *, table/1, [-])", "f('-','='('+','*'),'/'(table,1),['-'])"),
        ("f(a :- b, \\+ (c, d), {e, f})", "f(':-'(a,b),'\\\\+'(','(c,d)),'{}'(','(e,f)))"),
        ("(dynamic mod/2, b)", "dynamic(','('/'('mod',2),b))"),
        ("'[|]'(a, [])", "[a|[]]"),
    ] {
        check(&format!("t({written})."), &format!("t({read})."));
    }
}

#[test]
fn a_file_defines_operators_from_that_point_on() {
    check(":- op(700, xfx, ≺). a ≺ b.", "'≺'(a,b).");
    check(
        ":- op(200, xf, [!, km]), op(900, fy, not). t(not 3 km + 4!).",
        "t('not'('+'(km(3),'!'(4)))).",
    );
    check(":- module(m, [op(700, xfx, likes)]). a likes b.", "likes(a,b).");
    check(
        ":- use_module(library(clpfd)). t(X in 1..2 #<==> Y #= X).",
        "t('#<==>'(in(X,'..'(1,2)),'#='(Y,X))).",
    );
    for text in ["a likes b. :- op(700, xfx, likes).", ":- op(0, xfx, =). t(a = b).", "t(X #= 1)."]
    {
        assert_eq!(read::text(text, Language::Prolog).diagnostics.len(), 1, "{text}");
    }
}

#[test]
fn bodies() {
    check("p(G) :- true, (a, b), G, !.", "p(G) :- a, b, call(G), !.");
    check(
        "p :- ( a ; b | c -> d ; e ), \\+ f, not(g).",
        "p :- ((a ; b) ; (c -> d ; e)), \\+ (f), \\+ (g).",
    );
    check(":- module(m, []). m:p :- m:q, lists:r.", "p :- q, lists:r.");
    check("p(X), X > 0 => q.", "p(X) :- '>'(X,0), !, q.");
    assert_eq!(valid("p => q.").clauses[0].style, Style::Committed);
    check(
        "s(X) --> [a], t(X), {u}.",
        "s(X,__S1,__S2) :- '='(__S1,[a|__S3]), t(X,__S3,__S4), u, '='(__S2,__S4).",
    );
}

#[test]
fn dicts_and_quasi_quotations_are_read() {
    let text = "p(D, X) :- D = point{x: 1}, X = D.put(_{y: 2}).y, q(#{}, {|html(X)||<b>'</b>|}).";
    assert_eq!(valid(text).clauses.len(), 1);
}

#[test]
fn nothing_after_end_of_file_is_read() {
    check("a. end_of_file. It's ( not Prolog.", "a.");
}

#[test]
fn long_things_do_not_nest_and_deep_ones_meet_a_limit() {
    let text = format!("p([{0}a]) :- {0}( {1}a ).", "a, ".repeat(20_000), "a ; ".repeat(20_000));
    assert_eq!(valid(&text).clauses[0].body.len(), 20_001);
    valid(&format!("p({}a{}).", "f(".repeat(490), ")".repeat(490)));
    for (before, after) in
        [("f(", ")"), ("[", "]"), ("- ", ""), ("", " + 1"), ("\\+ ", ""), ("a -> b ; ", "")]
    {
        let text = format!("p :- {}a{}. q.", before.repeat(20_000), after.repeat(20_000));
        let program = read::text(&text, Language::Prolog);
        assert_eq!(program.diagnostics.iter().map(|it| it.code).collect::<Vec<_>>(), [Code::Limit]);
        assert_eq!(clauses(&program), ["q."]);
    }
}
