//! On random programs, each "finite" must survive bounded runs, and each witness must outlast one.

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language::Prolog;
use mgtp_engine::program::Predicate;
use mgtp_engine::termination::{Verdict, summary};

use super::interpreter::{Exit, run};
use super::program;

struct Generator {
    random: Rng,
    /// Whether there are cuts, tests and integers, rather than only terms.
    is_impure: bool,
}

impl Generator {
    fn pick(&mut self, options: &[&str]) -> String {
        options[self.random.usize(..options.len())].into()
    }

    fn term(&mut self, depth: usize, variables: &[&str]) -> String {
        match self.random.usize(..if depth == 0 { 6 } else { 9 }) {
            0..5 if !variables.is_empty() => self.pick(variables),
            _ if self.is_impure && self.random.usize(..4) > 0 => self.random.i64(-1..4).to_string(),
            0..6 => self.pick(&["a", "b"]),
            6 | 7 => format!("s({})", self.term(depth - 1, variables)),
            _ => format!(
                "f({},{})",
                self.term(depth - 1, variables),
                self.term(depth - 1, variables)
            ),
        }
    }

    fn atom(&mut self, name: &str, depth: usize, variables: &[&str]) -> String {
        format!("{name}({},{})", self.term(depth, variables), self.term(depth, variables))
    }

    fn goal(&mut self) -> String {
        let [old, other, new] =
            [&["X", "Y"][..], &["X", "Y", "0", "3"], &["Z"]].map(|it| self.pick(it));
        match self.random.usize(..if self.is_impure { 16 } else { 7 }) {
            0..6 => {
                let name = self.pick(&["p", "p", "q"]);
                self.atom(&name, 1, &["X", "Y", "Z"])
            }
            6 => format!("{old} = {}", self.term(1, &["X", "Y", "Z"])),
            7 | 8 => "!".into(),
            9 => format!("var({old})"),
            10 => format!("({} ; {})", self.goal(), self.goal()),
            11 => format!("{old} < {other}"),
            12 => format!("{other} < {old}"),
            _ => format!("{new} is {old} {}", self.pick(&["+ 1", "- 1", "- 1", "// 2"])),
        }
    }

    /// A clause that counts, towards its bound or away from it.
    fn counter(&mut self) -> String {
        let test = self.pick(&["0 < X", "Y < X", "X < 3", "X < Y", "-1 < X"]);
        let step = self.pick(&["- 1", "- 1", "+ 1", "// 2", "- 2"]);
        let call = self.pick(&["Z,Y", "Z,Y", "Z,Z", "Y,Z", "Z,X"]);
        format!("p(X,Y) :- {test}, Z is X {step}, p({call}).\n")
    }

    fn program(&mut self) -> String {
        if self.is_impure && self.random.bool() {
            let base = self.pick(&["", "p(0,_).\n", "p(0,_) :- !.\n", "p(X,Y) :- X < Y, !.\n"]);
            return (0..self.random.usize(1..3)).fold(base, |text, _| text + &self.counter());
        }
        let mut text = String::new();
        for name in ["p", "q"] {
            for _ in 0..self.random.usize(1..4) {
                text += &self.atom(name, if self.is_impure { 0 } else { 2 }, &["X", "Y"]);
                for at in 0..self.random.usize(..if self.is_impure { 5 } else { 3 }) {
                    text += if at == 0 { " :- " } else { ", " };
                    text += &self.goal();
                }
                text += ".\n";
            }
        }
        text
    }
}

/// How many modes were shown finite, and how many infinite.
fn check(is_impure: bool, programs: u64) -> (usize, usize) {
    let (mut finite, mut infinite) = (0, 0);
    for seed in 0..programs {
        let mut generator = Generator { random: Rng::with_seed(seed), is_impure };
        let text = generator.program();
        let exit = |call: &str| run(&program(&format!("{text}?- {call}."), Prolog));
        for answer in
            summary(&program(&text, Prolog), &Predicate::new("p", 2), &Budget::unlimited())
        {
            let inputs = [2, 4].map(|at| answer.calls.as_bytes()[at] == b'i');
            if answer.verdict == Verdict::Finite {
                finite += 1;
                for _ in 0..10 {
                    let [first, second] = inputs.map(|is_input| {
                        generator.term(2, if is_input { &[] } else { &["A", "B"] })
                    });
                    let call = format!("p({first},{second})");
                    assert_ne!(
                        exit(&call),
                        Exit::TooDeep,
                        "seed {seed}: {call} in\n{text}{answer:?}"
                    );
                }
            } else if answer.verdict == Verdict::Infinite {
                infinite += 1;
                let start = answer.stem.first().unwrap_or(&answer.cycle[0]);
                let query = program(&format!("?- {start}."), Prolog);
                let mut arguments = query.queries[0].body[0].terms().iter().zip(inputs);
                assert!(arguments.all(|(term, is_input)| !is_input || term.is_ground()), "{start}");
                let exit = exit(start);
                assert!(
                    matches!(exit, Exit::TooDeep | Exit::TooWide),
                    "seed {seed}: {exit:?} in\n{text}{answer:?}"
                );
            }
        }
    }
    (finite, infinite)
}

/// For a longer run, set `MGTP_RANDOM_PROGRAMS`.
pub fn programs() -> u64 {
    std::env::var("MGTP_RANDOM_PROGRAMS").map_or(120, |count| count.parse().unwrap())
}

#[test]
fn verdicts_on_pure_programs_agree_with_bounded_runs() {
    let (finite, infinite) = check(false, programs());
    assert!(finite > 25 && infinite > 25, "{finite} finite and {infinite} infinite");
}

#[test]
fn verdicts_on_programs_with_cuts_and_arithmetic_agree_with_bounded_runs() {
    let (finite, infinite) = check(true, programs());
    assert!(finite > 25 && infinite > 25, "{finite} finite and {infinite} infinite");
}
