//! Reads a message as the editor meant it, where a strict reading would refuse it.
//!
//! A refused edit is never sent again, so the server's text would be wrong from then on.

use serde_json::{Value, json};

/// None if the body is not JSON.
pub fn parse(body: &[u8]) -> Option<Value> {
    let lenient = |_| serde_json::from_str(&without_lone_surrogates(&as_text(body)));
    let mut message: Value = serde_json::from_slice(body).or_else(lenient).ok()?;
    match message["method"].as_str() {
        Some("shutdown") => _ = message.as_object_mut()?.remove("params"),
        Some("initialize") => drop_unknown(message.get_mut("params")),
        Some("initialized") => message["params"] = json!({}),
        Some("textDocument/didChange") => clamp_ranges(&mut message),
        _ => {}
    }
    Some(message)
}

/// A byte that is not UTF-8 becomes `?`, which keeps the columns after it in every encoding.
fn as_text(body: &[u8]) -> String {
    let parts =
        body.utf8_chunks().map(|it| it.valid().to_owned() + &"?".repeat(it.invalid().len()));
    parts.collect()
}

/// A JavaScript string may hold half of a surrogate pair.
fn without_lone_surrogates(mut rest: &str) -> String {
    const ESCAPE: usize = r"\ud800".len();
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix(r"\u")?.get(..4)?, 16).ok();
    let mut mended = String::with_capacity(rest.len());
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, is_lone) = match (unit(rest), rest.get(ESCAPE..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (2 * ESCAPE, false),
            (Some(0xd800..0xe000), _) => (ESCAPE, true),
            _ => (rest.ceil_char_boundary(2), false),
        };
        mended.push_str(if is_lone { "\u{fffd}" } else { &rest[..length] });
        rest = &rest[length..];
    }
    mended + rest
}

/// The library refuses an empty URI, and any kind that it does not know in these lists.
fn drop_unknown(params: Option<&mut Value>) {
    const KNOWN: [(&str, &[&str]); 5] = [
        ("textDocument/foldingRange/foldingRangeKind/valueSet", &["comment", "imports", "region"]),
        ("textDocument/hover/contentFormat", MARKUP),
        ("textDocument/completion/completionItem/documentationFormat", MARKUP),
        ("textDocument/signatureHelp/signatureInformation/documentationFormat", MARKUP),
        ("workspace/workspaceEdit/resourceOperations", &["create", "rename", "delete"]),
    ];
    const MARKUP: &[&str] = &["markdown", "plaintext"];
    let Some(params) = params else { return };
    for (path, known) in KNOWN {
        if let Some(Value::Array(kinds)) = params.pointer_mut(&format!("/capabilities/{path}")) {
            kinds.retain(|kind| known.iter().any(|name| kind == name));
        }
    }
    if let Some(root) = params.get_mut("rootUri").filter(|root| **root == "") {
        *root = Value::Null;
    }
    if let Some(Value::Array(folders)) = params.get_mut("workspaceFolders") {
        folders.retain(|folder| folder["uri"] != "");
    }
}

/// Some editors say "to the end" with the largest number that they have.
fn clamp_ranges(message: &mut Value) {
    let changes = message.pointer_mut("/params/contentChanges").and_then(Value::as_array_mut);
    for change in changes.into_iter().flatten() {
        for place in ["start/line", "start/character", "end/line", "end/character"] {
            if let Some(number) = change.pointer_mut(&format!("/range/{place}"))
                && let Some(value) = number.as_f64()
            {
                *number = (value as u32).into();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_that_is_not_unicode_keeps_its_length() {
        let body = [br#""\ud835\udd40 \ud835 \udd40\\ud835 "#.as_slice(), b"\xe9\""].concat();
        assert_eq!(parse(&body).unwrap(), "𝕀 \u{fffd} \u{fffd}\\ud835 ?");
    }
}
