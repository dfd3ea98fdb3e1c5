//! Applies the safe fixes of a file, for `check --fix` and the fix-all action.

use std::io;
use std::path::{Path, PathBuf};

use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::diagnostic::{Code, Diagnostic, Fix};
use mgtp_engine::program::Program;
use mgtp_engine::read::{self, Files, Reader, Settings, Text};
use mgtp_engine::source::FileId;

/// A statement shows one mistake at a time, and a file only so many.
const MOST_ROUNDS: usize = 20;

#[derive(Debug, PartialEq, Eq)]
pub struct FixedText {
    /// It has as many lines as the old one.
    pub text: String,
    pub count: usize,
}

/// How a program was read, so that it can be read again.
pub struct Origin<'a> {
    pub roots: &'a [PathBuf],
    pub settings: &'a Settings,
    pub files: &'a dyn Files,
}

/// None unless the fixes leave the file with no syntax error. A file that they do not make whole
/// may be in another language, as a `.pl` file of Perl is.
pub fn fixed_text(
    program: &Program,
    file: FileId,
    origin: &Origin,
    budget: &Budget,
) -> Result<Option<FixedText>, Stop> {
    let path = program.sources.get(file).path();
    let (mut reader, mut latest, mut count) = (Reader::default(), None, 0);
    for _ in 0..MOST_ROUNDS {
        let program = latest.as_ref().unwrap_or(program);
        let Some(file) = program.sources.find(path) else { break };
        let text = program.sources.get(file).text();
        let is_unread = |found: &Diagnostic| {
            found.span.file == file && matches!(found.code, Code::Syntax | Code::Limit)
        };
        if !program.diagnostics.iter().any(is_unread) {
            return Ok((count > 0).then(|| FixedText { text: text.to_string(), count }));
        }
        let fixes = read::safe_fixes(program, file);
        if fixes.is_empty() {
            break;
        }
        count += fixes.len();
        let (identity, text) = (origin.files.identity(path), apply(text, &fixes).into());
        let files = Overlay { identity, text, below: origin.files };
        latest = Some(reader.read(origin.roots, origin.settings, &files, budget)?);
    }
    Ok(None)
}

fn apply(text: &str, fixes: &[&Fix]) -> String {
    let mut edits = Vec::from_iter(fixes.iter().flat_map(|fix| &fix.edits));
    edits.sort_by_key(|edit| edit.span);
    let (mut fixed, mut copied) = (String::with_capacity(text.len()), 0);
    for edit in edits {
        let range = edit.span.range();
        if range.start >= copied {
            fixed += &text[copied..range.start];
            fixed += &edit.text;
            copied = range.end;
        }
    }
    fixed + &text[copied..]
}

/// One file's new text, in front of the others.
struct Overlay<'a> {
    identity: PathBuf,
    text: Text,
    below: &'a dyn Files,
}

impl Files for Overlay<'_> {
    fn read(&self, path: &Path) -> io::Result<Text> {
        if self.identity(path) == self.identity {
            Ok(self.text.clone())
        } else {
            self.below.read(path)
        }
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.below.identity(path)
    }
}
