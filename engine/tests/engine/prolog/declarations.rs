//! Directives, meta-calls, and which predicates count as defined.

use super::{mentioned, reports, valid};

#[test]
fn declarations_name_predicates_in_every_spelling() {
    let program = valid(
        ":- module(m, [a/1, 'b c'//0]). :- dynamic d/1, [e/2], m:f/0 as incremental.
         :- discontiguous g/1. :- table h/2, i(_, min).",
    );
    assert_eq!(mentioned(&program, &program.mentions), ["a/1 a", "'b c'/2 'b c'", "g/1 g"]);
    assert_eq!(mentioned(&program, &program.dynamic), ["d/1 d", "e/2 e", "f/0 f", "i/2 i"]);
    assert_eq!(mentioned(&program, &program.tabled), ["h/2 h", "i/2 i"]);
    assert_eq!(program.directives, []);
}

#[test]
fn a_directive_is_kept_and_is_no_query() {
    let program = valid(":- repeat, fail. ?- p(X). ?- dynamic q/0.");
    assert_eq!((program.directives.len(), program.queries.len(), program.dynamic.len()), (1, 1, 1));
}

#[test]
fn a_query_comment_is_a_mode() {
    let program = valid("%query: app(i, o,i).\r\n% query: main\n% query: what it does\n");
    let modes =
        program.modes.iter().map(|it| (program.sources.text(it.mention.name_span), &it.inputs[..]));
    assert_eq!(modes.collect::<Vec<_>>(), [("app", &[true, false, true][..]), ("main", &[])]);
}

#[test]
fn goals_in_arguments_are_calls() {
    let program = valid(
        ":- initialization(main). :- meta_predicate twice(1, ?).
         p(L) :- findall(X, (a(X), \\+ 'b'(X)), L), foldl(c(1), L, 0, _), twice(d, L),
                 setof(X, Y^(X < Y), _), maplist([Z]>>e(Z), L), phrase((f, [x]), L), write(g).",
    );
    let expected = [
        "a/1 a",
        "b/1 'b'",
        "c/4 c",
        "d/1 d",
        "'<'/2 <",
        "e/1 e",
        "f/2 f",
        "initialization/1 initialization",
        "main/0 main",
    ];
    assert_eq!(mentioned(&program, &program.indirect_calls), expected);
}

#[test]
fn style_check_silences_singletons_for_a_stretch() {
    let text = "p(A). :- style_check(-singleton). p(B). :- style_check(+singleton). p(C).";
    assert_eq!(reports(&valid(text)), ["singleton-variable A", "singleton-variable C"]);
}

#[test]
fn only_what_nothing_provides_is_undefined() {
    for (text, expected) in [
        ("p(X) :- append(X, _, _), format('~w', [X]), sum_list(X, _).", &[][..]),
        ("p(X) :- all_different(X).", &["undefined-predicate all_different"]),
        (":- use_module(library(clpfd)). p(X) :- all_different(X).", &[]),
        ("p :- assertz(seen(1)), seen(_).", &[]),
        ("p(L) :- maplist(sqare, L, _). square(_, _).", &["undefined-predicate sqare"]),
        (":- use_module(library(elsewhere)). p :- q.", &[]),
        (":- use_module(library(elsewhere), [q/0]). p :- q, r.", &["undefined-predicate r"]),
        ("term_expansion(a, q). p :- q, r.", &["undefined-predicate r"]),
        ("include(a, b, c). p :- include(a, _, _).", &[]),
        ("s --> [a], t. t --> [] | s.", &[]),
    ] {
        assert_eq!(reports(&valid(text)), expected, "{text}");
    }
}
