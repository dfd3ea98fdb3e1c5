//! The plain clauses that `relevant` and `magic` work on.

use std::borrow::Cow;

use super::Failure;
use crate::analysis::errors;
use crate::diagnostic::Diagnostic;
use crate::program::{Language, Program};
use crate::transform::magic::obstacle;
use crate::transform::{clausify, distinctness, equality};

pub(super) fn refuse_errors(program: &Program) -> Result<(), Failure> {
    let mut reports = errors(program);
    reports.extend_from_slice(&program.unsupported);
    if reports.iter().any(Diagnostic::is_error) { Err(Failure::Input(reports)) } else { Ok(()) }
}

/// The program itself, or a TPTP problem's clauses with the axioms of equality.
pub(super) fn clause_set(program: &Program) -> Result<Cow<'_, Program>, Failure> {
    if program.language != Language::Tptp {
        let refusal = obstacle(program).map(Failure::Inapplicable);
        return refusal.map_or(Ok(Cow::Borrowed(program)), Err);
    }
    let mut clauses = clausify(program);
    clauses.extend(distinctness(&clauses));
    clauses.extend(equality(&clauses));
    let (language, sources) = (program.language, program.sources.clone());
    Ok(Cow::Owned(Program { language, sources, clauses, ..Program::default() }))
}
