//! An open document, and what the editor has been told of it.

use std::path::PathBuf;
use std::sync::Arc;

use mgtp_engine::program::Language;
use ropey::Rope;
use tower_lsp::lsp_types::{Diagnostic, TextDocumentContentChangeEvent, TextDocumentItem, Url};

use super::position::PositionEncoding;
use super::uri::{self, Folder};
use crate::ide::Workspace;
use crate::ide::verdict::Verdict;

pub struct Document {
    pub uri: Url,
    /// Fixed when it is opened, whatever happens on the disk. Through a link, two may share it.
    pub path: PathBuf,
    pub folders: Vec<Folder>,
    pub version: i32,
    pub language: Option<Language>,
    rope: Rope,
    pub text: Arc<str>,
    /// Orders the last edits of all documents. 0 before the first.
    pub edited: u64,
    /// Caches its programs while another document has a different text for the same file.
    pub workspace_apart: Arc<Workspace>,
    /// The last list, if it was for this version.
    pub published: Option<Vec<Diagnostic>>,
    /// The last complete list, moved along with the edits since. It stands in for the costly lints
    /// of a large file while they are worked out, so that they do not flicker while the user types.
    pub carried: Vec<Diagnostic>,
    pub verdict: Option<Verdict>,
}

impl Document {
    pub fn new(item: TextDocumentItem) -> Self {
        let path = uri::to_path(&item.uri);
        let by_default = (path.extension().is_none()).then(Language::default);
        Self {
            language: Language::from_id(&item.language_id)
                .or_else(|| crate::project::language_of(&path))
                .or(by_default),
            rope: Rope::from_str(&item.text),
            text: item.text.into(),
            edited: 0,
            workspace_apart: Arc::default(),
            path,
            folders: Folder::around(&item.uri),
            uri: item.uri,
            version: item.version,
            published: None,
            carried: Vec::new(),
            verdict: None,
        }
    }

    pub fn edit(
        &mut self,
        changes: Vec<TextDocumentContentChangeEvent>,
        encoding: PositionEncoding,
    ) {
        changes.into_iter().for_each(|change| self.apply(change, encoding));
        self.text = String::from(&self.rope).into();
        self.published = None;
    }

    fn apply(&mut self, change: TextDocumentContentChangeEvent, encoding: PositionEncoding) {
        let Some(range) = change.range else {
            self.rope = Rope::from_str(&change.text);
            self.carried.clear();
            return;
        };
        let mut ends = [range.start, range.end].map(|it| encoding.character_index(&self.rope, it));
        ends.sort_unstable();
        let [first, last] = ends.map(|end| self.rope.char_to_line(end) as u32);
        let lines_before = self.rope.len_lines();
        self.rope.remove(ends[0]..ends[1]);
        self.rope.insert(ends[0], &change.text);
        let shift = self.rope.len_lines() as i32 - lines_before as i32;
        self.carried.retain_mut(|Diagnostic { range, related_information, .. }| {
            *related_information = None;
            let is_below = range.start.line > last;
            let is_kept = is_below || range.end.line < first;
            for end in [&mut range.start, &mut range.end].into_iter().filter(|_| is_below) {
                end.line = end.line.saturating_add_signed(shift);
            }
            is_kept
        });
    }
}

#[cfg(test)]
mod tests {
    use tower_lsp::lsp_types::{Position, Range};

    use super::*;

    fn lines(from: (u32, u32), to: (u32, u32)) -> Range {
        Range::new(Position::new(from.0, from.1), Position::new(to.0, to.1))
    }

    #[test]
    fn carried_lints_move_with_their_lines_and_go_with_an_edit_of_them() {
        let item = TextDocumentItem::new(
            "untitled:1".parse().unwrap(),
            "mgtp".into(),
            1,
            "a\nb\nc".into(),
        );
        let mut document = Document::new(item);
        let lint = |line| Diagnostic::new_simple(lines((line, 0), (line, 1)), String::new());
        document.carried = vec![lint(0), lint(1), lint(2)];
        let (range, text) = (Some(lines((1, 1), (1, 9))), "\r\n\r".into());
        document.edit(
            vec![TextDocumentContentChangeEvent { range, range_length: None, text }],
            PositionEncoding::Utf16,
        );
        assert_eq!(&*document.text, "a\nb\r\n\r\nc");
        assert_eq!(document.carried, [lint(0), lint(3)]);
    }
}
