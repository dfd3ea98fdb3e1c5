//! What clingo's users rely on.

use std::process::Command;

use serde_json::{Value, json};

use super::{Folder, diagnostics, items, sorted};

fn trials() -> Folder {
    Folder::copy_of("tests/trials/habits")
}

fn models(folder: &Folder, arguments: &str) -> Vec<String> {
    let report = folder.json(&format!("models -n 0 {arguments}"), 0);
    assert_eq!(report["exhausted"], true);
    sorted(items(&report["models"]).iter().map(|model| super::strings(model).join(" ")))
}

#[test]
fn the_trials_hold() {
    let folder = trials();
    assert_eq!(models(&folder, "optima.lp --optimal"), ["guard(1) guard(3)", "guard(2) guard(4)"]);
    assert_eq!(models(&folder, "project.lp --project"), ["", "meaty"]);
    let unprojected = folder.run("models project.lp --count").ends_with(0);
    assert!(unprojected.out == "8 models\n" && unprojected.err.contains("`--project`"));
    assert_eq!(models(&folder, "parts.lp"), ["", "a"]);
    assert!(folder.run("models parts.lp").err.contains("the part `step` is not ground"));
    assert_eq!(models(&folder, "incmode.lp"), ["go(1,1) go(1,2) go(1,3)"]);
    let answers = &folder.json("query core2-query.lp", 0)["queries"][0]["answers"];
    let values = Vec::from_iter(items(answers).iter().map(|answer| &answer["bindings"]["X"]));
    assert_eq!(values, ["1", "2"]);
    assert_eq!(diagnostics(&folder.json("check --isolated", 0)), [""; 0]);
    folder.run("fmt .").ends_with(0);
    assert!(folder.read("core2-query.lp").ends_with("\nq(X)?\n"));
}

#[test]
fn a_count_says_what_it_counted() {
    let folder = trials();
    for (flags, count, only_optimal) in
        [("", 7, false), ("--optimal", 2, true), ("--optimal --threads 2", 2, true)]
    {
        let report = folder.json(&format!("models optima.lp --count {flags}"), 0);
        assert_eq!(
            (&report["count"], &report["only_optimal"]),
            (&json!(count), &json!(only_optimal))
        );
    }
    folder.write("a.mgtp", "a ; b. c ; d. #show a/0.");
    assert_eq!(folder.run("models a.mgtp --count --project").out, "2 projected models\n");
}

#[test]
fn every_command_is_about_the_last_step() {
    let folder = trials();
    assert_eq!(folder.json("prove incmode.lp", 0)["step"], 3);
    assert_eq!(folder.json("prove incmode.lp -c imax=2", 0)["status"], "unsatisfiable");
    assert_eq!(
        folder.json("query incmode.lp --goal at(F,2)", 0)["queries"][0]["answers"][0]["bindings"]["F"],
        "2"
    );
    assert_eq!(folder.json("why incmode.lp --atom at(3,3)", 0)["derivation"][0]["line"], 6);
    assert_eq!(folder.json("why-not incmode.lp --atom go(-1,2)", 0)["holds"], false);
    folder.write("ground.lp", folder.run("ground incmode.lp").ends_with(0).out);
    assert_eq!(models(&folder, "ground.lp"), models(&folder, "incmode.lp"));
    let profile = folder.json("profile incmode.lp", 0);
    let moves = items(&profile["rules"]).iter().filter(|rule| rule["line"] == 6);
    assert_eq!(Vec::from_iter(moves.map(|rule| &rule["instances"])), [6]);
    folder.run("magic incmode.lp").ends_with(2);
}

#[test]
fn parts_and_externals_are_set_by_flags_or_by_the_project() {
    let text = "#external e(1..2). #external on. [true]\n#program more(k). p(k) :- e(k).\n#include \"b.lp\". base.";
    let folder = Folder::with(&[("a.lp", text), ("b.lp", "b(k).")]);
    assert_eq!(models(&folder, "a.lp"), ["base on"]);
    let flags = "a.lp --part more(2) --external e(2)=free --external on=false";
    assert_eq!(models(&folder, flags), ["b(2) base", "b(2) base e(2) p(2)"]);
    assert!(
        folder
            .run("models a.lp --external e(3)=true")
            .err
            .contains("`e(3)` is not an external atom")
    );
    assert!(folder.run("models a.lp --part mor(1)").ends_with(1).err.contains("it has `more(k)`"));
    folder.run("models a.lp --external e(X)=true").ends_with(1);
    folder.run("models a.lp --external e(1)").ends_with(2);
    let why = folder.json("why a.lp --part more(1) --external e(1)=true --atom p(1)", 0);
    assert_eq!(why["derivation"][1]["basis"], "external");

    folder.write(
        "mgtp.toml",
        "[[program]]\nfiles = ['a.lp']\nparts = ['more(1)']\nexternals = { 'e(1)' = true }",
    );
    assert_eq!(models(&folder, "a.lp"), ["b(1) base e(1) on p(1)"]);
    assert_eq!(models(&folder, "a.lp --external e(1)=false"), ["b(1) base on"]);
}

#[test]
fn a_model_that_is_printed_as_facts_reads_back_as_itself() {
    let folder = Folder::with(&[
        ("a.lp", "-p(\"a\\\"b\"). _q. #show 5. #show (1,a). #show \"s\"."),
        ("a.mgtp", "'A b'(\"s\", [1]). -q."),
    ]);
    for extension in ["lp", "mgtp"] {
        let facts = folder.run(&format!("models a.{extension} --format facts")).ends_with(0).out;
        folder.write(&format!("b.{extension}"), facts);
        assert_eq!(
            models(&folder, &format!("b.{extension}")),
            models(&folder, &format!("a.{extension}"))
        );
    }
}

/// What scripts take from `--outf=2`: the verdict, whether there is more, the costs, and the final models.
fn as_a_script_reads(output: &str) -> Value {
    let report: Value = serde_json::from_str(output).unwrap();
    let models = &report["Models"];
    let witnesses = items(&report["Call"]).last().unwrap().get("Witnesses").map_or(&[][..], items);
    let wanted = models["Optimal"].as_u64().or(models["Number"].as_u64()).unwrap() as usize;
    let spell = |it: &Value| format!("{:?} {}", sorted(super::strings(&it["Value"])), it["Costs"]);
    assert!(report["Time"]["Total"].is_f64() && report["Solver"].is_string());
    json!({
        "keys": Vec::from_iter(report.as_object().unwrap().keys()),
        "same": [&report["Result"], &report["Input"], &report["Calls"], &models["More"], &models["Optimum"], &models["Costs"]],
        "models": sorted(witnesses.iter().rev().take(wanted).map(spell)),
    })
}

#[test]
#[ignore = "needs clingo"]
fn a_script_that_reads_clingos_json_reads_ours() {
    // Given no `main`, clingo's application runs `incmode` itself.
    const CLINGO: &str = "import clingo, sys
class Plain(clingo.Application):
    program_name = 'clingo'
clingo.clingo_main(Plain(), sys.argv[1:])";
    let folder = trials();
    folder.write("none.lp", "a. :- a.");
    for (file, ours, theirs) in [
        ("optima.lp", "--optimal", "--opt-mode=optN"),
        ("project.lp", "--project", "--project"),
        ("parts.lp", "", "--stats=0"),
        ("incmode.lp", "", "--stats=0"),
        ("none.lp", "", "--stats=0"),
    ] {
        let mut clingo = Command::new("python3");
        clingo.args(["-c", CLINGO, file, "0", "--outf=2", theirs]).current_dir(folder.path(""));
        let theirs = String::from_utf8(clingo.output().unwrap().stdout).unwrap();
        let ours =
            folder.run(&format!("models {file} -n 0 --format clingo-json {ours}")).ends_with(0);
        assert_eq!(as_a_script_reads(&ours.out), as_a_script_reads(&theirs), "{file}");
    }
}
