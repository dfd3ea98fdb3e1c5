//! Several files: includes, `mgtp.toml`, and changes on the disk.

use serde_json::{Value, json};

use super::editor::*;

const MAIN: &str = "#include \"parts/facts.mgtp\".\n#include \"rules.mgtp\".\n";
const RULES: &str = "reach(X) :- edge(X, _).\n";
const PROJECT: &[(&str, &str)] =
    &[("main.mgtp", MAIN), ("parts/facts.mgtp", "edge(1, 2).\n"), ("rules.mgtp", RULES)];

#[test]
fn a_file_is_checked_with_its_includer_and_again_when_a_sibling_changes_in_the_editor() {
    let mut editor = Editor::with(plugin(), PROJECT);
    assert_eq!(editor.open_checked("rules.mgtp", RULES), [Value::Null; 0]);
    assert_eq!(editor.open_checked("parts/facts.mgtp", "edge(1, 2).\n"), [Value::Null; 0]);
    editor.edit("parts/facts.mgtp", 2, [0, 0, 0, 4], "link");
    editor.await_codes("rules.mgtp", &["undefined-predicate"]);
    editor.close("parts/facts.mgtp");
    editor.await_codes("rules.mgtp", &[]);
}

#[test]
fn changes_on_the_disk_are_noticed_whether_or_not_the_editor_watches() {
    for watches in [true, false] {
        let mut capabilities = plugin();
        capabilities["workspace"] =
            json!({"didChangeWatchedFiles": {"dynamicRegistration": watches}});
        let mut editor = Editor::with(capabilities, &PROJECT[1..]);
        if watches {
            let registered = editor.next("client/registerCapability");
            assert!(registered.to_string().contains("**/mgtp.toml"));
        }
        assert_eq!(codes(&editor.open_checked("rules.mgtp", RULES)), ["undefined-predicate"]);
        let mut save = |name, text, expected| {
            editor.write(name, text);
            if watches {
                let changes = json!({"changes": [{"uri": editor.uri(name), "type": 2}]});
                editor.notify("workspace/didChangeWatchedFiles", changes);
            }
            editor.await_codes("rules.mgtp", expected);
        };
        save("main.mgtp", MAIN, &[]);
        save("parts/facts.mgtp", "link(1, 2). % renamed\n", &["undefined-predicate"]);
        save("mgtp.toml", "[lints]\nundefined-predicate = 'off'", &[]);
    }
}

#[test]
fn a_missing_include_is_an_error_until_its_buffer_is_opened() {
    let mut editor = Editor::new();
    assert_eq!(codes(&editor.open_checked("a.mgtp", "#include \"new.mgtp\".")), ["include"]);
    editor.open("new.mgtp", "p.");
    editor.await_codes("a.mgtp", &[]);
}

#[test]
fn errors_in_closed_files_of_the_program_are_shown_until_it_is_closed() {
    let files = [("lib.mgtp", "p.\np -> q(X)."), ("mgtp.toml", "[limits]\n\ntime = 'long'")];
    let mut editor = Editor::with(plugin(), &files);
    assert_eq!(editor.open_checked("a.mgtp", "#include \"lib.mgtp\"."), [Value::Null; 0]);
    editor.await_codes("lib.mgtp", &["range-restriction"]);
    let config = editor.await_codes("mgtp.toml", &["config"]);
    assert_eq!(config["diagnostics"][0]["range"], range([2, 7, 2, 13]));
    editor.close("a.mgtp");
    editor.await_codes("lib.mgtp", &[]);
    editor.await_codes("mgtp.toml", &[]);
}

#[test]
fn an_open_project_file_is_checked_and_wins_over_the_disk() {
    let mut editor = Editor::with(plugin(), &[("mgtp.toml", "[constants]\nn = 1")]);
    editor.open("a.mgtp", "p(n). false :- p(2).");
    assert_eq!(editor.run("mgtp.prove", "a.mgtp", json!({}))["status"], "satisfiable");
    assert_eq!(codes(&editor.open_checked("mgtp.toml", "[constants]\nn = 2\n[limit]")), ["config"]);
    assert_eq!(editor.run("mgtp.prove", "a.mgtp", json!({}))["status"], "unsatisfiable");
}

#[test]
fn a_rename_edits_open_and_closed_files() {
    let capabilities = json!({"workspace": {"workspaceEdit": {"documentChanges": true}}});
    let mut editor = Editor::with(capabilities, PROJECT);
    editor.open("rules.mgtp", RULES);
    editor.await_codes("rules.mgtp", &[]);
    let params = json!({"position": {"line": 0, "character": 13}, "newName": "link"});
    let change = |uri, version: Option<i32>, place| json!({"textDocument": {"uri": uri, "version": version}, "edits": [{"range": range(place), "newText": "link"}]});
    let expected = [
        change(editor.uri("parts/facts.mgtp"), None, [0, 0, 0, 4]),
        change(editor.uri("rules.mgtp"), Some(1), [0, 12, 0, 16]),
    ];
    assert_eq!(editor.ask("rename", "rules.mgtp", params)["documentChanges"], json!(expected));
}

#[test]
fn a_large_file_gets_its_errors_first_and_keeps_its_lints_meanwhile() {
    let mut editor = Editor::new();
    let rules: String =
        (0..2000).map(|number| format!("p{number}(X) -> p{}(X).\n", number + 1)).collect();
    let found =
        editor.open_checked("a.mgtp", &format!("p0(1).\n{rules}q(X) :- p0(X), p0(Once).\n"));
    assert_eq!(codes(&found), ["singleton-variable"]);
    editor.edit("a.mgtp", 2, [1, 0, 1, 0], "p0(X) -> r(X, Y).\nbroken(.\n");
    let first = editor.notification("textDocument/publishDiagnostics", |it| it["version"] == 2);
    let first = items(&first["diagnostics"]);
    assert_eq!(codes(first), ["range-restriction", "syntax", "singleton-variable"]);
    assert_eq!(first[2]["range"], range([2003, 18, 2003, 22]));
}

#[test]
fn a_list_of_symbols_that_was_cut_says_so() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", &String::from_iter((0..1001).map(|number| format!("item{number}.\n"))));
    assert_eq!(items(&editor.request("workspace/symbol", json!({"query": "item"}))).len(), 1000);
    assert!(text(&editor.next("window/showMessage")["message"]).contains("first 1000 symbols"));
}

#[test]
fn references_past_the_last_includer_that_is_read_come_with_a_warning() {
    let names = Vec::from_iter((0..33).map(|number| format!("user{number}.mgtp")));
    let users = names.iter().map(|name| (&**name, "#include \"lib.mgtp\". q :- p."));
    let mut editor = Editor::with(plugin(), &Vec::from_iter(users.chain([("lib.mgtp", "p.")])));
    editor.open_checked("lib.mgtp", "p.");
    let params =
        json!({"position": {"line": 0, "character": 0}, "context": {"includeDeclaration": false}});
    assert_eq!(items(&editor.ask("references", "lib.mgtp", params)).len(), 32);
    let warning = editor.next("window/showMessage");
    assert!(
        warning["type"] == 2 && text(&warning["message"]).contains("may be incomplete"),
        "{warning}"
    );
}

#[test]
fn a_rename_that_changes_an_order_comes_with_a_warning() {
    let mut editor = Editor::new();
    editor.open("a.lp", "p(ann; bob).\nfirst(X) :- p(X), p(Y), X < Y.");
    editor.ask(
        "rename",
        "a.lp",
        json!({"position": {"line": 0, "character": 3}, "newName": "zed"}),
    );
    assert!(text(&editor.next("window/showMessage")["message"]).contains("sorts"));
}
