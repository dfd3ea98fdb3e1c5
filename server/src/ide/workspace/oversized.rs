//! What stands in for a program that is too large to read.
//!
//! It is kept like any other, so the reading is tried again only when an input or the limit changes.

use std::path::PathBuf;

use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read::Files;
use mgtp_engine::source::{Source, Span};

use crate::project::FILE_NAME;

/// A program with the texts of `roots`, no statements, and an error on the first line of each.
pub(super) fn stand_in(
    roots: &[PathBuf],
    language: Language,
    files: &dyn Files,
    limit_bytes: usize,
) -> Program {
    let mut program = Program::default();
    program.language = language;
    let message = format!(
        "reading this program takes more than the memory limit of {} MiB, so it is not checked",
        limit_bytes >> 20
    );
    let help = format!("raise `memory` under `[limits]` in `{FILE_NAME}`");
    for root in roots {
        let text = files.read(root).map_or_else(|_| "".into(), |read| read.text);
        let first_line = 0..text.find(['\n', '\r']).unwrap_or(text.len());
        let span = Span::new(program.sources.add(Source::new(root, text)), first_line);
        program.diagnostics.push(Diagnostic::new(Code::Limit, span, &message).with_help(&help));
    }
    program
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use mgtp_engine::budget::Budget;

    use crate::ide::fixture::Fixture;

    #[test]
    fn it_is_read_again_only_with_more_memory() {
        let facts = String::from_iter((0..500).map(|number| format!("p({number}).\n")));
        let fixture =
            Fixture::new(&format!("//- a.mgtp\n#include \"b.mgtp\".\n//- b.mgtp\n{facts}"));
        let unit = |bytes| {
            let budget = Budget::unlimited().with_memory(bytes);
            fixture.snapshot.program(&fixture.path, &budget).unwrap().unwrap().unit
        };
        let stand_in = unit(2000);
        assert_eq!(stand_in.program.diagnostics.len(), 1);
        assert!(Arc::ptr_eq(&stand_in, &unit(2000)));
        assert_eq!(unit(1 << 30).program.clauses.len(), 500);
    }
}
