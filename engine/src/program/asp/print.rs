//! Prints statements as text that clingo reads the same.

use std::fmt::{self, Display, Formatter, Write};

use super::{
    Aggregate, AggregateFunction, Atom, BinaryOperator, BodyLiteral, Conditional, Element,
};
use super::{Head, Literal, LiteralKind, Sign, Statement, StatementKind};
use super::{Term, TermKind, UnaryOperator};
use crate::term::{Comparison, Name};

impl Statement {
    /// With its full stop. Variable number n is printed as `variables[n]`, whatever text that is.
    pub fn display<'a>(&'a self, variables: &'a [Name]) -> impl Display + 'a {
        fmt::from_fn(move |out| Printer { out, variables }.statement(self))
    }
}

impl BodyLiteral {
    pub fn display<'a>(&'a self, variables: &'a [Name]) -> impl Display + 'a {
        fmt::from_fn(move |out| Printer { out, variables }.member(self))
    }
}

impl Display for Statement {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        self.display(&self.variables).fmt(out)
    }
}

struct Printer<'a, 'f> {
    out: &'a mut Formatter<'f>,
    variables: &'a [Name],
}

impl Printer<'_, '_> {
    fn text(&mut self, text: &str) -> fmt::Result {
        self.out.write_str(text)
    }

    fn each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        separator: &str,
        print: impl Fn(&mut Self, T) -> fmt::Result,
    ) -> fmt::Result {
        items.into_iter().enumerate().try_for_each(|(at, item)| {
            self.text(if at == 0 { "" } else { separator })?;
            print(self, item)
        })
    }

    fn statement(&mut self, statement: &Statement) -> fmt::Result {
        let body = &statement.body;
        match &statement.kind {
            StatementKind::Rule(_) if statement.is_constraint() => self.body(":- ", body, true),
            StatementKind::Rule(head) => {
                self.head(head)?;
                self.body(" :- ", body, false)
            }
            StatementKind::Minimize { weight, priority, tuple } => {
                self.body(":~ ", body, true)?;
                self.text(" [")?;
                self.each(std::iter::once(weight).chain(priority), "@", Self::term)?;
                self.text(if tuple.is_empty() { "" } else { "," })?;
                self.terms(tuple)?;
                self.text("]")
            }
            StatementKind::Show(term) => {
                self.text("#show ")?;
                self.term(term)?;
                self.body(" : ", body, false)
            }
            StatementKind::External(atom, value) => {
                self.directive("#external ", atom, body)?;
                value.iter().try_for_each(|value| self.enclose(" [", [value], "]"))
            }
            StatementKind::Heuristic(atom, terms) => {
                self.directive("#heuristic ", atom, body)?;
                self.enclose(" [", terms, "]")
            }
            StatementKind::Project(atom) => self.directive("#project ", atom, body),
            StatementKind::Edge(ends) => {
                self.text("#edge (")?;
                self.each(ends.chunks(2), ";", Self::terms)?;
                self.text(")")?;
                self.body(" : ", body, false)
            }
        }
    }

    fn directive(&mut self, name: &str, atom: &Atom, body: &[BodyLiteral]) -> fmt::Result {
        self.text(name)?;
        self.atom(atom)?;
        self.body(" : ", body, false)
    }

    fn head(&mut self, head: &Head) -> fmt::Result {
        match head {
            Head::Literal(literal) => self.literal(literal),
            Head::Disjunction(parts) => self.each(parts, " ; ", Self::conditional),
            Head::Aggregate(aggregate) => self.aggregate(aggregate),
            Head::Theory(_) => self.text("&…"),
        }
    }

    /// With the full stop. An empty body is left out, unless it is needed.
    fn body(&mut self, neck: &str, body: &[BodyLiteral], is_needed: bool) -> fmt::Result {
        let mut separator = neck;
        if body.is_empty() && is_needed {
            write!(self.out, "{neck}#true")?;
        }
        for member in body {
            self.text(std::mem::replace(&mut separator, ", "))?;
            self.member(member)?;
            if matches!(member, BodyLiteral::Conditional(_)) {
                // A comma would go on with the condition.
                separator = "; ";
            }
        }
        self.text(".")
    }

    fn member(&mut self, member: &BodyLiteral) -> fmt::Result {
        match member {
            BodyLiteral::Literal(literal) => self.literal(literal),
            BodyLiteral::Conditional(conditional) => {
                self.conditional(conditional)?;
                self.text(if conditional.condition.is_empty() { " : #true" } else { "" })
            }
            BodyLiteral::Aggregate(sign, aggregate) => {
                self.sign(*sign)?;
                self.aggregate(aggregate)
            }
            BodyLiteral::Theory(_) => self.text("&…"),
        }
    }

    fn conditional(&mut self, conditional: &Conditional) -> fmt::Result {
        self.literal(&conditional.literal)?;
        self.condition(&conditional.condition)
    }

    fn condition(&mut self, condition: &[Literal]) -> fmt::Result {
        self.text(if condition.is_empty() { "" } else { " : " })?;
        self.each(condition, ", ", Self::literal)
    }

    fn aggregate(&mut self, aggregate: &Aggregate) -> fmt::Result {
        if let [left, _] = &aggregate.guards[..] {
            self.term(&left.term)?;
            write!(self.out, " {} ", mirrored(left.comparison).symbol())?;
        }
        self.text(match aggregate.function {
            AggregateFunction::Set => "{ ",
            AggregateFunction::Count => "#count { ",
            AggregateFunction::Sum => "#sum { ",
            AggregateFunction::SumPositive => "#sum+ { ",
            AggregateFunction::Min => "#min { ",
            AggregateFunction::Max => "#max { ",
        })?;
        let has_tuples = aggregate.function != AggregateFunction::Set;
        self.each(&aggregate.elements, " ; ", |printer, it| printer.element(it, has_tuples))?;
        self.text(" }")?;
        aggregate.guards.last().map_or(Ok(()), |right| {
            write!(self.out, " {} ", right.comparison.symbol())?;
            self.term(&right.term)
        })
    }

    fn element(&mut self, element: &Element, has_tuple: bool) -> fmt::Result {
        self.terms(&element.tuple)?;
        match &element.literal {
            Some(literal) => {
                self.text(if has_tuple { " : " } else { "" })?;
                self.literal(literal)?;
            }
            None if element.condition.is_empty() && element.tuple.is_empty() => {
                self.text(": #true")?;
            }
            None => {}
        }
        self.condition(&element.condition)
    }

    fn sign(&mut self, sign: Sign) -> fmt::Result {
        self.text(match sign {
            Sign::Plain => "",
            Sign::Not => "not ",
            Sign::NotNot => "not not ",
        })
    }

    fn literal(&mut self, literal: &Literal) -> fmt::Result {
        self.sign(literal.sign)?;
        match &literal.kind {
            LiteralKind::Atom(atom) => self.atom(atom),
            LiteralKind::Truth(value) => self.text(if *value { "#true" } else { "#false" }),
            LiteralKind::Compare(first, links) => {
                self.term(first)?;
                links.iter().try_for_each(|link| {
                    write!(self.out, " {} ", link.comparison.symbol())?;
                    self.term(&link.term)
                })
            }
        }
    }

    fn atom(&mut self, atom: &Atom) -> fmt::Result {
        write!(self.out, "{}{}", if atom.negative { "-" } else { "" }, atom.name)?;
        if matches!(&atom.pool[..], [arguments] if arguments.is_empty()) {
            return Ok(());
        }
        self.text("(")?;
        self.each(&atom.pool, ";", |printer, arguments| printer.terms(arguments))?;
        self.text(")")
    }

    fn terms(&mut self, terms: &[Term]) -> fmt::Result {
        self.each(terms, ",", Self::term)
    }

    fn enclose<'t>(
        &mut self,
        open: &str,
        terms: impl IntoIterator<Item = &'t Term>,
        close: &str,
    ) -> fmt::Result {
        self.text(open)?;
        self.each(terms, ",", Self::term)?;
        self.text(close)
    }

    fn term(&mut self, term: &Term) -> fmt::Result {
        match &term.kind {
            TermKind::Variable(variable) => self.out.write_str(&self.variables[variable.index()]),
            TermKind::Integer(value) => write!(self.out, "{value}"),
            TermKind::String(text) => self.string(text),
            TermKind::Infimum => self.text("#inf"),
            TermKind::Supremum => self.text("#sup"),
            TermKind::Function(name, arguments) if name.is_empty() => {
                self.enclose("(", arguments, if arguments.len() == 1 { ",)" } else { ")" })
            }
            TermKind::Function(name, arguments) if arguments.is_empty() => self.text(name),
            TermKind::Function(name, arguments) => {
                self.enclose(&format!("{name}("), arguments, ")")
            }
            TermKind::External(name, arguments) => {
                self.enclose(&format!("@{name}("), arguments, ")")
            }
            TermKind::Pool(alternatives) => {
                self.text("(")?;
                self.each(alternatives, ";", Self::term)?;
                self.text(")")
            }
            TermKind::Unary(UnaryOperator::Abs, operand) => self.enclose("|", [&**operand], "|"),
            TermKind::Unary(operator, operand) => {
                self.text(if *operator == UnaryOperator::Negate { "-" } else { "~" })?;
                self.operand(operand, PRIMARY)
            }
            TermKind::Interval(ends) => {
                self.each(&**ends, "..", |printer, end| printer.operand(end, SUM))
            }
            TermKind::Binary(operator, pair) => {
                let (symbol, level) = spelling(*operator);
                let [left, right] = if level < SUM { [PRIMARY; 2] } else { [level, level + 1] };
                self.operand(&pair[0], left)?;
                self.text(symbol)?;
                self.operand(&pair[1], right)
            }
        }
    }

    /// Brackets the term unless it binds at least so tightly.
    fn operand(&mut self, term: &Term, least: u8) -> fmt::Result {
        let level = match &term.kind {
            TermKind::Binary(operator, _) => spelling(*operator).1,
            TermKind::Unary(UnaryOperator::Abs, _) => PRIMARY,
            TermKind::Unary(..) | TermKind::Interval(_) | TermKind::Integer(..0) => BRACKETED,
            _ => PRIMARY,
        };
        if level < least { self.enclose("(", [term], ")") } else { self.term(term) }
    }

    fn string(&mut self, text: &str) -> fmt::Result {
        self.out.write_char('"')?;
        text.chars().try_for_each(|character| match character {
            '\n' => self.text("\\n"),
            '"' | '\\' => write!(self.out, "\\{character}"),
            _ => self.out.write_char(character),
        })?;
        self.out.write_char('"')
    }
}

// Few readers know how the rarer operators bind, so those always get brackets.
const BRACKETED: u8 = 0;
const SUM: u8 = 1;
const PRODUCT: u8 = 2;
const PRIMARY: u8 = 3;

fn spelling(operator: BinaryOperator) -> (&'static str, u8) {
    match operator {
        BinaryOperator::Add => ("+", SUM),
        BinaryOperator::Subtract => ("-", SUM),
        BinaryOperator::Multiply => ("*", PRODUCT),
        BinaryOperator::Divide => ("/", PRODUCT),
        BinaryOperator::Modulo => ("\\", PRODUCT),
        BinaryOperator::Power => ("**", BRACKETED),
        BinaryOperator::And => ("&", BRACKETED),
        BinaryOperator::Or => ("?", BRACKETED),
        BinaryOperator::Xor => ("^", BRACKETED),
    }
}

/// The comparison that says the same with its sides swapped.
fn mirrored(comparison: Comparison) -> Comparison {
    match comparison {
        Comparison::Less => Comparison::Greater,
        Comparison::LessOrEqual => Comparison::GreaterOrEqual,
        Comparison::Greater => Comparison::Less,
        Comparison::GreaterOrEqual => Comparison::LessOrEqual,
        symmetric => symmetric,
    }
}
