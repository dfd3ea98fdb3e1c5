//! Derivations are those of the model in hand.

use fastrand::Rng;
use mgtp_engine::task::{Failure, Inference, QueryOptions, WhyOptions};

use super::*;
use crate::forms::expand;

/// The derivation in the model at `index` of a listing, named as an editor names it.
fn why_in(
    text: &str,
    listed: &[Model],
    index: usize,
    definite: bool,
    atom: &str,
) -> Vec<Inference> {
    let mut options = WhyOptions::default();
    options.model = Some(listed[index].atoms.clone());
    options.nth = Some(listed[..index].iter().filter(|it| it.atoms == listed[index].atoms).count());
    options.definite = definite;
    let report = task::why_with(&program(text), atom, &options, &budget()).unwrap();
    assert_eq!(report.reason, None, "{atom} in\n{text}");
    report.derivation
}

fn is_well_founded(steps: &[Inference]) -> bool {
    let mut is_derived = vec![false; steps.len()];
    for _ in steps {
        for (at, step) in steps.iter().enumerate() {
            is_derived[at] = step.premises.iter().all(|&premise| is_derived[premise]);
        }
    }
    !is_derived.contains(&false)
}

fn forms(letter: char) -> &'static [&'static str] {
    match letter {
        'a' => &["a", "b", "c", "d", "e", "goal"],
        's' => &[
            "$a ; $a.",
            "$a ; $a.",
            "$a :- $a.",
            "goal :- $a.",
            "$a :- $a, not $a.",
            "$a, $a -> false.",
        ],
        _ => unreachable!("{letter}"),
    }
}

#[test]
fn models_that_show_the_same_atoms_each_get_their_own_derivation() {
    let (mut random, mut repeats) = (Rng::with_seed(4), 0);
    for _ in 0..150 {
        let text = expand(&"$s\n".repeat(6), forms, &mut random);
        let hiding = format!("{text}#show goal/0.");
        let (whole, shown) = (list(&text, false, None), list(&hiding, false, None));
        for (index, model) in whole.iter().enumerate() {
            repeats += usize::from(shown[..index].contains(&shown[index]));
            for atom in ["goal", "a"] {
                let steps = why_in(&hiding, &shown, index, false, atom);
                let holds = |atom: &String| model.atoms.contains(atom);
                assert_eq!(!steps.is_empty(), holds(&atom.into()), "{atom} in {model:?}\n{text}");
                let fits = |step: &Inference| holds(&step.atom) && !step.absent.iter().any(holds);
                assert!(steps.iter().all(fits) && is_well_founded(&steps), "{steps:?}\n{text}");
            }
        }
    }
    assert!(repeats > 50, "{repeats}");
}

#[test]
fn a_model_that_the_program_lacks_is_refused() {
    let refusal = task::why(&program("a ; b."), "a", Some(&["a".into(), "b".into()]), &budget());
    assert!(matches!(refusal, Err(Failure::Inapplicable(_))), "{refusal:?}");
}

#[test]
fn an_atom_is_derived_just_if_some_model_has_it() {
    let mut random = Rng::with_seed(5);
    for _ in 0..150 {
        let text = expand(&"$s\n".repeat(6), forms, &mut random);
        let report = task::why(&program(&text), "goal", None, &budget()).unwrap();
        let steps = &report.derivation;
        let fits = |model: &BTreeSet<String>| {
            let fits = |step: &Inference| {
                model.contains(&step.atom) && !step.absent.iter().any(|it| model.contains(it))
            };
            model.contains("goal") && steps.iter().all(fits)
        };
        assert_eq!(report.holds, Some(models(&text).iter().any(fits)), "{steps:?}\n{text}");
        assert!(steps.first().is_none_or(|first| first.atom == "goal") && is_well_founded(steps));
    }
}

#[test]
fn an_atom_takes_no_more_steps_than_its_query() {
    let text = "n(1..300). edge(X, X + 1) :- n(X). path(X, Y) :- edge(X, Y).
                path(X, Z) :- path(X, Y), edge(Y, Z). ?- path(1, 3).";
    let (program, by_atom, by_goal) = (program(text), budget(), budget());
    assert_eq!(task::why(&program, "path(1, 3)", None, &by_atom).unwrap().holds, Some(true));
    task::explain_answer(&program, &program.queries[0], &QueryOptions::default(), 0, &by_goal)
        .unwrap();
    assert!(by_atom.handle().steps() <= by_goal.handle().steps());
}

type Values = BTreeSet<i64>;

/// What a line of a random program says of the variable `x(to, _)`.
#[derive(Clone, Copy, Debug)]
enum Narrowing {
    Without {
        to: usize,
        value: i64,
    },
    Above {
        to: usize,
        from: usize,
    },
    Below {
        to: usize,
        from: usize,
    },
    /// Under the atom `wide` or `narrow`.
    AtMost {
        to: usize,
        value: i64,
        is_wide: bool,
    },
}

impl Narrowing {
    fn text(self) -> String {
        match self {
            Self::Without { to, value } => format!("true -> x({to}, ~{{{value}}})."),
            Self::Above { to, from } => format!("x({from}, [L, _]) -> x({to}, [L + 1, 6])."),
            Self::Below { to, from } => format!("x({from}, [_, H]) -> x({to}, [1, H - 1])."),
            Self::AtMost { to, value, is_wide } => {
                format!("{} -> x({to}, [1, {value}]).", if is_wide { "wide" } else { "narrow" })
            }
        }
    }

    /// The variable, and the values that the line allows it, given the atoms that it rests on.
    fn allows(self, premises: &[&str]) -> (usize, Values) {
        let of = |variable| values_in(premises, variable).expect("the antecedent is a premise");
        match self {
            Self::Without { to, value } => (to, (1..=6).filter(|&it| it != value).collect()),
            Self::Above { to, from } => (to, (of(from).first().unwrap() + 1..=6).collect()),
            Self::Below { to, from } => (to, (1..*of(from).last().unwrap()).collect()),
            Self::AtMost { to, value, is_wide } => {
                assert!(premises.contains(&if is_wide { "wide" } else { "narrow" }));
                (to, (1..=value).collect())
            }
        }
    }
}

fn values_in(atoms: &[&str], variable: usize) -> Option<Values> {
    let start = format!("x({variable},{{");
    let members = atoms.iter().find_map(|atom| atom.strip_prefix(&start)?.strip_suffix("})"))?;
    Some(members.split(',').map(|member| member.parse().unwrap()).collect())
}

/// Each step's subset is the one before it, cut by its line or else by a choice.
fn replay(steps: &[Inference], lines: &[Narrowing]) -> Result<(), String> {
    for step in
        steps.iter().filter(|step| step.atom.starts_with("x(") && !step.instance.starts_with("?-"))
    {
        let premises = Vec::from_iter(step.premises.iter().map(|&at| &*steps[at].atom));
        let variable = step.atom[2..3].parse().unwrap();
        let now = values_in(&[&step.atom], variable).unwrap();
        let before = values_in(&premises, variable);
        let is_right = match &step.location {
            Some(place) => {
                let (to, allowed) = lines[place.line - 1].allows(&premises);
                to == variable && now == before.map_or(allowed.clone(), |it| &it & &allowed)
            }
            None => {
                step.instance.ends_with("is chosen")
                    && before.is_some_and(|it| now.is_subset(&it) && now != it)
            }
        };
        if !is_right {
            return Err(format!("{step:?} from {premises:?}"));
        }
    }
    Ok(())
}

#[test]
fn a_constraint_atom_shows_each_step_that_narrowed_it() {
    let (mut random, mut longest) = (Rng::with_seed(6), 0);
    for round in 0..60 {
        let mut lines =
            Vec::from_iter((0..3).map(|to| Narrowing::Without { to, value: random.i64(1..=6) }));
        for _ in 0..4 {
            let (to, value, is_wide) = (random.usize(..3), random.i64(3..=6), random.bool());
            let from = (to + random.usize(1..3)) % 3;
            let kinds = [
                Narrowing::Above { to, from },
                Narrowing::Below { to, from },
                Narrowing::AtMost { to, value, is_wide },
            ];
            lines.push(random.choice(kinds).unwrap());
        }
        let text = String::from_iter(lines.iter().map(|line| line.text() + "\n"))
            + "wide ; narrow.\ndeclare x(t, 6).";
        let definite = round % 2 == 0;
        let listed = list(&text, definite, Some(4));
        for (index, model) in listed.iter().enumerate() {
            for atom in model.atoms.iter().filter(|atom| atom.starts_with("x(")) {
                let steps = why_in(&text, &listed, index, definite, atom);
                assert!(steps[0].atom == *atom && is_well_founded(&steps), "{steps:?}\n{text}");
                replay(&steps, &lines).unwrap_or_else(|fault| panic!("{fault}\n{text}"));
                longest = longest.max(steps.len());
            }
        }
        // The answer of a query comes from the SAT back end, which narrows nothing.
        let mut asked = program(&text);
        read::goal(&mut asked, "x(0, [1, 3])");
        let report =
            task::explain_answer(&asked, &asked.queries[0], &QueryOptions::default(), 0, &budget())
                .unwrap();
        assert_eq!(report.reason, None, "{text}");
        replay(&report.derivation, &lines).unwrap_or_else(|fault| panic!("{fault}\n{text}"));
    }
    assert!(longest > 6, "{longest}");
}

#[test]
fn an_unbound_variable_may_stand_for_a_term_that_only_the_atom_has() {
    let holds = |text, language, atom| {
        task::why(&read::text(text, language), atom, None, &budget()).unwrap().holds.unwrap()
    };
    for language in [Language::Mgtp, Language::Prolog] {
        let text = "same(X, X). twin(X) :- same(X, X). other(a).";
        assert!(holds(text, language, "twin(1)") && holds(text, language, "twin(f(g(b)))"));
        assert!(!holds(text, language, "same(1, 2)"));
    }
    assert!(holds("fof(a, axiom, ![X]: same(X)).", Language::Tptp, "same(b)"));
}
