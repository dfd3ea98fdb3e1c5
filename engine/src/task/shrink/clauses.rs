//! Shrinks the core of an MGTP program or a TPTP problem.

use std::collections::BTreeMap;
use std::time::Duration;

use rustc_hash::FxHashSet;

use super::symbols::{is_monotone, visit_symbols};
use super::{Dependencies, Role, Shrinking, Uses};
use crate::analysis::binding::is_range_restricted;
use crate::budget::Budget;
use crate::program::{Atom, Clause, Literal, Predicate, Program};
use crate::source::Span;
use crate::task::prove::decide;
use crate::task::{CoreClause, ProveOptions, ProveReport, Status};

/// A part of a core may have no verdict, so a trial gets this long, or this many times the first run.
const LEAST_TRIAL: Duration = Duration::from_secs(2);
const TRIAL_FACTOR: f64 = 20.0;

pub(in crate::task) fn shrink_core(program: &Program, report: &mut ProveReport, budget: &Budget) {
    let Some(core) = &mut report.core else { return };
    let time = LEAST_TRIAL.max(Duration::from_secs_f64(report.statistics.seconds * TRIAL_FACTOR));
    let trials = Trials { time, budget };
    let is_plain =
        |program: &Program| program.clauses.iter().chain(&program.abducibles).all(is_monotone);
    let mut is_minimal = !is_plain(program) && trials.shrink_to_conflict(program, core);
    if !is_minimal {
        let program = part(program, &spans(core));
        is_minimal = is_plain(&program) && trials.shrink_plain(&program, core);
    }
    report.core_minimal = Some(is_minimal);
}

struct Trials<'a> {
    time: Duration,
    budget: &'a Budget,
}

impl Trials<'_> {
    /// None if the part has no verdict.
    fn decide(&self, program: &Program, statements: &[Span]) -> Option<ProveReport> {
        let budget = self.budget.clone().with_time(self.time);
        let report = decide(&part(program, statements), &ProveOptions::default(), &budget).ok();
        report.filter(|report| report.status != Status::Unknown)
    }

    /// Leaves out one statement at a time, and says whether none is spare.
    fn shrink_plain(&self, program: &Program, core: &mut Vec<CoreClause>) -> bool {
        // Several conjectures are one claim, which would be weaker without any of them.
        let conjectures = program.formulas.iter().filter(|formula| formula.is_conjecture);
        let mut needed = FxHashSet::from_iter(conjectures.map(|formula| formula.span));
        if needed.len() == 1 {
            needed.clear();
        }
        let mut is_minimal = true;
        loop {
            let mut rest = spans(core);
            let Some(at) = rest.iter().position(|span| !needed.contains(span)) else {
                return is_minimal;
            };
            if self.budget.check().is_err() {
                return false;
            }
            let left_out = rest.remove(at);
            match self.decide(program, &rest) {
                Some(ProveReport { core: Some(smaller), .. }) => *core = smaller,
                verdict => {
                    is_minimal &= verdict.is_some();
                    needed.insert(left_out);
                }
            }
        }
    }

    /// Says whether no statement is spare.
    fn shrink_to_conflict(&self, program: &Program, core: &mut Vec<CoreClause>) -> bool {
        let (all, uses): (Vec<Span>, Vec<Uses>) = statements(program).into_iter().unzip();
        let dependencies = Dependencies::new(uses);
        let used = Vec::from_iter(spans(core).iter().filter_map(|it| all.binary_search(it).ok()));
        let mut has_model = |members: &[usize]| {
            self.budget.check()?;
            let verdict = self.decide(program, &Vec::from_iter(members.iter().map(|&at| all[at])));
            Ok(verdict.map(|report| report.status == Status::Satisfiable))
        };
        let (members, is_minimal) = Shrinking::conflict(&dependencies, &used, &mut has_model);
        let describe =
            |at: usize| CoreClause { location: program.sources.location(all[at]), name: None };
        *core = members.into_iter().map(describe).collect();
        is_minimal
    }
}

fn spans(core: &[CoreClause]) -> Vec<Span> {
    core.iter().map(|clause| clause.location.span).collect()
}

/// The program with only these statements, which are in order, and all its directives.
fn part(program: &Program, statements: &[Span]) -> Program {
    let is_kept = |span: Span| statements.binary_search(&span).is_ok();
    let mut part = program.clone();
    part.clauses.retain(|clause| is_kept(clause.span));
    part.abducibles.retain(|clause| is_kept(clause.span));
    part.formulas.retain(|formula| is_kept(formula.span));
    part
}

fn statements(program: &Program) -> BTreeMap<Span, Uses> {
    // An unbound variable ranges over the terms of the whole program. That is a dependency on the
    // first statement with each symbol, as if it defined this predicate.
    let universe = Predicate::new("", 0);
    let has_unbound = !program.clauses.iter().all(is_range_restricted);
    let (mut statements, mut symbols) = (BTreeMap::new(), FxHashSet::default());
    for clause in program.clauses.iter().chain(&program.abducibles) {
        let uses =
            statements.entry(clause.span).or_insert_with(|| Uses::new(role(program, clause)));
        let predicate = |atom: Option<&Atom>| atom.map(Atom::predicate);
        uses.defines.extend(clause.head_atoms().map(Atom::predicate));
        uses.matches.extend(clause.body.iter().map(Literal::positive).filter_map(predicate));
        uses.tests.extend(clause.body.iter().map(Literal::negated).filter_map(predicate));
        uses.tests.extend(clause.conditions().map(Literal::atom).filter_map(predicate));
        if has_unbound {
            let known = symbols.len();
            clause.visit_terms(&mut |term| visit_symbols(term, &mut |it| _ = symbols.insert(it)));
            if symbols.len() > known {
                uses.defines.push(universe.clone());
            }
            if !is_range_restricted(clause) {
                uses.matches.push(universe.clone());
            }
        }
    }
    statements
}

fn role(program: &Program, clause: &Clause) -> Role {
    // A condition may leave nothing to choose from, and a subset may be narrowed to nothing.
    let narrows = clause.head_atoms().any(|atom| program.declaration(atom).is_some());
    if clause.head_atoms().next().is_none() {
        Role::Constraint
    } else if narrows || clause.conditions().next().is_some() {
        Role::MayForbid
    } else {
        Role::Derives
    }
}
