//! Visits the branches of the most general call, shortest first, leaving the inputs to be chosen.
//!
//! A branch is *sure* while it holds only calls and unifications, and nothing to its left can end the
//! run. A loop on a sure branch is a proof. Any other branch only proposes inputs for a real run.

use rustc_hash::FxHashSet;

use super::compute::compute;
use super::derivation::{BranchTask, CallId, Selected, SldBranch};
use super::recurrence::{Pair, Round, repeats};
use super::run::{RunEnding, run_shape};
use super::shape::{CallShape, ShapePart};
use super::towers;
use super::witness::{Repetition, Witness};
use crate::termination::fuel::{Fuel, OrGaveUp};
use crate::termination::heap::{Address, Holds, Renaming};
use crate::termination::logic::row::{self, Row, RowToken, SymbolTable};
use crate::termination::logic::{EntryPoint, Given, GoalKind, Logic, ProcedureId, RuleId};

/// The search recurses once for each call on a branch.
const LONGEST_BRANCH: usize = 150;
const NEAREST_CALLERS: usize = 4;
const MOST_ROUNDS: usize = 100;
const MOST_STEMS: usize = 24;
const MOST_PROPOSALS: usize = 16;

/// Ways to give values to the inputs that a branch leaves open.
const FILLERS: [fn(u32) -> RowToken; 6] = [
    |_| RowToken::Integer(0),
    |_| RowToken::Integer(-1),
    |_| RowToken::Integer(1),
    |at| RowToken::Integer(1 + i64::from(at)),
    |at| RowToken::Integer(9 - i64::from(at)),
    |_| RowToken::Functor(SymbolTable::SOME_CONSTANT),
];

/// A sure branch that ends in a recursive call.
struct Stem {
    procedure: ProcedureId,
    /// The call, and the inputs.
    call: Pair,
    rules: Vec<RuleId>,
    caller: CallId,
}

struct LoopSearch<'a> {
    entry: &'a EntryPoint,
    branch: SldBranch<'a>,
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
pub fn search(
    logic: &Logic,
    fuel: &Fuel,
    entry: &EntryPoint,
    steps: u64,
) -> OrGaveUp<Option<Witness>> {
    let mut search = LoopSearch {
        entry,
        branch: SldBranch::new(logic, fuel, entry.procedure, &most_general(entry.given.len()))?,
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

fn most_general(arity: usize) -> CallShape {
    CallShape((0..arity as u32).map(ShapePart::Variable).collect())
}

fn filled(row: &[RowToken], filler: impl Fn(u32) -> Row) -> Row {
    let fill = |&token: &RowToken| match token {
        RowToken::Variable(variable) => filler(variable),
        other => vec![other],
    };
    row.iter().flat_map(fill).collect()
}

/// Ends each open list, and puts a constant for every other variable.
fn plainly_filled(row: &[RowToken]) -> Row {
    let mut tails = FxHashSet::default();
    row::walk(
        row,
        false,
        |_, functor, at| (functor, at) == (SymbolTable::CONS, 1),
        |token, is_tail| {
            if is_tail {
                tails.insert(token);
            }
        },
    );
    let value = |variable| {
        if tails.contains(&RowToken::Variable(variable)) {
            SymbolTable::NIL
        } else {
            SymbolTable::SOME_CONSTANT
        }
    };
    filled(row, |variable| vec![RowToken::Functor(value(variable))])
}

impl LoopSearch<'_> {
    fn deepen(&mut self) -> OrGaveUp<Option<Witness>> {
        while std::mem::take(&mut self.is_cut_short) && self.seen < LONGEST_BRANCH {
            let length = self.seen + 1 + self.seen / 4;
            if let Some(witness) = self.call(0, length, true)? {
                return Ok(Some(witness));
            }
            self.seen = length;
        }
        Ok(None)
    }

    fn call(&mut self, call: CallId, length: usize, is_sure: bool) -> OrGaveUp<Option<Witness>> {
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
            if self.branch.resolve(call, rule)? == Holds::Yes
                && let Some(witness) = self.go_on(length, is_sure)?
            {
                return Ok(Some(witness));
            }
            self.branch.undo(mark);
        }
        Ok(None)
    }

    fn go_on(&mut self, length: usize, mut is_sure: bool) -> OrGaveUp<Option<Witness>> {
        while let Selected::Task(task) = self.branch.select()? {
            is_sure &= self.branch.waiting.is_empty();
            let BranchTask::Goal(pending) = task else { continue };
            let (goal, arguments) = self.branch.load(pending)?;
            if let Some(procedure) = goal.callee() {
                let call = self.branch.enter(procedure, arguments, pending);
                return self.call(call, length, is_sure);
            }
            is_sure &= goal.kind == GoalKind::Unify;
            if compute(self.branch.logic, &mut self.branch.heap, goal.kind, arguments)? == Holds::No
            {
                break;
            }
        }
        Ok(None)
    }

    fn examine(&mut self, call: CallId, is_sure: bool) -> OrGaveUp<Option<Witness>> {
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
    fn general_round(&self, caller: CallId) -> OrGaveUp<Option<Round>> {
        let (shape, procedure) =
            (most_general(self.branch.arity(caller)), self.branch.calls[caller].procedure);
        let mut general =
            SldBranch::new(self.branch.logic, self.branch.heap.fuel, procedure, &shape)?;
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
    fn with_inputs(&self, call: CallId) -> OrGaveUp<Option<Pair>> {
        let (heap, mut renaming) = (&self.branch.heap, Renaming::default());
        let first =
            heap.store(self.branch.calls[call].arguments, self.branch.arity(call), &mut renaming)?;
        let inputs = self.inputs().map(|input| heap.store(input, 1, &mut renaming));
        let second = inputs.collect::<OrGaveUp<Option<Vec<_>>>>()?.map(|rows| rows.concat());
        let variables = renaming.addresses.len();
        Ok(first.zip(second).map(|(first, second)| Pair { first, second, variables }))
    }

    /// The entry's call with these ground inputs.
    fn query(&self, inputs: &[RowToken]) -> CallShape {
        let mut inputs = row::terms(inputs);
        let arguments = self.entry.given.iter().zip(0..).flat_map(|(given, at)| match given {
            Given::Input => inputs.next().unwrap_or_default().to_vec(),
            _ => vec![RowToken::Variable(at)],
        });
        CallShape::of(&arguments.collect::<Row>())
    }

    fn witness(
        &self,
        inputs: &[RowToken],
        rules: &[RuleId],
        first: CallId,
        how: Repetition,
    ) -> OrGaveUp<Option<Witness>> {
        let (logic, fuel) = (self.branch.logic, self.branch.heap.fuel);
        let mut branch = SldBranch::new(logic, fuel, self.entry.procedure, &self.query(inputs))?;
        let last = branch.replay(rules, true)?;
        Ok(last.map(|last| Witness::new(&branch, first, last, how, true)))
    }

    fn propose(&mut self) -> OrGaveUp<Option<Witness>> {
        let Some(Pair { second: inputs, .. }) = self.with_inputs(0)? else { return Ok(None) };
        let (logic, fuel) = (self.branch.logic, self.branch.heap.fuel);
        for filler in FILLERS {
            let inputs = filled(&inputs, |variable| vec![filler(variable)]);
            let query = self.query(&inputs);
            if self.proposals.len() < MOST_PROPOSALS * FILLERS.len()
                && self.proposals.insert(inputs)
            {
                let run = || run_shape(logic, fuel, self.entry.procedure, &query);
                if let Some(RunEnding::Loop(witness)) = fuel.within(self.steps_for_a_proposal, run)
                {
                    return Ok(Some(*witness));
                }
            }
        }
        Ok(None)
    }

    fn climb_towers(&self) -> OrGaveUp<Option<Witness>> {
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

fn round(branch: &SldBranch, first: CallId, last: CallId) -> OrGaveUp<Option<Round>> {
    let mut renaming = Renaming::default();
    let mut store = |call: CallId| {
        branch.heap.store(branch.calls[call].arguments, branch.arity(call), &mut renaming)
    };
    let rows = store(first)?.zip(store(last)?);
    Ok(rows.map(|(first, second)| Pair { first, second, variables: renaming.addresses.len() }))
}
