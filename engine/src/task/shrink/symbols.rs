//! Statements that belong in a core only for the symbols that they name.
//!
//! Some axioms are made from a program's symbols: that distinct objects differ, and that each term
//! is in the Herbrand universe. A core that lacks the symbol would lack the axiom.

use rustc_hash::FxHashSet;

use crate::program::{Clause, Origin, Program, Term, TermKind};
use crate::source::Span;
use crate::term::Name;
use crate::transform::is_equation;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Symbol {
    Function(Name, usize),
    Integers(i64, i64),
    String(Name),
    Nil,
    Cons,
}

pub(super) fn visit_symbols(term: &Term, visit: &mut impl FnMut(Symbol)) {
    term.visit(&mut |inner| match &inner.kind {
        TermKind::Function(name, arguments) => {
            visit(Symbol::Function(name.clone(), arguments.len()))
        }
        TermKind::Integer(value) => visit(Symbol::Integers(*value, *value)),
        TermKind::String(text) => visit(Symbol::String(text.clone())),
        TermKind::Range(ends) => {
            if let (TermKind::Integer(low), TermKind::Integer(high)) =
                (&ends[0].kind, &ends[1].kind)
            {
                visit(Symbol::Integers(*low, *high));
            }
        }
        TermKind::List(items, tail) => {
            if tail.is_none() {
                visit(Symbol::Nil);
            }
            if !items.is_empty() {
                visit(Symbol::Cons);
            }
        }
        _ => {}
    });
}

/// Whether it has no `not` and no condition, so that more atoms never make it easier to satisfy.
pub(super) fn is_monotone(clause: &Clause) -> bool {
    clause.conditions().next().is_none() && clause.body.iter().all(|it| it.negated().is_none())
}

/// The place and name of a statement for each symbol that the axioms among the `used` clauses need,
/// and that the other used clauses do not name.
pub(in crate::task) fn symbol_sources<'p>(
    program: &'p Program,
    used: &[&Clause],
) -> Vec<(Span, Option<&'p Name>)> {
    let (axioms, written): (Vec<&Clause>, Vec<_>) =
        used.iter().partition(|clause| clause.origin == Origin::Axiom);
    let is_first_order = program.dialect().is_classical;
    // Otherwise any terms would do as well as those that the refutation took.
    let depends_on_symbols = if is_first_order {
        written.iter().flat_map(|clause| clause.head_atoms()).any(is_equation)
    } else {
        !written.iter().all(|clause| is_monotone(clause))
    };
    let mut missing = FxHashSet::default();
    for axiom in axioms.iter().filter(|_| depends_on_symbols) {
        axiom.visit_terms(&mut |term| visit_symbols(term, &mut |it| _ = missing.insert(it)));
    }
    missing.retain(|symbol| !is_first_order || !matches!(symbol, Symbol::Function(..)));
    if missing.is_empty() {
        return Vec::new();
    }

    let in_core = FxHashSet::from_iter(written.iter().map(|clause| clause.span));
    let mut statements = statements(program);
    statements.sort_by_key(|statement| (!in_core.contains(&statement.span), statement.span));
    let mut sources = Vec::new();
    for Statement { span, name, terms } in statements {
        let before = missing.len();
        terms.iter().for_each(|term| visit_symbols(term, &mut |it| _ = missing.remove(&it)));
        if missing.len() < before {
            sources.push((span, name));
        }
    }
    sources
}

struct Statement<'p> {
    span: Span,
    name: Option<&'p Name>,
    terms: Vec<&'p Term>,
}

fn statements(program: &Program) -> Vec<Statement<'_>> {
    let mut statements = Vec::new();
    for clause in program.clauses.iter().chain(&program.abducibles) {
        let mut terms = Vec::new();
        clause.visit_terms(&mut |term| terms.push(term));
        statements.push(Statement { span: clause.span, name: clause.name.as_ref(), terms });
    }
    for named in &program.formulas {
        let mut terms = Vec::new();
        named.formula.visit_atoms(&mut |atom| terms.extend(&atom.arguments));
        statements.push(Statement { span: named.span, name: Some(&named.name), terms });
    }
    statements
}
