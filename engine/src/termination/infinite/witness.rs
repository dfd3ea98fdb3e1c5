//! An infinite branch, told in the user's own names.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::derivation::{CallId, CallSnapshot, SldBranch};
use crate::program::Fixity;
use crate::term::{write_name, write_string};
use crate::termination::heap::Address;
use crate::termination::logic::row::{self, RowToken, SymbolKind, SymbolTable};
use crate::termination::logic::{ProcedureId, Site};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repetition {
    /// The last call of the loop is the first, but for the names of its variables.
    Exact,
    /// The arguments change, but never so as to keep the same clauses from applying again.
    Drifts,
    /// No fixed sequence of clauses repeats, but some recursive clause always applies.
    Counts,
}

#[derive(Clone, Debug)]
pub struct WitnessCall {
    pub call: String,
    pub procedure: ProcedureId,
    /// Whether the text has all the arguments, and so reads as a goal.
    pub is_whole: bool,
    /// The goal that makes the call. The first call of a mode has none.
    pub site: Option<Site>,
}

#[derive(Clone, Debug)]
pub struct Witness {
    /// The calls that lead to the loop.
    pub stem: Vec<WitnessCall>,
    /// At least two calls, each made by the one before. The first and the last are of one predicate.
    pub cycle: Vec<WitnessCall>,
    pub repetition: Repetition,
    /// Whether answers may come before the run is lost in the loop.
    pub may_answer: bool,
}

impl Witness {
    pub(super) fn new(
        branch: &SldBranch,
        first: CallId,
        last: CallId,
        repetition: Repetition,
        may_answer: bool,
    ) -> Self {
        let mut calls: Vec<_> = branch.lineage(last).collect();
        calls.retain(|&call| branch.logic.procedures[branch.calls[call].procedure].is_named());
        calls.reverse();
        let mut printer =
            WitnessPrinter { branch, names: FxHashMap::default(), used: FxHashSet::default() };
        let mut stem: Vec<_> = calls.iter().map(|&call| printer.step(call)).collect();
        let cycle = stem.split_off(calls.partition_point(|&call| call < first));
        debug_assert!(cycle.len() >= 2 && cycle[0].procedure == cycle[cycle.len() - 1].procedure);
        let [before, after] =
            [first, last].map(|call| branch.calls[call].snapshot.as_ref().map(|it| &it.row));
        let is_exact = before.is_some() && before == after && repetition == Repetition::Drifts;
        Self {
            stem,
            cycle,
            repetition: if is_exact { Repetition::Exact } else { repetition },
            may_answer,
        }
    }

    pub fn steps(&self) -> impl DoubleEndedIterator<Item = &WitnessCall> {
        self.stem.iter().chain(&self.cycle)
    }
}

struct WitnessPrinter<'a> {
    branch: &'a SldBranch<'a>,
    names: FxHashMap<Address, String>,
    used: FxHashSet<String>,
}

impl<'a> WitnessPrinter<'a> {
    fn step(&mut self, call: CallId) -> WitnessCall {
        let call = &self.branch.calls[call];
        let mut arguments = String::new();
        match &call.snapshot {
            Some(snapshot) => self.terms(&mut arguments, &snapshot.row, snapshot),
            None => arguments.push('…'),
        }
        WitnessCall {
            call: self.branch.logic.call_text(call.procedure, &arguments),
            procedure: call.procedure,
            is_whole: call.snapshot.is_some(),
            site: call.site,
        }
    }

    fn terms(&mut self, out: &mut String, row: &[RowToken], snapshot: &CallSnapshot) {
        for (at, term) in row::terms(row).enumerate() {
            out.push_str(if at == 0 { "" } else { "," });
            self.term(out, term, snapshot);
        }
    }

    /// Snapshots are short, so this may recurse.
    fn term(&mut self, out: &mut String, term: &[RowToken], snapshot: &CallSnapshot) {
        let functor = match term[0] {
            RowToken::Variable(variable) => {
                return self.variable(out, snapshot.variables[variable as usize]);
            }
            RowToken::Opaque(address) => return self.variable(out, address as Address),
            RowToken::Integer(value) => return out.push_str(&value.to_string()),
            RowToken::Functor(SymbolTable::CONS) => return self.list(out, term, snapshot),
            RowToken::Functor(functor) => functor,
        };
        if let Some(operator) = self.infix(term) {
            let (left, right) = row::split_term(&term[1..]);
            self.operand(out, left, snapshot);
            let is_tight = matches!(operator, "+" | "-" | "*" | "/" | ":");
            out.push_str(&if is_tight { operator.into() } else { format!(" {operator} ") });
            return self.operand(out, right, snapshot);
        }
        // Writing to a `String` cannot fail.
        let _ = match self.branch.logic.symbols.get(functor) {
            (SymbolKind::Name, name) => write_name(out, name),
            (SymbolKind::String, text) => write_string(out, text),
            (SymbolKind::Number, text) => out.write_str(text),
        };
        if functor.arity > 0 {
            out.push('(');
            self.terms(out, &term[1..], snapshot);
            out.push(')');
        }
    }

    /// The name of a term that is written with an infix operator.
    fn infix(&self, term: &[RowToken]) -> Option<&'a str> {
        let (logic, RowToken::Functor(functor)) = (self.branch.logic, term[0]) else { return None };
        let (SymbolKind::Name, name) = logic.symbols.get(functor) else { return None };
        let priority = logic.operators.as_ref()?.get(name, Fixity::Infix)?.priority;
        // A looser one could not stand in an argument.
        (functor.arity == 2 && functor != SymbolTable::CONS && priority < 1000 && name != ".")
            .then_some(name)
    }

    fn operand(&mut self, out: &mut String, term: &[RowToken], snapshot: &CallSnapshot) {
        let is_enclosed = self.infix(term).is_some() || matches!(term[0], RowToken::Integer(..0));
        out.push_str(if is_enclosed { "(" } else { "" });
        self.term(out, term, snapshot);
        out.push_str(if is_enclosed { ")" } else { "" });
    }

    fn list(&mut self, out: &mut String, mut list: &[RowToken], snapshot: &CallSnapshot) {
        let mut before = '[';
        while list[0] == RowToken::Functor(SymbolTable::CONS) {
            let item;
            (item, list) = row::split_term(&list[1..]);
            out.push(std::mem::replace(&mut before, ','));
            self.term(out, item, snapshot);
        }
        if list[0] != RowToken::Functor(SymbolTable::NIL) {
            out.push('|');
            self.term(out, list, snapshot);
        }
        out.push(']');
    }

    fn variable(&mut self, out: &mut String, address: Address) {
        out.push_str(self.names.entry(address).or_insert_with(|| {
            let stem =
                self.branch.name(address).filter(|name| *name != "_").map_or("V", |name| name);
            let mut name = stem.to_string();
            let mut number = if self.used.len() < 100 { 0 } else { self.used.len() };
            while !self.used.insert(name.clone()) {
                number += 1;
                name = format!("{stem}{number}");
            }
            name
        }));
    }
}
