//! Follows a false conjecture down to the atoms that make it false, through definitions.

use super::formulas::{Formula, Kind};
use super::truth::Scope;
use super::{FailureStep, Structure, Witness};
use crate::budget::{Budget, Stop};
use crate::first_order::clauses::{Symbol, Term};
use crate::program::{Connective, Program, Quantifier};

const MAX_STEPS: usize = 60;
/// A formula that fails for every value is shown for each, if there are no more than this.
const MAX_CASES: usize = 8;
/// Nested quantifiers can take exponential time to evaluate.
const MAX_EVALUATIONS: u64 = 2_000_000;

struct Explainer<'a> {
    program: &'a Program,
    /// The constants that stand for the conjecture's variables.
    constants: &'a [Symbol],
    /// The number of the conjecture, while the formula in hand is a part of it with one value for each variable.
    conjecture: Option<usize>,
    witnesses: Vec<Witness>,
    steps: Vec<FailureStep>,
}

pub(super) fn explain(
    structure: &Structure,
    constants: &[Symbol],
    program: &Program,
    budget: &Budget,
) -> (Vec<Witness>, Vec<FailureStep>) {
    let budget = &budget.for_ticks(MAX_EVALUATIONS);
    let (witnesses, steps) = Default::default();
    let mut explainer = Explainer { program, constants, conjecture: None, witnesses, steps };
    for (number, statement) in
        structure.statements.iter().enumerate().filter(|(_, it)| it.is_conjecture)
    {
        explainer.conjecture = Some(number);
        // What is said before a limit is reached is still true.
        _ = explainer.conjecture(&mut Scope::new(structure, statement, budget));
    }
    (explainer.witnesses, explainer.steps)
}

impl Explainer<'_> {
    fn conjecture(&mut self, scope: &mut Scope) -> Result<(), Stop> {
        let formula = &scope.statement.formula;
        let free = formula.free_variables(&scope.structure.bank);
        if self.choose(scope, &free, formula, false)? {
            let note = (!free.is_empty()).then(|| format!("for {}", scope.assignment(&free)));
            self.step(scope, formula, 0, note)?;
        }
        Ok(())
    }

    /// Gives the variables values under which the formula has this truth, if there are any.
    fn choose(
        &mut self,
        scope: &mut Scope,
        variables: &[usize],
        formula: &Formula,
        truth: bool,
    ) -> Result<bool, Stop> {
        let Structure { sorts, model, .. } = scope.structure;
        let elements = Vec::from_iter(
            self.constants
                .iter()
                .map(|&it| (sorts.of_value(it), Some(model.entry(it, std::iter::empty())))),
        );
        let are_witnesses = |scope: &Scope| {
            variables.iter().all(|&it| elements.contains(&(scope.sort(it), scope.values[it])))
        };
        let is_found = scope
            .find(variables, |it| Ok(are_witnesses(it) && it.holds(formula)? == truth))?
            || scope.find(variables, |it| Ok(it.holds(formula)? == truth))?;
        if let Some(conjecture) = self.conjecture.filter(|_| is_found) {
            self.witnesses.extend(variables.iter().map(|&number| Witness {
                variable: scope.statement.variables[number].0.to_string(),
                value: scope.element(Term::variable(number)).into(),
                place: (conjecture, number),
                element: scope.value(Term::variable(number)),
            }));
        }
        Ok(is_found)
    }

    /// A line for the formula, and then those for the parts that decide it.
    fn step(
        &mut self,
        scope: &mut Scope,
        formula: &Formula,
        depth: usize,
        note: Option<String>,
    ) -> Result<(), Stop> {
        let (holds, at) = (scope.holds(formula)?, self.steps.len());
        let location = self.program.sources.location(formula.span.unwrap_or(scope.statement.span));
        self.steps.push(FailureStep { depth, formula: scope.text(formula), holds, note, location });
        if at < MAX_STEPS
            && let Some(more) = self.parts(scope, formula, holds, depth + 1)?
        {
            let note = &mut self.steps[at].note;
            *note = Some(note.take().map_or(more.clone(), |first| format!("{first}, {more}")));
        }
        Ok(())
    }

    /// Gives what there is to add on the formula's own line.
    fn parts(
        &mut self,
        scope: &mut Scope,
        formula: &Formula,
        holds: bool,
        depth: usize,
    ) -> Result<Option<String>, Stop> {
        let deciding = match &formula.kind {
            Kind::Truth(_) => return Ok(None),
            Kind::Atom(atom) => return self.atom(scope, *atom, depth),
            Kind::Not(operand) => return self.parts(scope, operand, !holds, depth),
            Kind::Quantified(quantifier, bound, inner) => {
                let has_witness = holds == (*quantifier == Quantifier::Exists);
                let note = self.quantified(scope, bound, inner, (holds, has_witness), depth);
                scope.forget(bound);
                return note;
            }
            Kind::Connected(Connective::And, parts) if !holds => scope.first_with(parts, false)?,
            Kind::Connected(Connective::Or, parts) if holds => scope.first_with(parts, true)?,
            Kind::Connected(Connective::Implies, sides) if holds => {
                Some(&sides[usize::from(scope.holds(&sides[0])?)])
            }
            Kind::Connected(..) => None,
        };
        for part in deciding.map_or(formula.parts(), std::slice::from_ref) {
            self.step(scope, part, depth, None)?;
        }
        Ok(None)
    }

    fn quantified(
        &mut self,
        scope: &mut Scope,
        bound: &[usize],
        inner: &Formula,
        (holds, has_witness): (bool, bool),
        depth: usize,
    ) -> Result<Option<String>, Stop> {
        if has_witness {
            self.choose(scope, bound, inner, holds)?;
            let note = format!("for {}", scope.assignment(bound));
            match inner.kind {
                Kind::Connected(..) => _ = self.parts(scope, inner, holds, depth)?,
                _ => self.step(scope, inner, depth, None)?,
            }
            return Ok(Some(note));
        }
        let cases = bound.iter().fold(1, |cases: usize, &it| cases.saturating_mul(scope.size(it)));
        if !holds && cases <= MAX_CASES {
            let conjecture = self.conjecture.take();
            scope.find(bound, |scope| {
                let note = Some(format!("with {}", scope.assignment(bound)));
                let part = match &inner.kind {
                    Kind::Connected(Connective::And, parts) => scope.first_with(parts, false)?,
                    _ => None,
                };
                self.step(scope, part.unwrap_or(inner), depth, note).map(|()| false)
            })?;
            self.conjecture = conjecture;
        }
        Ok(None)
    }

    fn atom(&mut self, scope: &Scope, atom: Term, depth: usize) -> Result<Option<String>, Stop> {
        let Structure { bank, statements, .. } = scope.structure;
        let mut definitions = statements.iter().filter_map(|it| Some((it, it.definition()?)));
        let Some((statement, (head, body))) =
            definitions.find(|(_, (head, _))| bank.symbol(*head) == bank.symbol(atom))
        else {
            let values =
                bank.arguments(atom).iter().map(|&it| (scope.term_text(it), scope.element(it)));
            let renamed = values.filter(|(term, element)| term != element);
            let renamed =
                Vec::from_iter(renamed.map(|(term, element)| format!("{term} = {element}")));
            return Ok((!renamed.is_empty()).then(|| format!("where {}", renamed.join(", "))));
        };
        let mut inner = scope.enter(statement);
        for (parameter, &argument) in bank.arguments(head).iter().zip(bank.arguments(atom)) {
            parameter
                .as_variable()
                .into_iter()
                .for_each(|it| inner.values[it] = Some(scope.value(argument)));
        }
        let conjecture = self.conjecture.take();
        let holds = inner.holds(body)?;
        match body.kind {
            Kind::Connected(..) => _ = self.parts(&mut inner, body, holds, depth)?,
            _ => self.step(&mut inner, body, depth, None)?,
        }
        self.conjecture = conjecture;
        Ok(Some(format!("by the definition {}", statement.name)))
    }
}
