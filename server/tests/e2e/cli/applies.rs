//! Every command on every language: it applies as the manual says, and then agrees with an oracle.

use std::process::Command;

use fastrand::Rng;
use serde_json::Value;

use super::{Folder, checkout, items, sorted, strings};

/// The files of one Datalog program, in the order of the manual's columns.
const FILES: [&str; 4] = ["a.mgtp", "a.lp", "a.p", "a.pl"];

/// Rules, each with its head first. No rule is recursive, so Prolog ends too.
type Rules = Vec<Vec<String>>;

fn rules(random: &mut Rng) -> Rules {
    let constant = |random: &mut Rng| ["a", "b", "c"][random.usize(..3)];
    let mut rules = Rules::new();
    for _ in 0..5 {
        rules.push(vec![format!("e0({},{})", constant(random), constant(random))]);
    }
    for level in [1, 1, 2] {
        let body = ["X,Z", "Z,Y"].map(|pair| format!("e{}({pair})", random.usize(..level)));
        rules.push([format!("e{level}(X,Y)")].into_iter().chain(body).collect());
    }
    rules
}

fn as_rules(rules: &Rules) -> String {
    let line = |rule: &Vec<String>| match &rule[..] {
        [fact] => format!("{fact}.\n"),
        _ => format!("{} :- {}.\n", rule[0], rule[1..].join(", ")),
    };
    rules.iter().map(line).collect()
}

fn as_tptp(rules: &Rules) -> String {
    let line = |(number, rule): (usize, &Vec<String>)| {
        format!("cnf(c{number}, axiom, {}).\n", rule.join(" | ~"))
    };
    rules.iter().enumerate().map(line).collect()
}

fn folder(rules: &Rules) -> Folder {
    let (text, problem) = (as_rules(rules), as_tptp(rules));
    Folder::with(&[(FILES[0], &text), (FILES[1], &text), (FILES[2], &problem), (FILES[3], &text)])
}

/// A command of the manual's table, with what it needs to run.
fn arguments(command: &str) -> String {
    let rest = match command {
        "query" => "--goal e1(X,Y)",
        "query --tree" => "text --goal e1(X,Y)",
        "termination" => "--mode e1(o,o)",
        "magic --goal" | "why --goal" | "why-not --goal" => "e1(X,Y)",
        "why --atom" | "why-not --atom" => "e1(a,b)",
        "split" => "--parts 2 --out parts",
        _ => "",
    };
    format!("{command} {rest}")
}

#[test]
fn each_command_applies_to_the_languages_that_the_manual_lists() {
    let manual = std::fs::read_to_string(checkout().join("docs/what-applies.md")).unwrap();
    let rows = Vec::from_iter(manual.lines().filter(|line| line.starts_with("| `")));
    assert_eq!(rows.len(), 17);
    let rules = rules(&mut Rng::with_seed(1));
    for row in rows {
        let cells = Vec::from_iter(row.split('|').map(|cell| cell.trim().trim_matches('`')));
        for (file, &applies) in FILES.iter().zip(&cells[2..]) {
            let (folder, command) = (folder(&rules), format!("{} {file}", arguments(cells[1])));
            let needs_goal = command.starts_with("profile") && file.ends_with(".pl");
            let command = if needs_goal { command + " --goal e1(X,Y)" } else { command };
            let run = folder.run(&command);
            assert_eq!(run.status, Some(if applies == "no" { 2 } else { 0 }), "{command}: {run:?}");
            let beyond = match applies {
                "Horn" => &[
                    "e1(X,X) :- X = a.",
                    "e1(a,a) :- !.",
                    "e1(a,a) :- \\+ e0(a,a).",
                    "e1(X,X) :- member(X,[a]).",
                ][..],
                "plain" => &["declare at(3). at([1,2]). e1(a,a) :- at([1,2])."],
                _ => &[],
            };
            for clause in beyond {
                folder.write(file, as_rules(&rules) + clause);
                let run = folder.run(&command).ends_with(2);
                assert!(run.out.is_empty() && !run.err.is_empty(), "{command}: {run:?}");
            }
        }
    }
}

#[test]
fn prologs_built_ins_are_never_taken_for_atoms() {
    let folder =
        Folder::with(&[("unify.pl", include_str!("../../../../tests/trials/wrong/unify.pl"))]);
    assert_eq!(folder.json("why unify.pl --atom same(1)", 0)["holds"], true);
    for command in ["prove", "models"] {
        let run = folder.run(&format!("{command} unify.pl")).ends_with(2);
        assert!(run.err.contains("unify.pl:2 has `=/2`: use `query`"), "{run:?}");
    }
}

fn oracle(folder: &Folder, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder.path("")).output();
    String::from_utf8(output.unwrap_or_else(|error| panic!("{program}: {error}")).stdout).unwrap()
}

fn of_e2<'a>(atoms: impl IntoIterator<Item = &'a str>) -> Vec<String> {
    let mut atoms =
        sorted(atoms.into_iter().filter(|atom| atom.starts_with("e2(")).map(String::from));
    atoms.dedup();
    atoms
}

fn answers(bindings: impl Iterator<Item = Value>) -> Vec<String> {
    let atom = |it: Value| Some(format!("e2({},{})", it["X"].as_str()?, it["Y"].as_str()?));
    of_e2(Vec::from_iter(bindings.filter_map(atom)).iter().map(String::as_str))
}

#[test]
#[ignore = "needs clingo, E and swipl"]
fn where_a_command_applies_it_agrees_with_the_oracle_of_the_language() {
    let mut verdicts = [0, 0];
    for seed in 0..8 {
        let rules = rules(&mut Rng::with_seed(seed));
        let folder = folder(&rules);
        let by_clingo = oracle(&folder, "python3", &["-m", "clingo", "-V0", "a.lp"]);
        let goal = "forall(e2(X,Y), (writeq(e2(X,Y)), nl)), halt";
        let by_prolog = oracle(&folder, "swipl", &["-q", "-g", goal, "a.pl"]);
        let expected = of_e2(by_clingo.split_whitespace());
        assert_eq!(of_e2(by_prolog.lines()), expected);
        let holds = expected.iter().any(|atom| atom == "e2(a,b)");
        verdicts[usize::from(holds)] += 1;

        for file in FILES {
            let json = |command: &str| folder.json(&format!("{command} {file}"), 0);
            assert_eq!(json("prove")["status"], "satisfiable");
            assert_eq!(of_e2(strings(&json("models")["models"][0])), expected, "{file}");
            assert_eq!(json("why --atom e2(a,b)")["holds"], holds, "{file}");
            if file != "a.p" {
                assert_eq!(json("why-not --atom e2(a,b)")["holds"], holds, "{file}");
                let found = &json("query --goal e2(X,Y)")["queries"][0]["answers"];
                assert_eq!(answers(items(found).iter().map(|it| it["bindings"].clone())), expected);
            }
            if matches!(file, "a.mgtp" | "a.pl") {
                let tree = &json("query --goal e2(X,Y) --tree text")["queries"][0]["tree"];
                assert_eq!(answers(items(tree).iter().map(|it| it["bindings"].clone())), expected);
                assert_eq!(json("termination --mode e2(o,o)")["verdict"], "finite");
            }
            if matches!(file, "a.mgtp" | "a.lp") {
                let magic = folder.run(&format!("magic --format clingo --goal e2(X,Y) {file}"));
                folder.write("magic.lp", magic.ends_with(0).out);
                let model = oracle(&folder, "python3", &["-m", "clingo", "-V0", "magic.lp"]);
                assert_eq!(of_e2(model.split_whitespace()), expected, "{file}");
                for format in ["text", "aspif"] {
                    let ground = folder.run(&format!("ground --format {format} {file}"));
                    folder.write("ground.lp", ground.ends_with(0).out);
                    let model = oracle(&folder, "python3", &["-m", "clingo", "-V0", "ground.lp"]);
                    assert_eq!(of_e2(model.split_whitespace()), expected, "{file} as {format}");
                }
            }
        }

        folder.write("a.p", as_tptp(&rules) + "fof(goal, conjecture, e2(a,b)).");
        let szs = if holds { "Theorem" } else { "CounterSatisfiable" };
        assert!(
            oracle(&folder, "eprover", &["--auto", "-s", "a.p"])
                .contains(&format!("SZS status {szs}"))
        );
        assert_eq!(folder.json("prove a.p", 0)["szs"], szs);
        folder.write("a.mgtp", as_rules(&rules) + "false :- e2(a,b).");
        let status = if holds { "unsatisfiable" } else { "satisfiable" };
        for file in ["a.p", "a.mgtp"] {
            let trials = folder.json(&format!("compare {file}"), 0);
            assert!(items(&trials["strategies"]).iter().all(|trial| trial["status"] == status));
            let adorned = folder.run(&format!("magic --adorn {file}")).ends_with(0).out;
            assert_eq!(folder.feed("prove - --json", &adorned).json()["status"], status);
        }
    }
    assert!(verdicts.iter().all(|&count| count > 0), "{verdicts:?}");
}

#[test]
fn a_query_that_cannot_run_leaves_the_others_their_answers_on_any_number_of_threads() {
    let folder = Folder::with(&[("a.pl", "p(1). p(2).\n?- p(X).\n?- missing.\n?- p(2).\n")]);
    let one_by_one = folder.json("query a.pl", 1);
    let counts = items(&one_by_one["queries"]).iter().map(|query| items(&query["answers"]).len());
    assert_eq!(Vec::from_iter(counts), [2, 0, 1]);
    assert!(one_by_one["queries"][1]["error"].as_str().unwrap().contains("missing/0"));
    assert_eq!(folder.json("query a.pl --threads 3", 1), one_by_one);
    assert_eq!(folder.run("query a.pl --threads 2").out, folder.run("query a.pl").out);
}
