//! Terms whose variables stand for sets of terms.
//!
//! What is learnt of a ground variable is a fact about the input, so it outlasts backtracking.
//! Every other binding is trailed. A variable never changes its sort: it is bound to a new one.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::termination::fuel::{Fuel, GaveUp, OrGaveUp};
use crate::termination::logic::TermTest;
use crate::termination::logic::row::{Row, RowToken};

pub type TermId = usize;

/// Shared subterms can make a term exponentially longer than its cells.
const LONGEST_ROW: usize = 400;

/// What a variable stands for. Each sort after `Any` is a subset of the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    /// An unbound variable, which is part of nothing that another variable stands for.
    Free,
    Any,
    Ground,
    /// An integer or an input: not an expression that the program has built, such as `N - 1`.
    Evaluated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolicCell {
    Variable(Sort),
    Bound(TermId),
    /// The arguments lie side by side from this place on.
    Token(RowToken, TermId),
}

/// What is known of a ground variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Knowledge {
    IsNot(RowToken),
    Test(TermTest, bool),
}

/// What a unification has to know of the input.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    StartsWith(TermId, RowToken),
    AreEqual(TermId, TermId),
}

#[derive(Clone, Copy, Debug)]
pub enum Unified {
    Surely,
    /// The bindings hold if it succeeds.
    Perhaps,
    Never,
    DependsOn(Question),
}

#[derive(Clone, Default)]
pub struct SymbolicTerms {
    cells: Vec<SymbolicCell>,
    trail: Vec<(TermId, Sort)>,
    knowledge: Vec<(TermId, Knowledge)>,
    distinct: Vec<[TermId; 2]>,
}

impl SymbolicTerms {
    pub fn size(&self) -> usize {
        self.cells.len()
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for (variable, sort) in self.trail.drain(mark..) {
            self.cells[variable] = SymbolicCell::Variable(sort);
        }
    }

    pub fn has_bound_free_since(&self, mark: usize) -> bool {
        self.trail[mark..].iter().any(|&(_, sort)| sort == Sort::Free)
    }

    pub fn push(&mut self, cell: SymbolicCell) -> TermId {
        self.cells.push(cell);
        self.cells.len() - 1
    }

    /// The first of `count` new variables.
    pub fn variables(&mut self, count: usize, sort: Sort) -> TermId {
        self.cells.resize(self.cells.len() + count, SymbolicCell::Variable(sort));
        self.cells.len() - count
    }

    pub fn resolve(&self, mut term: TermId) -> (TermId, SymbolicCell) {
        while let SymbolicCell::Bound(next) = self.cells[term] {
            term = next;
        }
        (term, self.cells[term])
    }

    pub fn cell(&self, term: TermId) -> SymbolicCell {
        let (_, cell) = self.resolve(term);
        cell
    }

    /// Builds the row's terms side by side. Its variable n is the one at `base + n`.
    pub fn load(&mut self, row: &[RowToken], base: TermId) -> Arguments {
        let count = row.len() - row.iter().map(|token| token.arity()).sum::<usize>();
        let first = self.variables(count, Sort::Free);
        let mut open: SmallVec<[TermId; 16]> = (first..first + count).rev().collect();
        for &token in row {
            let Some(slot) = open.pop() else { break };
            self.cells[slot] = match token {
                RowToken::Variable(variable) => SymbolicCell::Bound(base + variable as usize),
                _ => {
                    let arguments = self.variables(token.arity(), Sort::Free);
                    open.extend((arguments..arguments + token.arity()).rev());
                    SymbolicCell::Token(token, arguments)
                }
            };
        }
        Arguments { first, count }
    }

    /// The terms as a row, in which each variable has its place for its number.
    pub fn store(&self, fuel: &Fuel, terms: Arguments) -> OrGaveUp<Row> {
        let mut open: SmallVec<[TermId; 16]> = terms.each().rev().collect();
        let mut row = Row::new();
        while let Some(next) = open.pop() {
            match self.resolve(next) {
                _ if row.len() == LONGEST_ROW => return Err(GaveUp),
                (_, SymbolicCell::Token(token, first)) => {
                    row.push(token);
                    open.extend((first..first + token.arity()).rev());
                }
                (variable, _) => row.push(RowToken::Variable(variable as u32)),
            }
        }
        fuel.spend(row.len()).map(|()| row)
    }

    pub fn variables_in(&self, fuel: &Fuel, terms: Arguments) -> OrGaveUp<Vec<(TermId, Sort)>> {
        let (mut open, mut found) = (terms.each().collect::<SmallVec<[_; 16]>>(), Vec::new());
        while let Some(next) = open.pop() {
            fuel.spend(1)?;
            match self.resolve(next) {
                (_, SymbolicCell::Token(token, first)) => open.extend(first..first + token.arity()),
                (variable, SymbolicCell::Variable(sort)) => found.push((variable, sort)),
                (_, SymbolicCell::Bound(_)) => {}
            }
        }
        Ok(found)
    }

    /// The best sort that holds the term, but never `Free`.
    pub fn sort(&self, fuel: &Fuel, term: TermId) -> OrGaveUp<Sort> {
        Ok(match self.cell(term) {
            SymbolicCell::Token(RowToken::Integer(_), _) => Sort::Evaluated,
            SymbolicCell::Variable(sort) => sort.max(Sort::Any),
            _ => {
                let variables = self.variables_in(fuel, Arguments::one(term))?;
                let is_ground = variables.iter().all(|&(_, sort)| sort >= Sort::Ground);
                if is_ground { Sort::Ground } else { Sort::Any }
            }
        })
    }

    /// On this branch, the terms have become ones of this sort.
    pub fn instantiate(&mut self, fuel: &Fuel, terms: Arguments, sort: Sort) -> OrGaveUp<()> {
        for term in terms.each() {
            let is_variable = matches!(self.cell(term), SymbolicCell::Variable(_));
            let sort = if is_variable { sort } else { sort.min(Sort::Ground) };
            for (variable, old) in self.variables_in(fuel, Arguments::one(term))? {
                let is_unbound = self.cells[variable] == SymbolicCell::Variable(old);
                if is_unbound && old < sort.min(Sort::Ground) {
                    let value = self.variables(1, sort);
                    self.bind(variable, old, value);
                }
            }
        }
        Ok(())
    }

    fn bind(&mut self, variable: TermId, sort: Sort, value: TermId) {
        debug_assert!(sort < Sort::Ground, "a ground variable is only refined");
        self.trail.push((variable, sort));
        self.cells[variable] = SymbolicCell::Bound(value);
    }

    pub fn knowledge(&self, variable: TermId) -> impl Iterator<Item = Knowledge> {
        let about = self.knowledge.iter().filter(move |(term, _)| self.is(*term, variable));
        about.map(|&(_, knowledge)| knowledge)
    }

    fn is(&self, term: TermId, variable: TermId) -> bool {
        let (resolved, _) = self.resolve(term);
        resolved == variable
    }

    pub fn learn(&mut self, variable: TermId, knowledge: Knowledge) {
        self.knowledge.push((variable, knowledge));
    }

    /// Keeps only the inputs for which the question has this answer.
    pub fn assume(&mut self, question: Question, holds: bool) {
        match (question, holds) {
            (Question::StartsWith(variable, token), true) => {
                let SymbolicCell::Variable(sort) = self.cells[variable] else { return };
                let arguments = self.variables(token.arity(), sort);
                self.cells[variable] = SymbolicCell::Token(token, arguments);
            }
            (Question::StartsWith(variable, token), false) => {
                self.learn(variable, Knowledge::IsNot(token))
            }
            (Question::AreEqual(variable, other), true) => {
                self.cells[variable] = SymbolicCell::Bound(other)
            }
            (Question::AreEqual(one, other), false) => self.distinct.push([one, other]),
        }
    }

    /// Gives up on a cyclic term. The caller undoes the bindings unless it succeeds.
    pub fn unify(&mut self, fuel: &Fuel, left: Arguments, right: TermId) -> OrGaveUp<Unified> {
        let (mut outcome, mut question) = (Unified::Surely, None);
        let mut open: SmallVec<[_; 16]> = smallvec![];
        open.extend(left.each().zip(right..right + left.count).rev());
        while let Some((left, right)) = open.pop() {
            fuel.spend(1)?;
            let mut sides = [self.resolve(left), self.resolve(right)];
            sides.sort_by_key(|&(_, cell)| match cell {
                SymbolicCell::Variable(sort) => (false, Some(sort)),
                _ => (true, None),
            });
            let [(one, first), (other, second)] = sides;
            match (first, second) {
                _ if one == other => {}
                (SymbolicCell::Variable(sort @ (Sort::Free | Sort::Any)), _) => {
                    if self.occurs(fuel, one, other)? {
                        return Err(GaveUp);
                    } else if sort == Sort::Any {
                        outcome = Unified::Perhaps;
                        self.instantiate(fuel, Arguments::one(other), Sort::Any)?;
                    }
                    self.bind(one, sort, other);
                }
                (SymbolicCell::Variable(_), SymbolicCell::Token(token, _)) => {
                    let is_excluded = self.knowledge(one).any(|it| it == Knowledge::IsNot(token));
                    if is_excluded || self.occurs(fuel, one, other)? {
                        return Ok(Unified::Never);
                    }
                    question.get_or_insert(Question::StartsWith(one, token));
                }
                (SymbolicCell::Variable(_), _) => {
                    let is_pair = |left, right| self.is(left, one) && self.is(right, other);
                    if self.distinct.iter().any(|&[x, y]| is_pair(x, y) || is_pair(y, x)) {
                        return Ok(Unified::Never);
                    }
                    question.get_or_insert(Question::AreEqual(one, other));
                }
                (SymbolicCell::Token(token, left), SymbolicCell::Token(same, right))
                    if token == same =>
                {
                    open.extend((0..token.arity()).rev().map(|at| (left + at, right + at)));
                }
                _ => return Ok(Unified::Never),
            }
        }
        Ok(question.map_or(outcome, Unified::DependsOn))
    }

    fn occurs(&self, fuel: &Fuel, variable: TermId, term: TermId) -> OrGaveUp<bool> {
        let inside = self.variables_in(fuel, Arguments::one(term))?;
        Ok(inside.iter().any(|&(other, _)| other == variable))
    }
}

/// Terms that lie side by side.
#[derive(Clone, Copy, Debug)]
pub struct Arguments {
    pub first: TermId,
    pub count: usize,
}

impl Arguments {
    pub fn one(first: TermId) -> Self {
        Self { first, count: 1 }
    }

    pub fn each(self) -> std::ops::Range<TermId> {
        self.first..self.first + self.count
    }
}

/// Numbers the variables of some rows in order of first occurrence.
pub fn renumber<'a>(rows: impl Iterator<Item = &'a mut Row>) {
    let mut numbers = FxHashMap::default();
    for token in rows.flatten() {
        if let RowToken::Variable(variable) = token {
            let next = numbers.len() as u32;
            *variable = *numbers.entry(*variable).or_insert(next);
        }
    }
}
