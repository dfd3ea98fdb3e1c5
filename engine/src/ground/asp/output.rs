//! What a model shows.

use crate::budget::{Budget, Stop};
use crate::ground::atoms::{AtomId, State};
use crate::ground::formula::Literal;
use crate::ground::program::GroundProgram;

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
        let text = |&value| {
            let mut text = String::new();
            self.values.write(&mut text, value, budget, self.bytes()).map(|()| text)
        };
        self.values.arguments(self.answers[number].0).iter().map(text).collect()
    }
}
