//! Where a run's work goes: `profile`, the end of a run at a limit, and `--stats`.

use serde_json::json;

use super::Folder;

fn trials() -> Folder {
    Folder::copy_of("tests/trials/explain")
}

#[test]
fn each_command_that_ends_at_a_limit_names_its_phase_and_its_costliest_rule() {
    let folder = trials();
    for command in ["prove", "models", "ground", "query --goal heavy(X)"] {
        let report = folder.json(&format!("{command} crates.lp --memory-limit 5"), 3);
        assert_eq!(report["phase"], "grounding", "{command}");
        assert_eq!(report["costliest"], json!({"file": "crates.lp", "line": 4}), "{command}");
    }
    let run = folder.run("models roster.lp ward-big.lp fairness.lp -c days=56 --memory-limit 40");
    let messages = run.ends_with(3).err;
    assert!(messages.contains("the costliest rule is fairness.lp:4  clash("), "{messages}");
}

#[test]
fn an_endless_search_names_the_rule_that_it_keeps_firing() {
    let folder = Folder::with(&[("a.mgtp", "n(0). m(1).\nm(X) -> k(X).\nn(X) -> n(X + 1).")]);
    let report = folder.json("models a.mgtp --memory-limit 5", 3);
    assert_eq!((&report["phase"], &report["costliest"]["line"]), (&json!("solving"), &json!(3)));
    let report = folder.json("profile a.mgtp --memory-limit 5", 3);
    assert_eq!(report["rules"][0]["line"], 3);
    assert_eq!(report["predicates"][0]["predicate"], "n/1");
}

#[test]
fn a_profile_counts_a_rule_that_would_not_fit_in_memory() {
    let report = trials().json("profile crates.lp --memory-limit 50", 0);
    let rule = &report["rules"][0];
    assert_eq!((&rule["line"], &rule["instances"]), (&json!(4), &json!(8_214_570)));
}

#[test]
fn statistics_have_the_conflicts_the_decisions_and_the_ground_size() {
    let text = "{ in(P,1..3) } :- P = 1..4.\n:- P = 1..4, not in(P,1), not in(P,2), not in(P,3).\n\
                :- in(P,H), in(Q,H), P < Q.";
    let stats = &Folder::with(&[("a.lp", text)]).json("prove a.lp --stats", 0)["stats"];
    assert_eq!((&stats["ground_atoms"], &stats["ground_rules"]), (&json!(12), &json!(12 + 4 + 18)));
    assert!(stats["conflicts"].as_u64() > Some(0) && stats["decisions"].as_u64() > Some(0));
}

#[test]
fn a_pin_may_be_true_or_false() {
    let folder = Folder::with(&[("a.lp", "{ a ; -b ; c }.")]);
    let report = folder.json("models a.lp --pin -b --pin a=false --pin c=true", 0);
    assert_eq!(report["models"], json!([["-b", "c"]]));
    assert!(folder.run("models a.lp --pin d").ends_with(2).err.contains("no predicate `d/0`"));
}

#[test]
fn a_prolog_profile_counts_the_calls_of_each_predicate() {
    let text = "fib(0, 0).\nfib(1, 1).\n\
                fib(N, F) :- N > 1, A is N-1, B is N-2, fib(A, X), fib(B, Y), add(X, Y, F).\n\
                add(X, Y, Z) :- Z is X + Y.\nspin :- spin.\n?- fib(15, F).";
    let folder = Folder::with(&[("a.pl", text)]);
    // There are 2 fib(16) - 1 calls, and those that are no leaves add.
    let expected = json!([
        {"predicate": "fib/2", "file": "a.pl", "line": 1, "calls": 1973},
        {"predicate": "add/3", "file": "a.pl", "line": 4, "calls": 986},
    ]);
    assert_eq!(folder.json("profile a.pl", 0)["calls"], expected);
    for command in ["query", "profile"] {
        let report = folder.json(&format!("{command} a.pl --goal spin --time-limit 1"), 3);
        assert_eq!(report["costliest"]["line"], 5, "{report}");
    }
}
