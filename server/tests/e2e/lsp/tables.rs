//! Tables of facts in the editor, and answers saved as one.

use std::fs;

use serde_json::{Value, json};

use super::editor::{Editor, items, plugin, text};

const FILES: &[(&str, &str)] =
    &[("mgtp.toml", "[facts]\nroad = 'roads.csv'"), ("roads.csv", "a,b\nb,c\nc,=d\n")];
const PROGRAM: &str = "next(Y) :- road(b,Y).\nlink(X,Y) :- road(X,Y).\n";

fn at(editor: &Editor, name: &str, line: u32, character: u32) -> Value {
    json!({"textDocument": {"uri": editor.uri(name)}, "position": {"line": line, "character": character}})
}

#[test]
fn a_definition_is_a_row_and_a_rename_leaves_tables_alone() {
    let mut editor = Editor::with(plugin(), FILES);
    for name in ["a.mgtp", "a.lp", "a.pl"] {
        assert_eq!(editor.open_checked(name, PROGRAM).len(), 0, "{name}");
        for (line, row) in [(0, 1), (1, 0)] {
            let id = editor.begin("textDocument/definition", at(&editor, name, line, 14));
            let found = editor.response(id);
            let [place] = items(&found["result"]) else { panic!("{name}: {found}") };
            assert!(text(&place["uri"]).ends_with("roads.csv"));
            assert_eq!(place["range"]["start"]["line"], row, "{name}");
        }
        for character in [14, 16] {
            let mut rename = at(&editor, name, 0, character);
            rename["newName"] = "other".into();
            let id = editor.begin("textDocument/rename", rename);
            assert!(
                text(&editor.response(id)["error"]["message"]).contains("from a table"),
                "{name}"
            );
        }
    }
}

#[test]
fn the_button_of_a_result_saves_all_its_answers() {
    let mut editor = Editor::with(plugin(), FILES);
    editor.open("a.mgtp", PROGRAM);
    let result = editor.result_of("mgtp.query", "a.mgtp", json!({"goal": "link(X,Y)", "limit": 1}));
    let button = items(&result["actions"]).iter().find(|it| text(&it["title"]).starts_with("Save"));
    let mut arguments = button.unwrap()["arguments"][0].clone();
    arguments["output"] = json!(editor.uri("out.csv"));
    let saved = editor.run("mgtp.query", "a.mgtp", arguments.clone());
    assert_eq!(saved["queries"][0]["count"], 3);
    assert_eq!(fs::read_to_string(text(&saved["output"])).unwrap(), "X,Y\na,b\nb,c\nc,'=d\n");
    arguments["output"] = json!(editor.uri("roads.csv"));
    assert!(
        text(&editor.run("mgtp.query", "a.mgtp", arguments)["error"])
            .contains("the program reads it")
    );
}
