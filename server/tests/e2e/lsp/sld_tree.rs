//! The SLD tree: how it is reached, and how it is drawn further.

use serde_json::{Value, json};

use super::editor::*;

const FAMILY: &str = "parent(ann, bob).\nparent(bob, cleo).\nbelow(X, Y) :- parent(Y, X).\n\
    below(X, Y) :- below(Z, Y), parent(Z, X).\n?- below(Who, ann).\n";

fn on_the_warning(editor: &mut Editor, name: &str) -> Value {
    let offered = editor.actions(name, [3, 16, 3, 16]);
    let is_tree = |action: &Value| text(&action["title"]).starts_with("Show the SLD tree of");
    offered.into_iter().find(is_tree).unwrap()
}

fn ends(result: &Value) -> Vec<&str> {
    items(&result["sldTree"]).iter().filter_map(|node| node["end"].as_str()).collect()
}

#[test]
fn a_warning_leads_to_its_loop_which_is_tied_to_an_ancestor_and_unfolds() {
    for name in ["a.pl", "a.mgtp"] {
        let mut editor = Editor::new();
        editor.open(name, FAMILY);
        let action = on_the_warning(&mut editor, name);
        assert_eq!(action["diagnostics"][0]["code"], "infinite-sld");
        let result = editor.follow(&action["command"]);
        assert_eq!(result["summary"], "Infinite · 1 answer before the loop · 4 nodes");
        assert_eq!(ends(&result), ["answer", "loop"]);
        let [answer, looping] = [2, 3].map(|index| &result["sldTree"][index]);
        assert_eq!(answer["bindings"], json!(["Who = bob"]));
        assert_eq!(looping["ancestor"], 0);
        assert_eq!(looping["clause"]["range"]["start"]["line"], 3);
        assert_eq!(looping["selected"]["range"], range([3, 15, 3, 26]));

        let further = editor.follow(&looping["unfold"]);
        assert_eq!(further["sldTree"][3]["key"], looping["key"]);
        assert_eq!(ends(&further), ["answer", "answer", "loop"]);

        let at_cursor = json!({"position": {"line": 3, "character": 0}});
        let same = editor.result_of("mgtp.sldTree", name, at_cursor);
        assert_eq!(same["lines"], result["lines"]);
        editor.edit(name, 2, [0; 4], "\n\n");
        assert_eq!(editor.follow(&same["again"])["summary"], result["summary"]);
    }
}

#[test]
fn the_command_returns_the_tree_that_the_command_line_prints() {
    let program = "max(X, Y, X) :- X >= Y, !.\nmax(_, Y, Y).\n?- max(3, 2, M), \\+ M = 2.";
    let mut editor = Editor::with(plugin(), &[("a.pl", program)]);
    editor.open("a.pl", program);
    let mut mgtp = std::process::Command::new(env!("CARGO_BIN_EXE_mgtp"));
    let printed =
        mgtp.args(["query", "--json", "--tree", "text"]).arg(editor.path("a.pl")).output();
    let printed: Value = serde_json::from_slice(&printed.unwrap().stdout).unwrap();
    let returned = editor.run("mgtp.sldTree", "a.pl", json!({"query": 0}));
    assert_eq!(returned["queries"][0]["tree"], printed["queries"][0]["tree"]);
    assert_eq!(ends(&editor.next("mgtp/result")), ["fail", "answer", "cut"]);

    let typed = editor.result_of("mgtp.sldTree", "a.pl", json!({"goal": "max(1, 2, M)"}));
    assert_eq!(ends(&typed), ["fail", "answer"]);
    assert_eq!(typed["sldTree"][0].get("selected"), None);
}

#[test]
fn an_editor_with_no_plugin_gets_the_tree_as_text_and_can_unfold_it() {
    let mut editor = Editor::with(json!({"window": {"showDocument": {"support": true}}}), &[]);
    editor.open("a.pl", FAMILY);
    let command = on_the_warning(&mut editor, "a.pl");
    editor.execute(&command);
    let drawn = editor.shown_document().1;
    assert!(drawn.contains("(1) below(Who,ann)") && drawn.contains("at (1)"), "{drawn}");
    assert!(!drawn.contains("Who = cleo"), "{drawn}");
    let further =
        editor.actions("a.pl", [0; 4]).into_iter().find(|it| it["title"] == "Unfold further");
    editor.execute(&further.unwrap());
    assert!(editor.shown_document().1.contains("Who = cleo"));
}
