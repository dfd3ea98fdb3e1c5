//! `why`, `why-not` and `prove --explain` on the programs that they were first wanted for.

use serde_json::{Value, json};

use super::{Folder, items};

fn folder() -> Folder {
    Folder::copy_of("tests/trials/explain")
}

fn column<'a>(list: &'a Value, key: &str) -> Vec<&'a str> {
    items(list).iter().filter_map(|item| item[key].as_str()).collect()
}

#[test]
fn a_roster_fails_for_the_day_on_which_every_senior_is_on_leave() {
    let report = folder().json("prove --explain roster.lp ward-unsat.lp", 0);
    let leave = ["ann", "bob", "cat"].map(|it| format!(":- leave({it},3), works({it},3)"));
    assert_eq!(column(&report["conflict"], "instance")[0], ":- day(3), not covered(3)");
    assert_eq!(column(&report["conflict"], "instance")[1..], leave);
    let facts = column(&report["facts"], "atom").into_iter().filter(|it| it.starts_with("leave"));
    assert_eq!(Vec::from_iter(facts), ["leave(ann,3)", "leave(bob,3)", "leave(cat,3)"]);
    assert_eq!((items(&report["repairs"]).len(), items(&report["repair_models"]).len()), (4, 4));

    let report = folder().json("prove --explain two-constraints.lp", 0);
    assert_eq!(column(&report["conflict"], "instance"), [":- not ok", ":- pick(a)"]);
    assert!(folder().json("prove --explain roster.lp ward.lp", 0).get("conflict").is_none());
}

#[test]
fn a_missing_atom_leads_to_its_cause_in_each_language() {
    let folder = folder();
    let chosen = folder.json("why library.lp --atom ready(atlas)", 0);
    assert_eq!(chosen["derivation"][1]["basis"], "chosen");
    for (arguments, cause) in [
        ("library.lp --atom ready(novel)", "not lent(novel)"),
        ("barred.mgtp --atom may_enter(leo)", "not barred(leo)"),
        ("cake.pl", "stock(sugar)"),
    ] {
        let report = folder.json(&format!("why-not {arguments}"), 0);
        assert_eq!(report["holds"], false);
        assert_eq!(column(&report["attempts"], "blocked_by").last(), Some(&cause));
    }
    let barred = folder.json("why-not barred.mgtp --atom may_enter(leo)", 0);
    assert_eq!(barred["attempts"][0]["because"][0]["line"], 3);
}

#[test]
fn a_numbered_model_of_a_program_with_costs_is_the_one_that_was_listed() {
    let folder = Folder::with(&[("a.lp", "1 { at(1..9) } 1. :~ at(X). [-X] :~ at(1). [1@-1]")]);
    let listed = folder.json("models a.lp", 0);
    for (number, model) in (1..).zip(items(&listed["models"])) {
        let question = format!("why a.lp --model {number} --atom {}", model[0].as_str().unwrap());
        assert_eq!(folder.json(&question, 0)["holds"], true);
    }
}

#[test]
fn where_there_can_be_no_conflict_the_core_stands_with_the_reason() {
    let folder = Folder::with(&[("a.p", "cnf(a, axiom, p). cnf(b, axiom, ~p).")]);
    let report = folder.json("prove --explain a.p", 0);
    assert_eq!((&report["status"], items(&report["core"]).len()), (&json!("unsatisfiable"), 2));
    assert!(report["cut_short"][0].as_str().unwrap().contains("TPTP"));
}
