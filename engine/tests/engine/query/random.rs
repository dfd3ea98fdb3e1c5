//! Seeded random programs, whose answers are compared with what a list of all their models says.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fastrand::Rng;
use mgtp_engine::program::Language;
use mgtp_engine::read;
use mgtp_engine::task::{self, Model};

use super::{brave, budget, cautious};
use crate::clingo::Models;

const ABDUCIBLES: [&str; 4] = ["h(1)", "h(2)", "h(3)", "k"];

/// A program that clingo reads too, and a goal on `X`.
struct Sample {
    text: String,
    goal: String,
}

impl Sample {
    /// With `abducing`, bodies also use the abducibles.
    fn new(seed: u64, abducing: bool) -> Self {
        let rng = &mut Rng::with_seed(seed);
        let mut text = "d(1..3). e(1,2). e(2,3). e(3,2).\n".to_owned();
        text += [
            "",
            "p(X) ; q(X) :- d(X).\n",
            "q(X) ; r(2,X) :- d(X). a ; b.\n",
            "p(X) :- d(X), not q(X). q(X) :- d(X), not p(X).\n",
        ][rng.usize(..4)];
        let (nots, splits) = (rng.u8(0..4), rng.u8(0..4));
        for _ in 0..rng.usize(3..10) {
            let head = match rng.u8(0..16) {
                0 => String::new(),
                1 if splits > 1 => format!("q(Z) : e(X,Z) ; {}", atom(rng, false)),
                2 if splits > 2 => "p(Z) : e(Z,Y)".into(),
                3 => "p(X+1)".into(),
                kind if kind >= 16 - 2 * splits => {
                    format!("{} ; {}", atom(rng, false), atom(rng, false))
                }
                _ => atom(rng, false),
            };
            let least = usize::from(head.is_empty()) * 2;
            let mut body: Vec<String> =
                (0..rng.usize(least..3)).map(|_| literal(rng, nots, abducing)).collect();
            for variable in ["X", "Y"] {
                if head.contains(variable) || body.iter().any(|literal| literal.contains(variable))
                {
                    body.insert(rng.usize(..=body.len()), format!("d({variable})"));
                }
            }
            let neck = if body.is_empty() { "" } else { " :- " };
            text += &format!("{head}{neck}{}.\n", body.join(", "));
        }
        let goal = match rng.u8(0..6) {
            0 => "p(X)".into(),
            1 => "r(2,X)".into(),
            2 => "q(X), not p(X)".into(),
            3 => "X = 2, -p(X)".into(),
            _ => format!("d(X), {}", literal(rng, nots, abducing).replace('Y', "1")),
        };
        Self { text, goal }
    }

    /// Its models show just the answers.
    fn asking(&self, facts: &str) -> String {
        format!("{}{facts} answer(X) :- {}. #show answer/1.", self.text, self.goal)
    }
}

fn atom(rng: &mut Rng, abducing: bool) -> String {
    let mut term = || ["X", "X", "Y", "1", "2"][rng.usize(..5)];
    let (one, other) = (term(), term());
    match rng.u8(..if abducing { 16 } else { 10 }) {
        0 | 1 => format!("p({one})"),
        2..=4 => format!("q({one})"),
        5 | 6 => format!("r({one},{other})"),
        7 => format!("-p({one})"),
        8 => "a".into(),
        9 => "b".into(),
        10 | 11 => "k".into(),
        _ => format!("h({one})"),
    }
}

fn literal(rng: &mut Rng, nots: u8, abducing: bool) -> String {
    match rng.u8(0..12) {
        0 => "e(X,Y)".into(),
        1 => ["X < Y", "X != 2", "q(X-1)"][rng.usize(..3)].into(),
        2 if nots > 1 => "not r(X,_)".into(),
        kind if kind >= 12 - nots * 3 / 2 => format!("not {}", atom(rng, abducing)),
        _ => atom(rng, abducing),
    }
}

fn engine_models(programs: &[String]) -> Vec<Models> {
    let models = |text: &String| {
        let mut models = Models::new();
        let sink = &mut |model: Model| {
            models.insert(model.atoms.into_iter().collect());
            ControlFlow::Continue(())
        };
        let program = read::text(text, Language::Mgtp);
        assert!(
            task::models(&program, &Default::default(), &budget(), Some(sink)).unwrap().exhausted
        );
        models
    };
    programs.iter().map(models).collect()
}

fn values<'a>(atoms: impl Iterator<Item = &'a String>) -> Vec<String> {
    let values: BTreeSet<&str> = atoms.map(|atom| &atom["answer(".len()..atom.len() - 1]).collect();
    values.into_iter().map(String::from).collect()
}

fn compare_answers(seeds: std::ops::Range<u64>, models_of: fn(&[String]) -> Vec<Models>) {
    let samples: Vec<Sample> = seeds.map(|seed| Sample::new(seed, false)).collect();
    let programs: Vec<String> = samples.iter().map(|sample| sample.asking("")).collect();
    let mut disputed = 0;
    for (Sample { text, goal }, models) in samples.iter().zip(models_of(&programs)) {
        let in_some = values(models.iter().flatten());
        let in_all = values(
            models.iter().flatten().filter(|it| models.iter().all(|model| model.contains(*it))),
        );
        assert_eq!(brave(text, goal), in_some, "{text}?- {goal}.");
        assert_eq!(cautious(text, goal), in_all, "{text}?- {goal}.");
        disputed += usize::from(in_some != in_all);
    }
    assert!(disputed * 20 > samples.len(), "only {disputed} samples have a choice that matters");
}

fn compare_abduction(seeds: std::ops::Range<u64>, models_of: fn(&[String]) -> Vec<Models>) {
    let sets = || 0..1usize << ABDUCIBLES.len();
    let members = |set: usize| {
        (0..ABDUCIBLES.len()).filter(move |at| set >> at & 1 == 1).map(|at| ABDUCIBLES[at])
    };
    let facts = |set| members(set).map(|atom| format!("{atom}. ")).collect::<String>();
    let samples: Vec<Sample> = seeds.map(|seed| Sample::new(seed, true)).collect();
    let programs: Vec<String> =
        samples.iter().flat_map(|it| sets().map(move |set| it.asking(&facts(set)))).collect();
    let mut assuming = 0;
    for (Sample { text, goal }, models) in
        samples.iter().zip(models_of(&programs).chunks(sets().len()))
    {
        let answers: Vec<Vec<String>> =
            models.iter().map(|models| values(models.iter().flatten())).collect();
        let mut expected = Vec::new();
        for (set, answer) in
            sets().flat_map(|set| answers[set].iter().map(move |answer| (set, answer)))
        {
            if !(0..set)
                .any(|smaller| smaller & set == smaller && answers[smaller].contains(answer))
            {
                let assumed = members(set).collect::<Vec<_>>().join(" ");
                expected.push(if set == 0 {
                    answer.clone()
                } else {
                    format!("{answer}{{{assumed}}}")
                });
            }
        }
        expected.sort();
        assuming += usize::from(expected.iter().any(|answer| answer.contains('{')));
        let text = format!("{text}#abducible h(X) : d(X). #abducible k.");
        assert_eq!(brave(&text, goal), expected, "{text}\n?- {goal}.");
    }
    assert!(assuming * 10 > samples.len(), "only {assuming} samples need an assumption");
}

#[test]
fn brave_and_cautious_answers_agree_with_the_listed_models() {
    compare_answers(0..150, engine_models);
}

#[test]
fn abduction_agrees_with_trying_every_set() {
    compare_abduction(0..20, engine_models);
}

mod oracle {
    #[test]
    #[ignore = "needs clingo"]
    fn brave_and_cautious_answers_agree_with_clingo() {
        super::compare_answers(1000..2500, crate::clingo::models);
    }

    #[test]
    #[ignore = "needs clingo"]
    fn abduction_agrees_with_clingo_on_every_set() {
        super::compare_abduction(1000..1200, crate::clingo::models);
    }
}
