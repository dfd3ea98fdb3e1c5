//! Variables with pairwise different values.

use std::collections::VecDeque;

use petgraph::graph::{DiGraph, NodeIndex};

use super::bound::{Bound, ZERO};
use super::propagator::Status;
use super::solver::{Interruption, Propagated, Solver, Variable};

/// A larger graph is not built, and only the values of fixed variables are removed.
const MOST_EDGES: Bound = Bound::Small(1 << 20);

/// Takes the value of one variable from the others.
pub fn differs(solver: &mut Solver, at: usize, variables: &[Variable]) -> Propagated<Status> {
    let Some(value) = solver.value(variables[at]).cloned() else { return Ok(Status::Pending) };
    for &other in variables[..at].iter().chain(&variables[at + 1..]) {
        solver.remove(other, &value)?;
    }
    Ok(Status::Entailed)
}

/// Régin's algorithm: removes each value that is in no matching of the variables with values.
/// [`differs`] has removed those of the fixed variables.
pub fn propagate(solver: &mut Solver, variables: &[Variable]) -> Propagated<Status> {
    let open: Vec<_> = variables.iter().copied().filter(|&it| solver.value(it).is_none()).collect();
    // A variable with as many values as there are variables always has one left.
    let count = Bound::Small(open.len() as i64);
    let (tight, loose): (Vec<_>, Vec<_>) =
        open.iter().copied().partition(|&variable| solver.domain(variable).size() < count);
    if tight.iter().fold(ZERO, |edges, &it| &edges + &solver.domain(it).size()) > MOST_EDGES {
        return Ok(Status::Pending);
    }
    let mut values: Vec<_> = tight.iter().flat_map(|&it| solver.domain(it).values()).collect();
    values.sort_unstable();
    values.dedup();
    let numbered = |&variable: &Variable| {
        solver.domain(variable).values().filter_map(|it| values.binary_search(&it).ok()).collect()
    };
    let options: Vec<Vec<usize>> = tight.iter().map(numbered).collect();
    let owners = matching(&options, values.len()).ok_or(Interruption::Inconsistent)?;

    // An edge leads from a variable to each one whose value it could take. One more node owns the
    // unmatched values. A variable can take a value if the owners can move on round a cycle.
    let spare = tight.len();
    let owner = |value: usize| owners[value].unwrap_or(spare);
    let mut graph = DiGraph::<(), ()>::from_edges((0..spare).map(|at| (spare as u32, at as u32)));
    for (at, options) in options.iter().enumerate() {
        for &value in options {
            graph.add_edge(NodeIndex::new(at), NodeIndex::new(owner(value)), ());
        }
    }
    let mut components = vec![0; spare + 1];
    for (number, members) in petgraph::algo::kosaraju_scc(&graph).into_iter().enumerate() {
        members.into_iter().for_each(|node| components[node.index()] = number);
    }
    for (at, options) in options.iter().enumerate() {
        for &value in options.iter().filter(|&&it| components[owner(it)] != components[at]) {
            solver.remove(tight[at], &values[value])?;
        }
    }
    for value in (0..values.len()).filter(|&it| components[owner(it)] != components[spare]) {
        loose.iter().try_for_each(|&variable| solver.remove(variable, &values[value]))?;
    }
    Ok(Status::entailed_if(open.len() <= 1))
}

/// For each value, the variable that takes it. None if some variable is left with no value.
fn matching(options: &[Vec<usize>], values: usize) -> Option<Vec<Option<usize>>> {
    let (mut owners, mut taken) = (vec![None; values], vec![None; options.len()]);
    let (mut wanted_by, mut open) = (vec![None; values], VecDeque::new());
    for start in 0..options.len() {
        wanted_by.fill(None);
        open.clear();
        open.push_back(start);
        let mut free = None;
        while free.is_none() {
            let variable = open.pop_front()?;
            for &value in &options[variable] {
                if wanted_by[value].is_none() {
                    wanted_by[value] = Some(variable);
                    match owners[value] {
                        Some(owner) => open.push_back(owner),
                        None => free = free.or(Some(value)),
                    }
                }
            }
        }
        while let Some(value) = free {
            owners[value] = wanted_by[value];
            free = taken[wanted_by[value]?].replace(value);
        }
    }
    Some(owners)
}
