//! Programs whose termination depends on cuts, negation, type tests and what callers have tested.

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language::Prolog;
use mgtp_engine::program::Predicate;
use mgtp_engine::termination::{Verdict, summary};

use super::{analyse, bounded, program};

const HELPERS: &str = "
    less(0, 0). less(s(X), X).
    rest([], []). rest([_|T], T).
    zero(0).
    no(G) :- call(G), !, fail. no(_).
";

const ENDING: &[(&str, &str)] = &[
    ("p(i)", "p(0) :- !. p(X) :- less(X, Y), p(Y)."),
    ("p(i)", "p(X) :- ( X = 0 -> true ; less(X, Y), p(Y) )."),
    ("p(i)", "p(X) :- \\+ zero(X), less(X, Y), p(Y)."),
    ("p(i)", "p(X) :- no(zero(X)), less(X, Y), p(Y)."),
    ("p(i)", "p(X) :- X \\== [], rest(X, Y), p(Y)."),
    ("p(i)", "p(X) :- X \\= [], rest(X, Y), p(Y)."),
    ("p(i)", "p(X) :- atomic(X), !. p(X) :- less(X, Y), p(Y)."),
    ("p(i)", "p(X) :- ( zero(X), ! ; less(X, Y), p(Y) )."),
    ("p(i,i)", "p(X, X) :- !. p(X, Y) :- X == Y, p(X, Y)."),
    (
        "p(i,i)",
        "p(_, 0) :- !. p(0, _) :- !. p(X, Y) :- m(X, Y, Z), p(Z, Y).
                m(0, _, 0). m(X, 0, X). m(s(X), s(Y), Z) :- m(X, Y, Z).",
    ),
    ("p(i)", "p(N) :- N >= 0, q(N). q(0) :- !. q(N) :- M is N - 1, q(M)."),
    ("p(i)", "p(N) :- q(1, N). q(I, N) :- I < N, J is 2 * I, q(J, N)."),
    ("p(o)", "p(N) :- N > 0, p(N - 1)."),
    ("p(i)", "p(N) :- length(L, N), q(L). q([]). q([_|T]) :- q(T)."),
    ("p(i)", "p(L) :- msort(L, S), q(S). q([]). q([_|T]) :- q(T)."),
];

/// Each differs from a program that ends in one point, and has a call that loops.
const LOOPING: &[(&str, &str)] = &[
    ("p(o)", "p(0) :- !. p(X) :- less(X, Y), p(Y). p(a) :- p(a)."),
    ("p(i)", "p(0) :- fail, !. p(X) :- less(X, Y), p(Y)."),
    ("p(i)", "p(X) :- call((zero(X), !)). p(X) :- less(X, Y), p(Y)."),
    ("p(i)", "p(X) :- zero(X), G = !, G. p(X) :- less(X, Y), p(Y)."),
    ("p(i)", "p(X) :- ( zero(X), ! -> true ; true ). p(X) :- less(X, Y), p(Y)."),
    ("p(i,o)", "p(0, a) :- !. p(X, Z) :- less(X, Y), p(Y, Z)."),
    ("p(i)", "p(X) :- member(Y, [1, 0]), q(X, Y). q(_, 1) :- !. q(X, Y) :- q(X, Y)."),
    ("p(i)", "p(N) :- N >= 0, q(N). q(0) :- !. q(N) :- N > -9 + N, q(N - 1)."),
    ("p(i)", "p(N) :- N >= 0, q(N). q(0) :- !. q(N) :- M is N - 2, q(M)."),
    ("p(i)", "p(N) :- q(0, N). q(I, N) :- I < N, J is 2 * I, q(J, N)."),
    ("p", "p :- q(X, f(X)). q(X, Y) :- Y = f(a), X = b, !. q(X, Y) :- q(X, Y)."),
    ("p", "p :- dif(X, 0), q(X). q(0) :- !. q(X) :- q(X)."),
    ("p", "p :- freeze(X, fail), q(X). q(0) :- !. q(X) :- q(X)."),
    ("p", ":- dynamic e/0. e. p :- retract(e), fail. p :- e, !. p :- q. q :- q."),
];

#[test]
fn cuts_and_tests_are_used_in_proofs() {
    for (mode, text) in ENDING {
        let report = analyse(&program(&format!("{text}{HELPERS}"), Prolog), mode);
        assert_eq!(report.verdict, Verdict::Finite, "{text}: {}", report.reason);
    }
}

#[test]
fn a_cut_that_may_not_be_reached_proves_nothing() {
    for (mode, text) in LOOPING {
        let report = analyse(&program(&format!("{text}{HELPERS}"), Prolog), mode);
        assert_ne!(report.verdict, Verdict::Finite, "{text}: {}", report.reason);
    }
}

#[test]
fn a_constraint_may_end_what_looks_like_a_loop() {
    for constraint in ["dif(X, a)", "freeze(X, fail)", "when(nonvar(X), fail)", "X #> 0"] {
        let text = format!(":- use_module(library(clpfd)). p :- {constraint}, q(X). q(a) :- q(a).");
        assert_ne!(analyse(&program(&text, Prolog), "p").verdict, Verdict::Infinite, "{text}");
    }
}

#[test]
#[ignore = "needs swipl"]
fn bounded_runs_refute_a_wrong_verdict() {
    let [ends, loops] = ["p(0) :- !.", "p(0)."].map(|base| {
        let text = format!("{base} p(X) :- less(X, Y), p(Y).{HELPERS}");
        (analyse(&program(&text, Prolog), "p(i)").answers, text)
    });
    for ((answers, text), (_, other)) in [(&ends, &loops), (&loops, &ends)] {
        assert_eq!(bounded::counterexamples(text, answers), [""; 0]);
        assert_eq!(bounded::counterexamples(other, answers).len(), 1);
    }
}

/// Each name of a predicate ends in `#`, which is replaced by a suffix for the program.
struct Generator(Rng);

impl Generator {
    fn pick(&mut self, options: &[&str]) -> String {
        options[self.0.usize(..options.len())].into()
    }

    fn test(&mut self) -> String {
        let (one, other) = (self.pick(&["X", "X", "Y", "Z"]), self.pick(&["0", "0", "Y", "s(_)"]));
        match self.0.usize(..9) {
            0..3 => format!("{one} {} {other}", self.pick(&["=", "=", "==", "\\=", "\\=="])),
            3 => {
                format!("{}({one})", self.pick(&["var", "nonvar", "atomic", "integer", "compound"]))
            }
            4 => format!("zero#({one})"),
            5 => format!("{}({})", self.pick(&["\\+ ", "no#"]), self.test()),
            6 => format!("q#({one}, {other})"),
            _ => {
                format!("{one} {} {}", self.pick(&["<", ">", "=<", "=:="]), self.pick(&["0", "Y"]))
            }
        }
    }

    fn recursion(&mut self) -> String {
        let step = self.pick(&[
            "less#(X, Z)",
            "less#(X, Z)",
            "less#(Y, Z)",
            "Z is X - 1",
            "Z is X + 1",
            "Z = X",
            "q#(X, Z)",
            "Z = X - 1",
        ]);
        let name = self.pick(&["p#", "p#", "p#", "q#"]);
        format!("{step}, {name}({})", self.pick(&["Z, Y", "Z, Y", "Z, Y", "X, Z", "Y, Z", "Z, _"]))
    }

    fn body(&mut self) -> String {
        match self.0.usize(..10) {
            0 => "!".into(),
            1 | 2 => format!("{}, !", self.test()),
            3 => format!("( {} -> {} ; {} )", self.test(), self.body(), self.body()),
            4 => format!("( {} ; {} )", self.body(), self.body()),
            5 | 6 => format!("{}, {}", self.test(), self.body()),
            7 => format!("{}, {}", self.recursion(), self.pick(&["!", "fail", "!, fail"])),
            _ => self.recursion(),
        }
    }

    fn program(&mut self) -> String {
        let mut text = String::from("less#(0, 0). less#(s(X), X). zero#(0).\n");
        text += "no#(G) :- G, !, fail. no#(_).\n";
        text += &self.pick(&["", "p#(0, _) :- !.\n", "p#(0, 0) :- !.\n", "p#(X, X) :- !.\n"]);
        for name in ["p#", "q#"] {
            for _ in 0..self.0.usize(1..3) {
                let head = self.pick(&["X, Y", "X, Y", "X, Y", "s(X), Y", "0, Y", "X, X"]);
                text += &format!("{name}({head}) :- {}.\n", self.body());
            }
        }
        text
    }
}

#[test]
#[ignore = "needs swipl"]
fn verdicts_on_random_programs_with_cut_agree_with_bounded_runs() {
    let (mut texts, mut answers) = (String::new(), Vec::new());
    for seed in 0..super::random::programs() {
        let text = Generator(Rng::with_seed(seed)).program().replace('#', &format!("__{seed}"));
        let predicate = Predicate::new(format!("p__{seed}"), 2);
        answers.extend(summary(&program(&text, Prolog), &predicate, &Budget::unlimited()));
        texts += &text;
    }
    let [finite, infinite] = [Verdict::Finite, Verdict::Infinite]
        .map(|verdict| answers.iter().filter(|answer| answer.verdict == verdict).count());
    println!("{finite} finite and {infinite} infinite");
    assert!(finite > 30 && infinite > 25, "{finite} finite and {infinite} infinite");
    let refuted = bounded::counterexamples(&texts, &answers);
    let clauses = |call: &String| {
        let suffix = &call[call.find("__").unwrap()..];
        let suffix = &suffix[..=suffix.find('(').unwrap()];
        let clauses: Vec<_> = texts.lines().filter(|line| line.contains(suffix)).collect();
        format!("{call} in\n{}", clauses.join("\n"))
    };
    assert!(refuted.is_empty(), "{}", refuted.iter().map(clauses).collect::<Vec<_>>().join("\n"));
}
