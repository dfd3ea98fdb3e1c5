//! Quick fixes for a loop. A change is tried out by analysing the changed program.

use super::cache::Cache;
use super::decide::{Decider, EffortLevel, TerminationFinding};
use super::fuel::Fuel;
use super::infinite::{Repetition, Witness};
use super::logic::{BodyGoal, EntryPoint, Given, GoalKind, HornRule, Logic, ProcedureId, Site};
use crate::analysis::binding::is_range_restricted;
use crate::analysis::wording::quote;
use crate::diagnostic::{Diagnostic, Edit, Fix};
use crate::program::{Clause, Language, Literal, LiteralKind, Origin, Program, Style, Term};
use crate::source::Span;
use crate::term::Comparison;

const STEPS_FOR_ALL_FIXES: u64 = 3_000_000;
const MOST_CALLS_MOVED: usize = 4;
const MOST_CLAUSES_MOVED: usize = 6;

pub(super) struct Fixer<'a> {
    program: &'a Program,
    logic: &'a Logic,
    fuel: &'a Fuel<'a>,
    last_step: u64,
    cache: Cache,
}

impl<'a> Fixer<'a> {
    pub fn new(program: &'a Program, logic: &'a Logic, fuel: &'a Fuel<'a>) -> Self {
        Self {
            program,
            logic,
            fuel,
            last_step: fuel.used() + STEPS_FOR_ALL_FIXES,
            cache: Cache::default(),
        }
    }

    pub fn add_fixes(
        &mut self,
        mut report: Diagnostic,
        entry: &EntryPoint,
        witness: &Witness,
    ) -> Diagnostic {
        let remedy = match self.program.language {
            Language::Prolog => self.table(witness),
            _ => self.move_forward(entry, witness),
        };
        let mut calls = witness.steps().rev().filter_map(|step| step.site).take(MOST_CALLS_MOVED);
        report
            .fixes
            .extend(calls.find_map(|call| self.reorder(entry, call)).into_iter().chain(remedy));
        let looping = witness.cycle.last().map(|step| step.procedure);
        let is_harmless = looping.is_some_and(|procedure| !self.does_order_matter(procedure));
        if let Some(first) = report.fixes.first_mut() {
            first.is_preferred = is_harmless;
        }
        let titles: Vec<_> = report
            .fixes
            .iter()
            .map(|fix| fix.title[..1].to_lowercase() + &fix.title[1..])
            .collect();
        let general =
            "make an argument shrink before the recursive call, or test for the case that ends it";
        report.with_help(if titles.is_empty() { general.into() } else { titles.join(", or ") })
    }

    /// Whether a Prolog caller may stop at the first answers, or act on each. A fix changes their order.
    fn does_order_matter(&self, procedure: ProcedureId) -> bool {
        let logic = self.logic;
        let callers = logic.callers(procedure);
        let rules = logic.rules.iter().filter(|rule| callers[rule.procedure]);
        let mut goals = rules.flat_map(|rule| &rule.body);
        logic.language.dialect().is_top_down
            && goals.any(|goal| match goal.kind {
                GoalKind::Cut | GoalKind::Commit | GoalKind::Foreign(_) => true,
                GoalKind::Call(callee) => {
                    logic.cuts_through(callee) || logic.component(callee).has_output
                }
                _ => false,
            })
    }

    /// None once the fixes have cost too much.
    fn changed(&self, changes: &[(usize, Clause)]) -> Option<Logic> {
        (self.fuel.used() < self.last_step).then(|| {
            self.fuel.charge(8 * self.logic.size);
            Logic::new(self.program, changes)
        })
    }

    fn written_clause(&self, logic: &Logic, site: Site) -> Option<(usize, &'a Clause)> {
        let index = logic.rules[site.rule].clause?;
        Some((index, &self.program.clauses[index]))
            .filter(|(_, clause)| clause.origin == Origin::Written)
    }

    /// The same entry in a changed program.
    fn entry_in(&self, changed: &Logic, entry: &EntryPoint) -> Option<EntryPoint> {
        if entry.span.is_some() {
            return changed.entries.iter().find(|other| other.span == entry.span).cloned();
        }
        let procedure = changed.find(&self.logic.procedures[entry.procedure].predicate)?;
        Some(EntryPoint { procedure, ..entry.clone() })
    }

    fn reorder(&mut self, entry: &EntryPoint, site: Site) -> Option<Fix> {
        let (logic, (index, clause)) = (self.logic, self.written_clause(self.logic, site)?);
        let call = logic.goal(site).span?;
        let from = clause.body.iter().position(|literal| literal.span == call)?;
        // In Prolog, moving a call past a cut, a test or a side effect changes the answers.
        let is_logical = |kind| match kind {
            GoalKind::Call(callee) => logic.component(callee).is_pure,
            _ => kind == GoalKind::Unify,
        };
        let mut passed = logic.rules[site.rule].body[site.goal..].iter();
        let is_prolog = self.program.dialect().is_top_down;
        let is_rule = clause.arrow.is_some_and(|arrow| self.program.sources.text(arrow) == ":-");
        if is_prolog && !(is_rule && passed.all(|goal| is_logical(goal.kind))) {
            return None;
        }
        let last = clause.body.len() - 1;
        let to = (from + 1..=last).filter(|&to| to <= from + 2 || to == last).find(|&to| {
            let mut moved = clause.clone();
            moved.body[from..=to].rotate_left(1);
            self.ends_after(entry, logic.rules[site.rule].procedure, &[(index, moved)]).is_some()
        })?;
        let spans: Vec<_> = clause.body[from..=to].iter().map(|literal| literal.span).collect();
        let texts = spans.iter().cycle().skip(1).map(|&span| self.program.sources.text(span));
        Some(Fix {
            title: format!(
                "Move `{}` after `{}`{}",
                quote(self.program, call),
                quote(self.program, clause.body[to].span),
                if is_prolog { ", which may reorder the answers" } else { "" }
            ),
            edits: spans.iter().zip(texts).map(|(&span, text)| Edit::replace(span, text)).collect(),
            is_preferred: false,
            is_safe: false,
        })
    }

    /// Some if the entry, and every known one that reaches the changed procedure, is then finite.
    fn ends_after(
        &mut self,
        entry: &EntryPoint,
        procedure: ProcedureId,
        changes: &[(usize, Clause)],
    ) -> Option<()> {
        let changed = self.changed(changes)?;
        let callers = self.logic.callers(procedure);
        let others =
            self.logic.entries.iter().filter(|other| other.is_known() && callers[other.procedure]);
        let mut entries = Vec::new();
        for old in [entry].into_iter().chain(others.filter(|&other| other != entry)) {
            let mut new = self.entry_in(&changed, old)?;
            new.given
                .iter_mut()
                .filter(|given| **given == Given::Unknown)
                .for_each(|given| *given = Given::Output);
            entries.push(new);
        }
        let mut decider =
            Decider::new(&changed, self.fuel, &mut self.cache, &entries.iter().collect::<Vec<_>>());
        decider.allow(STEPS_FOR_ALL_FIXES / 4);
        let ends = |entry| {
            matches!(
                decider.decide(entry, EffortLevel::Usual),
                TerminationFinding::Finite | TerminationFinding::Exhausted
            )
        };
        entries.iter().all(ends).then_some(())
    }

    /// The remedy of Ohta, Inoue and Hasegawa. If the recursion then loops elsewhere, that clause moves too.
    fn move_forward(&mut self, entry: &EntryPoint, witness: &Witness) -> Option<Fix> {
        let mut changes = vec![self.forward_form(self.logic, witness)?];
        let predicate = &self.logic.procedures
            [self.logic.rules[witness.cycle.last()?.site?.rule].procedure]
            .predicate;
        let component = self.logic.procedures[self.logic.find(predicate)?].component;
        while changes.len() <= MOST_CLAUSES_MOVED
            && let Some(changed) = self.changed(&changes)
        {
            let entry = self.entry_in(&changed, entry)?;
            let finding = Decider::new(&changed, self.fuel, &mut self.cache, &[&entry])
                .decide(&entry, EffortLevel::Usual);
            let TerminationFinding::Infinite(next) = finding else { break };
            let looping =
                &changed.procedures[changed.rules[next.cycle.last()?.site?.rule].procedure];
            if self.logic.procedures[self.logic.find(&looping.predicate)?].component != component {
                break;
            }
            changes.push(self.forward_form(&changed, &next)?);
        }
        let mut edits = Vec::new();
        for (index, _) in &changes {
            let clause = &self.program.clauses[*index];
            let (head, arrow) = (clause.single_head()?.span, clause.arrow?);
            let body = clause.body.first()?.span.to(clause.body.last()?.span);
            let text = |span| self.program.sources.text(span);
            // The body's span leaves out brackets around it, so moving it could unbalance them.
            let edges =
                [Span { end: body.start, ..arrow }, Span { start: body.end, ..clause.span }];
            if edges.iter().any(|&edge| text(edge).contains(['(', ')'])) {
                return None;
            }
            let forward = if text(arrow) == "←" { "→" } else { "->" };
            edits.extend(
                [(head, text(body)), (arrow, forward), (body, text(head))]
                    .map(|(span, text)| Edit::replace(span, text)),
            );
        }
        edits.sort_by_key(|edit| edit.span);
        let clauses = if changes.len() == 1 { "the clause" } else { "the looping clauses" };
        Some(Fix {
            title: format!("Move {clauses} to the forward set"),
            edits,
            is_preferred: false,
            is_safe: false,
        })
    }

    /// The looping clause as a forward clause, unless it could not run so, or could run for ever.
    fn forward_form(&self, logic: &Logic, witness: &Witness) -> Option<(usize, Clause)> {
        let (index, clause) = self.written_clause(logic, witness.cycle.last()?.site?)?;
        let builds = |term: &Term| term.as_variable().is_none() && !term.is_ground();
        let computes = |literal: &Literal| match &literal.kind {
            LiteralKind::Compare(Comparison::Equal, sides) => sides.iter().any(builds),
            kind => matches!(kind, LiteralKind::Successor(_)),
        };
        let grows =
            clause.single_head()?.arguments.iter().any(builds) || clause.body.iter().any(computes);
        let forward = Clause { style: Style::Forward, ..clause.clone() };
        (!grows && is_range_restricted(&forward)).then_some((index, forward))
    }

    /// A table ends a loop of variants, if there are only finitely many answers to put in it.
    fn table(&self, witness: &Witness) -> Option<Fix> {
        let site = witness.cycle.last()?.site?;
        let id = self.logic.goal(site).callee()?;
        let first = &self.program.clauses[self.logic.rules_of(id).find_map(|rule| rule.clause)?];
        let is_grammar = first.arrow.is_some_and(|arrow| self.program.sources.text(arrow) == "-->");
        // A grammar rule that parses a given list has one answer for each of its tails.
        let is_left_recursive_grammar =
            is_grammar && site.goal == 0 && witness.repetition != Repetition::Counts;
        let (component, predicate) =
            (self.logic.component(id), &self.logic.procedures[id].predicate);
        if !(component.is_flat || (is_left_recursive_grammar && component.is_closed)) {
            return None;
        }
        // A table runs each clause once for each call, in an order of its own. That changes what a
        // cut or a negation in the recursion sees, and how often anything is written.
        let mut rules = component.procedures.iter().flat_map(|&member| self.logic.rules_of(member));
        let cuts = |goal: &BodyGoal| match goal.kind {
            GoalKind::Call(callee) => self.logic.cuts_through(callee),
            kind => kind == GoalKind::Cut,
        };
        // What stands before the commit of an if-then-else or a negation is its test.
        let is_tested = |rule: &HornRule| {
            let test =
                rule.body.iter().rposition(|goal| goal.kind == GoalKind::Commit).unwrap_or(0);
            let mut callees = rule.body[..test].iter().filter_map(BodyGoal::callee);
            callees.any(|callee| component.procedures.contains(&callee))
        };
        if component.has_output || rules.any(|rule| rule.body.iter().any(cuts) || is_tested(rule)) {
            return None;
        }
        let indicator = match predicate.to_string().rsplit_once('/') {
            Some((name, _)) if is_grammar => format!("{name}//{}", predicate.arity - 2),
            _ => predicate.to_string(),
        };
        let text = self.program.sources.get(first.span.file).text();
        let is_crlf = text.split_once('\n').is_some_and(|(line, _)| line.ends_with('\r'));
        let newline = if is_crlf { "\r\n" } else { "\n" };
        let edit = Edit::insert_before(
            above_comment(text, first.span),
            format!(":- table {indicator}.{newline}"),
        );
        Some(Fix {
            title: format!(
                "Add `:- table {indicator}.`, which gives each answer once, in any order"
            ),
            edits: vec![edit],
            is_preferred: false,
            is_safe: false,
        })
    }
}

/// The start of the clause, or of the comment lines that stand directly above it.
fn above_comment(text: &str, clause: Span) -> Span {
    let before = &text[..clause.start as usize];
    let lines = before.split_inclusive('\n').rev();
    let comment = lines
        .take_while(|line| line.starts_with('%') && line.ends_with('\n') && !line.contains("*/"));
    Span { start: clause.start - comment.map(str::len).sum::<usize>() as u32, ..clause }
}
