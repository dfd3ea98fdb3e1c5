use std::io::Write;
use std::process::{Command, Stdio};

use super::{count, random, read, run_all};

/// Whether E finds the problem satisfiable, if it can tell.
pub fn is_satisfiable(text: &str) -> Option<bool> {
    let mut prover = Command::new("eprover")
        .args(["--auto", "--silent", "--tstp-in", "--processed-clauses-limit=500", "--cpu-limit=1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("E is installed");
    prover.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = String::from_utf8(prover.wait_with_output().unwrap().stdout).unwrap();
    match output.split_once("SZS status ")?.1.split_whitespace().next()? {
        "Satisfiable" | "CounterSatisfiable" => Some(true),
        "Unsatisfiable" | "Theorem" | "ContradictoryAxioms" => Some(false),
        _ => None,
    }
}

#[test]
#[ignore = "needs E"]
fn every_method_agrees_with_e() {
    let (total, mut compared) = (count(400), 0);
    for text in random::problems(total) {
        let Some(is_satisfiable) = is_satisfiable(&text) else { continue };
        let findings = run_all(&read(&text));
        let (agreeing, dissenting) = match is_satisfiable {
            true => (findings.satisfiable, findings.cores.len()),
            false => (findings.cores.len(), findings.satisfiable),
        };
        assert_eq!(dissenting, 0, "{findings:?}\n{text}");
        compared += u64::from(agreeing > 0);
    }
    assert!(compared > total * 3 / 4, "only {compared} compared");
}
