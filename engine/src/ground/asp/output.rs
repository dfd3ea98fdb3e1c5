//! What a model shows.

use rustc_hash::FxHashMap;

use crate::budget::{Budget, Stop};
use crate::ground::atoms::{AtomId, State};
use crate::ground::formula::Literal;
use crate::ground::program::GroundProgram;
use crate::program::Predicate;
use crate::term::TermId;

/// The atoms that may be shown, in the order in which a model lists them.
pub(crate) struct Output<'g> {
    ground: &'g GroundProgram,
    atoms: Vec<AtomId>,
}

/// How many atoms are sorted between two checks of the budget.
const RUN: usize = 1 << 16;

impl<'g> Output<'g> {
    pub fn new(ground: &'g GroundProgram, budget: &Budget) -> Result<Self, Stop> {
        let all = &ground.atoms;
        let mut atoms = Vec::new();
        for &relation in &ground.shown_predicates {
            let start = atoms.len();
            atoms.extend(&all.relations[relation].rows);
            let order = |one: &AtomId, other: &AtomId| {
                ground.values.compare_all(all.arguments(*one), all.arguments(*other))
            };
            let mut pending = vec![&mut atoms[start..]];
            while let Some(run) = pending.pop() {
                budget.check()?;
                if run.len() <= RUN || run.is_sorted_by(|one, other| order(one, other).is_lt()) {
                    run.sort_unstable_by(order);
                } else {
                    let (before, _, after) = run.select_nth_unstable_by(run.len() / 2, order);
                    pending.extend([before, after]);
                }
            }
        }
        Ok(Self { ground, atoms })
    }

    pub fn atoms(&self) -> &[AtomId] {
        &self.atoms
    }

    /// The shown atoms of a model, and then its shown terms.
    pub fn texts(
        &self,
        holds: impl Fn(Literal) -> bool,
        budget: &Budget,
    ) -> Result<Vec<String>, Stop> {
        let GroundProgram { atoms, values, shown, .. } = self.ground;
        let (mut texts, mut held, mut text) = (Vec::new(), self.ground.bytes(), String::new());
        let mut keep = |text: &mut String, held: &mut usize| {
            // The caller makes copies as it prints them.
            *held += 2 * size_of::<String>() + 3 * text.len().max(16);
            texts.push(text.clone());
            text.clear();
            budget.tick_holding(|| *held)
        };
        for &atom in &self.atoms {
            if atoms.state(atom) == State::Fact || holds(Literal::atom(atom)) {
                self.ground.write_atom(&mut text, atom, budget, held)?;
                keep(&mut text, &mut held)?;
            }
        }
        for &(term, _) in shown.iter().filter(|(_, condition)| holds(*condition)) {
            values.write(&mut text, term, budget, held)?;
            keep(&mut text, &mut held)?;
        }
        Ok(texts)
    }
}

impl GroundProgram {
    /// Its text counts against the budget, with the bytes that are `held` already.
    pub fn write_atom(
        &self,
        text: &mut String,
        atom: AtomId,
        budget: &Budget,
        held: usize,
    ) -> Result<(), Stop> {
        let predicate = &self.atoms.relation(atom).predicate;
        text.push_str(if predicate.negative { "-" } else { "" });
        text.push_str(&predicate.name);
        for (at, &argument) in self.atoms.arguments(atom).iter().enumerate() {
            text.push(if at == 0 { '(' } else { ',' });
            self.values.write(text, argument, budget, held)?;
        }
        text.push_str(if predicate.arity > 0 { ")" } else { "" });
        Ok(())
    }

    /// The atoms and the conditions of terms that a model may show.
    pub fn shown_literals(&self) -> Vec<Literal> {
        let atoms = self.shown_predicates.iter().flat_map(|&it| &self.atoms.relations[it].rows);
        let conditions = self.shown.iter().map(|&(_, condition)| condition);
        atoms.map(|&atom| Literal::atom(atom)).chain(conditions).collect()
    }

    /// The values of the goal's variables in the answer with this number.
    pub fn answer(&self, number: usize, budget: &Budget) -> Result<Vec<String>, Stop> {
        self.texts(self.values.arguments(self.answers[number].0), budget, self.bytes())
    }

    pub fn texts(
        &self,
        terms: &[TermId],
        budget: &Budget,
        held: usize,
    ) -> Result<Vec<String>, Stop> {
        let text = |&value| {
            let mut text = String::new();
            self.values.write(&mut text, value, budget, held).map(|()| text)
        };
        terms.iter().map(text).collect()
    }

    /// The derived atoms of the predicate, in the order of their arguments.
    ///
    /// Comparing terms is slow, so each is ranked once, and atoms are sorted by their first two ranks.
    pub fn sorted_rows(&self, predicate: &Predicate, budget: &Budget) -> Result<Vec<AtomId>, Stop> {
        let Self { atoms, values, .. } = self;
        let rows = atoms.number(predicate).map_or(&[][..], |it| &atoms.relations[it].rows);
        let (mut numbers, mut terms) = (FxHashMap::default(), Vec::new());
        let mut keyed = Vec::<([u32; 2], AtomId)>::with_capacity(rows.len());
        for &atom in rows {
            budget.tick_holding(|| self.bytes() + 12 * rows.len() + 24 * terms.len())?;
            let mut key = [0; 2];
            for (number, &term) in key.iter_mut().zip(atoms.arguments(atom)) {
                *number = *numbers.entry(term).or_insert_with(|| {
                    terms.push(term);
                    terms.len() as u32 - 1
                });
            }
            keyed.push((key, atom));
        }
        let mut in_order = Vec::from_iter(0..terms.len());
        in_order.sort_unstable_by(|&one, &other| values.compare(terms[one], terms[other]));
        let mut ranks = vec![0; terms.len().max(1)];
        (0..).zip(in_order).for_each(|(rank, number)| ranks[number] = rank);
        keyed.iter_mut().for_each(|(key, _)| *key = key.map(|number| ranks[number as usize]));
        budget.check()?;
        keyed.sort_unstable_by_key(|&([first, second], _)| {
            u64::from(first) << 32 | u64::from(second)
        });
        for alike in keyed.chunk_by_mut(|one, other| one.0 == other.0) {
            budget.tick()?;
            alike.sort_unstable_by(|one, other| {
                values.compare_all(atoms.arguments(one.1), atoms.arguments(other.1))
            });
        }
        Ok(keyed.into_iter().map(|(_, atom)| atom).collect())
    }

    /// Makes the arguments of these atoms the answers.
    pub fn answer_with(&mut self, rows: &[AtomId], budget: &Budget) -> Result<(), Stop> {
        for &atom in rows {
            budget.tick_holding(|| self.bytes())?;
            let tuple = self.values.terms.function(self.values.tuple, self.atoms.arguments(atom));
            let is_fact = self.atoms.state(atom) == State::Fact;
            self.answers.push((tuple, if is_fact { Literal::TRUE } else { Literal::atom(atom) }));
        }
        Ok(())
    }
}
