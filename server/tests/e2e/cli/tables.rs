//! Tables in and out.

use mgtp_engine::read::Encoding;
use serde_json::json;

use super::{Folder, diagnostics, items, sorted};

const PROGRAMS: [&str; 3] = ["a.mgtp", "a.lp", "a.pl"];

fn folder() -> Folder {
    Folder::with(&PROGRAMS.map(|name| (name, "r(X,Y) :- t(X,Y).")))
}

/// The answers to `r(X,Y)`, each as `X Y`.
#[track_caller]
fn rows(folder: &Folder, arguments: &str) -> Vec<String> {
    let run = folder.run(&format!("query {arguments} --goal r(X,Y) --json")).ends_with(0);
    assert!(!run.err.contains("warning"), "{}", run.err);
    let report = run.json();
    let row = |it: &serde_json::Value| {
        ["X", "Y"].map(|name| it["bindings"][name].as_str().unwrap()).join(" ")
    };
    sorted(items(&report["queries"][0]["answers"]).iter().map(row))
}

#[test]
fn a_table_means_the_same_however_it_was_saved() {
    let folder = folder();
    let expected = [r#""Zoë, \"Z\"" -3"#, r#"ann "007""#];
    for (text, encoding) in [
        ("ann,007\n\"Zoë, \"\"Z\"\"\",-3\n", Encoding::Utf8),
        ("ann;007;\r\n;;\r\n\r\n\"Zoë, \"\"Z\"\"\";-3;", Encoding::Windows1252),
        ("\"ann\"\t\"007\"\r\nZoë, \"Z\"\t-3\r\n", Encoding::Utf16LittleEndian),
        ("sep=;\r ann ; \"007\"\r\"Zoë, \"\"Z\"\"\" ;-3\r", Encoding::Utf8WithMark),
    ] {
        folder.write("t.csv", encoding.encode(text));
        for program in PROGRAMS {
            assert_eq!(
                rows(&folder, &format!("{program} --facts t=t.csv")),
                expected,
                "{program}: {text}"
            );
        }
    }
}

#[test]
fn columns_can_be_declared_and_a_constant_replaces_no_cell() {
    let folder = folder();
    folder.write("t.csv", "Who,Note,Code\nAnn Lee,x,007\nn,y,12\n");
    let declared = "--facts t(name,skip,integer)=t.csv --header t";
    assert_eq!(rows(&folder, &format!("a.pl {declared}")), ["'Ann Lee' 7", "n 12"]);
    assert_eq!(
        diagnostics(&folder.json(&format!("models a.lp {declared}"), 1)),
        ["t.csv:2:1 error table"]
    );
    folder.write(
        "mgtp.toml",
        "[facts]\nt = { file = 't.csv', header = true, columns = ['auto', 'skip', 'string'] }",
    );
    for program in ["a.lp", "a.mgtp"] {
        assert_eq!(
            rows(&folder, &format!("{program} -c n=1")),
            [r#""Ann Lee" "007""#, r#"n "12""#]
        );
    }
    assert_eq!(folder.json("models a.lp --isolated", 0)["models"], json!([[]]));
    assert_eq!(
        folder.feed("query a.pl --facts t=- --goal r(X,Y) --format tsv", "u,v").out,
        "X\tY\nu\tv\n"
    );
    folder.run("models a.lp --header other").ends_with(2);
}

#[test]
fn what_may_be_misread_is_reported_with_its_line() {
    let folder = folder();
    for (text, report, words) in [
        ("a,1\n\nb\nc,3", "3:1 error", "has 1 cell, and the first has 2"),
        ("a,1\nb,\"2\nc,3\n", "2:3 error", "not closed"),
        ("a;1,5\nb;2,5", "1:1 error", "commas or by semicolons"),
        ("who,age\nann,31", "1:1 warning", "like a header"),
        ("from,to\na,b", "1:1 warning", "like a header"),
        ("Staff list,\nann,x\nbob,y", "1:1 warning", "like a title"),
        ("a,1\nb,\"1,200\"", "2:4 warning", "among integers"),
        ("a,1\nb,2\nTotal,3", "3:1 warning", "like a total"),
        ("a,1\nb,4000000000", "2:3 warning", "32 bits"),
    ] {
        folder.write("t.csv", text);
        let found = folder.run("check a.lp --facts t=t.csv --json").json();
        assert_eq!(diagnostics(&found), [format!("t.csv:{report} table")], "{text}");
        assert!(found.to_string().contains(words), "{found}");
    }
    folder.write("t.csv", "a;1,5");
    assert_eq!(rows(&folder, "a.lp --facts t=t.csv --separator t=;"), [r#"a "1,5""#]);
    folder.write("t.csv", "from,to");
    assert_eq!(rows(&folder, "a.lp --facts t=t.csv --no-header t"), ["from to"]);
    for program in PROGRAMS {
        assert_eq!(rows(&folder, &format!("{program} --facts t=t.csv --header t")), [""; 0]);
    }
    folder.run("models a.lp --facts t=absent.csv").ends_with(1);
}

/// So many rows are packed, and `why` reads them whole.
#[test]
fn a_long_table_comes_out_as_it_went_in_and_why_leads_to_the_row() {
    let folder = folder();
    let cells = ["007", "Ann Lee", "bob", "-5", "\"a,\"\"b\"\"\"", "'q'", "back\\slash", "=1+1"];
    let lines = Vec::from_iter((0..1600).map(|row| format!("{row},{}", cells[row % cells.len()])));
    folder.write("t.csv", lines.join("\n"));
    for program in PROGRAMS {
        let query = format!("query {program} --facts t=t.csv --goal r(X,Y)");
        let table = folder.run(&format!("{query} --format csv --raw")).ends_with(0).out;
        assert_eq!(
            sorted(table.strip_prefix("X,Y\n").unwrap().lines()),
            sorted(&lines),
            "{program}"
        );
        assert_eq!(folder.json(&format!("{query} --count"), 0)["queries"][0]["count"], 1600);
        let why = folder.json(&format!("why {program} --facts t=t.csv --atom r(1506,bob)"), 0);
        assert_eq!(
            (&why["derivation"][1]["file"], &why["derivation"][1]["line"]),
            (&json!("t.csv"), &json!(1507))
        );
    }
}

#[test]
fn a_cell_that_a_spreadsheet_would_run_is_escaped() {
    let facts =
        r#"v("=1+1"). v("@x"). v(" +1"). v("-2+3"). v(-2). v('-'). v("a\nb"). v(f("x")). ?- v(X)."#;
    let folder = Folder::with(&[("a.pl", facts), ("two.pl", "a. ?- a. ?- a.")]);
    let table = folder.run("query a.pl --format csv").ends_with(0).out;
    assert_eq!(table, "X\n'=1+1\n'@x\n' +1\n'-2+3\n-2\n'-\n\"a\nb\"\n\"f(\"\"x\"\")\"\n");
    assert_eq!(folder.run("query two.pl --format csv").ends_with(2).out, "");
    assert_eq!(folder.run("query two.pl --format csv --goal a").out, "holds\ntrue\n");
}

#[test]
fn a_whole_closure_has_the_answers_of_its_magic_rules() {
    let rules = "path(X,Y) :- edge(X,Y).\npath(X,Z) :- path(X,Y), edge(Y,Z).\nedge(3,far).\n";
    let folder = Folder::with(&[("a.mgtp", rules)]);
    let edges = (0..1500).filter(|it| it % 4 != 3).map(|it| format!("{it},{}\n", it + 1));
    folder.write("t.csv", String::from_iter(edges));
    for (goal, count) in
        [("path(X,Y)", 2254), ("edge(X,Y)", 1126), ("path(X,_)", 1126), ("path(X,X)", 0)]
    {
        let [plain, magic] = ["auto", "magic"].map(|method| {
            let command = format!(
                "query a.mgtp --facts edge=t.csv --format csv --goal {goal} --method {method}"
            );
            let printed = folder.run(&command).ends_with(0).out;
            let mut rows = Vec::from_iter(printed.lines().skip(1).map(String::from));
            rows.sort();
            rows
        });
        assert_eq!((plain.len(), &plain), (count, &magic), "{goal}");
    }
}
