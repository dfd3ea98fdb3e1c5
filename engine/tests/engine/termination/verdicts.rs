use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language::{self, Mgtp, Prolog};
use mgtp_engine::program::Predicate;
use mgtp_engine::task::{self, Failure, TerminationOptions};
use mgtp_engine::termination::{self, Verdict};

use super::{analyse, program};

const JOIN: &str = "join([], L, L). join([H|T], L, [H|R]) :- join(T, L, R).";

/// Each case is a mode and a program.
fn expect(language: Language, allowed: &[Verdict], cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (mode, text) in cases {
        let report = analyse(&program(&format!("{text}\n{JOIN}"), language), mode);
        if !allowed.contains(&report.verdict) {
            wrong.push(format!("{mode} in {text}\n  is {:?}: {}", report.verdict, report.reason));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn shrinking_terms_are_finite() {
    let cases = [
        ("join(i,o,o)", ""),
        ("join(o,o,i)", ""),
        ("swap(i,i)", "swap(s(X), Y) :- swap(Y, X)."),
        ("mix(i,o)", "mix([], []). mix(L, [X|M]) :- join(A, [X|B], L), join(A, B, C), mix(C, M)."),
        ("turn(i)", "turn(t(t(A, B), C)) :- turn(t(A, t(B, C)))."),
        (
            "cut(i)",
            "cut([A,B|T]) :- deal([A,B|T], L, R), cut(L), cut(R). cut([_]).
                    deal([], [], []). deal([X|T], [X|L], R) :- deal(T, R, L).",
        ),
        (
            "blank(i)",
            "blank(N) :- row(N, L), join(L, L, _). row(z, []). row(s(N), [_|L]) :- row(N, L).",
        ),
        ("late(i)", "late(X) :- same(A, B), same(B, X), join(A, [], _). same(X, X)."),
        ("safe(i)", "safe(X) :- none(f(Y)), safe(Y). safe(g(X)) :- safe(X). none(g(_))."),
        ("some(i)", "some(X) :- by(a, X). by(a, s(X)) :- by(a, X). by(b, X) :- by(b, X)."),
        ("own(i,o)", "own(X, X). own(f(X), g(_)) :- own(f(X), f(Z)), own(Z, g(_))."),
        ("flip(o)", "flip(a(X)) :- flip(b(X))."),
        ("", "go(s(X)) :- go(X). go(stuck) :- go(stuck). ?- go(s(s(z)))."),
        ("list(i)", "list(L) :- member(X, L), append(X, X, _), length(L, _)."),
    ];
    expect(Prolog, &[Verdict::Finite], &cases);
}

#[test]
fn counting_towards_a_bound_is_finite() {
    let prolog = [
        ("down(i)", "down(N) :- N > 0, M is N - 1, down(M)."),
        ("up(i,i)", "up(I, N) :- I < N, J is I + 1, up(J, N)."),
        ("half(i)", "half(N) :- N > 0, M is N // 2, half(M)."),
        ("gcd(i,i,o)", "gcd(A, 0, A). gcd(A, B, G) :- B > 0, R is A mod B, gcd(B, R, G)."),
        ("if(i)", "if(N) :- ( N =< 0 -> true ; M is N - 1, if(M) )."),
        ("green(i)", "green(N) :- N =< 0, !. green(N) :- M is N - 1, green(M)."),
        ("", "f(0, 1) :- !. f(N, F) :- M is N - 1, f(M, G), F is N * G. ?- f(5, F)."),
    ];
    expect(Prolog, &[Verdict::Finite], &prolog);
    let mgtp = [
        ("down(i)", "down(0). down(N) :- N > 0, down(N - 1)."),
        ("down(i)", "down(0). down(N) :- pred(N, M), down(M)."),
        ("", include_str!("../../../../tests/cases/ackermann.mgtp")),
        ("f(i,i,i,o)", include_str!("../../../../tests/cases/ackermann.mgtp")),
        ("same(i,o)", include_str!("../../../../tests/bench/generation.mgtp")),
    ];
    expect(Mgtp, &[Verdict::Finite], &mgtp);
}

#[test]
fn walks_over_acyclic_facts_are_finite() {
    let chain: String = (0..300).map(|at| format!("link(n{at}, n{}).", at + 1)).collect();
    let long = format!("{chain} walk(X, Y) :- link(X, Y). walk(X, Y) :- link(X, Z), walk(Z, Y).");
    let family = "father(a, b). father(b, c). mother(c, d). mother(d, e). mother(a, e).
        parent(X, Y) :- father(X, Y). parent(X, Y) :- mother(X, Y).
        up(X, X). up(X, Y) :- parent(Z, X), up(Z, Y).";
    expect(Mgtp, &[Verdict::Finite], &[("walk(o,o)", &long), ("up(i,o)", family)]);
    let tabled = ":- table p/2. e(a, b). e(b, a). p(X, Y) :- p(X, Z), e(Z, Y). p(X, Y) :- e(X, Y).";
    expect(Prolog, &[Verdict::Finite], &[("p(o,o)", tabled)]);
}

#[test]
fn loops_are_infinite() {
    let prolog = [
        ("join(o,i,o)", ""),
        ("grow(i)", "grow(X) :- grow(s(X))."),
        (
            "rev(o,i)",
            "rev(L, R) :- rev(L, [], R). rev([], A, A). rev([X|T], A, R) :- rev(T, [X|A], R).",
        ),
        ("one(i)", "one(f(a, b)) :- one(f(a, b))."),
        ("saw(i,i)", "saw(z, Y) :- saw(s(Y), s(Y)). saw(s(X), Y) :- saw(X, Y)."),
        ("", "f(0, 1). f(N, F) :- M is N - 1, f(M, G), F is N * G. ?- f(5, F)."),
        ("f(i,o)", "f(0, 1) :- !. f(N, F) :- M is N - 1, f(M, G), F is N * G."),
        ("", "f(0, A, A). f(N, A, F) :- M is N - 1, B is A * N, f(M, B, F). ?- f(3, 1, F)."),
        ("n(o)", "n(0). n(N) :- n(M), N is M + 1."),
        ("p", "p :- \\+ p."),
        ("p", "p :- !, write(again), p."),
        ("p", "p :- findall(X, member(X, _), _)."),
        ("", "e(a, b). e(b, a). w(X, Y) :- e(X, Z), Z \\= Y, w(Z, Y). ?- w(a, c)."),
    ];
    expect(Prolog, &[Verdict::Infinite], &prolog);
    let ring: String = (0..100).map(|at| format!("link(n{at}, n{}).", (at + 1) % 100)).collect();
    let mgtp = [
        ("", "n(0). n(N + 1) :- n(N). ?- n(X)."),
        ("", "up(N) :- up(N + 1). ?- up(0)."),
        ("", "up(I, N) :- I < N, up(I + 1, N). ?- up(0, never)."),
        ("", &format!("{ring} w(X) :- link(X, Y), not end(Y), w(Y). end(x). ?- w(n0).")),
        ("", include_str!("../../../../tests/cases/least-root.mgtp")),
    ];
    expect(Mgtp, &[Verdict::Infinite], &mgtp);
}

#[test]
fn what_ends_a_loop_is_never_called_infinite() {
    let prolog = [
        ("p", "p :- !. p :- p."),
        ("p", "p :- ( true ; p ), !."),
        ("p", "p :- ( !, fail ; p )."),
        ("p", "p :- ( true -> ! ; true ), fail. p :- p."),
        ("p", "p :- once(n(_)). n(0). n(s(X)) :- n(X)."),
        ("p", "p :- \\+ n(_). n(0). n(s(X)) :- n(X)."),
        ("p", "p :- n(X), X = s(s(_)), !. n(0). n(s(X)) :- n(X)."),
        ("p", "p :- n(X), X > 5, halt. n(0). n(N) :- n(M), N is M + 1."),
        ("p", "p :- n(X), _ is 1 // (X - 900). n(0). n(N) :- n(M), N is M + 1."),
        ("n(o)", "n(zero). n(N) :- n(M), N is M + 1."),
        ("p", "p :- throw(stop). p :- p."),
        ("p", "p :- undefined_here. p :- p."),
        ("p", "p :- _ is foo + 1, p."),
        ("p", "p :- retract(fuel), p."),
        ("p", ":- dynamic done/0. p :- done, !. p :- assertz(done), p."),
        ("p", "p :- repeat, read(X), X == end, !."),
        ("p", "p :- catch(p, _, true)."),
        ("p(o)", ":- table p/1. p(X) :- p(X)."),
        ("p", "p :- X = f(X), !. p :- p."),
        ("p", "p :- q(_). q(a) => q(_). q(_) => true."),
        ("p", "p :- q(a). q(X) :- nonvar(X), q(_)."),
        ("p", "p :- q(a). q(X) :- X \\= b, q(_)."),
        ("p", "p :- q(0). q(N) :- N < 100000000, M is N + 1, q(M)."),
        ("p", "p :- q(0). q(100000000) :- !. q(N) :- M is N + 1, q(M)."),
    ];
    expect(Prolog, &[Verdict::Finite, Verdict::Unknown], &prolog);
    let mgtp = [
        ("", "q(a) :- Y != a, q(Y). ?- q(X)."),
        ("", "double(N) :- double(N * 2). ?- double(1)."),
        ("", "n(1). n(M + M) :- n(M). ?- n(X)."),
        ("", "p :- not q, p. q. ?- p."),
        ("", "p :- not q, p. true -> q. ?- p."),
        ("", "#deterministic f/2. f(N, R) :- f(N, R), N < 0. ?- f(1, R)."),
    ];
    expect(Mgtp, &[Verdict::Finite, Verdict::Unknown], &mgtp);
}

#[test]
fn what_may_go_on_is_never_called_finite() {
    let prolog = [
        ("p(i)", "p(N) :- N =\\= 0, M is N - 1, p(M)."),
        ("p(i)", "p(N) :- N >= 0, M is N // 2, p(M)."),
        ("p", "p :- X is 1 / 2, q(X). q(X) :- X > 0, X < 1, q(X)."),
        ("p", "p :- q(0, inf). q(I, N) :- I < N, J is I + 1, q(J, N)."),
        ("p", "p :- between(1, inf, _), fail."),
        ("p", "p :- length(_, _), fail."),
        ("p(i)", "p(G) :- call(G)."),
        ("p", "p :- elsewhere:goal, p."),
        ("p", "p :- ( true *-> p ; true )."),
        ("p", "p :- $(p)."),
        ("p(i,o)", "p(N, 1) :- N =< 0, !. p(N, F) :- M is N - 1, p(M, F)."),
        ("p(o)", "p(X) :- var(X), !. p(X) :- p(X)."),
        ("p(i)", "p(N) :- N > 0, M is N - 1 + random(3), p(M)."),
        ("n(o)", ":- table n/1. n(0). n(s(X)) :- n(X)."),
        ("p(i)", ":- dynamic e/2. e(a, b). p(X) :- e(X, Y), p(Y)."),
        ("p(i)", "p([_|T]) :- \\+ \\+ U = T, p(U)."),
    ];
    expect(Prolog, &[Verdict::Infinite, Verdict::Unknown], &prolog);
    let mgtp = [
        ("p(i,i)", "p(X, Y) :- X < Y, p(X, Y)."),
        ("p", "p :- q(a, b). q(X, Y) :- X < Y, q(X, Y)."),
        ("down(i)", "down(N) :- down(M), pred(N, M)."),
        ("p", "p :- never(_), p. never(X) :- X > 0, X < 0."),
        ("w(i)", "e(a, b). true -> e(b, a) ; other. w(X) :- e(X, Y), w(Y)."),
    ];
    expect(Mgtp, &[Verdict::Infinite, Verdict::Unknown], &mgtp);
}

#[test]
fn the_report_is_the_json_of_the_interface() {
    let text = include_str!("../../../../tests/cases/left-recursion.mgtp");
    let json = serde_json::to_value(analyse(&program(text, Mgtp), "")).unwrap();
    assert_eq!(json["verdict"], "infinite");
    assert_eq!(json["loop"], serde_json::json!(["path(a,Y)", "path(a,Z)"]));
    assert_eq!(json["answers"][1]["verdict"], "finite");
    assert_eq!(json["answers"][2]["reason"], "argument 1 of `join/3` shrinks");
}

#[test]
fn a_wrong_mode_is_refused_and_a_spent_budget_gives_unknown() {
    let (program, mut options) = (program(JOIN, Mgtp), TerminationOptions::default());
    for mode in ["join(i,o)", "join(i,x,o)", "join(i", "join/3", "()", ""] {
        options.mode = Some(mode.into());
        let outcome = task::termination(&program, &options, &Budget::unlimited());
        assert!(matches!(outcome, Err(Failure::Inapplicable(_))), "{mode}");
    }
    options.mode = Some("join(i, o, o).".into());
    let budget = Budget::unlimited();
    budget.handle().cancel();
    let report = task::termination(&program, &options, &budget).unwrap();
    assert_eq!((report.verdict, &*report.reason), (Verdict::Unknown, "cancelled"));
}

#[test]
fn the_summary_gives_the_least_modes_that_end_and_the_greatest_that_loop() {
    let program = program(&format!("{JOIN} fact(a)."), Mgtp);
    let summary = |name, arity| {
        termination::summary(&program, &Predicate::new(name, arity), &Budget::unlimited())
    };
    let lines = summary("join", 3)
        .into_iter()
        .map(|it| format!("{} {}: {}", it.calls, it.verdict.name(), it.reason));
    assert_eq!(
        lines.collect::<Vec<_>>(),
        [
            "join(i,o,o) finite: argument 1 of `join/3` shrinks",
            "join(o,o,i) finite: argument 3 of `join/3` shrinks",
            "join(o,i,o) infinite: `join(V,a,L)` => `join(T,a,R)`, which is the same call again",
        ]
    );
    assert_eq!(summary("fact", 1), []);
}
