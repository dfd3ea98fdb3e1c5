//! What becomes of an instance whose antecedent has matched: nothing if it is satisfied, the end of
//! the branch if it has no alternative, a step if it has one, and otherwise a wait.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::agenda::Agenda;
use super::atoms::{AtomId, NONE, State};
use super::candidate::{Cause, Truth, each_written};
use super::join::{Pass, Solution};
use super::plan::Plan;
use super::planner::Planner;
use super::plans::Purpose;
use super::propagate::unbound;
use super::rule::{Disjunct, Rule};
use super::search::{Break, Ending, Flow, Search};
use super::waiting::{Kind, Mark, span};
use crate::budget::Halt;
use crate::diagnostic::{Code, Diagnostic};
use crate::term::{ArithmeticFault, TermId};

/// A rule, and the join whose present solution is an instance of it.
#[derive(Clone, Copy)]
pub(super) struct Origin<'a> {
    pub number: usize,
    pub rule: &'a Rule,
    pub pass: &'a Pass<'a>,
}

/// What drafting the alternatives of an instance has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Draft {
    Violated,
    Satisfied,
    Fault(ArithmeticFault),
}

const FAULTS: [ArithmeticFault; 3] =
    [ArithmeticFault::Overflow, ArithmeticFault::DivisionByZero, ArithmeticFault::NotANumber];

/// Up to this many alternatives are compared with each other directly, and more through a set.
const FEW_ALTERNATIVES: usize = 16;

/// The values of the clause's own variables, as a proof states them.
pub(super) fn stated(
    rule: &Rule,
    plan: &Plan,
    bindings: &[TermId],
) -> impl Iterator<Item = TermId> {
    let is_stated = |variable| plan.binds(variable) && !rule.wide.contains(&variable);
    (0..rule.named).map(move |at| if is_stated(at) { bindings[at] } else { TermId::NONE })
}

impl Search<'_> {
    #[inline]
    pub(super) fn fire(&mut self, origin: Origin, fault: Option<ArithmeticFault>) -> Flow {
        if origin.rule.is_emitted {
            return self.emit(origin, fault);
        }
        self.refuters.clear();
        if let (Some(head), None) = (origin.rule.plain_head(), fault)
            && let Ok(atom) = head.intern(&self.join.bindings, &mut self.candidate)
        {
            let status = self.candidate.atoms.status(atom);
            return match status.state() {
                State::Derived => Ok(()),
                State::Absent => {
                    self.refuters.push(status.position());
                    Err(Break::Ended(Ending::Violated(self.cause(origin))))
                }
                State::Unknown | State::Required => {
                    let cause = self.cause(origin);
                    let derived = self.candidate.derive(atom, cause);
                    self.or_clash(derived)
                }
            };
        }
        self.fire_in_general(origin, fault)
    }

    fn fire_in_general(&mut self, origin: Origin, fault: Option<ArithmeticFault>) -> Flow {
        let (mark, records) = (self.waiting.mark(), self.records.mark());
        let mut draft = self.draft_nots(origin.rule, fault);
        let head = self.waiting.mark();
        if draft == Draft::Violated {
            draft = self.draft_head(origin)?;
        }
        match draft {
            Draft::Violated => self.drop_repeats(mark),
            Draft::Satisfied => {
                self.waiting.discard(mark);
                self.records.undo(records);
                return Ok(());
            }
            Draft::Fault(fault) => {
                self.waiting.discard(head);
                self.draft_fault(origin.rule, fault);
            }
        }
        let grows = origin.rule.grows
            && !self.policy.as_ref().is_some_and(|own| own.governs(origin.rule.clause));
        let flow = match self.waiting.alternatives.len() - mark.alternatives {
            0 => Err(Break::Ended(Ending::Violated(self.cause(origin)))),
            1 if !(grows && self.is_disjunct(mark.alternatives)) => {
                let cause = self.cause(origin);
                self.apply(mark.alternatives, cause)
            }
            _ => {
                let (record, weight) = (self.record(origin), grows.then(|| self.weight(head)));
                self.waiting.add(mark, record, origin.rule.component, weight, &mut self.candidate);
                return Ok(());
            }
        };
        self.waiting.discard(mark);
        flow
    }

    /// Judges the alternative that has just been drafted, and keeps it if it is open.
    #[inline]
    fn judge(&mut self, mark: Mark, kind: Kind) -> Truth {
        let alternative = self.waiting.draft_alternative(mark, kind);
        let truth = self.waiting.truth(alternative, &self.candidate);
        if let Truth::Refuted(refuter) = truth {
            self.refuters.extend((refuter != NONE).then_some(refuter));
            self.waiting.discard(mark);
        }
        truth
    }

    fn draft_nots(&mut self, rule: &Rule, mut fault: Option<ArithmeticFault>) -> Draft {
        for pattern in &rule.nots {
            let bindings = &self.join.bindings;
            if fault.is_some() && !pattern.all_variables(&|at| bindings[at] != TermId::NONE) {
                continue;
            }
            match pattern.intern(bindings, &mut self.candidate) {
                Ok(atom) => {
                    let loops = Some(self.candidate.atoms.layout(atom).component) == rule.component;
                    let mark = self.waiting.mark();
                    self.waiting.draft_item(atom, self.waiting.runs.len());
                    if self.judge(mark, if loops { Kind::LoopingNot } else { Kind::Not })
                        == Truth::Holds
                    {
                        return Draft::Satisfied;
                    }
                }
                Err(own) => fault = fault.or(Some(own)),
            }
        }
        fault.map_or(Draft::Violated, Draft::Fault)
    }

    fn draft_head(&mut self, origin: Origin) -> Result<Draft, Halt> {
        for (at, disjunct) in origin.rule.head.iter().enumerate() {
            let draft = if disjunct.condition.is_empty() {
                self.draft_disjunct(disjunct, at)?
            } else {
                self.draft_cases(origin, at)?
            };
            if draft != Draft::Violated {
                return Ok(draft);
            }
        }
        Ok(Draft::Violated)
    }

    pub(super) fn condition_plan(&mut self, origin: Origin, at: usize) -> Result<Rc<Plan>, Halt> {
        self.plans.get(origin.number, Purpose::Condition(at), || {
            let (disjunct, mut outputs) = (&origin.rule.head[at], Vec::new());
            disjunct.visit_head_variables(&mut |variable| outputs.push(variable));
            let bound = origin.pass.plan.bound_before(usize::MAX);
            let plan = Planner::new(&disjunct.condition, &bound, &mut self.candidate).all(&outputs);
            let is_complete = plan.is_complete && outputs.iter().all(|&output| plan.binds(output));
            if is_complete { Ok(plan) } else { Err(unbound(&self.program, origin.rule)) }
        })
    }

    /// One alternative for each instance of a condition.
    fn draft_cases(&mut self, origin: Origin, at: usize) -> Result<Draft, Halt> {
        let (disjunct, plan) = (&origin.rule.head[at], self.condition_plan(origin, at)?);
        let mut pass = origin.pass.inner(&plan);
        loop {
            match self.join.next(&mut pass, &mut self.candidate)? {
                Solution::NoMore => return Ok(Draft::Violated),
                Solution::Fault(step, fault) => {
                    if self.join.rest_holds(
                        &disjunct.condition,
                        (&pass, step),
                        0,
                        &mut self.candidate,
                    )? {
                        return Ok(Draft::Fault(fault));
                    }
                }
                Solution::Found => {
                    self.tick()?;
                    let alternative = self.waiting.alternatives.len();
                    let draft = self.draft_disjunct(disjunct, at)?;
                    if draft != Draft::Violated {
                        return Ok(draft);
                    }
                    if self.options.tree
                        && let Some(kept) = self.waiting.alternatives.get_mut(alternative)
                    {
                        kept.bindings = self.records.add_bindings(stated(
                            origin.rule,
                            &plan,
                            &self.join.bindings,
                        ));
                    }
                }
            }
        }
    }

    fn draft_disjunct(&mut self, disjunct: &Disjunct, at: usize) -> Result<Draft, Halt> {
        let mark = self.waiting.mark();
        if let Err(fault) = self.draft_items(disjunct) {
            return Ok(Draft::Fault(fault));
        }
        // One atom with a large domain can take megabytes.
        if !self.rules.constraint_predicates.is_empty() {
            self.join.budget.check_memory(self.candidate.atoms.subsets.bytes())?;
        }
        let holds = self.judge(mark, Kind::Disjunct(at as u32)) == Truth::Holds;
        Ok(if holds { Draft::Satisfied } else { Draft::Violated })
    }

    pub(super) fn draft_items(&mut self, disjunct: &Disjunct) -> Result<(), ArithmeticFault> {
        for head in &disjunct.atoms {
            let atom = head.atom.intern(&self.join.bindings, &mut self.candidate)?;
            let first_run = self.waiting.runs.len();
            for (written, &domain) in
                head.subsets.iter().zip(&self.candidate.atoms.layout(atom).domains)
            {
                let runs = written.runs(domain, &self.join.bindings, &self.candidate)?;
                self.waiting.runs.push((runs.len() as u32, 0));
                self.waiting.runs.extend(runs);
            }
            self.waiting.draft_item(atom, first_run);
        }
        Ok(())
    }

    /// A fault is an error only if the `not`s hold, so it waits for them as a consequent would.
    fn draft_fault(&mut self, rule: &Rule, fault: ArithmeticFault) {
        let kind = FAULTS.iter().position(|&own| own == fault).unwrap_or_default();
        let arguments =
            [rule.clause, kind].map(|number| self.candidate.terms.integer(number as i64));
        let atom = self.candidate.atoms.intern(self.rules.fault_predicate(), &arguments);
        let mark = self.waiting.mark();
        self.waiting.draft_item(atom, self.waiting.runs.len());
        self.waiting.draft_alternative(mark, Kind::Disjunct(0));
    }

    fn fault_error(&self, atom: AtomId) -> Diagnostic {
        let number = |at| self.candidate.terms.as_integer(self.candidate.atoms.argument(atom, at));
        let [clause, kind] = [0, 1].map(|at| number(at).unwrap_or_default() as usize);
        Diagnostic::new(
            Code::Arithmetic,
            self.program.clauses[clause].span,
            FAULTS[kind].to_string(),
        )
        .with_help("add a test to the antecedent that keeps such values out")
    }

    /// Of the alternatives that are the same ordinary atom, keeps the first.
    fn drop_repeats(&mut self, mark: Mark) {
        let (waiting, mut seen) = (&mut self.waiting, FxHashSet::default());
        let all = mark.alternatives..waiting.alternatives.len();
        let mut kept = all.start;
        for alternative in all.clone() {
            let key = |at| {
                Some((
                    waiting.only_atom(at)?,
                    matches!(waiting.alternatives[at].kind, Kind::Disjunct(_)),
                ))
            };
            let is_repeat =
                key(alternative).is_some_and(|own| match all.len() <= FEW_ALTERNATIVES {
                    true => (all.start..kept).any(|earlier| key(earlier) == Some(own)),
                    false => !seen.insert(own),
                });
            if kept < alternative || is_repeat {
                // A repeat's item stays, and now stands for any alternative that is kept.
                let items = span(&waiting.alternatives[alternative].items);
                let owner = if is_repeat { all.start } else { kept };
                waiting.items[items].iter_mut().for_each(|item| item.alternative = owner as u32);
                waiting.alternatives[kept] = waiting.alternatives[alternative].clone();
            }
            kept += usize::from(!is_repeat);
        }
        waiting.alternatives.truncate(kept);
    }

    /// The rank of the largest atom drafted since the mark: its size, or above 32 the logarithm.
    fn weight(&self, mark: Mark) -> u8 {
        let candidate = &self.candidate;
        let sizes = self.waiting.items[mark.items..].iter().map(|item| {
            let arguments = candidate.atoms.arguments(item.atom).iter();
            arguments.map(|&term| u64::from(candidate.terms.size(term))).sum::<u64>()
        });
        let size = sizes.max().unwrap_or(0);
        (if size < 32 { size as u8 } else { 27 + size.ilog2() as u8 }).min(Agenda::LAST_RANK as u8)
    }

    #[inline]
    fn record(&mut self, origin: Origin) -> u32 {
        let (atoms, bindings) = (&self.candidate.atoms, &self.join.bindings);
        let matched = origin
            .rule
            .slots
            .iter()
            .map(|&slot| bindings[slot])
            .filter(|&atom| atom != TermId::NONE);
        let positions = matched.map(|atom| atoms.status(AtomId(atom.0)).position());
        let record =
            self.records.add(origin.number, positions.chain(self.refuters.iter().copied()));
        if self.options.tree {
            self.records.add_bindings(stated(origin.rule, origin.pass.plan, bindings));
        }
        record
    }

    /// Before the first split, only a core can ask why.
    #[inline]
    fn cause(&mut self, origin: Origin) -> Cause {
        let is_asked = self.options.core || !self.frames.is_empty();
        if is_asked { Cause::Record(self.record(origin)) } else { Cause::Given }
    }

    #[inline]
    pub(super) fn is_disjunct(&self, alternative: usize) -> bool {
        matches!(self.waiting.alternatives[alternative].kind, Kind::Disjunct(_))
    }

    /// Derives a disjunct, or requires the atom of a `not`.
    pub(super) fn apply(&mut self, alternative: usize, cause: Cause) -> Flow {
        for at in span(&self.waiting.alternatives[alternative].items) {
            let item = &self.waiting.items[at];
            let (atom, runs) = (item.atom, &self.waiting.runs[span(&item.runs)]);
            let applied = if !self.is_disjunct(alternative) {
                self.waiting.watch(atom, &self.candidate);
                self.candidate.require(atom, cause)
            } else if !runs.is_empty() {
                self.candidate.narrow(atom, each_written(runs).enumerate(), cause)
            } else if self.candidate.atoms.predicate(atom) == self.rules.fault_predicate() {
                return Err(self.fault_error(atom).into());
            } else {
                self.candidate.derive(atom, cause)
            };
            self.or_clash(applied)?;
        }
        Ok(())
    }
}
