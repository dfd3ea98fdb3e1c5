//! The classes of characters, for `char_type/2` and `code_type/2`.

use super::arguments::{code_character, only_character};
use super::text::{lower, upper};
use super::{Arguments, Natives};
use crate::prolog::run::{Execution, Proceeds, Raised};
use crate::prolog::store::{Cell, is_symbol};

pub const NATIVES: Natives = &[("$has_type", 3, has_type), ("$next_of_type", 3, next_of_type)];

#[derive(Clone, Copy)]
enum Class {
    Plain(fn(char) -> bool),
    /// With the weight of a digit.
    Weighted(u32),
    /// With another character.
    Related(fn(char) -> Option<char>),
}

fn is_space(character: char) -> bool {
    character.is_whitespace() && !matches!(character, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
}

fn is_graphic(character: char) -> bool {
    !is_space(character) && !character.is_control()
}

fn class(name: &str, arity: usize) -> Option<Class> {
    use Class::{Plain, Related, Weighted};
    Some(match (name, arity) {
        ("alnum", 0) => Plain(char::is_alphanumeric),
        ("alpha", 0) => Plain(char::is_alphabetic),
        ("csym" | "prolog_identifier_continue", 0) => Plain(|it| it.is_alphanumeric() || it == '_'),
        ("csymf", 0) => Plain(|it| it.is_alphabetic() || it == '_'),
        ("prolog_var_start", 0) => Plain(|it| it.is_uppercase() || it == '_'),
        ("prolog_atom_start", 0) => Plain(|it| it.is_alphabetic() && !it.is_uppercase()),
        ("prolog_symbol", 0) => Plain(is_symbol),
        ("ascii", 0) => Plain(|it| it.is_ascii()),
        ("white", 0) => Plain(|it| matches!(it, ' ' | '\t')),
        ("space", 0) => Plain(is_space),
        ("cntrl", 0) => Plain(char::is_control),
        ("digit", 0) => Plain(|it| it.is_ascii_digit()),
        ("lower", 0) => Plain(char::is_lowercase),
        ("upper", 0) => Plain(char::is_uppercase),
        ("punct", 0) => Plain(|it| is_graphic(it) && !it.is_alphanumeric()),
        ("graph", 0) => Plain(is_graphic),
        ("print", 0) => Plain(|it| !it.is_control()),
        ("end_of_file", 0) => Plain(|_| false),
        ("end_of_line", 0) => Plain(|it| ('\n'..='\r').contains(&it)),
        ("newline", 0) => Plain(|it| it == '\n'),
        ("period", 0) => Plain(|it| matches!(it, '.' | '!' | '?')),
        ("quote", 0) => Plain(|it| matches!(it, '\'' | '"' | '`')),
        ("digit", 1) => Weighted(10),
        ("xdigit", 1) => Weighted(16),
        ("upper", 1) => Related(|it| it.is_uppercase().then(|| lower(it))),
        ("lower", 1) => Related(|it| it.is_lowercase().then(|| upper(it))),
        ("to_lower", 1) => Related(|it| Some(upper(it))),
        ("to_upper", 1) => Related(|it| Some(lower(it))),
        _ => return None,
    })
}

fn class_argument(run: &mut Execution, term: Cell) -> Result<Class, Raised> {
    let functor = run.heap.goal_functor(term);
    let found = functor.and_then(|it| class(run.code.names.name(it.symbol()), it.arity()));
    found.ok_or_else(|| run.type_error("char_type", term))
}

fn character_argument(run: &mut Execution, term: Cell) -> Result<char, Raised> {
    let found = match term.as_small() {
        Some(_) => code_character(term),
        None => run.atomic_text(term).and_then(|text| only_character(&text)),
    };
    found.ok_or_else(|| run.type_error("character", term))
}

/// `'$has_type'(Kind, Character, Type)`, where the kind is `char` or `code`.
fn has_type(run: &mut Execution, [kind, character, wanted, ..]: Arguments) -> Proceeds {
    let (character, class) = (character_argument(run, character)?, class_argument(run, wanted)?);
    let argument = || run.heap.argument(wanted, 0);
    let result = match class {
        Class::Plain(test) => return Ok(test(character)),
        Class::Weighted(radix) => {
            character.to_digit(radix).map(|weight| Cell::count(weight as usize))
        }
        Class::Related(related) if !argument().is_variable() => {
            let given = character_argument(run, argument())?;
            return Ok(related(character) == Some(given));
        }
        Class::Related(related) if run.atom_name(kind) == Some("char") => {
            related(character).map(|other| run.character_atom(other))
        }
        Class::Related(related) => related(character).map(|other| Cell::count(other as usize)),
    };
    Ok(result.is_some_and(|result| run.heap.unify(run.heap.argument(wanted, 0), result)))
}

/// `'$next_of_type'(Type, From, Code)`: the first code from there on that may have the type.
fn next_of_type(run: &mut Execution, [wanted, from, code, ..]: Arguments) -> Proceeds {
    let class = class_argument(run, wanted)?;
    let is_in_class = |&character: &char| match class {
        Class::Plain(test) => test(character),
        Class::Weighted(radix) => character.is_digit(radix),
        Class::Related(related) => related(character).is_some(),
    };
    let last = if matches!(class, Class::Weighted(_)) { 'f' } else { char::MAX };
    run.heap.budget.check()?;
    let found = (from.value() as u32..=last.into()).filter_map(char::from_u32).find(is_in_class);
    found.map_or(Ok(false), |found| run.unify_count(code, found as usize))
}
