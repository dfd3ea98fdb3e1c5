//! Every command on every language: it applies as the manual says, and then agrees with an oracle.

use std::process::Command;

use expect_test::expect_file;
use fastrand::Rng;
use serde_json::{Value, json};

use super::{Folder, checkout, items, sorted, strings};
use crate::lsp::editor::{Editor, plugin, text};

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

/// The commands of the manual's table, each with what else it needs to run.
const COMMANDS: &[(&str, &str)] = &[
    ("check", ""),
    ("fmt", ""),
    ("prove", ""),
    ("models", ""),
    ("models --optimal", ""),
    ("models --project", ""),
    ("query", "--goal e1(X,Y)"),
    ("query --facts", "e0=e0.csv --goal e1(X,Y)"),
    ("query --format csv", "--goal e1(X,Y)"),
    ("query --tree", "text --goal e1(X,Y)"),
    ("test", ""),
    ("termination", "--mode e1(o,o)"),
    ("why --atom", "e1(a,b)"),
    ("why --goal", "e1(X,Y)"),
    ("why-not --atom", "e1(a,b)"),
    ("why-not --goal", "e1(X,Y)"),
    ("profile", ""),
    ("ground", ""),
    ("relevant", ""),
    ("magic", ""),
    ("magic --goal", "e1(X,Y)"),
    ("magic --format clingo", ""),
    ("compare", ""),
    ("split", "--parts 2 --out parts"),
];

/// The cell of the manual's table.
fn applies(rules: &Rules, (command, rest): (&str, &str), file: &str) -> &'static str {
    let folder = folder(rules);
    folder.write("e0.csv", "c,a\n");
    let goal = if (command, file) == ("profile", "a.pl") { "--goal e1(X,Y)" } else { "" };
    let command = format!("{command} {rest} {goal} {file}");
    let is_refused = |added: &str| {
        if !added.is_empty() {
            folder.write(file, as_rules(rules) + added);
        }
        let run = folder.run(&command);
        let says_why = !run.err.is_empty() && (added.is_empty() || run.out.is_empty());
        assert!(run.status == Some(0) || run.status == Some(2) && says_why, "{command}: {run:?}");
        run.status == Some(2)
    };
    let tests = ":- begin_tests(a). test(a) :- true. :- end_tests(a).";
    let is_test = command.starts_with("test") && file == "a.pl";
    if is_test || is_refused("") {
        return if is_test && !is_refused(tests) { "yes" } else { "no" };
    }
    let (condition, beyond) = match file {
        "a.mgtp" => ("plain", &["declare at(3). at([1,2]). e1(a,a) :- at([1,2])."][..]),
        "a.pl" => (
            "Horn",
            &[
                "e1(X,X) :- X = a.",
                "e1(a,a) :- !.",
                "e1(a,a) :- \\+ e0(a,a).",
                "e1(X,X) :- member(X,[a]).",
            ][..],
        ),
        _ => return "yes",
    };
    let refusals = beyond.iter().filter(|clause| is_refused(clause)).count();
    assert!(refusals == 0 || refusals == beyond.len(), "{command}");
    if refusals == 0 { "yes" } else { condition }
}

/// The editor's rows of the manual's table, each with whether the server offers that in the file.
fn editor_features(rules: &Rules, file: &str) -> Vec<(&'static str, bool)> {
    let program = folder(rules).read(file);
    let mut editor = Editor::with(plugin(), &[(file, &program)]);
    let settings = json!({"settings": {"installedTools": ["clingo", "swipl"]}});
    editor.notify("workspace/didChangeConfiguration", settings);
    editor.open_checked(file, &program);
    let column = program.find("e0").unwrap() as u32;
    let actions = editor.actions(file, [0, column, 0, column]);
    let offers = |start: &str| actions.iter().any(|it| text(&it["title"]).starts_with(start));
    let instance = editor.begin_command("mgtp.instance", file, json!({}));
    let has_instances = editor.response(instance).get("result").is_some();
    let mut answers = |method: &str| {
        let position = json!({"line": 0, "character": column + 1});
        let context = json!({"includeDeclaration": true, "triggerKind": 1});
        let params = json!({"position": position, "context": context, "newName": "edge"});
        ![json!(null), json!([])].contains(&editor.ask(method, file, params))
    };
    vec![
        ("Hover and completion", answers("hover") && answers("completion")),
        (
            "Definition, references and rename",
            ["definition", "references", "rename"].into_iter().all(answers),
        ),
        ("The live verdict", offers("Switch the live verdict")),
        ("Choosing an instance", has_instances),
        ("Run in clingo or SWI-Prolog", offers("Run in ")),
    ]
}

/// To write it anew: `UPDATE_EXPECT=1 cargo test -p mgtp-lsp --test e2e the_table_of`.
#[test]
fn the_table_of_what_applies_is_what_the_programs_do() {
    let rules = rules(&mut Rng::with_seed(1));
    let mut table =
        "| | MGTP | Answer-set programs | TPTP | Prolog |\n|---|---|---|---|---|\n".to_owned();
    for &command in COMMANDS {
        let cells = FILES.map(|file| applies(&rules, command, file));
        table += &format!("| `{}` | {} |\n", command.0, cells.join(" | "));
    }
    let columns = FILES.map(|file| editor_features(&rules, file));
    for (row, (feature, _)) in columns[0].iter().enumerate() {
        let cells = columns.each_ref().map(|column| if column[row].1 { "yes" } else { "no" });
        table += &format!("| {feature} | {} |\n", cells.join(" | "));
    }
    let path = checkout().join("docs/what-applies.md");
    let page = std::fs::read_to_string(&path).unwrap();
    let (before, rest) = page.split_once("\n|").unwrap();
    let (_, after) = rest.split_once("|\n\n").unwrap();
    expect_file![path].assert_eq(&format!("{before}\n{table}\n{after}"));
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
