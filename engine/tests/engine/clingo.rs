//! clingo as an oracle: many programs through one process.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use serde::de::DeserializeOwned;

pub type Models = BTreeSet<BTreeSet<String>>;

const SCRIPT: &str = r#"
import clingo, json, sys
def models(text):
    control = clingo.Control(["0", "--warn=none"] + ["--project"] * ('#project' in text))
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        return [[str(atom) for atom in model.symbols(shown=True)] for model in found]
json.dump([models(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

/// The stable models of each program. One with `#project` gives one model for each projection.
pub fn models(programs: &[String]) -> Vec<Models> {
    run(SCRIPT, programs)
}

/// Gives the programs to a Python script, as JSON, and reads the JSON that it prints.
pub fn run<T: DeserializeOwned>(script: &str, programs: &[String]) -> T {
    let mut python = Command::new("python3")
        .args(["-c", script])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("python3 runs");
    python.stdin.take().unwrap().write_all(&serde_json::to_vec(programs).unwrap()).unwrap();
    let output = python.wait_with_output().unwrap();
    assert!(output.status.success(), "clingo failed, or is not installed");
    serde_json::from_slice(&output.stdout).unwrap()
}
