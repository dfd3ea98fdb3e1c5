//! Arguments, exit statuses, and what goes to which stream.

use serde_json::json;

use super::{Folder, diagnostics, items};

const RUNNING: &[&str] = &[
    "prove",
    "query",
    "termination",
    "models",
    "relevant",
    "ground",
    "magic",
    "compare",
    "why --atom p",
    "verify --proof a.mgtp",
];

#[test]
fn wrong_usage_ends_with_2_and_still_prints_json() {
    let folder = Folder::with(&[("a.mgtp", "p :- not q. q :- not p."), ("a.txt", "p.")]);
    for (arguments, word) in [
        ("prove a.mgtp --fast", "--fast"),
        ("prove", "FILE"),
        ("frobnicate a.mgtp", "frobnicate"),
        ("prove a.txt", "--language"),
        ("check a.txt", "--language"),
        ("prove a.mgtp --language cobol", "cobol"),
        ("prove a.mgtp --strategy relevant", "not"),
        ("prove a.mgtp --time-limit -1", "seconds"),
        ("prove a.mgtp --time-limit nan", "seconds"),
        ("prove a.mgtp --memory-limit 0", "MiB"),
        ("prove a.mgtp --threads 0", "threads"),
        ("prove a.mgtp -c n", "n=8"),
        ("why a.mgtp --atom p(X)", "variables"),
        ("query a.mgtp", "--goal"),
        ("termination a.mgtp --mode p(x)", "mode"),
        ("explain sintax", "sintax"),
    ] {
        let run = folder.run(arguments).ends_with(2);
        assert!(run.out.is_empty() && run.err.contains(word), "{arguments}: {run:?}");
        assert!(folder.json(arguments, 2)["error"].as_str().unwrap().contains(word), "{arguments}");
    }
}

#[test]
fn errors_in_the_input_end_with_1_and_the_json_of_check() {
    let folder = Folder::with(&[("a.mgtp", "p(a).\np(X) -> q(Y).\nr :- undefined.\n")]);
    let checked = folder.json("check a.mgtp", 1);
    assert!(diagnostics(&checked).contains(&"a.mgtp:2:11 error range-restriction".into()));
    for command in RUNNING {
        assert_eq!(folder.json(&format!("{command} a.mgtp"), 1), checked, "{command}");
        let run = folder.run(&format!("{command} a.mgtp")).ends_with(1);
        assert!(run.out.is_empty() && run.err.contains("2 | p(X) -> q(Y)."), "{command}: {run:?}");
    }
}

#[test]
fn a_file_that_cannot_be_read_is_an_error_in_the_input() {
    let folder = Folder::with(&[("a.mgtp", "p."), ("folder.mgtp/b.mgtp", "p.")]);
    folder.write("binary.mgtp", b"\x7fELF\0\0");
    for file in ["missing.mgtp", "missing", "binary.mgtp", "folder.mgtp"] {
        for command in RUNNING {
            let report = folder.json(&format!("{command} {file}"), 1);
            assert_eq!(diagnostics(&report), [format!("{file}:1:1 error include")]);
        }
    }
    assert!(folder.run("check missing.mgtp").ends_with(1).out.contains("`missing.mgtp`"));
    assert!(folder.run("fmt missing.mgtp").ends_with(1).err.contains("`missing.mgtp`"));
}

#[test]
fn an_error_while_models_are_printed_leaves_one_json_object() {
    let folder = Folder::with(&[("a.mgtp", "n(1) ; n(0). n(X) -> m(1 / X).")]);
    assert_eq!(diagnostics(&folder.json("models a.mgtp", 1)), ["a.mgtp:1:14 error arithmetic"]);
}

#[test]
fn several_files_and_standard_input_are_one_program() {
    let folder =
        Folder::with(&[("a b#é.MGTP", "#const n = 2. p(1..n)."), ("rules.txt", "p(X) -> q(X).")]);
    let mut command = folder.command("models --json --language mgtp -c n=1 --threads 2 rules.txt");
    let run: super::Run = command.arg("a b#é.MGTP").output().unwrap().into();
    assert_eq!(run.ends_with(0).json()["models"], json!([["p(1)", "q(1)"]]));
    let run = folder.feed("prove --json --language mgtp - rules.txt", "p(7).\nq(7) -> false.");
    let core = json!([{"file": "<stdin>", "line": 1}, {"file": "<stdin>", "line": 2}, {"file": "rules.txt", "line": 1}]);
    assert_eq!(run.ends_with(0).json()["core"], core);
}

#[test]
fn models_lists_ten_unless_told_otherwise() {
    let folder = Folder::with(&[("a.mgtp", "n(1..4). n(X) -> a(X) ; b(X).")]);
    for (flags, count, listed, exhausted) in [
        ("", 10, 10, false),
        ("-n 3", 3, 3, false),
        ("-n 0 --no-optimize", 16, 16, true),
        ("--count", 16, 0, true),
    ] {
        let report = folder.json(&format!("models a.mgtp {flags}"), 0);
        assert_eq!((&report["count"], &report["exhausted"]), (&json!(count), &json!(exhausted)));
        assert_eq!(items(&report["models"]).len(), listed);
    }
}

#[test]
fn statistics_go_to_standard_error_or_into_the_json() {
    let folder = Folder::with(&[("a.mgtp", "p(1..3). p(X) -> q(X).")]);
    assert_eq!(folder.json("models a.mgtp --stats", 0)["stats"]["atoms"], 6);
    let run = folder.run("models a.mgtp --stats").ends_with(0);
    assert!(run.err.starts_with("atoms: 6\n") && !run.out.contains("atoms"), "{run:?}");
}

#[test]
fn a_tptp_problem_gets_its_szs_status() {
    let folder = Folder::with(&[(
        "mortal.p",
        "fof(a, axiom, ![X]: (man(X) => mortal(X))).\nfof(b, axiom, man(s)).\nfof(c, conjecture, mortal(s)).",
    )]);
    assert!(
        folder
            .run("prove mortal.p")
            .ends_with(0)
            .out
            .contains("\n% SZS status Theorem for mortal\n")
    );
    assert_eq!(folder.json("prove mortal.p", 0)["szs"], "Theorem");
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let text =
        "p('\u{1b}[2J\u{9b}\u{7}\u{202e}'). /* \u{1b}]0;x\u{7}\u{9b} */ p(X) -> q(X, Single).";
    let refuted = "p('\u{1b}[2J\u{9b}\u{202e}') /* \u{1b}[2J */ . p(_) -> false.";
    let folder = Folder::with(&[("\u{1b}[1m.mgtp", text), ("b.mgtp", refuted)]);
    for arguments in [
        "check",
        "fmt --check .",
        "prove b.mgtp",
        "prove b.mgtp --tree text",
        "prove b.mgtp --tree dot",
        "relevant b.mgtp",
        "magic b.mgtp",
        "ground b.mgtp --line 1",
    ] {
        for run in [folder.run(arguments), folder.run(&format!("{arguments} --json"))] {
            let is_active = |next: char| next.is_control() && next != '\n' || next == '\u{202e}';
            assert!(
                !run.out.is_empty() && !run.out.contains(is_active) && !run.err.contains(is_active),
                "{run:?}"
            );
        }
    }
    assert_eq!(folder.json("check", 1)["diagnostics"][0]["file"], "\u{1b}[1m.mgtp");
}

#[test]
fn completions_and_the_manual_page_know_the_commands() {
    let folder = Folder::with(&[]);
    for arguments in ["completions bash", "completions zsh", "completions fish", "man"] {
        let text = folder.run(arguments).ends_with(0).out.replace("\\-", "-");
        assert!(
            ["verify", "minimal-core", "time-limit"].iter().all(|word| text.contains(word)),
            "{arguments}"
        );
    }
    assert!(folder.run("--version").ends_with(0).out.starts_with("mgtp 0."));
}

#[test]
fn a_goal_takes_the_place_of_the_queries_and_its_mistakes_are_shown() {
    let folder = Folder::with(&[("a.mgtp", "p(1). -p(2). ?- p(X).")]);
    let report = folder.json("query a.mgtp --goal -p(Y)", 0);
    assert_eq!(items(&report["queries"]).len(), 1);
    assert_eq!(report["queries"][0]["answers"], json!([{"bindings": {"Y": "2"}, "assumed": []}]));
    assert!(diagnostics(&folder.json("query a.mgtp --goal p(", 1))[0].starts_with("<goal>:1:"));
    let rules = folder.run("magic a.mgtp --goal p(X)").ends_with(0).out;
    assert!(folder.feed("models -", &rules).ends_with(0).out.contains("answer(1)"));
    assert!(folder.run("why a.mgtp").ends_with(0).out.contains("p(1)  (a.mgtp:1)"));
    assert_eq!(folder.json("why a.mgtp --answer 2", 0)["holds"], false);
}
