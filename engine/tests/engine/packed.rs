//! A program whose facts are packed gives the very results of one whose facts are not.

use std::fmt::Write;
use std::io;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;

use mgtp_engine::analysis;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Program;
use mgtp_engine::read::{self, Files, Reader, Settings, Text};
use mgtp_engine::task::{self, CheckCache, ModelsOptions, ProveOptions, QueryOptions, Strategy};

struct Buffer<'a>(&'a str);

impl Files for Buffer<'_> {
    fn read(&self, _: &Path) -> io::Result<Text> {
        Ok(self.0.into())
    }
}

fn read(file: &str, text: &str, is_packed: bool) -> Program {
    let mut settings = Settings::default();
    settings.packs_after = is_packed.then_some(NonZeroUsize::MIN);
    Reader::default().read(&[file.into()], &settings, &Buffer(text), &Budget::unlimited()).unwrap()
}

fn results(mut program: Program) -> String {
    let (budget, mut out) = (Budget::unlimited(), String::new());
    writeln!(out, "{:?}", analysis::undefined(&program, &budget)).unwrap();
    writeln!(out, "{:?}", task::check(&program, &budget, &mut CheckCache::default())).unwrap();
    for strategy in [Strategy::Auto, Strategy::Plain, Strategy::Sat, Strategy::Relevant] {
        let mut options = ProveOptions::default();
        options.strategy = strategy;
        let report = task::prove(&program, &options, &budget);
        writeln!(out, "{:?}", report.map(|it| (it.status, it.model, it.core))).unwrap();
        let mut options = ModelsOptions::default();
        options.strategy = strategy;
        let mut print = |model: task::Model| {
            writeln!(out, "{:?}", model.atoms).unwrap();
            ControlFlow::Continue(())
        };
        _ = task::models(&program, &options, &budget, Some(&mut print));
    }
    read::goal(&mut program, "e(X, Y), v(Y)");
    let mut print = |answer: task::Answer| {
        writeln!(out, "{:?}", answer.values).unwrap();
        ControlFlow::Continue(())
    };
    task::query(&program, &program.queries[0], &QueryOptions::default(), &budget, &mut print).ok();
    out
}

/// Each program is some of the `rules`, among random facts over the `values`.
fn compare(file: &str, values: &[&str], rules: &[&str]) {
    let (mut random, mut packed_programs) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..60 {
        let mut lines = Vec::new();
        for _ in 0..7 {
            let [one, other] = [(); 2].map(|()| values[random.usize(..values.len())]);
            lines.extend([format!("e({one}, {other})."), format!("v({other}).")]);
        }
        lines.extend(rules.iter().filter(|_| random.u8(..3) == 0).map(|&rule| rule.to_owned()));
        random.shuffle(&mut lines);
        let text = lines.join("\n");
        let (packed, whole) = (read(file, &text, true), read(file, &text, false));
        assert_eq!(packed.whole().clauses, whole.clauses, "{text}");
        packed_programs += usize::from(matches!(packed.unpacked(), std::borrow::Cow::Owned(_)));
        assert_eq!(results(packed), results(whole), "{text}");
    }
    assert!(packed_programs > 30, "{packed_programs}");
}

#[test]
fn in_mgtp() {
    let values = ["a", "b", "'c d'", "'it\\'s'", "\"s\"", "0", "-1", "007", "n", "f(a)"];
    let rules = [
        "e(X, X) -> false.",
        "e(X, a), v(X) -> red(X) ; blue(X).",
        "red(X), e(X, 0) -> false.",
        "e(X, Y), e(Y, Z) -> e(X, Z).",
        "v(0), v(b) -> false.",
        "X = 1..2 -> v(X).",
        "#const n = 0.",
        "v(0) -> big(0). big(X), X < 2 -> big(X + 1).",
    ];
    compare("a.mgtp", &values, &rules);
}

#[test]
fn in_answer_set_programs() {
    let values = ["a", "b", "c'", "'d'", "\"s\"", "\"\\n\"", "0", "-1", "0x10", "n", "f(a)"];
    let rules = [
        ":- e(X, X).",
        "{ red(X) } :- e(X, a), v(X).",
        ":- v(b), not red(b).",
        "w :- e(b, c), v(a).",
        "half(10 / X) :- v(X).",
        "stray(Y) :- v(a), e(X, _), X = b.",
        "#const n = 0.",
        "#show v/1.",
    ];
    compare("a.lp", &values, &rules);
}

#[test]
fn in_prolog() {
    let values =
        ["a", "b", "'c d'", "'it''s'", "\"s\"", "0", "-1", "0'a", "[]", "'[]'", "(a)", "+"];
    let rules = [
        "e(b, X) :- v(X).",
        "v(b) :- !.",
        ":- table e/2.",
        ":- set_prolog_flag(double_quotes, atom).",
        "user:v(a).",
    ];
    compare("a.pl", &values, &rules);
}
