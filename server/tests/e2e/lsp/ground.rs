//! "Show the ground rules", and `mgtp.ground`.

use serde_json::{Value, json};

use super::editor::*;

fn offer(editor: &mut Editor, name: &str, line: u32) -> Option<Value> {
    let actions = editor.actions(name, [line, 1, line, 1]).into_iter();
    let mut commands = actions.map(|action| action["command"].clone());
    commands.find(|command| command["title"] == "Show the ground rules")
}

fn rules(result: &Value) -> Vec<&str> {
    let lines = items(&result["lines"]).iter().map(|line| text(&line["text"]));
    lines.filter(|line| !line.starts_with('%')).collect()
}

#[test]
fn a_statement_shows_its_own_rules_and_is_found_again_after_an_edit() {
    for (name, language) in [("a.lp", "clingo"), ("a.mgtp", "mgtp")] {
        let mut editor = Editor::new();
        editor.open(name, "d(1). d(2).\np(X) ; q(X) :- d(X).\n:- p(1).\n");
        let command = offer(&mut editor, name, 1).unwrap();
        let result = editor.follow(&command);
        assert_eq!(rules(&result), ["p(1) ; q(1).", "p(2) ; q(2)."]);
        assert_eq!(result["summary"], "2 ground statements");
        assert_eq!(result["language"], language);
        assert_eq!(result["lines"][1]["location"]["range"]["start"]["line"], 1);

        editor.edit(name, 2, [0; 4], "d(3).\n");
        assert_eq!(rules(&editor.follow(&result["again"])).len(), 3);
    }
}

#[test]
fn it_is_offered_only_where_there_are_rules_to_show() {
    let mut editor = Editor::new();
    for (name, program) in [
        ("query.mgtp", "p(1).\n?- p(X)."),
        ("domain.mgtp", "declare at(3).\nat([1, 2])."),
        ("heuristic.lp", "{ a }.\n#heuristic a. [1,true]"),
        ("a.p", "\ncnf(a, axiom, p)."),
        ("a.pl", "\np(1)."),
    ] {
        editor.open(name, program);
        assert_eq!(offer(&mut editor, name, 1), None, "{name}");
    }
}

#[test]
fn with_no_position_it_returns_the_whole_program() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "d(1). d(X) -> e(X).");
    assert_eq!(editor.run("mgtp.ground", "a.mgtp", json!({})), json!({"text": "d(1).\ne(1).\n"}));
    assert_eq!(editor.next("mgtp/result")["language"], "clingo");
}

#[test]
fn a_program_that_is_too_long_for_an_editor_is_marked_as_cut_short() {
    let mut editor = Editor::new();
    editor.open("a.lp", "d(1..40000).");
    let returned = editor.run("mgtp.ground", "a.lp", json!({}));
    assert_eq!(returned["text"], "");
    let result = editor.next("mgtp/result");
    assert!(text(&result["summary"]).ends_with("use the command line"), "{}", result["summary"]);
    assert_eq!(result["lines"][0]["text"], "d(1).");
}
