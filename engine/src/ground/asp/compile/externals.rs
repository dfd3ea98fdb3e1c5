//! Which of several `#external` statements gives an atom its value.
//!
//! In clingo it is the one that is ground last. clingo takes the statements from the last to the
//! first, and before each, in the order of the text, those whose heads match its body.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Compiler;
use crate::budget::Stop;
use crate::ground::asp::expression::Expression;
use crate::ground::asp::rule::{Head, Pattern, Rule};
use crate::ground::program::Origin;

impl Compiler<'_> {
    /// Ranks the `#external` rules in the order in which clingo would ground them.
    pub fn rank_externals(&mut self) -> Result<(), Stop> {
        if !has_rivals(&self.rules) {
            return Ok(());
        }
        for (position, number) in self.clingo_order()?.into_iter().enumerate() {
            if let Head::External { rank, .. } = &mut self.rules[number].head {
                *rank = position;
            }
        }
        Ok(())
    }

    fn clingo_order(&self) -> Result<Vec<usize>, Stop> {
        let mut heads = FxHashMap::<usize, Vec<(usize, &Pattern)>>::default();
        for (number, rule) in self.rules.iter().enumerate() {
            for atom in rule.head_atoms() {
                heads.entry(atom.predicate).or_default().push((number, atom));
            }
        }
        let is_written =
            |&number: &usize| matches!(self.rules[number].origin, Origin::Statement(_));
        // Each rule is here once to be opened, and then again to be placed.
        let mut pending =
            Vec::from_iter((0..self.rules.len()).filter(is_written).map(|rule| (rule, false)));
        let (mut is_opened, mut order) = (vec![false; self.rules.len()], Vec::new());
        while let Some((number, is_ready)) = pending.pop() {
            if is_ready {
                order.push(number);
            } else if !std::mem::replace(&mut is_opened[number], true) {
                pending.push((number, true));
                let mut body = Vec::new();
                self.rules[number]
                    .body
                    .iter()
                    .for_each(|part| part.visit_atoms(&mut |atom| body.push(atom)));
                for atom in body.into_iter().rev() {
                    for &(provider, head) in heads.get(&atom.predicate).into_iter().flatten().rev()
                    {
                        self.budget.tick_holding(|| size_of_val(&pending[..]))?;
                        if !is_opened[provider] && may_match(atom, head) {
                            pending.push((provider, false));
                        }
                    }
                }
            }
        }
        Ok(order)
    }
}

/// Whether two rules may give one predicate's atoms different values.
fn has_rivals(rules: &[Rule]) -> bool {
    let (mut predicates, mut values) = (FxHashSet::default(), FxHashSet::default());
    for (number, rule) in rules.iter().enumerate() {
        if let Head::External { atom, value, .. } = &rule.head {
            let known = if let Expression::Value(value) = value { Ok(*value) } else { Err(number) };
            predicates.insert(atom.predicate);
            values.insert((atom.predicate, known));
        }
    }
    values.len() > predicates.len()
}

fn may_match(one: &Pattern, other: &Pattern) -> bool {
    one.arguments.iter().zip(&other.arguments).all(|pair| match pair {
        (Expression::Value(one), Expression::Value(other)) => one == other,
        _ => true,
    })
}
