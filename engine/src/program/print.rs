//! Prints the program form as MGTP text that reads back the same.
//!
//! Atoms are printed as clingo prints them, without spaces.

use std::fmt::{self, Display, Formatter, Write};

use super::{Atom, Clause, Control, Disjunct, Literal, LiteralKind, Predicate, Query, Style};
use super::{Term, TermKind};
use crate::term::{BinaryOperator, Name, UnaryOperator, write_name, write_string};

impl Term {
    /// Variable number n is printed as `variables[n]`, whatever text that is.
    pub fn display<'a>(&'a self, variables: &'a [Name]) -> impl Display + 'a {
        fmt::from_fn(move |out| write_term(out, self, variables, 0))
    }
}

impl Atom {
    pub fn display<'a>(&'a self, variables: &'a [Name]) -> impl Display + 'a {
        fmt::from_fn(move |out| {
            out.write_str(if self.negative { "-" } else { "" })?;
            if matches!(&*self.name, "true" | "false" | "declare") {
                write!(out, "'{}'", self.name)?;
            } else {
                write_name(out, &self.name)?;
            }
            write_arguments(out, &self.arguments, variables)
        })
    }
}

impl Literal {
    pub fn display<'a>(&'a self, variables: &'a [Name]) -> impl Display + 'a {
        fmt::from_fn(move |out| write_literal(out, self, variables))
    }
}

impl Disjunct {
    pub fn display<'a>(&'a self, variables: &'a [Name]) -> impl Display + 'a {
        fmt::from_fn(move |out| {
            out.write_str(if self.atoms.is_empty() { "true" } else { "" })?;
            separate(out, &self.atoms, ", ", |out, atom| atom.display(variables).fmt(out))?;
            if !self.condition.is_empty() {
                out.write_str(" : ")?;
                write_conjunction(out, &self.condition, variables)?;
            }
            Ok(())
        })
    }
}

impl Clause {
    /// The clause without its full stop, with `variables` standing for its own.
    pub fn display<'a>(&'a self, variables: &'a [Name]) -> impl Display + 'a {
        let head = fmt::from_fn(move |out| {
            out.write_str(if self.head.is_empty() { "false" } else { "" })?;
            separate(out, &self.head, " ; ", |out, disjunct| disjunct.display(variables).fmt(out))
        });
        let body = fmt::from_fn(move |out| write_conjunction(out, &self.body, variables));
        fmt::from_fn(move |out| match self.style {
            Style::Forward => write!(out, "{body} -> {head}"),
            _ if self.body.is_empty() => head.fmt(out),
            _ => write!(out, "{head} :- {body}"),
        })
    }
}

impl Display for Clause {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "{}.", self.display(&self.variables))
    }
}

/// The goal alone, without `?-` and the full stop.
impl Display for Query {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write_conjunction(out, &self.body, &self.variables)
    }
}

impl Display for Predicate {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(if self.negative { "-" } else { "" })?;
        write_name(out, &self.name)?;
        write!(out, "/{}", self.arity)
    }
}

fn separate<T>(
    out: &mut Formatter,
    items: &[T],
    separator: &str,
    write: impl Fn(&mut Formatter, &T) -> fmt::Result,
) -> fmt::Result {
    items.iter().enumerate().try_for_each(|(at, item)| {
        out.write_str(if at == 0 { "" } else { separator })?;
        write(out, item)
    })
}

fn write_conjunction(out: &mut Formatter, body: &[Literal], variables: &[Name]) -> fmt::Result {
    out.write_str(if body.is_empty() { "true" } else { "" })?;
    separate(out, body, ", ", |out, literal| write_literal(out, literal, variables))
}

fn write_literal(out: &mut Formatter, literal: &Literal, variables: &[Name]) -> fmt::Result {
    match &literal.kind {
        LiteralKind::Atom(atom) => atom.display(variables).fmt(out),
        LiteralKind::Not(atom) => write!(out, "not {}", atom.display(variables)),
        LiteralKind::Compare(comparison, pair) => {
            let [left, right] = pair.each_ref().map(|term| term.display(variables));
            write!(out, "{left} {} {right}", comparison.symbol())
        }
        LiteralKind::Successor(pair) => {
            // Whichever name was written is one that the program does not define.
            let [less, more] = pair.each_ref().map(|term| term.display(variables));
            if pair[1].span.start < pair[0].span.start {
                write!(out, "pred({more},{less})")
            } else {
                write!(out, "succ({less},{more})")
            }
        }
        LiteralKind::Control(Control::Cut, _) => out.write_char('!'),
        LiteralKind::Control(control, parts) => {
            out.write_str(if *control == Control::Not { "\\+ (" } else { "(" })?;
            for (at, part) in parts.iter().enumerate() {
                match at {
                    0 => {}
                    1 if *control == Control::IfThenElse => out.write_str(" -> ")?,
                    _ => out.write_str(" ; ")?,
                }
                write_conjunction(out, part, variables)?;
            }
            out.write_char(')')
        }
    }
}

fn write_terms(out: &mut Formatter, terms: &[Term], variables: &[Name]) -> fmt::Result {
    separate(out, terms, ",", |out, term| write_term(out, term, variables, 0))
}

fn write_arguments(out: &mut Formatter, terms: &[Term], variables: &[Name]) -> fmt::Result {
    if terms.is_empty() { Ok(()) } else { enclose(out, '(', terms, ')', variables) }
}

fn enclose(
    out: &mut Formatter,
    open: char,
    terms: &[Term],
    close: char,
    variables: &[Name],
) -> fmt::Result {
    out.write_char(open)?;
    write_terms(out, terms, variables)?;
    out.write_char(close)
}

const PRIMARY: u8 = 4;

fn precedence(term: &Term) -> u8 {
    match term.kind {
        TermKind::Range(_) => 0,
        TermKind::Binary(BinaryOperator::Add | BinaryOperator::Subtract, _) => 1,
        TermKind::Binary(..) => 2,
        TermKind::Unary(UnaryOperator::Negate, _) | TermKind::Integer(..0) => 3,
        _ => PRIMARY,
    }
}

/// Brackets the term unless it binds at least as tightly as `least`.
fn write_term(out: &mut Formatter, term: &Term, variables: &[Name], least: u8) -> fmt::Result {
    let strength = precedence(term);
    if strength < least {
        return enclose(out, '(', std::slice::from_ref(term), ')', variables);
    }
    let mut infix = |[left, right]: &[Term; 2], symbol: &str, left_least| {
        write_term(out, left, variables, left_least)?;
        out.write_str(symbol)?;
        write_term(
            out,
            right,
            variables,
            if precedence(right) == 3 { PRIMARY } else { strength + 1 },
        )
    };
    match &term.kind {
        TermKind::Binary(BinaryOperator::Modulo, pair) => infix(pair, " mod ", strength),
        TermKind::Binary(operator, pair) => infix(pair, operator.symbol(), strength),
        TermKind::Range(pair) => infix(pair, "..", strength + 1),
        TermKind::Variable(variable) => out.write_str(&variables[variable.index()]),
        TermKind::Integer(value) => write!(out, "{value}"),
        TermKind::Number(text) => out.write_str(text),
        TermKind::String(text) => write_string(out, text),
        TermKind::Function(name, arguments) => {
            if name == "abs" && arguments.len() == 1 {
                out.write_str("'abs'")?;
            } else {
                write_name(out, name)?;
            }
            write_arguments(out, arguments, variables)
        }
        TermKind::List(items, None) => enclose(out, '[', items, ']', variables),
        TermKind::List(items, Some(tail)) => {
            enclose(out, '[', items, '|', variables)?;
            write_term(out, tail, variables, 0)?;
            out.write_char(']')
        }
        TermKind::Unary(UnaryOperator::Negate, operand) => {
            out.write_char('-')?;
            write_term(out, operand, variables, PRIMARY)
        }
        TermKind::Unary(UnaryOperator::Abs, operand) => {
            out.write_str("abs")?;
            write_arguments(out, std::slice::from_ref(operand), variables)
        }
        TermKind::Set(items) => enclose(out, '{', items, '}', variables),
        TermKind::Interval(pair) => enclose(out, '[', &pair[..], ']', variables),
        TermKind::Extraval(pair) => enclose(out, ']', &pair[..], '[', variables),
        TermKind::Complement(operand) => {
            out.write_char('~')?;
            write_term(out, operand, variables, PRIMARY)
        }
    }
}
