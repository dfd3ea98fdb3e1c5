//! On random programs, each "finite" must survive bounded runs, and each witness must outlast one.

use std::time::Duration;

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language::Prolog;
use mgtp_engine::task::{self, TerminationOptions};
use mgtp_engine::termination::Verdict;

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

    fn program(&mut self) -> String {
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

/// How many programs were shown finite, and how many infinite.
fn check(is_impure: bool, programs: u64) -> (usize, usize) {
    let (mut finite, mut infinite) = (0, 0);
    for seed in 0..programs {
        let mut generator = Generator { random: Rng::with_seed(seed), is_impure };
        let (text, letters) =
            (generator.program(), [(); 2].map(|()| generator.pick(&["i", "i", "o"])));
        let exit = |call: &str| run(&program(&format!("{text}?- {call}."), Prolog));
        let mut options = TerminationOptions::default();
        options.mode = Some(format!("p({})", letters.join(",")));
        let budget = Budget::unlimited().with_time(Duration::from_millis(100));
        let report = task::termination(&program(&text, Prolog), &options, &budget).unwrap();
        if report.verdict == Verdict::Finite {
            finite += 1;
            for _ in 0..12 {
                let arguments = letters
                    .each_ref()
                    .map(|it| generator.term(2, if it == "i" { &[] } else { &["A", "B"] }));
                let call = format!("p({})", arguments.join(","));
                assert_ne!(exit(&call), Exit::TooDeep, "seed {seed}: {call} in\n{text}{report:?}");
            }
        } else if report.verdict == Verdict::Infinite {
            infinite += 1;
            let start = report.answers[0].stem.first().unwrap_or(&report.cycle[0]);
            let query = program(&format!("?- {start}."), Prolog);
            let mut arguments = query.queries[0].body[0].terms().iter().zip(&letters);
            assert!(arguments.all(|(term, letter)| letter == "o" || term.is_ground()), "{start}");
            let exit = exit(start);
            assert!(
                matches!(exit, Exit::TooDeep | Exit::TooWide),
                "seed {seed}: {exit:?} in\n{text}{report:?}"
            );
        }
    }
    (finite, infinite)
}

fn programs() -> u64 {
    std::env::var("MGTP_RANDOM_PROGRAMS").map_or(250, |count| count.parse().unwrap())
}

#[test]
fn verdicts_on_pure_programs_agree_with_bounded_runs() {
    let (finite, infinite) = check(false, programs());
    assert!(finite > 50 && infinite > 50, "{finite} finite and {infinite} infinite");
}

#[test]
fn verdicts_on_programs_with_cuts_and_arithmetic_agree_with_bounded_runs() {
    let (finite, infinite) = check(true, programs());
    assert!(finite > 30 && infinite > 30, "{finite} finite and {infinite} infinite");
}
