//! Why a run ends early, and where in the program.

use super::Execution;
use crate::budget::Halt;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::Predicate;
use crate::prolog::arithmetic::EvaluationFault;
use crate::prolog::code::{Instruction, frame};
use crate::prolog::store::{Cell, TermWriter, Trouble, View};
use crate::source::Span;
use crate::term::ArithmeticFault;

/// How many characters of a term or a literal a message shows.
const LONGEST_EXCERPT: usize = 60;

impl Execution<'_> {
    /// The literal that is running. Inside the library, it is the program's call to it.
    fn place(&self) -> Span {
        let (mut frame, mut place) = (self.frame, self.code.places[self.address]);
        while place.is_none() && frame > 0 {
            place = self.code.places[self.stack[frame + frame::RETURN].value().saturating_sub(1)];
            frame = self.stack[frame + frame::PARENT].value();
        }
        place.filter(|_| !self.blames_query).unwrap_or(self.query_span)
    }

    pub(super) fn error(&self, code: Code, message: &str) -> Box<Halt> {
        let report = Diagnostic::new(code, self.place(), message).with_severity(Severity::Error);
        Box::new(report.with_label("the run stopped here").into())
    }

    pub(super) fn unbound(&self) -> Box<Halt> {
        let (place, sources) = (self.place(), &self.program.sources);
        let (literal, location) = (excerpt(sources.text(place)), sources.location(place));
        let is_call = matches!(self.code.instructions[self.address], Instruction::Call(_));
        let verb = if is_call && self.heap.is_prolog { "is called" } else { "is reached" };
        let (file, line) = (location.file, location.line);
        Box::new(Halt::Undecided(format!(
            "`{literal}` {verb} with an unbound variable, at {file}:{line}"
        )))
    }

    pub(super) fn text(&self, term: Cell) -> String {
        let operators = Some(&self.program.prolog.operators);
        excerpt(&TermWriter::new(&self.heap, &self.code.names, operators).text(term))
    }

    #[inline]
    pub(super) fn check_trouble(&self) -> Result<(), Box<Halt>> {
        match self.heap.trouble {
            None => Ok(()),
            Some(Trouble::Stopped(stop)) => Err(Box::new(stop.into())),
            Some(Trouble::Cyclic) => {
                Err(self.error(Code::Unsupported, "this would build a cyclic term"))
            }
        }
    }

    #[cold]
    pub(super) fn arithmetic_error(&self, fault: EvaluationFault) -> Box<Halt> {
        let unsupported = |what: &str| {
            self.error(Code::Unsupported, &format!("{what}: the only numbers are 64-bit integers"))
        };
        match fault {
            EvaluationFault::Unbound(_) => self.unbound(),
            EvaluationFault::Stopped(stop) => Box::new(stop.into()),
            EvaluationFault::Fraction => unsupported("the result is not an integer"),
            EvaluationFault::Arithmetic(ArithmeticFault::Overflow) if self.heap.is_prolog => {
                unsupported("the result is too large")
            }
            EvaluationFault::Arithmetic(fault) => self.error(Code::Arithmetic, &fault.to_string()),
            EvaluationFault::NoFunction(culprit) => {
                let function =
                    |symbol, arity| Predicate::new(self.code.names.name(symbol).clone(), arity);
                let name = match culprit.view() {
                    View::Functor(symbol, arity) => function(symbol, arity).to_string(),
                    View::Atom(symbol) => function(symbol, 0).to_string(),
                    _ => self.text(culprit),
                };
                self.error(Code::Unsupported, &format!("`{name}` is not a function on integers"))
            }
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
