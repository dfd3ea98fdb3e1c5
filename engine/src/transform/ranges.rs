//! `p(A..B)` in a consequent becomes `p(V)`, with `V = A..B` in the antecedent.

use crate::program::{Clause, Literal, LiteralKind, Term, TermKind, Variable};
use crate::term::{Comparison, Name};

pub(super) fn is_range(term: &Term) -> bool {
    matches!(term.kind, TermKind::Range(_))
}

pub(super) fn has_range_in_head(clause: &Clause) -> bool {
    let mut arguments = clause.head_atoms().flat_map(|atom| &atom.arguments);
    arguments.any(|argument| argument.any(&is_range))
}

pub(super) fn hoist(clause: &mut Clause) {
    let atoms = clause.head.iter_mut().flat_map(|disjunct| &mut disjunct.atoms);
    for argument in atoms.flat_map(|atom| &mut atom.arguments) {
        replace(argument, &mut clause.variables, &mut clause.body);
    }
}

fn replace(term: &mut Term, variables: &mut Vec<Name>, body: &mut Vec<Literal>) {
    term.children_mut().for_each(|child| replace(child, variables, body));
    if let TermKind::Range(_) = term.kind {
        let variable = Term::new(term.span, TermKind::Variable(Variable(variables.len() as u32)));
        let names = (variables.len() + 1..).map(|number| smol_str::format_smolstr!("N{number}"));
        variables.extend(names.take(variables.len() + 1).find(|name| !variables.contains(name)));
        let sides = [variable.clone(), std::mem::replace(term, variable)];
        body.push(Literal::new(term.span, LiteralKind::Compare(Comparison::Equal, sides.into())));
    }
}
