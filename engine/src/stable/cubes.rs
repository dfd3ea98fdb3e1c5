//! Cuts the space of models into *cubes*: conjunctions of literals that exclude each other, and between
//! them hold in every stable model.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::rules::{atoms_of, open_rules};
use super::solver::Solver;
use crate::budget::Stop;
use crate::ground::{AtomId, GroundProgram, Literal};
use crate::sat::Lit;
use crate::work::Effort;

/// How many atoms are tried for each cut.
const MOST_TRIED: usize = 24;

/// The atoms whose values settle those of the others, in order.
pub(super) fn guessed_atoms(ground: &GroundProgram) -> Vec<AtomId> {
    let mut is_guessed = vec![false; ground.atom_count()];
    for (_, rule) in open_rules(ground) {
        let head = ground.rules.head(rule);
        for atom in atoms_of(head) {
            is_guessed[atom as usize] |=
                rule.is_choice() || head.len() > 1 || ground.atoms.relation(atom).is_guessed;
        }
    }
    (0..).zip(is_guessed).filter(|&(_, is_guessed)| is_guessed).map(|(atom, _)| atom).collect()
}

/// About as many as are wanted, over the user's own atoms. Those that are refuted at once are left out.
pub(crate) fn cubes(
    ground: &GroundProgram,
    solver: &mut Solver,
    wanted: usize,
    effort: &mut Effort,
) -> Result<Vec<Vec<Literal>>, Stop> {
    let mut candidates = guessed_atoms(ground);
    candidates.retain(|&atom| !ground.atoms.relation(atom).is_hidden);
    // The cube that settles the fewest variables is cut next.
    let (mut open, mut finished) = (BinaryHeap::from([(Reverse(0), Vec::new())]), Vec::new());
    while open.len() + finished.len() < wanted
        && let Some((_, cube)) = open.pop()
    {
        if settled_by(solver, &cube, effort)?.is_none() {
            continue;
        }
        let is_free =
            |literal: &Literal| solver.circuit.solver.trail().is_free(solver.literals.of(*literal));
        let free =
            Vec::from_iter(candidates.iter().map(|&atom| Literal::atom(atom)).filter(is_free));
        let mut best = None;
        for &atom in free.iter().step_by(free.len().div_ceil(MOST_TRIED).max(1)) {
            let mut halves = Vec::new();
            for literal in [atom, atom.negated()] {
                let half = [&cube[..], &[literal]].concat();
                halves.extend(settled_by(solver, &half, effort)?.map(|size| (Reverse(size), half)));
            }
            // A refuted half is best. Otherwise both should settle much.
            let merit = (Reverse(halves.len()), halves.iter().map(|half| half.0.0).min());
            if best.as_ref().is_none_or(|(highest, _)| merit > *highest) {
                best = Some((merit, halves));
            }
        }
        match best {
            Some((_, halves)) => open.extend(halves),
            None => finished.push(cube),
        }
    }
    finished.extend(open.into_sorted_vec().into_iter().rev().map(|(_, cube)| cube));
    Ok(finished)
}

/// How many variables get a value by propagation. None if that refutes the cube.
fn settled_by(
    solver: &mut Solver,
    cube: &[Literal],
    effort: &mut Effort,
) -> Result<Option<usize>, Stop> {
    let assumptions =
        Vec::<Lit>::from_iter(cube.iter().map(|&literal| solver.literals.of(literal)));
    let settled =
        solver.circuit.solver.consequences(&assumptions, &mut solver.propagators, effort)?;
    Ok(settled.map(<[Lit]>::len))
}
