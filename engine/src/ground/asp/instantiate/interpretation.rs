//! Answers questions about the atoms of a ground program, with the grounder's own joins.

use rustc_hash::FxHashMap;

use super::Grounder;
use super::join::Join;
use super::plan::Action;
use crate::budget::{Budget, Stop};
use crate::ground::asp::compile::{Compiler, Variables};
use crate::ground::asp::expression::Bindings;
use crate::ground::asp::rule::{Head, Rule};
use crate::ground::atoms::Atoms;
use crate::ground::program::{GroundProgram, Ledger};
use crate::ground::values::Values;
use crate::program::asp::{BodyLiteral, Term};
use crate::term::TermId;

/// Each atom is true, false or undecided. In a model none is undecided. Without one, the facts are
/// true and the other atoms that may be derived are undecided.
pub(crate) struct Interpretation<'a> {
    grounder: Grounder<'a>,
    projections: FxHashMap<(usize, Vec<u32>), usize>,
}

/// A body, compiled.
pub(crate) struct Question {
    rules: Vec<Rule>,
    variables: usize,
}

/// An instance of a body that is not false.
pub(crate) struct Solution {
    /// By variable. [`TermId::NONE`] for one that is local, or is not in the body.
    pub values: Vec<TermId>,
    pub outputs: Vec<TermId>,
    pub is_true: bool,
}

impl<'a> Interpretation<'a> {
    /// `model` says of each atom whether it holds.
    pub fn new(ground: GroundProgram, model: Option<&[bool]>, budget: &'a Budget) -> Self {
        let GroundProgram { values, mut atoms, formulas, .. } = ground;
        if let Some(model) = model {
            atoms.settle(model);
        }
        let bindings = Bindings { values, ..Bindings::default() };
        let mut grounder = Grounder::new(bindings, atoms, Ledger::default(), budget);
        grounder.formulas = formulas;
        Self { grounder, projections: FxHashMap::default() }
    }

    pub fn atoms(&self) -> &Atoms {
        &self.grounder.atoms
    }

    pub fn values(&self) -> &Values {
        &self.grounder.bindings.values
    }

    pub fn values_mut(&mut self) -> &mut Values {
        &mut self.grounder.bindings.values
    }

    /// Counts a step of work that holds so many more bytes.
    pub fn tick(&self, bytes: usize) -> Result<(), Stop> {
        self.grounder.tick_holding(bytes)
    }

    pub fn question(
        &mut self,
        variables: &Variables,
        body: &[BodyLiteral],
        outputs: &[Term],
    ) -> Result<Question, Stop> {
        let Grounder { bindings, atoms, ledger, budget, .. } = &mut self.grounder;
        let mut compiler = Compiler::new(bindings, atoms, ledger, budget);
        compiler.projections = std::mem::take(&mut self.projections);
        compiler.add_question(variables, body, outputs)?;
        self.projections = compiler.projections;
        let is_asked = |rule: &Rule| matches!(rule.head, Head::Answer(_));
        let (rules, projecting): (Vec<_>, Vec<_>) = compiler.rules.into_iter().partition(is_asked);
        projecting.iter().try_for_each(|rule| self.grounder.run_whole(rule))?;
        Ok(Question { rules, variables: variables.names.len() })
    }

    /// The first solutions in which the variables have these `values`, as far as they are given. None
    /// if the body needs the value of another.
    pub fn ask(
        &mut self,
        question: &Question,
        values: &[TermId],
        limit: usize,
    ) -> Result<Option<Vec<Solution>>, Stop> {
        let (grounder, mut solutions) = (&mut self.grounder, Vec::new());
        for rule in &question.rules {
            let mut slots = values[..values.len().min(question.variables)].to_vec();
            slots.resize(rule.slots, TermId::NONE);
            let mut bound = Vec::from_iter(slots.iter().map(|&value| value != TermId::NONE));
            let plan = grounder.plan(&rule.body, &mut bound, None)?;
            if plan.iter().any(|step| matches!(step.action, Action::Fail)) {
                return Ok(None);
            }
            let Head::Answer(outputs) = &rule.head else { continue };
            grounder.bindings.slots = slots;
            let mut join = Join::new(&plan, &[]);
            while solutions.len() < limit && join.next(grounder)? {
                let size = size_of::<Solution>() + 32 + 4 * (rule.slots + outputs.len());
                grounder.tick_holding(size * solutions.len())?;
                let Some(outputs) = grounder.bindings.evaluate_all(outputs) else { continue };
                solutions.push(Solution {
                    values: grounder.bindings.slots[..question.variables].to_vec(),
                    outputs: outputs.into_vec(),
                    is_true: join.literals().next().is_none(),
                });
            }
            grounder.forget_gathered();
        }
        Ok(Some(solutions))
    }
}
