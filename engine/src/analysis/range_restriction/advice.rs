//! Says why a variable is unbound, and offers the edits that would mend it.

use crate::analysis::binding::{self, ANONYMOUS, Unbound};
use crate::analysis::guess::{Adviser, Binding, Freedom, Insertion, Quantification, Stray, offer};
use crate::diagnostic::{Diagnostic, Edit};
use crate::program::{Clause, Disjunct, Literal, Program, Style, Term};
use crate::source::Span;

/// Adds a label, help and fixes to the report on `unbound`, which is one of `all`.
pub(super) fn advise(
    adviser: &Adviser,
    report: Diagnostic,
    clause: &Clause,
    unbound: &Unbound,
    all: &[Unbound],
) -> Diagnostic {
    if !adviser.can_afford(clause.span, clause.variables.len()) {
        return report;
    }
    let program = adviser.program();
    let uses = VariableUses::of(clause, unbound);
    let report = report.with_label(label(clause, unbound, &uses));
    if clause.variables[unbound.variable.index()] == ANONYMOUS {
        return report.with_help("put a constant or a bound variable in its place");
    }
    let home = home(program, clause, &uses);
    let freedom = match (home, unbound.local_to) {
        (None, _) => Freedom::Only(Quantification::Every),
        (Some(_), Some(_)) if is_in_other_disjuncts(clause, unbound, all) => {
            Freedom::Rather(Quantification::Every)
        }
        (Some(_), Some(_)) if has_namesake(clause, unbound, &uses) => {
            Freedom::Only(Quantification::Some)
        }
        (Some(_), _) => Freedom::Either,
    };
    let stray = Stray {
        clause,
        variable: unbound.variable,
        spans: &uses.spans,
        bindings: bindings(clause, unbound, all),
        is_negated_argument: uses.is_negated && !uses.is_evaluated,
        is_quantity: false,
        freedom,
    };
    let insert = |atom: &str, quantifier| match home.filter(|_| quantifier == Quantification::Some)
    {
        Some(disjunct) => {
            let edit = add_to(&disjunct.condition, unbound, atom)
                .unwrap_or_else(|| Edit::insert_after(disjunct.span, format!(" : {atom}")));
            Insertion { place: "in the condition", is_choice: true, edits: vec![edit] }
        }
        None => into_antecedent(program, clause, unbound, atom),
    };
    offer(report, &stray, &adviser.guesses(&stray), program, insert)
}

/// The one disjunct that the variable stands in, if a condition there could bind it.
fn home<'a>(program: &Program, clause: &'a Clause, uses: &VariableUses) -> Option<&'a Disjunct> {
    let has_all = |disjunct: &&Disjunct| uses.spans.iter().all(|&span| disjunct.span.covers(span));
    clause.head.iter().find(has_all).filter(|_| !is_abducible(program, clause))
}

fn is_abducible(program: &Program, clause: &Clause) -> bool {
    program.sources.text(clause.span).starts_with('#')
}

fn is_in_other_disjuncts(clause: &Clause, unbound: &Unbound, all: &[Unbound]) -> bool {
    clause.head.len() > 1 && all.iter().filter(|it| it.variable == unbound.variable).count() > 1
}

/// Whether another condition has a local variable of this name, which the antecedent would capture.
fn has_namesake(clause: &Clause, unbound: &Unbound, uses: &VariableUses) -> bool {
    let mut count = 0;
    clause.visit_terms(&mut |term| {
        term.visit_variables(&mut |variable, _| count += usize::from(variable == unbound.variable));
    });
    count > uses.spans.len()
}

fn bindings(clause: &Clause, unbound: &Unbound, all: &[Unbound]) -> Vec<Binding> {
    let names = &clause.variables;
    let mut is_global = vec![false; names.len()];
    binding::close(&clause.body, names, &mut is_global);
    // The call binds the variables of a backward clause's head that are not reported.
    if let Some(head) = clause.single_head() {
        head.arguments.iter().for_each(|term| {
            term.visit_variables(&mut |variable, _| is_global[variable.index()] = true);
        });
    }
    let mut is_in_scope = is_global.clone();
    if let Some(disjunct) = unbound.local_to {
        binding::close(&disjunct.condition, names, &mut is_in_scope);
    }
    let binding = |(&is_global, &is_in_scope)| match (is_global, is_in_scope) {
        (true, _) => Binding::Global,
        (false, true) => Binding::Local,
        (false, false) => Binding::OutOfScope,
    };
    let mut bindings: Vec<Binding> = is_global.iter().zip(&is_in_scope).map(binding).collect();
    let scope = |it: &Unbound| it.local_to.map(|disjunct| disjunct.span);
    for other in all.iter().filter(|other| scope(other).is_none() || scope(other) == scope(unbound))
    {
        bindings[other.variable.index()] = Binding::Unbound;
    }
    bindings
}

/// Before the variable's first use, so that the clause also runs from left to right. None if there
/// are no literals.
fn add_to(literals: &[Literal], unbound: &Unbound, atom: &str) -> Option<Edit> {
    match literals.iter().find(|literal| mentions(literal, unbound)) {
        Some(user) => Some(Edit::insert_before(user.span, format!("{atom}, "))),
        None => Some(Edit::insert_after(literals.last()?.span, format!(", {atom}"))),
    }
}

fn into_antecedent(program: &Program, clause: &Clause, unbound: &Unbound, atom: &str) -> Insertion {
    let stop = Span { start: clause.span.end - 1, ..clause.span };
    let (place, neck) = match clause.style {
        _ if is_abducible(program, clause) => ("in the condition", ":"),
        Style::Forward => ("before the arrow", "->"),
        _ => ("in the body", ":-"),
    };
    // With no literals, the antecedent is a written `true`, or nothing at all.
    let edit = add_to(&clause.body, unbound, atom).unwrap_or_else(|| match clause.arrow {
        None => Edit::insert_before(stop, format!(" {neck} {atom}")),
        Some(arrow) if clause.style == Style::Forward => {
            Edit::replace(Span { end: arrow.start, ..clause.span }, format!("{atom} "))
        }
        Some(arrow) => {
            Edit::replace(Span { start: arrow.end, end: stop.start, ..arrow }, format!(" {atom}"))
        }
    });
    Insertion { place, is_choice: false, edits: vec![edit] }
}

fn mentions(literal: &Literal, unbound: &Unbound) -> bool {
    literal.terms().iter().any(|term| holds(term, unbound))
}

fn holds(term: &Term, unbound: &Unbound) -> bool {
    term.any(&|inner| inner.as_variable() == Some(unbound.variable))
}

/// Where an unbound variable stands.
#[derive(Default)]
struct VariableUses {
    spans: Vec<Span>,
    is_evaluated: bool,
    is_negated: bool,
    is_equated: bool,
    is_compared: bool,
}

impl VariableUses {
    fn of(clause: &Clause, unbound: &Unbound) -> Self {
        let scope = unbound.local_to.map_or(clause.span, |disjunct| disjunct.span);
        let mut uses = Self::default();
        clause.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, span| {
                if variable == unbound.variable && scope.covers(span) {
                    uses.spans.push(span);
                }
            });
            uses.is_evaluated |= holds(term, unbound)
                && term.any(&|inner| binding::is_evaluated(inner) && holds(inner, unbound));
        });
        let literals = clause.body.iter().chain(clause.conditions());
        for literal in literals.filter(|each| scope.covers(each.span) && mentions(each, unbound)) {
            if literal.negated().is_some() {
                uses.is_negated = true;
            } else if binding::equation(literal).is_some() {
                uses.is_equated = true;
            } else if literal.positive().is_none() {
                uses.is_compared = true;
            }
        }
        uses
    }
}

fn label(clause: &Clause, unbound: &Unbound, uses: &VariableUses) -> &'static str {
    if uses.is_evaluated {
        "a computed argument uses its variables, and binds none"
    } else if uses.is_equated {
        "an equation binds one side only when the other is bound"
    } else if uses.is_negated {
        "`not` tests values, and gives none"
    } else if uses.is_compared {
        "a comparison tests values, and gives none"
    } else if unbound.local_to.is_some() {
        "not in any positive atom of the condition"
    } else if clause.style == Style::Forward {
        "not in any positive atom before `->`"
    } else {
        "not in any positive atom of the body"
    }
}
