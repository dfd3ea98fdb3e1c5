//! Rules, and the directives that have a body.

use super::{Aggregate, Atom, Conditional, Element, Literal, LiteralKind, Sign, Term};
use crate::source::Span;
use crate::term::Name;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Statement {
    /// With the full stop. Each element of `#minimize` is a statement, with the element's span.
    pub span: Span,
    pub kind: StatementKind,
    pub body: Vec<BodyLiteral>,
    /// Names in order of first occurrence. A name local to several elements stands once.
    pub variables: Vec<Name>,
    /// In an incremental run, by how many steps it comes before the last. It matches no later atom.
    pub steps_ago: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum StatementKind {
    Rule(Head),
    /// A weak constraint, or an element of `#minimize` or, with its weight negated, of `#maximize`.
    Minimize {
        weight: Term,
        priority: Option<Term>,
        tuple: Vec<Term>,
    },
    /// `#show T : Body.`
    Show(Term),
    /// `#external A : Body. [Value]`
    External(Atom, Option<Term>),
    /// `#heuristic A : Body. [Terms]`, which changes no model.
    Heuristic(Atom, Vec<Term>),
    /// `#project A : Body.`, which changes no model, only which of them count as the same.
    Project(Atom),
    /// `#edge (U,V) : Body.`, with two terms for each edge.
    Edge(Vec<Term>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Head {
    /// One literal with no condition. An integrity constraint has `#false`.
    Literal(Literal),
    Disjunction(Vec<Conditional>),
    /// A choice is a `Set`.
    Aggregate(Aggregate),
    /// `&name { .. }`, with its variables and conditions only. A program that has one is never run.
    Theory(Aggregate),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BodyLiteral {
    Literal(Literal),
    Conditional(Conditional),
    Aggregate(Sign, Aggregate),
    /// As in a head.
    Theory(Aggregate),
}

impl BodyLiteral {
    pub fn span(&self) -> Span {
        match self {
            Self::Literal(literal) => literal.span,
            Self::Conditional(conditional) => conditional.span,
            Self::Aggregate(_, aggregate) | Self::Theory(aggregate) => aggregate.span,
        }
    }
}

/// `#const name = value.`
#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub span: Span,
    pub name_span: Span,
    pub name: Name,
    /// As it is written.
    pub value: Term,
    /// Whether `[override]` follows.
    pub overrides: bool,
}

impl Statement {
    /// With no names for its variables.
    pub fn new(span: Span, kind: StatementKind, body: Vec<BodyLiteral>) -> Self {
        Self { span, kind, body, variables: Vec::new(), steps_ago: 0 }
    }

    pub fn fact(span: Span, atom: Atom) -> Self {
        let kind = StatementKind::Rule(Head::Literal(atom.into()));
        Self::new(span, kind, Vec::new())
    }

    /// `:- Body.`, with no names for its variables.
    pub fn constraint(span: Span, body: Vec<BodyLiteral>) -> Self {
        let head = Literal { span, sign: Sign::Plain, kind: LiteralKind::Truth(false) };
        Self::new(span, StatementKind::Rule(Head::Literal(head)), body)
    }

    /// Whether it is `:- Body.`
    pub fn is_constraint(&self) -> bool {
        let StatementKind::Rule(Head::Literal(head)) = &self.kind else { return false };
        head.sign == Sign::Plain && head.kind == LiteralKind::Truth(false)
    }

    /// Every literal of the head and the body, however it is nested.
    pub fn visit_literals_mut(&mut self, visit: &mut impl FnMut(&mut Literal)) {
        let (mut conditionals, mut aggregates) = (Vec::new(), Vec::new());
        match &mut self.kind {
            StatementKind::Rule(Head::Literal(head)) => visit(head),
            StatementKind::Rule(Head::Disjunction(parts)) => conditionals.extend(parts),
            StatementKind::Rule(Head::Aggregate(head) | Head::Theory(head)) => {
                aggregates.push(head)
            }
            _ => {}
        }
        for member in &mut self.body {
            match member {
                BodyLiteral::Literal(literal) => visit(literal),
                BodyLiteral::Conditional(conditional) => conditionals.push(conditional),
                BodyLiteral::Aggregate(_, aggregate) | BodyLiteral::Theory(aggregate) => {
                    aggregates.push(aggregate)
                }
            }
        }
        for conditional in conditionals {
            visit(&mut conditional.literal);
            conditional.condition.iter_mut().for_each(&mut *visit);
        }
        for element in aggregates.into_iter().flat_map(|aggregate| &mut aggregate.elements) {
            element.literal.iter_mut().chain(&mut element.condition).for_each(&mut *visit);
        }
    }

    /// The members of the body that are neither conditional nor aggregates.
    pub fn body_literals(&self) -> impl Iterator<Item = &Literal> + Clone {
        self.body.iter().filter_map(|member| match member {
            BodyLiteral::Literal(literal) => Some(literal),
            _ => None,
        })
    }

    /// For each variable, whether the body has it outside all elements and conditional literals.
    pub fn global_variables(&self) -> Vec<bool> {
        let mut is_global = vec![false; self.variables.len()];
        let mut mark = |term: &Term| {
            term.visit_variables(&mut |variable, _| is_global[variable.index()] = true)
        };
        self.body_literals().for_each(|literal| literal.visit_terms(&mut mark));
        self.aggregates()
            .flat_map(|aggregate| &aggregate.guards)
            .for_each(|guard| mark(&guard.term));
        is_global
    }

    /// Those of the head and the body, theory atoms included.
    pub fn aggregates(&self) -> impl Iterator<Item = &Aggregate> {
        let in_body = self.body.iter().filter_map(|member| match member {
            BodyLiteral::Aggregate(_, aggregate) | BodyLiteral::Theory(aggregate) => {
                Some(aggregate)
            }
            _ => None,
        });
        self.head_aggregate().into_iter().chain(in_body)
    }

    fn head_aggregate(&self) -> Option<&Aggregate> {
        match &self.kind {
            StatementKind::Rule(Head::Aggregate(aggregate) | Head::Theory(aggregate)) => {
                Some(aggregate)
            }
            _ => None,
        }
    }

    /// The literals of the head, each with its condition.
    fn head_literals(&self) -> impl Iterator<Item = (Option<&Literal>, &[Literal])> {
        let (only, parts) = match &self.kind {
            StatementKind::Rule(Head::Literal(literal)) => (Some(literal), &[][..]),
            StatementKind::Rule(Head::Disjunction(parts)) => (None, &parts[..]),
            _ => (None, &[][..]),
        };
        let elements = self.head_aggregate().into_iter().flat_map(|aggregate| &aggregate.elements);
        (only.map(|literal| (Some(literal), &[][..])).into_iter())
            .chain(parts.iter().map(|part| (Some(&part.literal), &part.condition[..])))
            .chain(elements.map(|element| (element.literal.as_ref(), &element.condition[..])))
    }

    /// The atoms that the statement can make true, each with its condition.
    pub fn head_atoms(&self) -> impl Iterator<Item = (&Atom, &[Literal])> {
        let external = match &self.kind {
            StatementKind::External(atom, _) => Some((atom, &[][..])),
            _ => None,
        };
        let derived = self.head_literals().filter_map(|(literal, condition)| {
            Some((literal.filter(|head| head.sign == Sign::Plain)?.atom()?, condition))
        });
        derived.chain(external)
    }

    /// Every literal of the body, however it is nested, and of the conditions in the head.
    pub fn premises(&self) -> impl Iterator<Item = &Literal> {
        let in_body = self.body.iter().flat_map(|member| {
            let (only, conditional, elements) = match member {
                BodyLiteral::Literal(literal) => (Some(literal), None, &[][..]),
                BodyLiteral::Conditional(conditional) => (None, Some(conditional), &[][..]),
                BodyLiteral::Aggregate(_, aggregate) | BodyLiteral::Theory(aggregate) => {
                    (None, None, &aggregate.elements[..])
                }
            };
            (only.into_iter())
                .chain(conditional.into_iter().flat_map(Conditional::literals))
                .chain(elements.iter().flat_map(Element::literals))
        });
        self.head_literals().flat_map(|(_, condition)| condition).chain(in_body)
    }

    /// Every literal of the head and the body, however it is nested.
    pub fn literals(&self) -> impl Iterator<Item = &Literal> {
        self.head_literals().filter_map(|(literal, _)| literal).chain(self.premises())
    }

    /// Every atom but those that it can make true.
    pub fn tested_atoms(&self) -> impl Iterator<Item = &Atom> {
        let subject = match &self.kind {
            StatementKind::Heuristic(atom, _) | StatementKind::Project(atom) => Some(atom),
            _ => None,
        };
        let heads = self.head_literals().filter_map(|(literal, _)| literal);
        let negated_heads = heads.filter(|literal| literal.sign != Sign::Plain);
        negated_heads.chain(self.premises()).filter_map(Literal::atom).chain(subject)
    }

    /// Every outermost term.
    pub fn visit_terms<'a>(&'a self, visit: &mut impl FnMut(&'a Term)) {
        match &self.kind {
            StatementKind::Rule(_) => {}
            StatementKind::Minimize { weight, priority, tuple } => {
                std::iter::once(weight).chain(priority).chain(tuple).for_each(&mut *visit);
            }
            StatementKind::Show(term) => visit(term),
            StatementKind::External(atom, value) => {
                atom.pool.iter().flatten().chain(value).for_each(&mut *visit);
            }
            StatementKind::Heuristic(atom, terms) => {
                atom.pool.iter().flatten().chain(terms).for_each(&mut *visit);
            }
            StatementKind::Project(atom) => atom.pool.iter().flatten().for_each(&mut *visit),
            StatementKind::Edge(terms) => terms.iter().for_each(&mut *visit),
        }
        self.literals().for_each(|literal| literal.visit_terms(visit));
        for aggregate in self.aggregates() {
            aggregate.guards.iter().for_each(|guard| visit(&guard.term));
            aggregate.elements.iter().flat_map(|element| &element.tuple).for_each(&mut *visit);
        }
    }

    /// Every outermost term.
    pub fn visit_terms_mut(&mut self, visit: &mut impl FnMut(&mut Term)) {
        match &mut self.kind {
            StatementKind::Rule(Head::Literal(literal)) => literal.visit_terms_mut(visit),
            StatementKind::Rule(Head::Disjunction(parts)) => {
                parts.iter_mut().for_each(|part| part.visit_terms_mut(visit));
            }
            StatementKind::Rule(Head::Aggregate(aggregate) | Head::Theory(aggregate)) => {
                aggregate.visit_terms_mut(visit)
            }
            StatementKind::Minimize { weight, priority, tuple } => {
                std::iter::once(weight).chain(priority).chain(tuple).for_each(&mut *visit);
            }
            StatementKind::Show(term) => visit(term),
            StatementKind::External(atom, value) => {
                atom.pool.iter_mut().flatten().chain(value).for_each(&mut *visit);
            }
            StatementKind::Heuristic(atom, terms) => {
                atom.pool.iter_mut().flatten().chain(terms).for_each(&mut *visit);
            }
            StatementKind::Project(atom) => atom.pool.iter_mut().flatten().for_each(&mut *visit),
            StatementKind::Edge(terms) => terms.iter_mut().for_each(&mut *visit),
        }
        for literal in &mut self.body {
            match literal {
                BodyLiteral::Literal(literal) => literal.visit_terms_mut(visit),
                BodyLiteral::Conditional(conditional) => conditional.visit_terms_mut(visit),
                BodyLiteral::Aggregate(_, aggregate) | BodyLiteral::Theory(aggregate) => {
                    aggregate.visit_terms_mut(visit)
                }
            }
        }
    }
}
