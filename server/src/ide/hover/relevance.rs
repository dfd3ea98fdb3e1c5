//! On a goal or a query, its relevant literals. On another clause, whether it is relevant, and for what.

use mgtp_engine::program::{Atom, Program};
use mgtp_engine::source::Span;
use mgtp_engine::symbols::StatementKind;
use mgtp_engine::task::{self, Relevance, RelevantOptions, RelevantReport};

use super::{Markup, Target};
use crate::ide::File;
use crate::ide::markup::Link;
use crate::ide::run::{Action, Task};
use crate::ide::statement::clause;
use crate::ide::wording::{clip, list};

/// The literals are set side by side in lines of about this many characters.
const WIDTH: usize = 72;

pub fn relevance(target: &Target, out: &mut Markup) -> Option<()> {
    let (program, statement) = (target.file.program(), target.statement?);
    if target.file.dialect().is_top_down || statement.kind == StatementKind::Abducible {
        return None;
    }
    let span = statement.span;
    let is_goal = task::goals(program).any(|goal| goal == span);
    if !is_goal && !has_goal_clauses(program) {
        return None;
    }
    let mut options = RelevantOptions::default();
    options.for_editing = true;
    options.of = is_goal.then_some(span);
    let report = task::relevant(program, &options, &target.budget()).ok()?;
    if is_goal {
        literals(target, &report, out)?;
    } else {
        instances(target, &report, span, out)?;
    }
    if let Some(reason) = &report.reason {
        out.text(format!("The search was cut short ({reason})."));
    }
    let action = Action::new("List the relevant literals", Task::Relevant);
    let is_query = statement.kind == StatementKind::Query;
    let needs_place = is_query || (is_goal && target.file.dialect().is_answer_set);
    out.link(Link {
        label: "All relevant literals",
        action,
        offset: needs_place.then_some(target.offset),
    });
    Some(())
}

/// Those that `mgtp relevant` starts from, which neither a query nor a cost is.
fn has_goal_clauses(program: &Program) -> bool {
    let is_query = |goal: &Span| program.queries.iter().any(|query| query.span == *goal);
    task::goals(program).any(|goal| !is_query(&goal))
}

fn literals(target: &Target, report: &RelevantReport, out: &mut Markup) -> Option<()> {
    let all: Vec<_> =
        report.literals.iter().filter(|it| *it != "false").map(|it| clip(it, WIDTH)).collect();
    if all.is_empty() && report.exhausted {
        out.heading("Relevant literals: none");
        return Some(());
    }
    // A query's rules matter more to its reader, and need the room.
    let is_query = target.statement?.kind == StatementKind::Query;
    let shown = sample(&all, if is_query { 2 } else { target.lines() - 2 });
    out.counted_heading("Relevant literals", shown.len(), all.len());
    out.code(target.file.dialect().literals, side_by_side(&shown), usize::MAX);
    if is_query {
        return Some(());
    }
    let later = report.later();
    if !later.is_empty() && report.exhausted {
        let names = list(later.iter().map(|predicate| format!("`{predicate}`")), ", ", 5);
        out.text(format!("Later, as a branch gains atoms: {names}."));
    }
    let dialect = target.file.dialect();
    if let Some(literal) =
        report.infinite_sld.as_ref().filter(|_| !dialect.is_classical && !dialect.is_answer_set)
    {
        out.text(format!("The SLD tree of `{}` is infinite.", clip(literal, WIDTH)));
    }
    Some(())
}

/// As many as fit in so many lines, in their order. Every predicate has one before any has two.
fn sample(literals: &[String], lines: usize) -> Vec<&str> {
    // For each predicate, the place of its first literal, and how many it has had.
    let mut predicates = rustc_hash::FxHashMap::<&str, (usize, usize)>::default();
    let mut ranked = Vec::new();
    for (place, literal) in literals.iter().enumerate() {
        let name = literal.split('(').next().unwrap_or_default();
        let (first, count) = predicates.entry(name).or_insert((place, 0));
        *count += 1;
        ranked.push((*count, *first, place));
    }
    ranked.sort_unstable();
    let mut places = Vec::new();
    let texts =
        |places: &[usize]| places.iter().map(|&place| &*literals[place]).collect::<Vec<_>>();
    for (.., place) in ranked {
        let mut more = places.clone();
        more.insert(more.partition_point(|&it| it < place), place);
        if side_by_side(&texts(&more)).len() > lines {
            break;
        }
        places = more;
    }
    texts(&places)
}

fn side_by_side(literals: &[&str]) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for literal in literals {
        match lines.last_mut() {
            Some(line) if line.chars().count() + literal.chars().count() < WIDTH => {
                *line += &format!("  {literal}")
            }
            _ => lines.push((*literal).into()),
        }
    }
    lines
}

fn instances(
    target: &Target,
    report: &RelevantReport,
    clause: Span,
    out: &mut Markup,
) -> Option<()> {
    let goal = if target.file.dialect().is_answer_set { "constraint" } else { "goal clause" };
    match report.clause_relevance(clause) {
        Relevance::Now => {
            let instances = report.instances(clause);
            if instances.is_empty() {
                out.heading(format!("Relevant: a {goal} depends on its predicate"));
            } else {
                let shown = instances.len().min(target.lines() - 2);
                out.counted_heading("Relevant, for these instances", shown, instances.len());
                out.code(target.file.dialect().literals, &instances[..shown], usize::MAX);
            }
        }
        Relevance::Later if !report.exhausted => out.heading("Not shown to be relevant yet"),
        Relevance::Later => {
            out.heading("Not relevant at the start");
            out.text("It can become relevant later, as a branch gains atoms.");
        }
        Relevance::Condition => {
            out.heading("Relevant as a test");
            out.text("A condition or a `not` uses it, so it is settled before any split.");
        }
        _ if target.statement?.kind == StatementKind::Goal => return None,
        _ => {
            out.heading("Not relevant");
            out.text(why_not_relevant(target.file, clause, report));
        }
    }
    Some(())
}

fn why_not_relevant(file: &File, statement: Span, report: &RelevantReport) -> String {
    const UNMATCHED: &str = "No relevant literal matches what it derives.";
    if file.unit.symbols().heads(statement).len() < 2 {
        return UNMATCHED.into();
    }
    let program = file.program().whole();
    let Some(clause) = clause(&program, statement) else { return UNMATCHED.into() };
    let is_unwanted =
        |atom: &&Atom| report.predicate_relevance(&atom.predicate()) > Relevance::Later;
    let unwanted = clause.head_atoms().find(is_unwanted);
    match unwanted.filter(|_| !clause.head_atoms().all(|atom| is_unwanted(&atom))) {
        Some(atom) => format!(
            "No relevant literal matches its alternative `{}`.",
            atom.display(&clause.variables)
        ),
        None => UNMATCHED.into(),
    }
}
