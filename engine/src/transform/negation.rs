//! Puts a program with `not` or conditions in the form in which components can be closed in turn.
//!
//! Afterwards the consequent of a clause lies in one component, and a `not` inside a loop is on an
//! ordinary atom with no `_`, so that a split can decide it.

use super::fresh::FreshNames;
use crate::analysis::binding::{self, ANONYMOUS};
use crate::program::{Atom, Clause, Graph, Literal, LiteralKind, Program, Term, TermKind};

/// None if the clauses have that form already. With `everywhere`, each `not` is put on an ordinary
/// atom, inside a loop or not.
pub(crate) fn stratify(program: &Program, everywhere: bool) -> Option<Vec<Clause>> {
    let waits = |clause: &Clause| {
        clause.conditions().next().is_some()
            || clause.body.iter().any(|literal| literal.negated().is_some())
    };
    let may_change = |clause: &Clause| {
        is_conjunctive(clause)
            || clause.body.iter().any(|literal| open_not(program, clause, literal).is_some())
    };
    if !program.clauses.iter().any(waits) || !program.clauses.iter().any(may_change) {
        return None;
    }
    let (graph, mut names) = (Graph::new(&program.clauses), FreshNames::avoiding(program));
    let component = |atom: &Atom| graph.number(&atom.predicate()).map(|at| graph.component_of[at]);
    let mut clauses = Vec::new();
    for whole in &program.clauses {
        let first = whole.head_atoms().next().and_then(component);
        let parts = if is_conjunctive(whole)
            && whole.head_atoms().any(|atom| component(atom) != first)
        {
            let part = |atom: &Atom| whole.derive(whole.body.clone(), vec![atom.clone().into()]);
            whole.head_atoms().map(part).collect()
        } else {
            vec![whole.clone()]
        };
        for mut clause in parts {
            let head_component = clause.head_atoms().next().and_then(component);
            for at in 0..clause.body.len() {
                let atom = open_not(program, &clause, &clause.body[at]);
                if let Some(atom) =
                    atom.filter(|atom| everywhere || component(atom) == head_component)
                {
                    let (helper, definition) = project(&clause, atom, &mut names);
                    clause.body[at].kind = LiteralKind::Not(helper);
                    clauses.push(definition);
                }
            }
            clauses.push(clause);
        }
    }
    Some(clauses)
}

pub(super) fn is_conjunctive(clause: &Clause) -> bool {
    matches!(&clause.head[..], [only] if only.atoms.len() > 1 && only.condition.is_empty())
}

fn is_anonymous(clause: &Clause, term: &Term) -> bool {
    term.as_variable().is_some_and(|variable| clause.variables[variable.index()] == ANONYMOUS)
}

/// The atom of a `not` that speaks of more than one ground atom.
fn open_not<'a>(program: &Program, clause: &Clause, literal: &'a Literal) -> Option<&'a Atom> {
    literal.negated().filter(|atom| {
        program.declaration(atom).is_some()
            || atom.arguments.iter().any(|term| term.any(&|inner| is_anonymous(clause, inner)))
    })
}

/// An atom on the named variables of `atom`, and the clause that derives it when `atom` holds.
fn project(clause: &Clause, atom: &Atom, names: &mut FreshNames) -> (Atom, Clause) {
    let mut arguments: Vec<Term> = Vec::new();
    for argument in &atom.arguments {
        argument.visit(&mut |term| {
            let is_named =
                matches!(term.kind, TermKind::Variable(_)) && !is_anonymous(clause, term);
            if is_named && arguments.iter().all(|known| known.kind != term.kind) {
                arguments.push(term.clone());
            }
        });
    }
    let helper = Atom::new(atom.span, names.next(&format!("some_{}", atom.name)), arguments);
    let mut definition = clause.derive(vec![atom.clone().into()], vec![helper.clone().into()]);
    let has_subsets = |term: &Term| matches!(term.kind, TermKind::Interval(_));
    if !binding::is_range_restricted(&definition) || atom.arguments.iter().any(has_subsets) {
        // The variables get their values as they did in the clause.
        definition
            .body
            .extend(clause.body.iter().filter(|literal| literal.negated().is_none()).cloned());
    }
    (helper, definition)
}
