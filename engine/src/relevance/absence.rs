//! Decides `not` on a settled predicate, by a machine of its own for the strata below.

use super::compile::Compiler;
use super::machine::{Machine, Suspension};
use super::rule::Relation;
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Atom, Clause, Graph, Literal, Program};
use crate::term::rsg::{Builder, LiteralId, Literals, Part, Value, Wanted};
use crate::term::{Symbol, TermId, Terms};
use crate::transform::magic::Form;

/// Each stratum has a machine with all the clauses below it, so their number is limited.
const MAX_STRATA: usize = 64;
const SLICE: u64 = 2_000;
/// The work after which the derivation of one negated atom is taken to be endless.
const MAX_WORK: u64 = 20_000_000;

/// The settled predicates under a `not` in these clauses.
pub(super) fn negated<'a>(graph: &Graph, clauses: impl Iterator<Item = &'a Clause>) -> Vec<usize> {
    let literals = clauses.flat_map(|clause| clause.body.iter().chain(clause.conditions()));
    let numbers =
        literals.filter_map(Literal::negated).filter_map(|it| graph.number(&it.predicate()));
    numbers.filter(|&number| graph.component(number).is_fixed).collect()
}

/// A machine that derives whatever the program negates. None if it negates nothing.
pub(super) fn lower_strata(
    (program, graph): (&Program, &Graph),
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Option<Box<Machine>>, Stop> {
    let (mut machines, mut roots) = (Vec::new(), negated(graph, program.clauses.iter()));
    while !roots.is_empty() && machines.len() < MAX_STRATA {
        let cone = graph.cone(roots);
        let is_needed = |atom: &&Atom| graph.number(&atom.predicate()).is_some_and(|it| cone[it]);
        let (mut machine, mut used) = (Machine::default(), Vec::new());
        let mut compiler = Compiler::new((program, graph), &mut machine, terms, budget);
        for (index, clause) in program.clauses.iter().enumerate() {
            for head in clause.head_atoms().filter(is_needed) {
                let horn = clause.derive(clause.body.clone(), vec![head.clone().into()]);
                compiler.top_down(index, &Form::new(index, &horn), true)?;
                used.push(clause);
            }
        }
        roots = negated(graph, used.into_iter());
        machines.push(machine);
    }
    Ok(machines.into_iter().rfold(None, |lower, mut machine| {
        machine.memory.lower = lower;
        Some(Box::new(machine))
    }))
}

impl Machine {
    /// Stores an atom that is known to hold.
    pub fn learn(
        &mut self,
        terms: &Terms,
        relation: Relation,
        symbol: Symbol,
        arguments: &[TermId],
    ) {
        let literal = self.memory.ground_literal(symbol, arguments);
        self.assume(terms, relation, literal);
    }

    /// Whether an instance of the literal, which is stored in `literals`, follows. None if a built-in
    /// was reached unbound, so that one may have been missed.
    pub fn derives(
        &mut self,
        predicate: u32,
        (literals, literal): (&Literals, LiteralId),
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Option<bool>, Halt> {
        let builder = &mut self.memory.builder;
        copy(builder, literals, literal, terms);
        let goal = builder.finish(&mut self.memory.literals);
        if !self.rules.is_empty() {
            self.assume(terms, Relation::Goal(predicate), goal);
        }
        let limit = self.memory.work + MAX_WORK;
        loop {
            let pause = self.run(terms, budget, SLICE)?;
            if self.has_instance(terms, Relation::Atom(predicate), goal) {
                return Ok(Some(true));
            }
            if pause == Suspension::Saturated {
                return Ok(self.memory.stuck.is_none().then_some(false));
            }
            if self.memory.work > limit && !self.rules.is_empty() {
                return Err(Halt::Undecided(
                    "the derivation of a negated atom keeps growing".into(),
                ));
            }
        }
    }

    fn has_instance(&mut self, terms: &Terms, relation: Relation, goal: LiteralId) -> bool {
        let memory = &mut self.memory;
        memory.stored.find(
            (&memory.literals, terms),
            relation,
            goal,
            Wanted::Unifiable,
            &mut memory.found,
        );
        memory.found.iter().any(|&(atom, _)| {
            memory.unifier.clear();
            let [goal, atom]: [Value; 2] =
                [goal, atom].map(|it| memory.unifier.fresh(&memory.literals, it));
            memory.unifier.unify(&memory.literals, terms, goal, atom)
        })
    }
}

/// Starts a copy of a literal from another store.
fn copy(builder: &mut Builder, literals: &Literals, literal: LiteralId, terms: &mut Terms) {
    let root = literals.root(literal);
    builder.start(literals.symbol(root));
    let mut open = vec![literals.arguments(root)];
    while let Some(arguments) = open.last_mut() {
        match arguments.next() {
            Some(Part::Ground(term)) => builder.ground(term),
            Some(Part::Variable(number)) => builder.variable(number),
            Some(Part::Compound(place)) => {
                builder.open(literals.symbol(place));
                open.push(literals.arguments(place));
            }
            None => {
                open.pop();
                if !open.is_empty() {
                    builder.close(terms);
                }
            }
        }
    }
}
