//! `mgtp.toml`

use serde_json::json;

use super::{Folder, diagnostics};

#[test]
fn files_that_belong_together_are_read_together() {
    let folder = Folder::with(&[
        ("mgtp.toml", "[[program]]\nfiles = ['rules.mgtp', 'data/*.mgtp']\n"),
        ("rules.mgtp", "p(X) -> q(X)."),
        ("data/one.mgtp", "p(1)."),
        ("data/two.mgtp", "p(2)."),
        ("data/deeper/three.mgtp", "p(3)."),
    ]);
    assert_eq!(diagnostics(&folder.json("check rules.mgtp", 0)), [""; 0]);
    for files in ["rules.mgtp", "data/two.mgtp", "./data/../rules.mgtp data/one.mgtp"] {
        let models = &folder.json(&format!("models {files}"), 0)["models"];
        assert_eq!(*models, json!([["p(1)", "p(2)", "q(1)", "q(2)"]]));
    }
    assert_eq!(folder.json("models data/deeper/three.mgtp", 0)["models"], json!([["p(3)"]]));
}

#[test]
fn the_more_particular_value_of_a_constant_wins() {
    let text = "#const a = 1. #const b = 1. #const c = 1. #const d = 1. p(a, b, c, d).";
    let configuration = "[constants]\nb = 2\nc = 2\nd = 2\n\
                         [[program]]\nfiles = ['below']\nconstants = { c = 'f(3)', d = 3 }";
    let folder = Folder::with(&[("mgtp.toml", configuration), ("below/a.mgtp", text)]);
    assert_eq!(folder.json("models below/a.mgtp -c d=4", 0)["models"], json!([["p(1,2,f(3),4)"]]));
}

#[test]
fn levels_change_lints_but_not_errors_nor_runs() {
    let levels = "[lints]\nundefined-predicate = 'error'\nsingleton-variable = 'off'\nrange-restriction = 'off'";
    let folder = Folder::with(&[
        ("mgtp.toml", levels),
        ("a.mgtp", "p :- q(X)."),
        ("b.mgtp", "true -> p(X)."),
    ]);
    let expected = ["a.mgtp:1:6 error undefined-predicate", "b.mgtp:1:11 error range-restriction"];
    assert_eq!(diagnostics(&folder.json("check", 1)), expected);
    assert_eq!(folder.json("prove a.mgtp", 0)["status"], "satisfiable");
}

#[test]
fn its_limits_hold_unless_a_flag_overrides_them() {
    let folder = Folder::with(&[
        ("mgtp.toml", "[limits]\ntime = 0.1"),
        ("a.mgtp", "n(0). n(X) -> n(X + 1)."),
    ]);
    assert_eq!(folder.json("models a.mgtp", 3)["reason"], "time limit");
    assert_eq!(
        folder.json("models a.mgtp --time-limit 600 --memory-limit 4", 3)["reason"],
        "memory limit"
    );
}

#[test]
fn a_mistake_is_reported_at_its_line_and_stops_a_run() {
    let folder = Folder::with(&[("a.mgtp", "p."), ("b.mgtp", "p.")]);
    let text = "[limits]\r\ntime = 'soon'\r\n".encode_utf16();
    folder.write(
        "mgtp.toml",
        Vec::from_iter([0xfeff].into_iter().chain(text).flat_map(u16::to_le_bytes)),
    );
    for arguments in ["check", "check mgtp.toml", "prove a.mgtp"] {
        assert_eq!(diagnostics(&folder.json(arguments, 1)), ["mgtp.toml:2:8 error config"]);
    }
}
