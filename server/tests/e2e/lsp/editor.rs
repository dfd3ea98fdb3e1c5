//! A small editor: it starts the real server in a folder of its own, and keeps all that it hears.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use tempfile::TempDir;
use tower_lsp::lsp_types::Url;

/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

/// Derives new atoms for ever, slowly enough to stay within any memory limit for a test's length.
pub const ENDLESS: &str = "n(0).\nn(X), n(Y), n(Z), X + Y + Z < 0 -> false.\nn(X) -> n(X + 1).\n";

pub fn plugin() -> Value {
    json!({
        "experimental": {"mgtp": true},
        "textDocument": {
            "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}},
            "publishDiagnostics": {"relatedInformation": true, "tagSupport": {"valueSet": [1]}},
        },
    })
}

pub struct Editor {
    pub process: Child,
    pub input: Option<ChildStdin>,
    messages: Receiver<Value>,
    /// What has been read and not yet taken, in order.
    pub heard: Vec<Value>,
    pub capabilities: Value,
    /// The title that the user picks when the server asks.
    pub pick: Option<&'static str>,
    folder: TempDir,
    last_id: u64,
}

impl Editor {
    /// As a plugin, since only a plugin is told when a check is complete.
    pub fn new() -> Self {
        Self::with(plugin(), &[])
    }

    pub fn with(capabilities: Value, files: &[(&str, &str)]) -> Self {
        let mut editor = Self::uninitialised(&["--stdio"]);
        files.iter().for_each(|(name, text)| editor.write(name, text));
        let params = json!({"capabilities": capabilities, "rootUri": editor.uri("")});
        editor.capabilities = editor.request("initialize", params)["capabilities"].take();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn uninitialised(arguments: &[&str]) -> Self {
        Self::started(server(arguments), tempfile::tempdir().unwrap())
    }

    /// Another session, in the same folder.
    pub fn restarted(mut self) -> Self {
        let folder = std::mem::replace(&mut self.folder, tempfile::tempdir().unwrap());
        let mut editor = Self::started(server(&["--stdio"]), folder);
        editor.request("initialize", json!({"capabilities": plugin(), "rootUri": editor.uri("")}));
        editor.notify("initialized", json!({}));
        editor
    }

    fn started(mut server: Command, folder: TempDir) -> Self {
        let mut process =
            server.env("XDG_STATE_HOME", folder.path().join(".state")).spawn().unwrap();
        let (input, messages) = (process.stdin.take(), listen(process.stdout.take().unwrap()));
        let (capabilities, pick) = (Value::Null, None);
        Self { process, input, messages, heard: Vec::new(), capabilities, pick, folder, last_id: 0 }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    /// A name with a colon is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.into()
        } else {
            Url::from_file_path(self.path(name)).unwrap().into()
        }
    }

    pub fn write(&self, name: &str, text: &str) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        // In one step, so that the server never sees half of it.
        let draft = self.path("draft");
        std::fs::write(&draft, text).unwrap();
        std::fs::rename(draft, self.path(name)).unwrap();
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, mut message: Value) {
        message["jsonrpc"] = "2.0".into();
        self.send_bytes(frame(&message.to_string()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(json!({"method": method, "params": params}));
    }

    pub fn begin(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.send(json!({"id": self.last_id, "method": method, "params": params}));
        self.last_id
    }

    pub fn response(&mut self, id: u64) -> Value {
        self.take(|message| message["id"] == id && message.get("method").is_none())
    }

    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.begin(method, params);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{method}: {response}")).clone()
    }

    /// A `textDocument/` request on a file. `params` holds all but the document.
    #[track_caller]
    pub fn ask(&mut self, method: &str, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({"uri": self.uri(name)});
        self.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, line: u32, character: u32) -> Value {
        self.ask(method, name, json!({"position": {"line": line, "character": character}}))
    }

    pub fn begin_command(&mut self, command: &str, name: &str, mut arguments: Value) -> u64 {
        arguments["uri"] = self.uri(name).into();
        self.begin(
            "workspace/executeCommand",
            json!({"command": command, "arguments": [arguments]}),
        )
    }

    #[track_caller]
    pub fn run(&mut self, command: &str, name: &str, arguments: Value) -> Value {
        let id = self.begin_command(command, name, arguments);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{command}: {response}")).clone()
    }

    /// Runs a command that the server has offered.
    #[track_caller]
    pub fn execute(&mut self, command: &Value) -> Value {
        let known = &self.capabilities["executeCommandProvider"]["commands"];
        assert!(items(known).contains(&command["command"]), "{command}");
        self.request("workspace/executeCommand", command.clone())
    }

    /// The same, and gives its `mgtp/result`.
    #[track_caller]
    pub fn follow(&mut self, command: &Value) -> Value {
        self.execute(command);
        self.next("mgtp/result")
    }

    #[track_caller]
    pub fn result_of(&mut self, command: &str, name: &str, arguments: Value) -> Value {
        self.run(command, name, arguments);
        self.next("mgtp/result")
    }

    /// The URI and the text of the file that the server asks to open.
    pub fn shown_document(&mut self) -> (String, String) {
        let uri = text(&self.next("window/showDocument")["uri"]).to_owned();
        let content = std::fs::read_to_string(Url::parse(&uri).unwrap().to_file_path().unwrap());
        (uri, content.unwrap())
    }

    pub fn actions(&mut self, name: &str, place: [u32; 4]) -> Vec<Value> {
        let params = json!({"range": range(place), "context": {"diagnostics": []}});
        items(&self.ask("codeAction", name, params)).to_vec()
    }

    pub fn lenses(&mut self, name: &str) -> Vec<Value> {
        items(&self.ask("codeLens", name, json!({})))
            .iter()
            .map(|it| it["command"].clone())
            .collect()
    }

    pub fn lens_titles(&mut self, name: &str) -> Vec<String> {
        self.lenses(name).iter().map(|lens| text(&lens["title"]).to_owned()).collect()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        let item = json!({"uri": self.uri(name), "languageId": "", "version": 1, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": item}));
    }

    pub fn change(&mut self, name: &str, version: u64, changes: Value) {
        let document = json!({"uri": self.uri(name), "version": version});
        self.notify(
            "textDocument/didChange",
            json!({"textDocument": document, "contentChanges": changes}),
        );
    }

    pub fn edit(&mut self, name: &str, version: u64, place: [u32; 4], text: &str) {
        self.change(name, version, json!([{"range": range(place), "text": text}]));
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri(name)}}));
    }

    /// The complete diagnostics of this version.
    pub fn checked(&mut self, name: &str, version: u64) -> Vec<Value> {
        let uri = self.uri(name);
        let is_about = |params: &Value| params["uri"] == uri && params["version"] == version;
        self.notification("mgtp/checked", is_about);
        let is_list = |it: &Value| {
            it["method"] == "textDocument/publishDiagnostics" && is_about(&it["params"])
        };
        let last = self.heard.extract_if(.., |message| is_list(message)).last().unwrap();
        items(&last["params"]["diagnostics"]).to_vec()
    }

    pub fn open_checked(&mut self, name: &str, text: &str) -> Vec<Value> {
        self.open(name, text);
        self.checked(name, 1)
    }

    /// Waits until a list with just these codes is published for the file.
    pub fn await_codes(&mut self, name: &str, expected: &[&str]) -> Value {
        let uri = self.uri(name);
        self.notification("textDocument/publishDiagnostics", |params| {
            params["uri"] == uri && codes(items(&params["diagnostics"])) == expected
        })
    }

    /// Takes the parameters of the first such notification or request.
    pub fn notification(&mut self, method: &str, test: impl Fn(&Value) -> bool) -> Value {
        self.take(|message| message["method"] == method && test(&message["params"]))["params"]
            .take()
    }

    pub fn next(&mut self, method: &str) -> Value {
        self.notification(method, |_| true)
    }

    pub fn take(&mut self, test: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.heard.iter().position(&test) {
            return self.heard.remove(at);
        }
        let deadline = Instant::now() + PATIENCE;
        loop {
            let received =
                self.messages.recv_timeout(deadline.saturating_duration_since(Instant::now()));
            let message =
                received.unwrap_or_else(|why| panic!("{why}, after {:#}", json!(self.heard)));
            if message.get("method").is_some() && message.get("id").is_some() {
                let picked = self.pick.filter(|_| message["method"] == "window/showMessageRequest");
                self.send(
                    json!({"id": message["id"], "result": picked.map(|it| json!({"title": it}))}),
                );
            }
            if test(&message) {
                return message;
            }
            self.heard.push(message);
        }
    }

    /// The fields of the server's `/proc/PID/stat` after its name, the first being number 3.
    #[cfg(target_os = "linux")]
    pub fn statistic(&self, number: usize) -> u64 {
        let all = std::fs::read_to_string(format!("/proc/{}/stat", self.process.id())).unwrap();
        all.rsplit(") ").next().unwrap().split(' ').nth(number - 3).unwrap().parse().unwrap()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        // The end of its input lets the server remove its temporary files.
        self.input = None;
        if !std::thread::panicking() {
            exit_status(&mut self.process);
        }
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

pub fn server(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_mgtp-lsp"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    command
}

pub fn exit_status(process: &mut Child) -> Option<i32> {
    let started = Instant::now();
    loop {
        if let Some(status) = process.try_wait().unwrap() {
            return status.code();
        }
        assert!(started.elapsed() < PATIENCE, "the server did not end");
        std::thread::sleep(Duration::from_millis(5));
    }
}

pub fn frame(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// Anything on standard output that is no frame ends the listener, and so fails the test.
fn listen(output: ChildStdout) -> Receiver<Value> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || -> Option<()> {
        let mut output = BufReader::new(output);
        loop {
            let mut header = String::new();
            output.read_line(&mut header).and_then(|_| output.read_line(&mut header)).ok()?;
            let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
            output.read_exact(&mut body).ok()?;
            sender.send(serde_json::from_slice(&body).ok()?).ok()?;
        }
    });
    receiver
}

#[track_caller]
pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("not a list: {list}"))
}

#[track_caller]
pub fn text(string: &Value) -> &str {
    string.as_str().unwrap_or_else(|| panic!("not a string: {string}"))
}

pub fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| text(&diagnostic["code"])).collect()
}

pub fn range([line, character, end_line, end_character]: [u32; 4]) -> Value {
    json!({
        "start": {"line": line, "character": character},
        "end": {"line": end_line, "character": end_character},
    })
}

/// The offset of a UTF-16 position, clamped. It shares no code with the server.
pub fn offset(text: &str, position: &Value) -> usize {
    let (mut line, mut column) = (0, 0);
    let wanted = |key: &str| position[key].as_u64().unwrap();
    for (at, character) in text.char_indices() {
        let ends_line = matches!(character, '\r' | '\n');
        column += character.len_utf16() as u64;
        if line == wanted("line") && (ends_line || column > wanted("character")) {
            return at;
        }
        if ends_line && !text[at..].starts_with("\r\n") {
            (line, column) = (line + 1, 0);
        }
    }
    text.len()
}

pub fn apply(before: &str, edits: &Value) -> String {
    let mut after = before.to_owned();
    let mut edits: Vec<_> = items(edits).iter().collect();
    edits.sort_by_key(|edit| offset(before, &edit["range"]["start"]));
    for edit in edits.into_iter().rev() {
        let [start, end] = ["start", "end"].map(|key| offset(before, &edit["range"][key]));
        after.replace_range(start..end, text(&edit["newText"]));
    }
    after
}
