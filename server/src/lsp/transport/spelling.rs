//! Gives URIs back as the client wrote them. Parsing one changes `file:/a b` to `file:///a%20b`.

use rustc_hash::FxHashMap;
use serde_json::Value;
use tower_lsp::lsp_types::Url;

/// From a parsed URI to the client's own text, where the two differ.
#[derive(Default)]
pub struct Spellings(FxHashMap<String, String>);

impl Spellings {
    pub fn learn(&mut self, written: &str) {
        let Ok(parsed) = Url::parse(written) else { return };
        if parsed.as_str() == written {
            self.0.remove(written);
        } else {
            self.0.insert(parsed.into(), written.to_owned());
        }
    }

    pub fn restore(&self, message: &mut Value) {
        match message {
            _ if self.0.is_empty() => {}
            Value::String(text) => self.respell(text),
            Value::Array(items) => items.iter_mut().for_each(|item| self.restore(item)),
            Value::Object(fields) => {
                // A workspace edit has URIs as keys.
                for (mut key, mut value) in std::mem::take(fields) {
                    self.respell(&mut key);
                    self.restore(&mut value);
                    fields.insert(key, value);
                }
            }
            _ => {}
        }
    }

    fn respell(&self, text: &mut String) {
        if let Some(written) = self.0.get(text) {
            text.clone_from(written);
        }
    }
}
