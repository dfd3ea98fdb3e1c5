//! Finds values that can change places, and keeps one model of each set that this makes alike.
//!
//! Arguments that share a variable form a *sort*. If swapping two values of a sort maps the
//! instances of each clause to themselves, it maps models to models, and those of any core too.
//! Then the least model, in one order of the atoms, is no greater than its image.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::{FxHashMap, FxHashSet};

use super::encoding::Encoding;
use crate::budget::Stop;
use crate::term::TermId;
use crate::tree::{GroundClause, GroundClauses, Model, Part};
use crate::work::Effort;

/// Larger programs are left as they are.
const LARGEST: usize = 1 << 21;
/// How many classes of values that are alike a value is tried against.
const MOST_TRIES: usize = 4;
/// How many atoms are compared with their images.
const LONGEST_COMPARISON: usize = 64;

type Permutation = FxHashMap<u32, u32>;

/// A rule with its parts in order.
type Shape = (Option<u32>, Vec<Part>, Vec<Vec<Part>>);

pub(super) fn break_symmetries(
    encoding: &mut Encoding,
    search: &Model,
    effort: &mut Effort,
) -> Result<(), Stop> {
    if encoding.program.size() > LARGEST {
        return Ok(());
    }
    for swap in Finder::new(&encoding.program, search).swaps(effort)? {
        let atoms = &encoding.program.atoms;
        let order = |one: &u32, other: &u32| {
            let (one, other) = (atoms[*one as usize], atoms[*other as usize]);
            let by_arguments =
                || search.terms().compare_all(search.arguments(one), search.arguments(other));
            search.predicate(one).cmp(&search.predicate(other)).then_with(by_arguments)
        };
        let mut moved =
            Vec::from_iter(swap.keys().copied().filter(|atom| order(atom, &swap[atom]).is_lt()));
        moved.sort_by(order);
        let mut equal_so_far = encoding.truth;
        for atom in moved.into_iter().take(LONGEST_COMPARISON) {
            let (own, image, still_equal) =
                (encoding.atom(atom), encoding.atom(swap[&atom]), encoding.solver.variable());
            encoding.solver.add([!equal_so_far, !own, image]);
            encoding.solver.add([!equal_so_far, !own, still_equal]);
            encoding.solver.add([!equal_so_far, image, still_equal]);
            equal_so_far = still_equal;
        }
    }
    Ok(())
}

/// For each predicate, the sort of each term argument.
fn sorts(search: &Model) -> Vec<Vec<usize>> {
    let (graph, mut count) = (search.graph(), 0);
    let mut places = Vec::from_iter(graph.predicates.iter().map(|predicate| {
        count += predicate.arity;
        Vec::from_iter(count - predicate.arity..count)
    }));
    let mut sorts = UnionFind::new(count);
    for (number, predicate) in graph.predicates.iter().enumerate() {
        let opposite = graph.number(&predicate.opposite()).unwrap_or(number);
        places[number]
            .iter()
            .zip(&places[opposite])
            .for_each(|(&one, &other)| _ = sorts.union(one, other));
    }
    for clause in search.clauses() {
        let mut first = vec![None; clause.variables.len()];
        clause.visit_atoms(&mut |atom| {
            let own = graph.number(&atom.predicate()).filter(|&own| !graph.component(own).is_fixed);
            for (argument, &place) in
                atom.arguments.iter().zip(own.iter().flat_map(|&own| &places[own]))
            {
                if let Some(variable) = argument.as_variable() {
                    sorts.union(*first[variable.index()].get_or_insert(place), place);
                }
            }
        });
    }
    places.iter_mut().flatten().for_each(|place| *place = sorts.find_mut(*place));
    places
}

struct Finder<'a> {
    program: &'a GroundClauses,
    search: &'a Model<'a>,
    sorts: Vec<Vec<usize>>,
    shapes: FxHashSet<Shape>,
    /// For each atom, the rules that name it.
    rules: Vec<Vec<&'a GroundClause>>,
}

impl<'a> Finder<'a> {
    fn new(program: &'a GroundClauses, search: &'a Model<'a>) -> Self {
        let mut rules = vec![Vec::new(); program.atoms.len()];
        for rule in &program.rules {
            for &part in program.disjuncts(rule).flatten().chain(program.body(rule)) {
                let (Part::Atom(atom) | Part::Not(atom) | Part::Passes(atom, _)) = part;
                rules[atom as usize].push(rule);
            }
        }
        let mut finder =
            Self { program, search, sorts: sorts(search), shapes: FxHashSet::default(), rules };
        finder.shapes =
            program.rules.iter().map(|rule| finder.shape(rule, &Permutation::default())).collect();
        finder
    }

    fn shape(&self, rule: &GroundClause, swap: &Permutation) -> Shape {
        let image = |atom| swap.get(&atom).copied().unwrap_or(atom);
        let sorted = |parts: &[Part]| {
            let mut parts = Vec::from_iter(parts.iter().map(|&part| match part {
                Part::Atom(atom) => Part::Atom(image(atom)),
                Part::Not(atom) => Part::Not(image(atom)),
                Part::Passes(atom, test) => Part::Passes(image(atom), test),
            }));
            parts.sort_unstable();
            parts
        };
        let mut disjuncts = Vec::from_iter(self.program.disjuncts(rule).map(sorted));
        disjuncts.sort_unstable();
        (rule.clause, sorted(self.program.body(rule)), disjuncts)
    }

    /// Swaps of values that are neighbours in a class of values that are alike.
    fn swaps(&self, effort: &mut Effort) -> Result<Vec<Permutation>, Stop> {
        let mut holders = BTreeMap::<usize, BTreeMap<TermId, Vec<u32>>>::new();
        for (&own, atom) in self.program.atoms.iter().zip(0..) {
            for (&value, &sort) in
                self.search.arguments(own).iter().zip(&self.sorts[self.search.predicate(own)])
            {
                holders.entry(sort).or_default().entry(value).or_default().push(atom);
            }
        }
        let mut swaps = Vec::new();
        for (&sort, holders) in &holders {
            let mut values = Vec::from_iter(holders.keys().copied());
            values.sort_by(|&one, &other| self.search.terms().compare(one, other));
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
        atoms: impl Iterator<Item = &'b u32>,
    ) -> Option<Permutation> {
        let image = |&atom: &u32| {
            let own = self.program.atoms[atom as usize];
            let predicate = self.search.predicate(own);
            let places = self.search.arguments(own).iter().zip(&self.sorts[predicate]);
            let arguments = Vec::from_iter(places.map(|(&value, &own)| match own == sort {
                true if value == one => other,
                true if value == other => one,
                _ => value,
            }));
            Some((atom, self.program.number(self.search.known(predicate, &arguments)?)?))
        };
        atoms.map(image).collect()
    }

    fn is_symmetry(&self, swap: &Permutation, effort: &mut Effort) -> Result<bool, Stop> {
        for rule in swap.keys().flat_map(|&atom| &self.rules[atom as usize]) {
            effort.spend(64);
            effort.poll(|| 0)?;
            if !self.shapes.contains(&self.shape(rule, swap)) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
