//! The ground program in aspif: a line of numbers for each statement, whose first says its kind.

use std::collections::BTreeMap;
use std::fmt::{Display, Write};

use super::definitions::{BasicRule, Body, Definitions, Numbered, numbered};
use super::names::Names;
use super::{Excerpt, Selection, Unprinted};
use crate::budget::{Budget, Stop};
use crate::ground::atoms::AtomId;
use crate::ground::formula::Literal;
use crate::ground::program::{Entry, GroundProgram};
use crate::term::TermId;

const RULE: u8 = 1;
const MINIMIZE: u8 = 2;
const OUTPUT: u8 = 4;
const EXTERNAL: u8 = 5;
/// The value of an external atom.
const FALSE: u8 = 2;

pub(crate) fn as_aspif(
    ground: &GroundProgram,
    selection: Selection,
    budget: &Budget,
) -> Result<String, Unprinted> {
    let excerpt = Excerpt::new(ground, selection, budget)?;
    let mut printer = Printer {
        ground,
        budget,
        definitions: Definitions::new(ground, budget),
        names: Names::new(ground, false, budget),
        is_used: vec![false; ground.atom_count()],
        out: "asp 1 0 0\n".into(),
    };
    for &fact in &excerpt.facts {
        printer
            .rule(false, BasicRule { head: vec![numbered(fact)], body: Body::All(Vec::new()) })?;
    }
    for rule in &excerpt.rules {
        let head = printer.definitions.literals(ground.rules.head(rule))?;
        let body = printer.definitions.literals(&ground.open_literals(ground.rules.body(rule)))?;
        printer.rule(rule.is_choice(), BasicRule { head, body: Body::All(body) })?;
        printer.define()?;
    }
    printer.entries(excerpt.entries.iter().map(|&(_, entry)| entry))?;
    printer.define()?;
    for atom in printer.named_atoms(selection) {
        let mut name = String::new();
        printer.names.write_atom(&mut name, atom)?;
        printer.output(&name, numbered(atom))?;
    }
    printer.line(0)?;
    Ok(printer.out)
}

struct Printer<'g> {
    ground: &'g GroundProgram,
    budget: &'g Budget,
    definitions: Definitions<'g>,
    names: Names<'g>,
    /// By atom: whether some rule has it.
    is_used: Vec<bool>,
    out: String,
}

impl Printer<'_> {
    fn write(&mut self, text: impl Display) {
        // Writing to a `String` cannot fail.
        let _ = write!(self.out, "{text}");
    }

    fn line(&mut self, end: impl Display) -> Result<(), Stop> {
        self.write(format_args!("{end}\n"));
        self.budget.tick_holding(|| self.ground.bytes() + self.out.capacity())
    }

    fn literal(&mut self, literal: Numbered) {
        if let Some(is_used) = self.is_used.get_mut(literal.unsigned_abs() as usize - 1) {
            *is_used = true;
        }
        self.write(format_args!(" {literal}"));
    }

    fn list(&mut self, literals: &[Numbered]) {
        self.write(format_args!(" {}", literals.len()));
        literals.iter().for_each(|&literal| self.literal(literal));
    }

    fn weighted_list(&mut self, terms: &[(Numbered, i32)]) {
        self.write(format_args!(" {}", terms.len()));
        for &(literal, weight) in terms {
            self.literal(literal);
            self.write(format_args!(" {weight}"));
        }
    }

    fn rule(&mut self, is_choice: bool, rule: BasicRule) -> Result<(), Stop> {
        self.write(format_args!("{RULE} {}", u8::from(is_choice)));
        self.list(&rule.head);
        match rule.body {
            Body::All(literals) => {
                self.write(" 0");
                self.list(&literals);
            }
            Body::AtLeast(bound, terms) => {
                self.write(format_args!(" 1 {bound}"));
                self.weighted_list(&terms);
            }
        }
        self.line("")
    }

    fn define(&mut self) -> Result<(), Stop> {
        let rules = std::mem::take(&mut self.definitions.pending);
        rules.into_iter().try_for_each(|rule| self.rule(false, rule))
    }

    fn output(&mut self, name: &str, condition: Numbered) -> Result<(), Stop> {
        self.line(format_args!("{OUTPUT} {} {name} 1 {condition}", name.len()))
    }

    /// A tuple of the costs counts once, and a term is shown once, however many instances give it.
    fn entries(&mut self, entries: impl Iterator<Item = Entry>) -> Result<(), Unprinted> {
        let [mut costs, mut shown]: [BTreeMap<TermId, Vec<Literal>>; 2] = Default::default();
        for entry in entries {
            match entry {
                Entry::Cost(tuple, condition) => costs.entry(tuple).or_default().push(condition),
                Entry::Show(term, condition) => shown.entry(term).or_default().push(condition),
                Entry::External(atom) => {
                    self.write(EXTERNAL);
                    self.literal(numbered(atom));
                    self.line(format_args!(" {FALSE}"))?;
                }
                Entry::Fact(_) => {}
            }
        }
        let (values, mut levels) = (&self.ground.values, BTreeMap::<i32, Vec<_>>::new());
        for (tuple, conditions) in costs {
            let [weight, priority] =
                [0, 1].map(|at| values.as_integer(values.arguments(tuple)[at]).unwrap_or(0));
            levels.entry(priority).or_default().push((self.definitions.any(&conditions)?, weight));
        }
        for (priority, terms) in levels {
            self.write(format_args!("{MINIMIZE} {priority}"));
            self.weighted_list(&terms);
            self.line("")?;
        }
        for (term, conditions) in shown {
            let (mut name, condition) = (String::new(), self.definitions.any(&conditions)?);
            self.names.write_term(&mut name, term)?;
            self.output(&name, condition)?;
        }
        Ok(())
    }

    /// The atoms that a model shows. An excerpt names all its atoms, so that it can be read.
    fn named_atoms(&self, selection: Selection) -> Vec<AtomId> {
        let atoms = &self.ground.atoms;
        if selection == Selection::Whole {
            let shown = self.ground.shown_predicates.iter();
            return shown.flat_map(|&number| &atoms.relations[number].rows).copied().collect();
        }
        let is_named =
            |&atom: &AtomId| self.is_used[atom as usize] && !atoms.relation(atom).is_hidden;
        (0..atoms.count() as AtomId).filter(is_named).collect()
    }
}
