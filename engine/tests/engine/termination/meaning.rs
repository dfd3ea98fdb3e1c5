//! A fix for a loop keeps the answers. On random programs, clingo says what they are.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::ops::ControlFlow;

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::task::{self, Model, ModelsOptions};

use super::{program, reports, swipl};
use crate::clingo;

/// Recursive rules over random edges, with some of the `extras` in their bodies.
fn random_program(random: &mut Rng, extras: &[&str]) -> String {
    let mut text = String::from("m(c).\n");
    let is_acyclic = random.bool();
    for _ in 0..random.usize(2..6) {
        let from = random.char('a'..='c');
        let to = random.char(if is_acyclic { char::from(from as u8 + 1) } else { 'a' }..='d');
        writeln!(text, "e({from},{to}).").unwrap();
    }
    let shapes = ["p(X,Z), e(Z,Y)", "e(X,Z), p(Z,Y)", "p(X,Z), p(Z,Y)", "q(X,Z), e(Z,Y)", "p(Y,X)"];
    let mut rules = vec!["p(X,Y) :- e(X,Y).".to_owned()];
    for _ in 0..random.usize(1..3) {
        let extra = if random.bool() { random.choice(extras).unwrap() } else { "" };
        rules.push(format!("p(X,Y) :- {}{extra}.", random.choice(shapes).unwrap()));
    }
    random.shuffle(&mut rules);
    text + &rules.join("\n") + "\nq(X,Y) :- p(X,Y).\n"
}

/// The text after each fix of its first warning.
fn fixed(text: &str, language: Language) -> Vec<String> {
    let reports = reports(&program(&format!("{text}?- p(a,_)."), language));
    let fixes = reports.iter().take(1).flat_map(|report| &report.fixes);
    let apply = |fix: &mgtp_engine::diagnostic::Fix| {
        let mut text = text.to_owned();
        fix.edits.iter().rev().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
        text
    };
    fixes.map(apply).collect()
}

#[test]
#[ignore = "needs clingo"]
fn a_fix_keeps_the_model_of_an_mgtp_program() {
    let mut random = Rng::with_seed(1);
    let texts =
        Vec::from_iter((0..80).map(|_| random_program(&mut random, &[", not m(Y)", ", X != Y"])));
    let mut count = 0;
    for (text, right) in texts.iter().zip(clingo::models(&texts)) {
        for text in fixed(text, Language::Mgtp) {
            let mut found = clingo::Models::new();
            let mut keep = |model: Model| {
                found.insert(model.atoms.into_iter().collect());
                ControlFlow::Continue(())
            };
            let (program, options) = (program(&text, Language::Mgtp), ModelsOptions::default());
            task::models(&program, &options, &Budget::unlimited(), Some(&mut keep)).unwrap();
            assert_eq!(found, right, "{text}");
            count += 1;
        }
    }
    assert!(count >= 50, "{count}");
}

#[test]
#[ignore = "needs clingo and swipl"]
fn a_fix_gives_a_prolog_program_the_answers_of_its_clauses_or_is_not_offered() {
    let mut random = Rng::with_seed(2);
    let extras = [", \\+ m(Y)", ", X \\== Y", ", !", ", write(x)", ", \\+ p(Y,X)"];
    let (mut as_clingo, mut results) = (Vec::new(), Vec::new());
    for _ in 0..80 {
        let text = random_program(&mut random, &extras);
        for result in fixed(&text, Language::Prolog) {
            if result.contains(":- table") {
                assert!(!extras[2..].iter().any(|extra| text.contains(extra)), "{result}");
            }
            if !extras[2..].iter().any(|extra| text.contains(extra)) {
                let rules = text.replace("\\+", "not").replace("\\==", "!=");
                as_clingo.push(rules + "#show. #show Y : p(a,Y).");
                results.push(result);
            }
        }
    }
    assert!(results.len() >= 25, "{}", results.len());
    for (text, right) in results.iter().zip(clingo::models(&as_clingo)) {
        let printed =
            swipl::run(text, "call_with_inference_limit(forall(p(a,Y), writeln(Y)), 100000, !)");
        let answers: BTreeSet<String> = printed.lines().map(String::from).collect();
        assert_eq!(BTreeSet::from([answers]), right, "{text}");
    }
}
