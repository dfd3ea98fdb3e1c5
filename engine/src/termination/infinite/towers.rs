//! Infinite branches on which no call ever comes round again, as when a counter is run down and
//! then set higher than before.
//!
//! An argument is seen as a tower: one context, such as `s(_)`, stacked some times on a ground base.
//! High towers are not told apart, which leaves finitely many states. A set of states that each lead
//! into the set, by a round or by a split into cases, proves that every call in it goes on for ever.

use rustc_hash::FxHashMap;

use super::recurrence::Round;
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::logic::row::{self, Row, RowToken, SymbolTable};

const MOST_CONTEXTS: usize = 6;
const MOST_BASES: usize = 4;
const MOST_STATES: usize = 1500;
const LARGEST_BASE: usize = 40;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Tower {
    base: Row,
    height: usize,
    /// Whether it stands for all higher towers too.
    is_open: bool,
}

type TowerState = Vec<Tower>;

/// Ground terms worth trying where a call is left open.
pub fn bases(rounds: &[&Round]) -> Vec<Row> {
    let arguments = rounds.iter().flat_map(|round| row::terms(&round.first));
    let leaves =
        rounds.iter().flat_map(|round| round.second.chunks(1)).filter(|leaf| leaf[0].arity() == 0);
    let any = [RowToken::Functor(SymbolTable::SOME_CONSTANT)];
    let ground = arguments.chain(leaves).chain([&any[..]]).filter(|term| row::is_ground(term));
    distinct(ground.map(<[_]>::to_vec), MOST_BASES)
}

/// The index of one of the ground calls from which the rounds can go on for ever.
pub fn endless(fuel: &Fuel, rounds: &[&Round], calls: &[Row]) -> OrGaveUp<Option<usize>> {
    let pairs =
        rounds.iter().flat_map(|round| row::terms(&round.first).zip(row::terms(&round.second)));
    for context in
        distinct(pairs.filter_map(|(before, after)| context(before, after)), MOST_CONTEXTS)
    {
        // With several holes, a tower doubles at each level.
        let highest = if row::variables(&context).count() > 1 { 3 } else { 8 };
        let mut space =
            Space { context, highest, states: Vec::new(), numbers: FxHashMap::default() };
        let seeds: Vec<_> = calls.iter().map(|call| space.state(call, &[])).collect();
        let alive = space.survivors(fuel, rounds)?;
        if let Some(at) = seeds.iter().position(|seed| seed.is_some_and(|state| alive[state])) {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

fn distinct(rows: impl Iterator<Item = Row>, most: usize) -> Vec<Row> {
    rows.fold(Vec::new(), |mut kept, row| {
        if kept.len() < most && !kept.contains(&row) {
            kept.push(row);
        }
        kept
    })
}

/// What a round strips from an argument, with variable 0 for the hole.
fn context(before: &[RowToken], after: &[RowToken]) -> Option<Row> {
    if before == after || row::is_ground(after) {
        return None;
    }
    let (mut context, mut rest) = (Row::new(), before);
    while let Some((&token, others)) = rest.split_first() {
        let below = rest.strip_prefix(after);
        if below.is_none() && !row::is_ground(&[token]) {
            return None;
        }
        context.push(if below.is_some() { RowToken::Variable(0) } else { token });
        rest = below.unwrap_or(others);
    }
    (!row::is_ground(&context) && context.len() <= LARGEST_BASE).then_some(context)
}

/// The values of the pattern's variables that make it the row. The row's variables match only themselves.
fn matches<'a>(
    pattern: &[RowToken],
    mut row: &'a [RowToken],
    variables: usize,
) -> Option<Vec<&'a [RowToken]>> {
    let mut values: Vec<&[RowToken]> = vec![&[]; variables];
    for token in pattern {
        if let RowToken::Variable(variable) = token {
            let (term, value);
            (term, row) = row::split_term(row);
            value = &mut values[*variable as usize];
            if !value.is_empty() && *value != term {
                return None;
            }
            *value = term;
        } else {
            row = row.strip_prefix(&[*token])?;
        }
    }
    Some(values)
}

/// A variable with no value becomes a constant: if an instance of a call loops, so does the call.
fn substitute<'a>(pattern: &[RowToken], value: impl Fn(usize) -> &'a [RowToken]) -> Row {
    let mut row = Row::new();
    for &token in pattern {
        match token {
            RowToken::Variable(variable) => match value(variable as usize) {
                [] => row.push(RowToken::Functor(SymbolTable::SOME_CONSTANT)),
                term => row.extend_from_slice(term),
            },
            other => row.push(other),
        }
    }
    row
}

struct Space {
    context: Row,
    highest: usize,
    states: Vec<TowerState>,
    numbers: FxHashMap<TowerState, usize>,
}

impl Space {
    fn survivors(&mut self, fuel: &Fuel, rounds: &[&Round]) -> OrGaveUp<Vec<bool>> {
        // A greatest fixpoint: a state stays if, for some round or case split, all its successors
        // stay.
        let mut ways: Vec<Vec<[usize; 2]>> = Vec::new();
        while let Some(state) = self.states.get(ways.len()).cloned() {
            let call: Row =
                state.iter().zip(0..).flat_map(|(tower, at)| self.term(tower, at)).collect();
            fuel.spend(call.len() + 4 * rounds.len())?;
            let mut onwards = Vec::new();
            for round in rounds {
                let Some(values) = matches(&round.first, &call, round.variables) else { continue };
                let next = substitute(&round.second, |variable| values[variable]);
                fuel.spend(next.len())?;
                onwards.extend(self.state(&next, &state).map(|next| [next; 2]));
            }
            let highest = self.highest;
            for at in (0..state.len()).filter(|&at| state[at].is_open && state[at].height < highest)
            {
                let (mut exact, mut higher) = (state.clone(), state.clone());
                exact[at].is_open = false;
                higher[at].height += 1;
                onwards.extend(self.number(exact).zip(self.number(higher)).map(<[_; 2]>::from));
            }
            ways.push(onwards);
        }
        let mut alive = vec![true; ways.len()];
        let mut changed = true;
        while std::mem::take(&mut changed) {
            fuel.spend(ways.len())?;
            for (state, onwards) in ways.iter().enumerate().rev() {
                if alive[state] && !onwards.iter().any(|&[one, other]| alive[one] && alive[other]) {
                    (alive[state], changed) = (false, true);
                }
            }
        }
        Ok(alive)
    }

    fn number(&mut self, state: TowerState) -> Option<usize> {
        if !self.numbers.contains_key(&state) && self.states.len() < MOST_STATES {
            self.numbers.insert(state.clone(), self.states.len());
            self.states.push(state.clone());
        }
        self.numbers.get(&state).copied()
    }

    /// An open tower stands on the variable with the number of its argument.
    fn term(&self, tower: &Tower, at: u32) -> Row {
        let foot = if tower.is_open { vec![RowToken::Variable(at)] } else { tower.base.clone() };
        (0..tower.height).fold(foot, |term, _| substitute(&self.context, |_| &term))
    }

    /// A state that holds the call, whose variables are the open towers of `before`.
    fn state(&mut self, call: &[RowToken], before: &[Tower]) -> Option<usize> {
        let towers = row::terms(call).map(|term| self.tower(term, before));
        self.number(towers.collect::<Option<_>>()?)
    }

    fn tower(&self, term: &[RowToken], before: &[Tower]) -> Option<Tower> {
        let (mut height, foot) = self.strip(term);
        let (mut base, open) = (foot.to_vec(), row::variables(foot).next());
        if let Some(open) = open {
            // The term has a tower, then another context, then an open tower. If the two contexts
            // commute, the middle one moves to the base and the towers join.
            let hole = substitute(&self.context, |_| std::slice::from_ref(&foot[foot.len() - 1]));
            let commutes = row::variables(foot).all(|variable| variable == open)
                && foot.last() == Some(&RowToken::Variable(open as u32))
                && substitute(foot, |_| &hole) == substitute(&self.context, |_| foot);
            let sunk = commutes.then(|| substitute(foot, |_| &before[open].base))?;
            let (more, foot) = self.strip(&sunk);
            (height, base) = (height + more, foot.to_vec());
        }
        let is_open = open.is_some() || height > self.highest;
        (base.len() <= LARGEST_BASE).then(|| Tower {
            base,
            height: height.min(self.highest),
            is_open,
        })
    }

    fn strip<'a>(&self, mut term: &'a [RowToken]) -> (usize, &'a [RowToken]) {
        let mut height = 0;
        while let Some(inside) = matches(&self.context, term, 1) {
            (height, term) = (height + 1, inside[0]);
        }
        (height, term)
    }
}
