//! The top-down machine, and the determinism check that goes with it.

mod builtins;
mod clpfd;
mod determinism;
mod everyday;
mod mgtp;
mod oracle;
mod prolog;
mod scale;
mod tabling;
mod tree;

use std::ops::ControlFlow;
use std::time::Duration;

use mgtp_engine::budget::{Budget, Halt};
use mgtp_engine::program::Language;
use mgtp_engine::prolog::{Machine, Outcome, Rule};
use mgtp_engine::read;

struct Setup {
    language: Language,
    rule: Rule,
    most: usize,
    budget: Budget,
}

impl Setup {
    fn new(language: Language, rule: Rule) -> Self {
        let budget = Budget::unlimited().with_time(Duration::from_secs(600)).with_memory(1 << 30);
        Self { language, rule, most: usize::MAX, budget }
    }

    fn prolog() -> Self {
        Self::new(Language::Prolog, Rule::Leftmost)
    }

    fn sld() -> Self {
        Self::new(Language::Mgtp, Rule::Leftmost)
    }

    fn ranked() -> Self {
        Self::new(Language::Mgtp, Rule::Ranked)
    }

    fn at_most(self, most: usize) -> Self {
        Self { most, ..self }
    }

    fn within_mib(self, mib: usize) -> Self {
        Self { budget: self.budget.with_memory(mib << 20), ..self }
    }

    /// Each answer is its values, with spaces between. Variables that start with `_` are left out.
    #[track_caller]
    fn run(&self, text: &str, goal: &str) -> (Vec<String>, Outcome) {
        let mut program = read::text(text, self.language);
        read::goal(&mut program, goal);
        assert_eq!(program.diagnostics, [], "{text}\n?- {goal}");
        let mut answers = Vec::new();
        let mut machine = Machine::new(&program, self.rule);
        let outcome = machine.run(&program.queries[0], &self.budget, &mut |answer| {
            let shown = answer.bindings.into_iter().filter(|(name, _)| !name.starts_with('_'));
            answers.push(shown.map(|(_, value)| value).collect::<Vec<_>>().join(" "));
            if answers.len() < self.most {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        (answers, outcome)
    }

    #[track_caller]
    fn answers(&self, text: &str, goal: &str) -> Vec<String> {
        let (answers, outcome) = self.run(text, goal);
        assert_eq!(outcome.halt, None, "{goal}");
        assert!(outcome.exhausted || answers.len() == self.most);
        answers
    }

    /// The code, the text at the place and the message of an error, or else the reason.
    #[track_caller]
    fn halt(&self, text: &str, goal: &str) -> String {
        let (_, outcome) = self.run(text, goal);
        assert!(!outcome.exhausted, "{goal}");
        match outcome.halt.expect("the run should halt") {
            Halt::Error(error) => {
                let mut program = read::text(text, self.language);
                read::goal(&mut program, goal);
                let place = program.sources.text(error.span);
                format!("{} at `{place}`: {}", error.code.name(), error.message)
            }
            other => other.to_string(),
        }
    }
}

#[track_caller]
fn assert_starts(text: String, start: &str) {
    assert!(text.starts_with(start), "{text}");
}
