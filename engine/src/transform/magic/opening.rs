//! The goals that start a clause: one for each disjunct, where several may serve.

use super::Form;
use crate::program::{Atom, Clause, Disjunct, Literal};
use crate::source::Span;

/// Beyond this many ways to choose, each disjunct gets an atom that any of its goals derives.
const MAX_CHOICES: usize = 8;

pub(super) struct Openings {
    /// The clauses that derive those atoms.
    pub gatherers: Vec<Clause>,
    /// The clause starts when all atoms of one of these hold.
    pub choices: Vec<Vec<Atom>>,
}

/// `goals` has, for each disjunct, those that make it wanted. `gather` gives the atom that stands
/// for any goal of the disjunct with this number.
pub(super) fn openings(
    form: &Form,
    mut goals: Vec<Vec<Atom>>,
    mut gather: impl FnMut(usize, &[Atom]) -> Atom,
) -> Openings {
    let mut gatherers = Vec::new();
    if goals.iter().fold(1usize, |count, any| count.saturating_mul(any.len())) > MAX_CHOICES {
        for (any, number) in goals.iter_mut().zip(1..).filter(|(any, _)| any.len() > 1) {
            let gathered = gather(number, any);
            for goal in std::mem::replace(any, vec![gathered.clone()]) {
                gatherers
                    .push(form.clause.derive(vec![goal.into()], vec![gathered.clone().into()]));
            }
        }
    }
    let mut choices = if goals.iter().any(Vec::is_empty) { Vec::new() } else { vec![Vec::new()] };
    for any in &goals {
        let count = choices.len();
        for _ in 1..any.len() {
            choices.extend_from_within(..count);
        }
        for (at, choice) in choices.iter_mut().enumerate() {
            choice.push(any[at / count].clone());
        }
    }
    Openings { gatherers, choices }
}

pub(super) fn conjunction(span: Span, atoms: Vec<Atom>) -> Vec<Disjunct> {
    vec![Disjunct { span, atoms, condition: Vec::new() }]
}

pub(super) fn antecedent(atoms: &[Atom], built_ins: &[&Literal]) -> Vec<Literal> {
    atoms.iter().cloned().map(Literal::from).chain(built_ins.iter().copied().cloned()).collect()
}
