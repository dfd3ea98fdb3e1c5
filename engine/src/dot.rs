//! Labels in Graphviz's DOT language.

const MAX_WIDTH: usize = 80;

/// Graphviz gives meaning to `\` and to entities such as `&lt;`, even in a quoted string.
pub(crate) fn escape(text: &str) -> String {
    let mut shown: String = text.chars().take(MAX_WIDTH).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    shown.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
