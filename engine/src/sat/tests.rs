//! Both back ends keep the same promises, and check each other.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::budget::{Budget, Stop};
use crate::work::{Effort, Pause};

fn pigeons<B: Backend>(holes: usize) -> B {
    let mut solver = B::default();
    let rows: Vec<_> = (0..=holes).map(|_| solver.variables(holes)).collect();
    for (at, row) in rows.iter().enumerate() {
        solver.add((0..holes).map(|hole| row.offset(hole)));
        for (other, hole) in rows[..at].iter().flat_map(|it| (0..holes).map(move |h| (it, h))) {
            solver.add([!row.offset(hole), !other.offset(hole)]);
        }
    }
    solver
}

fn keeps_its_promises<B: Backend>() {
    let (mut solver, mut effort) = (pigeons::<B>(7), Effort::new(&Budget::unlimited(), 10_000));
    assert_eq!(solver.solve_slice(&[], &mut effort), Err(Pause::Slice));
    effort.grant(u64::MAX);
    assert_eq!(solver.solve_slice(&[], &mut effort), Ok(false));

    let budget = Budget::unlimited().with_time(std::time::Duration::from_millis(20));
    assert_eq!(pigeons::<B>(20).solve(&[], &budget), Err(Stop::Time));

    let mut solver = B::default();
    let [cause, effect, other] = [(); 3].map(|()| solver.variable());
    solver.add([!cause, effect]);
    solver.add([!other, effect]);
    assert_eq!(solver.solve_slice(&[cause], &mut effort), Ok(true));
    assert!(solver.is_true(effect) && solver.is_true(!other));
    assert_eq!(solver.solve_slice(&[cause, !other, !effect], &mut effort), Ok(false));
    assert!(solver.was_needed(cause) && !solver.was_needed(!other));
}

#[test]
fn each_back_end_pauses_stops_and_tells_the_assumptions_that_it_needed() {
    keeps_its_promises::<Cadical>();
    keeps_its_promises::<Cdcl>();
}

/// Over the variables from 1, since the first is special in our own solver.
fn random_clause(random: &mut Rng, variables: usize, length: usize) -> Vec<Lit> {
    (0..length).map(|_| Lit::of(random.usize(1..=variables)).signed(random.bool())).collect()
}

fn solver_of<B: Backend>(variables: usize, clauses: &[Vec<Lit>]) -> B {
    let mut solver = B::default();
    solver.variables(variables + 1);
    clauses.iter().for_each(|clause| solver.add(clause.iter().copied()));
    solver
}

/// The larger ones take enough conflicts for every mode, and for vivification.
#[test]
fn our_models_hold_and_cadical_confirms_our_cores() {
    let (budget, mut refuted) = (Budget::unlimited(), 0);
    for seed in 0..200 {
        let (random, variables) = (&mut Rng::with_seed(seed), if seed < 4 { 190 } else { 50 });
        let clauses =
            Vec::from_iter((0..variables * 42 / 10).map(|_| random_clause(random, variables, 3)));
        let mut ours = solver_of::<Cdcl>(variables, &clauses);
        clauses[..20].iter().for_each(|clause| ours.note_disjunction(Lit::TRUE, clause));
        for count in [4, 2, 0] {
            let assumptions = random_clause(random, variables, count);
            if ours.solve(&assumptions, &budget).unwrap() {
                assert!(clauses.iter().all(|clause| clause.iter().any(|&lit| ours.is_true(lit))));
                assert!(assumptions.iter().all(|&lit| ours.is_true(lit)));
                continue;
            }
            refuted += 1;
            assert!(ours.failed().iter().all(|lit| assumptions.contains(lit)));
            let mut involved = clauses.clone();
            involved.retain(|clause| count > 0 || clause.iter().all(|&lit| ours.was_involved(lit)));
            assert_eq!(
                solver_of::<Cadical>(variables, &involved).solve(ours.failed(), &budget),
                Ok(false)
            );
        }
    }
    assert!((200..500).contains(&refuted), "{refuted}");
}

#[test]
fn each_model_comes_once_under_each_assumption() {
    let (variables, mut longest) = (11, 0);
    for random in &mut Vec::from_iter((0..300).map(Rng::with_seed)) {
        let lengths = Vec::from_iter((0..random.usize(..30)).map(|_| random.usize(2..5)));
        let clauses =
            Vec::from_iter(lengths.into_iter().map(|it| random_clause(random, variables, it)));
        let (mut solver, mut found) = (solver_of::<Cdcl>(variables - 1, &[]), BTreeSet::new());
        clauses.iter().for_each(|clause| solver.add(clause.iter().copied()));
        for assumption in [Lit::of(1), !Lit::of(1)] {
            while solver.solve(&[assumption], &Budget::unlimited()).unwrap() {
                let bit = |at| u32::from(solver.is_true(Lit::of(at + 1))) << at;
                assert!(found.insert((0..variables).map(bit).sum::<u32>()));
                solver.pass_model();
            }
        }
        let holds =
            |model: u32, lit: &Lit| (model >> (lit.variable() - 1) & 1 == 1) == lit.is_positive();
        let is_model =
            |&model: &u32| clauses.iter().all(|it| it.iter().any(|lit| holds(model, lit)));
        assert_eq!(found, (0..1 << variables).filter(is_model).collect());
        longest = longest.max(found.len());
    }
    assert!(longest > 1000);
}

/// Enough conflicts for restarts, and for learned clauses to be dropped.
#[test]
fn it_counts_the_placements_of_ten_queens() {
    let (mut solver, mut count) = (Cdcl::default(), 0);
    let first = solver.variables(100);
    (0..10).for_each(|row| solver.add((0..10).map(|column| first.offset(10 * row + column))));
    for (one, other) in (0..100usize).flat_map(|one| (0..one).map(move |other| (one, other))) {
        let (down, across) = (one / 10 - other / 10, (one % 10).abs_diff(other % 10));
        if down == 0 || across == 0 || down == across {
            solver.add([!first.offset(one), !first.offset(other)]);
        }
    }
    while solver.solve(&[], &Budget::unlimited()).unwrap() {
        count += 1;
        solver.pass_model();
    }
    assert_eq!(count, 724);
}
