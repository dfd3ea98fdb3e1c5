//! The truth of formulas in the model, and their text.

use super::formulas::{Formula, Kind, Statement};
use super::{CounterModel, Structure};
use crate::budget::{Budget, Stop};
use crate::first_order::advance;
use crate::first_order::clauses::{Sort, Term};
use crate::program::{Connective, Quantifier};
use crate::source::FileId;

/// So many values of a formula's free variables are listed.
const MAX_CASES: usize = 5;

/// One statement, with values for some of its variables.
#[derive(Clone)]
pub(super) struct Scope<'a> {
    pub structure: &'a Structure,
    pub statement: &'a Statement,
    pub values: Vec<Option<usize>>,
    budget: &'a Budget,
}

impl<'a> Scope<'a> {
    pub fn new(structure: &'a Structure, statement: &'a Statement, budget: &'a Budget) -> Self {
        Self { structure, statement, values: vec![None; statement.variables.len()], budget }
    }

    pub fn enter(&self, statement: &'a Statement) -> Self {
        Self::new(self.structure, statement, self.budget)
    }

    pub fn sort(&self, variable: usize) -> Sort {
        self.statement.variables[variable].1
    }

    pub fn size(&self, variable: usize) -> usize {
        self.structure.model.size(self.sort(variable))
    }

    pub fn value(&self, term: Term) -> usize {
        let Structure { bank, model, .. } = self.structure;
        model.evaluate(bank, term, &|number| self.values[number].unwrap_or(0))
    }

    pub fn holds(&mut self, formula: &Formula) -> Result<bool, Stop> {
        self.budget.tick()?;
        Ok(match &formula.kind {
            Kind::Truth(value) => *value,
            Kind::Atom(atom) => self.value(*atom) == 1,
            Kind::Not(operand) => !self.holds(operand)?,
            Kind::Connected(Connective::Implies, sides) => {
                !self.holds(&sides[0])? || self.holds(&sides[1])?
            }
            Kind::Connected(Connective::Equivalent, sides) => {
                self.holds(&sides[0])? == self.holds(&sides[1])?
            }
            Kind::Connected(connective, parts) => {
                let deciding = *connective == Connective::Or;
                self.first_with(parts, deciding)?.is_some() == deciding
            }
            Kind::Quantified(quantifier, bound, scope) => {
                let deciding = *quantifier == Quantifier::Exists;
                let found = self.find(bound, |inner| Ok(inner.holds(scope)? == deciding))?;
                self.forget(bound);
                found == deciding
            }
        })
    }

    pub fn first_with<'f>(
        &mut self,
        parts: &'f [Formula],
        truth: bool,
    ) -> Result<Option<&'f Formula>, Stop> {
        for part in parts {
            if self.holds(part)? == truth {
                return Ok(Some(part));
            }
        }
        Ok(None)
    }

    /// Gives the variables all values in turn, until the test passes.
    pub fn find(
        &mut self,
        variables: &[usize],
        mut test: impl FnMut(&mut Self) -> Result<bool, Stop>,
    ) -> Result<bool, Stop> {
        let mut tuple = vec![0; variables.len()];
        loop {
            variables.iter().zip(&tuple).for_each(|(&number, &it)| self.values[number] = Some(it));
            if test(self)? {
                return Ok(true);
            } else if !advance(&mut tuple, variables.len(), |at| self.size(variables[at])) {
                return Ok(false);
            }
        }
    }

    pub fn forget(&mut self, variables: &[usize]) {
        variables.iter().for_each(|&number| self.values[number] = None);
    }

    /// The name of the element that a term has as its value.
    pub fn element(&self, term: Term) -> &'a str {
        let Structure { bank, sorts, names, .. } = self.structure;
        let sort = term
            .as_variable()
            .map_or_else(|| sorts.of_value(bank.symbol(term)), |it| self.sort(it));
        &names[sort][self.value(term)]
    }

    /// Such as "P = sk1, R = nurse".
    pub fn assignment(&self, variables: &[usize]) -> String {
        let equation = |&number: &usize| {
            format!(
                "{} = {}",
                self.statement.variables[number].0,
                self.element(Term::variable(number))
            )
        };
        Vec::from_iter(variables.iter().map(equation)).join(", ")
    }

    pub fn term_text(&self, term: Term) -> String {
        let bank = &self.structure.bank;
        match term.as_variable() {
            Some(number) if self.values[number].is_some() => self.element(term).into(),
            Some(number) => self.statement.variables[number].0.to_string(),
            None if bank.arguments(term).is_empty() => bank.name(bank.symbol(term)).into(),
            None => {
                let arguments =
                    Vec::from_iter(bank.arguments(term).iter().map(|&it| self.term_text(it)));
                format!("{}({})", bank.name(bank.symbol(term)), arguments.join(","))
            }
        }
    }

    /// With the values that its free variables have.
    pub fn text(&self, formula: &Formula) -> String {
        let sides = |formula: &Formula| match formula.kind {
            Kind::Atom(atom) => {
                self.structure.bank.sides(atom).map(|it| it.map(|side| self.term_text(side)))
            }
            _ => None,
        };
        let operand = |part: &Formula| match part.kind {
            Kind::Connected(..) => format!("({})", self.text(part)),
            _ => self.text(part),
        };
        match &formula.kind {
            Kind::Truth(value) => format!("${value}"),
            Kind::Atom(atom) => {
                sides(formula).map_or_else(|| self.term_text(*atom), |it| it.join(" = "))
            }
            Kind::Not(inner) => {
                sides(inner).map_or_else(|| format!("~{}", operand(inner)), |it| it.join(" != "))
            }
            Kind::Connected(connective, parts) => {
                Vec::from_iter(parts.iter().map(operand)).join(match connective {
                    Connective::And => " & ",
                    Connective::Or => " | ",
                    Connective::Implies => " => ",
                    Connective::Equivalent => " <=> ",
                })
            }
            Kind::Quantified(quantifier, bound, scope) => {
                let names =
                    Vec::from_iter(bound.iter().map(|&it| &*self.statement.variables[it].0));
                let sign = if *quantifier == Quantifier::All { '!' } else { '?' };
                format!("{sign}[{}]: {}", names.join(","), operand(scope))
            }
        }
    }
}

impl CounterModel {
    /// The smallest formula around the offset, and a sentence on its truth, with code between backticks.
    #[doc(hidden)]
    pub fn truth_at(
        &self,
        file: FileId,
        offset: usize,
        budget: &Budget,
    ) -> Option<(String, String)> {
        let mut statements = self.structure.statements.iter().enumerate();
        let (number, statement) = statements.find(|(_, it)| it.span.touches(file, offset))?;
        let mut formula = &statement.formula;
        while let Some(part) =
            formula.parts().iter().find(|part| part.span.is_some_and(|it| it.touches(file, offset)))
        {
            // `a != b` is read as a negation, but written as one thing.
            if matches!(formula.kind, Kind::Not(_)) && part.span == formula.span {
                break;
            }
            formula = part;
        }
        let mut scope = Scope::new(&self.structure, statement, budget);
        let text = scope.text(formula);
        for witness in self.witnesses.iter().filter(|witness| witness.place.0 == number) {
            scope.values[witness.place.1] = Some(witness.element);
        }
        let free = formula.free_variables(&self.structure.bank);
        let (given, open): (Vec<_>, Vec<_>) =
            free.iter().partition(|&&it| scope.values[it].is_some());
        let mut sentence = truth(&mut scope, formula, &open).ok()?;
        if !given.is_empty() {
            sentence += &format!(", with `{}`", scope.assignment(&given));
        }
        Some((text, sentence))
    }
}

/// Such as "true only for `U = ann`".
fn truth(scope: &mut Scope, formula: &Formula, open: &[usize]) -> Result<String, Stop> {
    let mut cases = [(0, Vec::new()), (0, Vec::new())];
    scope.find(open, |scope| {
        let (count, listed) = &mut cases[usize::from(scope.holds(formula)?)];
        *count += 1;
        if listed.len() < MAX_CASES {
            listed.push(format!("`{}`", scope.assignment(open)));
        }
        Ok(false)
    })?;
    let is_rarely_true = cases[1].0 <= cases[0].0;
    let (count, listed) = &cases[usize::from(is_rarely_true)];
    let names = Vec::from_iter(open.iter().map(|&it| &*scope.statement.variables[it].0)).join(", ");
    Ok(match count - listed.len() {
        _ if open.is_empty() => (!is_rarely_true).to_string(),
        _ if *count == 0 => format!("{} for all `{names}`", !is_rarely_true),
        0 => format!("{is_rarely_true} only for {}", listed.join("; ")),
        more => format!("{is_rarely_true} only for {}, and {more} more", listed.join("; ")),
    })
}
