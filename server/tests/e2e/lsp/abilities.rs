//! The server sends only what the editor has declared, and accepts what it may declare.

use serde_json::{Value, json};

use super::editor::*;

const PROGRAM: &str = "% One,\n% two.\n#const n = 1.\ne(a, b).\n\
    p(X, Y) :- p(X, Z), e(Z, Y).\np(X, Y) :- e(X, Y).\nidle(n).\n?- p(a, Y).";

/// Whether each optional form is used.
fn forms(capabilities: Value) -> [(&'static str, bool); 8] {
    let mut editor = Editor::with(capabilities, &[]);
    editor.open("a.mgtp", PROGRAM);
    let published = editor.await_codes("a.mgtp", &["infinite-sld", "irrelevant-clause"]);
    let actions = editor.actions("a.mgtp", [4, 12, 4, 12]);
    let completions = editor.ask_at("completion", "a.mgtp", 6, 6);
    [
        ("literals", actions.iter().any(|it| !it["command"].is_string())),
        ("preferred", actions.iter().any(|it| it.get("isPreferred").is_some())),
        ("action kinds", editor.capabilities["codeActionProvider"].is_object()),
        ("rename options", editor.capabilities["renameProvider"].is_object()),
        ("related", published["diagnostics"][0].get("relatedInformation").is_some()),
        ("tags", published["diagnostics"][1].get("tags").is_some()),
        ("new kinds", items(&completions["items"]).iter().any(|it| it["kind"].as_u64() > Some(18))),
        ("markdown", editor.ask_at("hover", "a.mgtp", 3, 0)["contents"]["kind"] == "markdown"),
    ]
}

#[test]
fn optional_forms_go_only_to_an_editor_that_declares_them() {
    let declared = json!({"textDocument": {
        "codeAction": {
            "codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}},
            "isPreferredSupport": true,
        },
        "rename": {"prepareSupport": true},
        "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1, 2]}},
        "completion": {"completionItemKind": {"valueSet": Vec::from_iter(1..=25)}},
        "hover": {"contentFormat": ["markdown"]},
    }});
    forms(declared).iter().for_each(|(form, is_used)| assert!(is_used, "{form}"));
    forms(json!({})).iter().for_each(|(form, is_used)| assert!(!is_used, "{form}"));
}

#[test]
fn without_literals_a_fix_is_a_command_that_applies_its_edit() {
    let mut editor = Editor::with(json!({"workspace": {"applyEdit": true}}), &[]);
    editor.open("a.mgtp", "level(HIGH).");
    let fix = editor.actions("a.mgtp", [0, 7, 0, 7]).remove(0);
    editor.execute(&fix);
    let edits = &editor.next("workspace/applyEdit")["edit"]["changes"][editor.uri("a.mgtp")];
    assert_eq!(apply("level(HIGH).", edits), "level(high).");
}

#[test]
fn custom_kinds_and_an_empty_root_are_accepted() {
    for (kinds, sent) in
        [(json!(["comment", "proof"]), json!("comment")), (json!(["proof"]), Value::Null)]
    {
        let mut editor = Editor::uninitialised(&["--stdio"]);
        let capabilities = json!({"textDocument": {
            "foldingRange": {"foldingRangeKind": {"valueSet": kinds}},
            "hover": {"contentFormat": ["asciidoc", "plaintext"]},
        }});
        editor.request("initialize", json!({"capabilities": capabilities, "rootUri": ""}));
        editor.open("a.mgtp", PROGRAM);
        let folds = editor.ask("foldingRange", "a.mgtp", json!({}));
        let comment = items(&folds).iter().find(|fold| fold["startLine"] == 0).unwrap();
        assert_eq!(comment["kind"], sent);
    }
}

#[cfg(unix)]
#[test]
fn brackets_and_bars_are_escaped_in_a_uri() {
    let mut editor = Editor::with(plugin(), &[("[old]/a|b.mgtp", "p.")]);
    editor.open("a.mgtp", "#include \"[old]/a|b.mgtp\".\nq :- p.");
    let found = editor.ask_at("definition", "a.mgtp", 1, 5);
    assert!(text(&found[0]["uri"]).ends_with("/%5Bold%5D/a%7Cb.mgtp"), "{found}");
}
