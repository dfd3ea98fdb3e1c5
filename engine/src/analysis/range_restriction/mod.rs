//! `range-restriction`: a variable that nothing gives a value.

mod advice;
mod domains;

use self::advice::Adviser;
use super::binding::{self, Unbound};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Clause, Language, Program};

/// In the forward set of an MGTP program, and in what may be assumed, an unbound variable is an error.
pub(super) fn errors(program: &Program) -> Vec<Diagnostic> {
    if program.language != Language::Mgtp {
        return Vec::new();
    }
    let adviser = Adviser::new(program);
    let forward = program.clauses.iter().filter(|clause| !clause.is_backward());
    let mut reports = Vec::new();
    for clause in forward.chain(&program.abducibles) {
        let all = binding::unbound(clause, &[]);
        let advised = |unbound| adviser.advise(report(clause, unbound), clause, unbound, &all);
        reports.extend(all.iter().map(advised));
    }
    reports
}

fn report(clause: &Clause, unbound: &Unbound) -> Diagnostic {
    let name = &clause.variables[unbound.variable.index()];
    Diagnostic::new(Code::RangeRestriction, unbound.span, format!("nothing gives `{name}` a value"))
}
