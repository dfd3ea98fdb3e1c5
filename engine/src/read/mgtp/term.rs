//! Lowers terms and atoms.

use super::lexer::escape;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Term, TermKind};
use crate::read::statement::{Lowered, Node, Variables, quote, syntax};
use crate::source::Span;
use crate::term::{BinaryOperator, Name, UnaryOperator};

pub(super) fn atom<'a>(node: Node<'a>, variables: &mut Variables<'a>) -> Lowered<Atom> {
    let name_node = node.field("name");
    Ok(Atom {
        span: node.span(),
        name_span: name_node.span(),
        negative: node.optional("sign").is_some(),
        name: name(name_node)?,
        arguments: terms(node.fields("argument"), variables)?,
    })
}

fn terms<'a>(
    nodes: impl Iterator<Item = Node<'a>>,
    variables: &mut Variables<'a>,
) -> Lowered<Box<[Term]>> {
    let mut terms = smallvec::SmallVec::<[Term; 4]>::new();
    for node in nodes {
        terms.push(term(node, variables)?);
    }
    Ok(terms.into_boxed_slice())
}

pub(super) fn pair<'a>(
    node: Node<'a>,
    [first, second]: [&'static str; 2],
    variables: &mut Variables<'a>,
) -> Lowered<Box<[Term; 2]>> {
    Ok(Box::new([term(node.field(first), variables)?, term(node.field(second), variables)?]))
}

pub(super) fn term<'a>(node: Node<'a>, variables: &mut Variables<'a>) -> Lowered<Term> {
    let kind = match node.kind() {
        "parenthesized_term" => return term(node.field("content"), variables),
        "compound" => compound(node, variables),
        "list" => list(node, variables),
        "binary_expression" => binary(node, variables),
        "unary_expression" => negated(node.field("operand"), variables),
        "set" => terms(node.children(), variables).map(TermKind::Set),
        "extraval" => pair(node, ["low", "high"], variables).map(TermKind::Extraval),
        "complement" => {
            term(node.field("operand"), variables).map(Box::new).map(TermKind::Complement)
        }
        "variable" if node.text() == "_" => Ok(TermKind::Variable(variables.fresh("_"))),
        "variable" => Ok(TermKind::Variable(variables.named(node.text()))),
        "integer" => integer(node, 1).map(TermKind::Integer),
        "string" => name(node).map(TermKind::String),
        "truth" => {
            let name = if node.text() == "⊤" { "true" } else { "false" };
            Ok(TermKind::Function(name.into(), Box::default()))
        }
        _ => name(node).map(|name| TermKind::Function(name, Box::default())),
    };
    Ok(Term::new(node.span(), kind?))
}

fn compound<'a>(node: Node<'a>, variables: &mut Variables<'a>) -> Lowered<TermKind> {
    let functor = node.field("name");
    if functor.text() == "abs" && node.fields("argument").count() == 1 {
        let operand = term(node.field("argument"), variables)?;
        return Ok(TermKind::Unary(UnaryOperator::Abs, operand.into()));
    }
    Ok(TermKind::Function(name(functor)?, terms(node.fields("argument"), variables)?))
}

fn list<'a>(node: Node<'a>, variables: &mut Variables<'a>) -> Lowered<TermKind> {
    let items = terms(node.fields("item"), variables)?;
    let tail = node.optional("tail").map(|tail| term(tail, variables)).transpose()?;
    Ok(TermKind::List(items, tail.map(Box::new)))
}

fn negated<'a>(operand: Node<'a>, variables: &mut Variables<'a>) -> Lowered<TermKind> {
    Ok(match operand.kind() {
        "integer" => TermKind::Integer(integer(operand, -1)?),
        _ => TermKind::Unary(UnaryOperator::Negate, term(operand, variables)?.into()),
    })
}

fn binary<'a>(node: Node<'a>, variables: &mut Variables<'a>) -> Lowered<TermKind> {
    let operands = pair(node, ["left", "right"], variables)?;
    let operator = match node.field("operator").kind() {
        "+" => BinaryOperator::Add,
        "-" => BinaryOperator::Subtract,
        "*" => BinaryOperator::Multiply,
        "/" => BinaryOperator::Divide,
        "mod" => BinaryOperator::Modulo,
        _ => return Ok(TermKind::Range(operands)),
    };
    Ok(TermKind::Binary(operator, operands))
}

pub(super) fn integer(node: Node, sign: i128) -> Lowered<i64> {
    let value = node.text().parse::<i128>().ok().and_then(|size| i64::try_from(sign * size).ok());
    value.ok_or_else(|| {
        let message = format!("{} does not fit in a 64-bit integer", quote(node.text()));
        Diagnostic::new(Code::Limit, node.span(), message)
            .with_help("if it is only a label, put it in quotes")
            .into()
    })
}

/// A name or a string, without its quotes.
pub(super) fn name(node: Node) -> Lowered<Name> {
    match node.kind() {
        "name" => Ok(node.text().into()),
        _ => unquote(node.text(), node.span()),
    }
}

pub(super) fn unquote(quoted: &str, span: Span) -> Lowered<Name> {
    let mut rest = &quoted[1..quoted.len() - 1];
    let doubled = if quoted.starts_with('\'') { '\'' } else { '\\' };
    let mut content = String::new();
    while let Some(at) = rest.find(['\\', doubled]) {
        let written = &rest[at..][..escape(&rest[at..]).max(2)];
        let Some(character) = unescape(written) else {
            let start = span.end as usize - 1 - (rest.len() - at);
            let place = Span::new(span.file, start..start + written.len());
            let escapes = r#"`\\`, `\'`, `\"`, `\n`, `\r`, `\t` or `\x41\`"#;
            return Err(syntax(place, format!("expected {escapes}, found {}", quote(written)))
                .with_fix("Double the backslash", vec![Edit::insert_before(place, "\\")])
                .into());
        };
        content.push_str(&rest[..at]);
        content.push(character);
        rest = &rest[at + written.len()..];
    }
    Ok((content + rest).into())
}

fn unescape(written: &str) -> Option<char> {
    match &written[1..] {
        "n" => Some('\n'),
        "r" => Some('\r'),
        "t" => Some('\t'),
        itself @ ("\\" | "'" | "\"") => itself.chars().next(),
        code => {
            let digits = code.strip_prefix('x')?.strip_suffix('\\')?;
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
    }
}

/// Refuses a range among `terms`. If `are_expanded`, only one that stands in a subset.
pub(super) fn check_ranges<'t>(
    terms: impl IntoIterator<Item = &'t Term>,
    are_expanded: bool,
) -> Lowered<()> {
    let misplaced = |term| first_range(term, are_expanded);
    let Some(span) = terms.into_iter().find_map(misplaced) else { return Ok(()) };
    Err(syntax(span, "expected a single value, found a range")
        .with_label("a range stands only in a fact, in a consequent of one atom, or beside `=`")
        .with_help("write a variable here and bind it with `X = A..B`; a subset is `[A, B]`")
        .into())
}

fn first_range(term: &Term, is_expanded: bool) -> Option<Span> {
    let is_expanded = match term.kind {
        TermKind::Range(_) if !is_expanded => return Some(term.span),
        TermKind::Set(_) | TermKind::Extraval(_) | TermKind::Complement(_) => false,
        _ => is_expanded,
    };
    term.children().find_map(|child| first_range(child, is_expanded))
}
