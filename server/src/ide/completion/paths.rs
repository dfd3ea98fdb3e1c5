//! The files that an include can name.

use std::ops::Range;

use mgtp_engine::program::Language;

use super::{Item, Kind};
use crate::ide::File;
use crate::ide::cursor::Cursor;

/// From after the opening quote of an include to the cursor.
pub fn include_path(cursor: &Cursor) -> Option<Range<usize>> {
    let is_include = |text: &str| {
        matches!(text, "#include" | "include" | "consult" | "ensure_loaded" | "use_module")
    };
    let keyword =
        cursor.before(cursor.offset).take(2).find(|it| is_include(it.text(cursor.text)))?;
    let rest = cursor.text[keyword.range().end..cursor.offset].trim_start_matches([' ', '(']);
    let typed = rest.strip_prefix(['"', '\''])?;
    (!typed.contains(['"', '\'', '\n'])).then(|| cursor.offset - typed.len()..cursor.offset)
}

pub fn paths(file: &File, typed: Range<usize>) -> (Range<usize>, Vec<Item>) {
    let text = &file.text()[typed.clone()];
    let folder = &text[..text.rfind('/').map_or(0, |slash| slash + 1)];
    let listing =
        file.path().parent().and_then(|parent| parent.join(".").join(folder).read_dir().ok());
    let mut items = Vec::new();
    for path in listing.into_iter().flatten().flatten().map(|entry| entry.path()) {
        match path.file_name().and_then(|name| name.to_str()) {
            Some(name) if name.starts_with('.') || path == file.path() => {}
            Some(name) if path.is_dir() => items.push(Item::new(format!("{name}/"), Kind::Folder)),
            Some(name) if Language::from_path(&path) == Some(file.program().language) => {
                items.push(Item::new(name, Kind::File));
            }
            _ => {}
        }
    }
    items.sort_by(|one, other| one.word.cmp(&other.word));
    (typed.start + folder.len()..typed.end, items)
}
