//! What a view of a model needs of its program: the headings of its tables, and the constraints.

use std::collections::BTreeMap;

use mgtp_engine::program::Predicate;
use mgtp_engine::read::TokenKind;
use mgtp_engine::source::Span;
use mgtp_engine::symbols::{Occurrence, Role};
use mgtp_engine::task;
use serde::Serialize;

use crate::ide::commands::lists_models;
use crate::ide::predicate::comment_above;
use crate::ide::{File, Unit};

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Relation {
    /// Such as "assign/3".
    predicate: String,
    /// For each argument, its name in the comment above the first rule, or else a variable that
    /// the rules have there.
    columns: Vec<String>,
    /// Whether `mgtp.models` takes its atoms as `pins`.
    pinnable: bool,
}

/// Those that some statement defines.
pub fn relations(file: &File) -> Vec<Relation> {
    let mut by_predicate = BTreeMap::<Predicate, Vec<&Occurrence>>::new();
    for occurrence in file.unit.symbols().all() {
        if let Some(predicate) = occurrence.predicate() {
            by_predicate.entry(predicate).or_default().push(occurrence);
        }
    }
    let relations = by_predicate.into_iter().filter_map(|(predicate, mut occurrences)| {
        // The heads come first, so their variables win.
        occurrences.sort_by_key(|it| it.role >= Role::Call);
        let definition = occurrences.first().filter(|it| it.role < Role::Call)?;
        let commented = commented_names(&file.unit, &predicate, definition.statement);
        Some(Relation {
            columns: commented.unwrap_or_else(|| variables(&file.unit, &predicate, &occurrences)),
            pinnable: lists_models(file) && !is_declared(file, &predicate),
            predicate: predicate.to_string(),
        })
    });
    relations.collect()
}

/// The texts of the file's first constraints, which `mgtp.whyNot` takes as its `statement`.
pub fn constraints(file: &File) -> Vec<String> {
    const MOST: usize = 100;
    let program = file.program();
    let goals = task::goals(program).filter(|span| span.file == file.id).take(MOST);
    let constraints = goals.filter(|&span| task::constraint_within(program, span) == Some(span));
    constraints.map(|span| program.sources.text(span).into()).collect()
}

fn is_declared(file: &File, predicate: &Predicate) -> bool {
    let mut declarations = file.program().declarations.iter();
    declarations.any(|it| it.name == predicate.name && it.positions.len() == predicate.arity)
}

/// From a line such as `% assign(Nurse, Day, Shift): the nurse works that shift.`
fn commented_names(unit: &Unit, predicate: &Predicate, statement: Span) -> Option<Vec<String>> {
    let opening = format!("{}(", predicate.name);
    comment_above(unit, statement)?.lines().find_map(|line| {
        let (names, _) = line.strip_prefix(&opening)?.split_once(')')?;
        let names = Vec::from_iter(names.split(',').map(|name| name.trim().to_owned()));
        let are_variables = names.iter().all(|name| name.starts_with(char::is_uppercase));
        (are_variables && names.len() == predicate.arity).then_some(names)
    })
}

/// For each argument, the first variable that stands there and names no other argument.
fn variables(unit: &Unit, predicate: &Predicate, occurrences: &[&Occurrence]) -> Vec<String> {
    let mut names = vec![None; predicate.arity];
    for occurrence in occurrences {
        for (at, variable) in variable_arguments(unit, occurrence.span) {
            if names.get(at) == Some(&None) && !names.contains(&Some(variable)) {
                names[at] = Some(variable);
            }
        }
    }
    let numbered = (1..).zip(names);
    numbered.map(|(at, name)| name.map_or(format!("Arg{at}"), String::from)).collect()
}

/// Of the atom with this name, the arguments that are named variables, each with its place.
fn variable_arguments(unit: &Unit, name: Span) -> Vec<(usize, &str)> {
    let (text, tokens) = (unit.program.sources.get(name.file).text(), unit.tokens(name.file));
    let tokens = &tokens[tokens.partition_point(|token| token.start < name.end)..];
    let (mut found, mut depth, mut at) = (Vec::new(), 0, 0);
    for window in tokens.windows(3) {
        let [before, word, after] = [0, 1, 2].map(|at| window[at].text(text));
        match before {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            "," if depth == 1 => at += 1,
            _ => {}
        }
        if depth <= 0 {
            break;
        }
        let is_whole = depth == 1 && matches!(before, "(" | ",") && matches!(after, "," | ")");
        if is_whole && window[1].kind == TokenKind::Variable && !word.starts_with('_') {
            found.push((at, word));
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;
    use crate::ide::fixture::Fixture;

    #[test]
    fn columns_are_named_by_a_comment_or_else_by_variables() {
        let text = "//- a.lp\nlink(1,f(2,3),4).\n% on(Nurse, Day): works.\n\
                    { on(a, D) } :- link(D, f(X, Y), To).\noff(N, N+1) :- on(N, 2).\n#show shown(1).";
        let expected = json!([
            {"predicate": "link/3", "columns": ["D", "Arg2", "To"], "pinnable": true},
            {"predicate": "off/2", "columns": ["N", "Arg2"], "pinnable": true},
            {"predicate": "on/2", "columns": ["Nurse", "Day"], "pinnable": true},
        ]);
        assert_eq!(json!(relations(&Fixture::new(text).file())), expected);
    }
}
