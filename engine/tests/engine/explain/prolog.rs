//! Proof trees and deepest failures, and SWI-Prolog's word on them.

use std::process::Command;

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::task::{self, QueryOptions, WhyNotReport, WhyReport};

use crate::forms::expand;

fn asked(text: &str, goal: &str) -> Program {
    let mut program = read::text(text, Language::Prolog);
    read::goal(&mut program, goal);
    program
}

fn why(program: &Program, answer: usize) -> WhyReport {
    let (options, budget) = (QueryOptions::default(), Budget::unlimited());
    task::explain_answer(program, &program.queries[0], &options, answer, &budget).unwrap()
}

fn why_not(program: &Program) -> WhyNotReport {
    task::why_no_answer(program, &program.queries[0], &Budget::unlimited()).unwrap()
}

fn blockers(text: &str, goal: &str) -> Vec<String> {
    why_not(&asked(text, goal)).attempts.into_iter().filter_map(|it| it.blocked_by).collect()
}

#[test]
fn a_proof_has_the_branch_that_was_taken_with_its_final_values() {
    let text = "size(N, S) :- ( N > 9 -> S = big ; small(S) ), \\+ odd(S).\nsmall(wee). small(tiny). odd(wee).";
    let derivation = why(&asked(text, "size(3, S)"), 0).derivation;
    let instances = Vec::from_iter(derivation.iter().map(|step| &*step.instance));
    assert_eq!(instances[1..], ["size(3,tiny) :- small(tiny), \\+odd(tiny)", "small(tiny)"]);
    assert_eq!(derivation[1].absent, ["odd(tiny)"]);
    assert_eq!(why(&asked(text, "small(S)"), 1).atom, "small(tiny)");
    assert_eq!(why(&asked(text, "small(S)"), 2).holds, Some(false));
}

#[test]
fn a_failure_inside_a_call_that_succeeded_is_not_blamed() {
    let text = "len([], 0). len([_|T], N) :- len(T, M), N is M + 1.
                deep(0) :- fail. deep(N) :- N > 0, M is N - 1, deep(M). either :- deep(9). either.
                p :- either, \\+ deep(9), q(1). q(2).";
    assert_eq!(blockers(text, "len([a,b], 3)"), ["3 is 1+1"]);
    assert_eq!(blockers(text, "p"), ["q(1)"]);
}

#[test]
fn a_run_that_does_not_end_is_unknown() {
    let program = asked("p :- p.", "p");
    let report =
        task::why_no_answer(&program, &program.queries[0], &Budget::unlimited().with_steps(20_000));
    assert!(matches!(report.unwrap(), WhyNotReport { holds: None, reason: Some(_), .. }));
}

/// A predicate calls only those with later letters, so every run ends.
fn forms(letter: char) -> &'static [&'static str] {
    match letter {
        'k' => &["1", "2", "3"],
        'x' => &["X", "X", "Y", "$k"],
        'f' => &["r($x)", "r($x)", "s($x,$x)"],
        'g' => &["$f", "$f", "$f", "\\+ r($k)", "X = $k", "($f ; $f)", "(r($k) -> $f ; $f)"],
        'h' => &["q($x)", "q($x)", "$g"],
        'P' => &["p($x) :- $h, $h.\n", "p($x) :- $h, $h, $h.\n"],
        'Q' => &["q($x) :- $g, $g.\n", "q($x) :- $g.\n"],
        'R' => &["r($k). r($k). s($k,$k). s($k,$k).\n"],
        _ => unreachable!("{letter}"),
    }
}

#[test]
#[ignore = "needs SWI-Prolog"]
fn swi_prolog_proves_each_step_and_fails_each_blocker() {
    let (mut random, folder) = (Rng::with_seed(8), tempfile::tempdir().unwrap());
    let (mut script, mut proofs) =
        (":- style_check(-singleton). :- style_check(-discontiguous).\n".to_owned(), 0);
    for number in 0..200 {
        let text = expand("$P$P$Q$Q$R", forms, &mut random);
        let program = asked(&text, "p(1)");
        let (proof, failure) = (why(&program, 0), why_not(&program));
        assert_eq!(proof.holds, failure.holds, "{text}");
        let mut claims = Vec::from_iter(proof.derivation.iter().map(|step| step.atom.clone()));
        claims.extend(
            proof.derivation.iter().flat_map(|step| &step.absent).map(|it| format!("\\+ {it}")),
        );
        claims.extend(
            failure.attempts.iter().map(|it| format!("\\+ ({})", it.blocked_by.as_ref().unwrap())),
        );
        assert!(!claims.is_empty(), "{text}");
        claims.push(if proof.holds == Some(true) { "p(1)" } else { "\\+ p(1)" }.into());
        proofs += usize::from(proof.holds == Some(true));
        let checks = String::from_iter(
            claims.iter().map(|it| format!(":- ({it}) -> true ; writeq(({it})), nl.\n")),
        );
        let mut renamed = text + &checks;
        for name in ["p(", "q(", "r(", "s("] {
            renamed = renamed
                .replace("writeq(", "@")
                .replace(name, &name.replace('(', &format!("{number}(")))
                .replace('@', "writeq(");
        }
        script += &renamed;
    }
    assert!((40..160).contains(&proofs), "{proofs}");
    std::fs::write(folder.path().join("claims.pl"), script + ":- writeln(checked).").unwrap();
    let run = Command::new("swipl")
        .args(["-q", "-g", "halt", "claims.pl"])
        .current_dir(folder.path())
        .output();
    assert_eq!(String::from_utf8(run.unwrap().stdout).unwrap(), "checked\n");
}
