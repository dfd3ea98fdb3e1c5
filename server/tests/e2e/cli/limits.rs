//! Runs that do not end by themselves, and input that is too much.

use std::io::{BufRead, BufReader, Read};
use std::process::{Child, ChildStdout};

use super::{Folder, Run, items};

/// It has more models than could ever be listed.
const MANY: &str = "n(1..60). n(X) -> a(X) ; b(X).";

/// Lists the models of [`MANY`], and waits for the first.
fn listing(folder: &Folder) -> (Child, BufReader<ChildStdout>) {
    let mut child = folder.command("models -n 0 a.mgtp --time-limit 120").spawn().unwrap();
    let (mut out, mut line) = (BufReader::new(child.stdout.take().unwrap()), String::new());
    out.read_line(&mut line).unwrap();
    assert!(line.starts_with("Model 1: "), "{line}");
    (child, out)
}

#[test]
fn a_limit_keeps_what_was_found_and_ends_with_3() {
    let report = Folder::with(&[("a.mgtp", MANY)]).json("models -n 0 a.mgtp --time-limit 1", 3);
    assert_eq!(
        (report["exhausted"].as_bool(), report["reason"].as_str()),
        (Some(false), Some("time limit"))
    );
    assert_eq!(report["count"], items(&report["models"]).len());
    assert_ne!(report["count"], 0);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let folder = Folder::with(&[("a.mgtp", MANY)]);
    let (child, out) = listing(&folder);
    drop(out);
    assert_eq!(Run::from(child.wait_with_output().unwrap()).ends_with(0).err, "");
}

#[cfg(unix)]
#[test]
fn control_c_prints_what_was_found() {
    let folder = Folder::with(&[("a.mgtp", MANY)]);
    let (mut child, mut out) = listing(&folder);
    let signal = format!("kill -INT {}", child.id());
    assert!(std::process::Command::new("sh").args(["-c", &signal]).status().unwrap().success());
    let mut rest = String::new();
    out.read_to_string(&mut rest).unwrap();
    assert!(rest.ends_with("before the search was cut short: cancelled\n"));
    assert_eq!(child.wait().unwrap().code(), Some(3));
}

#[cfg(unix)]
#[test]
fn a_signal_ends_a_tptp_run_with_its_szs_line() {
    // It has only infinite models, and its saturation never ends.
    let dense = "fof(step, axiom, ![X]: (less(X, s(X)) & ~less(X, X))).
        fof(transitive, axiom, ![X, Y, Z]: ((less(X, Y) & less(Y, Z)) => less(X, Z))).
        fof(dense, axiom, ![X, Y]: (less(X, Y) => ?[Z]: (less(X, Z) & less(Z, Y)))).";
    let folder = Folder::with(&[("a.p", dense)]);
    for (signal, status) in
        [("XCPU", "Timeout"), ("ALRM", "Timeout"), ("TERM", "User"), ("INT", "User")]
    {
        let mut child = folder.command("prove a.p --verbose").spawn().unwrap();
        // The log starts after the handlers are set.
        child.stderr.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let kill = format!("kill -{signal} {}", child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
        let run = Run::from(child.wait_with_output().unwrap()).ends_with(3);
        assert!(run.out.ends_with(&format!("% SZS status {status} for a\n")), "{signal}: {run:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn output_that_cannot_be_written_is_a_failure() {
    let folder = Folder::with(&[("a.mgtp", "p.")]);
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let run = Run::from(folder.command("prove a.mgtp").stdout(full).output().unwrap());
    assert!(run.ends_with(1).err.starts_with("error: cannot write the result"));
}

#[test]
fn the_time_limit_holds_while_input_is_awaited() {
    let folder = Folder::with(&[]);
    let mut child = folder.command("prove - --json --time-limit 0.1").spawn().unwrap();
    let _still_open = child.stdin.take();
    let report = Run::from(child.wait_with_output().unwrap()).ends_with(3).json();
    let expected =
        serde_json::json!({"status": "unknown", "reason": "time limit", "phase": "reading"});
    assert_eq!(report, expected);
}

#[test]
fn hard_input_gets_an_answer_a_refusal_or_unknown() {
    let nested = format!("p({}a{}).", "f(".repeat(200_000), ")".repeat(200_000));
    let body = format!("p. {} -> q.", vec!["p"; 20_000].join(", "));
    let inputs: [(&str, &[i32]); 8] = [
        (&nested, &[1, 3]),
        (&"(".repeat(200_000), &[1, 3]),
        ("n(1..9000000000000).", &[1, 3]),
        ("declare p(9000000000000). p(1).", &[1]),
        ("n(2). n(X) -> n(X * X).", &[1]),
        ("t(a). t(X) -> t(f(X, X)).", &[3]),
        (&body, &[0, 3]),
        ("#include \".\".", &[1]),
    ];
    for (text, statuses) in inputs {
        let run = Folder::with(&[("a.mgtp", text)])
            .run("models a.mgtp --json --time-limit 1 --memory-limit 1024");
        assert!(run.status.is_some_and(|status| statuses.contains(&status)), "{text:.40}: {run:?}");
        run.json();
    }
}

#[test]
fn an_endless_query_leaves_time_for_the_next() {
    let folder =
        Folder::with(&[("a.mgtp", "n(0). n(Y) :- n(X), Y = X + 1. p. ?- n(X), X < 0. ?- p.")]);
    let report = folder.json("query a.mgtp --time-limit 3", 3);
    let exhausted = items(&report["queries"]).iter().map(|query| &query["exhausted"]);
    assert_eq!(Vec::from_iter(exhausted), [false, true]);
}
