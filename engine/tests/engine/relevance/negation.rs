//! Relevant literals, magic sets and the strategies in programs with `not`.

use std::ops::ControlFlow;

use fastrand::Rng;
use mgtp_engine::read;
use mgtp_engine::task::{self, Failure, Method, ProveOptions, QueryOptions, Status, Strategy};

use super::strategies::{GOAL_DIRECTED, decide, prove_adorned};
use super::{ample, magic, program, relevant};
use crate::clingo;

const ONE_NOT: &str = include_str!("../../../../tests/trials/editing/one-not.mgtp");
const POLICY: &str = include_str!("../../../../tests/trials/editing/policy.mgtp");

#[test]
fn a_settled_not_is_a_test_like_a_comparison() {
    let literals = |text: &str| relevant(text, false).literals.join(" ");
    let text = "u(a). u(b). u(c). no(b, 1). no(X, 2) :- u(X), not fine(X). fine(a). fine(b).
        false :- u(X), not no(X, _), p(X).";
    assert_eq!(literals(text), "false u(X) p(a)");
    assert_eq!(literals(ONE_NOT), "false night(X)");
    assert_eq!(
        literals(&format!("{ONE_NOT} false :- day(ann).")),
        "false night(X) day(ann) user(ann)"
    );
}

#[test]
fn an_unsettled_not_makes_its_atom_a_goal() {
    let text = "d(1). d(2). d(3). odd(1). odd(3). idle ; busy.
        in(X) :- d(X), not out(X).  out(X) :- d(X), not in(X).
        d(X) -> big(X) ; small(X).
        false :- odd(X), not in(X), big(2).";
    let mut literals = relevant(text, false).literals;
    literals.sort();
    let expected = "big(2) d(1) d(2) d(3) false in(1) in(3) odd(X) out(1) out(3) small(2)";
    assert_eq!(literals.join(" "), expected);
}

#[test]
fn the_strategies_take_a_settled_not_and_refuse_any_other() {
    for strategy in GOAL_DIRECTED {
        assert_eq!(decide(&program(POLICY), strategy).status, Status::Satisfiable);
        let broken = format!("{POLICY} member(cy, clerk).");
        assert_eq!(decide(&program(&broken), strategy).status, Status::Unsatisfiable);
        for text in ["p :- not p.", "a ; b. false :- not a.", "#abducible a. false :- not a."] {
            let mut options = ProveOptions::default();
            options.strategy = strategy;
            let outcome = task::prove(&program(text), &options, &ample());
            assert!(matches!(outcome, Err(Failure::Inapplicable(_))), "{text}");
        }
    }
}

/// A program that clingo reads too. `s0` to `s3` are settled. With `is_stratified`, only they are negated.
fn sample(seed: u64, is_stratified: bool, has_splits: bool) -> String {
    let random = &mut Rng::with_seed(seed);
    let term = |random: &mut Rng| ["X", "X", "Y", "1", "2"][random.usize(..5)];
    let settled = |random: &mut Rng, below: usize| match random.usize(..below) {
        level if level % 2 == 0 => format!("s{level}({})", term(random)),
        level => format!("s{level}({},{})", term(random), term(random)),
    };
    let open = |random: &mut Rng| {
        format!("{}({})", ["p", "q", "r", "-p"][random.usize(..4)], term(random))
    };
    let mut lines = vec!["d(1..3). s0(1). s1(1,2). s1(2,3).".to_owned()];
    let mut add = |random: &mut Rng, head: String, mut body: Vec<String>| {
        for domain in ["d(X)", "d(Y)"] {
            if head.contains(&domain[2..3]) || body.iter().any(|it| it.contains(&domain[2..3])) {
                body.insert(random.usize(..=body.len()), domain.into());
            }
        }
        lines.push(format!("{head} :- {}.", body.join(", ")));
    };
    for level in [1, 2, 2, 3, 3] {
        let head = format!("s{level}({})", if level % 2 == 0 { "X" } else { "X,Y" });
        let body = vec![settled(random, level + 1), format!("not {}", settled(random, level))];
        add(random, head, body);
    }
    for _ in 0..random.usize(4..10) {
        let literal = |random: &mut Rng| match random.u8(..10) {
            0 | 1 => format!("not {}", settled(random, 4)),
            2 => ["not s3(X,_)", "not s2(X+1)"][random.usize(..2)].into(),
            3 => settled(random, 4),
            4..7 if !is_stratified => format!("not {}", open(random)),
            _ => open(random),
        };
        let mut body: Vec<_> = (0..random.usize(1..3)).map(|_| literal(random)).collect();
        let head = match random.u8(..8) {
            0 | 1 => {
                body.push(open(random));
                String::new()
            }
            2..5 if has_splits => format!("{} ; {}", open(random), open(random)),
            5 if has_splits => "q(Z) : d(Z), not s1(X,Z) ; r(X)".into(),
            _ => open(random),
        };
        add(random, head, body);
    }
    lines.join("\n") + "\n"
}

fn status(models: &clingo::Models) -> Status {
    if models.is_empty() { Status::Unsatisfiable } else { Status::Satisfiable }
}

#[test]
#[ignore = "needs clingo"]
fn with_settled_nots_every_strategy_agrees_with_clingo() {
    let texts: Vec<_> = (0..400).map(|seed| sample(seed, true, true)).collect();
    let projected: Vec<_> = texts.iter().map(|text| format!("{text}#project d/1.")).collect();
    let mut refuted = 0;
    for (text, models) in texts.iter().zip(clingo::models(&projected)) {
        for strategy in GOAL_DIRECTED.into_iter().chain([Strategy::Plain, Strategy::Auto]) {
            assert_eq!(
                decide(&program(text), strategy).status,
                status(&models),
                "{strategy:?}\n{text}"
            );
        }
        assert_eq!(prove_adorned(text), status(&models), "adorned\n{text}");
        assert!(relevant(text, false).exhausted, "{text}");
        refuted += usize::from(models.is_empty());
    }
    assert!((40..360).contains(&refuted), "{refuted}");
}

#[test]
#[ignore = "needs clingo"]
fn with_any_not_the_magic_sets_have_clingos_verdict_in_both_languages() {
    let texts: Vec<_> = (0..300).map(|seed| sample(seed, false, true)).collect();
    let in_clingo =
        |text: &String| task::magic_in_clingo(&program(text), None, &ample()).unwrap().to_string();
    let all = texts.iter().flat_map(|text| [text.clone(), in_clingo(text)]);
    let all: Vec<_> = all.map(|text| text + "#project none/0.").collect();
    for (text, pair) in texts.iter().zip(clingo::models(&all).chunks(2)) {
        assert_eq!(status(&pair[1]), status(&pair[0]), "{text}");
        let adorned = magic(text, true);
        assert_eq!(
            decide(&program(&adorned), Strategy::Auto).status,
            status(&pair[0]),
            "{text}\n{adorned}"
        );
        assert!(relevant(text, false).exhausted, "{text}");
    }
}

fn answers(text: &str, goal: &str, options: &QueryOptions) -> Option<Vec<String>> {
    let (mut program, mut answers) = (program(text), Vec::new());
    read::goal(&mut program, goal);
    let mut keep = |answer: task::Answer| {
        answers.push(answer.values.join(","));
        ControlFlow::Continue(())
    };
    // Left recursion fills the memory, as it does in Prolog.
    let budget = ample().with_memory(1 << 20);
    let report = task::query(&program, &program.queries[0], options, &budget, &mut keep).unwrap();
    report.exhausted.then_some(answers)
}

#[test]
fn sld_assumes_an_unsettled_not_and_tests_the_answer() {
    let mut options = QueryOptions::default();
    options.method = Method::Sld;
    let cycle = "p(1) :- not p(2). p(2) :- not p(3). p(3) :- not p(4). p(4) :- not p(1).";
    assert_eq!(answers(cycle, "p(X)", &options).unwrap(), ["1", "2", "3", "4"]);
    assert_eq!(answers(cycle, "p(1), p(X)", &options).unwrap(), ["1", "3"]);
    assert_eq!(answers(&format!("{cycle} false :- p(1)."), "p(X)", &options).unwrap(), ["2", "4"]);
    assert_eq!(answers("q. p :- not p.", "p", &options).unwrap(), [""; 0]);
}

#[test]
fn sld_with_unsettled_nots_has_the_answers_of_magic_on_any_number_of_threads() {
    let mut compared = 0;
    for seed in 0..120 {
        // No positive recursion is left, which `sld` would follow for ever.
        let is_recursive = |line: &&str| {
            let (head, body) = line.split_once(":-").unwrap_or_default();
            let positive = body.split(", ").filter(|it| !it.trim_start().starts_with("not"));
            let name = |atom: &str| atom.trim().split('(').next().unwrap_or_default().to_owned();
            !head.trim().is_empty() && positive.map(name).any(|it| it != "d" && it >= name(head))
        };
        let text =
            sample(seed, false, false).replace("-p(", "o(").replace("s0", "e0").replace("s1", "e1");
        let text = text.lines().filter(|line| !is_recursive(line)).collect::<Vec<_>>().join("\n");
        let mut options = QueryOptions::default();
        options.cautious = seed % 3 == 0;
        let goal = "d(X), d(Y), not p(Y), q(X)";
        let mut expected = answers(&text, goal, &options).unwrap();
        (options.method, options.threads) = (Method::Sld, 1 + seed as usize % 4);
        let mut found = answers(&text, goal, &options).unwrap();
        [&mut expected, &mut found].into_iter().for_each(|list| {
            list.sort();
            list.dedup();
        });
        assert_eq!(found, expected, "{text}");
        compared += usize::from(!found.is_empty());
    }
    assert!(compared > 20, "{compared}");
}
