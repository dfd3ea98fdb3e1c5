//! Runs join plans. It allocates nothing, and does not recurse on the length of a body.

use super::atoms::State;
use super::candidate::Candidate;
use super::ids::{AtomId, NONE, TrailIndex};
use super::plan::{Action, JoinStep, Plan, Scan};
use super::planner::Planner;
use super::rule::{Goal, Member, Rule};
use super::subset::Fit;
use crate::budget::{Budget, Stop};
use crate::term::{ArithmeticFault, Comparison, TermId};
use crate::work::Effort;

/// How many units of work one step of a join, or of the search, is worth.
pub(crate) const WORK_PER_STEP: u64 = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Solution {
    Found,
    /// The step could not be evaluated. The join goes on as if it had failed.
    Fault(usize, ArithmeticFault),
    NoMore,
}

/// The next row or value of a step, and where they end.
#[derive(Clone, Copy, Debug, Default)]
struct Cursor {
    next: i64,
    last: i64,
    bucket: u32,
}

/// One pass over the solutions of a plan.
pub(super) struct Pass<'a> {
    pub plan: &'a Plan,
    /// Where its cursors start.
    base: usize,
    /// How many steps to keep when it goes on. None at first.
    kept: Option<usize>,
}

impl<'a> Pass<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, base: 0, kept: None }
    }

    /// A pass that runs between two solutions of this one, on the same bindings.
    pub fn inner<'b>(&self, plan: &'b Plan) -> Pass<'b> {
        Pass { plan, base: self.base + self.plan.steps.len(), kept: None }
    }
}

/// How many faults in one antecedent are set aside before the rest is taken to hold.
const MOST_FAULTS: usize = 16;

#[derive(Debug)]
pub(super) struct Join {
    pub bindings: Vec<TermId>,
    /// The new atom that is being matched.
    pub trigger: AtomId,
    /// Lookups see the atoms derived before this, as scans do. The rest will trigger in their turn.
    pub visible: TrailIndex,
    pub steps: u64,
    /// The solutions that it has met, those whose head was known too.
    pub solutions: u64,
    /// How many of them have been charged to an effort.
    charged: u64,
    pub budget: Budget,
    cursors: Vec<Cursor>,
    key: Vec<TermId>,
}

impl Join {
    pub fn new(rules: &[Rule], budget: Budget) -> Self {
        let variables = rules.iter().map(|rule| rule.variables).max().unwrap_or(0);
        let (bindings, trigger) = (vec![TermId::NONE; variables], AtomId(NONE));
        Self {
            bindings,
            trigger,
            visible: NONE,
            steps: 0,
            solutions: 0,
            charged: 0,
            budget,
            cursors: Vec::new(),
            key: Vec::new(),
        }
    }

    /// The count of steps at which the effort will be spent.
    pub fn step_limit(&self, effort: &Effort) -> u64 {
        self.charged.saturating_add(effort.left().div_ceil(WORK_PER_STEP))
    }

    /// Spends the work of the steps since the last charge.
    pub fn charge(&mut self, effort: &mut Effort) {
        effort.spend(((self.steps - self.charged) * WORK_PER_STEP) as usize);
        self.charged = self.steps;
    }

    /// Joins that no new atom starts see all that is derived.
    pub fn forget_trigger(&mut self) {
        (self.trigger, self.visible) = (AtomId(NONE), NONE);
    }

    pub fn next(&mut self, pass: &mut Pass, candidate: &mut Candidate) -> Result<Solution, Stop> {
        let steps = &pass.plan.steps[..];
        let (mut depth, mut is_first) = match pass.kept {
            None => (0, true),
            Some(0) => return Ok(Solution::NoMore),
            Some(kept) => (kept - 1, false),
        };
        if self.cursors.len() < pass.base + steps.len() {
            self.cursors.resize(pass.base + steps.len(), Cursor::default());
        }
        loop {
            let Some(step) = steps.get(depth) else {
                self.solutions += 1;
                let head = pass.plan.unless_derived.as_ref();
                let atom = head.and_then(|head| head.glance(&self.bindings, candidate)?);
                let kept = pass.plan.keep_on_success;
                pass.kept = Some(kept);
                if atom.is_none_or(|atom| candidate.atoms.state(atom) != State::Derived) {
                    return Ok(Solution::Found);
                } else if kept == 0 {
                    return Ok(Solution::NoMore);
                }
                self.tick(candidate)?;
                (depth, is_first) = (kept - 1, false);
                continue;
            };
            let holds = match &step.action {
                Action::Scan(scan) => {
                    Ok(self.scan(scan, step, pass.base + depth, is_first, candidate)?)
                }
                Action::Never(plan) => match self.next(&mut pass.inner(plan), candidate)? {
                    Solution::Fault(_, fault) => Err(fault),
                    Solution::NoMore => Ok(true),
                    Solution::Found => {
                        // What refutes a `not` is no solution of the rule.
                        self.solutions -= 1;
                        Ok(false)
                    }
                },
                _ => self.evaluate(step, pass.base + depth, is_first, candidate),
            };
            let kept = match holds {
                Ok(true) => {
                    (depth, is_first) = (depth + 1, true);
                    continue;
                }
                Ok(false) if is_first => step.keep_on_failure,
                Ok(false) => step.keep_when_done,
                Err(fault) => {
                    pass.kept = Some(step.keep_when_done);
                    return Ok(Solution::Fault(depth, fault));
                }
            };
            if kept == 0 {
                pass.kept = Some(0);
                return Ok(Solution::NoMore);
            }
            self.tick(candidate)?;
            (depth, is_first) = (kept - 1, false);
        }
    }

    #[inline]
    fn tick(&mut self, candidate: &Candidate) -> Result<(), Stop> {
        self.steps += 1;
        self.budget.tick_holding(|| candidate.bytes())
    }

    #[inline(always)]
    fn scan(
        &mut self,
        scan: &Scan,
        step: &JoinStep,
        at: usize,
        is_first: bool,
        candidate: &mut Candidate,
    ) -> Result<bool, Stop> {
        if is_first {
            let Some(bucket) = self.probe(scan, candidate) else { return Ok(false) };
            self.cursors[at] = Cursor { next: 0, last: 0, bucket };
        }
        let Cursor { next, bucket, .. } = self.cursors[at];
        let relation = &candidate.relations.of[scan.predicate];
        let rows = scan.index.map_or(&relation.rows[..], |index| relation.bucket(index, bucket));
        let skipped = if step.skips_trigger { self.trigger } else { AtomId(NONE) };
        let mut row = next as usize;
        while let Some(&atom) = rows.get(row) {
            row += 1;
            if atom != skipped && scan.unpack.run(atom, &mut self.bindings, candidate) {
                self.cursors[at].next = row as i64;
                return Ok(true);
            }
            self.tick(candidate)?;
        }
        Ok(false)
    }

    #[inline(always)]
    fn probe(&mut self, scan: &Scan, candidate: &mut Candidate) -> Option<u32> {
        let Some(index) = scan.index else { return Some(0) };
        let key = &mut self.key;
        key.clear();
        for pattern in &scan.key {
            key.push(pattern.value(&self.bindings, &mut candidate.terms).ok()?);
        }
        let Candidate { relations, atoms, terms, .. } = candidate;
        relations.probe((scan.predicate, index), key, atoms, terms)
    }

    /// Every step but those that may take long.
    #[inline(always)]
    fn evaluate(
        &mut self,
        step: &JoinStep,
        at: usize,
        is_first: bool,
        candidate: &mut Candidate,
    ) -> Result<bool, ArithmeticFault> {
        let bindings = &mut self.bindings[..];
        let terms = &mut candidate.terms;
        Ok(match &step.action {
            Action::Lookup { atom: pattern, slot } => {
                let Some(atom) = pattern.find(bindings, candidate)? else { return Ok(false) };
                bindings[*slot] = TermId(atom.0);
                let status = candidate.atoms.status(atom);
                // The position of a constraint atom moves on when it is narrowed.
                status.state() == State::Derived
                    && !(step.skips_trigger && atom == self.trigger)
                    && (status.position() < self.visible
                        || !candidate.atoms.layout(atom).domains.is_empty())
            }
            Action::Missing(pattern) => {
                let atom = pattern.find(bindings, candidate)?;
                atom.is_none_or(|atom| candidate.atoms.state(atom) != State::Derived)
            }
            Action::Compare(comparison, pair) => {
                let (left, right) =
                    (pair[0].value(bindings, terms)?, pair[1].value(bindings, terms)?);
                match comparison {
                    Comparison::Equal => left == right,
                    Comparison::NotEqual => left != right,
                    _ => comparison.holds(terms.compare(left, right)),
                }
            }
            Action::Assign(variable, value) => {
                bindings[*variable] = value.value(bindings, terms)?;
                true
            }
            Action::Count(variable, ends) => {
                let cursor = &mut self.cursors[at];
                if is_first {
                    cursor.next = ends[0].number(bindings, terms)?;
                    cursor.last = ends[1].number(bindings, terms)?;
                } else if cursor.next < cursor.last {
                    cursor.next += 1;
                } else {
                    return Ok(false);
                }
                bindings[*variable] = terms.integer(cursor.next);
                cursor.next <= cursor.last
            }
            Action::Between(parts) => {
                let range = parts[0].number(bindings, terms)?..=parts[2].number(bindings, terms)?;
                let value = parts[1].value(bindings, terms)?;
                terms.as_integer(value).is_some_and(|value| range.contains(&value))
            }
            Action::Unify { pair, fresh } => {
                let value = pair[0].value(bindings, terms)?;
                fresh.iter().for_each(|&variable| bindings[variable] = TermId::NONE);
                pair[1].matches(value, bindings, terms)
            }
            Action::Solve(variable, pair) => {
                let total = pair[0].value(bindings, terms)?;
                bindings[*variable] = match pair[1].value(bindings, terms) {
                    _ if terms.as_integer(total).is_none() => return Ok(false),
                    Err(ArithmeticFault::Overflow) => return Ok(false),
                    value => value?,
                };
                true
            }
            Action::Step { pair, by, fresh } => {
                let Ok(from @ 0..) = pair[0].number(bindings, terms) else { return Ok(false) };
                let to = from.checked_add(*by).ok_or(ArithmeticFault::Overflow)?;
                fresh.iter().for_each(|&variable| bindings[variable] = TermId::NONE);
                to >= 0 && pair[1].matches(terms.integer(to), bindings, terms)
            }
            Action::Inside(stored, written) => {
                let cell = candidate.atoms.cell(AtomId(bindings[stored.slot].0), stored.argument);
                let runs = written.runs(cell.domain, bindings, candidate)?;
                candidate.atoms.subsets.fit(cell, &runs) == Fit::Inside
            }
            Action::Member { stored, member, variable, is_bound } => {
                let cell = candidate.atoms.cell(AtomId(bindings[stored.slot].0), stored.argument);
                let (least, greatest) = candidate.atoms.subsets.ends(cell);
                let chosen = if *member == Member::Least { least } else { greatest };
                let value = terms.integer(cell.domain.value(chosen));
                if !is_bound {
                    bindings[*variable] = value;
                }
                bindings[*variable] == value && (*member != Member::Only || least == greatest)
            }
            Action::Scan(_) | Action::Never(_) => false,
        })
    }

    /// After a fault: whether the goals that do not need the missing value hold. If they do, it
    /// leaves their bindings, and [`TermId::NONE`] in the others.
    pub fn rest_holds(
        &mut self,
        goals: &[Goal],
        (pass, faulted): (&Pass, usize),
        faults: usize,
        candidate: &mut Candidate,
    ) -> Result<bool, Stop> {
        let bound = pass.plan.bound_before(faulted);
        let rest = pass.plan.steps[faulted + 1..].iter().map(|step| step.goal);
        let rest =
            rest.filter(|&goal| goal != pass.plan.steps[faulted].goal && faults < MOST_FAULTS);
        let plan = Planner::new(goals, &bound, candidate).part(rest, &[]);
        let mut inner = pass.inner(&plan);
        loop {
            match self.next(&mut inner, candidate)? {
                Solution::NoMore => return Ok(false),
                Solution::Found => {
                    let unbound = (0..bound.len()).filter(|&variable| !plan.binds(variable));
                    unbound.for_each(|variable| self.bindings[variable] = TermId::NONE);
                    return Ok(true);
                }
                Solution::Fault(step, _) => {
                    if self.rest_holds(goals, (&inner, step), faults + 1, candidate)? {
                        return Ok(true);
                    }
                }
            }
        }
    }
}
