//! The calls that a Prolog predicate is likely to get, where the program has no query: those that
//! its PlDoc comment and its tests show, and else calls with every argument ground, or all but the last.

use rustc_hash::FxHashSet;

use super::cache::Cache;
use super::decide::{Decider, EffortLevel, TerminationFinding};
use super::fuel::Fuel;
use super::infinite::{Repetition, Witness};
use super::logic::{EntryPoint, Given, GoalKind, Logic, ProcedureId, ProcedureRole};
use crate::program::{Clause, Language, Predicate, Program, Term, TermKind};
use crate::read::{self, prolog::Walker};
use crate::source::Span;
use crate::term::split_module;

/// Each run that judges a loop copies the program, so a large one gets fewer.
const MOST_RUNS: usize = 10;
const CLAUSES_FOR_RUNS: usize = 5_000;

pub(super) fn entries(program: &Program, logic: &Logic) -> Vec<EntryPoint> {
    if !program.dialect().is_top_down {
        return Vec::new();
    }
    let mut entries = Vec::new();
    let mut seen = FxHashSet::default();
    for (predicate, inputs, span) in documented(program).chain(tested(program)) {
        if let Some(procedure) = logic.find(&predicate)
            && seen.insert((procedure, inputs.clone()))
        {
            entries.push(EntryPoint::of_mode(procedure, &inputs, Some(span)));
        }
    }
    let stated: FxHashSet<_> = entries.iter().map(|entry| entry.procedure).collect();
    for (id, procedure) in logic.procedures.iter().enumerate() {
        // A program that makes calls of its own has shown which it means.
        if stated.contains(&id) || !logic.entries.is_empty() {
            continue;
        }
        let mut inputs = vec![true; procedure.arity];
        entries.push(EntryPoint::of_mode(id, &inputs, None));
        if may_end_in_output(logic, id) {
            inputs[procedure.arity - 1] = false;
            entries.push(EntryPoint::of_mode(id, &inputs, None));
        }
    }
    entries.retain(|entry| {
        let procedure = &logic.procedures[entry.procedure];
        procedure.role == ProcedureRole::Written
            && entry.given.contains(&Given::Input)
            && !may_pass_cut(logic, entry)
            && logic.component(entry.procedure).is_recursive
    });
    entries
}

/// Whether the entry gives a value for what may be the result of a predicate with a cut. A wrong one
/// would get past `power(_, 0, 1) :- !`, and no caller is expected to give it.
fn may_pass_cut(logic: &Logic, entry: &EntryPoint) -> bool {
    let mut goals = logic.rules_of(entry.procedure).flat_map(|rule| &rule.body);
    entry.given.len() > 1
        && !entry.given.contains(&Given::Output)
        && goals.any(|goal| goal.kind == GoalKind::Cut)
}

/// Whether the last argument may be taken for an output: nothing says otherwise, and a base case comes
/// first, so that a predicate that lists values would give one.
fn may_end_in_output(logic: &Logic, id: ProcedureId) -> bool {
    let procedure = &logic.procedures[id];
    let starts_with_base = logic
        .rules_of(id)
        .next()
        .is_some_and(|rule| rule.body.iter().all(|goal| goal.kind == GoalKind::Cut));
    procedure.arity > 1 && !procedure.is_called && starts_with_base
}

/// Tells the loops that are mistakes from those that a mode merely allows.
pub(super) struct Judge<'a> {
    program: &'a Program,
    fuel: &'a Fuel<'a>,
    runs_left: usize,
}

impl<'a> Judge<'a> {
    pub fn new(program: &'a Program, fuel: &'a Fuel<'a>) -> Self {
        Self {
            program,
            fuel,
            runs_left: CLAUSES_FOR_RUNS / program.clauses.len().max(CLAUSES_FOR_RUNS / MOST_RUNS),
        }
    }

    /// Modes say nothing of types, so a count that runs away from its bound may only show an input that
    /// was never meant. And a call with an output may be meant to give answers without end.
    pub fn is_mistake(&mut self, logic: &Logic, entry: &EntryPoint, witness: &Witness) -> bool {
        let first = witness.steps().next().filter(|first| first.is_whole);
        let Some(first) = first.filter(|_| witness.repetition == Repetition::Exact) else {
            return false;
        };
        self.has_lists_where_wanted(&logic.procedures[entry.procedure].predicate, &first.call)
            && (!witness.may_answer
                || !entry.given.contains(&Given::Output)
                || self.gives_no_answer(&first.call))
    }

    fn has_lists_where_wanted(&self, predicate: &Predicate, call: &str) -> bool {
        let as_fact = read::text(&format!("{call}."), Language::Prolog);
        let Some(call) = as_fact.clauses.first().and_then(Clause::single_head) else {
            return false;
        };
        let is_list = |term: &Term| matches!(term.kind, TermKind::List(..));
        let heads = self.program.clauses.iter().filter_map(Clause::single_head);
        let mut pairs = heads
            .filter(|head| head.predicate() == *predicate)
            .flat_map(|head| head.arguments.iter().zip(&call.arguments));
        pairs.all(|(pattern, given)| {
            !is_list(pattern) || is_list(given) || given.as_variable().is_some()
        })
    }

    /// Whether a run of the call is shown to be lost in a loop before its first answer.
    fn gives_no_answer(&mut self, call: &str) -> bool {
        let Some(left) = self.runs_left.checked_sub(1) else { return false };
        self.runs_left = left;
        let mut program = self.program.clone();
        read::goal(&mut program, call);
        let (logic, mut cache) = (Logic::new(&program, &[]), Cache::default());
        let query = program.queries.first().map(|query| query.span);
        let Some(entry) = logic.entries.iter().find(|entry| entry.span == query) else {
            return false;
        };
        let finding =
            Decider::new(&logic, self.fuel, &mut cache, &[]).explore(entry, EffortLevel::Quick);
        matches!(finding, Some(TerminationFinding::Infinite(witness)) if !witness.may_answer)
    }
}

type StatedMode = (Predicate, Vec<bool>, Span);

/// An argument that may be either, `?X`, is taken to be given.
fn documented(program: &Program) -> impl Iterator<Item = StatedMode> {
    program.prolog.documented.iter().map(|line| {
        let mut inputs = Vec::from_iter(line.parameters.iter().map(|it| !it.starts_with('-')));
        if inputs.len() < line.mention.predicate.arity {
            inputs.extend([true, false]);
        }
        (line.mention.predicate.clone(), inputs, line.mention.name_span)
    })
}

/// An argument is an output if it is a variable that stands there first.
fn tested(program: &Program) -> Vec<StatedMode> {
    let mut modes = Vec::new();
    for clause in &program.clauses {
        if clause.single_head().is_none_or(|head| split_module(&head.name).1 != "test") {
            continue;
        }
        let mut seen = FxHashSet::default();
        Walker::new(program).goals(&clause.body, &mut |goal| {
            if program.prolog.modules.predicates.contains(&goal.predicate) && !goal.is_closure() {
                let is_given = |term: &Term| term.as_variable().is_none_or(|it| seen.contains(&it));
                let inputs = goal.arguments.iter().map(is_given).collect();
                modes.push((goal.predicate.clone(), inputs, goal.span));
            }
            for argument in goal.arguments {
                argument.visit_variables(&mut |variable, _| _ = seen.insert(variable));
            }
        });
    }
    modes
}
