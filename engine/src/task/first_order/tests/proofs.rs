//! The derivations of each method: our checker accepts them, E confirms their steps, and forgeries fail.

use fastrand::Rng;

use super::super::{Forms, Input};
use super::{count, oracle, random, read, run_in_place, saturations};
use crate::budget::Budget;
use crate::first_order::clauses::{FirstOrderMethod, FirstOrderVerdict};
use crate::first_order::saturation::Saturation;
use crate::first_order::{Instances, Pace};
use crate::program::Program;
use crate::proof::{Derivation, Rejection, StepBasis, verify};
use crate::task::prepared::Prepared;

/// Recording must not change the search.
fn derivation<M: FirstOrderMethod>(
    start: impl Fn() -> Option<M>,
    input: Input,
) -> Option<Derivation> {
    let mut recording = start()?;
    recording.record();
    let outcome = run_in_place(&mut recording);
    assert_eq!(outcome, run_in_place(&mut start()?));
    let FirstOrderVerdict::Refuted(_) = outcome.0 else { return None };
    let steps = recording.derivation(input.problem, &Budget::unlimited());
    Some(input.derivation(steps.unwrap().expect("a refutation has steps")))
}

fn derivations(program: &Program) -> Vec<Derivation> {
    let prepared = Prepared::new(program);
    let forms = Forms::new(&prepared, true);
    let (built_in, axiomatised) = (forms.built_in(), forms.axiomatised());
    let saturations = saturations(program)
        .map(|it| derivation(|| Saturation::new(built_in.problem, it), built_in));
    let instances =
        derivation(|| Some(Instances::new(axiomatised.problem, Pace::Lazy)), axiomatised);
    saturations.chain([instances]).flatten().collect()
}

fn saved(derivation: &Derivation) -> String {
    let mut bytes = Vec::new();
    derivation.save(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

fn check(program: &Program, proof: &str) -> Result<(), Rejection> {
    verify(program, proof.as_bytes(), &Budget::unlimited()).map(drop)
}

/// Five pigeons in four holes need a search, and the long clause is cut into pieces.
fn pigeons() -> String {
    let pigeons = (0..5).map(|it| format!("cnf(p, axiom, pigeon(p{it})).\n"));
    let pairs = (0..5).flat_map(|one| {
        (0..one).map(move |other| format!("cnf(d, axiom, apart(p{one},p{other})).\n"))
    });
    String::from_iter(pigeons.chain(pairs))
        + "cnf(some, axiom, ~pigeon(P) | in(P,a) | in(P,b) | in(P,c) | in(P,d)).
           cnf(alone, axiom, ~in(P,H) | ~in(Q,H) | ~apart(P,Q) | ~apart(R,Q) | ~pigeon(R))."
}

#[test]
fn every_refutation_has_a_derivation_that_the_checker_accepts() {
    let (mut rules, mut folds) = (std::collections::BTreeSet::new(), 0);
    for text in random::problems(count(120)).chain([pigeons()]) {
        let program = read(&text);
        for derivation in derivations(&program) {
            let proof = saved(&derivation);
            assert_eq!(check(&program, &proof), Ok(()), "{text}\n{proof}");
            folds += proof.matches(" fold ").count();
            rules.extend(derivation.steps.iter().filter_map(|step| match step.basis {
                StepBasis::Inference(rule, _) => Some(rule),
                _ => None,
            }));
        }
    }
    assert!(rules.len() >= 9 && folds >= 10, "{rules:?}, and {folds} folds");
}

/// With its last axiom gone the problem may have a model. Then no proof of it may be accepted.
#[test]
fn no_changed_proof_refutes_a_problem_that_has_a_model() {
    let (mut chance, mut tried) = (Rng::with_seed(2), 0);
    for text in random::problems(count(120)) {
        let weaker = read(text.trim_end().rsplit_once('\n').map_or("", |(rest, _)| rest));
        if super::run_all(&weaker).satisfiable == 0 {
            continue;
        }
        for proof in derivations(&read(&text)).iter().map(saved) {
            // Each step in turn is taken on trust in another way.
            for (old, new) in [
                ("input", "infer"),
                ("input", "define"),
                (" use", " fold"),
                ("X0", "X1"),
                ("~", ""),
            ] {
                let places = Vec::from_iter(proof.match_indices(old).map(|(at, _)| at));
                let Some(at) = chance.choice(places) else { continue };
                let forged = format!("{}{new}{}", &proof[..at], &proof[at + old.len()..]);
                assert!(
                    check(&weaker, &forged).is_err() && check(&weaker, &proof).is_err(),
                    "{forged}"
                );
                tried += 1;
            }
        }
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn each_way_to_cheat_is_rejected() {
    let program = read("cnf(a, axiom, p(X) | q(X)). cnf(b, axiom, ~p(a)). cnf(c, axiom, ~q(b)).");
    let start = "input 1 p(X0) | q(X0)\ndefine 2 ~one | p(X0)\ndefine 3 ~two | q(X0)\n";
    for (steps, fault) in [
        ("fold 2 ~one | p(X0)\nfold 3 ~two | q(X0)\n", "is not free to be chosen"),
        ("fold 2 ~one | p(a)\n", "is not free to be chosen"),
        ("fold 2 ~one | p(X0)\nuse 1 p(X0) | q(X0)\ninfer 4 one | q(X0)\n", "a fold has chosen"),
        ("fold 1 p(X0) | q(X0)\n", "only a definition"),
        ("use 1 p(a) | q(b)\n", "no instance"),
        ("use 4 $false\n", "no earlier step"),
        ("use 1 p(a) | q(a)\ninfer 4 p(a)\n", "does not follow"),
        ("define 4 p(X0)\n", "is not new"),
        ("define 4 ~one\n", "is not new"),
        ("define 4 X0 = X1\n", "is not new"),
        ("define 4 ~loop | ~loop\n", "is not new"),
        ("define 4 r(a) | p(a)\n", "not distinct variables"),
        ("input 4 p(b)\n", "no clause of the program"),
        ("infer 4 p(a\n", "expected a word"),
        ("", "not the empty clause"),
    ] {
        let body = format!("mgtp-proof 2\nclauses plain\n{start}{steps}");
        let rejection =
            check(&program, &format!("{body}end {}\n", body.lines().count())).unwrap_err();
        assert!(rejection.to_string().contains(fault), "{steps}: {rejection}");
    }
    let program = read(&pigeons());
    let proof = saved(&derivations(&program).pop().unwrap());
    for cut in [proof.len() / 3, proof.len() / 2, proof.rfind("end").unwrap()] {
        assert!(check(&program, &proof[..cut]).is_err());
    }
}

/// Each line's name, its formula as a closed `fof`, and its source.
fn formulas(tstp: &str) -> Vec<(String, String, String)> {
    let split = |line: &str| {
        let [name, _, formula, source] = Vec::from_iter(line[4..].splitn(4, ", "))[..] else {
            panic!("{line}")
        };
        let mut variables = Vec::from_iter(
            formula.split(|it: char| !it.is_alphanumeric()).filter(|it| it.starts_with('X')),
        );
        variables.sort_unstable();
        variables.dedup();
        let is_open = line.starts_with("cnf") && !variables.is_empty();
        let closed = if is_open {
            format!("![{}]: ({formula})", variables.join(","))
        } else {
            formula.into()
        };
        (name.to_owned(), closed, source.to_owned())
    };
    tstp.lines().map(split).collect()
}

#[test]
#[ignore = "needs E"]
fn e_confirms_the_steps_of_tstp_proofs() {
    let (mut chance, mut confirmed, mut asked) = (Rng::with_seed(3), 0, 0);
    for text in random::problems(count(120)) {
        let program = read(&text);
        let Some(derivation) = chance.choice(derivations(&program)) else { continue };
        let tstp = derivation.tstp(&program);
        assert_eq!(oracle::is_satisfiable(&tstp), Some(false), "{tstp}");
        let lines = formulas(&tstp);
        let steps = lines.iter().filter(|(.., source)| source.contains("status(thm)"));
        for (name, formula, source) in chance.choose_multiple(steps, 6) {
            let parents = source.rsplit_once('[').unwrap().1.trim_end_matches([']', ')', '.']);
            let used = lines.iter().filter(|(name, ..)| parents.split(',').any(|it| it == name));
            let axioms =
                String::from_iter(used.map(|(name, it, _)| format!("fof({name}, axiom, {it}).\n")));
            let verdict =
                oracle::is_satisfiable(&format!("{axioms}fof(step, conjecture, {formula}).\n"));
            assert_ne!(verdict, Some(true), "{name} in\n{tstp}");
            (asked, confirmed) = (asked + 1, confirmed + usize::from(verdict.is_some()));
        }
    }
    assert!(confirmed >= 80 && 10 * confirmed >= 9 * asked, "{confirmed} of {asked}");
}
