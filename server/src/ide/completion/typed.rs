//! What types add to completion in TPTP: sorts where a type is wanted, and the terms that fit first.

use mgtp_engine::program::{Declared, SortName};
use mgtp_engine::read::TokenKind;
use mgtp_engine::symbols::Symbol;
use rustc_hash::FxHashMap;

use super::{Item, Kind, template};
use crate::ide::cursor::Cursor;
use crate::ide::{File, typing};

/// Whether the word at the cursor is part of the type of a declaration or a variable.
pub fn is_in_type(cursor: &Cursor) -> bool {
    let mut before = cursor.before(cursor.word().start).rev();
    let is_part_of_type = |kind, text| {
        matches!(text, "(" | ")" | "*" | ">" | "+" | "@")
            || matches!(kind, TokenKind::Name | TokenKind::Variable)
    };
    // The colon after a list of variables is a connective.
    let first = before.find(|token| !is_part_of_type(token.kind, token.text(cursor.text)));
    first.is_some_and(|it| it.kind == TokenKind::Operator && it.text(cursor.text) == ":")
}

pub fn sorts(file: &File) -> Vec<Item> {
    let program = file.program();
    let declared =
        program.typing.declarations().iter().filter(|it| matches!(it.declared, Declared::Sort));
    let declared = declared.map(|it| Item::new(program.sources.text(it.name_span), Kind::Sort));
    let built_in = [
        ("$o", "truth, which a predicate gives"),
        ("$i", "the type of whatever has no other"),
        ("$tType", "declares a new type"),
    ];
    let built_in = built_in.map(|(word, meaning)| Item {
        detail: Some(meaning.into()),
        ..Item::new(word, Kind::Sort)
    });
    declared.chain(built_in).collect()
}

/// Gives variables and functions their types. Those that fit the argument at the cursor come first.
pub fn with_types(
    file: &File,
    cursor: &Cursor,
    has_arguments: bool,
    mut terms: Vec<Item>,
) -> Vec<Item> {
    let (program, unit) = (file.program(), &file.unit);
    let mut variables = FxHashMap::default();
    for (at, token) in cursor.statement.iter().enumerate() {
        if token.kind == TokenKind::Variable && token.range().end < cursor.offset {
            let written = typing::type_of_binding(&cursor.statement[at..], cursor.text);
            variables.extend(written.map(|sort| (token.text(cursor.text), sort)));
        }
    }
    let call = cursor.open_calls().pop().flatten();
    let wanted = call.and_then(|call| program.typing.rank(call.name)?.arguments.get(call.argument));
    let mut fitting = Vec::new();
    for item in &mut terms {
        let symbol = Symbol::Function(item.word.trim_matches('\'').into(), 0);
        let mut sort = SortName::INDIVIDUAL.as_str();
        if let Some(written) = variables.get(&*item.word) {
            (sort, item.detail) = (written, Some(written.clone()));
        } else if let Some(declaration) = typing::declaration(unit, &symbol) {
            item.detail = Some(typing::written_type(unit, declaration));
            item.label.clone_from(&item.word);
            if let Declared::Symbol(rank) = &declaration.declared {
                let parameters =
                    Vec::from_iter(rank.arguments.iter().map(|it| it.sort.to_string()));
                item.template = template(&item.word, &parameters).filter(|_| !has_arguments);
                sort = rank.result.sort.as_str();
            }
        }
        fitting.push(wanted.is_none_or(|wanted| wanted.sort.as_str() == sort));
    }
    let mut ranked = Vec::from_iter(fitting.into_iter().zip(terms));
    ranked.sort_by_key(|&(fits, _)| !fits);
    ranked.into_iter().map(|(_, item)| item).collect()
}
