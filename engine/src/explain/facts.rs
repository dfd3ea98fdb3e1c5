//! The facts that the instances of a conflict use, themselves or through the rules for their atoms.

use std::collections::VecDeque;
use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::conflict::values_of;
use super::definitions::{Definition, HeadKind};
use super::derivation::Deriver;
use super::forms::Form;
use super::instances::Instances;
use super::report::ConflictFact;
use crate::budget::{Halt, Stop};
use crate::ground::asp::{Solution, Waiver};
use crate::ground::{AtomId, Origin, State};

/// A planning problem's atoms depend on all its facts, by millions of instances. The nearest say most.
const MOST_INSTANCES: usize = 20_000;

/// The atoms that are reached, the nearest first.
#[derive(Default)]
struct Reach {
    met: FxHashSet<AtomId>,
    pending: VecDeque<AtomId>,
    instances: usize,
}

impl Reach {
    fn meet(&mut self, atoms: impl IntoIterator<Item = AtomId>) {
        self.pending.extend(atoms.into_iter().filter(|&atom| self.met.insert(atom)));
    }

    fn meet_all(
        &mut self,
        form: &Rc<Form>,
        solutions: Vec<Solution>,
        instances: &mut Instances,
    ) -> Result<(), Stop> {
        for solution in solutions {
            let body = instances.conjunction(&form.body.atoms, solution.values, State::Possible)?;
            for conjunction in instances.instance(form, body, State::Possible)?.conjunctions() {
                self.instances += 1;
                self.meet(conjunction.needs.iter().flatten().chain(&conjunction.negated).copied());
            }
        }
        Ok(())
    }
}

pub(super) fn facts(
    conflict: &[&Waiver],
    instances: &mut Instances,
    found: &mut Vec<ConflictFact>,
) -> Result<(), Halt> {
    let (mut reach, mut forms) = (Reach::default(), FxHashMap::default());
    for waiver in conflict {
        let Origin::Statement(number) = waiver.origin else {
            reach.meet(opposites(waiver, instances));
            continue;
        };
        if let Entry::Vacant(entry) = forms.entry(number) {
            let definition = Definition::of_constraint(instances.subject, number as usize);
            entry.insert(instances.compile(definition.into())?);
        }
        let form = &forms[&number];
        let values = values_of(waiver, form.definition.variables.names.len());
        let solutions = instances.within.ask(&form.body.question, &values, usize::MAX)?;
        reach.meet_all(form, solutions.unwrap_or_default(), instances)?;
    }
    let (direct, mut deriver, mut is_cut) = (reach.met.clone(), Deriver::default(), false);
    while let Some(atom) = reach.pending.pop_front() {
        if instances.within.atoms().state(atom) == State::Fact {
            match deriver.step(atom, instances)? {
                Ok(statement) => found.push(ConflictFact {
                    location: instances.subject.location(statement),
                    atom: instances.speller().atom(atom)?,
                    direct: direct.contains(&atom),
                }),
                Err(premises) => reach.meet(premises),
            }
            continue;
        }
        for (head, _) in instances.heads_of(atom) {
            let room = MOST_INSTANCES.saturating_sub(reach.instances);
            if instances.definitions.heads[head].kind != HeadKind::External {
                let form = instances.form(head)?;
                let solutions = instances.solutions(&form, atom, room)?;
                is_cut |= solutions.len() == room;
                reach.meet_all(&form, solutions, instances)?;
            }
        }
    }
    if is_cut {
        return Err(Halt::Undecided(format!(
            "only the nearest {MOST_INSTANCES} instances are followed"
        )));
    }
    Ok(())
}

fn opposites(waiver: &Waiver, instances: &Instances) -> Vec<AtomId> {
    let Origin::Opposites(negative) = waiver.origin else { return Vec::new() };
    let atoms = instances.within.atoms();
    let positive = atoms.number(&atoms.relations[negative as usize].predicate.opposite());
    let both = positive.into_iter().chain([negative as usize]);
    both.filter_map(|predicate| atoms.find(predicate, atoms.arguments(waiver.atom))).collect()
}
