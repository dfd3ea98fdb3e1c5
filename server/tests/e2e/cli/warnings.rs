//! A run shows the warnings that bear on it.

use super::Folder;

/// The predicates that the run says nothing defines.
#[track_caller]
fn undefined(folder: &Folder, arguments: &str) -> Vec<String> {
    let run = folder.run(arguments);
    let warnings = run.err.lines().filter(|line| line.starts_with("warning[undefined-predicate]"));
    warnings.map(|line| line.split('`').nth(1).unwrap().to_owned()).collect()
}

const RULES: &str = "edge(a, b).\npath(X, Y) :- egde(X, Y).\nstart(X) :- edge(X, _).\n";

#[test]
fn a_misspelt_predicate_in_the_program_or_the_goal_is_shown() {
    let folder = Folder::with(&[("a.mgtp", RULES), ("a.lp", RULES), ("a.pl", RULES)]);
    for file in ["a.mgtp", "a.lp", "a.pl"] {
        assert_eq!(undefined(&folder, &format!("query {file} --goal path(X,Y)")), ["egde/2"]);
        let found = undefined(&folder, &format!("query {file} --json --goal strat(X)"));
        assert!(found.contains(&"strat/1".into()), "{file}: {found:?}");
    }
    for command in ["prove a.mgtp", "models a.mgtp", "models a.lp", "why a.mgtp --atom path(a,b)"] {
        assert_eq!(undefined(&folder, command), ["egde/2"], "{command}");
    }
    assert_eq!(undefined(&folder, "why a.mgtp --atom strat(a)"), ["strat/1"]);
}

#[test]
fn a_warning_that_does_not_bear_on_the_run_or_is_switched_off_is_not_shown() {
    let allowed = RULES.replace("path", "% mgtp: allow undefined-predicate\npath");
    let folder = Folder::with(&[
        ("a.mgtp", RULES),
        ("a.pl", RULES),
        ("allowed.mgtp", &allowed),
        ("asks.mgtp", "p. ?- q."),
        ("off/a.mgtp", RULES),
        ("off/mgtp.toml", "[lints]\nundefined-predicate = 'off'"),
    ]);
    for command in [
        "query a.mgtp --goal start(X)",
        "query a.pl --goal start(X)",
        "models allowed.mgtp",
        "models asks.mgtp",
        "models off/a.mgtp",
    ] {
        assert_eq!(folder.run(command).ends_with(0).err, "", "{command}");
    }
}

#[test]
fn prove_says_that_it_ignores_costs() {
    let folder = Folder::with(&[("costs.lp", "{ a }. :~ not a. [1]"), ("none.lp", "{ a }.")]);
    assert!(folder.run("prove costs.lp").ends_with(0).err.contains("need not be optimal"));
    assert_eq!(folder.run("prove none.lp").ends_with(0).err, "");
}
