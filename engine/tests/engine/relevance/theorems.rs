//! The paper's definitions and theorems, on random programs.

use std::collections::BTreeSet;

use mgtp_engine::task::{self, MagicOptions};

use super::naive::{self, Term};
use super::random::{Features, clause_set};
use super::{RELEVANCY, ample, program, relevant};

fn literals(text: &str, extended: bool) -> BTreeSet<Term> {
    let report = relevant(text, extended);
    let set: BTreeSet<_> = report.literals.iter().map(|it| Term::parse(it).renumbered()).collect();
    assert!(report.exhausted && set.len() == report.literals.len(), "{text}");
    set
}

/// Saturates the printed magic sets, but for the last clauses made from the forward set.
fn saturation(text: &str) -> BTreeSet<Term> {
    let original = program(text);
    let magic = task::magic(&original, &MagicOptions::default(), &ample()).unwrap();
    let horn = magic.clauses.iter().filter(|clause| {
        let span = clause.location.as_ref().map(|location| location.span);
        let is_forward =
            original.clauses.iter().any(|it| Some(it.span) == span && !it.is_backward());
        !is_forward || clause.text.contains("-> goal(") || clause.text.contains("-> wanted_")
    });
    naive::saturate(&naive::clauses(
        &horn.map(|it| it.text.as_str()).collect::<Vec<_>>().join("\n"),
    ))
}

#[test]
fn relevant_literals_are_those_of_the_definition() {
    let mut total = 0;
    for seed in 0..340 {
        let is_odd = seed % 2 == 1;
        let features = Features { loose_variables: is_odd, functions: true, ..Features::default() };
        let text = clause_set(seed, features);
        let found = literals(&text, false);
        assert_eq!(found, naive::weak_relevant_set(&naive::clauses(&text)), "{text}");
        assert!(literals(&text, true).is_subset(&found), "{text}");
        total += found.len();
    }
    assert!(total > 2000, "{total}");
}

#[test]
fn relevant_literals_and_magic_goals_cover_the_same_instances() {
    for seed in 0..60 {
        let features =
            Features { recursion: true, loose_variables: seed % 2 == 1, ..Features::default() };
        let text = clause_set(seed, features);
        let is_goal = |atom: &Term| matches!(atom, Term::Apply(name, _) if name == "goal");
        let goals = saturation(&text).into_iter().filter(is_goal);
        let goals: BTreeSet<Term> = goals.map(|goal| goal.arguments()[0].clone()).collect();
        let literals = literals(&text, false);
        for (one, other) in [(&goals, &literals), (&literals, &goals)] {
            assert!(one.iter().all(|it| other.iter().any(|wide| wide.subsumes(it))), "{text}");
        }
    }
}

#[test]
fn the_first_example_has_21_atoms_before_its_first_split() {
    assert_eq!(saturation(RELEVANCY).len(), 21);
}
