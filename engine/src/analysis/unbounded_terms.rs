//! `unbounded-terms`: forward recursion that builds ever larger terms.
//!
//! It is reported only with a witness: clauses that lead from an atom to a larger instance of
//! itself, and whose other literals test nothing that changes on the way, so that they fire again.

use rustc_hash::FxHashMap;

use super::binding;
use super::wording::quote;
use crate::budget::Budget;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::Variable;
use crate::program::asp::mirror;
use crate::program::{
    Atom, Clause, Graph, Language, Literal, LiteralKind, Program, Term, TermKind,
};
use crate::term::BinaryOperator;

/// The clauses tried in the search for a way back to one atom.
const MOST_TRIES: usize = 64;
/// Longer clauses and larger terms are not followed.
const MOST_NODES: usize = 200;

type Substitution = FxHashMap<Variable, Term>;

/// A clause seen as a way from one atom of its antecedent to one of its consequent.
struct RecursiveStep<'a> {
    clause: &'a Clause,
    from: &'a Atom,
    /// With the variables that equations define written out.
    to: Atom,
    /// The variables that the other literals test.
    tested: Vec<Variable>,
}

pub(super) fn unbounded_terms(program: &Program, budget: &Budget) -> Vec<Diagnostic> {
    match program.language {
        Language::Mgtp => growth(program, &program.clauses, |clause| !clause.is_backward(), budget),
        Language::Asp => {
            let rules = program.asp.all().filter(|rule| !rule.variables.is_empty());
            let rules = rules.filter(|rule| rule.grounds_as_clause());
            let clauses = Vec::from_iter(rules.map(|rule| mirror::clause(rule, &program.sources)));
            growth(program, &clauses, |_| true, budget)
        }
        _ => Vec::new(),
    }
}

fn growth(
    program: &Program,
    clauses: &[Clause],
    is_forward: fn(&Clause) -> bool,
    budget: &Budget,
) -> Vec<Diagnostic> {
    let mut seeds =
        clauses.iter().filter(|clause| is_forward(clause) && may_build(clause)).peekable();
    if seeds.peek().is_none() {
        return Vec::new();
    }
    let graph = Graph::new(clauses);
    let mut steps = FxHashMap::<_, Vec<RecursiveStep>>::default();
    for step in clauses.iter().flat_map(|clause| recursive_steps(program, &graph, clause)) {
        steps.entry(step.from.predicate()).or_default().push(step);
    }
    let onward = |atom: &Atom| steps.get(&atom.predicate()).map_or(&[][..], Vec::as_slice);
    let report = |clause| {
        let starts = recursive_steps(program, &graph, clause);
        starts.iter().find_map(|start| Some(report(program, start, growing(start, onward)?)))
    };
    seeds.take_while(|_| budget.tick().is_ok()).filter_map(report).collect()
}

fn may_build(clause: &Clause) -> bool {
    let is_built = |term: &Term| term.as_variable().is_none() && !term.is_ground();
    clause.head_atoms().flat_map(|atom| &atom.arguments).any(is_built)
        || clause.body.iter().any(|literal| binding::equation(literal).is_some())
}

fn recursive_steps<'a>(
    program: &Program,
    graph: &Graph,
    clause: &'a Clause,
) -> Vec<RecursiveStep<'a>> {
    let mut size = clause.body.len() + clause.head.len();
    clause.visit_terms(&mut |term| size += nodes(term));
    let is_nested = |literal: &Literal| matches!(literal.kind, LiteralKind::Control(..));
    if size > MOST_NODES
        || clause.conditions().next().is_some()
        || clause.body.iter().any(is_nested)
    {
        return Vec::new();
    }
    let component = |atom: &Atom| graph.number(&atom.predicate()).map(|it| graph.component_of[it]);
    let mut steps = Vec::new();
    for from in clause.body.iter().filter_map(Literal::positive) {
        let heads = clause.head_atoms().filter(|to| program.declaration(to).is_none());
        let heads = heads.filter(|to| component(to) == component(from));
        steps.extend(heads.map(|to| step(clause, from, to)));
    }
    steps
}

fn step<'a>(clause: &'a Clause, from: &'a Atom, to: &Atom) -> RecursiveStep<'a> {
    let mut is_matched = vec![false; clause.variables.len()];
    let atoms = clause.body.iter().filter(|literal| literal.positive().is_some());
    atoms.for_each(|atom| binding::bind(atom, &mut is_matched));
    let mut defined = Substitution::default();
    let mut tests = Vec::new();
    let is_from = |literal: &&Literal| literal.positive().is_some_and(|it| std::ptr::eq(it, from));
    for literal in clause.body.iter().filter(|literal| !is_from(literal)) {
        let is_new = |variable: Variable| !is_matched[variable.index()];
        let definition = definition(literal, |it| is_new(it) && !defined.contains_key(&it))
            .map(|(variable, value)| (variable, substitute(&value, &defined)));
        match definition.filter(|(_, value)| nodes(value) <= MOST_NODES) {
            Some((variable, value)) => _ = defined.insert(variable, value),
            None => tests.extend(literal.terms()),
        }
    }
    let mut tested = Vec::new();
    for term in tests {
        substitute(term, &defined).visit_variables(&mut |variable, _| tested.push(variable));
    }
    RecursiveStep { clause, from, to: instance(to, &defined), tested }
}

fn definition(literal: &Literal, is_new: impl Fn(Variable) -> bool) -> Option<(Variable, Term)> {
    let [left, right] = binding::equation(literal)?;
    let new = |term: &Term| term.as_variable().filter(|&variable| is_new(variable));
    if matches!(literal.kind, LiteralKind::Successor(_)) {
        let sum = [left.clone(), Term::new(left.span, TermKind::Integer(1))];
        let sum = TermKind::Binary(BinaryOperator::Add, sum.into());
        return Some((new(right)?, Term::new(left.span, sum)));
    }
    new(left).map(|it| (it, right.clone())).or_else(|| Some((new(right)?, left.clone())))
}

/// A variable of the first atom that has grown by the time that the steps come back to it.
fn growing<'s, 'a: 's>(
    start: &RecursiveStep,
    onward: impl Fn(&Atom) -> &'s [RecursiveStep<'a>],
) -> Option<Variable> {
    let mut open = std::collections::VecDeque::from([(start.to.clone(), start.tested.clone())]);
    let mut tries = 0..MOST_TRIES;
    while let Some((atom, tested)) = open.pop_front() {
        if let Some(round) = matching(start.from, &atom) {
            let is_kept =
                |it: &Variable| round.get(it).is_none_or(|to| to.as_variable() == Some(*it));
            let grown = round.iter().filter(|&(&it, value)| grows(it, value)).map(|(&it, _)| it);
            if let Some(variable) = grown.min().filter(|_| tested.iter().all(is_kept)) {
                return Some(variable);
            }
            continue;
        }
        for (next, _) in onward(&atom).iter().zip(&mut tries) {
            let Some(values) = matching(next.from, &atom) else { continue };
            let is_known = |term: &Term| {
                !term.any(&|it| it.as_variable().is_some_and(|it| !values.contains_key(&it)))
            };
            let result = instance(&next.to, &values);
            let size: usize = result.arguments.iter().map(nodes).sum();
            if next.to.arguments.iter().all(is_known) && size <= MOST_NODES {
                let mut tested = tested.clone();
                for value in next.tested.iter().filter_map(|variable| values.get(variable)) {
                    value.visit_variables(&mut |variable, _| tested.push(variable));
                }
                open.push_back((result, tested));
            }
        }
    }
    None
}

fn grows(variable: Variable, value: &Term) -> bool {
    fn holds(term: &Term, variable: Variable) -> bool {
        use BinaryOperator::{Add, Multiply, Subtract};
        match &term.kind {
            TermKind::Variable(found) => *found == variable,
            TermKind::Binary(Subtract, sides) => holds(&sides[0], variable),
            TermKind::Binary(Add | Multiply, _) | TermKind::Function(..) | TermKind::List(..) => {
                term.children().any(|child| holds(child, variable))
            }
            _ => false,
        }
    }
    const SAMPLE: i64 = 1009;
    fn sample(term: &Term) -> Option<i64> {
        match &term.kind {
            TermKind::Variable(_) => Some(SAMPLE),
            TermKind::Integer(value) => Some(*value),
            TermKind::Binary(operator, sides) => {
                operator.apply(sample(&sides[0])?, sample(&sides[1])?).ok()
            }
            _ => None,
        }
    }
    holds(value, variable) && !matches!(sample(value), Some(SAMPLE | 0))
}

/// The values that make `pattern` into `atom`, whatever the variables of `atom` stand for.
fn matching(pattern: &Atom, atom: &Atom) -> Option<Substitution> {
    fn matches(pattern: &Term, term: &Term, values: &mut Substitution) -> bool {
        match (&pattern.kind, &term.kind) {
            (TermKind::Variable(variable), _) => match values.insert(*variable, term.clone()) {
                Some(known) => known.as_variable().is_some() && known.kind == term.kind,
                None => true,
            },
            (TermKind::Function(name, parts), TermKind::Function(other, given)) => {
                name == other && all_match(parts, given, values)
            }
            (TermKind::List(items, Some(tail)), TermKind::List(given, Some(rest))) => {
                let Some((first, more)) = given.split_at_checked(items.len()) else { return false };
                let longer = Term::new(term.span, TermKind::List(more.into(), Some(rest.clone())));
                all_match(items, first, values)
                    && matches(tail, if more.is_empty() { rest } else { &longer }, values)
            }
            _ => pattern.children().next().is_none() && pattern.kind == term.kind,
        }
    }
    fn all_match(patterns: &[Term], terms: &[Term], values: &mut Substitution) -> bool {
        patterns.len() == terms.len()
            && patterns.iter().zip(terms).all(|(pattern, term)| matches(pattern, term, values))
    }
    let mut values = Substitution::default();
    let is_same = pattern.predicate() == atom.predicate();
    (is_same && all_match(&pattern.arguments, &atom.arguments, &mut values)).then_some(values)
}

fn substitute(term: &Term, values: &Substitution) -> Term {
    let mut result = term.clone();
    result.replace_variables(&mut |variable| values.get(&variable).cloned());
    result
}

fn instance(atom: &Atom, values: &Substitution) -> Atom {
    let arguments = atom.arguments.iter().map(|term| substitute(term, values)).collect();
    Atom { arguments, name: atom.name.clone(), ..*atom }
}

fn nodes(term: &Term) -> usize {
    1 + term.children().map(nodes).sum::<usize>()
}

fn report(program: &Program, start: &RecursiveStep, variable: Variable) -> Diagnostic {
    let name = &start.clause.variables[variable.index()];
    let (from, to) = (quote(program, start.from.span), quote(program, start.to.span));
    let message = format!("`{to}` leads back to `{from}`, and `{name}` grows each time");
    Diagnostic::new(Code::UnboundedTerms, start.to.span, message)
        .with_label("once this starts it never ends, so the model is infinite")
        .with_help(format!(
            "bound `{name}` with a comparison, or with an atom that lists its values"
        ))
        .with_related(start.from.span, "matched again here")
}
