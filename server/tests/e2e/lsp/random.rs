//! Seeded random edits, requests and cancellations. `MGTP_ROUNDS` asks for more of them.

use fastrand::Rng;
use serde_json::{Value, json};

use super::editor::*;

const SEEDS: &[(&str, &str)] = &[
    ("a.mgtp", include_str!("../../../../tests/cases/relevancy.mgtp")),
    ("b.mgtp", include_str!("../../../../tests/cases/left-recursion.mgtp")),
    ("c.mgtp", include_str!("../../../../tests/cases/domains.mgtp")),
    ("d.mgtp", include_str!("../../../../tests/cases/abduction.mgtp")),
    ("e.mgtp", include_str!("../../../../tests/cases/ackermann.mgtp")),
    (
        "f.p",
        "cnf(a, axiom, p(X) | ~q(X, 'é')).\nfof(b, conjecture,\n ![X]: (p(X) => ?[Y]: Y != f(X))).\n",
    ),
    (
        "g.pl",
        ":- op(700, xfx, ≺).\n:- dynamic e/2.\na ≺ b.\ns --> [x], s.\np(L) :- findall(X, (e(X, _) ; \\+ X ≺ 1), L), !.\n?- p(L).\n",
    ),
    (
        "h.lp",
        "#const k = 2.\nn(1..k; \"é\").\n{ in(X) : n(X) } 1. %* a *%\n:- #count { X : in(X) } > 1, not n(3).\n\
         :~ in(X). [1@1, X]\n#show in/1.\n",
    ),
];

const PIECES: &[&str] = &[
    "",
    "",
    "",
    "\n",
    "\r\n",
    "\r",
    " ",
    ".",
    ". ",
    ",",
    "(",
    ")",
    "[",
    "]",
    "{",
    "'",
    "\"",
    "%",
    "/*",
    "*/",
    "X",
    "_",
    "p",
    "q(X)",
    "not ",
    " :- ",
    " -> ",
    " ; ",
    "-",
    "1",
    "..",
    "𝕀",
    "é",
    "\u{2028}",
    "\u{c}",
    "#const n = 2.",
    "?- ",
    "#include \"a.mgtp\".",
    "p(a).\n",
    "false :- p(X).\n",
];

const METHODS: &[&str] = &[
    "hover",
    "definition",
    "references",
    "documentHighlight",
    "documentSymbol",
    "documentLink",
    "foldingRange",
    "selectionRange",
    "prepareCallHierarchy",
    "completion",
    "signatureHelp",
    "semanticTokens/full",
    "semanticTokens/range",
    "inlayHint",
    "prepareRename",
    "rename",
    "formatting",
    "rangeFormatting",
    "codeLens",
    "codeAction",
];

const COMMANDS: &[&str] =
    &["prove", "models", "query", "magic", "relevant", "compare", "why", "explain", "check"];

fn some_range(random: &mut Rng, text: &str) -> Value {
    let (line, column) = (random.u32(..text.lines().count() as u32 + 2), random.u32(..40));
    range([line, column, line + u32::from(random.u8(..8) == 0), column + random.u32(..4)])
}

fn some_change(random: &mut Rng, text: &mut String) -> Value {
    let (range, piece) = (some_range(random, text), PIECES[random.usize(..PIECES.len())]);
    *text = apply(text, &json!([{"range": range, "newText": piece}]));
    json!({"range": range, "text": piece})
}

fn some_request(random: &mut Rng, editor: &mut Editor, name: &str, text: &str) -> u64 {
    let range = some_range(random, text);
    if random.u8(..6) == 0 {
        let command = format!("mgtp.{}", COMMANDS[random.usize(..COMMANDS.len())]);
        return editor.begin_command(
            &command,
            name,
            json!({"position": range["start"], "timeLimit": 0.05}),
        );
    }
    let params = json!({
        "textDocument": {"uri": editor.uri(name)},
        "position": range["start"],
        "positions": [range["end"]],
        "range": range,
        "newName": PIECES[random.usize(..PIECES.len())],
        "options": {"tabSize": 2, "insertSpaces": true},
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
    });
    editor.begin(&format!("textDocument/{}", METHODS[random.usize(..METHODS.len())]), params)
}

/// Every token's place and kind, and every name, stand for the text.
fn state(editor: &mut Editor, name: &str, version: u64) -> String {
    let diagnostics = editor.checked(name, version);
    let views = ["semanticTokens/full", "documentSymbol"].map(|it| editor.ask(it, name, json!({})));
    json!([diagnostics, views])
        .to_string()
        .replace(&editor.uri(""), "")
        .replace(editor.path("").to_str().unwrap(), "")
}

/// An error or a warning. The log also tells which methods a command ran.
fn is_complaint(message: &Value) -> bool {
    message["method"] == "window/logMessage" && message["params"]["type"].as_u64() <= Some(2)
}

#[test]
fn after_random_work_the_server_agrees_with_a_fresh_one() {
    let rounds = std::env::var("MGTP_ROUNDS").map_or(2 * SEEDS.len(), |it| it.parse().unwrap());
    let mut editor = Editor::new();
    for (seed, &(name, start)) in SEEDS.iter().cycle().take(rounds).enumerate() {
        let (mut random, mut text) = (Rng::with_seed(seed as u64), start.to_owned());
        editor.open(name, &text);
        let last_version = 20;
        for version in 2..=last_version {
            let changes: Vec<_> =
                (0..random.u8(1..3)).map(|_| some_change(&mut random, &mut text)).collect();
            editor.change(name, version, json!(changes));
            let ids: Vec<_> =
                (0..4).map(|_| some_request(&mut random, &mut editor, name, &text)).collect();
            editor.notify("$/cancelRequest", json!({"id": ids[random.usize(..ids.len())]}));
            for id in ids {
                let response = editor.response(id);
                assert_ne!(
                    response["error"]["code"], -32603,
                    "seed {seed}: {response} on {text:?}"
                );
            }
        }
        let mut fresh = Editor::new();
        fresh.open(name, &text);
        assert_eq!(
            state(&mut editor, name, last_version),
            state(&mut fresh, name, 1),
            "seed {seed}: {text:?}"
        );
        assert!(!editor.heard.iter().any(is_complaint), "seed {seed}: {text:?}");
        editor.close(name);
        editor.request("workspace/symbol", json!({"query": ""}));
        editor.heard.clear();
    }
}

#[cfg(target_os = "linux")]
#[test]
fn memory_is_flat_over_ten_thousand_edits() {
    let mut editor = Editor::new();
    editor.open("a.mgtp", "p(a).\np(X) -> q(X).\n");
    let mut pages_after = |versions: std::ops::Range<u64>| {
        for version in versions {
            // Each name is new, so that a cache or an interner that never forgets would show.
            editor.edit(
                "a.mgtp",
                version,
                [2, 0, 3, 0],
                &format!("q(X) -> r{version:0>1000}(X, Y)."),
            );
            // The others are overtaken, as in fast typing.
            if version % 8 == 0 {
                editor.checked("a.mgtp", version);
                editor.heard.clear();
            }
        }
        editor.statistic(24)
    };
    let (early, late) = (pages_after(2..2_000), pages_after(2_000..10_002));
    assert!(late < early + early / 20, "from {early} to {late} pages");
    // Three for the protocol, two for checks and one that scans the folder.
    let threads = editor.statistic(20);
    assert!(threads <= 6, "{threads} threads");
}
