//! Why a run ends early, and where in the program.

use super::{Execution, Raised};
use crate::budget::Halt;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::prolog::code::frame;
use crate::prolog::store::{Cell, TermWriter, Trouble};
use crate::source::Span;

/// How many characters of a term or a literal a message shows.
const LONGEST_EXCERPT: usize = 100;

/// An exception shows so many calls, and so many frames are searched for them.
const CALLS_SHOWN: usize = 8;
const FRAMES_SEARCHED: usize = 1000;

impl Execution<'_> {
    /// The literal that is running, and those that wait for it. None for those of the library.
    fn places(&self) -> impl Iterator<Item = Option<Span>> {
        let parent = |&frame: &usize| Some(self.stack[frame + frame::PARENT].value());
        let frames = std::iter::successors(Some(self.frame), parent).take_while(|&frame| frame > 0);
        let calls = frames.map(|frame| self.stack[frame + frame::RETURN].value().saturating_sub(1));
        let addresses = std::iter::once(self.address).chain(calls);
        addresses.map(|address| self.code.places[address].filter(|_| !self.is_step))
    }

    /// Inside the library, it is the program's call to it.
    fn place(&self) -> Span {
        self.places().flatten().next().unwrap_or(self.query_span)
    }

    /// Innermost first, each place once. A last call has left no frame, and so is not among them.
    pub(super) fn calls_in_progress(&self) -> Vec<Span> {
        let mut calls = vec![self.place()];
        for place in self.places().take(FRAMES_SEARCHED).flatten() {
            if calls.len() == CALLS_SHOWN {
                break;
            } else if !calls.contains(&place) {
                calls.push(place);
            }
        }
        calls
    }

    pub(super) fn error(&self, code: Code, message: &str) -> Raised {
        let report = Diagnostic::new(code, self.place(), message).with_severity(Severity::Error);
        Halt::from(report.with_label("the run stopped here")).into()
    }

    pub(super) fn unsupported(&self, message: &str) -> Raised {
        self.error(Code::Unsupported, message)
    }

    /// For a literal that waits for a value in vain.
    pub(super) fn unbound(&self) -> Halt {
        let (place, sources) = (self.place(), &self.program.sources);
        let (literal, location) = (excerpt(sources.text(place)), sources.location(place));
        let (file, line) = (location.file, location.line);
        Halt::Undecided(format!(
            "`{literal}` is reached with an unbound variable, at {file}:{line}"
        ))
    }

    pub fn writer(&self) -> TermWriter<'_> {
        TermWriter::new(&self.heap, &self.code.names, self.program.operators())
    }

    /// Short enough for a message.
    pub(super) fn text(&self, term: Cell) -> String {
        excerpt(&self.writer().excerpt(term, 4 * LONGEST_EXCERPT, &mut |_| "_".into()))
    }

    #[inline]
    pub(super) fn check_trouble(&self) -> Result<(), Raised> {
        match self.heap.trouble {
            None => Ok(()),
            Some(Trouble::Stopped(stop)) => Err(stop.into()),
            Some(Trouble::Cyclic) => Err(self.unsupported("this would build a cyclic term")),
        }
    }
}

fn excerpt(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().take(LONGEST_EXCERPT).collect();
    let line = words.join(" ");
    match line.char_indices().nth(LONGEST_EXCERPT) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}
