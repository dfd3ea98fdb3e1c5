//! The profile in the editor, and pins.

use serde_json::{Value, json};

use super::editor::*;

const PROGRAM: &str = "n(1..20).\na(X) ; b(X) :- n(X).\nbig(X) :- a(X), X > 30.\n";

fn hints(editor: &mut Editor, name: &str) -> Value {
    let hints = editor.ask("inlayHint", name, json!({"range": range([1, 0, 9, 0])}));
    items(&hints).iter().map(|hint| json!([hint["position"]["line"], hint["label"]])).collect()
}

#[test]
fn the_live_run_puts_counts_beside_the_rules_and_in_the_hover() {
    for name in ["a.lp", "a.mgtp"] {
        let mut capabilities = plugin();
        capabilities["workspace"]["inlayHint"] = json!({"refreshSupport": true});
        let mut editor = Editor::with(capabilities, &[]);
        editor.open(name, PROGRAM);
        while hints(&mut editor, name) == json!([]) {
            editor.take(|message| message["method"] == "workspace/inlayHint/refresh");
        }
        let expected = json!([[1, "20 instances"], [2, "no instance: none gets past `X > 30`"]]);
        assert_eq!(hints(&mut editor, name), expected);
        let hover = editor.ask_at("hover", name, 1, 0).to_string();
        assert!(hover.contains("20 possible atoms: `a(1)`, `a(2)`, `a(3)`"), "{hover}");

        let off = json!({"settings": {"mgtp": {"instanceHints": false}}});
        editor.notify("workspace/didChangeConfiguration", off);
        assert_eq!(hints(&mut editor, name), json!([]));
    }
}

#[test]
fn a_run_at_a_limit_leads_to_its_costliest_rule_and_to_the_profile() {
    let mut editor = Editor::new();
    editor.open("a.lp", "{ p(1..100) }.\n:- p(A), p(B), p(C), A < B, B < C.");
    let returned = editor.run("mgtp.models", "a.lp", json!({"memoryLimit": 1}));
    assert_eq!(
        (text(&returned["phase"]), &returned["costliest"]["line"]),
        ("grounding", &json!(2))
    );
    let result = editor.next("mgtp/result");
    assert_eq!(result["notes"][0]["location"]["range"]["start"]["line"], 1);
    let profile = editor.follow(&result["actions"][0]);
    assert_eq!(profile["profile"][0]["count"], "161,700");
    assert_eq!(profile["table"]["rows"][0][0], "p/1");
}

#[test]
fn more_models_keep_the_pins() {
    let mut editor = Editor::new();
    editor.open("a.lp", "{ p(1..5) }.");
    let pins = json!({"pins": [{"atom": "p(2)", "holds": true}]});
    let first = editor.result_of("mgtp.models", "a.lp", pins);
    let all = editor.follow(&first["actions"][0]);
    assert!(text(&all["summary"]).starts_with("16 models · no more · with 1 pin"));
    assert!(items(&all["models"]).iter().all(|it| items(&it["atoms"]).contains(&json!("p(2)"))));
}

#[test]
fn a_prolog_query_has_its_calls_counted() {
    let mut editor = Editor::new();
    editor.open("a.pl", "len([]).\nlen([_|T]) :- len(T).\n?- len([a]).\n?- len([a,b,c]).");
    let actions = editor.actions("a.pl", [3, 4, 3, 4]);
    let action = actions.iter().find(|action| action["title"] == "Count its calls").unwrap();
    assert_eq!(editor.follow(&action["command"])["summary"], "4 calls · 1 predicate");
}
