//! What version 0.1.0 did, it still does. `tests/released/record` made the files with its binary.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};

use serde_json::{Value, json};

use super::{Folder, items, sorted, strings};

fn release() -> Folder {
    Folder::copy_of("tests/released/0.1.0")
}

/// Keys whose values are results. Those of the others are wording, effort or a free choice.
const RESULTS: &[&str] = &[
    "status",
    "szs",
    "count",
    "exhausted",
    "optimum",
    "extended",
    "holds",
    "verdict",
    "verified",
    "inferences",
    "core_minimal",
    "no_model",
    "changed",
    "code",
    "severity",
    "bindings",
    "assumed",
];

/// Whether `new` has every key of `old`, with a value of the same type and the same results.
fn keeps(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => old.iter().all(|(key, old)| {
            let is_result = RESULTS.contains(&&**key) && !old.is_null();
            new.get(key).is_some_and(|new| if is_result { old == new } else { keeps(old, new) })
        }),
        (Value::Array(old), Value::Array(new)) => {
            old.iter().all(|old| new.iter().any(|new| keeps(old, new)))
        }
        // A method that did not apply may do so now.
        (Value::Null, _) => true,
        _ => std::mem::discriminant(old) == std::mem::discriminant(new),
    }
}

/// All the models must be the same. How many lie on the way to an optimum is free.
fn compare_models(arguments: &str, old: &mut Value, new: &Value) {
    if old.get("optimum").is_some() {
        old.as_object_mut().unwrap().remove("count");
    } else if old["exhausted"] == true && old.get("models").is_some() {
        let models = |report| sorted(items(report).iter().map(strings));
        assert_eq!(models(&new["models"]), models(&old["models"]), "{arguments}");
    }
}

#[test]
fn its_commands_settings_proofs_and_formatted_files_give_the_same_results() {
    let folder = release();
    let results = folder.read("results.tsv");
    assert_eq!(results.lines().count(), folder.read("commands.txt").lines().count());
    for line in results.lines() {
        let [arguments, status, old] = Vec::from_iter(line.split('\t'))[..] else {
            panic!("{line}")
        };
        let run = folder.run(&format!("{arguments} --json"));
        assert_eq!(run.status, status.parse().ok(), "{arguments}: {run:?}");
        let (mut old, new): (Value, _) = (serde_json::from_str(old).unwrap(), run.json());
        compare_models(arguments, &mut old, &new);
        if let Some(trials) = old.get_mut("strategies").and_then(Value::as_array_mut) {
            trials.retain(|trial| !trial["status"].is_null());
        }
        assert!(keeps(&old, &new), "{arguments} gave\n{old}\nand now gives\n{new}");
    }
}

#[test]
fn a_lost_key_another_type_or_another_result_is_a_break() {
    let old = json!({"count": 1, "core": [{"line": 1}]});
    assert!(keeps(&old, &json!({"count": 1, "core": [{"line": 2, "new": 0}]})));
    assert!(!keeps(&old, &json!({"count": 2, "core": [{"line": 1}]})));
    assert!(!keeps(&old, &json!({"count": 1, "core": [{"line": "1"}]})));
    assert!(!keeps(&old, &json!({"count": 1, "core": [{"row": 1}]})));
}

#[test]
fn its_flags_are_all_there() {
    let folder = release();
    let flags = folder.read("flags.txt");
    assert_eq!(flags.lines().count(), 15);
    for (command, flags) in flags.lines().map(|line| line.split_once(' ').unwrap()) {
        let help = folder.run(&format!("{command} -h")).ends_with(0).out;
        let words = Vec::from_iter(help.split([' ', ',', '\n']));
        assert!(flags.split(' ').all(|flag| words.contains(&flag)), "{command} {flags}\n{help}");
    }
}

#[test]
fn its_protocol_commands_are_all_there() {
    let mut server = Command::new(env!("CARGO_BIN_EXE_mgtp-lsp"))
        .args(["--stdio", &format!("--clientProcessId={}", std::process::id())])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let request =
        json!({"jsonrpc": "2.0", "id": 1, "method": "initialize", "params": {"capabilities": {}}});
    let request = request.to_string();
    write!(server.stdin.as_ref().unwrap(), "Content-Length: {}\r\n\r\n{request}", request.len())
        .unwrap();
    let (mut output, mut header) = (BufReader::new(server.stdout.take().unwrap()), String::new());
    while !header.ends_with("\r\n\r\n") {
        assert_ne!(output.read_line(&mut header).unwrap(), 0);
    }
    let length = header.split_whitespace().nth(1).unwrap().parse().unwrap();
    let reply: Value = serde_json::from_reader(output.by_ref().take(length)).unwrap();
    server.wait().unwrap();
    let commands = strings(&reply["result"]["capabilities"]["executeCommandProvider"]["commands"]);
    for command in release().read("protocol-commands.txt").lines() {
        assert!(commands.contains(&command), "{command} is not in {commands:?}");
    }
}
