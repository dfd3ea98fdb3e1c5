//! Why an atom is in a model.

use std::borrow::Cow;

use serde::Serialize;

use super::generation::ModelGeneration;
use super::prepared::{Prepared, admit_for, reason};
use super::solver::Backend;
use super::{
    Failure, ProveOptions, QueryOptions, Strategy, Task, asp, claim, explain_answer, supports,
};
use crate::analysis::binding::is_evaluated;
use crate::budget::{Budget, Halt};
use crate::explain::{Inference, ModelName};
use crate::program::{Atom, Clause, Language, Literal, Program, Query, Term};
use crate::proof::Instance;
use crate::read;
use crate::term::{Name, TermId};
use crate::tree::{AtomId, Derived, Found, Model, Options, derivation};
use crate::work::Effort;

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WhyReport {
    pub atom: String,
    /// Whether the atom is in the model meant, or in any. None if the search was cut short.
    pub holds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The atom itself comes first, and each other atom stands once. A constraint atom stands once
    /// for each narrowing, which has the one before it among its premises.
    pub derivation: Vec<Inference>,
}

/// Which model is meant. By default it is any that has the atom.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct WhyOptions {
    /// Its shown atoms.
    pub model: Option<Vec<String>>,
    /// Its place, from 0, among the models that [`models`](super::models) lists with these shown
    /// atoms. None means the model that [`prove`](super::prove) gives, or else the first of them.
    pub nth: Option<usize>,
    /// Whether those were definite models.
    pub definite: bool,
    /// That of the run that gave the model.
    pub strategy: Strategy,
}

impl WhyOptions {
    pub(super) fn model_name(&self, program: &Program) -> Option<ModelName<'_>> {
        // An extended model stands for many, and has a set of several values in some atom.
        let is_wide = |atom: &String| {
            atom.split('{')
                .skip(1)
                .any(|it| it.split('}').next().is_some_and(|set| set.contains(',')))
        };
        let shown = self
            .model
            .as_deref()
            .filter(|atoms| program.declarations.is_empty() || !atoms.iter().any(is_wide));
        shown.map(|shown| ModelName { shown, nth: self.nth.unwrap_or(0) })
    }
}

pub(super) fn no_such_model() -> Failure {
    Failure::Inapplicable("the program has no such model: run it again".into())
}

/// Derives a ground atom in the first model whose shown atoms are `model`, or else in any that has it.
pub fn why(
    program: &Program,
    atom: &str,
    model: Option<&[String]>,
    budget: &Budget,
) -> Result<WhyReport, Failure> {
    let options = WhyOptions { model: model.map(<[String]>::to_vec), ..WhyOptions::default() };
    why_with(program, atom, &options, budget)
}

/// Derives a ground atom in the model that is meant. It fails if there is no such model.
pub fn why_with(
    program: &Program,
    atom: &str,
    options: &WhyOptions,
    budget: &Budget,
) -> Result<WhyReport, Failure> {
    admit_for(program, Task::Why)?;
    if program.dialect().is_answer_set {
        let mut last = Err(claim::not_an_atom(atom));
        for claim in claim::readings(program, atom)? {
            last = asp::why(program, claim, options.model_name(program), budget);
            if !last.as_ref().is_ok_and(|report| report.holds == Some(false)) {
                break;
            }
        }
        return last;
    } else if supports(program, Task::Prove).is_err() {
        // Prolog that is more than Horn clauses has answers, and no models.
        let mut program = program.clone();
        read::goal(&mut program, atom);
        if !program.queries.first().is_some_and(is_ground_atom) {
            return Err(claim::not_an_atom(atom));
        }
        let text = program.goal_text(&program.queries[0]);
        return why_by_query(&program, text, budget);
    }
    let atom = read_atom(atom)?;
    let text = atom.display(&[]).to_string();
    // To a query, a subset is a test that the value must pass, and arithmetic is evaluated.
    let is_plain = program.declaration(&atom).is_none() && atom.arguments.iter().all(is_value);
    let mut program = Cow::Borrowed(program);
    if options.model.is_none() {
        let program = program.to_mut();
        let is_query = is_plain && !program.dialect().is_classical;
        if is_query {
            // Prolog comes here only as Horn clauses, which mean the same in MGTP.
            program.language = Language::Mgtp;
        }
        // As a query, the atom also adds its symbols to those that an unbound variable ranges over.
        read::goal(program, &text);
        if is_query {
            return why_by_query(program, text, budget);
        }
    }
    let question = Question { prepared: &Prepared::new(&program), text, atom, options };
    let (derivation, reason) = match question.answer(budget) {
        Ok(Some(derivation)) => (derivation, None),
        Ok(None) if options.model.is_none() => (Vec::new(), None),
        Ok(None) => return Err(no_such_model()),
        Err(halt) => (Vec::new(), Some(reason(halt)?)),
    };
    let holds = reason.is_none().then_some(!derivation.is_empty());
    Ok(WhyReport { atom: question.text, holds, reason, derivation })
}

fn is_value(term: &Term) -> bool {
    !term.any(&is_evaluated)
}

/// Derives only what the atom needs, as its query would.
fn why_by_query(program: &Program, atom: String, budget: &Budget) -> Result<WhyReport, Failure> {
    let mut report =
        explain_answer(program, &program.queries[0], &QueryOptions::default(), 0, budget)?;
    // The first step is the query, whose one premise is the atom.
    if !report.derivation.is_empty() {
        report.derivation.remove(0);
    }
    report
        .derivation
        .iter_mut()
        .flat_map(|step| &mut step.premises)
        .for_each(|premise| *premise -= 1);
    Ok(WhyReport { atom, ..report })
}

fn read_atom(text: &str) -> Result<Atom, Failure> {
    let mut program = read::text("", Language::Mgtp);
    read::goal(&mut program, text);
    let query = program.queries.first().filter(|query| is_ground_atom(query));
    query.and_then(|it| it.body[0].positive().cloned()).ok_or_else(|| claim::not_an_atom(text))
}

pub(super) fn is_ground_atom(query: &Query) -> bool {
    query.variables.is_empty() && matches!(&query.body[..], [only] if only.positive().is_some())
}

struct Question<'a> {
    prepared: &'a Prepared<'a>,
    atom: Atom,
    text: String,
    options: &'a WhyOptions,
}

impl Question<'_> {
    /// None if no model fits.
    fn answer(&self, budget: &Budget) -> Result<Option<Vec<Inference>>, Halt> {
        let WhyOptions { nth, definite, strategy, .. } = *self.options;
        if nth.is_some() {
            return self.among_listed(definite, budget);
        }
        let options = ProveOptions { strategy, ..ProveOptions::default() };
        if let Ok(mut first) = ModelGeneration::new(self.prepared, &options, budget) {
            let mut verdict = first.finish()?;
            if !verdict.is_model {
                return Ok(None);
            }
            if self.fits(verdict.solver.model())? {
                return self.explain(verdict.solver.model()).map(Some);
            }
        }
        let may_be_extended = !self.prepared.program.declarations.is_empty();
        if may_be_extended && let Some(derivation) = self.among_listed(false, budget)? {
            return Ok(Some(derivation));
        }
        self.among_listed(true, budget)
    }

    /// Goes through the models in the order of `models`.
    fn among_listed(
        &self,
        definite: bool,
        budget: &Budget,
    ) -> Result<Option<Vec<Inference>>, Halt> {
        self.prepared.trust_models()?;
        let options = Options { enumerate: true, definite, ..Options::default() };
        let backend = Backend::of(self.options.strategy).unwrap_or(Backend::Either);
        let mut solver = self.prepared.solver(options, backend, budget)?;
        let mut earlier = self.options.nth.unwrap_or(0);
        while solver.run(&mut Effort::unlimited(budget))? == Found::Model {
            if self.fits(solver.model())? {
                if earlier == 0 {
                    return self.explain(solver.model()).map(Some);
                }
                earlier -= 1;
            }
        }
        Ok(None)
    }

    fn fits(&self, model: &Model) -> Result<bool, Halt> {
        Ok(match &self.options.model {
            Some(shown) => self.prepared.model(model)? == *shown,
            None => self.find(model).is_some(),
        })
    }

    fn find(&self, model: &Model) -> Option<AtomId> {
        let mut atoms = model.atoms(model.graph().number(&self.atom.predicate())?);
        atoms.find(|&atom| model.text(atom) == self.text)
    }

    /// Empty if the model lacks the atom.
    fn explain(&self, model: &mut Model) -> Result<Vec<Inference>, Halt> {
        self.find(model).map_or(Ok(Vec::new()), |atom| explain(self.prepared, model, atom))
    }
}

fn explain(prepared: &Prepared, model: &mut Model, atom: AtomId) -> Result<Vec<Inference>, Halt> {
    let derivation = derivation(model, &[atom])?;
    // The steps that build the Herbrand universe are left out.
    let is_told = |step: &Derived| match &step.instance {
        Some(instance) => !prepared.builds_universe(&model.clauses()[instance.clause]),
        None => step.is_choice(),
    };
    let mut numbers = Vec::new();
    derivation.iter().fold(0, |told, step| {
        numbers.push(is_told(step).then_some(told));
        told + usize::from(is_told(step))
    });
    let describer = Describer::new(prepared.original);
    let describe = |step: &Derived| Inference {
        atom: step.text(model),
        premises: step.premises.iter().filter_map(|&premise| numbers[premise]).collect(),
        ..describer.describe(step, model)
    };
    Ok(derivation.iter().filter(|step| is_told(step)).map(describe).collect())
}

/// Shows an instance of a generated clause as one of the clause that the user wrote.
pub(super) struct Describer<'a> {
    program: &'a Program,
    written: Vec<&'a Clause>,
}

impl<'a> Describer<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut written = Vec::from_iter(&program.clauses);
        written.sort_by_key(|clause| clause.span);
        Self { program, written }
    }

    /// An inference with no atom and no premises.
    pub fn describe(&self, step: &Derived, model: &Model) -> Inference {
        if step.is_choice() {
            let instance = format!("{} is chosen", step.text(model));
            return Inference { instance, ..Inference::default() };
        }
        let Some(Instance { clause, bindings }) = &step.instance else {
            return Inference::default();
        };
        let run = &model.clauses()[*clause];
        let find = |span| self.written.binary_search_by_key(&span, |written| written.span).ok();
        let clause = run.source().and_then(find).map_or(run, |at| self.written[at]);
        let values = values(clause, bindings, model);
        let absent = clause.body.iter().filter_map(Literal::negated);
        Inference {
            instance: clause.display(&values).to_string(),
            location: clause.source().map(|span| self.program.sources.location(span)),
            absent: absent.map(|atom| atom.display(&values).to_string()).collect(),
            ..Inference::default()
        }
    }
}

/// A variable that has no one value keeps its name.
fn values(clause: &Clause, bindings: &[TermId], model: &Model) -> Vec<Name> {
    let value = |(name, &term): (&Name, _)| {
        if term == TermId::NONE { name.clone() } else { model.terms().text(term).into() }
    };
    clause.variables.iter().zip(bindings).map(value).collect()
}
