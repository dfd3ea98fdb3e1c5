//! Programs that loop in a way that their clauses do not show. None may be called finite.

use fastrand::Rng;
use mgtp_engine::program::Language::Prolog;
use mgtp_engine::termination::Verdict;

use super::{analyse, program, reports, swipl};

/// In each, `p` loops. So does `l`.
const HIDDEN: &[&str] = &[
    "user:goal_expansion(q(_), l). q(1). p :- q(1).",
    "goal_expansion(q, P, l, P). q. p :- findall(x, q, _).",
    "goal_expansion(G, l) :- G == q. q. p :- q.",
    "goal_expansion(_ > _, l). p :- X = 1, X > 0.",
    ":- assertz(goal_expansion(q, l)). q. p :- q.",
    "term_expansion(p, (p :- l)). p.",
    "term_expansion(more, P, (p :- l), P). p :- fail. more.",
    "term_expansion(end_of_file, [(p :- l), end_of_file]). p :- fail.",
    "p :- format(\"~w~@\", [a, l]).",
    "p :- format(atom(_), '~`-t~10|~@', l).",
    "p :- format([0'~, 0'@], [l]).",
    "p :- F = \"~@\", format(F, [l]).",
    "portray(_) :- l. p :- print(a).",
    "portray(_) :- l. p :- format(\"~p\", [a]).",
    "go(_, _) :- l. p :- format(\"~W\", [a, [portray_goal(go)]]).",
    ":- format_predicate(0'z, go(_, _)). go(_, _) :- l. p :- format(\"~z\", [a]).",
    "exception(undefined_predicate, gone/0, _) :- l. p :- gone.",
    ":- dynamic d/0. go(_, _) :- l. :- prolog_listen(d/0, go). p :- assertz(d).",
    "q. :- initialization(wrap_predicate(q, w, _, l)). p :- q.",
    ":- use_module(library(arithmetic)). :- arithmetic_function(f/1). f(_, _) :- l. p :- _ is f(1).",
    "add(C) :- assertz(C). p :- add((q :- l)), q.",
    "p :- G = (q :- l), assertz(G), q.",
    ":- compile_aux_clauses([(q :- l)]). p :- q.",
    "q. :- compile_aux_clauses([(q :- l)]). p :- q.",
    "r :- l. :- copy_predicate_clauses(r/0, q/0). p :- q.",
    ":- maplist(assertz, [(q :- l)]). p :- q.",
    "q. :- maplist(dynamic, [q/0]), maplist(assertz, [(q :- l)]). p :- q.",
    "q. :- term_to_atom(G, 'dynamic(q/0), assertz((q :- l))'), G. p :- q.",
    ":- atom_concat(as, sertz, P), call(P, (q :- l)). p :- q.",
    "q. :- initialization(call(wrap_predicate(q, w, _), l)). p :- q.",
    "p :- call(assertz, (q :- l)), q.",
    "p :- maplist(call, [l]).",
    "p :- call(call, l).",
    "p :- call(findall(x), l, _).",
    "p :- call(format(\"~@\"), l).",
    "p :- q(1.0e300). q(X) :- X > 0, Y is X - 1, q(Y).",
    "p :- X is 10 ^ 30 / 3, q(X). q(X) :- X > 0, Y is X - 1, q(Y).",
    "p :- X is 100000000000000000000 * pi, q(X). q(X) :- X > 0, Y is X - 1, q(Y).",
    "p :- q(10 ^ 30 / 7). q(X) :- X > 0, Y is X - 1, q(Y).",
    "p :- q(exp(99)). q(X) :- X > 0, Y is X - 1, q(Y).",
    "p :- atom_number('1.0e300', X), q(X). q(X) :- X > 0, Y is X - 1, q(Y).",
    "p :- q(-1.0e20). q(X) :- X < 0, Y is X + 1, q(Y).",
    "length(_, 0). q(_). p :- length(L, N), N < 0, q(L).",
    "atom(_) :- fail. p :- atom(a), l.",
    "once(_). p :- once(l).",
    "other:p :- !. p :- l.",
    ":- if(fail). p :- !. :- endif. p :- l.",
    "q(_, _, _, _, _, _, _, _, _, _, _, _) :- l. p :- G = q, call(G, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12).",
];

/// Two spellings of one number.
fn spellings(random: &mut Rng) -> [String; 2] {
    let big = random.u128(1 << 64..1 << 100);
    let (small, factor) = (random.u64(1..1000), random.u64(2..9));
    let mut forms = match random.u8(..5) {
        0 => vec![format!("{small}.5"), format!("{small}.50"), format!("{small}5.0e-1")],
        1 => {
            vec![format!("{small}"), format!("{}r{factor}", small * factor), format!("0x{small:x}")]
        }
        2 => vec![format!("{small}r1009"), format!("{}r{}", small * factor, 1009 * factor)],
        3 => vec![format!("{big}{big}"), format!("00{big}_{big}"), format!("{big}{big}r1")],
        _ => vec![
            format!("{big}"),
            format!("0x{big:X}"),
            format!("0o{big:o}"),
            format!("0b{big:b}"),
            format!("16'{big:x}"),
            format!("{}_{:03}", big / 1000, big % 1000),
        ],
    };
    random.shuffle(&mut forms);
    let sign = if random.bool() { "-" } else { "" };
    [0, 1].map(|at| format!("{sign}{}", forms[at]))
}

fn looping_programs() -> Vec<String> {
    let mut texts: Vec<String> = HIDDEN.iter().map(|text| format!("l :- l, l. {text}")).collect();
    texts.push(include_str!("../../../../tests/trials/wrong/expansion.pl").into());
    texts.push(include_str!("../../../../tests/trials/wrong/format-calls.pl").into());
    let mut random = Rng::with_seed(5);
    for _ in 0..25 {
        let [one, other] = spellings(&mut random);
        texts.push(match random.u8(..3) {
            0 => format!("q({one}) :- q({other}), true. p :- q({one})."),
            1 => format!("p :- {one} == {other}, p."),
            _ => format!("n({one}). p :- \\+ n({other}), !. p :- p."),
        });
    }
    texts
}

#[test]
fn a_hidden_loop_is_never_called_finite() {
    let is_finite = |text: &String| analyse(&program(text, Prolog), "p").verdict == Verdict::Finite;
    assert_eq!(Vec::from_iter(looping_programs().into_iter().filter(is_finite)), [""; 0]);
    let big = program(include_str!("../../../../tests/trials/wrong/big-integer.pl"), Prolog);
    assert_eq!(analyse(&big, "p(i)").verdict, Verdict::Infinite);
}

#[test]
#[ignore = "needs swipl"]
fn each_hidden_loop_is_one_in_swi_prolog() {
    let goal = "catch(call_with_inference_limit((p, fail ; true), 20000, Result), _, Result = error), \
                writeln(Result), halt";
    let ends = |text: &String| !swipl::run(text, goal).ends_with("inference_limit_exceeded\n");
    assert_eq!(Vec::from_iter(looping_programs().into_iter().filter(ends)), [""; 0]);
}

#[test]
fn what_no_hook_touches_is_still_decided() {
    for (text, verdict) in [
        ("goal_expansion(q, l). p :- r. r.", Verdict::Finite),
        ("goal_expansion(q, l). p :- p.", Verdict::Infinite),
        ("p :- format(\"~w ~~@ ~`@t~p~n\", [a, b]), print(a).", Verdict::Finite),
        ("p :- 100000000000000000000 == 100000000000000000001, p.", Verdict::Finite),
        (":- use_module(library(nowhere)). p :- p.", Verdict::Infinite),
        (":- use_module(library(nowhere)). p.", Verdict::Unknown),
        ("p :- X is inf, q(X). q(X) :- X > 0, Y is X - 1, q(Y).", Verdict::Unknown),
        ("p :- X is 1 << 40, q(X). q(X) :- X > 0, Y is X - 1, q(Y).", Verdict::Finite),
        (
            "length([], 0). length([_|T], s(N)) :- length(T, N). p :- length([a], _).",
            Verdict::Finite,
        ),
        (":- initialization(add(r)). add(C) :- assertz(C). p.", Verdict::Finite),
        (":- at_halt(l). l :- l. p :- halt.", Verdict::Unknown),
    ] {
        assert_eq!(analyse(&program(text, Prolog), "p").verdict, verdict, "{text}");
    }
}

#[test]
fn a_loop_that_a_hook_may_remove_is_not_reported() {
    for text in ["term_expansion((p :- p), p). p :- p.", "goal_expansion(p, true). p :- p."] {
        let program = program(text, Prolog);
        assert_eq!(analyse(&program, "p").verdict, Verdict::Unknown);
        assert_eq!(reports(&program), []);
    }
}
