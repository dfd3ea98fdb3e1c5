//! Lowers formulas and terms.

use super::declaration::sort;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Atom, Connective, Formula, Quantifier, SortUse, Term, TermKind, Variable};
use crate::read::statement::{Lowered, Node, Variables, quote, syntax};
use crate::source::Span;
use crate::term::Name;

/// `$distinct` is one disequation for each pair. So many bytes of their terms, and no more.
const MAX_DISTINCT_BYTES: usize = 2_000_000;

#[derive(Default)]
pub(super) struct Lowering<'a> {
    pub variables: Variables<'a>,
    /// The variables that no quantifier binds, each where it first stands.
    pub free: Vec<(Variable, Span)>,
    /// Whether the formula has types, so that a number is arithmetic.
    pub is_typed: bool,
    /// By variable, up to the last that has one.
    pub sorts: Vec<Option<SortUse>>,
    /// The first thing found that is valid but cannot be run.
    pub unsupported: Option<Diagnostic>,
}

impl<'a> Lowering<'a> {
    pub fn formula(&mut self, node: Node<'a>) -> Lowered<Formula> {
        match node.kind() {
            "binary_formula" => self.binary(node),
            "quantified_formula" => self.quantified(node),
            "negation" => self.formula(node.field("operand")).map(not),
            "equation" => Ok(self.equation(node)),
            "atom" | "application" => Ok(self.atom(node)),
            _ => Err(node.unexpected("a formula").into()),
        }
    }

    fn binary(&mut self, node: Node<'a>) -> Lowered<Formula> {
        let symbol = node.field("operator").text();
        check_operators(node)?;
        let mut parts = Vec::new();
        for part in node.fields("operand") {
            parts.push(self.formula(part)?);
        }
        if symbol == "<=" {
            parts.reverse();
        }
        let connective = match symbol {
            "&" | "~&" => Connective::And,
            "|" | "~|" => Connective::Or,
            "=>" | "<=" => Connective::Implies,
            _ => Connective::Equivalent,
        };
        let formula = Formula::Connected(connective, parts);
        Ok(if symbol.contains('~') { not(formula) } else { formula })
    }

    fn quantified(&mut self, node: Node<'a>) -> Lowered<Formula> {
        let (mut bound, mut hidden) = (Vec::new(), Vec::new());
        for binding in node.fields("variable") {
            let name = binding.optional("name").unwrap_or(binding);
            let variable = self.variables.bind(name.text(), &mut hidden);
            bound.push((variable, name.span()));
            if let Some(written) = binding.optional("type") {
                self.admit_sort(written);
                self.sorts.resize(variable.index(), None);
                self.sorts.push(sort(written));
            }
        }
        let inner = self.formula(node.field("formula"))?;
        self.variables.unbind(hidden);
        let is_all = node.field("quantifier").kind() == "!";
        let quantifier = if is_all { Quantifier::All } else { Quantifier::Exists };
        Ok(Formula::Quantified(quantifier, bound, inner.into()))
    }

    fn equation(&mut self, node: Node<'a>) -> Formula {
        let sides = node.children().map(|side| self.term(side)).collect();
        let operator = node.field("operator");
        let atom = Atom::new(node.span(), Atom::EQUALITY, sides);
        let equation = Formula::Atom(Atom { name_span: operator.span(), ..atom });
        if operator.kind() == "=" { equation } else { not(equation) }
    }

    fn atom(&mut self, node: Node<'a>) -> Formula {
        if let truth @ ("$true" | "$false") = node.text() {
            return Formula::Truth(truth == "$true");
        }
        let functor = node.field("name");
        if functor.text() == Atom::DISTINCT && node.fields("argument").nth(1).is_some() {
            return self.distinct(node);
        }
        let name = apart_from_equality(self.functor(functor));
        let atom = Atom::new(node.span(), name, self.arguments(node));
        Formula::Atom(Atom { name_span: functor.span(), ..atom })
    }

    fn distinct(&mut self, node: Node<'a>) -> Formula {
        let (terms, name_span) = (self.arguments(node), node.field("name").span());
        let is_short = terms.len() * node.text().len() <= MAX_DISTINCT_BYTES;
        if !is_short {
            self.refuse(node, "too long a list");
        }
        let mut pairs = Vec::new();
        // The pairs with the first term name them all.
        for (at, left) in terms.iter().enumerate().take(if is_short { terms.len() } else { 1 }) {
            for right in &terms[at + 1..] {
                let atom =
                    Atom::new(node.span(), Atom::EQUALITY, vec![left.clone(), right.clone()]);
                pairs.push(not(Formula::Atom(Atom { name_span, ..atom })));
            }
        }
        Formula::Connected(Connective::And, pairs)
    }

    fn arguments(&mut self, node: Node<'a>) -> Vec<Term> {
        let mut arguments = Vec::with_capacity(node.fields("argument").count());
        for argument in node.fields("argument") {
            arguments.push(self.term(argument));
        }
        arguments
    }

    fn term(&mut self, node: Node<'a>) -> Term {
        let kind = match node.kind() {
            "variable" => {
                let known = self.variables.names.len();
                let variable = self.variables.named(node.text());
                if variable.index() == known {
                    self.free.push((variable, node.span()));
                }
                TermKind::Variable(variable)
            }
            "number" if self.is_typed => {
                self.refuse(node, "arithmetic");
                TermKind::Number(node.text().into())
            }
            "number" => node.text().parse().map(TermKind::Integer).unwrap_or_else(|_| {
                self.refuse(node, "a number that is not a 64-bit integer");
                TermKind::Function(node.text().into(), Box::default())
            }),
            "distinct_object" => TermKind::String(name(node)),
            "compound" | "application" => {
                TermKind::Function(self.functor(node.field("name")), self.arguments(node).into())
            }
            _ => TermKind::Function(self.functor(node), Box::default()),
        };
        Term::new(node.span(), kind)
    }

    /// Refuses it unless it is `$i` or a sort of the user's.
    pub fn admit_sort(&mut self, sort: Node) {
        match sort.text() {
            "$int" | "$rat" | "$real" => self.refuse(sort, "arithmetic"),
            "$o" => self.refuse(sort, "the type of a Boolean argument"),
            word if word.starts_with('$') && word != "$i" => {
                self.refuse(sort, "an interpreted type")
            }
            _ => {}
        }
    }

    pub fn functor(&mut self, node: Node) -> Name {
        if node.kind() == "defined_name" {
            self.refuse(node, "an interpreted symbol");
        }
        name(node)
    }

    pub fn refuse(&mut self, node: Node, what: &str) {
        self.unsupported.get_or_insert_with(|| {
            let message = format!("{} is {what}, which the prover cannot run", quote(node.text()));
            Diagnostic::new(Code::Unsupported, node.span(), message)
        });
    }
}

/// Of a `binary_formula`.
pub(super) fn check_operators(node: Node) -> Lowered<()> {
    let symbol = node.field("operator").text();
    let repeats = matches!(symbol, "&" | "|" | "@" | ">" | "*" | "+");
    let is_odd = |next: &Node| next.text() != symbol || !repeats;
    let Some(next) = node.fields("operator").skip(1).find(is_odd) else { return Ok(()) };
    let message = format!("expected brackets between `{symbol}` and `{}`", next.text());
    let help = "TPTP's connectives have no precedence, and only `&` and `|` repeat";
    Err(syntax(next.span(), message).with_help(help).into())
}

/// The predicate `'='` is not equality, so its name keeps its quotes. A name that could be taken
/// for the result gains a pair too.
fn apart_from_equality(name: Name) -> Name {
    if name.trim_matches('\'') == Atom::EQUALITY { format!("'{name}'").into() } else { name }
}

fn not(formula: Formula) -> Formula {
    Formula::Not(formula.into())
}

/// A word or a distinct object, without its quotes.
pub(super) fn name(node: Node) -> Name {
    let text = node.text();
    if !text.starts_with(['\'', '"']) {
        return text.into();
    }
    let mut rest = text[1..text.len() - 1].chars().peekable();
    std::iter::from_fn(|| match rest.next()? {
        '\\' => rest.next_if(|next| matches!(next, '\\' | '\'' | '"')).or(Some('\\')),
        plain => Some(plain),
    })
    .collect()
}
