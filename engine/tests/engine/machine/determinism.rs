//! The `nondeterministic` diagnostic, and the order of a body.

use mgtp_engine::analysis::determinism::{body_order, diagnostics};
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::Setup;

fn reports(text: &str) -> Vec<String> {
    let program = read::text(text, Language::Mgtp);
    assert_eq!(program.diagnostics, []);
    let reports = diagnostics(&program, &Budget::unlimited()).unwrap().into_iter();
    reports.map(|it| format!("{} | {}", program.sources.text(it.span), it.message)).collect()
}

#[test]
fn the_papers_examples() {
    assert_eq!(reports(include_str!("../../../../tests/cases/ackermann.mgtp")), [""; 0]);
    assert_eq!(
        reports(include_str!("../../../../tests/cases/least-root.mgtp")),
        [
            "search(X, U, Y) | `search/3` is not deterministic: the clauses on lines 7 and 8 overlap (condition 2)"
        ]
    );
}

#[test]
fn heads_chains_and_comparisons_tell_clauses_apart() {
    for (clauses, overlap) in [
        ("f([], a). f([_|_], b).", false),
        ("f([_], a). f([_, _|_], b). f([], c).", false),
        ("f([1|_], a). f([_, 2], b).", true),
        ("f(g(X, X), a). f(g(Y, s(Y)), b).", false),
        ("f(0, a). f(1, b). f(X, c) :- pred(X, Y), pred(Y, _).", false),
        ("f(0, a). f(2, b). f(X, c) :- pred(X, Y), pred(Y, _).", true),
        ("f(none, a). f(X, b) :- succ(_, X).", false),
        ("f(X, a) :- X < 0. f(0, b). f(X, c) :- 0 < X.", false),
        ("f(X, a) :- X <= 0. f(X, c) :- X >= 0.", true),
        ("f(p(X, Y), X) :- X > Y. f(p(X, Y), Y) :- X + 1 <= Y + 1.", false),
        ("f(X, a) :- X mod 2 = 0. f(X, b) :- X mod 2 = 1.", false),
        ("f(X, a) :- X mod 2 = 0. f(X, b) :- X mod 3 != 0.", true),
        ("f(a, a). f(X, b) :- X != a.", false),
        ("f(1..3, a). f(4..6, b).", false),
        ("f(1..4, a). f(4..6, b).", true),
        ("f(1, Y) :- Y = 1, Y > 0. f(1, Y) :- g(Y), Y < 0. g(1).", true),
        ("f(1, a). f(2, b). f(3, c). f(1 + 1, d).", true),
        ("f(1, 1..2).", true),
    ] {
        assert_eq!(
            reports(&format!("#deterministic f/2. {clauses}")).len(),
            usize::from(overlap),
            "{clauses}"
        );
    }
}

#[test]
fn two_atoms_may_not_share_an_output() {
    assert_eq!(
        reports("#deterministic f/2. f(X, Y) :- g(X, Y), succ(X, Y). g(1, 2)."),
        ["Y | `f/2` is not deterministic: two atoms of one body have the output `Y` (condition 1)"]
    );
}

#[test]
fn a_helper_counts_if_it_computes_a_value() {
    let helper = "#deterministic f/2. g(1, a). g(1, b).";
    assert_eq!(reports(&format!("{helper} f(X, yes) :- g(X, a).")), [""; 0]);
    let found = reports(&format!("{helper} f(X, Y) :- g(X, Y)."));
    assert!(
        found[0].starts_with("g(1, b) | `f/2` is not deterministic, since `g/2` is not"),
        "{found:?}"
    );
}

#[test]
fn a_large_table_is_not_checked_pair_by_pair() {
    let facts: String = (0..30_000).map(|key| format!("f(k({key}), _, {key}).\n")).collect();
    let found = reports(&format!("{facts}f(k(7), a, 0). #deterministic f/3."));
    assert!(found[0].contains("lines 8 and 30001"), "{found:?}");
}

#[test]
fn clauses_that_pass_never_give_two_answers() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut passed = 0;
    for _ in 0..600 {
        let mut clause = |number| {
            let mut pick = |options: &[&'static str]| options[random.usize(..options.len())];
            let head = pick(&["X, Y", "X, Y", "X, X", "0, Y", "X, 2"]);
            let mut guard = || {
                let [left, right] =
                    [(); 2].map(|()| pick(&["X", "Y", "X + 1", "Y - 1", "1", "X mod 2"]));
                let comparison = format!("{left} {} {right}", pick(&["<", "<=", "=", "!=", ">"]));
                if pick(&["chain", "", "", ""]).is_empty() {
                    comparison
                } else {
                    "pred(X, _)".into()
                }
            };
            let fixed = match head {
                "X, X" => "Y = X, ",
                "0, Y" => "X = 0, ",
                "X, 2" => "Y = 2, ",
                _ => "",
            };
            format!("f({head}, {number}) :- {fixed}{}, {}.\n", guard(), guard())
        };
        let text = format!("#deterministic f/3.\n{}{}", clause(1), clause(2));
        if reports(&text).is_empty() {
            passed += 1;
            let both = "X = -3..4, Y = -3..4, f(X, Y, 1), f(X, Y, 2)";
            assert_eq!(Setup::sld().answers(&text, both), [""; 0], "{text}");
        }
    }
    assert!(passed > 100, "{passed}");
}

#[test]
fn guards_run_first_and_then_the_leftmost_ready_atom() {
    let text = "f(T, S, Y, U) :- f(Z, V, Y, U), f(T, X, Y, V), pred(S, X), pred(T, Z).
        g(X, Y) :- h(W, Y), X > 0, h(X, Z), Z < W.";
    let program = read::text(text, Language::Mgtp);
    let [first, second] = [0, 1].map(|at| body_order(&program.clauses[at]));
    assert_eq!((first.ready, first.stuck), (vec![2, 3, 1, 0], vec![]));
    assert_eq!((second.ready, second.stuck), (vec![1, 2], vec![0, 3]));
}
