//! Long runs, limits and the live verdict.

use serde_json::{Value, json};

use super::editor::*;

/// Starts an endless proof, and waits until it has reported progress. Gives its id and its token.
fn endless() -> (Editor, u64, Value) {
    let mut capabilities = plugin();
    capabilities["window"] = json!({"workDoneProgress": true});
    let mut editor = Editor::with(capabilities, &[]);
    editor.request("workspace/executeCommand", json!({"command": "mgtp.liveVerdict"}));
    editor.open("a.mgtp", ENDLESS);
    let id = editor.begin_command("mgtp.prove", "a.mgtp", json!({}));
    let token = editor.next("window/workDoneProgress/create")["token"].take();
    let begin = editor.next("$/progress");
    assert_eq!(
        begin,
        json!({"token": token, "value": {"kind": "begin", "title": "Prove a.mgtp", "cancellable": true}})
    );
    assert_eq!(editor.next("$/progress")["value"]["kind"], "report");
    (editor, id, token)
}

/// The progress display ends, and the process comes to rest.
fn assert_stops(editor: &mut Editor) {
    editor.notification("$/progress", |params| params["value"]["kind"] == "end");
    #[cfg(target_os = "linux")]
    {
        let rests = |_| {
            let before = editor.statistic(14);
            std::thread::sleep(std::time::Duration::from_millis(500));
            editor.statistic(14) == before
        };
        assert!((0..10).any(rests), "the search goes on");
    }
}

#[test]
fn hover_answers_during_an_endless_proof_and_cancelling_the_request_stops_it() {
    let (mut editor, id, _) = endless();
    // More than the handlers that tower-lsp would run at once.
    let others: Vec<_> =
        (0..5).map(|_| editor.begin_command("mgtp.prove", "a.mgtp", json!({}))).collect();
    assert!(text(&editor.ask_at("hover", "a.mgtp", 0, 0)["contents"]["value"]).contains("n/1"));
    for id in others.into_iter().chain([id]) {
        editor.notify("$/cancelRequest", json!({"id": id}));
        assert_eq!(editor.response(id)["error"]["code"], -32800);
    }
    assert_stops(&mut editor);
}

#[test]
fn cancelling_the_progress_gives_unknown() {
    let (mut editor, id, token) = endless();
    editor.notify("window/workDoneProgress/cancel", json!({"token": token}));
    let result = editor.response(id)["result"].take();
    assert_eq!([&result["status"], &result["reason"]], ["unknown", "cancelled"]);
    assert_eq!(editor.next("mgtp/result")["state"], "cut");
    assert_stops(&mut editor);
}

#[test]
fn typing_stops_a_run_and_leaves_no_verdict() {
    let (mut editor, id, _) = endless();
    editor.edit("a.mgtp", 2, [0, 0, 0, 0], "% typing\n");
    assert_eq!(editor.response(id)["error"]["code"], -32801);
    assert!(editor.ask_at("hover", "a.mgtp", 1, 0).is_object());
    assert_stops(&mut editor);
    assert_eq!(editor.lens_titles("a.mgtp"), ["Prove", "Models", "Magic sets"]);
    assert!(
        !editor
            .heard
            .iter()
            .any(|it| it["method"] == "mgtp/result" || it["method"] == "mgtp/verdict")
    );
}

#[test]
fn a_run_that_reaches_a_limit_leaves_the_server_working() {
    let mut editor = Editor::with(json!({}), &[("slow/mgtp.toml", "[limits]\ntime = 0.05")]);
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"memoryLimit": 1}}));
    editor.open("a.mgtp", "n(0). n(X) -> n(X + 1).");
    assert_eq!(editor.run("mgtp.prove", "a.mgtp", json!({}))["reason"], "memory limit");
    let message = editor.next("window/showMessage");
    assert!(
        message["type"] == 2 && text(&message["message"]).starts_with("Unknown · memory limit")
    );
    editor.open("slow/b.mgtp", ENDLESS);
    assert_eq!(
        editor.run("mgtp.prove", "slow/b.mgtp", json!({"memoryLimit": 999}))["reason"],
        "time limit"
    );
    editor.change("a.mgtp", 2, json!([{"text": "p."}]));
    assert_eq!(editor.run("mgtp.prove", "a.mgtp", json!({}))["status"], "satisfiable");
}

#[test]
fn the_live_verdict_follows_the_text_and_is_never_stale() {
    let mut editor = Editor::with(plugin(), &[("goal.mgtp", "false :- q.")]);
    editor.open("a.mgtp", "p ; q.\nidle.\nfalse :- p.\n#include \"goal.mgtp\".");
    let verdict = editor.next("mgtp/verdict")["verdict"].take();
    assert_eq!(verdict["core"], json!([range([0, 0, 0, 6]), range([2, 0, 2, 11])]));
    assert!(text(&verdict["summary"]).starts_with("Unsatisfiable · "), "{verdict}");
    assert_eq!(editor.lens_titles("a.mgtp")[1], verdict["summary"]);

    editor.edit("a.mgtp", 2, [2, 0, 2, 0], "%");
    assert!(!editor.lens_titles("a.mgtp").concat().contains("Unsatisfiable"));
    assert_eq!(
        editor.next("mgtp/verdict"),
        json!({"uri": editor.uri("a.mgtp"), "version": 2, "verdict": null})
    );
    assert_eq!(editor.next("mgtp/verdict")["verdict"]["status"], "satisfiable");

    editor.write("goal.mgtp", "p -> q(Unbound).");
    assert!(!editor.lens_titles("a.mgtp").concat().contains("Satisfiable"));
    let broken =
        editor.notification("mgtp/verdict", |it| it["verdict"].is_object())["verdict"].take();
    assert!(
        broken["status"] == "errors"
            && text(&broken["summary"]).starts_with("1 error · goal.mgtp:1")
    );
}

#[test]
fn the_live_verdict_is_bounded_and_can_be_switched_off() {
    let mut editor = Editor::new();
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"liveTimeLimit": 0.05}}));
    editor.open("a.mgtp", ENDLESS);
    assert!(
        text(&editor.next("mgtp/verdict")["verdict"]["summary"])
            .starts_with("Unknown · time limit")
    );
    let switched =
        editor.request("workspace/executeCommand", json!({"command": "mgtp.liveVerdict"}));
    assert_eq!(switched, json!({"enabled": false}));
    assert_eq!(editor.next("mgtp/verdict")["verdict"], Value::Null);
    assert_eq!(editor.lens_titles("a.mgtp"), ["Prove", "Models", "Magic sets"]);
}

#[test]
fn with_no_plugin_lenses_are_refreshed_and_the_core_is_hinted() {
    let mut editor =
        Editor::with(json!({"workspace": {"codeLens": {"refreshSupport": true}}}), &[]);
    editor.open("a.mgtp", "p.\nidle.\nfalse :- p.");
    let refresh = editor.take(|message| message["method"] == "workspace/codeLens/refresh");
    assert_eq!(refresh.get("params"), None);
    let hints = editor.ask("inlayHint", "a.mgtp", json!({"range": range([0, 0, 9, 0])}));
    let lines: Vec<_> = items(&hints).iter().map(|hint| &hint["position"]["line"]).collect();
    assert_eq!(lines, [0, 2]);
    assert!(!editor.heard.iter().any(|message| message["method"].to_string().contains("mgtp/")));
}

#[test]
fn the_log_tells_of_the_methods_of_a_command_and_not_of_the_live_verdict() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "a ; b. a -> false. b -> false.");
    editor.notification("mgtp/verdict", |params| params["verdict"]["status"] == "unsatisfiable");
    editor.run("mgtp.models", "a.mgtp", json!({}));
    let mut line = || text(&editor.next("window/logMessage")["message"]).to_owned();
    let started = line();
    assert!(started.ends_with("a.mgtp > tree search: started"), "{started}");
    let stopped = line();
    assert!(stopped.contains("a.mgtp > tree search: stopped after "), "{stopped}");
    assert!(stopped.ends_with(" s: no model is left"), "{stopped}");
}

#[test]
fn the_log_says_that_a_run_was_cancelled() {
    let (mut editor, _, token) = endless();
    editor.notify("window/workDoneProgress/cancel", json!({"token": token}));
    editor.notification("window/logMessage", |line| {
        let line = text(&line["message"]);
        line.starts_with("Prove a.mgtp > model generation: stopped")
            && line.ends_with(": cancelled")
    });
}
