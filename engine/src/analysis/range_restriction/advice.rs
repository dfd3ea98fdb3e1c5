//! Says why a variable is unbound, and offers the edits that would mend it.

use std::cell::{Cell, OnceCell};

use super::domains::Domains;
use crate::analysis::binding::{self, ANONYMOUS, Unbound};
use crate::analysis::variable_fix::{constant_for, replace_all, variable_near};
use crate::diagnostic::{Diagnostic, Edit};
use crate::program::{Clause, Literal, Program, Style, Term};
use crate::source::Span;
use crate::term::write_name;

/// Advice takes a pass over the clause, so it stops once this many literals have been passed over.
const MOST_WORK: usize = 1_000_000;

pub(super) struct Adviser<'a> {
    program: &'a Program,
    domains: OnceCell<Domains<'a>>,
    work: Cell<usize>,
}

/// One way to mend the clause.
struct Remedy {
    help: String,
    title: String,
    edits: Vec<Edit>,
}

impl<'a> Adviser<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, domains: OnceCell::new(), work: Cell::new(0) }
    }

    /// Adds a label, help and fixes to the report on `unbound`, which is one of `all`.
    pub fn advise(
        &self,
        report: Diagnostic,
        clause: &Clause,
        unbound: &Unbound,
        all: &[Unbound],
    ) -> Diagnostic {
        self.work.set(self.work.get() + clause.body.len() + clause.variables.len());
        if self.work.get() > MOST_WORK {
            return report;
        }
        let uses = Uses::of(clause, unbound);
        let name = &clause.variables[unbound.variable.index()];
        let remedies = [
            misspelling(clause, unbound, all, &uses),
            self.domain_atom(clause, unbound),
            anonymous(name, &uses),
            constant(name, &uses),
        ];
        let mut helps: Vec<&str> = remedies.iter().flatten().map(|each| &*each.help).collect();
        let general = match name.as_str() {
            ANONYMOUS => "put a constant or a bound variable in its place".to_owned(),
            _ => format!("add a positive atom that lists the values of `{name}`"),
        };
        if remedies[..2].iter().all(Option::is_none) {
            helps.insert(0, &general);
        }
        let report =
            report.with_label(label(clause, unbound, &uses)).with_help(helps.join(", or "));
        let remedies = remedies.into_iter().flatten();
        remedies.fold(report, |report, remedy| report.with_fix(remedy.title, remedy.edits))
    }

    fn domain_atom(&self, clause: &Clause, unbound: &Unbound) -> Option<Remedy> {
        let name = &clause.variables[unbound.variable.index()];
        if name == ANONYMOUS {
            return None;
        }
        let domains = self.domains.get_or_init(|| Domains::new(self.program));
        let mut atom = String::new();
        write_name(&mut atom, domains.fitting(clause, unbound.variable)?).ok()?;
        atom += &format!("({name})");
        Some(Remedy {
            help: format!("add an atom that binds it, such as `{atom}`"),
            title: format!("Bind `{name}` with `{atom}`"),
            edits: vec![self.insertion(clause, unbound, &atom)?],
        })
    }

    fn insertion(&self, clause: &Clause, unbound: &Unbound, atom: &str) -> Option<Edit> {
        let literals = unbound.local_to.map_or(&clause.body, |disjunct| &disjunct.condition);
        // Before its first use, so that the clause also runs from left to right.
        if let Some(user) = literals.iter().find(|literal| mentions(literal, unbound)) {
            return Some(Edit::insert_before(user.span, format!("{atom}, ")));
        }
        if let Some(last) = literals.last() {
            return Some(Edit::insert_after(last.span, format!(", {atom}")));
        }
        let Some(arrow) = clause.arrow else {
            let is_abducible = self.program.sources.text(clause.span).starts_with('#');
            let neck = if is_abducible { ":" } else { ":-" };
            let stop = Span { start: clause.span.end - 1, ..clause.span };
            return Some(Edit::insert_before(stop, format!(" {neck} {atom}")));
        };
        // The antecedent is a written `true`, or nothing at all.
        Some(match clause.style {
            Style::Forward => {
                Edit::replace(Span { end: arrow.start, ..clause.span }, format!("{atom} "))
            }
            _ => {
                let antecedent = Span { start: arrow.end, end: clause.span.end - 1, ..arrow };
                Edit::replace(antecedent, format!(" {atom}"))
            }
        })
    }
}

fn mentions(literal: &Literal, unbound: &Unbound) -> bool {
    literal.terms().iter().any(|term| holds(term, unbound))
}

fn holds(term: &Term, unbound: &Unbound) -> bool {
    term.any(&|inner| inner.as_variable() == Some(unbound.variable))
}

/// Where an unbound variable stands.
#[derive(Default)]
struct Uses {
    spans: Vec<Span>,
    is_evaluated: bool,
    is_negated: bool,
    is_equated: bool,
    is_compared: bool,
}

impl Uses {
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

fn label(clause: &Clause, unbound: &Unbound, uses: &Uses) -> &'static str {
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

fn misspelling(clause: &Clause, unbound: &Unbound, all: &[Unbound], uses: &Uses) -> Option<Remedy> {
    let scope = unbound.local_to.map_or(&[][..], |disjunct| &disjunct.condition);
    let mut is_usable = vec![false; clause.variables.len()];
    binding::close(&clause.body, &clause.variables, &mut is_usable);
    binding::close(scope, &clause.variables, &mut is_usable);
    all.iter().for_each(|other| is_usable[other.variable.index()] = false);
    let meant = variable_near(unbound.variable, &clause.variables, |at| is_usable[at])?;
    Some(Remedy {
        help: format!("write `{meant}` if you meant that variable"),
        title: format!("Change to `{meant}`"),
        edits: replace_all(&uses.spans, meant),
    })
}

fn anonymous(name: &str, uses: &Uses) -> Option<Remedy> {
    (uses.is_negated && !uses.is_evaluated && uses.spans.len() == 1).then(|| Remedy {
        help: "write `_` to say \"for no value\"".into(),
        title: format!("Replace `{name}` with `_`"),
        edits: replace_all(&uses.spans, ANONYMOUS),
    })
}

fn constant(name: &str, uses: &Uses) -> Option<Remedy> {
    let constant = constant_for(name).filter(|_| !uses.is_evaluated)?;
    Some(Remedy {
        help: format!("write `{constant}` if you meant a constant"),
        title: format!("Change to the constant `{constant}`"),
        edits: replace_all(&uses.spans, &constant),
    })
}
