//! The ways in which statements can give an atom, and the index that finds them.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::spelling::Substitution;
use super::subject::Subject;
use crate::ground::Values;
use crate::ground::asp::Variables;
use crate::program::asp::{Aggregate, AggregateFunction, Atom, BodyLiteral, Element, Guard, Head};
use crate::program::asp::{Literal, LiteralKind, Sign, Statement, StatementKind, Term, TermKind};
use crate::program::{Predicate, Variable};
use crate::term::{Comparison, Name, TermId};

/// In the order in which a derivation prefers them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum HeadKind {
    Fact,
    Plain,
    Disjunct,
    Choice,
    External,
    /// It gives no atom.
    Constraint,
}

/// One atom of a statement's head, with all that must hold for the statement to give it.
pub(super) struct Definition {
    pub statement: usize,
    pub kind: HeadKind,
    pub arguments: Box<[Term]>,
    /// The statement's body, and then the atom's condition.
    pub body: Vec<BodyLiteral>,
    /// The statement's, and then a global one for each that is local to the atom.
    pub variables: Variables,
    /// What a reader sees: of a choice, only this element.
    pub shown: Statement,
}

/// Adds a global variable, and gives it as a term.
pub(super) fn add_variable(variables: &mut Variables, name: Name, like: &Term) -> Term {
    variables.names.push(name);
    variables.is_global.push(true);
    Term::new(like.span, TermKind::Variable(Variable(variables.names.len() as u32 - 1)))
}

pub(super) fn equation(left: Term, right: Term) -> Literal {
    let (span, link) = (right.span, Guard { comparison: Comparison::Equal, term: right });
    Literal { span, sign: Sign::Plain, kind: LiteralKind::Compare(left, vec![link]) }
}

pub(super) fn negation(literal: &Literal) -> Literal {
    let sign = if literal.sign == Sign::Not { Sign::NotNot } else { Sign::Not };
    Literal { sign, ..literal.clone() }
}

/// Calls `change` on each variable of the term.
pub(super) fn map_variables(term: &mut Term, change: &mut impl FnMut(Variable) -> Variable) {
    if let TermKind::Variable(variable) = &mut term.kind {
        *variable = change(*variable);
    }
    term.children_mut().iter_mut().for_each(|child| map_variables(child, change));
}

fn variables_of(statement: &Statement) -> Variables {
    let globals = statement.global_variables().into_iter().zip(&statement.variables);
    let is_global = globals.map(|(is_global, name)| is_global && name != "_").collect();
    Variables { names: statement.variables.clone(), is_global }
}

impl Definition {
    /// Its body holds where the statement is violated, if the statement forbids.
    pub fn of_constraint(subject: &Subject, number: usize) -> Self {
        let statement = subject.statement(number);
        let mut body = statement.body.clone();
        match &statement.kind {
            StatementKind::Rule(Head::Literal(head))
                if head.positive().is_none() && !statement.is_constraint() =>
            {
                body.push(BodyLiteral::Literal(negation(head)));
            }
            StatementKind::Rule(Head::Aggregate(head)) if !head.guards.is_empty() => {
                let mut counted = head.clone();
                // In a body, only a set has literals apart from their conditions.
                if counted.function != AggregateFunction::Set {
                    for element in &mut counted.elements {
                        element.condition.splice(..0, element.literal.take());
                    }
                }
                body.push(BodyLiteral::Aggregate(Sign::Not, counted));
            }
            StatementKind::Rule(Head::Disjunction(parts)) => {
                body.extend(parts.iter().map(|part| {
                    let mut denied = part.clone();
                    denied.literal = negation(&part.literal);
                    match denied.condition.is_empty() {
                        true => BodyLiteral::Literal(denied.literal),
                        false => BodyLiteral::Conditional(denied),
                    }
                }));
            }
            _ => {}
        }
        let (variables, shown) = (variables_of(statement), statement.clone());
        let (kind, arguments) = (HeadKind::Constraint, Box::default());
        Self { statement: number, kind, arguments, body, variables, shown }
    }

    fn new(head: &HeadAtom, statement: &Statement) -> Self {
        let mut variables = variables_of(statement);
        let (mut arguments, mut condition) = (head.arguments.to_vec(), head.condition.to_vec());
        // An aggregate of the body may have a local variable of the same name.
        let mut renamed = FxHashMap::default();
        let mut make_global = |term: &mut Term| {
            map_variables(term, &mut |variable| {
                let name = &statement.variables[variable.index()];
                if variables.is_global[variable.index()] || name == "_" {
                    return variable;
                }
                *renamed.entry(variable).or_insert_with(|| {
                    variables.names.push(name.clone());
                    variables.is_global.push(true);
                    Variable(variables.names.len() as u32 - 1)
                })
            })
        };
        arguments.iter_mut().for_each(&mut make_global);
        condition.iter_mut().for_each(|literal| literal.visit_terms_mut(&mut make_global));
        let (span, literal) =
            (head.atom.span, head.atom.with_arguments(arguments.clone().into()).into());
        let kind = match head.kind {
            HeadKind::Fact | HeadKind::Plain => StatementKind::Rule(Head::Literal(literal)),
            HeadKind::Choice => {
                let (literal, condition) = (Some(literal), condition.clone());
                let elements = vec![Element { span, tuple: Vec::new(), literal, condition }];
                let (function, guards) = (AggregateFunction::Set, Vec::new());
                StatementKind::Rule(Head::Aggregate(Aggregate { span, function, elements, guards }))
            }
            _ => statement.kind.clone(),
        };
        let (span, written) = (statement.span, statement.body.clone());
        let shown = Statement::new(span, kind, written.clone());
        let body = written.into_iter().chain(condition.into_iter().map(BodyLiteral::Literal));
        let (body, arguments) = (body.collect(), arguments.into());
        Self { statement: head.statement, kind: head.kind, arguments, body, variables, shown }
    }

    pub fn substitution<'a>(&'a self, values: &'a [TermId]) -> Substitution<'a> {
        Substitution { statement: self.statement, names: &self.variables.names, values }
    }
}

/// One alternative of an atom in a head.
pub(super) struct HeadAtom<'a> {
    pub statement: usize,
    pub kind: HeadKind,
    atom: &'a Atom,
    arguments: &'a [Term],
    condition: &'a [Literal],
}

/// The head atoms of one predicate, by their numbers.
#[derive(Default)]
struct PredicateHeads {
    /// Those that have not been sorted into the other two yet.
    unsorted: Vec<usize>,
    by_arguments: FxHashMap<Vec<TermId>, Vec<usize>>,
    general: Vec<usize>,
}

pub(super) struct Definitions<'a> {
    subject: &'a Subject<'a>,
    pub heads: Vec<HeadAtom<'a>>,
    by_predicate: FxHashMap<Predicate, PredicateHeads>,
    made: FxHashMap<usize, Rc<Definition>>,
}

impl<'a> Definitions<'a> {
    pub fn new(subject: &'a Subject<'a>) -> Self {
        let (mut heads, mut by_predicate) = (Vec::new(), FxHashMap::<_, PredicateHeads>::default());
        for (number, statement) in subject.all().enumerate() {
            let kind = match &statement.kind {
                StatementKind::Rule(Head::Literal(_)) if statement.body.is_empty() => {
                    HeadKind::Fact
                }
                StatementKind::Rule(Head::Literal(_)) => HeadKind::Plain,
                StatementKind::Rule(Head::Disjunction(_)) => HeadKind::Disjunct,
                StatementKind::External(..) => HeadKind::External,
                _ => HeadKind::Choice,
            };
            for (atom, condition) in statement.head_atoms() {
                for (predicate, arguments) in atom.predicates().zip(&atom.pool) {
                    by_predicate.entry(predicate).or_default().unsorted.push(heads.len());
                    heads.push(HeadAtom { statement: number, kind, atom, arguments, condition });
                }
            }
        }
        Self { subject, heads, by_predicate, made: FxHashMap::default() }
    }

    pub fn predicates(&self) -> impl Iterator<Item = &Predicate> {
        self.by_predicate.keys()
    }

    /// The heads that may match, in the order of the text. An argument may be [`TermId::NONE`].
    /// Each comes with whether it has no variable, pool or interval.
    pub fn candidates(
        &mut self,
        predicate: &Predicate,
        arguments: &[TermId],
        values: &mut Values,
    ) -> Vec<(usize, bool)> {
        let Some(index) = self.by_predicate.get_mut(predicate) else { return Vec::new() };
        for head in std::mem::take(&mut index.unsorted) {
            match values.evaluate_all(self.heads[head].arguments) {
                Some(row) => index.by_arguments.entry(row).or_default().push(head),
                None => index.general.push(head),
            }
        }
        let mut found = Vec::from_iter(index.general.iter().map(|&head| (head, false)));
        let mut add = |heads: &Vec<usize>| found.extend(heads.iter().map(|&head| (head, true)));
        if arguments.contains(&TermId::NONE) {
            for (row, heads) in &index.by_arguments {
                if row.iter().zip(arguments).all(|(has, &is)| *has == is || is == TermId::NONE) {
                    add(heads);
                }
            }
        } else {
            index.by_arguments.get(arguments).into_iter().for_each(add);
        }
        found.sort_unstable();
        found
    }

    pub fn get(&mut self, head: usize) -> Rc<Definition> {
        let (subject, atom) = (self.subject, &self.heads[head]);
        let make = || Rc::new(Definition::new(atom, subject.statement(atom.statement)));
        self.made.entry(head).or_insert_with(make).clone()
    }
}
