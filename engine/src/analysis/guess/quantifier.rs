//! Whether a variable of a consequent was meant for every value, or as a choice of one.

use rustc_hash::FxHashSet;

use super::{Binding, CLEAR_LEAD, Freedom, GuessContext, Points, Quantification, position};
use crate::program::{Atom, Clause, Graph, Literal, Program};

/// How the constraints of a program use each predicate. The lists are indexed as the graph is.
pub(super) struct Constraints {
    is_constrained: Vec<bool>,
    /// Whether a constraint that depends on it depends on no choice, and so has nothing to rule out.
    awaits_a_choice: Vec<bool>,
    /// Whether one antecedent has two of its atoms, so that several must be able to hold at once.
    is_paired: Vec<bool>,
    /// Whether an MGTP condition depends on it, so that it must not be chosen.
    must_be_settled: Vec<bool>,
}

impl Constraints {
    pub fn new(program: &Program, graph: &Graph) -> Self {
        let numbers = |literals: &mut dyn Iterator<Item = &Literal>| {
            let mut numbers = Vec::new();
            for literal in literals {
                literal.visit_atoms(&mut |atom| numbers.extend(graph.number(&atom.predicate())));
            }
            numbers
        };
        let (mut constrained, mut choiceless) = (Vec::new(), Vec::new());
        let mut is_paired = vec![false; graph.predicates.len()];
        for clause in program.clauses.iter().filter(|clause| !clause.body.is_empty()) {
            let used = numbers(&mut clause.body.iter());
            let mut seen = FxHashSet::default();
            used.iter().filter(|&number| !seen.insert(number)).for_each(|&it| is_paired[it] = true);
            if clause.is_negative() {
                if used.iter().all(|&number| graph.component(number).is_fixed) {
                    choiceless.extend_from_slice(&used);
                }
                constrained.extend(used);
            }
        }
        let mut conditions = (program.clauses.iter().flat_map(Clause::conditions))
            .chain(program.abducibles.iter().flat_map(|abducible| &abducible.body))
            .filter(|_| program.dialect().runs_both_ways);
        Self {
            is_constrained: graph.cone(constrained),
            awaits_a_choice: graph.cone(choiceless),
            is_paired,
            must_be_settled: graph.cone(numbers(&mut conditions)),
        }
    }
}

/// The readings that are possible, each with the points that it lies behind the first.
pub(super) fn rank(context: &GuessContext) -> Vec<(Quantification, Points)> {
    let (graph, constraints) = (&context.guesser.graph, &context.guesser.constraints);
    let clause = context.stray.clause;
    let host = clause.head_atoms().find(|atom| context.hosts.contains(atom));
    let host = host.and_then(|atom| Some((atom, graph.number(&atom.predicate())?)));
    let (first, is_clear) = match (context.stray.freedom, host) {
        (Freedom::Only(quantifier), _) => return vec![(quantifier, 0)],
        (Freedom::Rather(quantifier), _) => (quantifier, true),
        (Freedom::Either, None) => (Quantification::Some, false),
        (Freedom::Either, Some((_, number)))
            if constraints.must_be_settled[number] && graph.component(number).is_fixed =>
        {
            return vec![(Quantification::Every, 0)];
        }
        (Freedom::Either, Some((atom, number))) => likelier(context, atom, number),
    };
    let second =
        if first == Quantification::Every { Quantification::Some } else { Quantification::Every };
    vec![(first, 0), (second, if is_clear { CLEAR_LEAD } else { 1 })]
}

/// The likelier reading, and whether it is clear. As in `colour(Node, Colour)`, the first arguments
/// are usually universal and the last is chosen.
fn likelier(context: &GuessContext, atom: &Atom, number: usize) -> (Quantification, bool) {
    let (graph, constraints) = (&context.guesser.graph, &context.guesser.constraints);
    let clause = context.stray.clause;
    let here = position(atom, context.stray.variable);
    let places = |binding| -> Vec<Option<usize>> {
        let variables = context.neighbours().filter(|&other| context.binding(other) == binding);
        variables.map(|other| position(atom, other)).filter(Option::is_some).collect()
    };
    let [universal, chosen, unbound] =
        [Binding::Global, Binding::Local, Binding::Unbound].map(places);
    let is_before = |others: &[Option<usize>]| others.iter().any(|&other| here < other);
    let is_paired = constraints.is_paired[number];
    let component = graph.component(number);
    if !chosen.is_empty() {
        return match (universal.is_empty(), is_before(&chosen)) {
            (true, is_first) => (Quantification::Every, is_first || is_paired),
            (false, true) => (Quantification::Every, is_before(&universal)),
            (false, false) => (Quantification::Some, false),
        };
    }
    if universal.is_empty() && is_before(&unbound) {
        return (Quantification::Every, false);
    }
    // The mirror of a choice rule has a disjunct with no atom.
    let is_in_braces = context.guesser.program.dialect().is_answer_set
        && clause.head.iter().any(|disjunct| disjunct.atoms.is_empty());
    if is_in_braces
        || clause.head.iter().any(|it| !it.condition.is_empty() && it.span.covers(atom.span))
    {
        return (Quantification::Some, true);
    }
    if clause.head.len() > 1 {
        // `in(X) ; out` may be either. `at(P, Room) ; away(P)` chooses a room.
        let quantifier =
            if universal.is_empty() { Quantification::Every } else { Quantification::Some };
        return (quantifier, false);
    }
    if component.is_recursive || !component.is_fixed {
        return (Quantification::Every, true);
    }
    let is_sole_clause = graph.definitions[number].len() == 1;
    if constraints.awaits_a_choice[number] {
        return (Quantification::Some, is_paired && is_sole_clause);
    }
    let is_chosen = constraints.is_constrained[number] && is_sole_clause && !universal.is_empty();
    (if is_chosen && is_paired { Quantification::Some } else { Quantification::Every }, false)
}
