//! Prolog's tests, and what a run of Prolog shows besides its answers.

use serde_json::json;

use super::editor::*;

const DOUBLE: &str = "double(X, Y) :- Y is X + 2.\n:- begin_tests(d).\n\
    test(two, Y == 4) :- double(2, Y).\ntest(three, Y == 6) :- double(3, Y).\n:- end_tests(d).\n";

#[test]
fn a_failed_test_is_marked_and_leads_to_why_not_and_to_its_tree() {
    let mut editor = Editor::new();
    editor.open_checked("a.pl", DOUBLE);
    assert_eq!(editor.lens_titles("a.pl"), ["Run tests", "Run test", "Run test"]);
    let run_all = editor.lenses("a.pl").remove(0);
    assert_eq!(editor.follow(&run_all)["summary"], "1 passed, 1 failed");
    editor.await_codes("a.pl", &["failed-test"]);
    let titles = editor.lens_titles("a.pl");
    assert_eq!(
        titles[2..],
        ["passed", "Run test", "failed: expected 6, but got 5", "Why not?", "SLD tree"]
    );
    for lead in editor.lenses("a.pl").split_off(5) {
        let lines = editor.follow(&lead)["lines"].to_string();
        assert!(lines.contains("5==6"), "{lines}");
    }
    editor.edit("a.pl", 2, [0, 23, 0, 24], "*");
    assert_eq!(codes(&editor.checked("a.pl", 2)), [""; 0]);
}

#[test]
fn a_query_runs_beside_a_syntax_error_and_shows_its_output_and_its_exception() {
    let mut editor = Editor::new();
    editor.open(
        "a.pl",
        "good(X) :- write(hi), dif(X, 1).\ngood(_) :- throw(oops).\nbroken(X) :- X <= 2.\nbroken(0).\n",
    );
    let result = editor.result_of("mgtp.query", "a.pl", json!({"goal": "good(X)"}));
    let query = &result["queries"][0];
    assert_eq!(
        (&query["output"], &query["error"]),
        (&json!("hi"), &json!("nothing catches `oops`"))
    );
    assert_eq!(query["answers"][0]["residuals"], json!(["dif(_1,1)"]));
    let lines = Vec::from_iter(
        items(&result["notes"]).iter().map(|it| &it["location"]["range"]["start"]["line"]),
    );
    assert!(lines.contains(&&json!(1)) && lines.contains(&&json!(2)), "{}", result["notes"]);
    let broken = editor.result_of("mgtp.query", "a.pl", json!({"goal": "broken(1)"}));
    assert!(text(&broken["summary"]).contains("has a syntax error"));
}
