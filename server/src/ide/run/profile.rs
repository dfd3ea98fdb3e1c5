//! What each rule costs, and where a run was when a limit ended it.

use mgtp_engine::budget::Budget;
use mgtp_engine::task::{self, ProfileReport, RuleProfile, with_commas};

use super::query::{Chosen, fault};
use super::{Action, Arguments, Fault, File, Line, Outcome, Table, Task};
use crate::ide::wording::{clip, count};
use crate::project;
use crate::project::profile::{Stoppage, blame};

/// A large ground program has a row for each of its rules.
const MOST_ROWS: usize = 1000;

pub fn profile(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    if file.dialect().is_top_down {
        return calls(file, arguments, budget);
    }
    let report = task::profile(file.program(), budget)?;
    let instances = report.rules.iter().map(|rule| rule.instances).sum();
    let atoms = report.predicates.iter().map(|size| size.atoms).sum();
    let summary = format!(
        "{} instances · {} · {} atoms",
        with_commas(instances),
        count(report.rules.len(), "rule"),
        with_commas(atoms)
    );
    let mut outcome =
        Outcome::unless_cut(project::json::report(&report), summary, report.reason.as_deref());
    let mut notes = report.notes.clone();
    file.unit.project.apply_levels(&mut notes);
    outcome.add_notes(file, &notes);
    add_rules(file, &report, &mut outcome);
    add_predicates(&report, &mut outcome);
    file.unit.results.lock().keep_profile(report);
    Ok(outcome)
}

fn calls(file: &File, arguments: &Arguments, budget: &Budget) -> Result<Outcome, Fault> {
    let chosen = Chosen::new(file, arguments)?;
    let is_one = arguments.goal.is_some() || arguments.query.or(arguments.offset).is_some();
    let queries =
        if is_one { std::slice::from_ref(chosen.first()) } else { &chosen.program.queries };
    let report =
        task::profile_calls(&chosen.program, queries, budget).map_err(|it| fault(it, file))?;
    let rows = report.calls.as_deref().unwrap_or_default();
    let total = with_commas(rows.iter().map(|row| row.calls).sum());
    let summary = format!("{total} calls · {}", count(rows.len(), "predicate"));
    let mut outcome =
        Outcome::unless_cut(project::json::report(&report), summary, report.reason.as_deref());
    outcome.lines.push(Line::plain(heading("Predicates, by calls", rows.len())));
    outcome.lines.extend(rows.iter().take(MOST_ROWS).map(|row| {
        let place = row.location.as_ref().map(|it| file.unit.place(it.span));
        Line::new(format!("  {}  {}", row.predicate, with_commas(row.calls)), place)
    }));
    Ok(outcome)
}

fn add_rules(file: &File, report: &ProfileReport, outcome: &mut Outcome) {
    let rules = &report.rules[..report.rules.len().min(MOST_ROWS)];
    let width = rules.iter().map(|rule| rule.count().len()).max().unwrap_or(0);
    outcome.lines.push(Line::plain(heading("Rules, by time and instances", report.rules.len())));
    let mut costs = Vec::new();
    for rule in rules {
        let (span, count, seconds) = (rule.location.span, rule.count(), rule.seconds);
        let text = clip(file.program().sources.text(span), 200);
        let blamed = blame(rule).map(|blame| format!("  ({blame})")).unwrap_or_default();
        let line = format!("  {count:>width$}  {seconds:.2} s  {text}{blamed}");
        outcome.lines.push(Line::at(line, file.unit.place(span)));
        costs.push(RuleCost { rule: Line::at(text, file.unit.place(span)), profile: rule.clone() });
    }
    outcome.profile = Some(costs);
}

fn add_predicates(report: &ProfileReport, outcome: &mut Outcome) {
    let sizes = report.predicates.iter().take(MOST_ROWS);
    let rows = Vec::from_iter(sizes.map(|size| {
        vec![size.predicate.clone(), with_commas(size.atoms), clip(&size.samples.join(" "), 200)]
    }));
    let width = rows.iter().map(|row| row[1].len()).max().unwrap_or(0);
    outcome.lines.push(Line::plain(heading("Predicates, by atoms", report.predicates.len())));
    let line = |row: &Vec<String>| Line::plain(format!("  {:>width$}  {}", row[1], row[0]));
    outcome.lines.extend(rows.iter().map(line));
    let columns = ["Predicate", "Atoms", "Such as"].map(String::from).into();
    outcome.table = Some(Table { columns, rows });
}

fn heading(title: &str, rows: usize) -> String {
    match rows > MOST_ROWS {
        true => format!("{title}, the first {MOST_ROWS} of {rows}:"),
        false => format!("{title}:"),
    }
}

pub struct RuleCost {
    pub rule: Line,
    pub profile: RuleProfile,
}

/// For an outcome that was cut short: names the phase and the costliest rule.
pub fn add_stoppage(file: &File, task: Task, budget: &Budget, outcome: &mut Outcome) {
    let sources = &file.program().sources;
    let Some(stoppage) = Stoppage::of(&budget.handle(), sources) else { return };
    let ended = format!("It ended while {}.", stoppage.phase.name());
    outcome.notes.push(match &stoppage.costliest {
        Some(rule) => {
            let text = clip(sources.text(rule.span), 80);
            Line::at(format!("{ended} The costliest rule is `{text}`"), file.unit.place(rule.span))
        }
        None => Line::plain(ended),
    });
    if let (Some(keys), serde_json::Value::Object(added)) =
        (outcome.json.as_object_mut(), project::json::report(&stoppage))
    {
        keys.extend(added);
    }
    // A profile of Prolog needs a goal, so it is offered on the query.
    if stoppage.costliest.is_some() && task != Task::Profile && !file.dialect().is_top_down {
        outcome.actions.push(Action::profile());
    }
}
