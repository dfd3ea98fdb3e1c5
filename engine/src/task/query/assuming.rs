//! `sld` on a program with a loop through `not`: the first interpreter of Fujita, Iwayama and Hasegawa.
//!
//! It derives an answer top-down, assuming each `not` that a choice decides. Then model generation
//! tests whether a stable model holds that answer. The tests are independent, so threads share them.

use std::ops::ControlFlow;
use std::thread;

use rustc_hash::FxHashSet;

use super::bottom_up::Mode;
use super::sink::{Flow, Interrupt, Sink};
use super::{Answer, QueryReport, by_magic};
use crate::budget::{Budget, Halt};
use crate::program::{Atom, Clause, Graph, Language, Literal, Program, Query, Term, TermKind};
use crate::prolog::Machine;
use crate::read;
use crate::transform::magic::settled;
use crate::work::spawn;

/// The first answers are tested one by one, so that they come at once. Later batches grow to this.
const LARGEST_BATCH: usize = 256;

/// The program and the query without the `not`s that a choice decides. None if there are none.
pub(super) fn assume_open_nots(program: &Program, query: &Query) -> Option<(Program, Query)> {
    if !program.dialect().runs_both_ways {
        return None;
    }
    let graph = Graph::new(&program.clauses);
    let is_settled = settled(program, &graph, []);
    let is_open = |literal: &Literal| {
        let predicate = literal.negated().and_then(|atom| graph.number(&atom.predicate()));
        predicate.is_some_and(|predicate| !is_settled[predicate])
    };
    let goals = query.body.iter().filter_map(|literal| graph.number(&literal.atom()?.predicate()));
    let cone = graph.cone(goals);
    let definitions = graph.definitions.iter().zip(cone).filter(|&(_, is_needed)| is_needed);
    let bodies = definitions
        .flat_map(|(clauses, _)| clauses)
        .flat_map(|&clause| &program.clauses[clause].body);
    if !query.body.iter().chain(bodies).any(is_open) {
        return None;
    }
    let (mut program, mut query) = (program.clone(), query.clone());
    query.body.retain(|literal| !is_open(literal));
    program.clauses.iter_mut().for_each(|clause| clause.body.retain(|literal| !is_open(literal)));
    Some((program, query))
}

pub(super) struct Tester<'a> {
    pub program: &'a Program,
    pub query: &'a Query,
    pub mode: Mode,
    pub threads: usize,
}

impl Tester<'_> {
    /// Gives each answer once, in the order of its first derivation.
    pub fn run(
        &self,
        machine: &mut Machine,
        assuming: &Query,
        sink: &mut Sink,
        report: &mut QueryReport,
    ) -> Flow {
        let (mut seen, mut batch, mut flow) = (FxHashSet::default(), Vec::new(), Ok(()));
        let (mut tested, mut derivations) = (0, 0);
        let outcome = machine.run(assuming, sink.budget, &mut |answer| {
            let values: Vec<_> = answer.bindings.into_iter().map(|(_, value)| value).collect();
            if seen.insert(values.clone()) {
                batch.push(values);
            }
            // Repeats count too, or an endless run of them would hold the last answers back.
            derivations += 1;
            if derivations > tested.min(LARGEST_BATCH) {
                tested += std::mem::take(&mut derivations);
                flow = self.test(&std::mem::take(&mut batch), sink);
            }
            if flow.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        report.backtracks = Some(outcome.backtracks);
        flow?;
        self.test(&batch, sink)?;
        outcome.halt.map_or(Ok(()), |halt| Err(halt.into()))
    }

    fn test(&self, candidates: &[Vec<String>], sink: &mut Sink) -> Flow {
        if candidates.is_empty() {
            return Ok(());
        }
        let shares: Vec<_> =
            candidates.chunks(candidates.len().div_ceil(self.threads.max(1))).collect();
        let results = match &shares[..] {
            [only] => vec![self.holding(only, sink.budget)],
            _ => thread::scope(|scope| {
                let start = |share| {
                    let budget = sink.budget.share(shares.len());
                    spawn(scope, move || self.holding(share, &budget))
                };
                let workers: Vec<_> = shares.iter().copied().map(start).collect();
                let finish =
                    |(worker, share): (std::io::Result<thread::ScopedJoinHandle<_>>, _)| {
                        match worker {
                            Ok(worker) => worker
                                .join()
                                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
                            Err(_) => self.holding(share, sink.budget),
                        }
                    };
                workers.into_iter().zip(shares.iter().copied()).map(finish).collect()
            }),
        };
        for answers in results {
            answers?.into_iter().try_for_each(|answer| sink.give_once(answer))?;
        }
        Ok(())
    }

    /// The query's answers that are among the candidates, or instances of them.
    fn holding(&self, candidates: &[Vec<String>], budget: &Budget) -> Result<Vec<Answer>, Halt> {
        let (program, query) = self.restricted_to(candidates)?;
        let mut answers = Vec::new();
        let mut keep = |answer| {
            answers.push(answer);
            ControlFlow::Continue(())
        };
        if let Err(Interrupt::Halted(halt)) =
            by_magic(&program, &query, self.mode, &mut Sink::new(None, budget, &mut keep))
        {
            return Err(halt);
        }
        answers.sort_by_cached_key(|answer| candidates.iter().position(|it| *it == answer.values));
        Ok(answers)
    }

    /// The program with a fact for each candidate, and the query that starts by taking one of those.
    fn restricted_to(&self, candidates: &[Vec<String>]) -> Result<(Program, Query), Halt> {
        const DERIVED: &str = "derived top-down";
        let (mut program, mut query) = (self.program.clone(), self.query.clone());
        let variable = |(variable, _)| Term::new(query.span, TermKind::Variable(variable));
        let variables: Vec<_> = query.answer_variables().map(variable).collect();
        if variables.is_empty() {
            return Ok((program, query));
        }
        let facts: String =
            candidates.iter().map(|row| format!("'{DERIVED}'({}).\n", row.join(","))).collect();
        let facts = read::text(&facts, Language::Mgtp);
        if facts.clauses.len() < candidates.len() {
            return Err(Halt::Undecided("an answer nests too deeply to be tested".into()));
        }
        let unplaced = |fact: Clause| Clause {
            style: fact.style,
            ..Clause::axiom(fact.body, fact.head, fact.variables)
        };
        program.clauses.extend(facts.clauses.into_iter().map(unplaced));
        query.body.insert(0, Atom::new(query.span, DERIVED, variables).into());
        Ok((program, query))
    }
}
