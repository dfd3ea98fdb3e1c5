//! What `tff`, `tcf` and `thf` each allow of the syntax that they share, and how much of it is first order.

use super::declaration::{is_built_with, sort};
use super::formula::check_operators;
use crate::diagnostic::{Diagnostic, Edit};
use crate::read::statement::{Lowered, Node, quote, syntax};

/// Finds the first syntax error of a typed formula that its grammar lets through.
pub(super) fn check(statement: Node) -> Lowered<()> {
    let (role, formula) = (statement.field("role").field("name"), statement.field("formula"));
    let form = statement.field("form");
    let is_typing = formula.kind() == "typing";
    if is_typing && role.text() != "type" {
        let fault = role.unexpected("the role `type` for a declaration");
        return Err(fault
            .with_fix("Write `type`", vec![Edit::replace(role.span(), "type")])
            .into());
    }
    if !is_typing && role.text() == "type" && formula.kind() != "definition" {
        let fault = formula.unexpected("a declaration");
        return Err(fault.with_help("one is written `name: type`, as in `city: $tType`").into());
    }
    let may_define = matches!(role.text(), "logic" | "definition");
    Checker { form, may_define }.visit(formula, true)
}

struct Checker<'a> {
    form: Node<'a>,
    /// Whether `==` has a meaning.
    may_define: bool,
}

impl Checker<'_> {
    /// `may_declare` holds at the top of a statement, and in the lists of a `$let`.
    fn visit(&self, node: Node, may_declare: bool) -> Lowered<()> {
        let operator = || node.field("operator");
        match node.kind() {
            "typing" if !may_declare => {
                let fault = node.unexpected("a formula or a term");
                return Err(fault.with_help("declare it in a formula with the role `type`").into());
            }
            "definition" if operator().text() == "==" && !self.may_define => {
                let edits = vec![Edit::replace(operator().span(), "=")];
                let fault = operator().unexpected("a connective").with_help("write `=`");
                return Err(fault.with_fix("Replace `==` with `=`", edits).into());
            }
            "binary_formula" => check_operators(node)?,
            _ => {}
        }
        if self.form.kind() != "thf" {
            self.first_order(node)?;
        }
        let may_declare = match node.kind() {
            "application" => node.field("name").text() == "$let",
            kind => kind == "tuple" && may_declare,
        };
        node.children().try_for_each(|child| self.visit(child, may_declare))
    }

    fn first_order(&self, node: Node) -> Lowered<()> {
        let fault = match node.kind() {
            "binary_formula" => match node.field("operator") {
                operator if operator.kind() == "connective" => return Ok(()),
                operator if operator.text() == "@" => self.higher_order(operator),
                operator => operator.unexpected("a connective").with_help(
                    "arithmetic is written with `$sum`, `$product`, `$greater` and the like",
                ),
            },
            "quantified_formula" => match node.field("quantifier") {
                quantifier if matches!(quantifier.kind(), "!" | "?") => return Ok(()),
                quantifier => self.higher_order(quantifier),
            },
            "combinator" => self.higher_order(node),
            "typed_variable" if node.field("type").kind() == "binary_type" => {
                self.higher_order(node.field("type"))
            }
            "typing" | "quantified_type" => return self.signature(node.field("type")),
            _ => return Ok(()),
        };
        Err(fault.into())
    }

    /// One sort, or `a > c`, or `(a * b) > c`.
    fn signature(&self, written: Node) -> Lowered<()> {
        if written.kind() != "binary_type" {
            return Ok(());
        }
        let parts = Vec::from_iter(written.fields("operand"));
        let operators = Vec::from_iter(written.fields("operator"));
        if let Some(&odd) = operators.iter().find(|it| !matches!(it.text(), ">" | "*")) {
            return Err(self.higher_order(odd).into());
        }
        let last = operators[operators.len() - 1];
        let fault = match parts[..] {
            _ if last.text() == "*" => {
                syntax(written.span(), "expected `>` and a result after the types of the arguments")
                    .with_help("a predicate's type ends with `> $o`")
            }
            [arguments, result] => {
                let odd =
                    not_a_product(arguments).or((result.kind() == "binary_type").then_some(result));
                return odd.map_or(Ok(()), |odd| Err(self.higher_order(odd).into()));
            }
            _ => ungrouped(&parts[..parts.len() - 1], &operators[..operators.len() - 1]),
        };
        Err(fault.into())
    }

    fn higher_order(&self, node: Node) -> Diagnostic {
        let (found, form) = (quote(node.text()), self.form.text());
        syntax(
            node.span(),
            format!("{found} is higher order, and cannot stand in a `{form}` formula"),
        )
        .with_help("only `thf` has it, which the prover cannot run")
    }
}

/// The first part of a function's arguments that is a function itself.
fn not_a_product(arguments: Node) -> Option<Node> {
    if arguments.kind() != "binary_type" {
        return None;
    }
    if !is_built_with(arguments, "*") || arguments.fields("operator").any(|it| it.text() != "*") {
        return Some(arguments);
    }
    arguments.fields("operand").find_map(not_a_product)
}

/// `a * b > c` or `a > b > c`, without their `> c`.
fn ungrouped(arguments: &[Node], operators: &[Node]) -> Diagnostic {
    let span = arguments[0].span().to(arguments[arguments.len() - 1].span());
    let fault = syntax(span, "expected the types of the arguments in brackets, joined by `*`")
        .with_help("as in `(person * city) > $o`");
    // Brackets round a part lie outside its span.
    let mut gaps = arguments.iter().zip(operators).map(|(part, next)| part.text_until(*next));
    let is_bare = arguments.iter().all(|part| sort(*part).is_some())
        && gaps.all(|gap| !gap.contains(')'))
        && !operators[operators.len() - 1].text_until(arguments[arguments.len() - 1]).contains('(');
    if !is_bare {
        return fault;
    }
    let mut edits = vec![Edit::insert_before(span, "(")];
    let arrows = operators.iter().filter(|operator| operator.text() == ">");
    edits.extend(arrows.map(|arrow| Edit::replace(arrow.span(), "*")));
    edits.push(Edit::insert_after(span, ")"));
    fault.with_fix("Put the arguments in brackets", edits)
}

/// The first part of a `tff` formula that no first-order formula can hold, and what it is.
pub(super) fn beyond_first_order(formula: Node) -> Option<(Node, &'static str)> {
    let mut parts = formula.children();
    match formula.kind() {
        "binary_formula" | "negation" => formula.fields("operand").find_map(beyond_first_order),
        "quantified_formula" => {
            let mut types = formula.fields("variable").filter_map(|it| it.optional("type"));
            match types.find(|&it| sort(it).is_none() || it.text() == "$o") {
                Some(it) if it.text() == "$o" => Some((it, "the type of a Boolean variable")),
                Some(it) if it.kind() == "tuple_type" => Some((it, "a type with a tuple")),
                Some(it) => Some((it, "a polymorphic type")),
                None => beyond_first_order(formula.field("formula")),
            }
        }
        "equation" => parts.find_map(beyond_terms),
        "modal_formula" => Some((formula.field("operator"), "a modal operator")),
        _ => beyond_terms(formula),
    }
}

fn beyond_terms(term: Node) -> Option<(Node, &'static str)> {
    match term.kind() {
        "variable" | "number" | "distinct_object" => None,
        "application" => match term.field("name").text() {
            "$ite" => Some((term.field("name"), "a conditional")),
            "$let" => Some((term.field("name"), "a local definition")),
            _ => term.fields("argument").find_map(beyond_terms),
        },
        "tuple" => Some((term, "a tuple")),
        "definition" => Some((term.field("operator"), "an extension of first-order logic")),
        _ => Some((term, "a formula in the place of a term")),
    }
}
