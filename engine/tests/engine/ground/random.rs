//! clingo finds the models of random programs in their ground programs, as text and as aspif.

use std::ops::ControlFlow;

use fastrand::Rng;
use mgtp_engine::task::{Model, ModelsOptions, Strategy};

use super::*;
use crate::asp_solving::{self, random};
use crate::clingo;
use crate::forms::expand;

/// The models, each as a line, and the least cost.
type Solution = (Vec<String>, Vec<i64>);

/// With equivalences clasp lets an unfounded loop through, and without them it repeats models.
const SOLVE: &str = r#"
def solve(text):
    control = loaded(text, "0", "--opt-mode=enum,999", "--eq=0")
    with control.solve(yield_=True) as found:
        models = [(model.cost, line(model)) for model in found]
    return sorted({line for _, line in models}), min(models, default=([], ""))[0]
json.dump([solve(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

fn check(programs: &[String], language: Language, solve: fn(&str) -> Solution) {
    let expected = Vec::from_iter(programs.iter().map(|text| solve(text)));
    assert!(expected.iter().filter(|(models, _)| models.len() > 1).count() > programs.len() / 10);
    for format in FORMATS {
        let print = |text: &String| printed(&read::text(text, language), format);
        let outputs = Vec::from_iter(programs.iter().map(print));
        let found: Vec<Solution> = clingo::run(&format!("{LOAD}{SOLVE}"), &outputs);
        let differing = Vec::from_iter((0..programs.len()).filter(|&at| found[at] != expected[at]));
        if let Some(&at) = differing.iter().min_by_key(|&&at| outputs[at].len()) {
            panic!(
                "{} differ, such as:\n{}\n{}\nours: {:?}\nclingo: {:?}",
                differing.len(),
                programs[at],
                outputs[at],
                expected[at],
                found[at]
            );
        }
    }
}

fn solve_statements(text: &str) -> Solution {
    (asp_solving::lines(text, None), asp_solving::optimum(text).unwrap_or_default())
}

#[test]
#[ignore = "needs clingo"]
fn answer_set_programs_keep_their_models_and_optima() {
    let programs = [random::programs(21, 600), random::programs_with_externals(22, 100)].concat();
    check(&programs, Language::Asp, solve_statements);
}

/// Every atom is in one loop, through aggregates and conditions that are not monotone.
fn loop_forms(letter: char) -> &'static [&'static str] {
    match letter {
        'a' => &["a", "b", "c", "d"],
        'l' => &["$a", "$a", "$a", "$a", "not $a", "not not $a"],
        'c' => &["$l", "$l", "$l, $l"],
        'k' => &["0", "1", "1", "2", "-1", "-2"],
        'r' => &["=", "!=", "!=", "<=", ">="],
        'e' => &["$k,$a : $c"],
        'f' => &["#sum", "#sum", "#count", "#min", "#max"],
        'm' => &["$f { $e ; $e ; $e } $r $k", "$f { $e ; $e } $r $k", "$l : $c", "$l"],
        's' => &[
            "$a :- $m.",
            "$a :- $m.",
            "$a :- $a.",
            "{ $a } :- $m.",
            "$a ; $a : $c :- $m.",
            "{ $a ; $a : $c } $r $k.",
        ],
        _ => unreachable!("{letter}"),
    }
}

#[test]
#[ignore = "needs clingo"]
fn loops_through_aggregates_and_conditions_keep_their_models() {
    let mut random = Rng::with_seed(23);
    let mut program = || expand(&"$s\n".repeat(random.usize(3..8)), loop_forms, &mut random);
    check(&Vec::from_iter((0..600).map(|_| program())), Language::Asp, solve_statements);
}

fn clause_forms(letter: char) -> &'static [&'static str] {
    match letter {
        'p' => &["p", "p", "q", "q", "r", "-p", "-e"],
        'a' => &["a", "b", "aux", "$p(X)", "$p(X)", "$p(X)", "$p(1)", "$p(f(X))", "$p(3 - X)"],
        'l' => &["$a", "$a", "$a", "not $a", "not $a", "not q(_)", "X < 2", "e(X)", "not e(X)"],
        'b' => &["d(X)", "d(X), $l", "d(X), $l", "d(X), $l, $l"],
        'd' => &["$a", "$a", "$a", "$a, $a", "$p(Y) : d(Y), Y != X", "$p(Y), $a : e(Y)"],
        's' => &[
            "$b -> $d.",
            "$b -> $d ; $d.",
            "$b -> $d ; $d.",
            "$b -> $d ; $d ; $d.",
            "$b, $l, $l -> false.",
            "$a :- $b.",
            "e(X + 1) :- e(X), d(X).",
            "$p(1..2).",
            "#abducible $p(X) : d(X).",
            "#show p/1, -p/1, a/0.",
        ],
        _ => unreachable!("{letter}"),
    }
}

/// By the tree search, which makes no ground program.
fn solve_clauses(text: &str) -> Solution {
    let (mut options, mut lines) = (ModelsOptions::default(), Vec::new());
    (options.strategy, options.limit) = (Strategy::Plain, None);
    let mut keep = |mut model: Model| {
        model.atoms.sort();
        lines.push(model.atoms.join(" "));
        ControlFlow::Continue(())
    };
    let program = read::text(text, Language::Mgtp);
    let report = task::models(&program, &options, &Budget::unlimited(), Some(&mut keep));
    assert!(report.is_ok_and(|report| report.exhausted), "{text}");
    lines.sort();
    lines.dedup();
    (lines, Vec::new())
}

#[test]
#[ignore = "needs clingo"]
fn clauses_keep_their_models() {
    let mut random = Rng::with_seed(24);
    let mut program = || {
        let clauses = expand(&"$s\n".repeat(random.usize(2..7)), clause_forms, &mut random);
        format!("d(1..2). e(1).\n{clauses}")
    };
    check(&Vec::from_iter((0..400).map(|_| program())), Language::Mgtp, solve_clauses);
}
