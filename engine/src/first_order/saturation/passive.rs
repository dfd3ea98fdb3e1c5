//! The clauses that wait to be given: mostly the lightest goes first, but now and then the oldest.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::SaturationSettings;
use super::clause::{ClauseState, DerivedClause, Id};
use crate::first_order::clauses::{Bank, Problem};

type ClauseQueue = BinaryHeap<Reverse<(u32, u32, Id)>>;

#[derive(Debug)]
pub(super) struct Passive {
    by_weight: ClauseQueue,
    by_age: ClauseQueue,
    turn: u32,
    settings: SaturationSettings,
    symbol_weights: Vec<u32>,
}

const VARIABLE_WEIGHT: u32 = 2;
const SYMBOL_WEIGHT: u32 = 4;
const GOAL_SYMBOL_WEIGHT: u32 = 2;

impl Passive {
    pub fn new(problem: &Problem, settings: SaturationSettings) -> Self {
        let bank = &problem.bank;
        let mut symbol_weights = vec![SYMBOL_WEIGHT; bank.symbols().len()];
        let goals = problem.clauses.iter().filter(|it| it.is_goal && settings.prefers_goals);
        for literal in goals.flat_map(|clause| &clause.literals) {
            bank.visit(literal.atom(), &mut |term| {
                if !term.is_variable() {
                    symbol_weights[bank.symbol(term).index()] = GOAL_SYMBOL_WEIGHT;
                }
            });
        }
        Self {
            by_weight: ClauseQueue::new(),
            by_age: ClauseQueue::new(),
            turn: 0,
            settings,
            symbol_weights,
        }
    }

    pub fn push(&mut self, bank: &Bank, id: Id, clause: &DerivedClause) {
        let mut weight = 0;
        for literal in &clause.literals {
            bank.visit(literal.atom(), &mut |term| {
                weight += match term.is_variable() {
                    true => VARIABLE_WEIGHT,
                    false => self.symbol_weights[bank.symbol(term).index()],
                };
            });
        }
        if self.settings.prefers_goals && !clause.is_goal {
            weight *= 2;
        }
        self.by_weight.push(Reverse((weight, clause.depth, id)));
        self.by_age.push(Reverse((clause.depth, weight, id)));
    }

    pub fn pop(&mut self, clauses: &[DerivedClause]) -> Option<Id> {
        self.turn = (self.turn + 1) % (self.settings.lightest_per_oldest + 1);
        let queue = if self.turn == 0 { &mut self.by_age } else { &mut self.by_weight };
        let mut ids = std::iter::from_fn(|| queue.pop()).map(|Reverse((.., id))| id);
        ids.find(|&id| clauses[id as usize].state == ClauseState::Passive)
    }

    pub fn bytes(&self) -> usize {
        12 * (self.by_weight.len() + self.by_age.len())
    }
}
