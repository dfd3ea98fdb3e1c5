//! E confirms the cores of random TPTP problems.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;
use mgtp_engine::program::Language;
use mgtp_engine::task::Strategy;

use super::core;
use crate::forms::expand;

const OBJECTS: [(&str, &str); 4] =
    [("\"x\"", "ox"), ("\"y\"", "oy"), ("7", "seven"), ("8", "eight")];

fn forms(letter: char) -> &'static [&'static str] {
    match letter {
        't' => &["a", "b", "\"x\"", "\"y\"", "7", "8"],
        'p' => &["p", "q"],
        'l' => &["$p($t)", "$p($t)", "~$p($t)", "a = $t", "b != $t"],
        'f' => &[
            "$l",
            "$l",
            "$l | $l",
            "$l & $l",
            "![X]: X = a",
            "![X]: (X = a | $p(X))",
            "![X]: ($p(X) => $p(X))",
            "![X]: ($p(X) => X = b)",
            "![X]: (r(X) <=> ($p(X) & $l))",
            "?[X]: ~$p(X)",
        ],
        _ => unreachable!("{letter}"),
    }
}

/// E's verdict. It gets the distinct objects as constants, with axioms that keep them apart.
fn is_satisfiable(formulas: &[&String]) -> bool {
    let mut text = String::from_iter(formulas.iter().map(|it| format!("fof(f, axiom, {it}).\n")));
    let named = Vec::from_iter(OBJECTS.into_iter().filter(|(object, _)| text.contains(object)));
    for (at, (object, constant)) in named.iter().enumerate() {
        text = text.replace(object, constant);
        text.extend(
            named[..at].iter().map(|(_, other)| format!("fof(d, axiom, {constant} != {other}).\n")),
        );
    }
    let mut prover = Command::new("eprover")
        .args(["--satauto", "--silent", "--tstp-in", "--cpu-limit=20"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("eprover runs");
    prover.stdin.take().unwrap().write_all(format!("{text}fof(t, axiom, t).").as_bytes()).unwrap();
    let output = String::from_utf8(prover.wait_with_output().unwrap().stdout).unwrap();
    let is_satisfiable = output.contains("status Satisfiable");
    assert!(is_satisfiable || output.contains("status Unsatisfiable"), "{text}{output}");
    is_satisfiable
}

#[test]
#[ignore = "needs eprover"]
fn cores_of_tptp_problems_have_no_model_and_shrunk_ones_no_spare_formula() {
    let (mut random, mut refuted) = (Rng::with_seed(14), 0);
    for _ in 0..80 {
        let formulas = Vec::from_iter((0..6).map(|_| expand("$f", forms, &mut random)));
        let text = String::from_iter(formulas.iter().map(|it| format!("fof(f, axiom, {it}).\n")));
        let mut cores = BTreeSet::new();
        for strategy in [Strategy::Auto, Strategy::Sat, Strategy::Saturation] {
            let Some(found) = core(&text, Language::Tptp, strategy, false) else { break };
            cores.insert((found, false));
            cores.insert((core(&text, Language::Tptp, strategy, true).unwrap(), true));
        }
        refuted += usize::from(!cores.is_empty());
        for (lines, is_shrunk) in cores {
            let without = |left_out| {
                let kept = lines.iter().filter(|&&line| line != left_out);
                is_satisfiable(&Vec::from_iter(kept.map(|line| &formulas[line - 1])))
            };
            assert!(!without(0), "{lines:?} has a model:\n{text}");
            assert!(!is_shrunk || lines.iter().all(|&line| without(line)), "{lines:?} of\n{text}");
        }
    }
    assert!(refuted >= 25, "only {refuted} had no model");
}
