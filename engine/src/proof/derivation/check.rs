//! Checks a saved derivation, one line at a time. It shares no inference with the provers.

use rustc_hash::FxHashSet;

use super::Preparation;
use super::closure::is_contradictory;
use super::terms::{Id, Literal, Terms};
use crate::budget::{Budget, Stop};
use crate::program::Program;
use crate::transform::{clausify, prepare, reduced_clauses};

/// The outer error is a limit, and the inner one says what is wrong with the line.
type Checked<T> = Result<Result<T, &'static str>, Stop>;

struct Step {
    clause: Vec<Literal>,
    is_definition: bool,
}

#[derive(Default)]
pub(in crate::proof) struct StepChecker {
    terms: Terms,
    /// The program's clauses, in normal form.
    inputs: FxHashSet<Vec<Literal>>,
    steps: Vec<Step>,
    /// The ground clauses that the next inference may use.
    premises: Vec<Vec<Literal>>,
    /// The variables that its folds have chosen. Nothing after a fold may have them but a `use`.
    witnesses: FxHashSet<Id>,
    pub inferences: u64,
}

impl StepChecker {
    /// None unless the line is a `clauses` line.
    pub fn new(program: &Program, line: &str) -> Option<Self> {
        let mut checker = Self::default();
        let name = line.strip_prefix("clauses ").filter(|_| program.dialect().is_classical)?;
        let clauses = if name == Preparation::Plain.name() {
            prepare(program).into_owned().clauses
        } else if name == Preparation::Reduced.name() {
            reduced_clauses(program, clausify(program)).0
        } else {
            return None;
        };
        for clause in &clauses {
            if let Some(literals) = checker.terms.of_clause(clause) {
                checker.inputs.insert(checker.terms.normal_form(&literals));
            }
        }
        Some(checker)
    }

    pub fn is_finished(&self) -> bool {
        self.premises.is_empty() && self.steps.last().is_some_and(|last| last.clause.is_empty())
    }

    pub fn line(&mut self, line: &str, budget: &Budget) -> Checked<()> {
        budget.tick_holding(|| self.terms.bytes() + 100 * self.steps.len())?;
        let (mut words, symbols) = (line.splitn(3, ' '), self.terms.kinds.len());
        let (word, number) = (words.next(), words.next().and_then(|it| it.parse::<usize>().ok()));
        let clause = words.next().and_then(|text| self.terms.read_clause(text));
        let (Some(word), Some(number), Some(clause)) = (word, number, clause) else {
            return Ok(Err("expected a word, a number and a clause"));
        };
        let fault = match word {
            "use" | "fold" => return Ok(self.add_premise(number, clause, word == "fold")),
            _ if number != self.steps.len() + 1 => Some("the steps are not numbered in order"),
            "infer" => self.inference_fault(&clause, budget)?,
            _ if !self.premises.is_empty() => Some("expected `infer` after its premises"),
            "input" if self.inputs.contains(&self.terms.normal_form(&clause)) => None,
            "input" => Some("this is no clause of the program"),
            "define" => self.definition_fault(&clause, symbols),
            _ => Some("expected `input`, `define`, `use`, `fold`, `infer` or `end`"),
        };
        self.steps.push(Step { clause, is_definition: word == "define" });
        Ok(fault.map_or(Ok(()), Err))
    }

    fn parts(&self, literals: &[Literal]) -> FxHashSet<Id> {
        self.terms.parts(literals.iter().map(|literal| literal.atom))
    }

    /// Only the symbols from `first_new` on are new.
    fn definition_fault(&self, clause: &[Literal], first_new: usize) -> Option<&'static str> {
        let Some((name, rest)) = clause.split_first() else { return Some("it defines nothing") };
        let named = &self.terms.nodes[name.atom];
        let is_new = named.symbol >= first_new
            && rest.iter().all(|it| self.terms.nodes[it.atom].symbol != named.symbol);
        let parameters = named.arguments.iter().filter(|&&it| self.terms.is_variable(it));
        if !is_new {
            Some("the predicate that it defines is not new")
        } else if FxHashSet::from_iter(parameters).len() != named.arguments.len() {
            Some("the arguments of what it defines are not distinct variables")
        } else {
            None
        }
    }

    fn add_premise(
        &mut self,
        number: usize,
        instance: Vec<Literal>,
        is_fold: bool,
    ) -> Result<(), &'static str> {
        let step =
            self.steps.get(number.wrapping_sub(1)).ok_or("no earlier step has this number")?;
        let values = self
            .terms
            .matching(&step.clause, &instance)
            .ok_or("this is no instance of that step")?;
        if !is_fold {
            self.premises.push(instance);
            return Ok(());
        } else if !step.is_definition {
            return Err("only a definition can be folded");
        }
        // Where the name is false, some values make all its literals false. The variables stand for those.
        let (parameters, arguments) = (self.parts(&step.clause[..1]), self.parts(&instance[..1]));
        let mut is_free = self.parts(&instance).is_disjoint(&self.witnesses);
        for (variable, value) in values {
            if self.terms.is_variable(variable) && !parameters.contains(&variable) {
                is_free &= self.terms.is_variable(value)
                    && !arguments.contains(&value)
                    && self.witnesses.insert(value);
            }
        }
        self.premises
            .extend(instance[1..].iter().map(|it| vec![instance[0].negated(), it.negated()]));
        if is_free {
            Ok(())
        } else {
            Err("a variable of the folded literals is not free to be chosen")
        }
    }

    fn inference_fault(
        &mut self,
        clause: &[Literal],
        budget: &Budget,
    ) -> Result<Option<&'static str>, Stop> {
        self.inferences += 1;
        let witnesses = std::mem::take(&mut self.witnesses);
        if !witnesses.is_empty() && !self.parts(clause).is_disjoint(&witnesses) {
            return Ok(Some("the clause has a variable that a fold has chosen"));
        }
        let denied = clause.iter().map(|literal| vec![literal.negated()]);
        let clauses = denied.chain(self.premises.drain(..)).collect();
        let follows = is_contradictory(clauses, &self.terms, budget)?;
        Ok((!follows).then_some("the clause does not follow from these instances"))
    }
}
