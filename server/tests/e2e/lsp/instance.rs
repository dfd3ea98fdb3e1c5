//! An encoding, its instances, and the questions that the server asks about them.

use serde_json::{Value, json};

use super::editor::{Editor, codes, items, plugin, text};

const ENCODING: &str = "#const n = 1.\nq(X+n) :- p(X).\n:- not q(_).\n#show q/1.\n";
const INSTANCES: &[(&str, &str)] =
    &[("enc.lp", ENCODING), ("a.lp", "p(1)."), ("data/b.lp", "p(2).")];

#[test]
fn an_encoding_runs_with_the_instance_and_the_constants_that_were_chosen() {
    let mut editor = Editor::with(plugin(), INSTANCES);
    assert_eq!(codes(&editor.open_checked("enc.lp", ENCODING)), ["needs-instance"]);
    let verdict = editor.notification("mgtp/verdict", |it| !it["verdict"].is_null());
    assert_eq!(verdict["verdict"]["summary"], "Needs an instance");
    assert!(editor.lens_titles("enc.lp").contains(&"Choose an instance".into()));
    let alone = editor.result_of("mgtp.prove", "enc.lp", json!({}));
    assert!(text(&alone["summary"]).starts_with("Needs an instance"), "{alone}");

    let offer = editor.run("mgtp.instance", "enc.lp", json!({}));
    let labels = Vec::from_iter(items(&offer["instances"]).iter().map(|it| text(&it["label"])));
    assert_eq!((labels, &offer["values"]), (vec!["a.lp", "data/b.lp"], &json!({"n": "1"})));
    let choice = json!({"instance": offer["instances"][1]["uri"], "constants": {"n": 10}});
    editor.run("mgtp.instance", "enc.lp", choice);
    editor.await_codes("enc.lp", &[]);

    let mut editor = editor.restarted();
    editor.open("enc.lp", ENCODING);
    assert!(editor.lens_titles("enc.lp").contains(&"Instance: data/b.lp, n=10".into()));
    assert_eq!(editor.run("mgtp.models", "enc.lp", json!({}))["models"], json!([["q(12)"]]));
    assert!(text(&editor.next("mgtp/result")["summary"]).ends_with("with data/b.lp, n=10"));
    let id = editor.begin_command("mgtp.instance", "enc.lp", json!({"constants": {"n": "1. a"}}));
    assert!(text(&editor.response(id)["error"]["message"]).contains("does not give a constant"));
}

#[test]
fn parts_and_externals_are_chosen_like_constants() {
    let program = "#external e(1..2).\n#program more(k).\np(k) :- e(k).\n";
    let mut editor = Editor::with(plugin(), &[("a.lp", program)]);
    editor.open("a.lp", program);
    assert!(editor.lens_titles("a.lp").contains(&"Choose the parts".into()));
    let offer = editor.run("mgtp.instance", "a.lp", json!({}));
    assert_eq!(
        (&offer["externalAtoms"], &offer["partNames"]),
        (&json!(["e(1..2)"]), &json!(["more(k)"]))
    );
    editor.run("mgtp.instance", "a.lp", json!({"parts": ["more(2)"], "externals": {"e(2)": true}}));
    let id = editor.begin_command("mgtp.instance", "a.lp", json!({"parts": ["less"]}));
    assert!(text(&editor.response(id)["error"]["message"]).contains("no part `less/0`"));
    assert!(editor.lens_titles("a.lp").contains(&"With: e(2)=true, more(2)".into()));
    let report = editor.run("mgtp.models", "a.lp", json!({"format": "facts"}));
    assert_eq!(report["text"], "% Model 1\ne(2).\np(2).\n");
}

#[test]
fn an_editor_with_no_plugin_is_asked_for_the_instance() {
    let mut editor = Editor::with(json!({}), INSTANCES);
    editor.open("enc.lp", ENCODING);
    editor.pick = Some("a.lp");
    editor.run("mgtp.instance", "enc.lp", json!({}));
    assert_eq!(editor.run("mgtp.models", "enc.lp", json!({}))["models"], json!([["q(2)"]]));
}

#[test]
fn a_rename_in_doubt_does_what_the_user_says() {
    let one = "{ a(X) } :- n(X).";
    let mut editor =
        Editor::with(plugin(), &[("one.lp", one), ("two.lp", "n(2). { b(X) } :- n(X).")]);
    editor.open_checked("one.lp", one);
    for (pick, files) in
        [(None, None), (Some("Leave as it is"), Some(1)), (Some("Rename there too"), Some(2))]
    {
        editor.pick = pick;
        let (document, position) =
            (json!({"uri": editor.uri("one.lp")}), json!({"line": 0, "character": 12}));
        let id = editor.begin(
            "textDocument/rename",
            json!({"textDocument": document, "position": position, "newName": "m"}),
        );
        let reply: Value = editor.response(id);
        assert_eq!(reply["result"]["changes"].as_object().map(|it| it.len()), files, "{reply}");
    }
}
