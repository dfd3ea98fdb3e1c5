//! What a rename may change although every place gets the new name.

use mgtp_engine::program::{Language, Literal, LiteralKind, Term, TermKind};
use mgtp_engine::read::prolog::Naming;
use mgtp_engine::source::Span;
use mgtp_engine::term::Comparison;

use super::prolog::is_neutral;
use crate::ide::index::{Role, Symbol};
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

/// What to tell the user about renaming the name at `offset`, if the program may then do something else.
pub fn caveat(file: &File, offset: usize, new_name: &str) -> Option<String> {
    let (unit, language) = (&*file.unit, file.program().language);
    let symbol = &unit.index().at(file.id, offset)?.symbol;
    let naming =
        if language == Language::Prolog { Naming::new(&unit.program) } else { Naming::default() };
    let at = |span| unit.place(span).describe();
    let first_of =
        |names: &[&str]| naming.built_ins().find(|it| names.contains(&it.0.name.as_str()));
    let is_defined = unit.index().of(symbol).any(|it| it.role == Role::Definition);
    match symbol {
        _ if language == Language::Tptp => None,
        Symbol::Variable(..) => None,
        Symbol::Predicate(name, arity) if !is_defined => Some(format!(
            "Nothing here defines `{name}/{arity}`. If another file does, it keeps the old name."
        )),
        Symbol::Predicate(name, _) => {
            let (speller, span) = first_of(SPELLING).filter(|_| naming.open_call.is_some())?;
            Some(format!(
                "If `{speller}` at {} makes the name `{name}`, that call now fails.",
                at(*span)
            ))
        }
        Symbol::Function(name, arity) => {
            let mut receivers = unit.index().of(symbol).filter_map(|it| naming.receiver(it.span));
            if let Some((receiver, span)) = receivers
                .find(|it| !is_neutral(it.0))
                .or_else(|| first_of(SPELLING).map(|(predicate, span)| (predicate, *span)))
            {
                return Some(format!(
                    "`{receiver}` at {} may depend on how `{name}` is spelt.",
                    at(span)
                ));
            }
            let is_constant =
                unit.program.constants.iter().any(|it| it.name == *name) && *arity == 0;
            if is_constant || language == Language::Asp && is_operand(unit, name) {
                return Some(format!(
                    "`-c {name}=…` on a command line must become `-c {new_name}=…`."
                ));
            }
            let passed = passed_name(unit, name, *arity, new_name.trim_matches('\''))?;
            let span = first_of(ORDERING).map(|it| it.1).or_else(|| ordering(unit))?;
            Some(format!(
                "`{new_name}` sorts on the other side of `{passed}` than `{name}` did, and {} orders terms.",
                at(span)
            ))
        }
    }
}

/// A name that lies between the old one and the new in the order of terms.
fn passed_name<'a>(unit: &'a Unit, old: &str, arity: usize, new: &str) -> Option<&'a str> {
    unit.index().all().iter().find_map(|it| match &it.symbol {
        Symbol::Function(other, count) if *count == arity && other != old => {
            ((old < other.as_str()) != (new < other.as_str())).then_some(other.as_str())
        }
        _ => None,
    })
}

fn visit_literals<'a>(unit: &'a Unit, visit: &mut impl FnMut(&'a Literal)) {
    let program = &unit.program;
    let clauses = program.clauses.iter().chain(&program.abducibles);
    let goals = program.queries.iter().chain(&program.directives).flat_map(|goal| &goal.body);
    for literal in clauses.flat_map(|it| it.body.iter().chain(it.conditions())).chain(goals) {
        literal.visit(visit);
    }
}

/// Whether the name stands in arithmetic, so that only `-c` can make sense of it.
fn is_operand(unit: &Unit, name: &str) -> bool {
    let is_name = |term: &Term| matches!(&term.kind, TermKind::Function(other, _) if other == name);
    let mut is_operand = false;
    for clause in &unit.program.clauses {
        clause.visit_terms(&mut |outer| {
            is_operand |= outer.any(&|term| term.is_arithmetic() && term.children().any(is_name));
        });
    }
    is_operand
}

/// A comparison or an aggregate that may order names.
fn ordering(unit: &Unit) -> Option<Span> {
    let may_be_name = |side: &Term| !side.is_arithmetic() && side.integer_value().is_none();
    let mut found = None;
    visit_literals(unit, &mut |literal| {
        let text = unit.program.sources.text(literal.span);
        let orders = match &literal.kind {
            LiteralKind::Compare(Comparison::Equal | Comparison::NotEqual, _) => false,
            LiteralKind::Compare(_, sides) => sides.iter().all(may_be_name),
            LiteralKind::Control(..) => text.contains("#min") || text.contains("#max"),
            _ => false,
        };
        found = found.or(orders.then_some(literal.span));
    });
    // The mirror of an answer-set program does not keep a chain such as `X < Y < Z`.
    let is_chain = |span: &Span| unit.program.sources.text(*span).matches(['<', '>']).count() > 1;
    let rules = unit.program.clauses.iter().filter(|_| unit.program.language == Language::Asp);
    found.or_else(|| rules.map(|rule| rule.span).find(is_chain))
}
