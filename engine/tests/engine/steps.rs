//! Ceilings on the work of the benchmark families, at small sizes.
//!
//! Unlike times, step counts repeat. Each ceiling is about a fifth above the count, and a count
//! that falls far below its ceiling fails too, so that the ceiling follows it down.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::path::Path;

use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::task::{self, ModelsOptions, ProveOptions, QueryOptions};

#[derive(Clone, Copy, Debug)]
enum Run {
    Count,
    CountDefinite,
    Prove,
    Query,
}

/// The file, its size, what is run, the result, and the ceiling in thousands of steps.
const FAMILIES: &[(&str, u32, Run, &str, u64)] = &[
    ("closure.mgtp", 300, Run::Count, "1", 440),
    ("closure.lp", 300, Run::Count, "1", 870),
    ("horn.mgtp", 300, Run::Prove, "Satisfiable", 330),
    ("horn.lp", 300, Run::Prove, "Satisfiable", 760),
    ("routing.mgtp", 8, Run::Count, "1784", 57),
    ("routing.mgtp", 8, Run::CountDefinite, "29216", 370),
    ("routing.lp", 8, Run::Count, "29216", 6),
    ("queens.mgtp", 9, Run::Count, "352", 28),
    ("queens.lp", 9, Run::Count, "352", 13),
    ("pigeons.mgtp", 9, Run::Prove, "Unsatisfiable", 96),
    ("pigeons.lp", 8, Run::Prove, "Unsatisfiable", 17),
    ("quasigroup.mgtp", 9, Run::Prove, "Unsatisfiable", 25),
    ("quasigroup.lp", 9, Run::Prove, "Unsatisfiable", 240),
    ("tours.mgtp", 8, Run::Count, "5040", 60),
    ("tours.lp", 8, Run::Count, "5040", 15),
    ("generation.mgtp", 16383, Run::Query, "8192", 190),
    ("ackermann.mgtp", 9, Run::Query, "1", 27),
];

fn program(file: &str, size: u32) -> Program {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/bench").join(file);
    let text = std::fs::read_to_string(&path).unwrap();
    let (before, after) =
        if file.starts_with("ackermann") { ("?- f(2, ", ',') } else { ("#const n = ", '.') };
    let start = text.find(before).unwrap() + before.len();
    let end = start + text[start..].find(after).unwrap();
    let text = format!("{}{size}{}", &text[..start], &text[end..]);
    read::text(&text, Language::from_path(&path).unwrap())
}

fn result(program: &Program, run: Run, budget: &Budget) -> String {
    match run {
        Run::Count | Run::CountDefinite => {
            let mut options = ModelsOptions::default();
            options.definite = matches!(run, Run::CountDefinite);
            task::models(program, &options, budget, None).unwrap().count.to_string()
        }
        Run::Prove => {
            format!("{:?}", task::prove(program, &ProveOptions::default(), budget).unwrap().status)
        }
        Run::Query => {
            let (query, options) = (&program.queries[0], QueryOptions::default());
            let report =
                task::query(program, query, &options, budget, &mut |_| ControlFlow::Continue(()));
            report.unwrap().count.to_string()
        }
    }
}

#[test]
fn each_benchmark_family_stays_just_under_its_ceiling() {
    let mut faults = Vec::new();
    for &(file, size, run, expected, ceiling) in FAMILIES {
        let budget = Budget::unlimited().with_steps(10 * 1000 * ceiling);
        let found = result(&program(file, size), run, &budget);
        let thousands = budget.handle().steps() / 1000;
        if found != expected || !(ceiling / 2..=ceiling).contains(&thousands) {
            faults.push(format!(
                "{file} {size} {run:?}: {found} in {thousands} thousand steps, of {ceiling}"
            ));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// In thousands. The program must have this many models.
#[track_caller]
fn steps_to_count(text: &str, models: &str) -> u64 {
    let budget = Budget::unlimited().with_steps(20_000_000);
    assert_eq!(result(&read::text(text, Language::Mgtp), Run::Count, &budget), models);
    budget.handle().steps() / 1000
}

#[test]
fn a_join_avoids_the_keys_with_many_rows_in_whatever_order_it_is_written() {
    let skew = include_str!("../../../tests/trials/speed/skew.mgtp");
    let body = "needs(P, A), needs(P, B), conflicts(A, B)";
    assert!(skew.contains(body));
    for written in [body, "conflicts(A, B), needs(P, B), needs(P, A)"] {
        for conflicts in ["low(1..8000)", "low(1..3000)"] {
            let text = skew.replace(body, written).replace("low(1..8000)", conflicts);
            let thousands = steps_to_count(&text.replace("n = 4000", "n = 1000"), "1");
            assert!(thousands < 2700, "{written}, {conflicts}: {thousands} thousand steps");
        }
    }
}

#[test]
fn a_long_antecedent_takes_steps_in_proportion_to_its_length() {
    let atoms = Vec::from_iter((1..=2000).map(|number| format!("p({number})")));
    let backwards = Vec::from_iter(atoms.iter().rev().cloned());
    for body in [atoms.join(", "), backwards.join(", ")] {
        for rules in ["d(I) -> p(I) ; q(I).", "d(I) -> p(I)."] {
            let text = format!("d(1..2000). {rules} {body} -> all.");
            let budget = Budget::unlimited().with_steps(20_000_000);
            let report =
                task::prove(&read::text(&text, Language::Mgtp), &ProveOptions::default(), &budget);
            assert!(report.unwrap().model.unwrap().contains(&"all".into()), "{rules}");
            let thousands = budget.handle().steps() / 1000;
            assert!(thousands < 25, "{rules} {thousands} thousand steps");
        }
    }
}

/// In thousands, by SAT, since the tree search would refute so small a problem first.
fn steps_to_refute(text: &str) -> u64 {
    let (budget, mut options) =
        (Budget::unlimited().with_steps(30_000_000), ProveOptions::default());
    options.strategy = task::Strategy::Sat;
    let report = task::prove(&read::text(text, Language::Mgtp), &options, &budget).unwrap();
    assert_eq!(report.status, task::Status::Unsatisfiable, "{text}");
    budget.handle().steps() / 1000
}

#[test]
fn an_unrelated_rule_switches_no_shortcut_off() {
    let text = include_str!("../../../tests/bench/quasigroup.mgtp").replace("n = 13", "n = 12");
    let alone = steps_to_refute(&text);
    for unrelated in [
        "a ; b. not a -> c.",
        "a ; b. not a -> c. not c -> d. d, b -> false.",
        "-p(X, Y, Z) -> excluded(X, Y).",
        "dom(X), not p(X, 1, 2) -> other(X).",
        "q ; -q. -q -> r. r, q -> false. -q -> s ; t. s -> false.",
    ] {
        let steps = steps_to_refute(&format!("{text}{unrelated}"));
        assert!(steps < alone * 3 / 2, "{unrelated}: {steps} thousand steps, against {alone}");
    }
}

/// Each took many seconds without one of the solver's techniques.
#[test]
fn loops_sums_costs_and_symmetry_take_few_steps() {
    let read = |name: &str| {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/trials");
        std::fs::read_to_string(folder.join(name)).unwrap()
    };
    let roster =
        read("explain/roster.lp") + &read("explain/ward-big.lp") + "#const days = 56. [override]";
    let many_small_cores = "{ a(1..3000) }. :- a(I), a(I+1). #maximize { I : a(I) }.";
    let trials = [
        (read("speed/late-loop-check.lp"), 0, None, 10),
        (read("speed/pigeons-plain.lp"), 0, None, 30),
        (read("speed/connected-grid.lp").replace("n = 50", "n = 30"), 1, None, 600),
        (read("speed/many-sums.lp"), 1, None, 400),
        (read("speed/half.lp"), 1, None, 50),
        (read("speed/knapsack.lp"), 1, None, 20),
        (read("speed/big-weights.lp"), 1, Some(vec![16815958]), 200),
        (many_small_cores.into(), 1, Some(vec![-2251500]), 600),
        (roster, 1, Some(vec![0, 0]), 3000),
    ];
    for (text, count, optimum, ceiling) in trials {
        let (budget, mut options) =
            (Budget::unlimited().with_steps(1000 * ceiling), ModelsOptions::default());
        (options.limit, options.best_only) = (Some(1), true);
        let sink = &mut |_| ControlFlow::Continue(());
        let report =
            task::models(&read::text(&text, Language::Asp), &options, &budget, Some(sink)).unwrap();
        assert_eq!((report.count, report.optimum, report.reason), (count, optimum, None), "{text}");
    }
}

const WALK: &str = include_str!("../../../tests/trials/speed/walk.mgtp");
/// Its endless branches fork, so there are exponentially many.
const FORKING_WALK: &str =
    "at(0). at(N) -> left(N) ; right(N) ; stop(N). left(N) -> at(N + 1). right(N) -> at(N + 1).";

#[test]
fn a_query_finds_a_small_model_beside_endless_branches_in_whatever_order_they_are_written() {
    let backwards = WALK.replace("go(N) ; stop(N)", "stop(N) ; go(N)");
    let one_predicate = "at(0). at(N) -> do(N, go) ; do(N, stop). do(N, go) -> at(N + 1).";
    for (text, goal) in [
        (WALK, "stop(0)"),
        (WALK, "stop(3000)"),
        (&backwards, "stop(0)"),
        (&backwards, "stop(3000)"),
        (one_predicate, "do(2, stop)"),
        (FORKING_WALK, "stop(0)"),
        (FORKING_WALK, "right(0), left(1), right(2), stop(5)"),
    ] {
        let program = read::text(&format!("{text} ?- {goal}."), Language::Mgtp);
        let budget = Budget::unlimited().with_steps(20_000_000);
        assert_eq!(result(&program, Run::Query, &budget), "1", "{goal} in {text}");
        let thousands = budget.handle().steps() / 1000;
        // Most of these are the first turn of the magic rules, which never end here.
        assert!(thousands < 440, "{goal} in {text}: {thousands} thousand steps");
    }
}

#[test]
fn listing_reaches_every_small_model_beside_forking_endless_branches_and_repeats_none() {
    let (program, mut models) = (read::text(FORKING_WALK, Language::Mgtp), HashSet::new());
    // A walk of n moves has 2n + 2 atoms, and there are 1 + 2 + 4 + 8 + 16 of four moves at most.
    let mut missing = 31;
    let mut note = |model: task::Model| {
        missing -= usize::from(model.atoms.len() <= 10);
        assert!(models.insert(model.atoms));
        if missing == 0 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    let budget = Budget::unlimited().with_steps(500_000);
    task::models(&program, &ModelsOptions::default(), &budget, Some(&mut note)).unwrap();
    assert_eq!(missing, 0);
}
