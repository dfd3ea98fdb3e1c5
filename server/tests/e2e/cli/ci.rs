//! `check --fix`, and the reports for CI services.

use std::fs;
use std::process::Command;

use serde_json::json;
use walkdir::WalkDir;

use super::{Folder, Run, checkout, diagnostics, items};

#[test]
fn fix_mends_the_named_files_in_their_encoding_and_reports_what_is_left() {
    let folder = Folder::with(&[("part.lp", "r(1)\n"), ("b.pl", "p(X) :- q(X)\nq(1).\nq(.\n")]);
    folder.write("a.lp", b"% caf\xe9\r\n#include \"part.lp\".\r\np(1)\r\nq(X) :- p(X)\r\n");
    assert!(
        folder.run("check a.lp").ends_with(1).err.ends_with("`--fix` mends 2 syntax errors.\n")
    );

    let report = folder.json("check --fix a.lp b.pl", 1);
    assert_eq!(report["fixed"], json!([{"file": "a.lp", "fixes": 2}]));
    let mended = b"% caf\xe9\r\n#include \"part.lp\".\r\np(1).\r\nq(X) :- p(X).\r\n";
    assert_eq!(fs::read(folder.path("a.lp")).unwrap(), mended);
    assert!(diagnostics(&report).contains(&"part.lp:1:4 error syntax".into()), "{report}");
    assert_eq!(folder.read("b.pl"), "p(X) :- q(X)\nq(1).\nq(.\n");

    let run = folder.run("check --fix a.lp part.lp").ends_with(0);
    assert!(run.err.starts_with("Fixed 1 syntax error in part.lp\n"), "{run:?}");
    assert_eq!(folder.json("check --fix a.lp part.lp", 0)["fixed"], json!([]));
}

#[test]
fn fix_refuses_standard_input_and_a_file_that_it_cannot_write() {
    let folder = Folder::with(&[("a.lp", "p")]);
    assert!(folder.run("check --fix -").ends_with(2).err.contains("standard input"));
    let mut permissions = fs::metadata(folder.path("a.lp")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("a.lp"), permissions).unwrap();
    assert!(folder.run("check --fix").ends_with(1).err.contains("cannot fix `a.lp`"));
}

/// Takes each full stop that ends a line out of each example in turn.
#[test]
fn a_full_stop_that_is_taken_out_comes_back_or_nothing_changes() {
    let (folder, mut mutants) = (Folder::with(&[]), Vec::new());
    for example in WalkDir::new(checkout().join("examples")).min_depth(1).into_iter().flatten() {
        let text = fs::read_to_string(example.path()).unwrap();
        for (at, _) in text.match_indices(".\n") {
            if !text[..at].rsplit('\n').next().unwrap().contains('%') {
                let name = format!("{at}/{}", example.file_name().display());
                let broken = [&text[..at], &text[at + 1..]].concat();
                folder.write(&name, &broken);
                mutants.push((name, broken, text.clone()));
            }
        }
    }
    folder.run("check --fix --isolated");
    let mut restored = 0;
    for (name, broken, original) in &mutants {
        let now = folder.read(name);
        assert!(now == *broken || now == *original, "{name}:\n{now}");
        restored += usize::from(now == *original);
    }
    assert!(restored * 10 >= mutants.len() * 9 && restored > 80, "{restored} of {}", mutants.len());
}

fn project() -> Folder {
    Folder::with(&[
        ("src/a, 100%.mgtp", "q.\nq -> p(\"𝕀\", X).\n"),
        ("src/loop.pl", "p(X) :-\n    p(X).\n?- p(1).\n"),
        ("src/sum.lp", "{ a(1) }.\n:- #count { X : a(X) } != #count { X : a(X) }.\n"),
        ("mgtp.toml", "[lints]\nmisspelt = 'off'\n"),
    ])
}

#[test]
fn github_gets_one_escaped_command_for_each_diagnostic_with_its_path_from_the_root() {
    let folder = project();
    let mut command = folder.command("check --format github");
    command.current_dir(folder.path("src")).env("GITHUB_WORKSPACE", folder.path(""));
    let out = Run::from(command.output().unwrap()).ends_with(1).out;
    assert_eq!(out.lines().count(), diagnostics(&folder.json("check", 1)).len());
    let expected = "\n::error title=mgtp (range-restriction),file=src/a%2C 100%25.mgtp,line=2,\
                    endLine=2,col=13,endColumn=14::src/a, 100%25.mgtp:2:13: \
                    nothing gives `X` a value%0Ahelp: ";
    assert!(
        out.contains(expected) && out.contains("\n::warning title=mgtp (infinite-sld)"),
        "{out}"
    );
    assert!(folder.run("check --format github --json").ends_with(2).err.contains("not both"));
}

fn sarif(folder: &Folder, arguments: &str, status: i32) -> Run {
    let mut command = folder.command(&format!("check --format sarif {arguments}"));
    Run::from(command.env_remove("GITHUB_WORKSPACE").output().unwrap()).ends_with(status)
}

#[test]
fn sarif_has_each_diagnostic_with_its_place_and_its_rule() {
    let folder = project();
    let run = &sarif(&folder, "", 1).json()["runs"][0];
    let (results, rules) = (items(&run["results"]), items(&run["tool"]["driver"]["rules"]));
    assert_eq!(results.len(), diagnostics(&folder.json("check", 1)).len());
    assert!(results.iter().all(|result| rules.iter().any(|rule| rule["id"] == result["ruleId"])));
    let unbound = results.iter().find(|result| result["ruleId"] == "range-restriction").unwrap();
    let place = json!({
        "artifactLocation": {"uri": "src/a%2C%20100%25.mgtp"},
        "region": {"startLine": 2, "startColumn": 13, "endLine": 2, "endColumn": 14},
    });
    assert_eq!(unbound["locations"][0]["physicalLocation"], place);
}

#[test]
#[ignore = "needs check-jsonschema, and the schema in SARIF_SCHEMA"]
fn sarif_validates_against_its_schema() {
    let folder = project();
    let outside = Folder::with(&[("b c.lp", "p(")]);
    folder.write("faults.sarif", sarif(&folder, "", 1).out);
    folder.write("clean.sarif", sarif(&Folder::with(&[("a.lp", "p.")]), "", 0).out);
    folder.write("outside.sarif", sarif(&folder, outside.path("").to_str().unwrap(), 1).out);
    folder.write("wrong.sarif", folder.read("faults.sarif").replace("\"warning\"", "\"hint\""));
    let validate = |files: &[&str]| {
        let mut command = Command::new("check-jsonschema");
        // One pattern of the schema has a stray `]`, which only this variant allows.
        command
            .args(["--regex-variant", "nonunicode", "--schemafile"])
            .arg(std::env::var_os("SARIF_SCHEMA").unwrap());
        Run::from(command.args(files).current_dir(folder.path("")).output().unwrap())
    };
    validate(&["faults.sarif", "clean.sarif", "outside.sarif"]).ends_with(0);
    assert!(validate(&["wrong.sarif"]).ends_with(1).out.contains("'hint' is not one of"));
}

#[test]
#[ignore = "needs pre-commit and git"]
fn the_hooks_mend_and_format_what_is_staged() {
    let folder = Folder::with(&[("a.lp", "p(1)\nq(X):-p(X).\n"), ("script.pl", "use strict;\n")]);
    folder.write(
        "hooks/.pre-commit-hooks.yaml",
        fs::read(checkout().join(".pre-commit-hooks.yaml")).unwrap(),
    );
    let script = "export PRE_COMMIT_HOME=$PWD/.cache
        git() { command git -c user.name=test -c user.email=test@example.org \"$@\"; }
        (cd hooks && git init -q && git add . && git commit -qm hooks)
        git init -q && git add a.lp script.pl
        pre-commit try-repo hooks; echo first $?
        git add a.lp
        pre-commit try-repo hooks; echo second $?";
    let out = crate::docs::shell(&folder, script);
    assert!(out.contains("first 1") && out.contains("second 0"), "{out}");
    assert_eq!(folder.read("a.lp"), "p(1).\nq(X) :- p(X).\n");
}
