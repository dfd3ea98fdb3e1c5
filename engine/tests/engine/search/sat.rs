//! What only the SAT back end does. Every random program goes through it too.

use super::cases::family;
use super::*;

#[test]
fn more_models_than_one_cube_holds_come_once_each() {
    assert_eq!(models_by(&family("tours", 7), Strategy::Sat).len(), 720);
    assert_eq!(models_by(&family("routing", 6), Strategy::Sat).len(), 2928);
}

#[test]
fn auto_moves_on_when_the_tree_stalls_and_symmetry_is_broken() {
    let report =
        task::prove(&program(&family("pigeons", 12)), &ProveOptions::default(), &budget()).unwrap();
    assert_eq!((report.status, report.strategy), (Status::Unsatisfiable, Some(Strategy::Sat)));
    assert_eq!(core_lines(&report), [3, 4, 5, 6]);
}

#[test]
fn breaking_symmetry_keeps_the_models_of_a_hard_program() {
    let text = "pigeon(1..13). hole(1..12). hard ; easy. easy -> e(1). easy -> e(2). easy -> e(3).
        hard, pigeon(P) -> in(P, H) : hole(H). easy, pigeon(P), P < 13 -> in(P, H) : hole(H).
        in(P, H), in(Q, H), P < Q -> false. in(1, H), in(2, G), H < G -> false.";
    let model = prove_by(text, Strategy::Sat).model.unwrap();
    assert_eq!(model.iter().filter(|atom| atom.starts_with("in(")).count(), 12);
}

#[test]
fn a_large_at_most_one_allows_each_member_and_no_two() {
    let text = "#show on/1. n(1..30). n(X) -> on(X) ; off(X). on(X), on(Y), X < Y -> false.";
    assert_eq!(models_by(text, Strategy::Sat).len(), 31);
}

#[test]
fn a_fault_that_may_never_be_reached_is_no_error() {
    let report = prove_by("n(0). a ; b. b -> false. b, n(X), a -> q(1 / X).", Strategy::Sat);
    assert_eq!(report.status, Status::Unknown);
    assert!(report.reason.unwrap().contains("division by zero"));
}

#[test]
fn auto_repeats_no_model_when_it_moves_on() {
    assert_eq!(models_by(&family("tours", 7), Strategy::Auto).len(), 720);
}

#[test]
fn a_model_may_hold_neither_an_atom_nor_its_opposite() {
    let open = "a ; b ; c. a -> p. b -> -p. p -> false. -p -> false.";
    assert_eq!(prove_by(open, Strategy::Sat).model.unwrap(), ["c"]);
    let contrapositive = "a ; b. a -> p. p -> q. -q -> -p. a -> -q. b -> -q, r. r -> p.";
    assert_eq!(prove_by(contrapositive, Strategy::Sat).status, Status::Unsatisfiable);
}

#[test]
fn hard_quasigroups_are_decided_with_a_core_that_leaves_other_clauses_out() {
    assert_eq!(prove_by(&family("quasigroup", 11), Strategy::Sat).status, Status::Satisfiable);
    let text = format!("tea ; jam. tea -> cup.\n{}", family("quasigroup", 12));
    let report = prove_by(&text, Strategy::Sat);
    assert_eq!(report.status, Status::Unsatisfiable);
    assert!(!core_lines(&report).contains(&1));
}
