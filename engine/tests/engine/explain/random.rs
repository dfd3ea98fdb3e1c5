//! clingo confirms the explanations of random programs.

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::source::Span;
use mgtp_engine::task;
use serde_json::{Value, json};

use super::{conflict, in_model, models};
use crate::asp_solving::random::{programs, programs_with_externals};
use crate::clingo;
use crate::forms::expand;

const ATOMS: &[&str] = &["a", "b", "c", "p(1)", "p(2)", "q(1)", "q(2)", "-p(1)", "v(1)", "a(2)"];

/// A statement on each line, and every atom shown.
fn tidy(text: &str) -> String {
    let text =
        text.replace(". #edge", ".\n#edge").replace("d(1..2). { c }. ", "d(1..2).\n{ c }.\n");
    String::from_iter(
        text.lines().filter(|it| !it.starts_with("#show")).map(|it| format!("{it}\n")),
    )
}

/// `text` is the program in clingo's language, line for line.
fn explanations(program: &Program, text: &str) -> Value {
    let budget = &Budget::unlimited();
    let Some(model) = models(program, 3).pop() else {
        return json!({"program": text, "conflict": conflict(program)});
    };
    let options = in_model(&model);
    let derived = model.iter().filter(|atom| !atom.starts_with("d("));
    let why = derived.map(|atom| task::why_with(program, atom, &options, budget).unwrap());
    let missing = ATOMS.iter().filter(|atom| !model.iter().any(|it| it == *atom));
    let why_not = missing.map(|atom| task::why_not(program, atom, &options, budget).unwrap());
    let (file, source) = program.sources.iter().next().unwrap();
    let lines = source.line_starts().iter().map(|&at| Span::new(file, at as usize..at as usize));
    let constraints = lines.filter_map(|line| task::constraint_within(program, line));
    let passed =
        constraints.map(|it| task::why_not_violated(program, it, &options, budget).unwrap());
    json!({
        "program": text,
        "model": model,
        "why": Vec::from_iter(why),
        "why_not": Vec::from_iter(why_not),
        "passed": Vec::from_iter(passed),
    })
}

#[track_caller]
fn confirm(cases: &[Value]) {
    let texts = Vec::from_iter(cases.iter().map(Value::to_string));
    let faults: Vec<Option<String>> = clingo::run(include_str!("oracle.py"), &texts);
    let wrong = cases.iter().zip(faults).filter_map(|(case, fault)| Some((case, fault?)));
    let wrong = Vec::from_iter(
        wrong.map(|(case, it)| format!("{}{it}", case["program"].as_str().unwrap())),
    );
    let shortest = wrong.iter().min_by_key(|it| it.len());
    assert!(shortest.is_none(), "{} are wrong, such as:\n{}", wrong.len(), shortest.unwrap());
}

fn count(cases: &[Value], key: &str) -> usize {
    cases.iter().filter(|case| case.to_string().contains(&format!("\"{key}\":"))).count()
}

/// `MGTP_EXPLAINED` raises the number of programs.
#[test]
#[ignore = "needs clingo"]
fn clingo_confirms_the_explanations_of_answer_set_programs() {
    let size = std::env::var("MGTP_EXPLAINED").map_or(160, |it| it.parse().unwrap());
    let externals = programs_with_externals(5, size / 8).into_iter().map(|it| it + "\n");
    let texts = programs(17, size).into_iter().chain(externals).map(|text| tidy(&text));
    let cases = Vec::from_iter(texts.map(|it| explanations(&read::text(&it, Language::Asp), &it)));
    for key in ["repair_models", "aggregates", "because", "blocked_by", "bounds", "basis"] {
        assert!(count(&cases, key) >= 5, "{key}: {}", count(&cases, key));
    }
    confirm(&cases);
}

/// Statements that read the same in both languages.
fn common_forms(letter: char) -> &'static [&'static str] {
    match letter {
        'p' => &["p", "p", "q"],
        'a' => &["a", "b", "c", "$p(X)", "$p(X)", "$p(1)", "$p(3-X)"],
        'l' => &["$a", "$a", "not $a", "not $a", "X > 1", "not q(_)"],
        's' => &["$a :- d(X), $l.", "$a :- d(X), $l, $l.", "$a ; $a :- d(X).", ":- d(X), $l, $l."],
        _ => unreachable!("{letter}"),
    }
}

#[test]
#[ignore = "needs clingo"]
fn clingo_confirms_the_explanations_of_clauses() {
    let mut random = Rng::with_seed(4);
    let mut case = || {
        let text = "d(1..2).\n".to_owned()
            + &expand(&"$s\n".repeat(random.usize(3..8)), common_forms, &mut random);
        let case = explanations(&read::text(&text, Language::Mgtp), &text);
        serde_json::from_str(&case.to_string().replace("false :- ", ":- ")).unwrap()
    };
    let cases: Vec<Value> = (0..60).map(|_| case()).collect();
    assert!(count(&cases, "because") >= 5 && count(&cases, "repair_models") >= 5);
    confirm(&cases);
}
