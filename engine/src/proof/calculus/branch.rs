//! What one branch knows about the supposed model M. Every change can be undone.

use rustc_hash::FxHashMap;

use super::{Alternative, Fact, IntegerSet, Signature};
use crate::program::Position;
use crate::proof::GroundAtom;
use crate::term::TermId;

#[derive(Clone, Debug, Default)]
struct Knowledge {
    /// The subsets of a derived atom.
    derived: Option<Vec<IntegerSet>>,
    is_required: bool,
    is_excluded: bool,
    is_withdrawn: bool,
}

impl Knowledge {
    fn is_member(&self) -> bool {
        self.derived.is_some() || self.is_required || self.is_withdrawn
    }
}

struct KnownAtom {
    atom: GroundAtom,
    known: Knowledge,
}

enum BranchChange {
    Atom(usize, Knowledge),
    Closed(usize),
}

/// A predicate, and perhaps the place and value of one argument.
type MemberKey = (usize, Option<(usize, TermId)>);

pub(in crate::proof) struct Branch {
    atoms: Vec<KnownAtom>,
    numbers: FxHashMap<GroundAtom, usize>,
    /// The atoms known to be in M.
    members: FxHashMap<MemberKey, Vec<usize>>,
    closed: Vec<bool>,
    opposites: Vec<Option<usize>>,
    constrained: Vec<bool>,
    trail: Vec<BranchChange>,
}

impl Branch {
    /// A predicate that no clause derives is closed from the start.
    pub fn new(signature: &Signature) -> Self {
        let relations = || signature.relations.iter();
        Self {
            atoms: Vec::new(),
            numbers: FxHashMap::default(),
            members: FxHashMap::default(),
            closed: relations().map(|relation| relation.clauses.is_empty()).collect(),
            opposites: relations()
                .map(|relation| signature.find(&relation.predicate.opposite()))
                .collect(),
            constrained: relations()
                .map(|relation| relation.positions.iter().any(|at| *at != Position::Term))
                .collect(),
            trail: Vec::new(),
        }
    }

    fn knowledge(&self, atom: &GroundAtom) -> &Knowledge {
        static NOTHING: Knowledge = Knowledge {
            derived: None,
            is_required: false,
            is_excluded: false,
            is_withdrawn: false,
        };
        self.numbers.get(atom).map_or(&NOTHING, |&number| &self.atoms[number].known)
    }

    /// The subsets of the atom, if it is derived.
    pub fn derived(&self, atom: &GroundAtom) -> Option<&[IntegerSet]> {
        self.knowledge(atom).derived.as_deref()
    }

    /// The atom with the subsets that it has so far.
    pub fn fact(&self, atom: &GroundAtom) -> Fact {
        Fact { atom: atom.clone(), subsets: self.derived(atom).unwrap_or_default().to_vec() }
    }

    pub fn is_derived(&self, fact: &Fact) -> bool {
        let lies_inside = |(derived, written): (&IntegerSet, _)| derived.is_inside(written);
        self.derived(&fact.atom)
            .is_some_and(|derived| derived.iter().zip(&fact.subsets).all(lies_inside))
    }

    /// Whether the atom is in M, with whatever values.
    pub fn is_member(&self, atom: &GroundAtom) -> bool {
        self.knowledge(atom).is_member()
    }

    /// Whether the atom is not in M with any of these values.
    pub fn is_absent(&self, fact: &Fact) -> bool {
        let known = self.knowledge(&fact.atom);
        let is_ruled_out = match &known.derived {
            Some(derived) => {
                derived.iter().zip(&fact.subsets).any(|(derived, written)| !derived.meets(written))
            }
            None => self.closed[fact.atom.predicate] && !known.is_withdrawn,
        };
        is_ruled_out
            || known.is_excluded
            || fact.subsets.iter().any(IntegerSet::is_empty)
            || self.is_opposed(fact)
    }

    fn is_opposed(&self, fact: &Fact) -> bool {
        let Some(predicate) = self.opposites[fact.atom.predicate] else { return false };
        let atom = GroundAtom { predicate, ..fact.atom.clone() };
        if !self.constrained[predicate] {
            return self.is_member(&atom);
        }
        let is_definite = fact.subsets.iter().all(|subset| subset.single().is_some());
        is_definite && self.derived(&atom) == Some(&fact.subsets)
    }

    pub fn is_closed(&self, predicate: usize) -> bool {
        self.closed[predicate]
    }

    /// The atoms of the predicate that are known to be in M and have the `known` arguments, among
    /// some that do not have them.
    pub fn members(&self, predicate: usize, known: &[Option<TermId>]) -> Vec<GroundAtom> {
        let places = known.iter().enumerate().map(|(at, value)| Some((at, (*value)?)));
        let listed = |place| self.members.get(&(predicate, place)).map_or(&[][..], Vec::as_slice);
        let fewest = places.chain([None]).map(listed).min_by_key(|numbers| numbers.len());
        fewest.into_iter().flatten().map(|&number| self.atoms[number].atom.clone()).collect()
    }

    pub fn adopt(&mut self, alternative: &Alternative) {
        match alternative {
            Alternative::Derive(facts) => facts.iter().for_each(|fact| self.derive(fact)),
            Alternative::Require(atom) => self.learn(atom, |known| known.is_required = true),
            Alternative::Exclude(atom) => self.learn(atom, |known| known.is_excluded = true),
        }
    }

    pub fn derive(&mut self, fact: &Fact) {
        self.learn(&fact.atom, |known| {
            let derived = known.derived.get_or_insert_with(|| fact.subsets.clone());
            derived
                .iter_mut()
                .zip(&fact.subsets)
                .for_each(|(derived, new)| *derived = derived.intersection(new));
        });
    }

    /// Leaves a derived atom in M, but no longer derived.
    pub fn withdraw(&mut self, atom: &GroundAtom) {
        self.learn(atom, |known| (known.derived, known.is_withdrawn) = (None, true));
    }

    pub fn close(&mut self, predicate: usize) {
        if !std::mem::replace(&mut self.closed[predicate], true) {
            self.trail.push(BranchChange::Closed(predicate));
        }
    }

    fn learn(&mut self, atom: &GroundAtom, change: impl FnOnce(&mut Knowledge)) {
        let number = *self.numbers.entry(atom.clone()).or_insert_with(|| {
            self.atoms.push(KnownAtom { atom: atom.clone(), known: Knowledge::default() });
            self.atoms.len() - 1
        });
        let known = &mut self.atoms[number].known;
        let before = known.clone();
        change(known);
        if known.is_member() && !before.is_member() {
            keys(atom).for_each(|key| self.members.entry(key).or_default().push(number));
        }
        self.trail.push(BranchChange::Atom(number, before));
    }

    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    pub fn undo(&mut self, mark: usize) {
        for change in self.trail.drain(mark..).rev() {
            match change {
                BranchChange::Closed(predicate) => self.closed[predicate] = false,
                BranchChange::Atom(number, before) => {
                    let KnownAtom { atom, known } = &mut self.atoms[number];
                    if known.is_member() && !before.is_member() {
                        for key in keys(atom) {
                            self.members.get_mut(&key).and_then(Vec::pop);
                        }
                    }
                    *known = before;
                }
            }
        }
    }

    /// Roughly what it holds.
    pub fn bytes(&self) -> usize {
        200 * self.atoms.len() + 100 * self.members.len() + size_of_val(&self.trail[..])
    }
}

fn keys(atom: &GroundAtom) -> impl Iterator<Item = MemberKey> {
    let places = atom.arguments.iter().copied().enumerate().map(Some);
    places.chain([None]).map(|place| (atom.predicate, place))
}
