//! Finds the instances of rules whose premises are all active, each once.
//!
//! Atoms become active one at a time and stay so. Each is joined with those before it. The join
//! keeps its own stack, so it can pause after any step.

use rustc_hash::FxHashMap;

use super::rules::JoinRule;
use crate::first_order::clauses::{Bank, Matcher, Symbol, Term};
use crate::term::hash_words;
use crate::work::Effort;

/// Argument positions, of the first 64.
type ColumnSet = u64;

#[derive(Debug, Default)]
struct ActiveAtoms {
    atoms: Vec<Term>,
    /// Made when first asked for: from a hash of the arguments in the columns to a list of atoms.
    indexes: Vec<(ColumnSet, FxHashMap<u32, usize>)>,
    /// The premises with this predicate.
    triggers: Vec<JoinTrigger>,
}

/// The premise that a new atom is matched against first.
#[derive(Clone, Copy, Debug, Default)]
struct JoinTrigger {
    rule: usize,
    premise: usize,
}

#[derive(Debug)]
struct JoinFrame {
    premise: usize,
    list: usize,
    next: usize,
    mark: usize,
    /// The premises that deeper frames must match.
    open: u64,
}

#[derive(Debug)]
pub(super) enum JoinStep {
    Finished,
    Searching,
    /// An instance of this rule is in [`InstanceJoin::matcher`] and [`InstanceJoin::matched`].
    Found(usize),
}

#[derive(Debug)]
pub(super) struct InstanceJoin {
    relations: Vec<ActiveAtoms>,
    lists: Vec<Vec<Term>>,
    listed: usize,
    /// The newest active atom, and how many of its triggers were started.
    newest: Option<(Term, usize)>,
    trigger: JoinTrigger,
    frames: Vec<JoinFrame>,
    pub matcher: Matcher,
    /// The atom that each premise matched.
    pub matched: Vec<Term>,
}

impl InstanceJoin {
    pub fn new(bank: &Bank, rules: &[JoinRule]) -> Self {
        let mut relations: Vec<_> = bank.symbols().map(|_| ActiveAtoms::default()).collect();
        for (number, rule) in rules.iter().enumerate().filter(|(_, rule)| !rule.is_ground) {
            for (position, &premise) in rule.premises.iter().enumerate() {
                relations[bank.symbol(premise).index()]
                    .triggers
                    .push(JoinTrigger { rule: number, premise: position });
            }
        }
        Self {
            relations,
            lists: Vec::new(),
            listed: 0,
            newest: None,
            trigger: JoinTrigger::default(),
            frames: Vec::new(),
            matcher: Matcher::default(),
            matched: Vec::new(),
        }
    }

    pub fn is_finished(&self) -> bool {
        self.newest.is_none()
    }

    /// Starts on a new atom, once the last is finished.
    pub fn activate(&mut self, bank: &Bank, atom: Term, effort: &mut Effort) {
        debug_assert!(self.is_finished(), "atoms become active one at a time");
        let relation = &mut self.relations[bank.symbol(atom).index()];
        relation.atoms.push(atom);
        for (columns, index) in &mut relation.indexes {
            insert(index, &mut self.lists, key(bank.arguments(atom), *columns), atom);
        }
        self.listed += 1 + relation.indexes.len();
        effort.spend(4 + 12 * relation.indexes.len());
        self.newest = Some((atom, 0));
    }

    pub fn step(&mut self, bank: &mut Bank, rules: &[JoinRule], effort: &mut Effort) -> JoinStep {
        let Some((newest, started)) = &mut self.newest else { return JoinStep::Finished };
        let (premise, candidate, open) = if let Some(frame) = self.frames.last_mut() {
            self.matcher.undo(frame.mark);
            let Some(&candidate) = self.lists[frame.list].get(frame.next) else {
                self.frames.pop();
                return JoinStep::Searching;
            };
            frame.next += 1;
            if candidate == *newest && frame.premise < self.trigger.premise {
                // The earlier premise's own trigger found these.
                return JoinStep::Searching;
            }
            (frame.premise, candidate, frame.open)
        } else {
            let triggers = &self.relations[bank.symbol(*newest).index()].triggers;
            let Some(&JoinTrigger { rule, premise }) = triggers.get(*started) else {
                self.newest = None;
                return JoinStep::Finished;
            };
            *started += 1;
            self.trigger = JoinTrigger { rule, premise };
            self.matcher.undo(0);
            let count = rules[rule].premises.len();
            self.matched.resize(count, *newest);
            (premise, *newest, (u64::MAX >> (64 - count)) ^ (1 << premise))
        };
        let premises = &rules[self.trigger.rule].premises;
        effort.spend(2 + bank.size(premises[premise]) / 2);
        if !self.matcher.matches(bank, premises[premise], candidate) {
            return JoinStep::Searching;
        }
        self.matched[premise] = candidate;
        if open == 0 {
            return JoinStep::Found(self.trigger.rule);
        }
        let frame = self.narrowest(bank, premises, open, effort);
        self.frames.extend(frame);
        JoinStep::Searching
    }

    /// A frame for the open premise with the fewest candidates, unless one has none.
    fn narrowest(
        &mut self,
        bank: &mut Bank,
        premises: &[Term],
        open: u64,
        effort: &mut Effort,
    ) -> Option<JoinFrame> {
        let mut best: Option<(usize, usize, usize)> = None;
        for premise in (0..premises.len()).filter(|premise| open >> premise & 1 == 1) {
            effort.spend(4 + bank.size(premises[premise]));
            let list = self.candidates(bank, premises[premise], effort)?;
            let length = self.lists[list].len();
            if best.is_none_or(|(least, ..)| length < least) {
                best = Some((length, premise, list));
            }
            if length == 1 {
                break;
            }
        }
        let (_, premise, list) = best?;
        Some(JoinFrame {
            premise,
            list,
            next: 0,
            mark: self.matcher.mark(),
            open: open ^ 1 << premise,
        })
    }

    fn candidates(&mut self, bank: &mut Bank, pattern: Term, effort: &mut Effort) -> Option<usize> {
        let mut arguments = smallvec::SmallVec::<[Term; 16]>::from_slice(bank.arguments(pattern));
        let mut columns = 0;
        for (at, argument) in arguments.iter_mut().enumerate().take(ColumnSet::BITS as usize) {
            if self.matcher.binds(bank, *argument) {
                *argument = self.matcher.instance(bank, *argument);
                columns |= 1 << at;
            }
        }
        let index = self.index(bank, bank.symbol(pattern), columns, effort);
        index.get(&key(&arguments, columns)).copied()
    }

    fn index(
        &mut self,
        bank: &Bank,
        predicate: Symbol,
        columns: ColumnSet,
        effort: &mut Effort,
    ) -> &FxHashMap<u32, usize> {
        let ActiveAtoms { atoms, indexes, .. } = &mut self.relations[predicate.index()];
        let place =
            indexes.iter().position(|(indexed, _)| *indexed == columns).unwrap_or_else(|| {
                let mut index = FxHashMap::default();
                for &atom in atoms.iter() {
                    insert(&mut index, &mut self.lists, key(bank.arguments(atom), columns), atom);
                }
                self.listed += atoms.len();
                effort.spend(12 * atoms.len());
                indexes.push((columns, index));
                indexes.len() - 1
            });
        let (_, index) = &indexes[place];
        index
    }

    pub fn bytes(&self) -> usize {
        100 * self.lists.len() + 8 * self.listed + size_of_val(&self.relations[..])
    }
}

fn key(arguments: &[Term], columns: ColumnSet) -> u32 {
    let chosen = (0..ColumnSet::BITS).zip(arguments).filter(|(at, _)| columns >> at & 1 == 1);
    hash_words(0, chosen.map(|(_, argument)| argument.index() as u32))
}

fn insert(index: &mut FxHashMap<u32, usize>, lists: &mut Vec<Vec<Term>>, key: u32, atom: Term) {
    let list = *index.entry(key).or_insert_with(|| {
        lists.push(Vec::new());
        lists.len() - 1
    });
    lists[list].push(atom);
}
