//! The reader for MGTP.

mod clause;
mod constants;
mod directive;
mod explain;
mod lexer;
mod link;
mod successor;
mod term;

use super::frontend::Frontend;
use super::lexer::Lexer;
use super::statement::{self, Data, Dialect, Item, Lowered, Node};
use crate::program::Clause;
pub(super) use link::goal;

pub(super) static FRONTEND: Frontend = Frontend {
    grammar: || tree_sitter_mgtp::LANGUAGE_MGTP.into(),
    tokens: |text| Lexer::new(text, lexer::classify).collect(),
    respell: None,
    read: |reading, file| statement::read(reading, file, &DIALECT),
    link: link::link,
    goal,
};

static DIALECT: Dialect = Dialect {
    frontend: &FRONTEND,
    classify: lexer::classify,
    is_infix: true,
    fact,
    lower,
    advice: explain::advice,
    explain: explain::rejection,
    locate: |reading, file, path| vec![reading.folder(file).join(path)],
};

fn fact(data: &mut Data) -> Option<Clause> {
    data.has_lists = true;
    let atom = data.atom()?;
    data.finish(None, atom)
}

fn lower(statement: Node) -> Lowered<Vec<Item>> {
    let item = match statement.kind() {
        "fact" | "backward_clause" | "forward_clause" => Item::Clause(clause::clause(statement)?),
        "query" => Item::Query(clause::query(statement)?),
        "abducible" => Item::Abducible(clause::abducible(statement)?),
        _ => return directive::lower(statement),
    };
    Ok(vec![item])
}
