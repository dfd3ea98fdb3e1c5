//! Holds verdicts against bounded runs in SWI-Prolog.

use std::fmt::Write;

use mgtp_engine::termination::{Answer, Verdict};

use super::swipl;

/// The calls whose runs contradict the answers, each of which is about a mode.
pub fn counterexamples(text: &str, answers: &[Answer]) -> Vec<String> {
    let mut claims = String::new();
    for answer in answers {
        match answer.stem.iter().chain(&answer.cycle).next() {
            Some(call) => writeln!(claims, "'$claim'(loops({call})).").unwrap(),
            None if answer.verdict == Verdict::Finite => {
                writeln!(claims, "'$claim'(ends({})).", answer.calls).unwrap()
            }
            None => {}
        }
    }
    let checker = include_str!("bounded.pl");
    let output =
        swipl::run(&format!("{text}\n:- dynamic '$claim'/1.\n{claims}{checker}"), "bounded:check");
    let checked = format!("checked {}\n", claims.lines().count());
    let refuted = output.strip_suffix(&checked).unwrap_or_else(|| panic!("{output}\n{text}"));
    refuted.lines().map(String::from).collect()
}
