//! The goals that start a clause: one for each disjunct, where several may serve.

use rustc_hash::FxHashMap;

use super::Form;
use crate::program::{Atom, Clause, Disjunct, Literal, Origin, Term, TermKind, Variable};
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

/// A forward clause made from `whole` that has only the variables that it uses, so that the parts
/// of a long clause do not each carry all its names.
pub(super) fn part_of(whole: &Clause, mut body: Vec<Literal>, head: &[Disjunct]) -> Clause {
    fn renumber(term: &mut Term, number: &mut impl FnMut(Variable) -> Variable) {
        match &mut term.kind {
            TermKind::Variable(variable) => *variable = number(*variable),
            _ => term.children_mut().for_each(|child| renumber(child, number)),
        }
    }
    let (mut head, mut variables, mut numbers) = (head.to_vec(), Vec::new(), FxHashMap::default());
    let number = &mut |old: Variable| {
        *numbers.entry(old).or_insert_with(|| {
            variables.push(whole.variables[old.index()].clone());
            Variable(variables.len() as u32 - 1)
        })
    };
    body.iter_mut().flat_map(Literal::terms_mut).for_each(|term| renumber(term, number));
    for Disjunct { atoms, condition, .. } in &mut head {
        let arguments = atoms.iter_mut().flat_map(|atom| &mut atom.arguments[..]);
        let terms = arguments.chain(condition.iter_mut().flat_map(Literal::terms_mut));
        terms.for_each(|term| renumber(term, number));
    }
    let origin = whole.source().map_or(Origin::Axiom, |_| Origin::Derived);
    Clause { span: whole.span, origin, ..Clause::axiom(body, head, variables) }
}
