//! What the first lines of each file in `tests/cases` say.

use std::fs;

use serde_json::{Value, json};

use super::{Folder, checkout, diagnostics, items, sorted, strings};

const TREE_STRATEGIES: [&str; 4] = ["plain", "relevant", "extended", "magic"];

/// A folder with the case as `case.mgtp`.
fn case(name: &str) -> Folder {
    let text = fs::read_to_string(checkout().join(format!("tests/cases/{name}.mgtp"))).unwrap();
    Folder::with(&[("case.mgtp", &text)])
}

fn ask(name: &str, arguments: &str) -> Value {
    case(name).json(&format!("{arguments} case.mgtp"), 0)
}

/// Each model with its atoms separated by spaces.
fn models(name: &str, flags: &str) -> Vec<String> {
    let report = ask(name, &format!("models -n 0 {flags}"));
    assert_eq!(report["exhausted"], true);
    sorted(items(&report["models"]).iter().map(|model| sorted(strings(model)).join(" ")))
}

/// The leaves of a refutation, which must verify.
fn refuted(name: &str, strategy: &str) -> Value {
    let folder = case(name);
    let report = folder.json(&format!("prove case.mgtp --strategy {strategy} --proof proof"), 0);
    assert_eq!(report["status"], "unsatisfiable");
    folder.run("verify case.mgtp --proof proof").ends_with(0);
    report["leaves"].clone()
}

fn tree(name: &str, strategy: &str) -> String {
    ask(name, &format!("prove --strategy {strategy} --tree text"))["tree"].as_str().unwrap().into()
}

fn literals(name: &str, flags: &str) -> Vec<String> {
    sorted(
        strings(&ask(name, &format!("relevant {flags}"))["literals"]).into_iter().map(String::from),
    )
}

#[test]
fn every_case_has_a_test() {
    for entry in fs::read_dir(checkout().join("tests/cases")).unwrap() {
        let name = entry.unwrap().path().file_stem().unwrap().to_str().unwrap().replace('-', "_");
        assert!(include_str!("cases.rs").contains(&format!("fn {name}()")), "{name}");
    }
}

#[test]
fn domains() {
    assert_eq!(models("domains", ""), ["p({2}) q({1,2,5,6}) r({3,4}) s({1,2,5,6}) t({3,4,5})"]);
    let report = ask("domains", "models --stats");
    assert_eq!((&report["extended"], &report["stats"]["splits"]), (&json!(true), &json!(0)));
    assert_eq!(models("domains", "--definite").len(), 16);
}

#[test]
fn extended_relevancy() {
    assert_eq!(refuted("extended-relevancy", "extended"), 2);
    assert!(!tree("extended-relevancy", "extended").contains("e ; f"));
    assert_eq!(literals("extended-relevancy", ""), ["a", "b", "e", "f", "false", "p", "q"]);
    assert_eq!(literals("extended-relevancy", "--extended"), ["false", "p", "q"]);
}

#[test]
fn fairness() {
    for strategy in TREE_STRATEGIES.into_iter().chain(["auto"]) {
        assert_eq!(refuted("fairness", strategy), 2);
    }
}

#[test]
fn minimal_models() {
    assert_eq!(models("minimal-models", ""), ["a c", "b"]);
}

#[test]
fn negative_literals() {
    let report = ask("negative-literals", "prove");
    assert_eq!((&report["status"], &report["leaves"]), (&json!("satisfiable"), &json!(1)));
    assert_eq!(sorted(strings(&report["model"])), ["-a", "-b", "c"]);
}

#[test]
fn relevancy() {
    for strategy in ["relevant", "magic"] {
        assert_eq!(refuted("relevancy", strategy), 3);
        let tree = tree("relevancy", strategy);
        assert!(
            tree.contains("─ t(b)") && !tree.contains("t(a)") && !tree.contains("u(a)"),
            "{tree}"
        );
    }
    let expected = ["false", "p(X)", "p(b)", "q(X)", "q(b)", "r(b)", "s(b)", "t(X)", "u(b)"];
    assert_eq!(literals("relevancy", ""), expected);
    let magic = ask("relevancy", "magic");
    let (seeds, clauses): (Vec<_>, Vec<_>) =
        items(&magic["clauses"]).iter().partition(|clause| clause["line"].is_null());
    assert_eq!((json!(seeds), clauses.len()), (json!([{"text": "goal(false)."}]), 16));

    let folder = case("relevancy");
    let adorned = folder.run("magic --adorn case.mgtp").ends_with(0).out;
    assert_eq!(
        folder.feed("prove - --json", &adorned).ends_with(0).json()["status"],
        "unsatisfiable"
    );
    let compared = ask("relevancy", "compare");
    assert_eq!(
        Vec::from_iter(items(&compared["strategies"]).iter().map(|trial| &trial["strategy"])),
        TREE_STRATEGIES
    );
}

#[test]
fn unrestricted() {
    let expected =
        ["7:30", "8:19", "9:29"].map(|place| format!("case.mgtp:{place} error range-restriction"));
    for command in ["check", "prove"] {
        assert_eq!(
            diagnostics(&case("unrestricted").json(&format!("{command} case.mgtp"), 1)),
            expected
        );
    }
}

/// For each query, its answers: the values, and then the atoms assumed, separated by spaces.
fn answers(report: &Value) -> Vec<Vec<String>> {
    let text = |answer: &Value| {
        let values =
            answer["bindings"].as_object().unwrap().values().map(|value| value.as_str().unwrap());
        Vec::from_iter(values.chain(strings(&answer["assumed"]))).join(" ")
    };
    items(&report["queries"])
        .iter()
        .map(|query| sorted(items(&query["answers"]).iter().map(text)))
        .collect()
}

fn all_answers(name: &str, flags: &str) -> Vec<Vec<String>> {
    let report = ask(name, &format!("query {flags}"));
    assert!(items(&report["queries"]).iter().all(|query| query["exhausted"] == true), "{report}");
    answers(&report)
}

#[test]
fn abduction() {
    assert_eq!(all_answers("abduction", ""), [["broken(bulb)", "broken(fuse)"]]);
}

#[test]
fn ackermann() {
    let found = diagnostics(&ask("ackermann", "check"));
    assert!(
        !found
            .iter()
            .any(|it| it.ends_with("nondeterministic") || it.ends_with("range-restriction"))
    );
    let report = ask("ackermann", "query --method ranked");
    assert_eq!(answers(&report), [["7"], ["12"], ["1024"], ["16"]]);
    assert!(items(&report["queries"]).iter().all(|query| query["backtracks"] == 0));
}

#[test]
fn four_cycle() {
    assert_eq!(models("four-cycle", ""), ["p(1) p(3)", "p(2) p(4)"]);
    assert_eq!(all_answers("four-cycle", ""), [["1", "2", "3", "4"]]);
    assert_eq!(all_answers("four-cycle", "--cautious"), [[""; 0]]);
}

#[test]
fn infinite_model() {
    assert_eq!(all_answers("infinite-model", ""), [vec![""], vec![]]);
}

#[test]
fn least_root() {
    let report = ask("least-root", "check");
    let found =
        items(&report["diagnostics"]).iter().filter(|found| found["code"] == "nondeterministic");
    assert!(
        matches!(Vec::from_iter(found)[..], [only] if only["message"].as_str().unwrap().contains("search/3"))
    );
    assert_eq!(answers(&ask("least-root", "query --method ranked -n 1")), [["2"]]);
}

#[test]
fn left_recursion() {
    assert_eq!(
        diagnostics(&ask("left-recursion", "check")),
        ["case.mgtp:10:15 warning infinite-sld"]
    );
    let report = ask("left-recursion", "termination");
    assert_eq!(
        (&report["verdict"], &report["loop"]),
        (&json!("infinite"), &json!(["path(a,Y)", "path(a,Z)"]))
    );
    assert_eq!(ask("left-recursion", "termination --mode join(i,o,o)")["verdict"], "finite");
    assert_eq!(
        all_answers("left-recursion", ""),
        [vec!["b", "c", "d"], vec!["b", "c", "d"], vec!["[1,2,3]"]]
    );
}

#[test]
fn meeting() {
    let bindings = json!({"Day": "mon", "Room": "213", "A": "self", "B": "self"});
    assert_eq!(
        ask("meeting", "query")["queries"][0]["answers"],
        json!([{"bindings": bindings, "assumed": []}])
    );
}

#[test]
fn no_stable_model() {
    assert_eq!(all_answers("no-stable-model", ""), [[""; 0]]);
    refuted("no-stable-model", "auto");
}
