//! The indexes over the active clauses.
//!
//! A clause that stops being active stays in them until they are rebuilt, so users check its state.

use std::cmp::Ordering;

use smallvec::SmallVec;

use super::clause::{DerivedClause, Id};
use super::index::DiscriminationTree;
use super::order::Order;
use crate::first_order::clauses::{Bank, Literal, Term};

/// The literals of a clause on which inferences are made.
#[derive(Clone, Debug, Default)]
pub(super) struct Eligible {
    pub positions: SmallVec<[u32; 4]>,
    /// Whether they were chosen for being maximal, so that their instances must be maximal too.
    pub is_by_order: bool,
}

impl Eligible {
    pub fn selected(positions: impl IntoIterator<Item = usize>) -> Self {
        Self { positions: positions.into_iter().map(|at| at as u32).collect(), is_by_order: false }
    }
}

/// A term in an eligible literal.
#[derive(Clone, Copy, Debug)]
pub(super) struct TermPosition {
    pub clause: Id,
    pub literal: u32,
    pub is_by_order: bool,
    /// Which side of an equation it is in.
    pub side: u8,
    pub term: Term,
}

/// A unit equation, read from left to right.
#[derive(Clone, Copy, Debug)]
pub(super) struct RewriteRule {
    pub clause: Id,
    pub left: Term,
    pub right: Term,
    /// Whether the left side is the greater in every instance.
    pub is_oriented: bool,
}

/// A clause, with enough about it to rule out most subsumptions without fetching it.
#[derive(Clone, Copy, Debug)]
pub(super) struct ClauseSummary {
    pub clause: Id,
    pub length: u32,
    pub features: u64,
}

impl ClauseSummary {
    pub fn may_subsume(&self, other: &ClauseSummary) -> bool {
        self.clause != other.clause
            && self.length <= other.length
            && self.features & !other.features == 0
    }
}

#[derive(Debug, Default)]
pub(super) struct Active {
    /// Eligible atoms but equations, by sign.
    pub atoms: [DiscriminationTree<TermPosition>; 2],
    /// Those among them that are a whole clause.
    pub units: [DiscriminationTree<TermPosition>; 2],
    /// The sides of eligible positive equations that may be the greater.
    pub sides: DiscriminationTree<TermPosition>,
    /// The terms that those may replace.
    pub targets: DiscriminationTree<TermPosition>,
    pub rules: DiscriminationTree<RewriteRule>,
    /// Every term of every clause, for new rules to rewrite.
    pub terms: DiscriminationTree<Id>,
    /// Each clause under its [`key`] atom, and under every atom.
    pub by_key: DiscriminationTree<ClauseSummary>,
    pub by_atom: DiscriminationTree<ClauseSummary>,
    /// The clauses that are there for inferences, and those that are there to simplify.
    pub members: Vec<(Id, Eligible)>,
    pub simplifiers: Vec<Id>,
}

/// Where a clause takes part in inferences.
#[derive(Debug, Default)]
pub(super) struct InferencePositions {
    pub atoms: Vec<TermPosition>,
    pub sides: Vec<TermPosition>,
    pub targets: Vec<TermPosition>,
}

pub(super) struct IndexContext<'a> {
    pub bank: &'a Bank,
    pub order: &'a mut Order,
    pub has_equality: bool,
}

impl Active {
    pub fn insert(
        &mut self,
        context: &mut IndexContext,
        id: Id,
        clause: &DerivedClause,
        eligible: Eligible,
    ) -> InferencePositions {
        let bank = context.bank;
        let places = context.places(id, clause, &eligible);
        for &place in &places.atoms {
            let sign = clause.literals[place.literal as usize].is_positive();
            self.atoms[usize::from(sign)].insert(bank, place.term, place);
            if clause.literals.len() == 1 {
                self.units[usize::from(sign)].insert(bank, place.term, place);
            }
        }
        places.sides.iter().for_each(|&place| self.sides.insert(bank, place.term, place));
        places.targets.iter().for_each(|&place| self.targets.insert(bank, place.term, place));
        self.members.push((id, eligible));
        places
    }

    pub fn insert_simplifier(
        &mut self,
        context: &mut IndexContext,
        id: Id,
        clause: &DerivedClause,
    ) {
        let bank = context.bank;
        context.rules(id, clause).for_each(|rule| self.rules.insert(bank, rule.left, rule));
        if context.has_equality {
            let arguments = clause.literals.iter().flat_map(|it| bank.arguments(it.atom()));
            subterms(bank, arguments).into_iter().for_each(|it| self.terms.insert(bank, it, id));
        }
        let summary = summarise(id, clause);
        self.by_key.insert(bank, key(bank, &clause.literals), summary);
        clause.literals.iter().for_each(|it| self.by_atom.insert(bank, it.atom(), summary));
        self.simplifiers.push(id);
    }

    pub fn take_steps(&mut self) -> usize {
        let by_sign = self.atoms.iter_mut().chain(&mut self.units);
        let of_places = by_sign.chain([&mut self.sides, &mut self.targets]).map(|it| &mut it.steps);
        let others = [
            &mut self.rules.steps,
            &mut self.terms.steps,
            &mut self.by_key.steps,
            &mut self.by_atom.steps,
        ];
        of_places.chain(others).map(std::mem::take).sum()
    }

    pub fn bytes(&self) -> usize {
        let of_places = self
            .atoms
            .iter()
            .chain(&self.units)
            .chain([&self.sides, &self.targets])
            .map(DiscriminationTree::bytes);
        let others =
            [self.rules.bytes(), self.terms.bytes(), self.by_key.bytes(), self.by_atom.bytes()];
        of_places.chain(others).sum::<usize>() + size_of_val(&self.members[..])
    }
}

impl IndexContext<'_> {
    fn places(
        &mut self,
        id: Id,
        clause: &DerivedClause,
        eligible: &Eligible,
    ) -> InferencePositions {
        let bank = self.bank;
        let mut places = InferencePositions::default();
        for &literal in &eligible.positions {
            let is_by_order = eligible.is_by_order;
            let place = |side, term| TermPosition { clause: id, literal, is_by_order, side, term };
            let signed = clause.literals[literal as usize];
            let mut add_targets = |side, terms: &[Term]| {
                if self.has_equality {
                    places
                        .targets
                        .extend(subterms(bank, terms).into_iter().map(|it| place(side, it)));
                }
            };
            let Some(sides) = bank.sides(signed.atom()) else {
                add_targets(0, bank.arguments(signed.atom()));
                places.atoms.push(place(0, signed.atom()));
                continue;
            };
            let order = self.order.compare(bank, sides[0], sides[1]);
            for (side, smaller) in [(0, Ordering::Less), (1, Ordering::Greater)] {
                if order != Some(smaller) {
                    let term = sides[usize::from(side)];
                    add_targets(side, &[term]);
                    if signed.is_positive() {
                        places.sides.push(place(side, term));
                    }
                }
            }
        }
        places
    }

    pub fn rules(&mut self, id: Id, clause: &DerivedClause) -> impl Iterator<Item = RewriteRule> {
        let sides = clause.as_equation(self.bank).into_iter();
        sides.flat_map(|[one, other]| [(one, other), (other, one)]).filter_map(
            move |(left, right)| {
                let order = self.order.compare(self.bank, left, right);
                let is_oriented = order == Some(Ordering::Greater);
                let is_usable = is_oriented || order.is_none() && !left.is_variable();
                is_usable.then_some(RewriteRule { clause: id, left, right, is_oriented })
            },
        )
    }
}

pub(super) fn summarise(id: Id, clause: &DerivedClause) -> ClauseSummary {
    ClauseSummary { clause: id, length: clause.literals.len() as u32, features: clause.features }
}

/// The atom that is likely to have the fewest instances.
pub(super) fn key(bank: &Bank, literals: &[Literal]) -> Term {
    let detail = |atom: &Term| {
        let mut variables = 0;
        bank.visit_variables(*atom, &mut |_| variables += 1);
        (bank.size(*atom) - variables, bank.sides(*atom).is_none(), bank.size(*atom))
    };
    let atoms = literals.iter().map(|literal| literal.atom());
    atoms.max_by_key(detail).expect("the empty clause never becomes active")
}

/// The terms and those inside them, each once, without variables.
fn subterms<'a>(bank: &Bank, terms: impl IntoIterator<Item = &'a Term>) -> Vec<Term> {
    let mut all = Vec::new();
    terms.into_iter().for_each(|&term| bank.visit(term, &mut |part| all.push(part)));
    all.retain(|part| !part.is_variable());
    all.sort_unstable();
    all.dedup();
    all
}
