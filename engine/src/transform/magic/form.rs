//! A clause as the goal-directed methods need it: its atoms hold no arithmetic, so that they can be
//! unified with goals, and each of its variables has a name of its own.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use smol_str::format_smolstr;

use crate::analysis::binding::{ANONYMOUS, visit_matched};
use crate::program::{Atom, Clause, Disjunct, Graph, Literal, LiteralKind, Style};
use crate::program::{Term, TermKind, Variable};
use crate::source::Span;
use crate::term::{Comparison, Name};
use crate::transform::ranges::is_range;

#[derive(Clone, Debug)]
pub(crate) struct Form<'a> {
    /// The place of the clause in its program. The implicit goals come after the last.
    pub index: usize,
    /// Its number among the copies that expanding the clause's conditions made, if there are several.
    pub copy: Option<usize>,
    /// The variables of the written clause keep their numbers, and new ones follow.
    pub clause: Cow<'a, Clause>,
    /// What each variable stands for: itself, or the value that expanding a condition gave it.
    /// None for one that is local to a condition.
    pub values: Vec<Option<Term>>,
}

impl<'a> Form<'a> {
    pub fn new(index: usize, clause: &'a Clause) -> Self {
        Self::with_values(index, Cow::Borrowed(clause), identity_values(clause))
    }

    /// The clause with a new consequent that has no conditions, and with `fixed` substituted.
    pub fn expanded(
        index: usize,
        written: &Clause,
        head: Vec<Disjunct>,
        fixed: &[Option<Term>],
    ) -> Self {
        let mut clause = written.derive(written.body.clone(), head);
        let mut values = identity_values(written);
        let atoms = clause.head.iter_mut().flat_map(|disjunct| &mut disjunct.atoms);
        atoms
            .flat_map(|atom| &mut atom.arguments[..])
            .chain(clause.body.iter_mut().flat_map(Literal::terms_mut))
            .chain(values.iter_mut().flatten())
            .for_each(|term| substitute(term, fixed));
        Self::with_values(index, Cow::Owned(clause), values)
    }

    fn with_values(
        index: usize,
        mut clause: Cow<'a, Clause>,
        mut values: Vec<Option<Term>>,
    ) -> Self {
        // `_` under `not` stands for every value, so it keeps its spelling and is never passed on.
        let mut anonymous = Vec::new();
        for term in clause.body.iter().filter_map(Literal::negated).flat_map(|it| &it.arguments) {
            visit_matched(term, &mut |it| anonymous.push(it.index()));
        }
        anonymous.retain(|&at| clause.variables[at] == ANONYMOUS);
        let mut computes = false;
        clause.visit_terms(&mut |term| computes |= term.any(&Term::is_arithmetic));
        if computes {
            lift_arithmetic(clause.to_mut());
        }
        if let Some(names) = distinct_names(&clause.variables) {
            clause.to_mut().variables = names;
        }
        for at in anonymous {
            (clause.to_mut().variables[at], values[at]) = (ANONYMOUS.into(), None);
        }
        let lifted = values.len()..clause.variables.len();
        values.extend(lifted.map(|number| Some(variable(clause.span, number))));
        Self { index, copy: None, clause, values }
    }

    /// What stands for this form in the names of its continuations.
    pub fn label(&self) -> String {
        self.label_with(self.index + 1)
    }

    /// As [`label`](Self::label), with something else for the number of its clause.
    pub fn label_with(&self, clause: impl std::fmt::Display) -> String {
        let copy = self.copy.map(|copy| format!("v{copy}"));
        format!("{clause}{}", copy.unwrap_or_default())
    }

    /// The disjuncts that a goal must want. One with a condition may be empty, and so needs none.
    pub fn wanted_disjuncts(&self) -> impl Iterator<Item = &Disjunct> {
        self.clause.head.iter().filter(|disjunct| disjunct.condition.is_empty())
    }
}

pub(crate) fn variable(span: Span, number: usize) -> Term {
    Term::new(span, TermKind::Variable(Variable(number as u32)))
}

/// For each variable, whether it stands outside the disjuncts that have a condition.
pub(crate) fn global_variables(clause: &Clause) -> Vec<bool> {
    let mut is_global = vec![false; clause.variables.len()];
    let plain = clause.head.iter().filter(|disjunct| disjunct.condition.is_empty());
    let head = plain.flat_map(|disjunct| &disjunct.atoms).flat_map(|atom| &atom.arguments);
    for term in head.chain(clause.body.iter().flat_map(Literal::terms)) {
        term.visit_variables(&mut |variable, _| is_global[variable.index()] = true);
    }
    is_global
}

fn identity_values(clause: &Clause) -> Vec<Option<Term>> {
    let has_condition = clause.conditions().next().is_some();
    let globals = global_variables(clause).into_iter().enumerate();
    globals
        .map(|(at, is_global)| (is_global || !has_condition).then(|| variable(clause.span, at)))
        .collect()
}

/// Replaces each variable that has a value.
pub(crate) fn substitute(term: &mut Term, values: &[Option<Term>]) {
    match term.as_variable().and_then(|variable| values.get(variable.index())?.as_ref()) {
        Some(value) => term.kind = value.kind.clone(),
        None => term.children_mut().for_each(|child| substitute(child, values)),
    }
}

/// None if the names are distinct already.
fn distinct_names(names: &[Name]) -> Option<Vec<Name>> {
    let mut seen = FxHashSet::default();
    let keeps: Vec<bool> =
        names.iter().map(|name| name != ANONYMOUS && seen.insert(name)).collect();
    let mut unused = (1..).map(|count| format_smolstr!("V{count}")).filter(|it| !seen.contains(it));
    let rename = |(name, &keep): (&Name, _)| if keep { Some(name.clone()) } else { unused.next() };
    keeps.contains(&false).then(|| names.iter().zip(&keeps).filter_map(rename).collect())
}

/// Afterwards arithmetic stands only as a side of a built-in, and a range only as a side of `=`.
fn lift_arithmetic(clause: &mut Clause) {
    let written = std::mem::take(&mut clause.body);
    let mut lifter = Lifter { names: &mut clause.variables, body: &mut clause.body };
    for mut literal in written {
        let is_atom = literal.atom().is_some();
        let mut may_be_range = matches!(literal.kind, LiteralKind::Compare(Comparison::Equal, _));
        for term in literal.terms_mut() {
            let stays = !is_atom && (!is_range(term) || std::mem::take(&mut may_be_range));
            lifter.lift(term, stays);
        }
        lifter.body.push(literal);
    }
    let plain = clause.head.iter_mut().filter(|disjunct| disjunct.condition.is_empty());
    for atom in plain.flat_map(|disjunct| &mut disjunct.atoms) {
        atom.arguments.iter_mut().for_each(|term| lifter.lift(term, false));
    }
}

struct Lifter<'a> {
    names: &'a mut Vec<Name>,
    body: &'a mut Vec<Literal>,
}

impl Lifter<'_> {
    fn lift(&mut self, term: &mut Term, stays: bool) {
        let is_arithmetic = term.is_arithmetic();
        term.children_mut().for_each(|child| self.lift(child, is_arithmetic && !is_range(child)));
        if let Some(value) = constant_value(term) {
            term.kind = TermKind::Integer(value);
        } else if is_arithmetic && !stays {
            let name = variable(term.span, self.names.len());
            self.names.push(ANONYMOUS.into());
            let sides = Box::new([name.clone(), std::mem::replace(term, name)]);
            self.body.push(Literal::new(term.span, LiteralKind::Compare(Comparison::Equal, sides)));
        }
    }
}

fn constant_value(term: &Term) -> Option<i64> {
    let integer = |term: &Term| match term.kind {
        TermKind::Integer(value) => Some(value),
        _ => None,
    };
    match &term.kind {
        TermKind::Unary(operator, operand) => operator.apply(integer(operand)?).ok(),
        TermKind::Binary(operator, pair) => {
            operator.apply(integer(&pair[0])?, integer(&pair[1])?).ok()
        }
        _ => None,
    }
}

/// `false :- p(X), -p(X)` for each predicate that occurs with both signs, numbered from `first`.
pub(crate) fn clash_goals<'a>(graph: &Graph, first: usize) -> impl Iterator<Item = Form<'a>> {
    let negatives = graph.predicates.iter().filter(|predicate| predicate.negative);
    let clashing = negatives.filter(|predicate| graph.number(&predicate.opposite()).is_some());
    clashing.zip(first..).map(|(predicate, index)| {
        let span = Span::default();
        let arguments = (0..predicate.arity).map(|number| variable(span, number)).collect();
        let positive = Atom::new(span, predicate.name.clone(), arguments);
        let negative = Atom { negative: true, ..positive.clone() };
        let names = (0..predicate.arity as u32).map(crate::term::rsg::variable_name).collect();
        let clause = Clause::axiom(vec![positive.into(), negative.into()], Vec::new(), names);
        let values = identity_values(&clause);
        Form {
            index,
            copy: None,
            clause: Cow::Owned(Clause { style: Style::Backward, ..clause }),
            values,
        }
    })
}

/// A test for the clauses that the conditions and the settled `not`s of `clauses` depend on. Those
/// need all atoms of their predicates, so such a clause must fire whether a goal wants it or not.
pub(crate) fn test_cone<'a, 'g, I: Iterator<Item = &'a Clause>>(
    graph: &'g Graph,
    clauses: I,
) -> impl Fn(&Clause) -> bool + use<'g, I> {
    let number = |atom: &Atom| graph.number(&atom.predicate());
    let tested = clauses.flat_map(|clause| {
        let negated = clause.body.iter().filter_map(Literal::negated);
        clause.conditions().filter_map(Literal::atom).chain(negated)
    });
    let cone = graph.cone(tested.filter_map(number).filter(|&it| graph.component(it).is_fixed));
    let is_empty = !cone.contains(&true);
    move |clause| !is_empty && clause.head_atoms().filter_map(number).any(|head| cone[head])
}
