//! Finds values that can change places, and keeps one model of each set that this makes alike.
//!
//! Arguments that share a variable form a *sort*. If swapping two values of a sort maps the
//! instances of each statement to themselves, it maps models to models, and those of any core too.
//! Then the least model, in one order of the atoms, is no greater than its image (lex-leader).

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::adjacency::Adjacency;
use super::rules::open_rules;
use super::solver::Solver;
use crate::budget::Stop;
use crate::ground::{AtomId, GroundProgram, GroundRule, Literal, State, Subject};
use crate::sat::Lit;
use crate::term::{IdTable, TermId, hash_words};
use crate::work::Effort;

/// A program with more occurrences of atoms is left as it is.
const LARGEST: usize = 1 << 21;
/// How many classes of values that are alike a value is tried against.
const MOST_TRIES: usize = 4;
/// How many atoms are compared with their images.
const LONGEST_COMPARISON: usize = 64;

/// The atoms that a swap moves, each with its image.
type Permutation = FxHashMap<AtomId, AtomId>;

/// A rule's head and then its body, each in order.
type Shape = SmallVec<[Literal; 8]>;

/// Gives the new variables. The first must be assumed, and with all false the clauses say nothing.
pub(super) fn break_symmetries(
    ground: &GroundProgram,
    solver: &mut Solver,
    effort: &mut Effort,
) -> Result<Vec<Lit>, Stop> {
    let Some(finder) = Finder::new(ground, effort)? else { return Ok(Vec::new()) };
    let order = |one: &AtomId, other: &AtomId| {
        let arguments = [one, other].map(|&atom| ground.atoms.arguments(atom));
        let by_arguments = || ground.values.terms.compare_all(arguments[0], arguments[1]);
        ground
            .atoms
            .predicate_of(*one)
            .cmp(&ground.atoms.predicate_of(*other))
            .then_with(by_arguments)
    };
    let (circuit, mut variables) = (&mut solver.circuit, Vec::new());
    for swap in finder.swaps(effort)? {
        let mut moved =
            Vec::from_iter(swap.keys().copied().filter(|atom| order(atom, &swap[atom]).is_lt()));
        moved.sort_by(order);
        if variables.is_empty() {
            variables.push(circuit.variable());
        }
        let mut equal_so_far = variables[0];
        let pairs = moved
            .into_iter()
            .map(|atom| [atom, swap[&atom]].map(|it| solver.literals.atoms[it as usize]));
        for [atom, image] in pairs.filter(|[atom, image]| atom != image).take(LONGEST_COMPARISON) {
            let still_equal = circuit.variable();
            circuit.add([!equal_so_far, !atom, image]);
            circuit.add([!equal_so_far, !atom, still_equal]);
            circuit.add([!equal_so_far, image, still_equal]);
            variables.push(still_equal);
            equal_so_far = still_equal;
        }
    }
    Ok(variables)
}

/// For each predicate, the sort of each argument.
fn sorts(ground: &GroundProgram, is_open: &[bool]) -> Vec<Vec<usize>> {
    let (relations, mut count) = (&ground.atoms.relations, 0);
    let mut places = Vec::from_iter(relations.iter().map(|relation| {
        count += relation.predicate.arity;
        Vec::from_iter(count - relation.predicate.arity..count)
    }));
    let mut sorts = UnionFind::new(count);
    for (number, relation) in relations.iter().enumerate() {
        let opposite = ground.atoms.number(&relation.predicate.opposite()).unwrap_or(number);
        places[number]
            .iter()
            .zip(&places[opposite])
            .for_each(|(&one, &other)| _ = sorts.union(one, other));
    }
    for arguments in &ground.shared_variables {
        let open = arguments.iter().filter(|argument| is_open[argument.predicate]);
        let mut open = open.map(|argument| places[argument.predicate][argument.position]);
        if let Some(first) = open.next() {
            open.for_each(|place| _ = sorts.union(first, place));
        }
    }
    places.iter_mut().flatten().for_each(|place| *place = sorts.find_mut(*place));
    places
}

struct Finder<'a> {
    ground: &'a GroundProgram,
    sorts: Vec<Vec<usize>>,
    /// The rules, by their shapes.
    table: IdTable,
    /// For each atom, the rules that name it, however deeply.
    rules_of: Adjacency<u32>,
    /// The formula that each stand-in is equivalent to, and the other way round.
    meanings: FxHashMap<AtomId, Literal>,
    stand_ins: FxHashMap<Literal, AtomId>,
}

impl<'a> Finder<'a> {
    /// None if the program is too large.
    fn new(ground: &'a GroundProgram, effort: &mut Effort) -> Result<Option<Self>, Stop> {
        if ground.rules.size() > LARGEST {
            return Ok(None);
        }
        let meanings = FxHashMap::from_iter(ground.stand_ins.iter().copied());
        let (mut occurrences, mut pending) = (Vec::new(), Vec::new());
        let mut is_open = vec![false; ground.atoms.relations.len()];
        for (number, rule) in open_rules(ground) {
            pending.extend(ground.rules.head(rule).iter().chain(ground.rules.body(rule)));
            while let Some(literal) = pending.pop() {
                match Literal::subject(literal) {
                    Subject::Node(node) => pending.extend(ground.formulas.operands(node)),
                    Subject::Atom(atom) if meanings.contains_key(&atom) => {
                        pending.push(meanings[&atom])
                    }
                    Subject::Atom(atom) => {
                        is_open[ground.atoms.predicate_of(atom)] |=
                            ground.atoms.state(atom) == State::Possible;
                        occurrences.push((atom as usize, number));
                    }
                }
            }
            if occurrences.len() > LARGEST {
                return Ok(None);
            }
        }
        let mut finder = Self {
            ground,
            sorts: sorts(ground, &is_open),
            table: IdTable::default(),
            rules_of: Adjacency::of(ground.atom_count(), occurrences.iter().copied()),
            stand_ins: meanings.iter().map(|(&atom, &formula)| (formula, atom)).collect(),
            meanings,
        };
        for (number, rule) in open_rules(ground) {
            effort.spend(32);
            effort.poll(|| 0)?;
            let shape = finder.shape(rule, Some).expect("no literal lacks an image");
            if !finder.has_rule(rule, &shape) {
                finder.table.insert(hash(&shape), number);
            }
        }
        Ok(Some(finder))
    }

    fn shape(
        &self,
        rule: &GroundRule,
        image: impl FnMut(Literal) -> Option<Literal>,
    ) -> Option<Shape> {
        let (head, body) = (self.ground.rules.head(rule), self.ground.rules.body(rule));
        let mut shape = head.iter().chain(body).copied().map(image).collect::<Option<Shape>>()?;
        shape[..head.len()].sort_unstable();
        shape[head.len()..].sort_unstable();
        Some(shape)
    }

    /// Whether a rule of the same origin and kind has this shape.
    fn has_rule(&self, like: &GroundRule, shape: &Shape) -> bool {
        let kind =
            |rule| (GroundRule::origin(rule), rule.is_choice(), self.ground.rules.head(rule).len());
        let is_same = |number: u32| {
            let rule = &self.ground.rules.list[number as usize];
            kind(rule) == kind(like) && self.shape(rule, Some).as_ref() == Some(shape)
        };
        self.table.find(hash(shape), is_same).is_some()
    }

    /// Swaps of values that are neighbours in a class of values that are alike.
    fn swaps(&self, effort: &mut Effort) -> Result<Vec<Permutation>, Stop> {
        let (atoms, mut holders) =
            (&self.ground.atoms, BTreeMap::<usize, BTreeMap<TermId, Vec<AtomId>>>::new());
        for atom in
            (0..atoms.count() as AtomId).filter(|&it| !self.rules_of.get(it as usize).is_empty())
        {
            for (&value, &sort) in
                atoms.arguments(atom).iter().zip(&self.sorts[atoms.predicate_of(atom)])
            {
                holders.entry(sort).or_default().entry(value).or_default().push(atom);
            }
        }
        let mut swaps = Vec::new();
        for (&sort, holders) in &holders {
            let mut values = Vec::from_iter(holders.keys().copied());
            values.sort_by(|&one, &other| self.ground.values.terms.compare(one, other));
            let mut classes: Vec<TermId> = Vec::new();
            'values: for value in values {
                for last in classes.iter_mut().rev().take(MOST_TRIES) {
                    let (one, other) = (&holders[last], &holders[&value]);
                    if one.len() == other.len()
                        && let Some(swap) = self.swap(sort, [*last, value], one.iter().chain(other))
                        && self.is_symmetry(&swap, effort)?
                    {
                        swaps.push(swap);
                        *last = value;
                        continue 'values;
                    }
                }
                classes.push(value);
            }
        }
        Ok(swaps)
    }

    /// None if the image of one of the atoms is not in the program.
    fn swap<'b>(
        &self,
        sort: usize,
        [one, other]: [TermId; 2],
        moved: impl Iterator<Item = &'b AtomId>,
    ) -> Option<Permutation> {
        let atoms = &self.ground.atoms;
        let image = |&atom: &AtomId| {
            let predicate = atoms.predicate_of(atom);
            let places = atoms.arguments(atom).iter().zip(&self.sorts[predicate]);
            let arguments = SmallVec::<[TermId; 8]>::from_iter(places.map(|(&value, &place)| {
                match place == sort {
                    true if value == one => other,
                    true if value == other => one,
                    _ => value,
                }
            }));
            let image = atoms.find(predicate, &arguments)?;
            let is_alike = atoms.state(image) == atoms.state(atom)
                && self.rules_of.get(image as usize).len()
                    == self.rules_of.get(atom as usize).len();
            is_alike.then_some((atom, image))
        };
        moved.map(image).collect()
    }

    fn is_symmetry(&self, swap: &Permutation, effort: &mut Effort) -> Result<bool, Stop> {
        let mut formulas = FxHashMap::default();
        for &number in swap.keys().flat_map(|&atom| self.rules_of.get(atom as usize)) {
            effort.spend(64);
            effort.poll(|| 0)?;
            let rule = &self.ground.rules.list[number as usize];
            let image = self.shape(rule, |literal| self.image(literal, swap, &mut formulas));
            if !image.is_some_and(|shape| self.has_rule(rule, &shape)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// None if the program has no such formula. `known` has the images of the formulas met so far.
    fn image(
        &self,
        literal: Literal,
        swap: &Permutation,
        known: &mut FxHashMap<usize, Literal>,
    ) -> Option<Literal> {
        let unsigned = match literal.subject() {
            Subject::Atom(atom) => Literal::atom(match self.meanings.get(&atom) {
                Some(&formula) => *self.stand_ins.get(&self.image(formula, swap, known)?)?,
                None => swap.get(&atom).copied().unwrap_or(atom),
            }),
            Subject::Node(node) if known.contains_key(&node) => known[&node],
            Subject::Node(node) => {
                let image =
                    self.ground.formulas.find_image(node, |it| self.image(it, swap, known))?;
                *known.entry(node).or_insert(image)
            }
        };
        Some(unsigned.signed(literal.sign()))
    }
}

fn hash(shape: &Shape) -> u32 {
    hash_words(0, shape.iter().map(|literal| literal.code()))
}
