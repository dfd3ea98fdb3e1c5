//! Visits the branches of the most general call, shortest first, leaving the inputs to be chosen.
//!
//! A branch is *sure* while it holds only calls and unifications, and nothing to its left can end the
//! run. A loop on a sure branch is a proof. Any other branch only proposes inputs for a real run.

use rustc_hash::FxHashSet;

use super::compute::compute;
use super::derivation::{CallId, Derivation, Selected, Task};
use super::recurrence::{Pair, Round, repeats};
use super::run::{Ending, run_shape};
use super::shape::{Part, Shape};
use super::towers;
use super::witness::{Repetition, Witness};
use crate::termination::fuel::{Fuel, Work};
use crate::termination::heap::{Address, Outcome, Renaming};
use crate::termination::logic::row::{self, Row, Symbols, Token};
use crate::termination::logic::{Entry, Given, GoalKind, Logic, ProcedureId, RuleId};

/// The search recurses once for each call on a branch.
const LONGEST_BRANCH: usize = 150;
const NEAREST_CALLERS: usize = 4;
const MOST_ROUNDS: usize = 100;
const MOST_STEMS: usize = 24;
const MOST_PROPOSALS: usize = 16;

/// Ways to give values to the inputs that a branch leaves open.
const FILLERS: [fn(u32) -> Token; 6] = [
    |_| Token::Integer(0),
    |_| Token::Integer(-1),
    |_| Token::Integer(1),
    |at| Token::Integer(1 + i64::from(at)),
    |at| Token::Integer(9 - i64::from(at)),
    |_| Token::Functor(Symbols::SOME_CONSTANT),
];

/// A sure branch that ends in a recursive call.
struct Stem {
    procedure: ProcedureId,
    /// The call, and the inputs.
    call: Pair,
    rules: Vec<RuleId>,
    caller: CallId,
}

struct Search<'a> {
    entry: &'a Entry,
    branch: Derivation<'a>,
    /// The rule that each call of the branch was resolved with.
    rules: Vec<RuleId>,
    /// Branches of up to this many calls have been looked at before.
    seen: usize,
    is_cut_short: bool,
    rounds: Vec<(ProcedureId, Round)>,
    stems: Vec<Stem>,
    proposals: FxHashSet<Row>,
    steps_for_a_proposal: u64,
}

/// Looks for one call of the entry whose tree is infinite. No argument may be [`Given::Unknown`].
pub fn search(logic: &Logic, fuel: &Fuel, entry: &Entry, steps: u64) -> Work<Option<Witness>> {
    let mut search = Search {
        entry,
        branch: Derivation::new(logic, fuel, entry.procedure, &most_general(entry.given.len()))?,
        rules: Vec::new(),
        seen: 0,
        is_cut_short: true,
        rounds: Vec::new(),
        stems: Vec::new(),
        proposals: FxHashSet::default(),
        steps_for_a_proposal: (steps / 32).min(20_000),
    };
    match fuel.within(steps, || search.deepen()).flatten() {
        Some(witness) => Ok(Some(witness)),
        None => Ok(fuel.within(steps, || search.climb_towers()).flatten()),
    }
}

fn most_general(arity: usize) -> Shape {
    Shape((0..arity as u32).map(Part::Variable).collect())
}

fn filled(row: &[Token], filler: impl Fn(u32) -> Row) -> Row {
    let fill = |&token: &Token| match token {
        Token::Variable(variable) => filler(variable),
        other => vec![other],
    };
    row.iter().flat_map(fill).collect()
}

/// Ends each open list, and puts a constant for every other variable.
fn plainly_filled(row: &[Token]) -> Row {
    let mut tails = FxHashSet::default();
    row::walk(
        row,
        false,
        |_, functor, at| (functor, at) == (Symbols::CONS, 1),
        |token, is_tail| {
            if is_tail {
                tails.insert(token);
            }
        },
    );
    let value = |variable| {
        if tails.contains(&Token::Variable(variable)) {
            Symbols::NIL
        } else {
            Symbols::SOME_CONSTANT
        }
    };
    filled(row, |variable| vec![Token::Functor(value(variable))])
}

impl Search<'_> {
    fn deepen(&mut self) -> Work<Option<Witness>> {
        while std::mem::take(&mut self.is_cut_short) && self.seen < LONGEST_BRANCH {
            let length = self.seen + 1 + self.seen / 4;
            if let Some(witness) = self.call(0, length, true)? {
                return Ok(Some(witness));
            }
            self.seen = length;
        }
        Ok(None)
    }

    fn call(&mut self, call: CallId, length: usize, is_sure: bool) -> Work<Option<Witness>> {
        let logic = self.branch.logic;
        let procedure = &logic.procedures[self.branch.calls[call].procedure];
        if procedure.is_tabled {
            return Ok(None);
        }
        if call > self.seen
            && procedure.is_named()
            && let Some(witness) = self.examine(call, is_sure)?
        {
            return Ok(Some(witness));
        }
        if call == length {
            self.is_cut_short = true;
            return Ok(None);
        }
        let (mark, is_sure) =
            (self.branch.mark(), is_sure && (!procedure.is_ranked || procedure.is_table));
        for &rule in self.branch.candidates(call) {
            self.rules.truncate(call);
            self.rules.push(rule);
            let is_sure = is_sure && logic.rules[rule].is_harmless_so_far;
            if self.branch.resolve(call, rule)? == Outcome::Yes
                && let Some(witness) = self.go_on(length, is_sure)?
            {
                return Ok(Some(witness));
            }
            self.branch.undo(mark);
        }
        Ok(None)
    }

    fn go_on(&mut self, length: usize, mut is_sure: bool) -> Work<Option<Witness>> {
        while let Selected::Task(task) = self.branch.select()? {
            is_sure &= self.branch.waiting.is_empty();
            let Task::Goal(pending) = task else { continue };
            let (goal, arguments) = self.branch.load(pending)?;
            if let Some(procedure) = goal.callee() {
                let call = self.branch.enter(procedure, arguments, pending);
                return self.call(call, length, is_sure);
            }
            is_sure &= goal.kind == GoalKind::Unify;
            if compute(self.branch.logic, &mut self.branch.heap, goal.kind, arguments)?
                == Outcome::No
            {
                break;
            }
        }
        Ok(None)
    }

    fn examine(&mut self, call: CallId, is_sure: bool) -> Work<Option<Witness>> {
        let (branch, fuel) = (&self.branch, self.branch.heap.fuel);
        let procedure = branch.calls[call].procedure;
        fuel.spend(call)?;
        let callers = branch
            .lineage(call)
            .skip(1)
            .filter(|&other| branch.calls[other].procedure == procedure);
        let callers: Vec<_> = callers.take(NEAREST_CALLERS).collect();
        if !is_sure {
            return if callers.is_empty() { Ok(None) } else { self.propose() };
        }
        for &caller in &callers {
            let Some(start) = self.with_inputs(caller)? else { continue };
            let (general, actual) =
                (self.general_round(caller)?, round(&self.branch, caller, call)?);
            for round in
                general.iter().chain(actual.iter().filter(|&round| Some(round) != general.as_ref()))
            {
                if repeats(fuel, round, &start)? {
                    let inputs = plainly_filled(&start.second);
                    return self.witness(&inputs, &self.rules, caller, Repetition::Drifts);
                }
            }
            let general = general.map(|round| (procedure, round));
            self.rounds.extend(
                general.filter(|new| self.rounds.len() < MOST_ROUNDS && !self.rounds.contains(new)),
            );
        }
        if let Some(&caller) = callers.last().filter(|_| self.stems.len() < MOST_STEMS) {
            let stem = |call| Stem { procedure, call, rules: self.rules.clone(), caller };
            self.stems.extend(self.with_inputs(call)?.map(stem));
        }
        Ok(None)
    }

    /// What the rules from `caller` on do to the most general call.
    fn general_round(&self, caller: CallId) -> Work<Option<Round>> {
        let (shape, procedure) =
            (most_general(self.branch.arity(caller)), self.branch.calls[caller].procedure);
        let mut general =
            Derivation::new(self.branch.logic, self.branch.heap.fuel, procedure, &shape)?;
        match general.replay(&self.rules[caller..], false)? {
            Some(last) => round(&general, 0, last),
            None => Ok(None),
        }
    }

    fn inputs(&self) -> impl Iterator<Item = Address> {
        let given = self.entry.given.iter().zip(self.branch.calls[0].arguments..);
        given.filter(|(given, _)| **given == Given::Input).map(|(_, address)| address)
    }

    /// The arguments of the call and the inputs of the query, as the branch has bound them by now.
    fn with_inputs(&self, call: CallId) -> Work<Option<Pair>> {
        let (heap, mut renaming) = (&self.branch.heap, Renaming::default());
        let first =
            heap.store(self.branch.calls[call].arguments, self.branch.arity(call), &mut renaming)?;
        let inputs = self.inputs().map(|input| heap.store(input, 1, &mut renaming));
        let second = inputs.collect::<Work<Option<Vec<_>>>>()?.map(|rows| rows.concat());
        let variables = renaming.addresses.len();
        Ok(first.zip(second).map(|(first, second)| Pair { first, second, variables }))
    }

    /// The entry's call with these ground inputs.
    fn query(&self, inputs: &[Token]) -> Shape {
        let mut inputs = row::terms(inputs);
        let arguments = self.entry.given.iter().zip(0..).flat_map(|(given, at)| match given {
            Given::Input => inputs.next().unwrap_or_default().to_vec(),
            _ => vec![Token::Variable(at)],
        });
        Shape::of(&arguments.collect::<Row>())
    }

    fn witness(
        &self,
        inputs: &[Token],
        rules: &[RuleId],
        first: CallId,
        how: Repetition,
    ) -> Work<Option<Witness>> {
        let (logic, fuel) = (self.branch.logic, self.branch.heap.fuel);
        let mut branch = Derivation::new(logic, fuel, self.entry.procedure, &self.query(inputs))?;
        let last = branch.replay(rules, true)?;
        Ok(last.map(|last| Witness::new(&branch, first, last, how, true)))
    }

    fn propose(&mut self) -> Work<Option<Witness>> {
        let Some(Pair { second: inputs, .. }) = self.with_inputs(0)? else { return Ok(None) };
        let (logic, fuel) = (self.branch.logic, self.branch.heap.fuel);
        for filler in FILLERS {
            let inputs = filled(&inputs, |variable| vec![filler(variable)]);
            let query = self.query(&inputs);
            if self.proposals.len() < MOST_PROPOSALS * FILLERS.len()
                && self.proposals.insert(inputs)
            {
                let run = || run_shape(logic, fuel, self.entry.procedure, &query);
                if let Some(Ending::Loop(witness)) = fuel.within(self.steps_for_a_proposal, run) {
                    return Ok(Some(*witness));
                }
            }
        }
        Ok(None)
    }

    fn climb_towers(&self) -> Work<Option<Witness>> {
        let mut procedures: Vec<_> = self.stems.iter().map(|stem| stem.procedure).collect();
        procedures.dedup();
        for procedure in procedures {
            let rounds = self.rounds.iter().filter(|(of, _)| *of == procedure);
            let rounds: Vec<_> = rounds.map(|(_, round)| round).collect();
            let stems = self.stems.iter().filter(|stem| stem.procedure == procedure);
            let bases = towers::bases(&rounds);
            let seeds: Vec<_> =
                stems.flat_map(|stem| bases.iter().map(move |base| (stem, base))).collect();
            let calls: Vec<_> = seeds
                .iter()
                .map(|(stem, base)| filled(&stem.call.first, |_| base.to_vec()))
                .collect();
            if let Some(at) = towers::endless(self.branch.heap.fuel, &rounds, &calls)? {
                let (stem, base) = seeds[at];
                let inputs = filled(&stem.call.second, |_| base.clone());
                return self.witness(&inputs, &stem.rules, stem.caller, Repetition::Counts);
            }
        }
        Ok(None)
    }
}

fn round(branch: &Derivation, first: CallId, last: CallId) -> Work<Option<Round>> {
    let mut renaming = Renaming::default();
    let mut store = |call: CallId| {
        branch.heap.store(branch.calls[call].arguments, branch.arity(call), &mut renaming)
    };
    let rows = store(first)?.zip(store(last)?);
    Ok(rows.map(|(first, second)| Pair { first, second, variables: renaming.addresses.len() }))
}
