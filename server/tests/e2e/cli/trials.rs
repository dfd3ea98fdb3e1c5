//! Inputs on which a result, or what stood around it, was once wrong.

use serde_json::json;

use super::{Folder, items};

fn trials(kind: &str) -> Folder {
    Folder::copy_of(&format!("tests/trials/{kind}"))
}

/// The lines of each file in the shrunk core, as `file:line`.
fn shrunk_core(folder: &Folder, files: &str) -> Vec<String> {
    let report = folder.json(&format!("prove --minimal-core {files}"), 0);
    assert_eq!(report["core_minimal"], true);
    let place = |it: &serde_json::Value| format!("{}:{}", it["file"].as_str().unwrap(), it["line"]);
    let mut places = Vec::from_iter(items(&report["core"]).iter().map(place));
    places.dedup();
    places
}

#[test]
fn a_core_has_its_own_edges_and_its_distinct_objects() {
    let folder = trials("wrong");
    assert_eq!(shrunk_core(&folder, "edge-core.lp"), ["edge-core.lp:2", "edge-core.lp:4"]);
    assert_eq!(shrunk_core(&folder, "distinct-core.p"), ["distinct-core.p:1", "distinct-core.p:2"]);
}

#[test]
fn a_shrunk_core_has_every_guilty_constraint() {
    let folder = trials("explain");
    assert_eq!(shrunk_core(&folder, "two-constraints.lp").len(), 4);
    let text = folder.run("prove --minimal-core roster.lp ward-unsat.lp").ends_with(0).out;
    let statements = |start| {
        let written = text.lines().filter_map(|line| Some(line.trim().split_once("  ")?.1));
        Vec::from_iter(written.filter(|statement| statement.starts_with(start)))
    };
    assert_eq!(statements(":-"), [":- day(D), not covered(D).", ":- leave(N,D), works(N,D)."]);
    assert_eq!(statements("leave"), ["leave(ann,3).", "leave(bob,3).", "leave(cat,3)."]);
    assert_eq!(statements("senior").len(), 3);
}

#[test]
fn names_externals_and_sums_mean_what_they_do_elsewhere() {
    let folder = trials("wrong");
    assert_eq!(folder.json("prove quoted-equals.p", 0)["szs"], "CounterSatisfiable");
    assert_eq!(folder.json("models external-twice.lp", 0)["models"], json!([[]]));
    let run = folder.run("models sum-wraps.lp --json").ends_with(0);
    assert_eq!(run.json()["models"], json!([["total(-294967296)"]]));
    assert!(run.err.contains("the sum 4000000000 does not fit in 32 bits"), "{}", run.err);
}

#[test]
fn a_run_that_is_stopped_for_its_memory_says_so() {
    let folder = trials("wrong");
    for limit in [40, 100] {
        let run = folder.run(&format!("query no-is.pl --memory-limit {limit}")).ends_with(3);
        assert!(run.out.contains("cut short: memory limit"), "{}", run.out);
    }
}

#[test]
fn the_files_that_are_named_are_the_program() {
    let folder = trials("wrong/two-instances");
    folder.write("c.lp", "p(3).");
    for (files, model, note) in [
        ("enc.lp b.lp", json!(["p(2)", "q(2)"]), ""),
        ("a.lp ./enc.lp", json!(["p(1)", "q(1)"]), ""),
        ("b.lp", json!(["p(2)", "q(2)"]), "note: `mgtp.toml` adds `enc.lp` to"),
        ("enc.lp", json!(["p(1)", "q(1)"]), "note: `mgtp.toml` adds `a.lp` to"),
        ("enc.lp c.lp", json!(["p(3)", "q(3)"]), "note: no program in `mgtp.toml` lists all"),
        ("b.lp --isolated", json!(["p(2)"]), ""),
        ("enc.lp a.lp b.lp", json!(["p(1)", "p(2)", "q(1)", "q(2)"]), ""),
    ] {
        let run = folder.run(&format!("models {files} --json")).ends_with(0);
        assert_eq!(run.json()["models"], json!([model]), "{files}");
        assert!(
            run.err.starts_with(note) && run.err.is_empty() == note.is_empty(),
            "{files}: {}",
            run.err
        );
    }
    assert!(folder.run("check enc.lp").ends_with(0).err.contains("adds `a.lp`"));
    assert!(!folder.run("check").ends_with(0).err.contains("adds"));
    assert!(folder.run("check enc.lp --isolated").ends_with(0).out.contains("needs-instance"));
}

#[test]
fn isolated_files_keep_the_constants_of_the_program_that_lists_them_all() {
    let settings = "[[program]]\nfiles = ['enc.lp', 'a.lp']\nconstants = { n = 1 }
        [[program]]\nfiles = ['enc.lp', 'b.lp', 'c.lp']\nconstants = { n = 2 }";
    let files = [("enc.lp", "p(n)."), ("a.lp", "a."), ("b.lp", "b."), ("c.lp", "c.")];
    let folder = Folder::with(&files);
    folder.write("mgtp.toml", settings);
    for named in ["enc.lp b.lp", "b.lp enc.lp"] {
        let report = folder.json(&format!("models {named} --isolated"), 0);
        assert_eq!(report["models"], json!([["b", "p(2)"]]));
    }
}

#[test]
fn why_explains_the_model_with_that_number() {
    let folder = Folder::with(&[("a.mgtp", "a ; b. a -> c. b -> c. #show c/0.")]);
    for (number, instance) in [(1, "a -> c"), (2, "b -> c")] {
        let report = folder.json(&format!("why a.mgtp --atom c --model {number}"), 0);
        assert_eq!(report["derivation"][0]["instance"], instance);
    }
    assert_eq!(folder.json("why a.mgtp --atom a --model 2", 0)["holds"], false);
    assert_eq!(
        folder.json("why a.mgtp --atom c --model 3", 2)["error"],
        "there is no model 3: the program has 2 models"
    );
}

#[test]
fn the_slips_of_first_order_problems_are_found() {
    let folder = trials("tptp");
    for (file, codes) in [
        ("scope.p", &["free-variable"][..]),
        ("misspelt-variable.p", &["free-variable"]),
        ("arity.p", &["symbol-clash"; 2]),
        ("predicate-as-function.p", &["symbol-clash"; 2]),
        ("misspelt-predicate.p", &["lone-name"]),
        ("undo.p", &[]),
    ] {
        let report = folder.json(&format!("check {file}"), 0);
        let found = Vec::from_iter(items(&report["diagnostics"]).iter().map(|it| &it["code"]));
        assert_eq!(found, codes, "{file}");
    }
}

#[test]
fn a_theorem_says_what_it_means() {
    let folder = trials("tptp");
    let report = folder.json("prove contradictory.p", 0);
    assert_eq!(
        (&report["szs"], &report["contradictory_axioms"]),
        (&json!("Theorem"), &json!(true))
    );
    assert_eq!(folder.json("prove undo.p", 0).get("contradictory_axioms"), None);
    assert_eq!(folder.json("prove question.p", 0)["answers"], json!([{"T": "lima"}]));
    // `b` or `c` is red, and neither is known to be.
    let facts = "fof(a, axiom, red(f(a)) & (red(b) | red(c)) & red(d)).";
    folder.write("red.p", format!("{facts}\nfof(q, question, ?[X]: red(X))."));
    assert_eq!(folder.json("prove red.p", 0)["answers"], json!([{"X": "d"}, {"X": "f(a)"}]));
}

#[test]
fn typed_problems_are_checked_and_proved() {
    let folder = trials("tptp");
    for (file, code, line, message) in [
        ("typed-syntax.p", "syntax", 5, "expected a formula or a term, found `&`"),
        ("typed-swapped.p", "type", 10, "`doctor` has type `role`, where `has_role` wants `user`"),
    ] {
        let report = folder.json(&format!("check {file}"), 1);
        let [only] = items(&report["diagnostics"]) else { panic!("{report}") };
        let found = [&only["code"], &only["line"], &only["message"]];
        assert_eq!(found, [&json!(code), &json!(line), &json!(message)]);
    }
    assert_eq!(folder.json("prove typed-swapped.p", 1)["szs"], "TypeError");
    assert_eq!(folder.json("prove typed-distinct.p --proof saved", 0)["szs"], "Theorem");
    folder.run("verify typed-distinct.p --proof saved").ends_with(0);
}

#[test]
fn a_problem_that_is_not_run_has_an_szs_status_too() {
    let folder = trials("tptp");
    for (text, status) in [
        ("fof(a, axiom, p &).", "SyntaxError"),
        ("include('absent.ax').", "InputError"),
        ("thf(a, axiom, p).", "Inappropriate"),
    ] {
        folder.write("bad.p", text);
        let printed = folder.run("prove bad.p").ends_with(1).out;
        assert_eq!(printed, format!("% SZS status {status} for bad\n"));
        assert_eq!(folder.json("prove bad.p", 1)["szs"], status);
    }
    let printed = folder.run("prove undo.p --strategy magic --tstp").ends_with(2).out;
    assert_eq!(printed, "% SZS status UsageError for undo\n");
}
