//! From what the machine has derived to the ground instances that the search understands.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;

use super::absence::negated;
use super::items::{Key, Reason};
use super::machine::{self, Machine, Memory};
use super::rule::{Pattern, Relation};
use super::universe::Universe;
use crate::budget::{Budget, Halt};
use crate::program::{Graph, Program};
use crate::proof::Instance;
use crate::term::rsg::{LiteralId, Part, Value};
use crate::term::{Symbol, TermId, Terms};
use crate::tree::Load;

/// A machine that follows the candidate of a search.
pub(super) struct Follower {
    pub machine: Machine,
    pub universe: Universe,
    symbols: Vec<Symbol>,
    /// The search derives all atoms of these before it asks for offers, so they need no rules.
    is_negated: Vec<bool>,
    /// The atoms that the search has, or has been told how to derive, and the order they came in.
    known: FxHashSet<Key>,
    log: Vec<Key>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    memory: machine::Mark,
    known: usize,
}

/// An instance to split on, with its ground consequent.
#[derive(Clone, Debug)]
pub(super) struct SplitInstance {
    pub instance: Reason,
    atoms: Box<[LiteralId]>,
}

impl Follower {
    pub fn new(program: &Program, graph: &Graph, mut machine: Machine, terms: &mut Terms) -> Self {
        let mut is_negated = vec![false; graph.predicates.len()];
        negated(graph, program.clauses.iter()).into_iter().for_each(|it| is_negated[it] = true);
        machine.memory.lower = Some(Box::default());
        Self {
            is_negated,
            universe: Universe::new(program, terms),
            machine,
            symbols: graph
                .predicates
                .iter()
                .map(|predicate| terms.symbol(&predicate.name))
                .collect(),
            known: FxHashSet::default(),
            log: Vec::new(),
        }
    }

    pub fn add(&mut self, predicate: usize, arguments: &[TermId], terms: &Terms) {
        let literal = self.machine.memory.ground_literal(self.symbols[predicate], arguments);
        let relation = Relation::Atom(predicate as u32);
        self.learn(Key::new(relation, literal));
        self.machine.assume(terms, relation, literal);
        if let Some(lower) =
            self.machine.memory.lower.as_mut().filter(|_| self.is_negated[predicate])
        {
            lower.learn(terms, relation, self.symbols[predicate], arguments);
        }
    }

    fn learn(&mut self, atom: Key) -> bool {
        let is_new = self.known.insert(atom);
        if is_new {
            self.log.push(atom);
        }
        is_new
    }

    pub fn load(&self) -> Load {
        let memory = &self.machine.memory;
        let bytes = memory.bytes() + 3 * size_of_val(&self.log[..]);
        Load { steps: memory.work, atoms: memory.derivations, bytes }
    }

    pub fn mark(&self) -> Mark {
        Mark { memory: self.machine.memory.mark(), known: self.log.len() }
    }

    pub fn restore(&mut self, mark: Mark) {
        self.machine.memory.restore(mark.memory);
        self.log.drain(mark.known..).for_each(|atom| _ = self.known.remove(&atom));
    }

    /// The variables that the bindings leave in the consequent.
    pub fn loose_variables(&self, instance: Reason) -> Vec<u32> {
        let literals = &self.machine.memory.literals;
        if literals.variables(instance.bindings) == 0 {
            return Vec::new();
        }
        let source = &self.machine.sources[instance.source as usize];
        let values: Vec<Part> = literals.arguments(literals.root(instance.bindings)).collect();
        let head = source.head.iter().flatten();
        let in_head = head.flat_map(|atom| literals.occurrences(literals.root(atom.literal)));
        // A condition that was not expanded may use any variable.
        let globals = (0..)
            .zip(&source.is_global)
            .filter(|&(_, &is_global)| source.has_condition && is_global);
        let mut loose = Vec::new();
        for variable in in_head.chain(globals.map(|(variable, _)| variable)) {
            match values[variable as usize] {
                Part::Ground(_) => {}
                Part::Variable(number) => loose.push(number),
                Part::Compound(place) => loose.extend(literals.occurrences(place)),
            }
        }
        loose.sort_unstable();
        loose.dedup();
        loose
    }

    /// The instance with these values for some of its variables, and any value for the others.
    pub fn ground(
        &mut self,
        terms: &mut Terms,
        instance: Reason,
        values: impl Iterator<Item = (u32, TermId)>,
    ) -> Result<Reason, Halt> {
        let Memory { unifier, literals, .. } = &mut self.machine.memory;
        let variables = literals.variables(instance.bindings);
        if variables == 0 {
            return Ok(instance);
        }
        unifier.clear();
        let scope = unifier.scope(variables);
        for (number, value) in values.chain((0..variables).map(|it| (it, self.universe.any()))) {
            // This fails, harmlessly, for a variable that has its value.
            unifier.unify(
                literals,
                terms,
                scope.value(Part::Variable(number)),
                Value::Ground(value),
            );
        }
        let bindings = unifier.instantiate(literals, terms, instance.bindings, scope)?;
        Ok(Reason { bindings, ..instance })
    }

    pub fn split(&mut self, terms: &mut Terms, instance: Reason) -> Result<SplitInstance, Halt> {
        let Machine { sources, memory, .. } = &mut self.machine;
        let head = sources[instance.source as usize].head.iter().flatten();
        let atoms = head.map(|atom| Ok(memory.apply(terms, atom, instance.bindings)?.literal));
        Ok(SplitInstance { instance, atoms: atoms.collect::<Result<_, Halt>>()? })
    }

    /// An order that does not depend on how or when the instances were found: fewest disjuncts
    /// first, then as in the program, then by the terms of the consequent.
    pub fn compare(&self, terms: &Terms, left: &SplitInstance, right: &SplitInstance) -> Ordering {
        let literals = &self.machine.memory.literals;
        let rank = |split: &SplitInstance| {
            let source = split.instance.source;
            (self.machine.sources[source as usize].head.len(), source)
        };
        let arguments = |&atom: &LiteralId| literals.arguments(literals.root(atom));
        rank(left).cmp(&rank(right)).then_with(|| {
            let (left, right) = (left.atoms.iter(), right.atoms.iter());
            match left
                .flat_map(arguments)
                .zip(right.flat_map(arguments))
                .find(|(one, other)| one != other)
            {
                Some((Part::Ground(one), Part::Ground(other))) => terms.compare(one, other),
                _ => Ordering::Equal,
            }
        })
    }

    /// Offers the ground instance, after the backward steps that derive its antecedent.
    pub fn offer(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        instance: Reason,
        offers: &mut Vec<Instance>,
    ) -> Result<(), Halt> {
        let mut tasks = Vec::new();
        self.plan(terms, instance, &mut tasks)?;
        self.carry_out(terms, budget, tasks, offers)
    }

    /// Offers the backward steps that derive a ground atom, unless the search has it.
    pub fn offer_atom(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        atom: Key,
        offers: &mut Vec<Instance>,
    ) -> Result<(), Halt> {
        self.carry_out(terms, budget, vec![Obligation::Derive(atom)], offers)
    }

    fn plan(
        &mut self,
        terms: &mut Terms,
        step: Reason,
        tasks: &mut Vec<Obligation>,
    ) -> Result<(), Halt> {
        let Machine { sources, memory, .. } = &mut self.machine;
        tasks.push(Obligation::Offer(step));
        for atom in sources[step.source as usize].body.iter().rev() {
            tasks.push(Obligation::Derive(memory.apply(terms, atom, step.bindings)?));
        }
        Ok(())
    }

    fn carry_out(
        &mut self,
        terms: &mut Terms,
        budget: &Budget,
        mut tasks: Vec<Obligation>,
        offers: &mut Vec<Instance>,
    ) -> Result<(), Halt> {
        while let Some(task) = tasks.pop() {
            budget.tick_holding(|| self.machine.memory.bytes() + terms.bytes())?;
            match task {
                Obligation::Offer(step) => offers.extend(self.instance(step)),
                Obligation::Derive(atom) if self.learn(atom) => {
                    let step = self.derivation(terms, atom)?;
                    self.plan(terms, step, &mut tasks)?;
                }
                Obligation::Derive(_) => {}
            }
        }
        Ok(())
    }

    /// The ground step that derives the atom. It comes from the oldest item that covers the atom,
    /// whose own premises are older still, so following steps back comes to an end.
    fn derivation(&mut self, terms: &mut Terms, atom: Key) -> Result<Reason, Halt> {
        let Machine { sources, memory, .. } = &mut self.machine;
        let Memory { items, literals, unifier, .. } = memory;
        let item = items.covering(literals, terms, atom).map(|number| items.get(number));
        let step = item.and_then(|item| item.reason).expect("an atom is given or derived");
        if literals.variables(step.bindings) == 0 {
            return Ok(step);
        }
        unifier.clear();
        let scope = unifier.scope_of(literals, step.bindings);
        let head = literals.root(sources[step.source as usize].head[0][0].literal);
        let wanted = unifier.fresh(literals, atom.literal);
        unifier.unify(literals, terms, Value::Compound(head, scope), wanted);
        let bindings = memory.bindings(terms, step.bindings, scope)?;
        self.ground(terms, Reason { bindings, ..step }, std::iter::empty())
    }

    /// None for an implicit goal: the search closes the branch on `p` and `-p` by itself.
    fn instance(&self, step: Reason) -> Option<Instance> {
        let source = &self.machine.sources[step.source as usize];
        let literals = &self.machine.memory.literals;
        let values = literals.arguments(literals.root(step.bindings)).zip(&source.is_global);
        let bindings = values.map(|value| match value {
            (Part::Ground(term), true) => term,
            _ => TermId::NONE,
        });
        Some(Instance { clause: source.clause?, bindings: bindings.collect() })
    }
}

enum Obligation {
    Derive(Key),
    Offer(Reason),
}

impl Memory {
    fn apply(&mut self, terms: &mut Terms, atom: &Pattern, values: LiteralId) -> Result<Key, Halt> {
        self.unifier.clear();
        let scope = self.unifier.scope_of(&self.literals, values);
        let literal = self.unifier.instantiate(&mut self.literals, terms, atom.literal, scope)?;
        Ok(Key::new(atom.relation, literal))
    }
}

impl Machine {
    /// Whether a disjunct of the instance follows from the candidate and the backward set.
    pub fn is_satisfied(&mut self, terms: &mut Terms, instance: Reason) -> Result<bool, Halt> {
        let memory = &mut self.memory;
        'disjuncts: for disjunct in &self.sources[instance.source as usize].head {
            for atom in disjunct {
                let atom = memory.apply(terms, atom, instance.bindings)?;
                if memory.items.covering(&memory.literals, terms, atom).is_none() {
                    continue 'disjuncts;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }
}
