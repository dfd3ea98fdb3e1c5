//! The derivation behind a refutation by instances: the pieces of the clauses, and then the lemmas.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Instances;
use crate::budget::{Budget, Stop};
use crate::first_order::clauses::{Literal, Problem, StepWriter, Steps, Use};
use crate::sat::Lit;

/// The steps that have been written for the pieces of one clause.
#[derive(Default)]
struct Written {
    input: Option<usize>,
    definitions: Vec<usize>,
}

impl Instances {
    /// `core` has the numbers of clauses whose instances have no model, in order.
    pub(super) fn steps(
        &self,
        problem: &Problem,
        core: &[usize],
        budget: &Budget,
    ) -> Result<Option<Steps>, Stop> {
        let logged = self.log.clauses().zip(self.logged_rules.iter().flatten());
        let needed = logged
            .filter(|((_, source), _)| source.is_some_and(|it| core.binary_search(&it).is_ok()));
        let (clauses, rules): (Vec<_>, Vec<_>) =
            needed.map(|((clause, _), &rule)| (clause, rule as usize)).unzip();
        let meaning = |lit: Lit| Literal::new(self.atoms[lit.variable()].term, lit.is_positive());
        let (mut pieces, mut sources) = (FxHashMap::default(), FxHashMap::default());
        let mut writer = StepWriter::new(self.bank.clone(), budget);
        let is_refuted = writer.refute(&clauses, meaning, |writer, at| {
            let rule = rules[at];
            if let Entry::Vacant(entry) = pieces.entry(rule) {
                let written = sources.entry(self.rules.rules[rule].source).or_default();
                entry.insert(self.piece(rule, problem, written, writer)?);
            }
            Ok(Use::of(pieces[&rule], clauses[at].iter().map(|&lit| meaning(lit)).collect()))
        })?;
        Ok(is_refuted.then_some(writer.steps))
    }

    /// The step for a rule, with its literals in the order of its instances.
    fn piece(
        &self,
        rule: usize,
        problem: &Problem,
        written: &mut Written,
        writer: &mut StepWriter,
    ) -> Result<usize, Stop> {
        let rule = &self.rules.rules[rule];
        let (whole, split) =
            (&problem.clauses[rule.source].literals, &self.rules.splits[rule.source]);
        let piece = &split.pieces[rule.piece];
        let mut literals = piece.literals.clone();
        literals.sort_by_key(|literal| !literal.is_positive());
        if split.definitions.is_empty() {
            return writer.input(rule.source, &literals);
        } else if written.definitions.is_empty() {
            written.definitions =
                split.definitions.iter().map(|it| writer.define(it)).collect::<Result<_, _>>()?;
        }
        let definition =
            |at: usize| Use::of(written.definitions[at], split.definitions[at].clone());
        let origin = match (piece.origin, written.input) {
            (Some(at), _) => definition(at),
            (None, Some(input)) => Use::of(input, whole.clone()),
            (None, None) => {
                Use::of(*written.input.insert(writer.input(rule.source, whole)?), whole.clone())
            }
        };
        let folds = piece.folds.iter().map(|&at| Use { is_fold: true, ..definition(at) });
        writer.infer("splitting", &literals, &Vec::from_iter(folds.chain([origin])))
    }
}
