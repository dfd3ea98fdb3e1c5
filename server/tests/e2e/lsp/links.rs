//! A folder that is reached through a symbolic link.

use serde_json::{Value, json};

use super::editor::*;

const MAIN: &str = "#include \"lib/facts.mgtp\".\nq :- p.\n";

fn linked(facts: &str) -> Editor {
    let editor = Editor::with(plugin(), &[("real/a.mgtp", MAIN), ("real/lib/facts.mgtp", facts)]);
    std::os::unix::fs::symlink(editor.path("real"), editor.path("link")).unwrap();
    editor
}

#[test]
fn a_closed_file_is_named_as_the_editor_would_name_it() {
    for folder in ["link", "real"] {
        let mut editor = linked("p.\np -> r(X).");
        let [main, facts] = ["a", "lib/facts"].map(|name| format!("{folder}/{name}.mgtp"));
        editor.open(&main, MAIN);
        assert_eq!(editor.ask_at("definition", &main, 1, 5)[0]["uri"], editor.uri(&facts));
        assert_eq!(editor.ask("documentLink", &main, json!({}))[0]["target"], editor.uri(&facts));
        editor.await_codes(&facts, &["range-restriction"]);
    }
}

#[test]
fn each_uri_of_a_file_keeps_its_own_text() {
    for [edited, other] in [["link/a.mgtp", "real/a.mgtp"], ["real/a.mgtp", "link/a.mgtp"]] {
        let mut editor = linked("p.");
        let status =
            |editor: &mut Editor, name| editor.run("mgtp.prove", name, json!({}))["status"].take();
        editor.open(edited, MAIN);
        editor.edit(edited, 2, [0; 4], "false :- q. idle.\n");
        assert_eq!(editor.open_checked(other, MAIN), [Value::Null; 0]);
        assert_eq!(codes(&editor.checked(edited, 2)), ["irrelevant-clause"]);
        assert_eq!(status(&mut editor, edited), "unsatisfiable");
        assert_eq!(status(&mut editor, other), "satisfiable");
        let defined = editor.ask_at("definition", other, 1, 0);
        assert_eq!(defined, json!([{"uri": editor.uri(other), "range": range([1, 0, 1, 1])}]));

        editor.close(other);
        assert_eq!(status(&mut editor, edited), "unsatisfiable");
        editor.edit(edited, 3, [0, 0, 1, 0], "");
        assert_eq!(status(&mut editor, edited), "satisfiable");
    }
}
