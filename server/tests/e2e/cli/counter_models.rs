//! Finite models of TPTP problems: the one that `prove` shows, and the list that `models` gives.

use serde_json::{Value, json};

use super::{Folder, items};

const POLICY: &str = include_str!("../../../../tests/trials/tptp/policy.p");
const GROUP: &str = "fof(unit, axiom, ![X]: m(e,X) = X). fof(inverse, axiom, ![X]: m(i(X),X) = e).
                     fof(associative, axiom, ![X,Y,Z]: m(m(X,Y),Z) = m(X,m(Y,Z))).";

fn rows<'a>(model: &'a Value, symbol: &str) -> &'a [Value] {
    items(&items(&model["tables"]).iter().find(|it| it["symbol"] == symbol).unwrap()["rows"])
}

#[test]
fn a_counter_model_shows_the_reversed_senior() {
    let folder = Folder::with(&[("policy.p", POLICY)]);
    let report = folder.json("prove policy.p", 0);
    let model = &report["counter_model"];
    assert_eq!(model["witnesses"], json!([{"variable": "P", "value": "sk2"}]));
    assert_eq!(model["equal_constants"], json!([]));
    let roles = [json!(["carer(sk2)", "chief"]), json!(["carer(sk2)", "doctor"])];
    assert_eq!(rows(model, "has_role/2"), roles);
    assert_eq!(rows(model, "may/3"), [json!(["carer(sk2)", "write", "chart(sk2)"])]);
    let text = folder.run("prove policy.p").ends_with(0).out;
    assert!(
        text.contains("has_role(carer(sk2),nurse) fails with R = nurse  (policy.p:6)"),
        "{text}"
    );

    // The list of atoms is the same model, over one domain.
    let atoms = Vec::from_iter(items(&report["model"]).iter().filter_map(Value::as_str));
    let value = |name: &str| atoms.iter().find_map(|it| it.strip_prefix(name)?.strip_prefix('='));
    let values = ["chief", "doctor", "nurse", "read", "write"].map(|name| value(name).unwrap());
    assert_eq!(std::collections::BTreeSet::from(values).len(), 5);
    assert!(
        atoms.iter().any(|atom| atom.starts_with("may(")) && report["model_kind"] == "complete"
    );
}

#[test]
fn constants_are_equal_only_where_they_must_be() {
    let text =
        "fof(a, axiom, (x = b | x = c) & f(d) = d & ![X]: f(f(X)) = X). fof(b, conjecture, x = b).";
    let report = Folder::with(&[("a.p", text)]).json("prove a.p", 0);
    assert_eq!(report["counter_model"]["equal_constants"], json!(["c = x"]));
}

#[test]
fn models_lists_each_small_group_once() {
    let bound = "fof(few, axiom, ![X]: (X = e | X = m(e,e) | X = a | X = m(a,a))).";
    let folder = Folder::with(&[("group.p", &format!("{GROUP} cnf(any, axiom, p(X))."))]);
    folder.write("small.p", format!("{GROUP} {bound}"));
    let sizes = |report: &Value| {
        let is_element = |atom: &&Value| atom.as_str().unwrap().starts_with("$element");
        Vec::from_iter(
            items(&report["models"]).iter().map(|it| items(it).iter().filter(is_element).count()),
        )
    };
    let report = folder.json("models group.p -n 8", 0);
    assert_eq!(
        (sizes(&report), &report["exhausted"]),
        (vec![1, 2, 3, 4, 4, 5, 6, 6], &json!(false))
    );
    let report = folder.json("models small.p -n 0", 0);
    assert_eq!((sizes(&report), &report["exhausted"]), (vec![1, 2, 3], &json!(true)));
    folder.write("none.p", format!("{GROUP} fof(right, conjecture, ![X]: m(X,e) = X)."));
    let report = folder.json("models none.p", 0);
    assert_eq!((&report["count"], &report["exhausted"]), (&json!(0), &json!(true)));
}

const COINS: &str = "
    tff(t1, type, side: $tType). tff(t2, type, heads: side). tff(t3, type, tails: side).
    tff(t4, type, coin: $tType). tff(t5, type, shows: coin > side). tff(t6, type, fair: coin > $o).
    tff(t7, type, cent: coin). tff(t8, type, dime: coin). tff(t9, type, euro: coin).
    tff(sides, axiom, heads != tails & ![S: side]: (S = heads | S = tails)).
    tff(coins, axiom, $distinct(cent, dime, euro) & ![C: coin]: (C = cent | C = dime | C = euro)).
    tff(fairness, axiom, ![C: coin]: (fair(C) <=> shows(C) = heads)).\n";

#[test]
fn a_typed_counter_model_keeps_its_sorts_apart() {
    let goal = "tff(goal, conjecture, ?[C: coin]: fair(C)).";
    let folder = Folder::with(&[("a.p", &format!("{COINS}{goal}"))]);
    let model = &folder.json("prove a.p", 0)["counter_model"];
    let sizes =
        items(&model["sorts"]).iter().map(|it| (it["name"].clone(), items(&it["elements"]).len()));
    assert_eq!(Vec::from_iter(sizes), [(json!("coin"), 3), (json!("side"), 2)]);
    assert_eq!(
        Vec::from_iter(items(&model["tables"]).iter().map(|it| &it["symbol"])),
        ["fair/1", "shows/1"]
    );
    let mut shown = Vec::from_iter(rows(model, "shows/1").iter().map(Value::to_string));
    shown.sort();
    assert_eq!(shown, ["cent", "dime", "euro"].map(|coin| json!([coin, "tails"]).to_string()));

    // What `--tstp` prints is well typed, and is a model of the axioms.
    let printed = folder.run("prove a.p --tstp").ends_with(0).out;
    let assumed = ["fi_domain", "fi_functors", "fi_predicates"];
    folder.write(
        "b.p",
        assumed.iter().fold(printed, |text, role| text.replace(role, "axiom")) + COINS,
    );
    assert_eq!(folder.json("prove b.p", 0)["szs"], "Satisfiable");
}

#[test]
fn models_lists_a_typed_problem_by_sort() {
    let folder = Folder::with(&[("a.p", COINS)]);
    let report = folder.json("models a.p -n 0", 0);
    assert_eq!((&report["count"], &report["exhausted"]), (&json!(8), &json!(true)));
    let first = items(&report["models"][0]);
    assert_eq!([&first[2], &first[3]], ["$element(coin,@3)", "$element(side,@4)"]);

    // The sizes are 1 and 1, then 1 and 2, and 2 and 1.
    let types = "tff(a, type, a: $tType). tff(b, type, b: $tType). tff(f, type, f: a > b).";
    folder.write("b.p", format!("{types} tff(f, axiom, ![X: a]: f(X) = f(X))."));
    let report = folder.json("models b.p -n 4", 0);
    let sizes =
        items(&report["models"]).iter().map(|atoms| atoms.to_string().matches("$element").count());
    assert_eq!(Vec::from_iter(sizes), [2, 3, 3, 4]);
}

#[test]
fn variables_that_are_only_compared_range_over_all_elements() {
    let folder =
        Folder::with(&[("a.p", "fof(a, axiom, p(a)). fof(b, conjecture, ![X,Y]: X = Y).")]);
    let report = folder.json("prove a.p", 0);
    let witnesses = items(&report["counter_model"]["witnesses"]);
    assert_ne!(witnesses[0]["value"], witnesses[1]["value"]);
}
