//! What a plugin is offered for a program that only clingo or SWI-Prolog runs.

use serde_json::json;

use super::editor::{Editor, items, plugin, text};

const SCRIPT: &str = "#script (python)\ndef f(): pass\n#end.\nq(@f(X)) :- p(X).\n";

fn install(editor: &mut Editor, tools: &[&str]) {
    editor
        .notify("workspace/didChangeConfiguration", json!({"settings": {"installedTools": tools}}));
}

#[test]
fn a_tool_is_offered_only_to_a_plugin_that_has_it() {
    let is_offered =
        |editor: &mut Editor| editor.lens_titles("a.lp").contains(&"Run in clingo".into());
    let mut editor = Editor::with(plugin(), &[("a.lp", SCRIPT)]);
    editor.open("a.lp", SCRIPT);
    install(&mut editor, &["swipl"]);
    assert!(!is_offered(&mut editor));
    install(&mut editor, &["clingo"]);
    assert!(is_offered(&mut editor));
    let failed = editor.result_of("mgtp.models", "a.lp", json!({}));
    assert!(text(&failed["summary"]).contains("Not run here · a.lp:"), "{failed}");
    assert_eq!(failed["actions"][0]["title"], "Run in clingo");

    // A program that runs here needs no lens, and keeps the code action.
    editor.change("a.lp", 2, json!([{"text": "{ p }."}]));
    assert!(!is_offered(&mut editor));
    assert!(editor.actions("a.lp", [0; 4]).iter().any(|it| it["title"] == "Run in clingo"));

    let mut plain = Editor::with(json!({}), &[("a.lp", SCRIPT)]);
    plain.open("a.lp", SCRIPT);
    install(&mut plain, &["clingo"]);
    assert!(!is_offered(&mut plain));
}

#[test]
fn the_chosen_instance_and_constants_are_handed_over() {
    let files = [("a.lp", SCRIPT), ("b.lp", "p(1)."), ("mgtp.toml", "[constants]\nn = 1\nm = 2")];
    let mut editor = Editor::with(plugin(), &files);
    editor.open("a.lp", SCRIPT);
    editor.run(
        "mgtp.instance",
        "a.lp",
        json!({"instance": editor.uri("b.lp"), "constants": {"n": 5}}),
    );
    let run = editor.run("mgtp.handOver", "a.lp", json!({}));
    let [a, b] = ["a.lp", "b.lp"].map(|name| editor.path(name));
    assert_eq!(run["arguments"], json!(["--const=m=2", "--const=n=5", a, b]));
    assert_eq!(items(&run["files"]), [editor.uri("a.lp"), editor.uri("b.lp")]);
}
