//! Writing terms. All that is written stays in the run's own buffer.

use super::Natives;
use super::arguments::TextKind;
use super::format::Formatter;
use crate::budget::Stop;
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, Style};
use crate::prolog::world::Stream;

pub const NATIVES: Natives = &[
    ("write", 1, |run, [term, ..]| run.write(Stream::Current, term, Style::WRITE)),
    ("nl", 0, |run, _| run.put(Stream::Current, "\n")),
    ("write_term", 3, |run, [stream, term, options, ..]| {
        let (stream, style) = (run.stream(stream)?, run.style(options)?);
        run.write(stream, term, style)
    }),
    ("$format", 3, |run, [stream, template, arguments, ..]| {
        let stream = run.stream(stream)?;
        let column = run.world.output.borrow().column(stream);
        let (text, outcome) = Formatter::run(run, column, template, arguments);
        run.put(stream, &text).and(outcome)
    }),
    ("$format_text", 3, |run, [template, arguments, string, ..]| {
        let (text, outcome) = Formatter::run(run, 0, template, arguments);
        Ok(outcome? && run.unify_text(string, TextKind::String, &text)?)
    }),
    ("$begin_capture", 0, |run, _| {
        run.world.output.borrow_mut().captures.push(String::new());
        Ok(true)
    }),
    ("$end_capture", 1, |run, [string, ..]| {
        let text = run.world.output.borrow_mut().captures.pop().unwrap_or_default();
        run.unify_text(string, TextKind::String, &text)
    }),
];

impl Execution<'_> {
    fn stream(&mut self, term: Cell) -> Result<Stream, Raised> {
        match self.atom_name(term) {
            Some("user_output" | "user_error") => Ok(Stream::User),
            Some("current_output") => Ok(Stream::Current),
            Some(_) => Err(self.raise("existence_error", &[self.atom("stream"), term])),
            None if term.is_variable() => Err(self.instantiation_error()),
            None => Err(self.domain_error("stream_or_alias", term)),
        }
    }

    /// From the options of `write_term/2`.
    pub fn style(&mut self, options: Cell) -> Result<Style, Raised> {
        let mut style = Style { writes_numbered: false, ..Style::WRITE };
        for option in self.list_argument(options)? {
            let Some(functor) = self.heap.goal_functor(option).filter(|it| it.arity() == 1) else {
                return Err(match option.is_variable() {
                    true => self.instantiation_error(),
                    false => self.domain_error("write_option", option),
                });
            };
            let (name, value) =
                (self.code.names.name(functor.symbol()), self.heap.argument(option, 0));
            let flag = match (name.as_str(), self.atom_name(value)) {
                ("quoted", _) => &mut style.is_quoted,
                ("ignore_ops", _) => &mut style.ignores_operators,
                ("numbervars", _) => &mut style.writes_numbered,
                ("spacing", Some(spacing)) => {
                    style.is_spaced = spacing == "next_argument";
                    continue;
                }
                ("portray" | "cycles", _) => continue,
                _ => return Err(self.unsupported(&format!("the option `{name}` cannot be run"))),
            };
            *flag = match self.atom_name(value) {
                Some(truth @ ("true" | "false")) => truth == "true",
                _ => return Err(self.type_error("bool", value)),
            };
        }
        Ok(style)
    }

    pub fn written(&self, term: Cell, style: Style) -> Result<String, Raised> {
        let text = self.writer().whole(term, style).ok_or(Stop::Memory)?;
        self.reserve(text.len()).map(|()| text)
    }

    fn write(&mut self, stream: Stream, term: Cell, style: Style) -> Proceeds {
        self.put(stream, &self.written(term, style)?)
    }

    fn put(&self, stream: Stream, text: &str) -> Proceeds {
        self.reserve(text.len())?;
        self.world.output.borrow_mut().write(stream, text);
        Ok(true)
    }
}
