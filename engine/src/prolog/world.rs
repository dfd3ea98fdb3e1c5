//! All that a Prolog program can change and backtracking does not restore. It lies in memory, and
//! starts afresh with each run: there is no stream here that leads to a file or a process.

use std::cell::{Cell as Flag, RefCell};

use rustc_hash::FxHashMap;

use super::arithmetic::Environment;
use super::calls::CallCounts;
use super::database::Database;
use super::store::{Cell, Record};

/// So many bytes of output are kept.
pub const MAX_OUTPUT: usize = 1 << 20;

#[derive(Default)]
pub struct World {
    pub database: RefCell<Database>,
    /// What `nb_setval/2` has stored.
    pub globals: RefCell<FxHashMap<Cell, Record>>,
    pub global_bytes: Flag<usize>,
    pub assignments: Flag<u64>,
    pub output: RefCell<Output>,
    pub environment: Environment,
    pub calls: RefCell<CallCounts>,
    /// Whether a directive could not be run to its end, so that what it stores may be missing.
    pub is_incomplete: Flag<bool>,
}

impl World {
    /// It differs whenever something has changed that a program can read.
    pub fn version(&self) -> [u64; 3] {
        let seed = self.environment.random.borrow().get_seed();
        [self.database.borrow().generation, self.assignments.get(), seed]
    }

    pub fn bytes(&self) -> usize {
        self.database.borrow().bytes + self.global_bytes.get() + self.output.borrow().bytes()
    }
}

#[derive(Default)]
pub struct Output {
    /// What was written since it was last taken.
    text: String,
    written: usize,
    column: usize,
    /// The texts of the `with_output_to/2` that are running, innermost last.
    pub captures: Vec<String>,
}

/// Where text goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stream {
    Current,
    /// `user_output` or `user_error`, which no capture takes.
    User,
}

impl Output {
    pub fn write(&mut self, stream: Stream, text: &str) {
        if let (Stream::Current, Some(capture)) = (stream, self.captures.last_mut()) {
            return capture.push_str(text);
        }
        self.column = column_after(self.column, text);
        if self.written <= MAX_OUTPUT {
            self.text.push_str(&text[..text.floor_char_boundary(MAX_OUTPUT - self.written)]);
            self.written += text.len();
            if self.written > MAX_OUTPUT {
                self.text.push_str("\n[The rest of the output, after 1 MiB, is left out.]\n");
            }
        }
    }

    pub fn column(&self, stream: Stream) -> usize {
        match (stream, self.captures.last()) {
            (Stream::Current, Some(capture)) => column_after(0, capture),
            _ => self.column,
        }
    }

    pub fn take(&mut self) -> String {
        std::mem::take(&mut self.text)
    }

    fn bytes(&self) -> usize {
        self.text.len() + self.captures.iter().map(String::len).sum::<usize>()
    }
}

/// The column that writing the text leads to.
pub fn column_after(column: usize, text: &str) -> usize {
    let (start, line) = text.rsplit_once('\n').map_or((column, text), |(_, last)| (0, last));
    line.chars().fold(start, |column, next| if next == '\t' { column | 7 } else { column } + 1)
}
