//! Copies of a solver on several threads. They search differently, and share the literals that they fix.

use std::sync::mpsc;

use super::exchange::Exchange;
use super::solver::Solver;
use crate::budget::Stop;
use crate::sat::Lit;
use crate::work::{Effort, Pause, spawn};

/// How many messages may wait for the caller.
const BACKLOG: usize = 256;
const MOST_THREADS: usize = 256;

/// Fewer threads are used where their copies would come near the memory limit.
pub(super) fn affordable(solver: &Solver, threads: usize, effort: &Effort) -> usize {
    let room = effort
        .budget()
        .memory()
        .map_or(usize::MAX, |limit| limit.saturating_sub(effort.bytes_elsewhere));
    threads.min(room / (4 * solver.bytes())).clamp(1, MOST_THREADS)
}

/// Copies that share their units. The first searches as the original does.
pub(super) fn portfolio(solver: &Solver, threads: usize, effort: &Effort) -> Vec<Solver> {
    let exchange = Exchange::new(solver.circuit.solver.trail());
    let member = |number: usize| {
        let mut member = solver.clone();
        member.propagators.exchange = Some(exchange.clone());
        member.circuit.solver.diversify(number);
        member
    };
    (0..affordable(solver, threads, effort)).map(member).collect()
}

/// Replaces the solver by the member of a portfolio that answers first.
pub(super) fn race(
    solver: &mut Solver,
    assumptions: &[Lit],
    threads: usize,
    effort: &mut Effort,
) -> Result<bool, Stop> {
    let solve = |mut member: Solver, effort: &mut Effort, send: &dyn Fn((Solver, bool))| {
        let answer = member.solve(assumptions, effort).map_err(Pause::into_stop)?;
        member.propagators.exchange = None;
        send((member, answer));
        Ok(())
    };
    let mut has_model = false;
    gather(portfolio(solver, threads, effort), effort, solve, |winner| {
        (*solver, has_model) = winner;
        Ok(false)
    })?;
    Ok(has_model)
}

/// Runs each worker on a thread, and passes what they send to `receive` until that wants no more or one
/// of them is stopped. Says whether they all came to their end first.
pub(super) fn gather<W: Send, M: Send>(
    workers: Vec<W>,
    effort: &mut Effort,
    work: impl Fn(W, &mut Effort, &dyn Fn(M)) -> Result<(), Stop> + Sync,
    mut receive: impl FnMut(M) -> Result<bool, Stop>,
) -> Result<bool, Stop> {
    let (budget, ending) = effort.budget().share(workers.len()).with_own_ending();
    let held = effort.bytes_elsewhere / workers.len();
    std::thread::scope(|scope| {
        let (sender, messages) = mpsc::sync_channel(BACKLOG);
        for worker in workers {
            let (mut effort, work, link) = (Effort::unlimited(&budget), &work, sender.clone());
            effort.bytes_elsewhere = held;
            let run = move || {
                let outcome = work(worker, &mut effort, &|message| _ = link.send(Ok(message)));
                outcome.unwrap_or_else(|stop| _ = link.send(Err(stop)));
            };
            if spawn(scope, run).is_err() {
                ending.cancel();
                return Err(Stop::Memory);
            }
        }
        drop(sender);
        let mut outcomes = messages.into_iter().map(|message| message.and_then(&mut receive));
        let outcome = outcomes.find(|outcome| *outcome != Ok(true)).unwrap_or(Ok(true));
        ending.cancel();
        outcome
    })
}
