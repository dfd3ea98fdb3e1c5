//! The domains of a model, as grids of atoms by values.

use mgtp_engine::program::{Atom, Language, Position, Program, Term, TermKind};
use mgtp_engine::read;
use serde::Serialize;

use crate::ide::wording::list;

/// One constraint argument of one predicate: a row for each atom, a column for each value.
#[derive(Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Grid {
    /// Such as "at/3, argument 2".
    title: String,
    /// The domain runs from here to `to`, with both ends included.
    from: i64,
    to: i64,
    rows: Vec<GridRow>,
}

#[derive(Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
struct GridRow {
    /// Such as "at(4)".
    label: String,
    /// Runs of values, with both ends included.
    values: Vec<(i64, i64)>,
}

/// `atoms` are those of a model of `program`. They are printed so that they read back.
pub fn grids(program: &Program, atoms: &[String]) -> Vec<Grid> {
    if program.declarations.is_empty() {
        return Vec::new();
    }
    let facts: String =
        atoms.iter().filter(|it| it.contains('{')).flat_map(|it| [it, ".\n"]).collect();
    let model = read::text(&facts, Language::Mgtp);
    let mut grids = Vec::new();
    for declared in &program.declarations {
        let is_own =
            |atom: &&Atom| program.declaration(atom).is_some_and(|it| std::ptr::eq(it, declared));
        let matching: Vec<_> =
            model.clauses.iter().filter_map(|it| it.single_head()).filter(is_own).collect();
        for (at, position) in declared.positions.iter().enumerate() {
            if let (Position::Domain(domain), Some(first)) = (position, matching.first()) {
                let row = |atom: &&Atom| GridRow {
                    label: label(atom, &declared.positions),
                    values: runs(&atom.arguments[at]),
                };
                grids.push(Grid {
                    title: format!("{}, argument {}", first.predicate(), at + 1),
                    from: *domain.start(),
                    to: *domain.end(),
                    rows: matching.iter().map(row).collect(),
                });
            }
        }
    }
    grids
}

/// The atom with its term arguments only.
fn label(atom: &Atom, positions: &[Position]) -> String {
    let terms = atom.arguments.iter().zip(positions).filter(|(_, it)| **it == Position::Term);
    match list(terms.map(|(term, _)| term.display(&[])), ",", usize::MAX) {
        terms if terms.is_empty() => atom.name.to_string(),
        terms => format!("{}({terms})", atom.name),
    }
}

fn runs(set: &Term) -> Vec<(i64, i64)> {
    let TermKind::Set(items) = &set.kind else { return Vec::new() };
    let values: Vec<_> = items.iter().filter_map(Term::integer_value).collect();
    values.chunk_by(|one, next| one + 1 == *next).map(|run| (run[0], run[run.len() - 1])).collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn each_constraint_argument_is_a_grid() {
        let program = read::text("declare at(t, 2, 0..5). declare unused(3).", Language::Mgtp);
        let found = grids(&program, &["at('{',{2},{0,1,2,5})".into(), "net(4)".into()]);
        let expected = json!([
            {"title": "at/3, argument 2", "from": 1, "to": 2,
             "rows": [{"label": "at('{')", "values": [[2, 2]]}]},
            {"title": "at/3, argument 3", "from": 0, "to": 5,
             "rows": [{"label": "at('{')", "values": [[0, 2], [5, 5]]}]},
        ]);
        assert_eq!(json!(found), expected);
    }
}
