//! A result is out of date exactly when its own program has changed.

use fastrand::Rng;
use serde_json::{Value, json};

use super::editor::*;

const MAIN: &str = "#include \"part.mgtp\".\np(n).\n?- p(X).\n";

fn await_state(editor: &mut Editor, result: &Value, is_outdated: bool) {
    let news = editor.notification("mgtp/resultChanged", |it| it["id"] == result["id"]);
    assert_eq!(news["outdated"], is_outdated);
}

/// A round of checks reviews the results first, so every change to them is sent before it ends.
fn assert_no_news(editor: &mut Editor) {
    editor.open_checked("probe.mgtp", "p.");
    editor.close("probe.mgtp");
    assert!(!editor.heard.iter().any(|it| it["method"] == "mgtp/resultChanged"));
}

#[test]
fn a_result_goes_out_of_date_with_its_own_program_and_with_nothing_else() {
    let mut editor = Editor::with(plugin(), &[("a.mgtp", MAIN), ("part.mgtp", "p(1).")]);
    editor.open("a.mgtp", MAIN);
    editor.open("other.mgtp", "q.");
    let result = editor.result_of("mgtp.magic", "a.mgtp", json!({}));
    let (mut random, mut version) = (Rng::with_seed(1), 1);
    let mut steps = [0, 1, 2, 3, 4, 5, 6, 7];
    random.shuffle(&mut steps);
    for step in steps {
        // Each step is done, and then undone.
        for is_undo in [false, true] {
            version += 1;
            let either = |changed, restored| if is_undo { restored } else { changed };
            match step {
                0 => editor.change("a.mgtp", version, json!([{"text": either("p(2).", MAIN)}])),
                1 => editor.write("part.mgtp", either("p(22).", "p(1).")),
                2 if is_undo => editor.close("part.mgtp"),
                2 => editor.open("part.mgtp", "p(3)."),
                3 => editor.write("mgtp.toml", either("[constants]\nn = 4", "")),
                4 => editor.write("mgtp.toml", either("[[program]]\nfiles = ['*.mgtp']", "")),
                5 => editor.edit("other.mgtp", version, [0; 4], "r. "),
                6 => editor.write("part.mgtp", "p(1)."),
                _ if is_undo => editor.open("a.mgtp", MAIN),
                _ => editor.close("a.mgtp"),
            }
            if step == 4 {
                editor.write("third.mgtp", "p(5).");
            }
            if step <= 4 {
                await_state(&mut editor, &result, !is_undo);
            } else {
                assert_no_news(&mut editor);
            }
        }
    }
}

#[test]
fn a_button_of_an_old_result_is_refused_and_run_again_means_the_same_answer() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "p(b).\np(c).\n?- p(X).");
    let answers = editor.result_of("mgtp.query", "a.mgtp", json!({"query": 0}));
    let button = &answers["queries"][0]["answers"][1]["explain"];
    let explained = editor.follow(button);
    assert!(explained["derivation"].to_string().contains("p(c)"));

    editor.edit("a.mgtp", 2, [0; 4], "p(a). q(z). ?- q(X).\n");
    let id = editor.begin("workspace/executeCommand", button.clone());
    assert!(text(&editor.response(id)["error"]["message"]).contains("out of date"));
    assert_eq!(editor.follow(&answers["again"])["summary"], "3 answers");
    let derivation = editor.follow(&explained["again"])["derivation"].to_string();
    assert!(derivation.contains("p(c)") && !derivation.contains("p(b)"), "{derivation}");

    editor.change("a.mgtp", 3, json!([{"text": "p(a). p(b)."}]));
    assert_eq!(editor.follow(&explained["again"])["summary"], "p(X) no longer has that answer");
}

#[test]
fn a_place_in_an_old_result_is_found_where_it_went_or_not_at_all() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "p.\nfalse :- p.\n");
    let result = editor.result_of("mgtp.prove", "a.mgtp", json!({}));
    let params = json!({"result": result["id"], "location": result["core"][1]["location"]});
    editor.edit("a.mgtp", 2, [0; 4], "q.\nfalse :- q.\n");
    assert_eq!(editor.request("mgtp/locate", params.clone())["range"], range([3, 0, 3, 11]));
    editor.edit("a.mgtp", 3, [3, 9, 3, 10], "r");
    assert_eq!(editor.request("mgtp/locate", params), Value::Null);
}

#[test]
fn a_result_survives_saving_a_buffer_that_had_no_name() {
    let program = "p ; q.\nfalse :- p.\nfalse :- q.";
    for opens_first in [true, false] {
        let mut editor = Editor::with(plugin(), &[("mgtp.toml", "[lints]")]);
        editor.open("untitled:Untitled-1", program);
        let result = editor.result_of("mgtp.prove", "untitled:Untitled-1", json!({}));
        if opens_first {
            editor.open("saved.mgtp", program);
        }
        editor.close("untitled:Untitled-1");
        if !opens_first {
            editor.open("saved.mgtp", program);
        }
        let uri = editor.uri("saved.mgtp");
        editor.notification("mgtp/resultChanged", |it| it["uri"] == uri && it["outdated"] == false);
        let tree = editor.request("mgtp/tree", json!({"tree": result["tree"]}));
        let params =
            json!({"result": result["id"], "location": tree["nodes"][2]["end"]["location"]});
        assert_eq!(
            editor.request("mgtp/locate", params),
            json!({"uri": uri, "range": range([2, 0, 2, 11])})
        );
        let shrunk = editor.run("mgtp.prove", "saved.mgtp", json!({"result": result["id"]}));
        assert_eq!(shrunk["status"], "unsatisfiable");
    }
}

#[test]
fn the_relevant_literals_of_one_goal_are_run_again_for_that_goal() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "p ; q.\nfalse :- p.\nfalse :- q.");
    let offered = editor.actions("a.mgtp", [2, 0, 2, 0]);
    let action = offered.iter().find(|it| it["title"] == "List the relevant literals").unwrap();
    let first = editor.follow(&action["command"]);
    editor.edit("a.mgtp", 2, [0; 4], "r.\nfalse :- r.\n");
    let literals = editor.execute(&first["again"])["literals"].take();
    assert!(
        items(&literals).contains(&json!("q")) && !items(&literals).contains(&json!("r")),
        "{literals}"
    );
}
