//! Whatever is offered can run: each lens, each code action, and each button of their results.

use std::collections::{BTreeSet, VecDeque};
use std::path::Path;

use serde_json::{Value, json};

use super::editor::*;

/// Buttons lead to more buttons without end, as "More models" does.
const MAX_DEPTH: usize = 2;

const SAMPLES: &[(&str, &str)] = &[
    ("refuted.mgtp", "p(a) ; q(a).\nfalse :- p(X).\nfalse :- q(X).\n?- p(X)."),
    ("negation.mgtp", "e(a).\nin(X) :- e(X), not out(X).\nout(X) :- e(X), not in(X).\n?- in(X)."),
    ("settled.mgtp", "e(a). e(b). f(b).\ng(X) :- e(X), not f(X).\nfalse :- g(b).\n?- g(X)."),
    ("domains.mgtp", "declare at(t, 4).\ntrue -> at(a, ~{2}), at(b, [2, 3]).\n?- at(a, X)."),
    ("shown.mgtp", "a ; b.\nc :- a.\nc :- b.\n#show c/0."),
    ("open.mgtp", "same(X, X).\nnext(a, b).\n?- same(a, Y)."),
    ("loop.mgtp", "e(a, b).\np(X, Y) :- p(X, Z), e(Z, Y).\np(X, Y) :- e(X, Y).\n?- p(a, Y)."),
    (
        "abduction.mgtp",
        "#abducible broken(X) : part(X).\npart(fuse).\ndark :- broken(fuse).\n?- dark.",
    ),
    (
        "choice.lp",
        "n(1..3).\n{ in(X) : n(X) } 1.\n:- not in(1), not in(2).\n:~ in(X). [X]\n#show in/1.",
    ),
    ("projected.lp", "{ a ; b }.\n#project a/0.\nb?"),
    (
        "steps.lp",
        "#include <incmode>.\nat(0).\n#program step(t).\n{ at(t) } :- at(t-1).\n#program check(t).\n:- query(t), not at(2).",
    ),
    ("refuted.lp", "a :- not b.\nb :- not a.\n:- a.\n:- b."),
    ("script.lp", "#script (python)\nx = 1\n#end.\np(@f(1))."),
    (
        "theorem.p",
        "fof(a, axiom, p(c)).\nfof(b, axiom, ![X]: (p(X) => q(X))).\nfof(c, conjecture, q(c)).",
    ),
    ("counter.p", "fof(a, axiom, p(c) | q(c)).\nfof(b, conjecture, ![X]: q(X))."),
    (
        "finite.p",
        "cnf(a, axiom, p(a)).\ncnf(b, axiom, ~p(X) | p(f(X))).\ncnf(c, axiom, f(X) != X).",
    ),
    ("equality.p", "cnf(a, axiom, f(f(X)) = X).\ncnf(b, negated_conjecture, f(f(f(f(c)))) != c)."),
    ("typed.p", "thf(t, type, p: $o).\nthf(a, conjecture, p | ~p)."),
    ("loop.pl", "e(a, b).\np(X, Y) :- e(X, Y).\np(X, Y) :- p(X, Z), e(Z, Y).\n?- e(a, Y)."),
    ("cut.pl", "m(X, Y, X) :- X >= Y, !.\nm(_, Y, Y).\n?- m(1, 2, M), \\+ M = 1."),
];

fn offered(editor: &mut Editor, name: &str, program: &str) -> Vec<Value> {
    let mut commands = editor.lenses(name);
    let lines =
        (0..).zip(program.lines()).filter(|(_, line)| !line.starts_with('%') && !line.is_empty());
    for (line, written) in lines.take(12) {
        let column = written.rfind('(').unwrap_or(0) as u32;
        let actions = editor.actions(name, [line, column, line, column]).into_iter();
        commands.extend(actions.filter_map(|action| action.get("command").cloned()));
    }
    // These two change a setting, and have no result.
    commands.retain(|it| it["command"] != "mgtp.liveVerdict" && it["command"] != "mgtp.instance");
    commands
}

/// As the plugins make them. Of a long list, the first and the last are enough.
fn buttons(result: &Value) -> Vec<Value> {
    let ends = |list: &Value| {
        let list = list.as_array().map_or(&[][..], Vec::as_slice);
        Vec::from_iter(list.first().into_iter().chain(list.last()).cloned())
    };
    let mut found = items(&result["actions"]).to_vec();
    found.push(result["again"].clone());
    for query in ends(&result["queries"]) {
        found.extend(ends(&query["answers"]).iter().map(|answer| answer["explain"].clone()));
    }
    found.extend(ends(&result["sldTree"]).iter().map(|node| node["unfold"].clone()));
    for model in ends(&result["models"]).iter().filter(|model| model["explainable"] == true) {
        for atom in ends(&model["atoms"]) {
            let mut arguments = model["identity"].clone();
            arguments["uri"] = result["uri"].clone();
            arguments["model"] = model["atoms"].clone();
            arguments["atom"] = atom;
            found.push(json!({"title": "why", "command": "mgtp.why", "arguments": [arguments]}));
        }
    }
    found.retain(|button| !button.is_null());
    found
}

/// Gives how many commands ran, and what went wrong.
fn press_all(editor: &mut Editor, name: &str, program: &str) -> (usize, Vec<String>) {
    editor.open(name, program);
    // What is offered depends on the verdict.
    editor.run("mgtp.prove", name, json!({"timeLimit": 0.2}));
    editor.next("mgtp/result");
    let first = offered(editor, name, program).into_iter();
    let mut pending: VecDeque<_> = first.map(|command| (0, command)).collect();
    let (mut seen, mut faults) = (BTreeSet::new(), Vec::new());
    while let Some((depth, mut command)) = pending.pop_front() {
        let arguments = command["arguments"][0].as_object_mut().unwrap();
        arguments.remove("result");
        arguments.insert("timeLimit".into(), 0.2.into());
        if !seen.insert(json!([command["command"], command["arguments"]]).to_string()) {
            continue;
        }
        let id = editor.begin("workspace/executeCommand", command.clone());
        let response = editor.response(id);
        let what = format!("{name}: {}", command["title"]);
        if response.get("error").is_some() {
            faults.push(format!("{what}: {}", response["error"]));
            continue;
        }
        let result = editor.next("mgtp/result");
        let summary = text(&result["summary"]);
        let is_at_limit = summary.contains(" limit") || command["command"] == "mgtp.compare";
        let is_denied = command["title"] == "why" && summary.contains("does not hold");
        let is_unknown = summary.starts_with("Unknown") && !is_at_limit;
        if result["state"] == "failed" || is_denied || is_unknown {
            faults.push(format!("{what}: {summary}"));
        } else if depth < MAX_DEPTH {
            pending.extend(buttons(&result).into_iter().map(|button| (depth + 1, button)));
        }
    }
    editor.close(name);
    editor.heard.clear();
    (seen.len(), faults)
}

fn without_live_verdict() -> Editor {
    let mut editor = Editor::new();
    editor.notify("workspace/didChangeConfiguration", json!({"settings": {"liveVerdict": false}}));
    editor
}

#[test]
fn nothing_that_is_offered_leads_to_an_error() {
    let (mut editor, mut faults) = (without_live_verdict(), Vec::new());
    for &(name, program) in SAMPLES {
        let (pressed, found) = press_all(&mut editor, name, program);
        assert_eq!(pressed == 0, ["script.lp", "typed.p"].contains(&name), "{name}: {pressed}");
        faults.extend(found);
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
#[ignore = "needs MGTP_CORPUS"]
fn nothing_that_is_offered_on_the_corpus_leads_to_an_error() {
    let corpus = std::env::var("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus");
    let per_language = std::env::var("MGTP_ROUNDS").map_or(3, |it| it.parse().unwrap());
    let (mut editor, mut faults, mut pressed) = (without_live_verdict(), Vec::new(), 0);
    for extension in ["lp", "p", "pl"] {
        let all = walkdir::WalkDir::new(&corpus).sort_by_file_name().into_iter().flatten();
        let is_small = |path: &Path| path.metadata().is_ok_and(|file| file.len() < 4000);
        let mut paths: Vec<_> = all.map(|entry| entry.into_path()).collect();
        paths.retain(|path| path.extension().is_some_and(|it| it == extension) && is_small(path));
        fastrand::Rng::with_seed(1).shuffle(&mut paths);
        for path in paths.iter().take(per_language) {
            let Ok(program) = std::fs::read_to_string(path) else { continue };
            let name = path.to_str().unwrap();
            // The lenses of a text with errors stay, and list them.
            if editor
                .run("mgtp.check", name, json!({}))
                .to_string()
                .contains(r#""severity":"error""#)
            {
                continue;
            }
            let (count, found) = press_all(&mut editor, name, &program);
            pressed += count;
            faults.extend(found);
        }
    }
    assert!(pressed > 10 && faults.is_empty(), "{pressed} ran:\n{}", faults.join("\n"));
}
