//! Sets of calls: the nodes of the graph. A real call is put into one by forgetting its details.

use super::terms::{Arguments, Knowledge, Sort, SymbolicCell, SymbolicTerms, TermId};
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::row::{Row, RowToken};
use crate::termination::logic::{EntryPoint, Given, ProcedureId, hash};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct AbstractCall {
    pub procedure: ProcedureId,
    pub arguments: Row,
    pub variables: Vec<(Sort, Vec<Knowledge>)>,
    /// Whether a cut follows the call, so that nothing runs after its first answer.
    pub is_once: bool,
}

/// How much of a call is kept.
#[derive(Clone, Copy)]
pub struct Detail {
    /// How many levels of functors.
    pub depth: usize,
    pub keeps_knowledge: bool,
    /// Telling `Evaluated` from `Ground` is of use only with arithmetic.
    pub best_sort: Sort,
}

impl AbstractCall {
    pub fn of_entry(entry: &EntryPoint, input: Sort) -> Self {
        let sort = |&given| (if given == Given::Input { input } else { Sort::Any }, Vec::new());
        Self {
            procedure: entry.procedure,
            arguments: (0..entry.given.len() as u32).map(RowToken::Variable).collect(),
            variables: entry.given.iter().map(sort).collect(),
            is_once: false,
        }
    }

    /// A set that holds the call, and the term that each of its variables stands for.
    pub fn generalise(
        fuel: &Fuel,
        terms: &SymbolicTerms,
        procedure: ProcedureId,
        arguments: Arguments,
        detail: Detail,
    ) -> OrGaveUp<(Self, Vec<TermId>)> {
        let (mut row, mut parts) = (Row::new(), Vec::new());
        let mut open: Vec<_> = arguments.each().rev().map(|term| (term, 0)).collect();
        while let Some((next, depth)) = open.pop() {
            fuel.spend(1 + parts.len() / 4)?;
            match terms.resolve(next) {
                (_, SymbolicCell::Token(token, first)) if depth < detail.depth => {
                    row.push(token);
                    open.extend((first..first + token.arity()).rev().map(|it| (it, depth + 1)));
                }
                (part, _) => {
                    let number = parts.iter().position(|&other| other == part);
                    row.push(RowToken::Variable(number.unwrap_or(parts.len()) as u32));
                    if number.is_none() {
                        parts.push(part);
                    }
                }
            }
        }

        // A variable that is also part of a forgotten term may be bound through that term.
        let mut hidden = Vec::new();
        for &part in parts.iter().filter(|&&it| matches!(terms.cell(it), SymbolicCell::Token(..))) {
            hidden.extend(terms.variables_in(fuel, Arguments::one(part))?);
        }
        let mut variables = Vec::new();
        for &part in &parts {
            let is_free = terms.cell(part) == SymbolicCell::Variable(Sort::Free)
                && !hidden.contains(&(part, Sort::Free));
            let sort = if is_free { Sort::Free } else { terms.sort(fuel, part)? };
            let mut knowledge = Vec::new();
            if detail.keeps_knowledge && matches!(terms.cell(part), SymbolicCell::Variable(_)) {
                knowledge.extend(terms.knowledge(part));
                knowledge.sort_by_cached_key(|it| hash(it));
                knowledge.dedup();
            }
            variables.push((sort.min(detail.best_sort), knowledge));
        }
        Ok((Self { procedure, arguments: row, variables, is_once: false }, parts))
    }

    /// Builds the variables side by side, and then the arguments.
    pub fn load(&self, terms: &mut SymbolicTerms) -> (Arguments, Arguments) {
        let variables = Arguments { first: terms.size(), count: self.variables.len() };
        for (sort, knowledge) in &self.variables {
            let variable = terms.variables(1, *sort);
            knowledge.iter().for_each(|&known| terms.learn(variable, known));
        }
        (variables, terms.load(&self.arguments, variables.first))
    }
}
