//! Each method alone on random problems: against the others, the formulas themselves, and E.

mod evaluate;
mod oracle;
mod proofs;
mod random;

use evaluate::Structure;

use super::{EQUATIONAL, Forms, GENERAL, Input};
use crate::budget::Budget;
use crate::explain::counter_model;
use crate::first_order::clauses::{Equality, FirstOrderMethod, FirstOrderVerdict, Problem, Sorts};
use crate::first_order::saturation::{Saturation, SaturationSettings};
use crate::first_order::{ConstantPolicy, FiniteModels, Instances, ModelListing, Pace};
use crate::program::{Language, Program};
use crate::source::Span;
use crate::task::prepared::Prepared;
use crate::transform::clausify;
use crate::work::{Effort, Pause};

/// Tiny slices, so that every method pauses and goes on many times.
const SLICE: u64 = 3000;
const SLICES: usize = 60;

fn read(text: &str) -> Program {
    let program = crate::read::text(text, Language::Tptp);
    assert!(program.diagnostics.is_empty(), "{text}");
    program
}

fn run(mut method: impl FirstOrderMethod) -> FirstOrderVerdict {
    run_in_place(&mut method).0
}

/// With the work that it took.
fn run_in_place(method: &mut impl FirstOrderMethod) -> (FirstOrderVerdict, u64) {
    let mut effort = Effort::new(&Budget::unlimited(), 0);
    for _ in 0..SLICES {
        effort.grant(SLICE);
        match method.run(&mut effort) {
            Err(pause) => assert_eq!(pause, Pause::Slice),
            Ok(verdict) => return (verdict, effort.spent()),
        }
    }
    (FirstOrderVerdict::GaveUp, effort.spent())
}

/// A third of the settings, and for another problem another third.
fn saturations(program: &Program) -> impl Iterator<Item = SaturationSettings> + use<> {
    let length: usize = program.sources.iter().map(|(_, source)| source.text().len()).sum();
    GENERAL.iter().chain(EQUATIONAL).skip(length % 3).step_by(3).map(|&(_, settings)| settings)
}

#[derive(Debug, Default)]
struct Findings {
    /// The statements in each core.
    cores: Vec<Vec<Span>>,
    satisfiable: usize,
    finite_models: Vec<Vec<String>>,
}

fn run_all(program: &Program) -> Findings {
    let prepared = Prepared::new(program);
    let forms = Forms::new(&prepared, false);
    let Input { problem, clauses, .. } = forms.built_in();
    let finite = [ConstantPolicy::Merged, ConstantPolicy::Apart].into_iter();
    let finite = finite.filter_map(|constants| FiniteModels::new(problem, constants)).map(run);
    let saturations = saturations(program)
        .map(|settings| Saturation::new(problem, settings).map_or(FirstOrderVerdict::GaveUp, run));
    let instances = [Pace::Lazy, Pace::Eager]
        .map(|pace| run(Instances::new(forms.axiomatised().problem, pace)));
    let mut findings = Findings::default();
    let verdicts = finite.map(|verdict| (verdict, clauses, true));
    let verdicts = verdicts.chain(saturations.map(|verdict| (verdict, clauses, false)));
    for (verdict, clauses, is_finite) in
        verdicts.chain(instances.map(|it| (it, forms.with_axioms, false)))
    {
        match verdict {
            FirstOrderVerdict::Refuted(used) => {
                let mut core: Vec<_> = used.iter().filter_map(|&at| clauses[at].source()).collect();
                core.sort();
                core.dedup();
                findings.cores.push(core);
            }
            FirstOrderVerdict::Model { atoms, is_complete } => {
                findings.satisfiable += 1;
                if is_finite && is_complete {
                    findings.finite_models.push(atoms);
                }
            }
            FirstOrderVerdict::Satisfiable => findings.satisfiable += 1,
            FirstOrderVerdict::GaveUp => {}
        }
    }
    findings.cores.sort();
    findings.cores.dedup();
    findings
}

fn count(usual: u64) -> u64 {
    std::env::var("MGTP_RANDOM_PROBLEMS").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn constants_that_must_share_an_element_are_no_contradiction() {
    let findings =
        run_all(&read("cnf(one, axiom, X = c). cnf(a, axiom, p(a) | ~p(b)). cnf(b, axiom, p(b))."));
    assert!(findings.cores.is_empty() && !findings.finite_models.is_empty(), "{findings:?}");
}

#[test]
fn the_methods_agree_and_their_models_and_cores_are_right() {
    let (total, mut refuted, mut modelled, mut evaluated) = (count(120), 0, 0, 0);
    for text in random::problems(total) {
        let program = read(&text);
        let findings = run_all(&program);
        assert!(findings.cores.is_empty() || findings.satisfiable == 0, "{findings:?}\n{text}");
        for atoms in &findings.finite_models {
            assert!(Structure::new(atoms).satisfies(&program), "{atoms:?}\n{text}");
        }
        for core in &findings.cores {
            let part: String = core.iter().map(|&span| program.sources.text(span)).collect();
            assert_eq!(run_all(&read(&part)).satisfiable, 0, "{part}\n{text}");
        }
        evaluated += u64::from(!findings.finite_models.is_empty());
        refuted += u64::from(!findings.cores.is_empty());
        modelled += u64::from(findings.satisfiable > 0);
    }
    assert!(
        refuted > total / 5 && evaluated > total / 5,
        "{refuted} refuted, {evaluated} evaluated"
    );
    assert!(refuted + modelled > total * 9 / 10, "{refuted} refuted, {modelled} with models");
}

#[test]
fn readable_and_listed_models_satisfy_the_formulas() {
    let (total, mut explained) = (count(120), 0);
    for text in random::problems(total) {
        let (program, budget) = (read(&text), Budget::unlimited());
        let found = counter_model(&program, &mut Effort::new(&budget, 1_000_000));
        let Some((model, Some(atoms))) = found else { continue };
        assert!(Structure::new(&atoms).satisfies(&program), "{atoms:?}\n{text}");
        let has_conjecture = program.formulas.iter().any(|named| named.is_conjecture);
        assert_eq!(
            model.failure.first().map(|it| it.holds),
            has_conjecture.then_some(false),
            "{text}"
        );
        explained += u64::from(has_conjecture);

        let problem = Problem::new(&program, &clausify(&program), Equality::BuiltIn);
        let (mut listing, mut effort) =
            (ModelListing::new(&problem, Sorts::single(&problem)), Effort::new(&budget, 300_000));
        for atoms in std::iter::from_fn(|| listing.next(&mut effort).ok()?).take(5) {
            assert!(Structure::new(&atoms).satisfies(&program), "{atoms:?}\n{text}");
        }
    }
    assert!(explained > total / 20, "{explained}");
}
