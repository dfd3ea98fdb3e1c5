//! The derivation behind a refutation by saturation.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Saturation;
use super::clause::{ClauseLiterals, Id, mirrored};
use super::record::Parent;
use super::splitter::by_shape;
use crate::budget::{Budget, Stop};
use crate::first_order::clauses::{Bank, Literal, Problem, StepWriter, Steps, Use, components};
use crate::sat::Lit;

struct Export<'a> {
    saturation: &'a mut Saturation,
    problem: &'a Problem,
    /// By name: the literal that stands for it, and its component unless that is the same.
    cases: FxHashMap<Lit, (Literal, Option<ClauseLiterals>)>,
    definitions: FxHashMap<Lit, usize>,
    steps: FxHashMap<Id, usize>,
}

impl Saturation {
    /// `core` is the empty clause, or else clauses that were split or empty and leave no choice of cases.
    pub(super) fn steps(
        &mut self,
        problem: &Problem,
        core: &[usize],
        budget: &Budget,
    ) -> Result<Option<Steps>, Stop> {
        let (mut writer, mut cases) =
            (StepWriter::new(std::mem::take(&mut self.bank), budget), FxHashMap::default());
        let mut names = Vec::from_iter(&self.splitter.names);
        names.sort_unstable_by_key(|(_, name)| **name);
        for (component, &name) in names {
            let (literal, component) = match component[..] {
                [only] if writer.bank.is_ground(only.atom()) => (only, None),
                _ => (Literal::new(writer.bank.helper(&[]), true), Some(component.clone())),
            };
            cases.insert(name, (literal, component));
            cases.entry(!name).or_insert((!literal, None));
        }
        let needed = self.splitter.log.clauses().filter_map(|(clause, source)| {
            Some((clause.to_vec(), source.filter(|id| core.binary_search(id).is_ok())? as Id))
        });
        let (clauses, ids): (Vec<_>, Vec<_>) = needed.unzip();
        let clauses = Vec::from_iter(clauses.iter().map(Vec::as_slice));
        let meanings = FxHashMap::from_iter(cases.iter().map(|(&name, case)| (name, case.0)));
        let (definitions, steps) = Default::default();
        let mut export = Export { saturation: self, problem, cases, definitions, steps };
        if let (&[empty], []) = (core, &clauses[..]) {
            export.clause(empty as Id, &mut writer)?;
            return Ok(Some(writer.steps));
        }
        let split = |writer: &mut StepWriter, at: usize| export.split(ids[at], clauses[at], writer);
        Ok(writer.refute(&clauses, |name| meanings[&name], split)?.then_some(writer.steps))
    }
}

impl Export<'_> {
    /// The literals, and then the denial of each case that the clause rests on.
    fn with_cases(&self, id: Id, literals: &[Literal]) -> Vec<Literal> {
        let assumptions = &self.saturation.clause(id).assumptions;
        literals.iter().copied().chain(assumptions.iter().map(|name| !self.cases[name].0)).collect()
    }

    /// The definition of a case, with these literals for its own. None if the case is a ground literal.
    fn definition(
        &mut self,
        name: Lit,
        literals: &[Literal],
        writer: &mut StepWriter,
    ) -> Result<Option<Use>, Stop> {
        let (literal, Some(ref component)) = self.cases[&name] else { return Ok(None) };
        if let Entry::Vacant(entry) = self.definitions.entry(name) {
            entry.insert(writer.define(&[&[!literal], &component[..]].concat())?);
        }
        Ok(Some(Use::of(self.definitions[&name], [&[!literal], literals].concat())))
    }

    /// Writes the step for a clause, after those for all that it follows from.
    fn clause(&mut self, root: Id, writer: &mut StepWriter) -> Result<usize, Stop> {
        let mut open = vec![root];
        while let Some(&id) = open.last() {
            let (clause, waiting) = (self.saturation.clause(id), open.len());
            open.extend(clause.parents.iter().filter(|parent| !self.steps.contains_key(parent)));
            if open.len() == waiting {
                open.pop();
                if !self.steps.contains_key(&id) {
                    let step = self.step(id, writer)?;
                    self.steps.insert(id, step);
                }
            }
        }
        Ok(self.steps[&root])
    }

    fn step(&mut self, id: Id, writer: &mut StepWriter) -> Result<usize, Stop> {
        // The replay makes its terms in the bank that the writer has.
        std::mem::swap(&mut self.saturation.bank, &mut writer.bank);
        let (rule, uses) =
            self.saturation.replay(id, &|it| self.problem.clauses[it].literals[..].into());
        std::mem::swap(&mut self.saturation.bank, &mut writer.bank);
        let concluded = self.saturation.clause(id).literals.clone();
        let mut instances = Vec::new();
        for (parent, literals) in &uses {
            instances.extend(match *parent {
                Parent::Clause(parent) => {
                    Some(Use::of(self.steps[&parent], self.with_cases(parent, literals)))
                }
                Parent::Case(name) => self.definition(name, literals, writer)?,
                Parent::Input(number) => {
                    let written = &self.problem.clauses[number].literals;
                    if has_all(&mut writer.bank, &concluded, written) && literals[..] == written[..]
                    {
                        return writer.input(number, &concluded);
                    }
                    Some(Use::of(writer.input(number, written)?, literals.to_vec()))
                }
            });
        }
        writer.infer(rule, &self.with_cases(id, &concluded), &instances)
    }

    /// The propositional clause that the solver was given for a clause.
    fn split(&mut self, id: Id, names: &[Lit], writer: &mut StepWriter) -> Result<Use, Stop> {
        let clause = self.saturation.clause(id).clone();
        let whole = Use::of(self.clause(id, writer)?, self.with_cases(id, &clause.literals));
        let mut uses = Vec::new();
        for (part, &name) in components(&writer.bank, &clause.literals)
            .into_iter()
            .zip(&names[clause.assumptions.len()..])
        {
            let part = by_shape(&mut writer.bank, part);
            uses.extend(
                self.definition(name, &part, writer)?.map(|it| Use { is_fold: true, ..it }),
            );
        }
        if uses.is_empty() {
            return Ok(whole);
        }
        uses.push(whole);
        let literals = Vec::from_iter(names.iter().map(|name| self.cases[name].0));
        Ok(Use::of(writer.infer("splitting", &literals, &uses)?, literals))
    }
}

/// Whether each of the `wanted` literals is there, perhaps with its sides exchanged.
fn has_all(bank: &mut Bank, literals: &[Literal], wanted: &[Literal]) -> bool {
    wanted.iter().all(|&literal| {
        let other = mirrored(bank, literal.atom()).map(|atom| literal.with(atom));
        literals.contains(&literal) || other.is_some_and(|other| literals.contains(&other))
    })
}
