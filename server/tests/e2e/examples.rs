//! Each example gives what its first lines say.
//!
//! `% check: CODE` names its errors and warnings; with no such line it has none. A line such as
//! `% models --definite: 9 models, with p(a), q` names a command, its outcome, and what it prints.

use std::fs;
use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::cli::{MGTP, checkout};

fn run(command: &str, example: &Path) -> Value {
    let mut mgtp = Command::new(MGTP);
    let output = mgtp.args(command.split(' ')).arg("--json").arg(example).output().unwrap();
    serde_json::from_slice(&output.stdout).unwrap()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("{list} is no list"))
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The outcome in the header's words, and the models or answers as JSON.
fn outcome(command: &str, example: &Path) -> Option<(String, String)> {
    Some(match command.split(' ').next()? {
        "prove" => {
            let report = run(command, example);
            let verdict = report["szs"].as_str().or(report["status"].as_str());
            (verdict.unwrap().to_owned(), report["model"].to_string())
        }
        "models" => {
            let models = &run(&format!("{command} -n 0"), example)["models"];
            (counted(items(models).len(), "model"), models.to_string())
        }
        "query" => {
            let answers = &run(command, example)["queries"][0]["answers"];
            (counted(items(answers).len(), "answer"), answers.to_string())
        }
        _ => return None,
    })
}

fn check_example(example: &Path) {
    let text = fs::read_to_string(example).unwrap();
    let header = text.lines().map_while(|line| line.strip_prefix("% "));
    let (mut codes, mut claims) = (Vec::new(), 0);
    for (command, claim) in header.filter_map(|line| line.split_once(": ")) {
        if command == "check" {
            codes.extend(claim.split(", "));
        } else if let Some((found, printed)) = outcome(command, example) {
            let (expected, members) = claim.split_once(", with ").unwrap_or((claim, ""));
            assert_eq!(found, expected, "{command} {example:?}");
            for member in members.split_terminator(", ") {
                assert!(printed.contains(&format!("\"{member}\"")), "no {member} in {printed}");
            }
            claims += 1;
        }
    }
    assert!(claims + codes.len() > 0, "{example:?} does not say what it gives");

    let report = run("check", example);
    let grave = items(&report["diagnostics"])
        .iter()
        .filter(|found| found["severity"] == "error" || found["severity"] == "warning");
    let found: Vec<_> = grave.map(|found| found["code"].as_str().unwrap()).collect();
    assert_eq!(found, codes, "{example:?}");
}

#[test]
fn each_example_gives_what_its_first_lines_say() {
    let entries = fs::read_dir(checkout().join("examples")).unwrap();
    let examples: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    assert!(examples.len() >= 10);
    examples.iter().for_each(|example| check_example(example));
}
