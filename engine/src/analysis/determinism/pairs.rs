//! Finds two clauses that overlap, without trying every pair of a large table.

use std::collections::BTreeMap;

use super::overlap::common_call;
use crate::budget::{Budget, Stop};
use crate::program::{Clause, Term, TermKind};

pub(super) struct Overlap<'a> {
    pub earlier: &'a Clause,
    pub later: &'a Clause,
    /// A call that fits both.
    pub example: String,
}

/// Of the overlaps found, the one that a reader of the file meets first.
pub(super) fn first_overlap<'a>(
    clauses: &[&'a Clause],
    budget: &Budget,
) -> Result<Option<Overlap<'a>>, Stop> {
    let arity = clauses.first().map_or(0, |clause| arguments(clause).len());
    let mut first: Option<(usize, Overlap)> = None;
    let mut groups = vec![(0, (0..clauses.len()).collect::<Vec<_>>())];
    while let Some((position, mut group)) = groups.pop() {
        group.retain(|&member| first.as_ref().is_none_or(|(later, _)| member < *later));
        if group.len() > 2 && position + 1 < arity {
            for part in split(&group, |member| &arguments(clauses[member])[position], budget)? {
                groups.push((position + 1, part));
            }
            continue;
        }
        let pairs =
            (1..group.len()).flat_map(|later| (0..later).map(move |earlier| (earlier, later)));
        for (earlier, number) in pairs.map(|(earlier, later)| (group[earlier], group[later])) {
            let (earlier, later) = (clauses[earlier], clauses[number]);
            if let Some(example) = common_call(earlier, later, budget)? {
                first = Some((number, Overlap { earlier, later, example }));
                break;
            }
        }
    }
    Ok(first.map(|(_, overlap)| overlap))
}

fn arguments(clause: &Clause) -> &[Term] {
    clause.single_head().map_or(&[], |head| &head.arguments)
}

/// Groups such that members whose terms may unify are together in at least one.
fn split<'a>(
    group: &[usize],
    term: impl Fn(usize) -> &'a Term,
    budget: &Budget,
) -> Result<Vec<Vec<usize>>, Stop> {
    let is_wild = |term: &Term| term.as_variable().is_some() || term.is_arithmetic();
    let (wild, fixed): (Vec<usize>, Vec<usize>) =
        group.iter().partition(|&&member| is_wild(term(member)));
    // A list with a tail has several spellings.
    let is_loose = |term: &Term| is_wild(term) || matches!(term.kind, TermKind::List(_, Some(_)));
    let are_ground = fixed.iter().all(|&member| !term(member).any(&is_loose));
    let mut parts = BTreeMap::<String, Vec<usize>>::new();
    for member in fixed {
        let key = match &term(member).kind {
            TermKind::Function(name, arguments) if !are_ground => {
                format!("{name}/{}", arguments.len())
            }
            TermKind::List(items, _) if !are_ground => format!("[{}", items.is_empty()),
            _ if term(member).is_ground() => term(member).display(&[]).to_string(),
            _ => return Ok(vec![group.to_vec()]),
        };
        parts.entry(key).or_default().push(member);
    }
    if parts.is_empty() {
        return Ok(vec![wild]);
    }
    let mut groups = Vec::new();
    for mut part in parts.into_values().filter(|part| part.len() + wild.len() > 1) {
        budget.tick_holding(|| groups.len() * size_of_val(&wild[..]))?;
        part.extend(&wild);
        part.sort_unstable();
        groups.push(part);
    }
    Ok(groups)
}
