//! What a rename may change although every place gets the new name.

use mgtp_engine::read::prolog::Naming;
use mgtp_engine::symbols::{Role, Symbol};
use mgtp_engine::term::split_module;

use super::prolog::is_neutral;
use crate::ide::neighbours::{defined_in, unread_dialect};
use crate::ide::{File, Unit};

const ORDERING: &[&str] = &[
    "@<",
    "@>",
    "@=<",
    "@>=",
    "bagof",
    "compare",
    "keysort",
    "list_to_assoc",
    "list_to_ord_set",
    "max_member",
    "min_member",
    "msort",
    "predsort",
    "put_assoc",
    "setof",
    "sort",
];

/// Built-ins that make a name from text, or text from a name.
pub(super) const SPELLING: &[&str] = &[
    "atom_chars",
    "atom_codes",
    "atom_concat",
    "atom_length",
    "atom_string",
    "atom_to_term",
    "atomic_list_concat",
    "name",
    "read",
    "read_term",
    "read_term_from_atom",
    "string_to_atom",
    "sub_atom",
    "term_string",
    "term_to_atom",
    "with_output_to",
];

/// Built-ins, and names that mean something to them. Such a term may reach them through variables.
const VOCABULARIES: &[(&str, &str)] = &[
    (
        "date_time_stamp date_time_value stamp_date_time format_time day_of_the_week",
        "date time local",
    ),
    ("aggregate aggregate_all", "count sum bag set max min"),
    ("labeling", "leftmost ff ffc min max up down step enum bisect"),
    ("order_by", "asc desc"),
    ("write_term", "quoted ignore_ops numbervars max_depth spacing"),
    ("must_be is_of_type", "integer positive_integer nonneg atom list boolean between oneof"),
    (
        "char_type code_type",
        "alpha alnum digit space white upper lower punct graph csym to_lower to_upper",
    ),
    (
        "catch",
        "error type_error domain_error existence_error evaluation_error instantiation_error zero_divisor",
    ),
];

/// What to tell the user about renaming the name at `offset`, if the program may then do something else.
pub fn caveat(file: &File, offset: usize, new_name: &str) -> Option<String> {
    let unit = &*file.unit;
    let symbol = &unit.symbols().at(file.id, offset)?.symbol;
    let naming = Naming::new(&unit.program);
    let at = |span| unit.place(span).describe();
    let first_of = |names: &[&str]| {
        naming.built_ins().find(|(called, _)| names.contains(&called.name.as_str()))
    };
    let is_defined = unit.symbols().of(symbol).any(|it| it.role == Role::Definition)
        || unit
            .symbols()
            .of(symbol)
            .filter_map(|it| it.predicate())
            .any(|it| defined_in(unit, &it).is_some());
    if let Symbol::Predicate(name, _) | Symbol::Function(name, _) = symbol
        && let Some(other) = unread_dialect(unit, name)
    {
        return Some(format!(
            "{other} keeps `{name}`. If it is a clingo file, name its extension in mgtp.toml."
        ));
    }
    match symbol {
        _ if unit.dialect().is_classical => None,
        Symbol::Variable(..) | Symbol::Sort(_) => None,
        Symbol::Predicate(name, arity) if !is_defined => Some(format!(
            "Nothing here defines `{}/{arity}`. If another file does, it keeps the old name.",
            split_module(name).1
        )),
        Symbol::Predicate(name, _) => {
            let name = split_module(name).1;
            let (speller, span) = first_of(SPELLING).filter(|_| naming.open_call.is_some())?;
            Some(format!(
                "If `{speller}` at {} makes the name `{name}`, that call now fails.",
                at(*span)
            ))
        }
        Symbol::Function(name, arity) => {
            let mut receivers = unit.symbols().of(symbol).filter_map(|it| naming.receiver(it.span));
            let knowing =
                VOCABULARIES.iter().filter(|(_, names)| names.split(' ').any(|it| it == name));
            let knowing = Vec::from_iter(knowing.flat_map(|(built_ins, _)| built_ins.split(' ')));
            if let Some((receiver, span)) =
                receivers.find(|(receiver, _)| !is_neutral(receiver)).or_else(|| {
                    first_of(SPELLING)
                        .or(first_of(&knowing))
                        .map(|(predicate, span)| (predicate, *span))
                })
            {
                return Some(format!(
                    "`{receiver}` at {} may depend on how `{name}` is spelt.",
                    at(span)
                ));
            }
            let is_constant =
                unit.program.constants.iter().any(|it| it.name == *name) && *arity == 0;
            if is_constant || unit.symbols().is_operand(name) {
                return Some(format!(
                    "`-c {name}=…` on a command line must become `-c {new_name}=…`."
                ));
            }
            let passed = passed_name(unit, name, *arity, new_name.trim_matches('\''))?;
            let span = first_of(ORDERING).map(|&(_, span)| span).or(unit.symbols().ordering())?;
            Some(format!(
                "`{new_name}` sorts on the other side of `{passed}` than `{name}` did, and {} orders terms.",
                at(span)
            ))
        }
    }
}

/// A name that lies between the old one and the new in the order of terms.
fn passed_name<'a>(unit: &'a Unit, old: &str, arity: usize, new: &str) -> Option<&'a str> {
    unit.symbols().all().iter().find_map(|it| match &it.symbol {
        Symbol::Function(other, count) if *count == arity && other != old => {
            ((old < other.as_str()) != (new < other.as_str())).then_some(other.as_str())
        }
        _ => None,
    })
}
