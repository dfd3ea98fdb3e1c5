//! `profile`, the `large-grounding` warning with its fix, and pins.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task::{self, CheckCache, ModelsOptions, Pin, ProfileReport};

use crate::clingo;

const BOTH: [Language; 2] = [Language::Asp, Language::Mgtp];

fn profile(text: &str, language: Language, budget: &Budget) -> ProfileReport {
    task::profile(&read::text(text, language), budget).unwrap()
}

/// Each rule as "line: instances", with its blocker, in the order of the text.
fn rows(text: &str, language: Language) -> Vec<String> {
    let mut rules = profile(text, language, &Budget::unlimited()).rules;
    rules.sort_by_key(|rule| rule.location.line);
    let rows = rules.into_iter().map(|rule| {
        format!(
            "{}: {} {}",
            rule.location.line,
            rule.instances,
            rule.blocked_by.unwrap_or_default()
        )
    });
    rows.map(|row| row.trim_end().into()).collect()
}

/// A literal over the variables X, Y and Z, with the values of those for which it holds.
type Literal = (String, BTreeSet<[usize; 3]>);

fn assignments() -> impl Iterator<Item = [usize; 3]> {
    (0..27).map(|number| [number % 3, number / 3 % 3, number / 9])
}

fn literal(
    random: &mut Rng,
    edges: &BTreeSet<[usize; 2]>,
    kind: u8,
    [a, b]: [usize; 2],
) -> Literal {
    let (x, y, bound) = (["X", "Y", "Z"][a], ["X", "Y", "Z"][b], random.usize(..3));
    let holds = |values: &[usize; 3]| match kind {
        0 => edges.contains(&[values[a], values[b]]),
        1 => !edges.contains(&[values[a], values[b]]),
        2 => values[a] < values[b],
        _ => values[a] > bound,
    };
    let texts = [
        format!("e({x},{y})"),
        format!("not e({x},{y})"),
        format!("{x} < {y}"),
        format!("{x} > {bound}"),
    ];
    (texts[usize::from(kind)].clone(), assignments().filter(holds).collect())
}

fn solutions<'a>(body: impl Iterator<Item = &'a Literal> + Clone) -> usize {
    assignments().filter(|values| body.clone().all(|literal| literal.1.contains(values))).count()
}

#[test]
fn instances_are_those_that_trying_all_values_finds_and_a_blocker_blocks() {
    let (mut random, mut blocked) = (Rng::with_seed(1), 0);
    for _ in 0..300 {
        let edges = BTreeSet::from_iter((0..5).map(|_| [random.usize(..3), random.usize(..3)]));
        let mut body =
            Vec::from([[0, 1], [1, 2]].map(|pair| literal(&mut random, &edges, 0, pair)));
        for _ in 0..random.usize(..3) {
            let (kind, pair) = (random.u8(..4), [random.usize(..3), random.usize(..3)]);
            body.push(literal(&mut random, &edges, kind, pair));
        }
        random.shuffle(&mut body);
        let facts = String::from_iter(edges.iter().map(|[a, b]| format!("e({a},{b}). ")));
        let written = Vec::from_iter(body.iter().map(|literal| &*literal.0)).join(", ");
        let text = format!("{facts}\nh(X,Y,Z) :- {written}.");
        for language in BOTH {
            let report = profile(&text, language, &Budget::unlimited());
            let rule = &report.rules[0];
            assert_eq!(rule.instances as usize, solutions(body.iter()), "{language:?} {text}");
            assert_eq!(rule.blocked_by.is_some(), rule.instances == 0, "{language:?} {text}");
            let Some(blocker) = &rule.blocked_by else { continue };
            let blocker = body.iter().find(|literal| literal.0 == *blocker).unwrap();
            // Some of the other literals have a solution, and with the blocker they have none.
            let blocks = (0..1 << body.len()).any(|chosen| {
                let part = (0..body.len()).filter(|at| chosen >> at & 1 == 1).map(|at| &body[at]);
                solutions(part.clone()) > 0 && solutions(part.chain([blocker])) == 0
            });
            assert!(blocks, "{language:?} {text}");
            blocked += 1;
        }
    }
    assert!(blocked > 100);
}

#[test]
fn a_recursive_rule_counts_each_instance_once_and_has_a_blocker_too() {
    let text = "e(1,2). e(2,3). e(3,1).\np(X,Y) :- e(X,Y).\np(X,Z) :- p(X,Y), e(Y,Z).\n\
                p(X,X) :- p(X,Y), Y > 7.\nq(X) :- q(X), e(X,X).";
    for language in BOTH {
        assert_eq!(rows(text, language)[..3], ["2: 3", "3: 9", "4: 0 Y > 7"]);
        assert!(["5: 0 q(X)", "5: 0 e(X,X)"].contains(&&*rows(text, language)[3]));
    }
}

#[test]
fn choices_aggregates_and_costs_are_counted() {
    let text = "d(1..3).\n{ a(X,Y) : d(Y) } = 1 :- d(X).\n{ b(X) : d(X), X > 5 }.\n\
                c(X) :- d(X), #count { Y : d(Y) } > 3.\n:~ a(X,_), d(X). [1,X]\n1 { f(X) : b(X) }.";
    let expected = ["1: 3", "2: 9", "3: 0 X > 5", "4: 0 #count { Y : d(Y) } > 3", "5: 3", "6: 1"];
    assert_eq!(rows(text, Language::Asp), expected);
}

#[test]
fn a_profile_that_is_cut_short_keeps_its_counts_and_estimates_the_rule_in_hand() {
    let text = include_str!("../../../tests/trials/explain/crates.lp");
    let report = profile(text, Language::Asp, &Budget::unlimited().with_steps(200_000));
    assert_eq!(report.reason.as_deref(), Some("time limit"));
    let rule = &report.rules[0];
    assert_eq!((rule.location.line, rule.unfinished), (4, true));
    assert!((7_000_000..9_500_000).contains(&rule.estimate.unwrap()), "{rule:?}");
    let load = report.predicates.iter().find(|size| size.predicate == "load/1").unwrap();
    assert_eq!((load.atoms, &*load.samples[0]), (120, "load(1)"));
}

fn large_grounding(text: &str) -> Option<Diagnostic> {
    let program = read::text(text, Language::Asp);
    let found = task::check(&program, &Budget::unlimited(), &mut CheckCache::default());
    found.into_iter().find(|report| report.code == Code::LargeGrounding)
}

#[test]
fn only_a_rule_with_millions_of_instances_gets_a_warning() {
    let choice = "{ p(1..1000) }.";
    assert!(large_grounding(&format!("{choice} :- p(X), p(Y), p(Z), X < Y, Y < Z.")).is_some());
    for rule in [":- p(X), p(Y), X < Y.", ":- p(X), p(Y), p(Z), Z = X + Y."] {
        assert_eq!(large_grounding(&format!("{choice} {rule}")), None, "{rule}");
    }
    // Facts settle its 9,000,000 instances.
    assert_eq!(large_grounding("p(1..3000). q(X) :- p(X), p(Y), X != Y."), None);
}

#[test]
#[ignore = "needs clingo"]
fn projecting_keeps_the_models_and_removes_the_warning() {
    let rules = [
        "r(A,B) :- p(A,S), p(B,T), A < B.",
        ":- p(A,S), p(B,T), A < B, not p(A,B).",
        "{ r(A,B) } :- p(A,S), q(f(B,T)), A != B.",
        "r(A,B) ; r(B,A) :- p(A,S), p(B,T), A < B.",
        "r(A,B) :- p(A,S), p(B,T), #count { S : p(S,1) } >= 0.",
        "#show r(A,B) : p(A,S), p(B,T).",
    ];
    let mut programs = Vec::new();
    for rule in rules {
        let text = format!("{{ p(1..80,1..80) }}. q(f(X,Y)) :- p(X,Y). {rule}");
        let fix = large_grounding(&text).unwrap_or_else(|| panic!("{rule}")).fixes.remove(0);
        let mut fixed = text.clone();
        fix.edits.iter().rev().for_each(|edit| fixed.replace_range(edit.span.range(), &edit.text));
        assert_eq!(large_grounding(&fixed), None, "{fixed}");
        programs.extend([text, fixed].map(|text| text.replace("80", "2")));
    }
    for (pair, rule) in clingo::models(&programs).chunks(2).zip(rules) {
        assert!(pair[0] == pair[1] && pair[0].len() > 1, "{rule}");
    }
}

fn models(text: &str, language: Language, pins: &[Pin]) -> Result<Vec<Vec<String>>, String> {
    let (mut options, mut found) = (ModelsOptions::default(), Vec::new());
    options.pins = pins.into();
    let mut keep = |model: task::Model| {
        found.push(model.atoms);
        ControlFlow::Continue(())
    };
    task::models(&read::text(text, language), &options, &Budget::unlimited(), Some(&mut keep))
        .map_err(|failure| failure.to_string())?;
    found.sort();
    Ok(found)
}

#[test]
fn pins_keep_exactly_the_models_that_agree_with_them() {
    let text = "n(1..3). a(X) ; -a(X) :- n(X). b(X) :- a(X), not a(3).";
    let atoms = ["a(1)", "a(3)", "-a(2)", "b(1)", "b(3)", "n(1)", "n(9)"];
    let mut random = Rng::with_seed(2);
    for language in BOTH {
        let all = models(text, language, &[]).unwrap();
        for _ in 0..30 {
            let pins = [(); 2].map(|()| Pin::new(random.choice(atoms).unwrap(), random.bool()));
            let mut expected = all.clone();
            expected.retain(|model| pins.iter().all(|pin| model.contains(&pin.atom) == pin.holds));
            assert_eq!(models(text, language, &pins), Ok(expected), "{language:?} {pins:?}");
        }
        for wrong in ["a(X)", "a(1), a(2)", "not a(1)", "1 < 2", "a(", "", "c(1)"] {
            let refusal = models(text, language, &[Pin::new(wrong, true)]).unwrap_err();
            assert!(refusal.starts_with(&format!("cannot pin `{wrong}`: ")), "{refusal}");
        }
    }
}
