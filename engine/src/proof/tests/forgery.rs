//! Soundness: whatever is tried, the calculus refutes no program that has a model.

use fastrand::Rng;

use super::random::{KINDS, seeds};
use super::{check, program, saved, search};
use crate::budget::Budget;
use crate::program::{Position, Program};
use crate::proof::calculus::{Alternative, Inference, ProofChecker, Sequel, Signature};
use crate::proof::format::digest;
use crate::proof::{GroundAtom, Instance};
use crate::task::{Status, Strategy};
use crate::term::{TermId, Terms};
use crate::transform::prepare;

/// Throws random inferences at the checker, and keeps those that it accepts.
struct Forger<'a> {
    checker: ProofChecker<'a>,
    random: Rng,
    attempts: usize,
}

impl Forger<'_> {
    fn refutes(&mut self, depth: usize) -> bool {
        for attempt in 0..300 {
            let Some(left) = self.attempts.checked_sub(1) else { break };
            self.attempts = left;
            let inference = if attempt > 150 && depth < 7 { self.split() } else { self.step() };
            match self.checker.check(&inference) {
                Ok(Sequel::Refuted) => return true,
                Ok(Sequel::Cases(mut fork)) => {
                    while let Some(case) = fork.next_case().cloned() {
                        assert!(fork.enter(&case, &mut self.checker.branch));
                        if !self.refutes(depth + 1) {
                            return false;
                        }
                    }
                    return true;
                }
                Ok(Sequel::GoOn) | Err(_) => {}
            }
        }
        false
    }

    fn step(&mut self) -> Inference {
        let count = self.random.usize(1..4);
        match self.random.u8(0..10) {
            0 => Inference::Clash(self.atom()),
            1 => Inference::Unsupported(self.atom()),
            2 => Inference::Unstable((0..count).map(|_| self.atom()).collect()),
            3 | 4 => Inference::Close((0..count).map(|_| self.atom().predicate).collect()),
            5 => Inference::Violated(self.instance()),
            _ => {
                let instance = self.instance();
                let disjuncts =
                    self.checker.consequent(&instance).map(|all| all.disjuncts).unwrap_or_default();
                match self.random.choice(disjuncts).filter(|_| count > 1) {
                    Some((_, facts)) => Inference::Fire(instance, Alternative::Derive(facts)),
                    None => Inference::Fire(instance, Alternative::Require(self.atom())),
                }
            }
        }
    }

    fn split(&mut self) -> Inference {
        match self.random.u8(0..12) {
            0 => Inference::Assume(self.atom()),
            1..4 => {
                Inference::Divide { atom: self.atom(), argument: 0, at_most: self.random.i64(1..3) }
            }
            _ => Inference::Split(self.instance()),
        }
    }

    fn value(&mut self) -> TermId {
        self.checker.terms.integer(self.random.i64(1..3))
    }

    fn atom(&mut self) -> GroundAtom {
        let relations = &self.checker.signature.relations;
        let predicate = self.random.usize(..relations.len());
        let places = relations[predicate].positions.iter().filter(|&at| *at == Position::Term);
        GroundAtom { predicate, arguments: places.map(|_| self.value()).collect() }
    }

    fn instance(&mut self) -> Instance {
        let clauses = &self.checker.program.clauses;
        let clause = self.random.usize(..clauses.len());
        let bindings = clauses[clause]
            .variables
            .iter()
            .map(|_| if self.random.bool() { self.value() } else { TermId::NONE });
        Instance { clause, bindings: bindings.collect() }
    }
}

#[test]
fn random_inferences_refute_only_programs_without_a_model() {
    for kind in KINDS {
        let mut refuted = 0;
        for mut random in seeds(30) {
            let text = kind.program(&mut random);
            let program = program(&text);
            let Some((status, _)) = search(&program, Strategy::Plain) else { continue };
            let (prepared, budget) = (prepare(&program), Budget::unlimited());
            let signature = Signature::new(&prepared);
            let checker = ProofChecker::new(&prepared, &signature, Terms::default(), &budget);
            if !signature.relations.is_empty()
                && (Forger { checker, random, attempts: 2000 }).refutes(0)
            {
                assert_eq!(status, Status::Unsatisfiable, "{text}");
                refuted += 1;
            }
        }
        assert!(refuted >= 3, "{}: the forger is too weak, with {refuted} refutations", kind.name);
    }
}

/// The inferences under a head and an end that fit `program`, so that only they can be at fault.
pub fn dressed(program: &Program, inferences: &[&str]) -> String {
    let prepared = prepare(program);
    let mut lines = vec!["mgtp-proof 1".to_owned()];
    lines.extend(
        prepared.clauses.iter().zip(1..).map(|(clause, at)| format!("clause {at} {clause}")),
    );
    lines.push(format!("program {}", digest(&prepared, &Signature::new(&prepared))));
    lines.extend(inferences.iter().map(|&line| line.to_owned()));
    format!("{}\nend {}\n", lines.join("\n"), lines.len())
}

#[test]
fn a_proof_moved_to_a_similar_program_with_a_model_is_rejected() {
    let mut tried = 0;
    for (kind, mut random) in
        KINDS.iter().flat_map(|kind| seeds(40).map(move |random| (kind, random)))
    {
        let text = kind.program(&mut random);
        let Some((Status::Unsatisfiable, outline)) = search(&program(&text), Strategy::Plain)
        else {
            continue;
        };
        let proof = saved(&outline);
        let mut inferences: Vec<_> =
            proof.lines().skip_while(|line| !line.starts_with("program")).skip(1).collect();
        inferences.pop();
        assert!(check(&program(&text), &dressed(&program(&text), &inferences)).is_ok());
        for _ in 0..8 {
            let other = kind.program(&mut random);
            let mut lines: Vec<_> = text.lines().collect();
            let (at, new) = (random.usize(1..=lines.len()), other.lines().last().unwrap());
            lines.splice(at..lines.len().min(at + 1), [new]);
            let changed = program(&lines.join("\n"));
            if let Some((Status::Satisfiable, _)) = search(&changed, Strategy::Plain) {
                assert!(
                    check(&changed, &dressed(&changed, &inferences)).is_err(),
                    "{lines:#?}\n{proof}"
                );
                tried += 1;
            }
        }
    }
    assert!(tried > 50, "{tried}");
}

/// Each of these programs has a model, and each proof leans on one thing that must be checked.
#[test]
fn known_tricks_are_rejected() {
    let tricks: &[(&str, &[&str], &str)] = &[
        (
            "d(1). d(2). p(X) : d(X). false :- p(1).",
            &["fire 1 gives d(1)", "fire 3(_) gives p(1)"],
            "a predicate in a condition is not closed",
        ),
        (
            "d(1). d(2). p(X) : d(X). false :- p(1).",
            &["fire 1 gives d(1)", "fire 2 gives d(2)", "close d/1", "fire 3(1) gives p(1)"],
            "the values do not fit the variables of the clause",
        ),
        (
            "p(1). q(2). false :- not p(_).",
            &["fire 1 gives p(1)", "close p/1", "violated 3(2)"],
            "the values do not fit the variables of the clause",
        ),
        (
            "p(1). false :- not p(1).",
            &["close p/1"],
            "this instance can still derive an atom: `p(1)`",
        ),
        (
            "q. p :- q. false :- not p.",
            &["close p/0"],
            "this clause needs a predicate that is not closed: `p :- q`",
        ),
        (
            "p(X). n(1..3). false :- p(X), not n(X).",
            &["fire 1(4) gives p(4)"],
            "a term has a symbol that is not in the program",
        ),
        (
            "p(X). n(a). n(b). false :- n(X), not p(X).",
            &["fire 1(a) gives p(a)", "close p/1"],
            "this instance can still derive an atom: `p(b)`",
        ),
        (
            "n(1). n(X) -> p(X + 1). false :- not p(2).",
            &["fire 3 gives not not p(2)", "unsupported p(2)"],
            "this instance may derive the atom: `n(X) -> p(X+1)`",
        ),
        (
            "a ; b. a :- b. b :- a.",
            &["split 1", "case a", "fire 3 gives b", "unstable a, b"],
            "this instance can still derive an atom: `a ; b`",
        ),
        (
            "declare v(3). declare w(3). v([1, 3]). v([L, _]) -> w({L}). w({1}) -> false.",
            &["fire 1 gives v({1..3})", "fire 2(1,_) gives w({1})"],
            "the antecedent of the instance does not hold here",
        ),
        (
            "declare v(3). v([1, 3]). v({1}) -> p. false :- not p.",
            &["fire 1 gives v({1..3})", "close v/1"],
            "constraint argument 1 of `v(_)` has no single value",
        ),
    ];
    for &(text, inferences, reason) in tricks {
        let program = program(text);
        let line = prepare(&program).clauses.len() + 2 + inferences.len();
        let rejection = check(&program, &dressed(&program, inferences)).unwrap_err();
        assert_eq!(rejection.to_string(), format!("line {line}: {reason}"), "{text}");
    }
}
