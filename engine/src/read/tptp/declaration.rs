//! Lowers the formulas with the role `type`.

use super::formula::{Lowering, name};
use super::sketch::sketch;
use crate::program::{Declared, Rank, SortName, SortUse, TypeDeclaration};
use crate::read::statement::{Item, Node};

const KIND: &str = "$tType";

/// `statement` is a typed formula that holds a `typing`.
pub(super) fn declaration<'a>(statement: Node<'a>, lowering: &mut Lowering<'a>) -> Vec<Item> {
    let typing = statement.field("formula");
    let (declared_name, written) = (typing.field("name"), typing.field("type"));
    let is_higher_order = statement.field("form").kind() == "thf";
    let declared = if result(written).text() == KIND {
        Declared::Sort
    } else {
        rank(written).filter(|_| !is_higher_order).map_or(Declared::Unchecked, Declared::Symbol)
    };
    if declared_name.kind() == "distinct_object" {
        lowering.refuse(declared_name, "a distinct object with a type of its own");
        return Vec::new();
    }
    lowering.functor(declared_name);
    let is_plain = match &declared {
        Declared::Sort => written.text() == KIND,
        Declared::Symbol(rank) => {
            let arguments = sorts(written).take(rank.arguments.len());
            arguments.for_each(|argument| lowering.admit_sort(argument));
            if !rank.is_predicate() {
                lowering.admit_sort(result(written));
            }
            true
        }
        Declared::Unchecked => false,
    };
    let mut items = vec![Item::Type(Box::new(TypeDeclaration {
        span: statement.span(),
        label: name(statement.field("name")),
        name: name(declared_name),
        name_span: declared_name.span(),
        type_span: written.span(),
        declared,
    }))];
    if !is_plain {
        let is_tuple = sorts(written).any(|part| part.kind() == "tuple_type");
        lowering
            .refuse(written, if is_tuple { "a type with a tuple" } else { "a polymorphic type" });
        items.push(Item::Sketch(Box::new(sketch(statement, written))));
    }
    items
}

/// None unless the type is one name, and not that of all types.
pub(super) fn sort(written: Node) -> Option<SortUse> {
    let is_name = written.kind() == "named_type" && written.fields("argument").next().is_none();
    (is_name && written.text() != KIND)
        .then(|| SortUse { sort: sort_name(written.field("name")), span: written.span() })
}

pub(super) fn sort_name(word: Node) -> SortName {
    match word.kind() {
        "defined_name" => SortName::built_in(word.text()),
        _ => SortName::declared(&name(word)),
    }
}

pub(super) fn is_built_with(written: Node, operator: &str) -> bool {
    written.kind() == "binary_type" && written.field("operator").text() == operator
}

/// What follows the last `>`, or the whole type.
fn result(written: Node) -> Node {
    match written.fields("operand").last().filter(|_| is_built_with(written, ">")) {
        Some(last) => result(last),
        None => written,
    }
}

/// The parts of a `tff` type that `>` and `*` join, from left to right.
fn sorts(written: Node) -> impl Iterator<Item = Node> {
    let mut open = vec![written];
    std::iter::from_fn(move || {
        loop {
            let next = open.pop()?;
            if next.kind() != "binary_type" {
                return Some(next);
            }
            open.extend(Vec::from_iter(next.fields("operand")).into_iter().rev());
        }
    })
}

/// The syntax of a `tff` type has been checked, so all parts but the last are arguments.
fn rank(written: Node) -> Option<Rank> {
    let mut arguments = sorts(written).map(sort).collect::<Option<Vec<_>>>()?;
    let result = arguments.pop()?;
    Some(Rank { arguments, result })
}
