//! Answer-set files that belong together with no settings, and other people's projects.

use std::path::PathBuf;

use serde_json::{Value, json};

use super::{Folder, diagnostics, items};

#[test]
fn check_knows_the_instances_and_a_run_reads_only_what_is_named() {
    let encoding = "q(X) :- p(X,high).\n:- p(X,hihg), q(X).\n";
    let folder = Folder::with(&[
        ("rules/enc.lp", encoding),
        ("data/a.lp", "p(1,high)."),
        ("data/b.lp", "p(2,high)."),
    ]);
    let note = "rules/enc.lp:1:9 information needs-instance";
    for paths in ["", "rules/enc.lp"] {
        let found = diagnostics(&folder.json(&format!("check {paths}"), 0));
        assert_eq!(found, [note, "rules/enc.lp:2:8 warning unknown-value"]);
    }
    assert_eq!(diagnostics(&folder.json("check rules/enc.lp --isolated", 0)), [note]);
    let alone = folder.run("models rules/enc.lp --json").ends_with(0);
    assert_eq!(
        (&alone.json()["models"], alone.err.matches("Needs an instance").count()),
        (&json!([[]]), 1)
    );
    assert_eq!(
        folder.json("models rules/enc.lp data/b.lp", 0)["models"],
        json!([["p(2,high)", "q(2)"]])
    );
}

#[test]
fn a_further_extension_is_checked_formatted_and_run() {
    let settings = "[extensions]\nclingo = ['ilp']\n[[program]]\nfiles = ['*.ilp']";
    let folder =
        Folder::with(&[("mgtp.toml", settings), ("a.ilp", "{a}:-b.\n"), ("b.ilp", "b.\n")]);
    assert_eq!(folder.json("models a.ilp --count", 0)["count"], 2);
    assert_eq!(folder.json("fmt .", 0)["changed"], json!(["a.ilp"]));
    assert!(folder.run("check").ends_with(0).err.contains("in 2 files"));
    folder.write("mgtp.toml", "[extensions]\nclingo = ['pl']\nclinog = []");
    assert_eq!(diagnostics(&folder.json("check mgtp.toml", 1)).len(), 2);
}

fn corpus(name: &str) -> PathBuf {
    PathBuf::from(std::env::var_os("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus")).join(name)
}

fn warnings(arguments: &str) -> Vec<Value> {
    let report = Folder::with(&[]).run(&format!("check --json {arguments}")).json();
    items(&report["diagnostics"]).iter().filter(|it| it["severity"] == "warning").cloned().collect()
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_projects_get_few_warnings() {
    let found = warnings(&corpus("projects").display().to_string());
    assert!(found.len() <= 15, "{found:#?}");
    let mut found = warnings(&corpus("asp").display().to_string());
    found.retain(|it| it["code"] != "undefined-predicate");
    // An auction whose equal bids count once, and a grid whose `size` is never defined.
    let is_true =
        |it: &Value| ["auction", "hidato"].iter().any(|name| it["file"].to_string().contains(name));
    assert!(found.len() == 3 && found.iter().all(is_true), "{found:#?}");
}

#[test]
#[ignore = "needs the corpus"]
fn corpus_projects_are_hardly_changed_by_formatting() {
    let (mut lines, mut changed) = (0, 0);
    for path in walkdir::WalkDir::new(corpus("projects"))
        .into_iter()
        .flatten()
        .map(|it| it.into_path())
        .filter(|it| it.extension().is_some_and(|it| it == "lp"))
    {
        let old = std::fs::read_to_string(path).unwrap();
        let new = mgtp_engine::read::format(&old, mgtp_engine::program::Language::Asp);
        let code = |text| Vec::from_iter(str::lines(text).filter(|line| !line.trim().is_empty()));
        lines += old.lines().count();
        changed += old.lines().count() - new.lines().count();
        changed += code(&old).iter().zip(code(&new)).filter(|(old, new)| *old != new).count();
    }
    assert!(lines > 8000 && changed * 50 < lines, "{changed} of {lines}");
}
