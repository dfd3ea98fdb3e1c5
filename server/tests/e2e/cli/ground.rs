//! `mgtp ground`

use serde_json::json;

use super::Folder;

const FERRY: &str = include_str!("../../../../tests/trials/explain/ferry.lp");

#[test]
fn a_recursive_choice_is_one_rule_with_one_bound() {
    let folder = Folder::with(&[("ferry.lp", FERRY)]);
    let text = "% ferry.lp:3\n{ leg(2,isle,cape) ; leg(3,cape,reef) : leg(2,isle,cape) ; \
                leg(4,reef,bay) : leg(3,cape,reef) } <= 1.\n";
    assert_eq!(folder.run("ground ferry.lp --line 3").ends_with(0).out, text);
    assert_eq!(folder.json("ground ferry.lp --line 3", 0), json!({"text": text}));
    folder.write("ground.lp", folder.run("ground ferry.lp").ends_with(0).out);
    assert_eq!(folder.json("models ground.lp", 0), folder.json("models ferry.lp", 0));
}

#[test]
fn a_line_is_one_of_the_first_file_and_must_have_a_rule() {
    let folder = Folder::with(&[
        ("a.mgtp", "#include \"b.mgtp\".\nd(X) ->\n  p(X) ; q(X).\nd(X), X > 5 -> r.\n"),
        ("b.mgtp", "d(1).\nd(2).\nd(3).\n"),
    ]);
    let rules = "% a.mgtp:2\np(1) ; q(1).\np(2) ; q(2).\np(3) ; q(3).\n";
    for line in [2, 3] {
        assert_eq!(folder.run(&format!("ground a.mgtp --line {line}")).ends_with(0).out, rules);
    }
    assert_eq!(folder.run("ground b.mgtp a.mgtp --line 2").ends_with(0).out, "d(2).\n");
    assert_eq!(folder.feed("ground - --line 2", "a.\nb.").ends_with(0).out, "b.\n");
    let idle = folder.run("ground a.mgtp --line 4").ends_with(0);
    assert!(idle.out.is_empty() && idle.err.contains("Line 4 has no ground rules"), "{idle:?}");
    for line in [0, 1, 5, 99] {
        let run = folder.run(&format!("ground a.mgtp --line {line}")).ends_with(2);
        assert!(run.err.contains(&format!("line {line} has no rule or fact")), "{run:?}");
    }
    folder.feed("ground - --line 1", "p(.").ends_with(1);
}

#[test]
fn an_infinite_grounding_says_that_it_was_cut_short() {
    for file in ["a.lp", "a.mgtp"] {
        let folder = Folder::with(&[(file, "n(0). n(s(X)) ; stop(X) :- n(X).")]);
        let run = folder.run(&format!("ground {file} --time-limit 0.2")).ends_with(3);
        assert!(run.out.is_empty() && run.err.contains("time limit"), "{run:?}");
        let report = folder.json(&format!("ground {file} --time-limit 0.2"), 3);
        let costliest = json!({"file": file, "line": 1});
        let expected = json!({"text": "", "reason": "time limit", "phase": "grounding", "costliest": costliest});
        assert_eq!(report, expected);
    }
}

#[test]
fn a_string_with_a_control_character_is_never_changed() {
    let folder = Folder::with(&[("a.lp", "p(\"é\u{1}\").")]);
    let run = folder.run("ground a.lp --format aspif").ends_with(2);
    assert!(run.out.is_empty() && run.err.contains("use `--json`"), "{run:?}");
    let aspif = folder.json("ground a.lp --format aspif", 0);
    assert_eq!(aspif["text"], "asp 1 0 0\n1 0 1 1 0 0\n4 8 p(\"é\u{1}\") 1 1\n0\n");
}
