//! Lowers annotated formulas and includes.

use super::declaration::declaration;
use super::forms;
use super::formula::{Lowering, name};
use super::sketch::sketch;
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

pub(super) const CONJECTURED_ROLES: &[&str] = &["conjecture", "question"];

const OTHER_ROLES: &[&str] =
    &["type", "interpretation", "logic", "fi_domain", "fi_functors", "fi_predicates", "unknown"];

pub(super) fn lower(node: Node) -> Lowered<Vec<Item>> {
    if node.kind() == "include" {
        return Ok(vec![include(node)]);
    }
    let mut lowering = Lowering::default();
    let mut items = match node.kind() {
        "typed_formula" => typed(node, &mut lowering)?,
        _ => vec![annotated(node, &mut lowering)?],
    };
    if node.field("role").field("name").text() == "negated_conjecture" {
        items.push(Item::NegatedConjecture(node.span()));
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

fn typed<'a>(node: Node<'a>, lowering: &mut Lowering<'a>) -> Lowered<Vec<Item>> {
    forms::check(node)?;
    let (form, formula) = (node.field("form"), node.field("formula"));
    match form.kind() {
        "thf" => lowering.refuse(form, "a higher-order formula"),
        "tpi" => lowering.refuse(form, "a process instruction"),
        _ => {}
    }
    if formula.kind() == "typing" {
        return Ok(declaration(node, lowering));
    }
    // The role of a process instruction is its command.
    let role = node.field("role").field("name");
    if form.kind() != "tpi" && has_part_in_problem(role, lowering)? && form.kind() != "thf" {
        lowering.is_typed = true;
        match forms::beyond_first_order(formula) {
            Some((part, what)) => lowering.refuse(part, what),
            None => return annotated(node, lowering).map(|item| vec![item]),
        }
    }
    Ok(vec![Item::Sketch(Box::new(sketch(node, formula)))])
}

/// Whether a formula with this role is assumed or to be shown. If not, it is refused.
fn has_part_in_problem(role: Node, lowering: &mut Lowering) -> Lowered<bool> {
    let known = [ASSUMED_ROLES, CONJECTURED_ROLES];
    if known.iter().any(|roles| roles.contains(&role.text())) {
        return Ok(true);
    }
    if OTHER_ROLES.contains(&role.text()) {
        lowering.refuse(role, "a role that neither assumes nor conjectures");
        return Ok(false);
    }
    let mut fault = role.unexpected("a role such as `axiom` or `conjecture`");
    if let Some(near) = nearest(role.text(), &known.concat()) {
        fault = fault.with_fix(format!("Write `{near}`"), vec![Edit::replace(role.span(), near)]);
    }
    Err(fault.into())
}

/// A `tcf` clause may have quantifiers in front.
fn check_clause(form: Node, mut clause: Node) -> Lowered<()> {
    let wider = match form.kind() {
        "cnf" => "fof",
        "tcf" => "tff",
        _ => return Ok(()),
    };
    while form.kind() == "tcf" && clause.optional("quantifier").is_some_and(|it| it.kind() == "!") {
        clause = clause.field("formula");
    }
    let Some(part) = outside_clause(clause, true) else { return Ok(()) };
    let message = format!("expected literals joined by `|` in a `{}` clause", form.kind());
    Err(syntax(part.span(), message)
        .with_help(format!("other connectives and quantifiers need `{wider}`"))
        .with_fix(format!("Write `{wider}`"), vec![Edit::replace(form.span(), wider)])
        .into())
}

fn annotated<'a>(node: Node<'a>, lowering: &mut Lowering<'a>) -> Lowered<Item> {
    let role = node.field("role").field("name");
    let is_conjecture = CONJECTURED_ROLES.contains(&role.text());
    if !has_part_in_problem(role, lowering)? {
        return Ok(Item::Sketch(Box::new(sketch(node, node.field("formula")))));
    }
    check_clause(node.field("form"), node.field("formula"))?;
    let mut formula = lowering.formula(node.field("formula"))?;
    let (span, name) = (node.span(), name(node.field("name")));
    let variables = std::mem::take(&mut lowering.variables.names);
    if node.field("form").kind() == "cnf" && !is_conjecture && is_disjunction(&formula) {
        let empty = Clause::axiom(Vec::new(), Vec::new(), variables);
        let mut clause = Clause { span, origin: Origin::Written, name: Some(name), ..empty };
        add_literals(formula, true, &mut clause);
        clause.style = if clause.body.is_empty() { Style::Bare } else { Style::Backward };
        return Ok(Item::Clause(clause));
    }
    if !lowering.free.is_empty() {
        formula = Formula::Quantified(Quantifier::All, lowering.free.clone(), formula.into());
    }
    let is_question = role.text() == "question";
    Ok(Item::Formula(NamedFormula {
        span,
        name,
        is_conjecture,
        is_question,
        formula,
        variables,
        sorts: lowering.is_typed.then(|| std::mem::take(&mut lowering.sorts)),
    }))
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

/// In a `cnf` clause only `$distinct` can make it anything else.
fn is_disjunction(formula: &Formula) -> bool {
    match formula {
        Formula::Connected(Connective::And, _) => false,
        Formula::Connected(_, parts) => parts.iter().all(is_disjunction),
        Formula::Not(inner) => is_disjunction(inner),
        _ => true,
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
