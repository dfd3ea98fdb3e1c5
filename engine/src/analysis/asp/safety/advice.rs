//! The report on an unsafe variable, with the edits that would mend it.

use rustc_hash::FxHashSet;

use super::reason::reason;
use super::scope::{Occurrence, Role};
use super::statement::Local;
use crate::analysis::guess::{
    self, Advice, Binding, Freedom, Insertion, Quantification, Stray, offer,
};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::asp::{
    AggregateFunction, BodyLiteral, Element, Head, Literal, Sign, Statement, StatementKind, Term,
    TermKind, mirror,
};
use crate::program::{Program, Variable};
use crate::source::Span;

/// The unsafe occurrences of one variable in one scope, in the order of the text.
pub(super) struct Fault<'a> {
    pub occurrences: Vec<Occurrence>,
    pub local: Option<Local<'a>>,
}

impl Fault<'_> {
    fn variable(&self) -> Variable {
        Variable(self.occurrences[0].variable as u32)
    }
}

pub(super) struct Adviser<'a> {
    program: &'a Program,
    guesses: guess::Adviser<'a>,
}

impl<'a> Adviser<'a> {
    pub fn new(program: &'a Program, advice: Advice) -> Self {
        Self { program, guesses: guess::Adviser::new(program, advice) }
    }

    /// `all` are the faults of the statement.
    pub fn report(&self, statement: &Statement, fault: &Fault, all: &[Fault]) -> Diagnostic {
        let Fault { occurrences, local } = fault;
        let variable = fault.variable();
        let name = statement.variables[variable.index()].as_str();
        let message = format!("`{name}` is unsafe: nothing gives it a value");
        let mut report = Diagnostic::new(Code::RangeRestriction, occurrences[0].span, message);
        if !self.guesses.can_afford(statement.span, statement.variables.len()) {
            return report;
        }
        let (place, reason) = reason(statement, occurrences, *local, name);
        if place != report.span {
            report = report.with_related(place, &reason);
        }
        report = report.with_label(reason);
        if name == "_" {
            return report.with_help("put a constant or a bound variable in its place");
        }
        if let Some(awaited) = awaited(statement, fault, all) {
            let awaited = &statement.variables[awaited.index()];
            return report.with_help(format!(
                "bind `{awaited}`, and the aggregate gives `{name}` its value"
            ));
        }
        let spans = match local {
            Some(_) => occurrences.iter().map(|occurrence| occurrence.span).collect(),
            None => spans(statement, variable),
        };
        let local = &local.or_else(|| lone_element(statement, &spans));
        let fault = &Fault { occurrences: occurrences.clone(), local: *local };
        let home = self.home(statement, &spans);
        let stray = Stray {
            clause: &mirror::clause(statement, &self.program.sources),
            variable,
            spans: &spans,
            bindings: bindings(statement, fault, all),
            is_negated_argument: occurrences[0].role == Role::Negated
                && is_plain_argument(statement, spans[0]),
            is_quantity: is_quantity(statement, &spans),
            freedom: freedom(statement, fault, all, home.is_some()),
        };
        let mut guesses = self.guesses.guesses(&stray);
        if let Some(atom) = lifted(statement, variable).filter(|_| local.is_none()) {
            guess::add_fallback(&mut guesses, atom);
        }
        let insert = |atom: &str, quantifier| match (quantifier, local, home) {
            (Quantification::Some, Some(local), _) => Insertion {
                place: "in the condition",
                is_choice: is_in_head(statement, local.span),
                edits: vec![self.add_to_condition(local, atom)],
            },
            (Quantification::Some, None, Some(home)) => {
                Insertion { place: "", is_choice: true, edits: make_choice(statement, home, atom) }
            }
            _ => {
                let edits = vec![self.add_to_body(statement, atom)];
                Insertion { place: "in the body", is_choice: false, edits }
            }
        };
        offer(report, &stray, &guesses, self.program, insert)
    }

    /// The atom of the head that has every occurrence, if it can take a condition.
    fn home(&self, statement: &Statement, spans: &[Span]) -> Option<Span> {
        let literals = match &statement.kind {
            StatementKind::Rule(Head::Literal(literal)) => vec![literal],
            StatementKind::Rule(Head::Disjunction(parts)) => {
                parts.iter().map(|part| &part.literal).collect()
            }
            _ => return None,
        };
        let has_all = |literal: &&Literal| spans.iter().all(|&span| literal.span.covers(span));
        let home = literals.into_iter().find(has_all)?;
        // A condition would swallow the next disjunct of `a, b`.
        let after = self.program.sources.text(Span { start: home.span.end, ..statement.span });
        let is_atom = home.sign == Sign::Plain && home.atom().is_some();
        (is_atom && !after.trim_start().starts_with(',')).then_some(home.span)
    }

    fn add_to_condition(&self, local: &Local, atom: &str) -> Edit {
        match local.condition.first() {
            Some(first) => Edit::insert_before(first.span, format!("{atom}, ")),
            None => self.add_after(local.span, ":", atom),
        }
    }

    fn add_to_body(&self, rule: &Statement, atom: &str) -> Edit {
        match (rule.body.first(), &rule.kind) {
            // The span of an aggregate leaves out its sign, so the atom goes after it.
            (Some(BodyLiteral::Aggregate(_, first) | BodyLiteral::Theory(first)), _) => {
                Edit::insert_after(first.span, format!(", {atom}"))
            }
            (Some(first), _) => Edit::insert_before(first.span(), format!("{atom}, ")),
            (None, StatementKind::External(external, _)) => {
                self.add_after(external.span, ":", atom)
            }
            (None, kind) => {
                let text = self.program.sources.text(rule.span);
                // A weak constraint and a `#heuristic` go on after their full stop.
                let stop = match text.strip_suffix(']') {
                    Some(rest) => rest[..rest.rfind('[').unwrap_or(0)].rfind('.'),
                    None => text.strip_suffix('.').map(str::len),
                };
                let end = rule.span.start + stop.unwrap_or(text.len()) as u32;
                let neck = match kind {
                    StatementKind::Rule(_) => ":-",
                    _ if text.starts_with(":~") => ":~",
                    _ => ":",
                };
                self.add_after(Span { end, ..rule.span }, neck, atom)
            }
        }
    }

    fn add_after(&self, span: Span, neck: &str, atom: &str) -> Edit {
        match self.program.sources.text(span).trim_end() {
            text if text.ends_with(neck) => Edit::insert_after(span, format!(" {atom}")),
            _ => Edit::insert_after(span, format!(" {neck} {atom}")),
        }
    }
}

/// Everywhere that a variable of this name stands.
fn spans(statement: &Statement, variable: Variable) -> Vec<Span> {
    let mut spans = Vec::new();
    statement.visit_terms(&mut |term| {
        term.visit_variables(&mut |other, span| {
            if other == variable {
                spans.push(span);
            }
        });
    });
    spans.sort_unstable();
    spans.dedup();
    spans
}

/// clingo checks the only element of a choice with no bounds as part of the body, but its author
/// sees a condition there.
fn lone_element<'a>(statement: &'a Statement, spans: &[Span]) -> Option<Local<'a>> {
    let StatementKind::Rule(Head::Aggregate(choice)) = &statement.kind else { return None };
    let [element] = &choice.elements[..] else { return None };
    let local = Local { span: element.span, condition: &element.condition, is_element: true };
    spans.iter().all(|&span| element.span.covers(span)).then_some(local)
}

fn make_choice(statement: &Statement, home: Span, atom: &str) -> Vec<Edit> {
    match statement.kind {
        StatementKind::Rule(Head::Literal(_)) => {
            vec![
                Edit::insert_before(home, "1 { "),
                Edit::insert_after(home, format!(" : {atom} }} 1")),
            ]
        }
        _ => vec![Edit::insert_after(home, format!(" : {atom}"))],
    }
}

fn is_in_head(statement: &Statement, span: Span) -> bool {
    statement.body.first().is_none_or(|first| span.end <= first.span().start)
}

fn freedom(statement: &Statement, fault: &Fault, all: &[Fault], has_home: bool) -> Freedom {
    let Some(local) = fault.local else {
        return if has_home { Freedom::Either } else { Freedom::Only(Quantification::Every) };
    };
    let same = || all.iter().filter(|other| other.variable() == fault.variable());
    let unsafe_count: usize = same().map(|other| other.occurrences.len()).sum();
    let count = spans(statement, fault.variable()).len();
    let is_free_choice = matches!(&statement.kind,
        StatementKind::Rule(Head::Aggregate(choice)) if choice.guards.is_empty());
    let is_in_head = is_in_head(statement, local.span);
    let is_counted = local.condition.first().is_none_or(|it| fault.occurrences[0].span < it.span);
    if count > unsafe_count {
        // Another element binds a variable of this name, and the body would capture it.
        Freedom::Only(Quantification::Some)
    } else if same().count() > 1 && is_in_head {
        Freedom::Rather(Quantification::Every)
    } else if is_in_head && is_free_choice {
        // With no bounds, both places give the same models.
        Freedom::Only(Quantification::Some)
    } else if !is_in_head && is_counted && local.is_element {
        Freedom::Rather(Quantification::Some)
    } else {
        Freedom::Either
    }
}

fn bindings(statement: &Statement, fault: &Fault, all: &[Fault]) -> Vec<Binding> {
    let is_global = statement.global_variables().into_iter();
    let mut bindings: Vec<Binding> = is_global
        .map(|is_global| if is_global { Binding::Global } else { Binding::OutOfScope })
        .collect();
    for literal in fault.local.iter().flat_map(|local| local.condition) {
        literal.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, _| {
                if bindings[variable.index()] == Binding::OutOfScope {
                    bindings[variable.index()] = Binding::Local;
                }
            });
        });
    }
    let scope = |fault: &Fault| fault.local.map(|local| local.span);
    for other in all.iter().filter(|other| other.local.is_none() || scope(other) == scope(fault)) {
        // No new atom should take over a variable that an aggregate is to give its value.
        let is_waiting = awaited(statement, other, all).is_some();
        bindings[other.variable().index()] =
            if is_waiting { Binding::OutOfScope } else { Binding::Unbound };
    }
    bindings
}

/// The unsafe variable for want of which an aggregate cannot assign the faulty one: the `R` of
/// `N = #count { T : at(T,R) }`.
fn awaited(statement: &Statement, fault: &Fault, all: &[Fault]) -> Option<Variable> {
    let assigned = fault.occurrences.iter().find(|occurrence| occurrence.role == Role::Assigned)?;
    let aggregate =
        statement.aggregates().find(|aggregate| aggregate.span.covers(assigned.span))?;
    let mut inside = FxHashSet::default();
    for literal in aggregate.elements.iter().flat_map(Element::literals) {
        literal.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, _| _ = inside.insert(variable))
        });
    }
    if inside.contains(&fault.variable()) {
        return None;
    }
    let global = all.iter().filter(|other| other.local.is_none());
    global.map(Fault::variable).find(|variable| inside.contains(variable))
}

/// Whether one of the spans is a weight, a priority, or the bound of a count or a sum.
fn is_quantity(statement: &Statement, spans: &[Span]) -> bool {
    let mut quantities: Vec<&Term> = Vec::new();
    if let StatementKind::Minimize { weight, priority, .. } = &statement.kind {
        quantities.push(weight);
        quantities.extend(priority);
    }
    let in_head = match &statement.kind {
        StatementKind::Rule(Head::Aggregate(aggregate)) => Some(aggregate),
        _ => None,
    };
    let in_body = statement.body.iter().filter_map(|member| match member {
        BodyLiteral::Aggregate(_, aggregate) => Some(aggregate),
        _ => None,
    });
    for aggregate in in_head.into_iter().chain(in_body) {
        match aggregate.function {
            // These compare terms of every sort.
            AggregateFunction::Min | AggregateFunction::Max => continue,
            AggregateFunction::Sum | AggregateFunction::SumPositive => {
                quantities
                    .extend(aggregate.elements.iter().filter_map(|element| element.tuple.first()));
            }
            AggregateFunction::Set | AggregateFunction::Count => {}
        }
        quantities.extend(aggregate.guards.iter().map(|guard| &guard.term));
    }
    quantities.iter().any(|term| spans.binary_search(&term.span).is_ok())
}

/// An atom of a local scope in the body that has the variable as an argument, with `_` for the rest.
fn lifted(statement: &Statement, variable: Variable) -> Option<String> {
    let literals = statement.body.iter().flat_map(|member| match member {
        BodyLiteral::Conditional(conditional) => Vec::from_iter(conditional.literals()),
        BodyLiteral::Aggregate(_, aggregate) => {
            aggregate.elements.iter().flat_map(Element::literals).collect()
        }
        _ => Vec::new(),
    });
    let is_variable = |term: &Term| matches!(term.kind, TermKind::Variable(it) if it == variable);
    let mut atoms =
        literals.filter(|literal| literal.sign == Sign::Plain).filter_map(Literal::atom);
    let atom = atoms.find(|atom| !atom.negative && atom.pool[0].iter().any(is_variable))?;
    let name = statement.variables[variable.index()].as_str();
    let arguments =
        Vec::from_iter(atom.pool[0].iter().map(|it| if is_variable(it) { name } else { "_" }));
    Some(format!("{}({})", atom.name, arguments.join(",")))
}

/// Whether the span is a whole argument of a body atom that has no classical negation.
fn is_plain_argument(statement: &Statement, span: Span) -> bool {
    let atoms = statement.body_literals().filter_map(Literal::atom).filter(|atom| !atom.negative);
    atoms.flat_map(|atom| atom.pool.iter().flatten()).any(|argument| argument.span == span)
}
