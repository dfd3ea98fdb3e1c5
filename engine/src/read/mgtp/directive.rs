//! Lowers directives.

use super::term::{atom, check_ranges, integer, name, term};
use crate::program::{Constant, Mention, Mode, Predicate};
use crate::read::statement::{Item, Lowered, Node, Variables, syntax};

pub(super) fn lower(directive: Node) -> Lowered<Vec<Item>> {
    let span = directive.span();
    let each = |lower: &dyn Fn(Node) -> Lowered<Item>| directive.children().map(lower).collect();
    match directive.kind() {
        "show" => each(&|node| signature(directive, node).map(Item::Shown)),
        "deterministic" => each(&|node| signature(directive, node).map(Item::Deterministic)),
        "mode" => each(&|node| mode(directive, node).map(Item::Mode)),
        "declaration" => {
            each(&|node| Ok(Item::Declaration(span, atom(node, &mut Variables::default())?)))
        }
        "include" => each(&|node| {
            Ok(Item::Include { span, path_span: node.span(), path: name(node)?, names: None })
        }),
        _ => Ok(vec![Item::Constant(constant(directive)?)]),
    }
}

fn mention(directive: Node, node: Node, arity: usize) -> Lowered<Mention> {
    let name_span = node.field("name").span();
    let negative = node.optional("sign").is_some();
    let predicate = Predicate { name: name(node.field("name"))?, arity, negative };
    Ok(Mention { span: directive.span(), name_span, predicate })
}

fn signature(directive: Node, node: Node) -> Lowered<Mention> {
    mention(directive, node, integer(node.field("arity"), 1)? as usize)
}

fn mode(directive: Node, node: Node) -> Lowered<Mode> {
    let is_input = |argument: Node| match argument.text() {
        "i" => Ok(true),
        "o" => Ok(false),
        _ => Err(argument.unexpected("`i` for a ground argument or `o` for any").into()),
    };
    let inputs: Vec<bool> = node.fields("argument").map(is_input).collect::<Lowered<_>>()?;
    Ok(Mode { mention: mention(directive, node, inputs.len())?, inputs })
}

fn constant(directive: Node) -> Lowered<Constant> {
    let value = term(directive.field("value"), &mut Variables::default())?;
    let mut variable = None;
    value.visit_variables(&mut |_, span| variable = variable.or(Some(span)));
    if let Some(span) = variable {
        return Err(
            syntax(span, "expected a ground value for the constant, found a variable").into()
        );
    }
    check_ranges([&value], false)?;
    let name_node = directive.field("name");
    Ok(Constant {
        span: directive.span(),
        name_span: name_node.span(),
        name: name(name_node)?,
        value,
    })
}
