//! SWI-Prolog as an oracle.

use std::process::{Command, Stdio};

/// What the goal prints once the text is loaded.
pub fn run(text: &str, goal: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("program.pl");
    std::fs::write(&path, text).unwrap();
    let mut swipl = Command::new("swipl");
    swipl.args(["-q", "--stack-limit=64m", "-g", goal, "-t", "halt"]).arg(path);
    let output = swipl.stdin(Stdio::null()).output().expect("swipl should be on PATH");
    String::from_utf8(output.stdout).unwrap()
}
