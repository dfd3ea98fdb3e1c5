//! Lowers clauses and queries, and refuses what the grammar allows on the wrong side of an arrow.

use super::term::{atom, check_ranges, pair};
use crate::diagnostic::{Diagnostic, Edit};
use crate::program::{
    Atom, Clause, Disjunct, Literal, LiteralKind, Origin, Query, Style, Term, TermKind,
};
use crate::read::statement::{Lowered, Node, Variables, quote, syntax};
use crate::source::Span;
use crate::term::Comparison;

pub(super) fn clause(node: Node) -> Lowered<Clause> {
    let style = match node.kind() {
        "forward_clause" => Style::Forward,
        "backward_clause" => Style::Backward,
        _ => Style::Bare,
    };
    let mut lowering = Lowering::default();
    let (mut head, mut body) = (Vec::new(), Vec::new());
    // Variables are numbered in the order of the text.
    let sides = if style == Style::Forward { ["body", "head"] } else { ["head", "body"] };
    for side in sides {
        match node.optional(side) {
            Some(disjunction) if side == "head" => lowering.head(disjunction, &mut head)?,
            Some(disjunction) => lowering.body(disjunction, &mut body)?,
            None => {}
        }
    }
    let arrow = node.optional("arrow").map(Node::span);
    let variables = lowering.variables.names;
    let (span, origin) = (node.span(), Origin::Written);
    let clause = Clause { span, origin, style, arrow, name: None, head, body, variables };
    let terms = clause.head_atoms().flat_map(|atom| &atom.arguments);
    check_ranges(terms, clause.single_head().is_some())?;
    Ok(clause)
}

pub(super) fn query(node: Node) -> Lowered<Query> {
    let (mut lowering, mut body) = (Lowering::default(), Vec::new());
    lowering.body(node.field("body"), &mut body)?;
    Ok(Query { span: node.span(), body, variables: lowering.variables.names })
}

pub(super) fn abducible(node: Node) -> Lowered<Clause> {
    let mut lowering = Lowering::default();
    let disjunct = lowering.disjunct(node.field("head"))?.filter(|only| only.atoms.len() == 1);
    let Some(Disjunct { mut atoms, condition, .. }) = disjunct else {
        let help = "write one `#abducible atom : condition.` for each atom";
        return Err(node.field("head").unexpected("one atom").with_help(help).into());
    };
    check_ranges(&atoms[0].arguments, true)?;
    Ok(Clause {
        span: node.span(),
        origin: Origin::Written,
        style: Style::Backward,
        arrow: None,
        name: None,
        head: vec![atoms.remove(0).into()],
        body: condition,
        variables: lowering.variables.names,
    })
}

#[derive(Default)]
struct Lowering<'a> {
    variables: Variables<'a>,
}

impl<'a> Lowering<'a> {
    fn head(&mut self, disjunction: Node<'a>, head: &mut Vec<Disjunct>) -> Lowered<()> {
        for node in disjunction.children() {
            match only_child(node).filter(|only| only.kind() == "group") {
                Some(group) => self.head(group.field("content"), head)?,
                None => head.extend(self.disjunct(node)?),
            }
        }
        Ok(())
    }

    /// None if it holds `false`.
    fn disjunct(&mut self, node: Node<'a>) -> Lowered<Option<Disjunct>> {
        let known = self.variables.names.len();
        let mut disjunct = Disjunct { span: node.span(), atoms: Vec::new(), condition: Vec::new() };
        if self.consequents(node, &mut disjunct)? {
            return Ok(Some(disjunct));
        }
        self.variables.names.truncate(known);
        self.variables.in_scope.retain(|_, variable| variable.index() < known);
        Ok(None)
    }

    /// Whether they can hold.
    fn consequents(&mut self, node: Node<'a>, disjunct: &mut Disjunct) -> Lowered<bool> {
        let mut can_hold = true;
        for child in node.children() {
            match (truth(child), child.kind()) {
                (Some(value), _) => can_hold &= value,
                (_, "atom" | "negative_group") => disjunct.atoms.push(self.atom(child)?),
                (_, "condition") => self.literals(child, &mut disjunct.condition)?,
                (_, "group") => can_hold &= self.consequents(conjunction(child)?, disjunct)?,
                _ => return Err(not_a_consequent(child).into()),
            }
        }
        Ok(can_hold)
    }

    /// `¬(p)` is `¬p`.
    fn atom(&mut self, node: Node<'a>) -> Lowered<Atom> {
        if node.kind() == "atom" {
            return atom(node, &mut self.variables);
        }
        let inner = unbracketed(node.field("operand")).filter(|inner| inner.kind() == "atom");
        match inner.filter(|&inner| truth(inner).is_none()) {
            Some(inner) if inner.optional("sign").is_none() => {
                Ok(Atom { span: node.span(), negative: true, ..atom(inner, &mut self.variables)? })
            }
            _ => Err(node.field("operand").unexpected("one positive atom").into()),
        }
    }

    fn body(&mut self, disjunction: Node<'a>, body: &mut Vec<Literal>) -> Lowered<()> {
        if let Some(or) = disjunction.optional("operator") {
            return Err(syntax(
                or.span(),
                format!("expected `,`, found `{}` in a body", or.text()),
            )
            .with_label("\"or\" stands only in a consequent or a head")
            .with_help("write one clause for each alternative, or `,` if you mean \"and\"")
            .into());
        }
        self.literals(disjunction.field("operand"), body)
    }

    fn literals(&mut self, node: Node<'a>, body: &mut Vec<Literal>) -> Lowered<()> {
        for child in node.children() {
            match child.kind() {
                "group" => self.body(child.field("content"), body)?,
                "condition" => return Err(condition_in_body(child.field("operator").span()).into()),
                "negation" => body.extend(self.literal(negated(child)?, child.span(), false)?),
                _ => body.extend(self.literal(child, child.span(), true)?),
            }
        }
        Ok(())
    }

    /// None if it always holds.
    fn literal(&mut self, node: Node<'a>, span: Span, holds: bool) -> Lowered<Option<Literal>> {
        let kind = match (truth(node), node.kind()) {
            (Some(value), _) if value == holds => return Ok(None),
            (Some(_), _) => {
                let zero = || Term::new(span, TermKind::Integer(0));
                LiteralKind::Compare(Comparison::NotEqual, Box::new([zero(), zero()]))
            }
            (_, "atom" | "negative_group") if holds => LiteralKind::Atom(self.atom(node)?),
            (_, "atom" | "negative_group") => LiteralKind::Not(self.atom(node)?),
            (_, "comparison") => {
                let written = comparison(node.field("operator").kind());
                let comparison = if holds { written } else { written.negated() };
                LiteralKind::Compare(
                    comparison,
                    pair(node, ["left", "right"], &mut self.variables)?,
                )
            }
            _ => return Err(not_a_literal(node, "an atom or a comparison").into()),
        };
        let are_expanded = holds && matches!(kind, LiteralKind::Compare(Comparison::Equal, _));
        let literal = Literal::new(span, kind);
        check_ranges(literal.terms(), are_expanded)?;
        Ok(Some(literal))
    }
}

fn only_child(node: Node) -> Option<Node> {
    node.children().next().filter(|_| node.children().nth(1).is_none())
}

fn truth(node: Node) -> Option<bool> {
    match node.text() {
        "true" | "⊤" => Some(true),
        "false" | "⊥" => Some(false),
        _ => None,
    }
}

fn comparison(symbol: &str) -> Comparison {
    match symbol {
        "=" | "is" => Comparison::Equal,
        "<" => Comparison::Less,
        "<=" | "=<" => Comparison::LessOrEqual,
        ">" => Comparison::Greater,
        ">=" => Comparison::GreaterOrEqual,
        _ => Comparison::NotEqual,
    }
}

/// The one conjunction in brackets that stand among other atoms of a consequent.
fn conjunction(group: Node) -> Lowered<Node> {
    let is_plain = |only: &Node| only.children().all(|child| child.kind() != "condition");
    only_child(group.field("content")).filter(is_plain).ok_or_else(|| {
        let help = "multiply it out: `a, (b ; c)` is `a, b ; a, c`";
        group.unexpected("an atom").with_help(help).into()
    })
}

/// The one literal inside any number of brackets.
fn unbracketed(mut node: Node) -> Option<Node> {
    while node.kind() == "group" {
        node = only_child(node.field("content")).and_then(only_child)?;
    }
    Some(node)
}

/// The one literal under `not`, without its brackets.
fn negated(negation: Node) -> Lowered<Node> {
    unbracketed(negation.field("operand")).filter(|node| node.kind() != "negation").ok_or_else(
        || {
            let help = "give it a name in a clause of its own, and put that name under `not`";
            negation.field("operand").unexpected("one atom or comparison").with_help(help).into()
        },
    )
}

fn condition_in_body(colon: Span) -> Diagnostic {
    syntax(colon, "expected `,`, found a condition in a body")
        .with_label("`:` stands only in a consequent or a head")
        .with_help(
            "for \"every X with c(X) has p(X)\", write `gap :- c(X), not p(X).` and use `not gap`",
        )
}

fn not_a_consequent(node: Node) -> Diagnostic {
    let help = match node.kind() {
        "negation" => "write `-p` to make `p` false, or move `p` to the body to forbid it",
        "comparison" if node.text().contains("<-") => "the arrow of a backward clause is `:-`",
        "comparison" => {
            "to require it, put its opposite in the body of a clause that gives `false`"
        }
        _ => return not_a_literal(node, "an atom"),
    };
    node.unexpected("an atom").with_label("a consequent holds only atoms").with_help(help)
}

fn not_a_literal(node: Node, expected: &str) -> Diagnostic {
    let fault = node.unexpected(expected);
    match node.kind() {
        "variable" => fault.with_help(format!(
            "{} is a variable; a predicate starts with a small letter",
            quote(node.text())
        )),
        "complement" if node.field("operand").kind() == "complement" => fault.with_help(
            "for \"p must follow from other clauses\", derive an atom `needs_p` here, \
             and add `needs_p, not p -> false.`",
        ),
        "complement" => fault
            .with_help("write `-p` for \"p is false\", or `not p` for \"p does not follow\"")
            .with_fix(
                "Replace `~` with `-`",
                vec![Edit::replace(node.field("operator").span(), "-")],
            ),
        _ => fault,
    }
}
