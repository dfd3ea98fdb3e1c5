//! `mgtp.why`, `mgtp.whyNot` and `mgtp.conflict`, and the marks of a conflict.

use serde_json::{Value, json};

use super::editor::*;

const SHOP: &str =
    "day(1..2). off(2).\n{ open(D) } :- day(D).\n:- day(D), not open(D).\n:- off(D), open(D).\n";

fn offered(
    editor: &mut Editor,
    name: &str,
    [line, column]: [u32; 2],
    title: &str,
) -> Option<Value> {
    let actions = editor.actions(name, [line, column, line, column]).into_iter();
    actions.map(|action| action["command"].clone()).find(|command| command["title"] == title)
}

/// Each step as `text: reason @ line`.
fn steps(result: &Value) -> Vec<String> {
    let brief = |step: &Value| {
        let line = &step["location"]["range"]["start"]["line"];
        format!("{}: {} @ {line}", text(&step["text"]), text(&step["reason"]))
    };
    items(&result["derivation"]).iter().map(brief).collect()
}

#[test]
fn a_conflict_is_marked_and_comes_with_its_repairs() {
    let mut editor = Editor::new();
    editor.open("a.lp", SHOP);
    let command = offered(&mut editor, "a.lp", [2, 1], "Why is there no model?").unwrap();
    let result = editor.follow(&command);
    assert_eq!(result["summary"], "Unsatisfiable · a conflict of 2 instances · 2 repairs");
    assert_eq!(steps(&result)[1..3], [":- day(2), not open(2):  @ 2", ":- off(2), open(2):  @ 3"]);
    assert_eq!(items(&result["models"]).len(), 2);

    let is_marked = |it: &Value| it["verdict"]["marks"].as_array().is_some_and(|it| !it.is_empty());
    let verdict = editor.notification("mgtp/verdict", is_marked);
    let marks = items(&verdict["verdict"]["marks"]).iter().map(|mark| text(&mark["text"]));
    let facts = ["in the conflict: day(2)", "in the conflict: off(2)"];
    assert_eq!(Vec::from_iter(marks), [&facts[..], &["fails for D = 2"; 2]].concat());
}

#[test]
fn an_atom_in_the_text_can_be_asked_about_in_each_language() {
    for name in ["a.lp", "a.mgtp", "a.pl"] {
        let mut editor = Editor::new();
        editor.open(name, "q(1).\np(X) :- q(X).\nr :- p(1), p(2).\n");
        let why = offered(&mut editor, name, [2, 5], "Why does p(1) hold?").unwrap();
        assert_eq!(
            steps(&editor.follow(&why)),
            ["p(1): p(1) :- q(1) @ 1", "q(1): fact @ 0"],
            "{name}"
        );
        let why_not = offered(&mut editor, name, [2, 11], "Why not p(2)?").unwrap();
        let result = editor.follow(&why_not);
        assert!(steps(&result)[0].ends_with(": fails at q(2) @ 1"), "{name}: {result}");
        editor.edit(name, 2, [0; 4], "q(2).\n");
        assert_eq!(editor.follow(&result["again"])["summary"], "p(2) holds in some model");
    }
}

#[test]
fn a_constraint_says_why_the_model_in_hand_passes_it() {
    let mut editor = Editor::new();
    editor.open("a.lp", "{ a ; b }.\n:- a, b.\n");
    let blocker = |editor: &mut Editor, model: Value| {
        let question = json!({"position": {"line": 1, "character": 3}, "model": model});
        editor.run("mgtp.whyNot", "a.lp", question)["attempts"][0]["blocked_by"].clone()
    };
    assert_eq!(blocker(&mut editor, json!(["a"])), "b");
    assert_eq!(blocker(&mut editor, json!(["b"])), "a");
}

#[test]
fn a_query_with_no_answer_offers_to_say_why() {
    let mut editor = Editor::new();
    editor.open("a.pl", "q(1).\np(X) :- q(X), X > 1.\n?- p(X).\n");
    let result = editor.result_of("mgtp.query", "a.pl", json!({"query": 0}));
    let mut actions = items(&result["actions"]).iter();
    let offer = actions.find(|action| action["title"] == "Why has p(X) no answer?").unwrap();
    assert_eq!(steps(&editor.follow(offer)), ["p(X): fails at 1>1 @ 1"]);
}
