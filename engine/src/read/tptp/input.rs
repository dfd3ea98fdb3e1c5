//! Lowers annotated formulas and includes.

use super::formula::{Lowering, name};
use crate::diagnostic::Edit;
use crate::program::{
    Clause, Connective, Disjunct, Formula, NamedFormula, Origin, Quantifier, Style,
};
use crate::read::statement::{Item, Lowered, Node, nearest, syntax};

pub(super) const ASSUMED_ROLES: &[&str] = &[
    "axiom",
    "hypothesis",
    "negated_conjecture",
    "definition",
    "assumption",
    "lemma",
    "theorem",
    "corollary",
    "plain",
];

const CONJECTURED_ROLES: &[&str] = &["conjecture", "question"];

const OTHER_ROLES: &[&str] =
    &["type", "interpretation", "logic", "fi_domain", "fi_functors", "fi_predicates", "unknown"];

pub(super) fn lower(node: Node) -> Lowered<Vec<Item>> {
    if node.kind() == "include" {
        return Ok(vec![include(node)]);
    }
    let mut lowering = Lowering::default();
    let mut items = Vec::with_capacity(1);
    let form = node.field("form");
    match form.kind() {
        "cnf" | "fof" => {
            items.extend(annotated(node, &mut lowering)?);
            if node.field("role").field("name").text() == "negated_conjecture" {
                items.push(Item::NegatedConjecture(node.span()));
            }
        }
        "thf" => lowering.refuse(form, "a higher-order formula"),
        "tpi" => lowering.refuse(form, "a process instruction"),
        _ => lowering.refuse(form, "a typed formula"),
    }
    let refusal = |fault| Item::Unsupported(name(node.field("name")), Box::new(fault));
    items.extend(lowering.unsupported.map(refusal));
    Ok(items)
}

fn include(node: Node) -> Item {
    let selection = node.optional("selection");
    let names = selection.map(|list| list.children().map(|it| (name(it), it.span())).collect());
    let path = node.field("path");
    Item::Include { span: node.span(), path_span: path.span(), path: name(path), names }
}

/// None if its role says that it is neither assumed nor to be shown.
fn annotated<'a>(node: Node<'a>, lowering: &mut Lowering<'a>) -> Lowered<Option<Item>> {
    let role = node.field("role").field("name");
    let is_conjecture = CONJECTURED_ROLES.contains(&role.text());
    if OTHER_ROLES.contains(&role.text()) {
        lowering.refuse(role, "a role that neither assumes nor conjectures");
        return Ok(None);
    }
    if !is_conjecture && !ASSUMED_ROLES.contains(&role.text()) {
        let mut fault = role.unexpected("a role such as `axiom` or `conjecture`");
        if let Some(near) = nearest(role.text(), &[ASSUMED_ROLES, CONJECTURED_ROLES].concat()) {
            fault =
                fault.with_fix(format!("Write `{near}`"), vec![Edit::replace(role.span(), near)]);
        }
        return Err(fault.into());
    }
    let is_clause = node.field("form").kind() == "cnf";
    if is_clause && let Some(part) = outside_clause(node.field("formula"), true) {
        return Err(syntax(part.span(), "expected literals joined by `|` in a `cnf` clause")
            .with_help("other connectives and quantifiers need `fof`")
            .with_fix("Write `fof`", vec![Edit::replace(node.field("form").span(), "fof")])
            .into());
    }
    let mut formula = lowering.formula(node.field("formula"))?;
    let (span, name) = (node.span(), name(node.field("name")));
    let variables = std::mem::take(&mut lowering.variables.names);
    if is_clause && !is_conjecture {
        let empty = Clause::axiom(Vec::new(), Vec::new(), variables);
        let mut clause = Clause { span, origin: Origin::Written, name: Some(name), ..empty };
        add_literals(formula, true, &mut clause);
        clause.style = if clause.body.is_empty() { Style::Bare } else { Style::Backward };
        return Ok(Some(Item::Clause(clause)));
    }
    if !lowering.free.is_empty() {
        formula = Formula::Quantified(Quantifier::All, lowering.free.clone(), formula.into());
    }
    let is_question = role.text() == "question";
    Ok(Some(Item::Formula(NamedFormula {
        span,
        name,
        is_conjecture,
        is_question,
        formula,
        variables,
    })))
}

/// The first symbol that keeps a formula from being a disjunction of literals.
fn outside_clause(node: Node, may_be_disjunction: bool) -> Option<Node> {
    match node.kind() {
        "connective" if node.text() != "|" => Some(node),
        "quantified_formula" => Some(node.field("quantifier")),
        "negation" => outside_clause(node.field("operand"), false),
        "binary_formula" if !may_be_disjunction => Some(node.field("operator")),
        "binary_formula" => node.children().find_map(|part| outside_clause(part, true)),
        _ => None,
    }
}

fn add_literals(formula: Formula, is_positive: bool, clause: &mut Clause) {
    match formula {
        Formula::Atom(atom) if is_positive => clause.head.push(atom.into()),
        Formula::Atom(atom) => clause.body.push(atom.into()),
        Formula::Truth(value) if value == is_positive => {
            clause.head.push(Disjunct {
                span: clause.span,
                atoms: Vec::new(),
                condition: Vec::new(),
            });
        }
        Formula::Truth(_) => {}
        Formula::Not(inner) => add_literals(*inner, !is_positive, clause),
        Formula::Connected(Connective::Or, parts) if is_positive => {
            parts.into_iter().for_each(|part| add_literals(part, true, clause));
        }
        _ => unreachable!("`outside_clause` has refused all else"),
    }
}
