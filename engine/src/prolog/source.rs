//! The program's clauses and terms as data on the heap, for `clause/2` and its kin.

use super::arithmetic::Number;
use super::store::{Cell, Heap, Symbols};
use crate::program::{Atom, Clause, Control, Literal, LiteralKind, Term, TermKind};

pub struct TermBuilder<'a> {
    heap: &'a mut Heap,
    names: &'a Symbols,
    /// By their numbers in the clause.
    pub variables: Vec<Cell>,
}

impl<'a> TermBuilder<'a> {
    pub fn new(heap: &'a mut Heap, names: &'a Symbols, variables: usize) -> Self {
        let variables = (0..variables).map(|_| heap.fresh()).collect();
        Self { heap, names, variables }
    }

    /// The head and the body.
    pub fn clause(&mut self, clause: &Clause) -> [Cell; 2] {
        let head = clause.single_head().map_or(Cell::NIL, |head| self.atom(head));
        [head, self.conjunction(&clause.body)]
    }

    pub fn term(&mut self, term: &Term) -> Cell {
        match &term.kind {
            TermKind::Variable(variable) => self.variables[variable.index()],
            TermKind::Integer(value) => self.heap.integer(*value),
            TermKind::Number(text) => self.heap.number(written_number(text)),
            TermKind::String(text) => self.heap.string(text),
            TermKind::Function(name, arguments) => self.compound(name, arguments),
            TermKind::List(items, tail) => {
                let items: Vec<Cell> = items.iter().map(|item| self.term(item)).collect();
                let tail = tail.as_ref().map_or(Cell::NIL, |tail| self.term(tail));
                self.heap.list(&items, tail)
            }
            _ => unreachable!("Prolog has no other terms"),
        }
    }

    fn compound(&mut self, name: &str, arguments: &[Term]) -> Cell {
        let arguments: Vec<Cell> = arguments.iter().map(|argument| self.term(argument)).collect();
        self.joined(name, &arguments)
    }

    fn joined(&mut self, name: &str, arguments: &[Cell]) -> Cell {
        self.heap.term(self.names.symbol(name), arguments)
    }

    fn atom(&mut self, atom: &Atom) -> Cell {
        self.compound(&atom.name, &atom.arguments)
    }

    fn conjunction(&mut self, literals: &[Literal]) -> Cell {
        let goals = literals.iter().map(|literal| self.goal(literal)).collect();
        self.chain(",", goals)
    }

    /// Joins the goals from the right. None at all is `true`.
    fn chain(&mut self, operator: &str, goals: Vec<Cell>) -> Cell {
        let joined =
            goals.into_iter().rev().reduce(|later, goal| self.joined(operator, &[goal, later]));
        joined.unwrap_or_else(|| self.joined("true", &[]))
    }

    fn goal(&mut self, literal: &Literal) -> Cell {
        let (control, parts) = match &literal.kind {
            LiteralKind::Atom(atom) => return self.atom(atom),
            LiteralKind::Control(control, parts) => (control, parts),
            _ => unreachable!("a Prolog body has only atoms and control constructs"),
        };
        let mut parts: Vec<Cell> = parts.iter().map(|part| self.conjunction(part)).collect();
        match control {
            Control::Cut => self.joined("!", &[]),
            Control::Not => self.joined("\\+", &parts),
            Control::Or => self.chain(";", parts),
            Control::IfThenElse => {
                let if_then = self.joined("->", &parts[..2]);
                parts.splice(..2, [if_then]);
                self.chain(";", parts)
            }
        }
    }
}

/// A float too large to hold is infinite.
pub fn written_number(text: &str) -> Number {
    let beyond = if text.starts_with('-') { f64::NEG_INFINITY } else { f64::INFINITY };
    Number::read(text).unwrap_or(Number::Float(if text.ends_with("NaN") {
        f64::NAN
    } else {
        beyond
    }))
}
