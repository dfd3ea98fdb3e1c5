//! Each feature once, through the protocol. Their cases are beside their code in `ide`.

use serde_json::{Value, json};

use super::editor::*;

const PROGRAM: &str = "\
% Who reaches whom.
path(From, To) :- edge(From, To).
path(From, To) :-
    edge(From, Via), path(Via, To).
edge('é', b).
?- path('é', Y).
";

fn editor(capabilities: Value) -> Editor {
    let mut editor = Editor::with(capabilities, &[]);
    editor.open("a.mgtp", PROGRAM);
    editor
}

#[test]
fn navigation() {
    let mut editor = editor(
        json!({"textDocument": {"documentSymbol": {"hierarchicalDocumentSymbolSupport": true}}}),
    );
    let uri = editor.uri("a.mgtp");
    assert_eq!(
        editor.ask_at("definition", "a.mgtp", 1, 20),
        json!([{"uri": uri, "range": range([4, 0, 4, 4])}])
    );
    for (with_definitions, expected) in [(true, 4), (false, 2)] {
        let params = json!({"position": {"line": 5, "character": 3}, "context": {"includeDeclaration": with_definitions}});
        assert_eq!(items(&editor.ask("references", "a.mgtp", params)).len(), expected);
    }
    let symbol = &editor.ask("documentSymbol", "a.mgtp", json!({}))[0];
    assert_eq!(
        (&symbol["range"], &symbol["selectionRange"]),
        (&range([1, 0, 3, 35]), &range([1, 0, 1, 4]))
    );
    assert_eq!(
        editor.request("workspace/symbol", json!({"query": "edg"}))[0]["location"]["uri"],
        uri
    );
    assert_eq!(
        editor.ask("foldingRange", "a.mgtp", json!({}))[0],
        json!({"startLine": 1, "endLine": 3})
    );

    let selected = editor.ask(
        "selectionRange",
        "a.mgtp",
        json!({"positions": [{"line": 3, "character": 16}]}),
    );
    let chain: Vec<_> = std::iter::successors(Some(&selected[0]), |it| it.get("parent"))
        .map(|it| &it["range"])
        .collect();
    assert_eq!(chain[0], &range([3, 15, 3, 18]));
    assert!(
        chain.contains(&&range([3, 4, 3, 19])) && chain.contains(&&range([2, 0, 3, 35])),
        "{chain:?}"
    );
}

#[test]
fn call_hierarchy() {
    let mut editor = editor(json!({}));
    let edge = editor.ask_at("prepareCallHierarchy", "a.mgtp", 1, 20)[0].take();
    let callers = editor.request("callHierarchy/incomingCalls", json!({"item": edge}));
    assert_eq!(callers[0]["fromRanges"], json!([range([1, 18, 1, 22]), range([3, 4, 3, 8])]));
    let callees =
        editor.request("callHierarchy/outgoingCalls", json!({"item": callers[0]["from"]}));
    assert_eq!([&callees[0]["to"]["name"], &callees[1]["to"]["name"]], ["edge/2", "path/2"]);
}

#[test]
fn completion_and_signatures_suit_the_editor() {
    let able = json!({"textDocument": {
        "completion": {"completionItem": {"snippetSupport": true}},
        "signatureHelp": {"signatureInformation": {"parameterInformation": {"labelOffsetSupport": true}}},
    }});
    for (capabilities, inserted, parameter) in
        [(able, "path(${1:From}, ${2:To})", json!([11, 13])), (json!({}), "path", json!("To"))]
    {
        let mut editor = editor(capabilities);
        editor.edit("a.mgtp", 2, [6, 0, 6, 0], "?- pa");
        let first = &editor.ask_at("completion", "a.mgtp", 6, 5)["items"][0];
        assert_eq!(first["textEdit"], json!({"range": range([6, 3, 6, 5]), "newText": inserted}));
        let help = editor.ask_at("signatureHelp", "a.mgtp", 5, 13);
        assert_eq!(
            (&help["activeParameter"], &help["signatures"][0]["parameters"][1]["label"]),
            (&json!(1), &parameter)
        );
    }
}

#[test]
fn hover_is_markdown_or_plain_text() {
    for (format, start) in [("markdown", "```mgtp\npath/2"), ("plaintext", "path/2")] {
        let mut editor = editor(json!({"textDocument": {"hover": {"contentFormat": [format]}}}));
        let hover = editor.ask_at("hover", "a.mgtp", 5, 4);
        assert_eq!(
            (&hover["contents"]["kind"], &hover["range"]),
            (&json!(format), &range([5, 3, 5, 7]))
        );
        assert!(text(&hover["contents"]["value"]).starts_with(start), "{hover}");
    }
}

#[test]
fn call_hints_can_be_switched_off() {
    let mut editor = editor(json!({}));
    let whole = json!({"range": range([0, 0, 99, 0])});
    let hint = &editor.ask("inlayHint", "a.mgtp", whole.clone())[0];
    assert_eq!(
        (&hint["label"], &hint["position"]),
        (&json!("called as (i, o)"), &json!({"line": 1, "character": 33}))
    );
    editor.notify(
        "workspace/didChangeConfiguration",
        json!({"settings": {"mgtp": {"callHints": false, "timeLimit": "x"}}}),
    );
    assert_eq!(editor.ask("inlayHint", "a.mgtp", whole), json!([]));
    assert!(text(&editor.next("window/showMessage")["message"]).contains("mgtp.timeLimit"));
}

#[test]
fn a_loop_has_related_locations_and_an_irrelevant_clause_is_faded() {
    let mut editor = Editor::new();
    let found = editor.open_checked(
        "a.mgtp",
        "e(a, b).\np(X, Y) :- p(X, Z), e(Z, Y).\np(X, Y) :- e(X, Y).\nidle.\n?- p(a, Y).",
    );
    assert_eq!(codes(&found), ["infinite-sld", "irrelevant-clause"]);
    assert_eq!(found[0]["relatedInformation"][0]["location"]["uri"], editor.uri("a.mgtp"));
    assert_eq!(found[1]["tags"], json!([1]));
}

#[test]
fn the_language_id_wins_over_the_extension() {
    let mut editor = Editor::new();
    let item = json!({"uri": "untitled:1", "languageId": "tptp", "version": 1, "text": "fof(a, conjecture, p => p)."});
    editor.notify("textDocument/didOpen", json!({"textDocument": item}));
    assert_eq!(editor.checked("untitled:1", 1), [Value::Null; 0]);
    assert_eq!(editor.run("mgtp.prove", "untitled:1", json!({}))["szs"], "Theorem");
}

#[test]
fn a_flood_of_diagnostics_is_cut_with_a_count() {
    let mut editor = Editor::new();
    let found = editor.open_checked("a.mgtp", &"true -> p(X).\n".repeat(2500));
    assert_eq!(found.len(), 2001);
    assert!(text(&found[2000]["message"]).starts_with("500 more"));
}

#[test]
fn saving_gets_the_safe_fixes_and_no_other_action() {
    let (mut editor, before) =
        (Editor::new(), "p(\"𝕀\")\nq(X, Once) :- p(X), p(Once), r(Y)\nr(1).");
    editor.open("a.lp", before);
    let context = json!({"diagnostics": [], "only": ["source.fixAll"], "triggerKind": 2});
    let actions =
        editor.ask("codeAction", "a.lp", json!({"range": range([0; 4]), "context": context}));
    let [action] = items(&actions) else { panic!("{actions}") };
    let after = apply(before, &action["edit"]["changes"][editor.uri("a.lp")]);
    assert_eq!(after, "p(\"𝕀\").\nq(X, Once) :- p(X), p(Once), r(Y).\nr(1).");
}
