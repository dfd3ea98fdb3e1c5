//! How far each statement is from the goal, as in Hoder and Voronkov's SInE.
//!
//! A statement is taken to define its rarest symbols. It is one step further than the nearest
//! statement that uses one of those.

use super::Axioms;
use crate::first_order::clauses::{Problem, Symbol};

#[derive(Debug)]
pub(super) struct Relevance {
    /// By clause, and by symbol. What the goal does not lead to is [`Self::UNREACHED`].
    pub of_clause: Vec<u32>,
    pub of_symbol: Vec<u32>,
}

impl Relevance {
    pub const UNREACHED: u32 = u32::MAX;

    /// A symbol counts as rarest up to `tolerance` times the uses of the very rarest.
    pub fn of(problem: &Problem, tolerance: f32) -> Self {
        let symbols = symbols_by_statement(problem);
        let mut uses = vec![0_u32; problem.bank.symbols().len()];
        symbols.iter().flatten().for_each(|symbol| uses[symbol.index()] += 1);
        let mut definitions = vec![Vec::new(); uses.len()];
        let mut of_statement = vec![Self::UNREACHED; symbols.len()];
        for (statement, own) in symbols.iter().enumerate() {
            let Some(fewest) = own.iter().map(|symbol| uses[symbol.index()]).min() else {
                of_statement[statement] = 1;
                continue;
            };
            let rarest =
                own.iter().filter(|it| uses[it.index()] as f32 <= tolerance * fewest as f32);
            rarest.for_each(|symbol| definitions[symbol.index()].push(statement));
        }
        let goals = problem.clauses.iter().filter(|clause| clause.is_goal);
        let mut nearest = Vec::from_iter(goals.map(|clause| clause.statement));
        nearest.dedup();
        nearest.iter().for_each(|&statement| of_statement[statement] = 0);
        let (mut of_symbol, mut distance) = (vec![Self::UNREACHED; uses.len()], 0);
        while !nearest.is_empty() {
            for symbol in std::mem::take(&mut nearest).into_iter().flat_map(|it| &symbols[it]) {
                of_symbol[symbol.index()] = of_symbol[symbol.index()].min(distance);
                for statement in std::mem::take(&mut definitions[symbol.index()]) {
                    if of_statement[statement] == Self::UNREACHED {
                        of_statement[statement] = distance + 1;
                        nearest.push(statement);
                    }
                }
            }
            distance += 1;
        }
        let of_clause = Vec::from_iter(problem.clauses.iter().map(|it| of_statement[it.statement]));
        for (clause, &distance) in problem.clauses.iter().zip(&of_clause) {
            problem.visit_symbols(clause, |symbol| {
                if !problem.bank.is_written(symbol) {
                    of_symbol[symbol.index()] = of_symbol[symbol.index()].min(distance);
                }
            });
        }
        Self { of_clause, of_symbol }
    }
}

/// Each once. Those that clausification made up would always be the rarest, so they are left out.
fn symbols_by_statement(problem: &Problem) -> Vec<Vec<Symbol>> {
    let count = problem.clauses.iter().map(|clause| clause.statement + 1).max().unwrap_or(0);
    let mut symbols = vec![Vec::new(); count];
    for clause in &problem.clauses {
        problem.visit_symbols(clause, |symbol| symbols[clause.statement].push(symbol));
    }
    for own in &mut symbols {
        own.sort_unstable();
        own.dedup();
        own.retain(|&symbol| problem.bank.is_written(symbol));
    }
    symbols
}

/// By clause. None for one that is left out, or for all if the choice needs a goal and there is none.
pub(super) fn starting_depths(problem: &Problem, axioms: Axioms) -> Option<Vec<Option<u32>>> {
    /// The depth of what is furthest from the goal.
    const FAR: u32 = 8;
    let distances = |tolerance| Relevance::of(problem, tolerance).of_clause.into_iter();
    let has_goal = problem.clauses.iter().any(|clause| clause.is_goal);
    match axioms {
        Axioms::Within { .. } if !has_goal => None,
        Axioms::All => Some(vec![Some(0); problem.clauses.len()]),
        Axioms::RelevantFirst => Some(distances(1.0).map(|it| Some(it.min(FAR))).collect()),
        Axioms::Within { steps, tolerance } => {
            Some(distances(tolerance).map(|it| (it <= steps).then_some(0)).collect())
        }
    }
}
