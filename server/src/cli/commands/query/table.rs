//! `mgtp query --format`: only the table goes to standard output.

use std::io::{self, ErrorKind, IsTerminal, Write};

use mgtp_engine::diagnostic::Diagnostic;
use mgtp_engine::program::Program;
use mgtp_engine::task::Answer;

use super::{Query, answer, summary};
use crate::cli::console::{Console, inert};
use crate::cli::outcome::{Abort, Exit, Outcome};
use crate::cli::session::{Session, show};
use crate::project::answer_table::{AnswerTable, LOST_RESIDUALS};

/// A file or a pipe gets the cells as they are. A terminal gets no character that it would act on.
struct TableOutput<'a> {
    console: &'a Console,
    /// The row in hand, if this is a terminal.
    for_terminal: Option<Vec<u8>>,
}

impl Write for TableOutput<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.for_terminal {
            Some(row) => row.write(bytes),
            None if self.console.raw(bytes) => Ok(bytes.len()),
            None => Err(ErrorKind::BrokenPipe.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        if let Some(row) = &mut self.for_terminal {
            self.console.text(&String::from_utf8_lossy(&std::mem::take(row)));
        }
        Ok(())
    }
}

impl Query {
    pub(super) fn print_table(
        &self,
        session: &Session,
        program: &Program,
        separator: u8,
    ) -> Outcome {
        let console = &*session.console;
        if console.is_json {
            return Err(Abort::Usage("give `--json` or `--format`, not both".into()));
        }
        let [query] = &program.queries[..] else {
            let count = program.queries.len();
            return Err(Abort::Usage(format!(
                "a table is of one query, and the program has {count}: give `--goal`"
            )));
        };
        let out = TableOutput { console, for_terminal: io::stdout().is_terminal().then(Vec::new) };
        let mut table = AnswerTable::new(out, separator, self.raw, program, query);
        let pass_on = |output: &str| {
            if !output.is_empty() {
                console.raw_message(&inert(output));
            }
        };
        let mut print = |answer: &Answer| {
            pass_on(&answer.output);
            table.add(answer).and_then(|()| table.flush()).is_ok()
        };
        let options = self.options(session.common.threads.get());
        let answered = answer(program, query, &options, &session.budget, Some(&mut print));
        let report = answered.map_err(session.refusal(program))?.report;
        // The console keeps any error, and reports it at the end.
        _ = table.flush();
        pass_on(report.last_output());
        session.note(program, &report.notes);
        console.record(&report.statistics);
        if table.has_lost_residuals {
            console.message(format_args!("warning: {LOST_RESIDUALS}"));
        }
        if (!report.exhausted || report.no_model) && console.flush() {
            console.message(summary(&report));
        }
        let errors = report.notes.iter().chain(&report.error).filter(|it| it.is_error());
        let errors: Vec<Diagnostic> = errors.cloned().collect();
        show(console, &program.sources, &errors);
        Ok(if errors.is_empty() { Exit::unless_cut_short(&report.reason) } else { Exit::Faulty })
    }
}
