//! Input that trips up other language servers. Includes are in `workspace`, endless runs in `runs`,
//! and ending the process in `transport`.

use serde_json::{Value, json};

use super::editor::*;

fn symbols(editor: &mut Editor, name: &str) -> Vec<String> {
    let found = editor.ask("documentSymbol", name, json!({}));
    items(&found).iter().map(|symbol| text(&symbol["name"]).to_owned()).collect()
}

fn fixes(editor: &mut Editor, name: &str, before: &str, diagnostic: &Value) -> Vec<String> {
    let context = json!({"diagnostics": [diagnostic], "only": ["quickfix"]});
    let actions =
        editor.ask("codeAction", name, json!({"range": diagnostic["range"], "context": context}));
    items(&actions)
        .iter()
        .map(|it| apply(before, &it["edit"]["changes"][editor.uri(name)]))
        .collect()
}

#[test]
fn ranges_are_the_same_for_every_line_ending_in_the_negotiated_encoding() {
    for (offered, column) in
        [(None, 13), (Some("utf-16"), 13), (Some("utf-8"), 15), (Some("utf-32"), 12)]
    {
        let mut capabilities = plugin();
        capabilities["general"] = json!({"positionEncodings": offered.map(|it| ["morse", it])});
        let mut editor = Editor::with(capabilities, &[]);
        assert_eq!(editor.capabilities["positionEncoding"], offered.unwrap_or("utf-16"));
        for (name, end) in [("lf.mgtp", "\n"), ("crlf.mgtp", "\r\n"), ("cr.mgtp", "\r")] {
            let program = format!("% a\u{c}b\u{2028}c{end}q.{end}q -> p(\"𝕀\", X).{end}");
            let place = [2, column, 2, column + 1];
            let found = editor.open_checked(name, &program);
            assert_eq!(codes(&found), ["range-restriction"]);
            assert_eq!((&found[0]["range"], &found[0]["source"]), (&range(place), &json!("mgtp")));
            assert_eq!(editor.ask_at("prepareRename", name, 2, column), range(place));
            editor.edit(name, 2, place, "x");
            assert_eq!(editor.checked(name, 2), [Value::Null; 0]);
        }
    }
}

#[test]
fn an_edit_past_the_end_of_a_line_or_of_the_file_is_clamped() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "a. % b.\r\nc.\r\n");
    editor.edit("a.mgtp", 2, [0, 3, 0, 999], "d. %");
    editor.edit("a.mgtp", 3, [50, 0, u32::MAX, u32::MAX], "e.");
    let far = json!({"line": 9_007_199_254_740_991_u64, "character": 1e300});
    editor.change("a.mgtp", 4, json!([{"range": {"start": far, "end": far}, "text": " f."}]));
    assert_eq!(symbols(&mut editor, "a.mgtp"), ["a/0", "d/0", "c/0", "e/0", "f/0"]);
}

#[test]
fn a_missing_full_stop_is_one_error_and_the_next_clause_is_analysed() {
    let mut editor = Editor::new();
    let program = "p(a)\np(X) -> q(X, Y).\n";
    let found = editor.open_checked("a.mgtp", program);
    assert_eq!(codes(&found), ["syntax", "range-restriction"]);
    assert_eq!(fixes(&mut editor, "a.mgtp", program, &found[0]), ["p(a).\np(X) -> q(X, Y).\n"]);
}

#[test]
fn empty_comments_banners_and_strings_hide_nothing() {
    let mut editor = Editor::new();
    assert_eq!(
        editor.open_checked("a.mgtp", "%\na.\nb(\"50% a.\\\"b\").\n%*****\nc.\n"),
        [Value::Null; 0]
    );
    assert_eq!(symbols(&mut editor, "a.mgtp"), ["a/0", "b/1", "c/0"]);
    let tokens =
        editor.ask("semanticTokens/range", "a.mgtp", json!({"range": range([2, 2, 2, 13])}));
    let legend = &editor.capabilities["semanticTokensProvider"]["legend"]["tokenTypes"];
    let string = items(legend).iter().position(|kind| kind == "string");
    assert_eq!(tokens["data"], json!([2, 2, 11, string, 0]));
}

#[test]
fn a_semicolon_in_a_body_is_or_in_prolog_and_explained_in_mgtp() {
    let mut editor = Editor::new();
    let program = "q(1). r(2).\np(X) :- q(X) ; r(X).\n?- p(X).\n";
    assert_eq!(codes(&editor.open_checked("a.mgtp", program)), ["syntax"]);
    assert_eq!(editor.open_checked("a.pl", program), [Value::Null; 0]);
    assert_eq!(
        items(&editor.run("mgtp.query", "a.pl", json!({}))["queries"][0]["answers"]).len(),
        2
    );
}

#[test]
fn each_anonymous_variable_is_its_own_and_cannot_be_renamed() {
    let mut editor = Editor::new();
    let program = "r(X) :- t(X), not a(X, _), not b(X, _).\nt(1). a(2, 2). b(2, 2).";
    assert_eq!(editor.open_checked("a.mgtp", program), [Value::Null; 0]);
    assert_eq!(items(&editor.ask_at("documentHighlight", "a.mgtp", 0, 23)).len(), 1);
    let params = json!({
        "textDocument": {"uri": editor.uri("a.mgtp")},
        "position": {"line": 0, "character": 23},
        "newName": "Y",
    });
    let id = editor.begin("textDocument/rename", params);
    assert!(text(&editor.response(id)["error"]["message"]).contains("cannot be renamed"));
}

#[test]
fn the_magic_set_of_a_clause_with_an_anonymous_variable_parses() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "a(X) :- b(X, _).\nb(1, 2).\nfalse :- a(1).");
    for (name, adorn) in [("plain.mgtp", false), ("adorned.mgtp", true)] {
        let magic = editor.run("mgtp.magic", "a.mgtp", json!({"adorn": adorn}));
        let clauses: Vec<_> = items(&magic["clauses"]).iter().map(|it| text(&it["text"])).collect();
        let found = editor.open_checked(name, &clauses.join("\n"));
        // Only the adorned program is range restricted.
        let is_excused = |it: &Value| {
            !adorn && it["code"] == "range-restriction" && !text(&it["message"]).contains("`_`")
        };
        assert!(found.iter().all(|it| it["severity"] != 1 || is_excused(it)), "{found:?}");
    }
    assert_eq!(editor.run("mgtp.prove", "adorned.mgtp", json!({}))["status"], "unsatisfiable");
}

#[test]
fn a_capital_in_a_fact_is_pointed_at_and_offered_as_a_constant() {
    let mut editor = Editor::new();
    let found = editor.open_checked("a.mgtp", "level(HIGH).");
    assert_eq!((found.len(), &found[0]["range"]), (1, &range([0, 6, 0, 10])));
    assert_eq!(fixes(&mut editor, "a.mgtp", "level(HIGH).", &found[0])[0], "level(high).");
}

#[test]
fn a_misspelt_show_is_a_warning_with_the_near_name() {
    let mut editor = Editor::new();
    let program = "path(1, 2). #show paths/2.";
    let found = editor.open_checked("a.mgtp", program);
    assert_eq!((codes(&found), &found[0]["severity"]), (vec!["undefined-predicate"], &json!(2)));
    assert!(text(&found[0]["message"]).contains("`path/2`"));
    assert_eq!(fixes(&mut editor, "a.mgtp", program, &found[0])[0], "path(1, 2). #show path/2.");
}

#[test]
fn odd_paths_work_and_replies_keep_the_editors_spelling() {
    let mut editor = Editor::with(plugin(), &[("my dir#1/é.mgtp", "p.")]);
    let main = editor.uri("my dir#1/mäin.mgtp");
    let raw = main.replace("%20", " ").replace("%C3%A4", "ä").replace("file:///", "file:/");
    let program = "#include \"é.mgtp\".\nq :- p. r :- q.";
    for (opened, other) in [
        (&*raw, &*main),
        ("file:///c%3A/x.mgtp", "file:///C:/x.mgtp"),
        ("untitled:Untitled-1", "untitled:Untitled-1"),
    ] {
        let is_on_disk = opened == raw;
        let found =
            editor.open_checked(opened, if is_on_disk { program } else { "p.\nq :- p. r :- q." });
        assert_eq!(found, [Value::Null; 0]);
        assert_eq!(editor.ask_at("definition", other, 1, 13)[0]["uri"], opened);
        editor.edit(other, 2, [1, 0, 1, 0], "false :- r. ");
        assert_eq!(editor.checked(opened, 2), [Value::Null; 0]);
        assert_eq!(editor.run("mgtp.prove", other, json!({}))["status"], "unsatisfiable");
    }
    assert_eq!(
        editor.ask("documentLink", &raw, json!({}))[0]["target"],
        editor.uri("my dir#1/é.mgtp")
    );
}

#[test]
fn formatting_twice_changes_nothing_more_and_leaves_a_broken_clause_alone() {
    let mut editor = Editor::new();
    let before = "p( X ):-q(X),  % why\r\n r(X).\r\nbroken(  a  b ).\r\nq( \"𝕀\" )  .\r\n";
    editor.open("a.mgtp", before);
    let options = json!({"options": {"tabSize": 4, "insertSpaces": true}});
    let after = apply(before, &editor.ask("formatting", "a.mgtp", options.clone()));
    let ink = |text: &str| text.replace(' ', "");
    assert_eq!(ink(&after), ink(before));
    assert!(
        after.starts_with("p(X) :- q(X),") && after.ends_with("broken(  a  b ).\r\nq(\"𝕀\").\r\n"),
        "{after:?}"
    );

    let mut last_line = options.clone();
    last_line["range"] = range([3, 0, 3, 2]);
    let partly = apply(before, &editor.ask("rangeFormatting", "a.mgtp", last_line));
    assert_eq!(partly, before.replace("q( \"𝕀\" )  .", "q(\"𝕀\")."));

    editor.change("a.mgtp", 2, json!([{"text": after}]));
    assert_eq!(editor.ask("formatting", "a.mgtp", options), json!([]));
}

#[test]
fn a_file_that_is_closed_while_it_is_analysed_gets_no_late_diagnostics() {
    let mut editor = Editor::new();
    let large: String =
        (0..2000).map(|number| format!("p{number}(X) -> p{}(Y).\n", number + 1)).collect();
    editor.open("a.mgtp", &large);
    editor.ask_at("hover", "a.mgtp", 9999, 0);
    editor.close("a.mgtp");
    // The same work, begun later, outlasts whatever was running.
    assert!(!editor.open_checked("b.mgtp", &large).is_empty());
    let uri = editor.uri("a.mgtp");
    let last = editor.heard.iter().rfind(|message| message["params"]["uri"] == uri).unwrap();
    assert_eq!(last["params"]["diagnostics"], json!([]));
}

#[test]
fn opening_a_prolog_file_runs_nothing() {
    let mut editor = Editor::new();
    let touched = editor.path("touched");
    let program = format!(":- tell('{}'), told.\n:- repeat, fail.\np.", touched.display());
    assert_eq!(editor.open_checked("a.pl", &program), [Value::Null; 0]);
    // A verdict on another file shows that the live proofs have had their turn.
    editor.open("b.mgtp", "p.");
    assert_eq!(editor.next("mgtp/verdict")["uri"], editor.uri("b.mgtp"));
    assert!(editor.lenses("a.pl").is_empty() && !touched.exists());
}
