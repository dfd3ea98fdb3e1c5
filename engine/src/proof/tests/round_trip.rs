use std::collections::BTreeSet;

use super::random::{KINDS, seeds, tptp};
use super::{check, program, proof_of, saved, search};
use crate::task::{Status, Strategy};

/// The proofs of every strategy that refutes the program, each verified.
fn verified_proofs(text: &str) -> Vec<String> {
    let program = program(text);
    let searches =
        Strategy::ALL.iter().filter_map(|&strategy| Some((strategy, search(&program, strategy)?)));
    let refutations = searches.filter(|(_, (status, _))| *status == Status::Unsatisfiable);
    let verified = refutations.map(|(strategy, (_, outline))| {
        let proof = saved(&outline);
        let size = check(&program, &proof)
            .unwrap_or_else(|error| panic!("{strategy:?}: {error}\n{text}\n{proof}"));
        assert_eq!(size.leaves, outline.nodes[0].leaves);
        proof
    });
    verified.collect()
}

#[test]
fn every_saved_proof_verifies() {
    let mut words = BTreeSet::new();
    for kind in KINDS {
        let proofs: Vec<_> =
            seeds(120).flat_map(|mut random| verified_proofs(&kind.program(&mut random))).collect();
        assert!(proofs.len() > 20, "{}: only {} refutations", kind.name, proofs.len());
        let lines = proofs.iter().flat_map(|proof| proof.lines());
        words.extend(lines.filter_map(|line| line.split_whitespace().next().map(String::from)));
    }
    for rule in ["fire", "close", "violated", "clash", "unsupported", "split", "assume", "divide"] {
        assert!(words.contains(rule), "no proof uses `{rule}`");
    }
}

#[test]
fn every_saved_proof_of_a_first_order_problem_verifies() {
    let proofs = seeds(40).flat_map(|mut random| verified_proofs(&tptp(&mut random)));
    assert!(proofs.count() > 20);
}

#[test]
fn a_candidate_that_is_not_minimal_is_refuted() {
    let proofs =
        verified_proofs("a ; b. b ; c. a :- b, c. c :- a, b. false :- not b. false :- not a.");
    assert!(proofs.iter().any(|proof| proof.contains("unstable")), "{proofs:?}");
}

#[test]
fn odd_names_are_read_back() {
    let text = r#"'a b'('it\'s', "\"\\\n", -3, '[]', [x, [y] | é], 'not', '\x1b\'). 'true'. 'not'(1..2).
                  'a b'(A, B, C, D, E, F, G), 'true', 'not'(2) -> -'gives, '(f(A, B, C, D, E, F, G)).
                  -'gives, '(_) -> false."#;
    assert!(!verified_proofs(text).is_empty());
}

#[test]
fn shared_and_deep_terms_keep_a_proof_small() {
    let doubling = "t(0, a). t(N, X), N < 200 -> t(N + 1, f(X, X)). t(200, X) -> false.";
    let list = "t(0, []). t(N, L), N < 5000 -> t(N + 1, [N | L]). t(5000, X) -> false.";
    for (text, steps) in [(doubling, 200), (list, 5000)] {
        let proof = proof_of(text);
        assert!(proof.len() < 1000 * steps, "{} bytes", proof.len());
        assert_eq!(check(&program(text), &proof).unwrap().inferences, steps as u64 + 2);
    }
}

#[test]
fn a_deep_tree_needs_no_deep_stack() {
    let text = "n(0). n(N), N < 10000 -> stop(N) ; n(N + 1). stop(N), n(N) -> gone(N). gone(_) -> false. n(10000) -> false.";
    let program = program(text);
    let (_, outline) = search(&program, Strategy::Plain).unwrap();
    assert_eq!(check(&program, &saved(&outline)).unwrap().leaves, 10_001);
    assert!(outline.text(usize::MAX).len() < 10_000 * 1000);
}
