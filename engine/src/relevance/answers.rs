//! The answers to a goal over Horn clauses, where an answer may hold variables.

use super::compile::Compiler;
use super::conditions::forms;
use super::machine::{Keeping, Machine, Suspension, unbound_at};
use super::rule::Relation;
use crate::budget::{Budget, Halt};
use crate::program::{Graph, Predicate, Program};
use crate::term::Terms;
use crate::transform::magic::Plain;

const SLICE: u64 = 2_000;

/// Saturates the magic sets of backward clauses that have no `not`, and passes on the arguments of
/// each atom of `answer` that no earlier one subsumes. A goal clause must ask for those atoms.
pub(crate) fn answers<E: From<Halt>>(
    program: &Program,
    answer: &Predicate,
    budget: &Budget,
    derivations: &mut u64,
    found: &mut dyn FnMut(Vec<String>) -> Result<(), E>,
) -> Result<(), E> {
    let (graph, mut terms) = (Graph::new(&program.clauses), Terms::default());
    let mut machine = compile(program, &graph, &mut terms, budget)?;
    let wanted = graph.number(answer).map(|number| Relation::Atom(number as u32));
    let mut seen = 0;
    loop {
        let pause = machine.run(&mut terms, budget, SLICE);
        let (items, literals) = (machine.memory.items.all(), &machine.memory.literals);
        *derivations = machine.memory.derivations;
        for item in items[seen..].iter().filter(|item| Some(item.key.relation) == wanted) {
            let name = |number: u32| smol_str::format_smolstr!("_{}", number + 1);
            let arguments = literals.arguments(literals.root(item.key.literal));
            found(arguments.map(|part| literals.part_text(&terms, part, &name)).collect())?;
        }
        seen = items.len();
        if pause? == Suspension::Saturated {
            let stuck = machine.memory.stuck.map(|span| unbound_at(&program.sources, span));
            return stuck.map_or(Ok(()), |reason| Err(Halt::Undecided(reason).into()));
        }
    }
}

fn compile(
    program: &Program,
    graph: &Graph,
    terms: &mut Terms,
    budget: &Budget,
) -> Result<Machine, Halt> {
    let (mut machine, plain) = (Machine::new(Keeping::MostGeneral), Plain::new(program));
    let mut compiler = Compiler::new((program, graph), &mut machine, terms, budget);
    for (at, form) in forms(program, graph, budget)?.iter().enumerate() {
        compiler.magic(at, form, &plain)?;
    }
    machine.seek_false(terms);
    Ok(machine)
}
