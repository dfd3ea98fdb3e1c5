//! Lowers terms.

use std::iter::Peekable;

use super::lexer::radix;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::asp::{BinaryOperator, Term, TermKind, UnaryOperator};
use crate::read::statement::{Lowered, Node, Variables, quote, syntax};
use crate::source::Span;
use crate::term::Name;

/// Lowers the nodes of one statement.
pub(super) struct Lowerer<'a> {
    /// The statement, as the user wrote it. Spans count from its start.
    pub text: &'a str,
    /// Those of the `#program` part. Their values are known only to a run.
    pub parameters: &'a [Name],
    pub variables: Variables<'a>,
    pub warnings: Vec<Diagnostic>,
    /// The first thing that cannot be run, and what it is.
    pub unsupported: Option<(Span, &'static str)>,
}

/// Operators and operands in the order of the text. An operand's span has its brackets.
type Pieces<'n> = Peekable<std::vec::IntoIter<Node<'n>>>;

impl<'a> Lowerer<'a> {
    pub fn written(&self, node: Node) -> &'a str {
        &self.text[node.span().range()]
    }

    pub fn refuse(&mut self, node: Node, what: &'static str) {
        self.unsupported = self.unsupported.or(Some((node.span(), what)));
    }

    /// The error for what only a later clingo reads.
    pub fn too_new(&self, node: Node) -> Box<Diagnostic> {
        let message = format!("{} cannot stand here in clingo 5.8", quote(self.written(node)));
        syntax(node.span(), message).into()
    }

    pub fn terms(&mut self, node: Node) -> Lowered<Vec<Term>> {
        node.children().map(|child| self.term(child)).collect()
    }

    pub fn term(&mut self, node: Node) -> Lowered<Term> {
        let (span, word) = (node.span(), self.written(node));
        let kind = match node.kind() {
            "variable" => TermKind::Variable(self.variables.named(word)),
            "anonymous" => TermKind::Variable(self.variables.fresh(word)),
            "number" => TermKind::Integer(self.number(node)),
            "string" => TermKind::String(unquoted(word)),
            "infimum" => TermKind::Infimum,
            "supremum" => TermKind::Supremum,
            "unary_operation" | "binary_operation" => {
                let mut pieces = Vec::new();
                flatten(node, &mut pieces);
                return Ok(self.operation(&mut pieces.into_iter().peekable(), 0)?.0);
            }
            "abs" => TermKind::Unary(UnaryOperator::Abs, pool(span, self.terms(node)?).into()),
            "function" | "external_function" => return self.function(node),
            "tuple" => return self.tuple(node),
            _ => return Err(self.too_new(node)),
        };
        Ok(Term::new(span, kind))
    }

    /// The arguments of each alternative of an atom or a function.
    pub fn arguments(&mut self, node: Node) -> Lowered<Vec<Box<[Term]>>> {
        let lists = node.fields("arguments");
        let pool: Vec<_> =
            lists.map(|list| Ok(self.terms(list)?.into())).collect::<Lowered<_>>()?;
        Ok(if pool.is_empty() { vec![Box::default()] } else { pool })
    }

    fn function(&mut self, node: Node) -> Lowered<Term> {
        let (span, name) = (node.span(), Name::from(self.written(node.field("name"))));
        let before = &self.text[..span.range().start];
        let is_call = node.kind() == "external_function"
            || before.starts_with("#const") && before.trim_end().ends_with('@');
        if is_call {
            self.refuse(node, "a call to a script");
        }
        let is_parameter = self.parameters.contains(&name);
        let alternatives = self.arguments(node)?.into_iter().map(|arguments| {
            let is_external = is_call || is_parameter && arguments.is_empty();
            let kind = if is_external { TermKind::External } else { TermKind::Function };
            Term::new(span, kind(name.clone(), arguments))
        });
        Ok(pool(span, alternatives.collect()))
    }

    fn tuple(&mut self, node: Node) -> Lowered<Term> {
        let span = node.span();
        let tuple = |items: Vec<Term>| Term::new(span, TermKind::Function("".into(), items.into()));
        let alternatives = node.children().map(|item| match item.kind() {
            "terms" | "lone_comma" | "empty_pool_item" => self.terms(item).map(tuple),
            _ => self.term(item),
        });
        let alternatives: Vec<Term> = alternatives.collect::<Lowered<_>>()?;
        Ok(if alternatives.is_empty() { tuple(Vec::new()) } else { pool(span, alternatives) })
    }

    pub fn number(&mut self, node: Node) -> i32 {
        let (span, word) = (node.span(), self.written(node));
        let (base, start) = radix(word);
        let digits = word[start..].chars().filter_map(|digit| digit.to_digit(base));
        let value = digits.fold(0u32, |sum, it| sum.wrapping_mul(base).wrapping_add(it)) as i32;
        let is_least = word == "2147483648" && self.text[..span.range().start].ends_with('-');
        if i32::from_str_radix(&word[start..], base).is_err() && !is_least {
            let message = format!("{} does not fit in 32 bits, and wraps to {value}", quote(word));
            let warning = Diagnostic::new(Code::Arithmetic, span, message);
            self.warnings.push(warning.with_severity(Severity::Warning));
        }
        value
    }

    /// Groups operators anew. The grammar gives `^`, `?` and `&` one precedence, and reads
    /// `-2**2` as `-(2**2)`; clingo 5.8 does neither.
    fn operation(&mut self, pieces: &mut Pieces, weakest: u8) -> Lowered<(Term, Span)> {
        let (mut left, mut span) = self.operand(pieces)?;
        while let Some(symbol) = pieces.next_if(|next| binary(next.kind()).0 >= weakest) {
            let (strength, operator) = binary(symbol.kind());
            let groups_left = operator != Some(BinaryOperator::Power);
            let (right, end) = self.operation(pieces, strength + u8::from(groups_left))?;
            let pair = Box::new([left, right]);
            span = span.to(end);
            left = match operator {
                Some(operator) => Term::new(span, TermKind::Binary(operator, pair)),
                None => Term::new(span, TermKind::Interval(pair)),
            };
        }
        Ok((left, span))
    }

    fn operand(&mut self, pieces: &mut Pieces) -> Lowered<(Term, Span)> {
        let node = pieces.next().expect("an operand follows every operator");
        let operator = match node.kind() {
            "-" => UnaryOperator::Negate,
            "~" => UnaryOperator::Complement,
            _ => return Ok((self.term(node)?, node.span())),
        };
        let (operand, end) = self.operand(pieces)?;
        let span = node.span().to(end);
        Ok((Term::new(span, TermKind::Unary(operator, operand.into())), span))
    }
}

fn flatten<'n>(node: Node<'n>, pieces: &mut Vec<Node<'n>>) {
    match node.kind() {
        "unary_operation" | "binary_operation" => node.parts().for_each(|it| flatten(it, pieces)),
        _ => pieces.push(node),
    }
}

/// How tightly an operator binds, and which it is. `..` is none.
fn binary(symbol: &str) -> (u8, Option<BinaryOperator>) {
    let (strength, operator) = match symbol {
        "^" => (1, BinaryOperator::Xor),
        "?" => (2, BinaryOperator::Or),
        "&" => (3, BinaryOperator::And),
        "+" => (4, BinaryOperator::Add),
        "-" => (4, BinaryOperator::Subtract),
        "*" => (5, BinaryOperator::Multiply),
        "/" => (5, BinaryOperator::Divide),
        "\\" => (5, BinaryOperator::Modulo),
        "**" => (6, BinaryOperator::Power),
        _ => return (0, None),
    };
    (strength, Some(operator))
}

fn pool(span: Span, alternatives: Vec<Term>) -> Term {
    match <[Term; 1]>::try_from(alternatives) {
        Ok([only]) => only,
        Err(several) => Term::new(span, TermKind::Pool(several.into())),
    }
}

pub(super) fn unquoted(string: &str) -> Name {
    let mut characters = string[1..string.len() - 1].chars();
    let next = || match characters.next()? {
        '\\' => characters.next().map(|escaped| if escaped == 'n' { '\n' } else { escaped }),
        character => Some(character),
    };
    std::iter::from_fn(next).collect()
}
