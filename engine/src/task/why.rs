//! Why an atom is in a model.

use serde::Serialize;

use super::prepared::{Prepared, admit, reason};
use super::solver::Backend;
use super::tree_search::TreeSearch;
use super::{Failure, ProveOptions, Strategy};
use crate::budget::{Budget, Halt};
use crate::generate::{AtomId, Derived, Found, Options, Search};
use crate::program::{Atom, Clause, Language, Literal, Program};
use crate::read;
use crate::source::Location;
use crate::term::{Name, TermId};

/// One atom of a derivation.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Inference {
    pub atom: String,
    /// The clause that derives it, with values in the place of its variables.
    pub instance: String,
    /// None for an axiom, such as one of equality.
    #[serde(flatten)]
    pub location: Option<Location>,
    /// The atoms that the instance needs, as indexes into the derivation.
    pub premises: Vec<usize>,
    /// The atoms that the instance assumes absent.
    pub absent: Vec<String>,
}

#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct WhyReport {
    pub atom: String,
    /// Whether the atom is in the model meant, or in any. None if the search was cut short.
    pub holds: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    /// The atom itself comes first, and each other atom stands once.
    pub derivation: Vec<Inference>,
}

/// Derives a ground atom in the model whose shown atoms are `model`, or else in any that has it.
pub fn why(
    program: &Program,
    atom: &str,
    model: Option<&[String]>,
    budget: &Budget,
) -> Result<WhyReport, Failure> {
    admit(program)?;
    let atom = read_atom(atom)?;
    let text = atom.display(&[]).to_string();
    let question = Question { prepared: &Prepared::new(program), text, atom, model };
    let (derivation, reason) = match question.answer(budget) {
        Ok(derivation) => (derivation, None),
        Err(halt) => (Vec::new(), Some(reason(halt)?)),
    };
    let holds = reason.is_none().then_some(!derivation.is_empty());
    Ok(WhyReport { atom: question.text, holds, reason, derivation })
}

fn read_atom(text: &str) -> Result<Atom, Failure> {
    let mut program = read::text("", Language::Mgtp);
    read::goal(&mut program, text);
    let query =
        program.queries.first().filter(|query| query.body.len() == 1 && query.variables.is_empty());
    query.and_then(|query| query.body[0].positive().cloned()).ok_or_else(|| {
        Failure::Inapplicable(format!(
            "`{text}` is not one atom without variables, such as `path(a,b)`"
        ))
    })
}

struct Question<'a> {
    prepared: &'a Prepared<'a>,
    atom: Atom,
    text: String,
    model: Option<&'a [String]>,
}

impl Question<'_> {
    /// Looks at the model that `prove` gives, and then at those that `models` does.
    fn answer(&self, budget: &Budget) -> Result<Vec<Inference>, Halt> {
        // The SAT back end cannot say which instance gave a constraint atom its value.
        let has_subsets = !self.prepared.program.declarations.is_empty();
        let (strategy, backend) = if has_subsets {
            (Strategy::Plain, Backend::Tree)
        } else {
            (Strategy::Auto, Backend::Either)
        };
        let options = ProveOptions { strategy, ..ProveOptions::default() };
        if let Ok(mut first) = TreeSearch::new(self.prepared, &options, budget)
            && let Some(mut verdict) = first.run(u64::MAX)?
        {
            if !verdict.is_model {
                return Ok(Vec::new());
            }
            if let Some(derivation) = self.look_at(verdict.solver.model())? {
                return Ok(derivation);
            }
        }
        self.prepared.trust_models()?;
        for definite in [false, true].into_iter().filter(|&definite| definite || has_subsets) {
            let options = Options { enumerate: true, definite, ..Options::default() };
            let mut search = self.prepared.solver(options, backend, budget)?;
            while search.run(u64::MAX)? == Found::Model {
                if let Some(derivation) = self.look_at(search.model())? {
                    return Ok(derivation);
                }
            }
        }
        Ok(Vec::new())
    }

    /// None if this is not the model that is meant.
    fn look_at(&self, search: &mut Search) -> Result<Option<Vec<Inference>>, Halt> {
        if let Some(model) = self.model
            && self.prepared.model(search)? != model
        {
            return Ok(None);
        }
        let predicate = search.graph().number(&self.atom.predicate());
        let mut atoms = predicate.iter().flat_map(|&predicate| search.rows(predicate)).copied();
        match atoms.find(|&atom| !search.is_spare(atom) && search.text(atom) == self.text) {
            Some(atom) => explain(self.prepared, search, atom).map(Some),
            None => Ok(self.model.map(|_| Vec::new())),
        }
    }
}

fn explain(prepared: &Prepared, search: &mut Search, atom: AtomId) -> Result<Vec<Inference>, Halt> {
    let derivation = search.derivation(&[atom])?;
    // The steps that build the Herbrand universe are left out.
    let is_told = |step: &Derived| {
        step.instance
            .as_ref()
            .is_some_and(|own| !prepared.builds_universe(&search.clauses()[own.clause]))
    };
    let mut numbers = Vec::new();
    derivation.iter().fold(0, |told, step| {
        numbers.push(is_told(step).then_some(told));
        told + usize::from(is_told(step))
    });
    let describer = Describer::new(prepared.original);
    let describe = |step: &Derived| {
        let instance = step.instance.as_ref()?;
        let run = Some(&search.clauses()[instance.clause]).filter(|_| is_told(step))?;
        Some(Inference {
            atom: search.text(step.atom),
            premises: step.premises.iter().filter_map(|&premise| numbers[premise]).collect(),
            ..describer.describe(run, &instance.bindings, search)
        })
    };
    Ok(derivation.iter().filter_map(describe).collect())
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
    pub fn describe(&self, run: &Clause, bindings: &[TermId], search: &Search) -> Inference {
        let find = |span| self.written.binary_search_by_key(&span, |own| own.span).ok();
        let clause = run.source().and_then(find).map_or(run, |at| self.written[at]);
        let values = values(clause, bindings, search);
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
fn values(clause: &Clause, bindings: &[TermId], search: &Search) -> Vec<Name> {
    let value = |(name, &term): (&Name, _)| {
        if term == TermId::NONE { name.clone() } else { search.terms().text(term).into() }
    };
    clause.variables.iter().zip(bindings).map(value).collect()
}
