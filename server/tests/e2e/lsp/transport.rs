//! The life of the process, and messages that are not as they should be.

use std::io::Write;
use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::editor::*;

#[test]
fn exit_ends_the_process_with_input_still_open() {
    for (shutdown, status) in [(Some(Value::Null), 0), (Some(json!({})), 0), (None, 1)] {
        let mut editor = Editor::new();
        editor.open("a.mgtp", ENDLESS);
        editor.begin_command("mgtp.prove", "a.mgtp", json!({}));
        if let Some(params) = shutdown {
            assert_eq!(editor.request("shutdown", params), Value::Null);
            let late = editor.begin("workspace/symbol", json!({"query": ""}));
            assert_eq!(editor.response(late)["error"]["code"], -32600);
        }
        editor.send(json!({"method": "exit"}));
        assert_eq!(exit_status(&mut editor.process), Some(status));
    }
}

#[test]
fn the_end_of_input_ends_the_process() {
    let mut editor = Editor::new();
    editor.input = None;
    assert_eq!(exit_status(&mut editor.process), Some(1));
}

#[test]
fn a_broken_pipe_ends_the_process_without_a_panic() {
    let mut process = server(&[]).spawn().unwrap();
    process.stdout = None;
    // A child that another test is starting holds the pipe for a moment, so one reply may get in.
    let started = Instant::now();
    while process.stdin.as_mut().unwrap().write_all(frame("{").as_bytes()).is_ok() {
        assert!(started.elapsed() < PATIENCE, "the server reads on");
        std::thread::sleep(Duration::from_millis(5));
    }
    assert_eq!(exit_status(&mut process), Some(1));
}

#[cfg(unix)]
#[test]
fn the_server_ends_when_its_editor_dies() {
    for by_flag in [true, false] {
        let mut stand_in = server(&[]).spawn().unwrap();
        let flag = format!("--clientProcessId={}", stand_in.id());
        let mut editor = Editor::uninitialised(&[if by_flag { &flag } else { "--stdio" }]);
        let process = (!by_flag).then(|| stand_in.id());
        editor.request("initialize", json!({"capabilities": {}, "processId": process}));
        stand_in.kill().and_then(|()| stand_in.wait()).unwrap();
        assert_eq!(exit_status(&mut editor.process), Some(1));
    }
}

#[test]
fn a_malformed_frame_is_answered_and_the_next_is_served() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "p.");
    let broken: [(Vec<u8>, i64); 6] = [
        (frame("{\"id\": ").into(), -32700),
        (b"Content-Length: 2\r\n\r\n\xff\xfe".into(), -32700),
        (b"Content-Length: many\r\n\r\n{}".into(), -32700),
        (frame(&"[".repeat(100_000)).into(), -32700),
        (frame("[1]").into(), -32600),
        (frame(r#"{"jsonrpc": "2.0", "method": 7}"#).into(), -32600),
    ];
    for (bytes, code) in broken {
        editor.send_bytes(&bytes);
        assert_eq!(editor.take(|message| message.get("error").is_some())["error"]["code"], code);
        assert_eq!(editor.ask("documentSymbol", "a.mgtp", json!({}))[0]["name"], "p/0");
    }
}

#[test]
fn what_the_server_does_not_know_is_refused_or_ignored() {
    let mut editor = Editor::uninitialised(&[]);
    let error = |editor: &mut Editor, method, params| {
        let id = editor.begin(method, params);
        editor.response(id)["error"]["code"].take()
    };
    assert_eq!(error(&mut editor, "workspace/symbol", json!({"query": ""})), -32002);
    editor.request("initialize", json!({"capabilities": {}}));
    editor.notify("no/such", json!({}));
    editor.notify("$/cancelRequest", json!({"id": 999}));
    editor.send(json!({"id": "never asked", "result": null}));
    editor.edit("never-opened.mgtp", 2, [0, 0, 0, 0], "p.");
    assert_eq!(error(&mut editor, "no/such", json!({})), -32601);
    assert_eq!(error(&mut editor, "$/noSuch", json!({})), -32601);
    assert_eq!(error(&mut editor, "textDocument/hover", json!({"position": 1})), -32602);
    assert_eq!(error(&mut editor, "workspace/executeCommand", json!({"command": "no"})), -32602);
    assert_eq!(editor.ask_at("hover", "never-opened.mgtp", 0, 0), Value::Null);
}

#[test]
fn a_request_sees_every_edit_before_it_and_none_after_it() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "");
    let document = json!({"textDocument": {"uri": editor.uri("a.mgtp")}});
    let ids = (0..40).map(|number| {
        editor.edit("a.mgtp", 2 + number, [0, 0, 0, 0], &format!("p{number}. "));
        editor.begin("textDocument/documentSymbol", document.clone())
    });
    for (earlier, id) in ids.collect::<Vec<_>>().into_iter().enumerate() {
        assert_eq!(items(&editor.response(id)["result"]).len(), earlier + 1);
    }
}

#[test]
fn version_and_help_go_to_standard_output() {
    let said = |flag| String::from_utf8(server(&[flag]).output().unwrap().stdout).unwrap();
    assert_eq!(said("--version"), format!("mgtp-lsp {}\n", env!("CARGO_PKG_VERSION")));
    assert!(said("--help").contains("--stdio"));
}
