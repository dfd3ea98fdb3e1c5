//! The weights by which passive clauses are given.

use rustc_hash::FxHashSet;

use super::Weighing;
use super::relevance::Relevance;
use crate::first_order::clauses::{Bank, Literal, Problem, Term};

/// The weight of an ordinary symbol.
const SYMBOL: u32 = 8;

#[derive(Debug)]
pub(super) struct Scale {
    weighing: Weighing,
    of_symbol: Vec<u32>,
    of_variable: u32,
    goal_terms: FxHashSet<Term>,
}

impl Scale {
    pub fn new(problem: &Problem, weighing: Weighing) -> Self {
        let bank = &problem.bank;
        let mut scale = Self {
            weighing,
            of_symbol: vec![SYMBOL; bank.symbols().len()],
            of_variable: SYMBOL / 2,
            goal_terms: FxHashSet::default(),
        };
        let goals = problem.clauses.iter().filter(|clause| clause.is_goal);
        match weighing {
            Weighing::Symbols | Weighing::Short | Weighing::LargerSides => {}
            Weighing::Ground => scale.of_variable = 2 * SYMBOL,
            Weighing::GoalSymbols => goals.for_each(|goal| {
                problem.visit_symbols(goal, |it| scale.of_symbol[it.index()] = 3 * SYMBOL / 8);
            }),
            Weighing::GoalTerms => {
                scale.of_variable = SYMBOL;
                for literal in goals.flat_map(|goal| &goal.literals) {
                    bank.visit(literal.atom(), &mut |term| _ = scale.goal_terms.insert(term));
                }
            }
            Weighing::Relevance => {
                scale.of_variable = SYMBOL;
                let distances = Relevance::of(problem, 1.5).of_symbol.into_iter();
                scale.of_symbol = distances.map(|it| (1 + it.min(5)) * SYMBOL / 2).collect();
                scale.of_symbol[0] = SYMBOL / 2;
            }
        }
        scale
    }

    pub fn weigh(&self, bank: &Bank, literals: &[Literal]) -> u32 {
        let weigh = |literal: &Literal| match (self.weighing, bank.sides(literal.atom())) {
            (Weighing::LargerSides, Some(sides)) => {
                let [one, other] = sides.map(|side| self.term(bank, side));
                (3 * one.max(other) + one.min(other)) / 2
            }
            (Weighing::Short, _) => {
                self.term(bank, literal.atom()) + SYMBOL * if literal.is_positive() { 8 } else { 4 }
            }
            _ => self.term(bank, literal.atom()),
        };
        literals.iter().map(weigh).sum()
    }

    fn term(&self, bank: &Bank, term: Term) -> u32 {
        if term.is_variable() {
            self.of_variable
        } else if self.goal_terms.contains(&term) {
            SYMBOL / 2
        } else {
            let inside = bank.arguments(term).iter().map(|&it| self.term(bank, it));
            self.of_symbol[bank.symbol(term).index()] + inside.sum::<u32>()
        }
    }
}
