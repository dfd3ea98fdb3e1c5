//! `succ` and `pred`, which are built in unless the program defines them.

use crate::program::{Atom, Clause, Literal, LiteralKind, Program, Term, TermKind};
use crate::term::{BinaryOperator, Comparison, Name, UnaryOperator};

pub(super) struct Successors {
    /// Those of the two names that the program uses and leaves built in.
    names: Vec<&'static str>,
}

impl Successors {
    pub fn of(program: &Program) -> Self {
        // Searching the text is far quicker than walking the clauses. An escape may spell any name.
        let is_written = |word| program.sources.iter().any(|(_, it)| it.text().contains(word));
        let mut names = vec!["succ", "pred"];
        names.retain(|&name| is_written(name) || is_written("\\x"));
        if names.is_empty() {
            return Self { names };
        }
        for atom in program.clauses.iter().chain(&program.abducibles).flat_map(Clause::head_atoms) {
            if is_positive_pair(atom) {
                names.retain(|name| atom.name != *name);
            }
        }
        Self { names }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn resolve(&self, literal: &mut Literal, variables: &[Name]) {
        let (LiteralKind::Atom(atom) | LiteralKind::Not(atom)) = &literal.kind else { return };
        if !is_positive_pair(atom) || !self.names.contains(&atom.name.as_str()) {
            return;
        }
        let order = if atom.name == "succ" { [0, 1] } else { [1, 0] };
        let pair = order.map(|at| atom.arguments[at].clone());
        literal.kind = match literal.kind {
            LiteralKind::Atom(_) => LiteralKind::Successor(pair.into()),
            _ => negation(pair, variables),
        };
    }
}

fn is_positive_pair(atom: &Atom) -> bool {
    atom.arguments.len() == 2 && !atom.negative
}

/// The comparison that holds when `succ(less, more)` does not.
fn negation([less, more]: [Term; 2], variables: &[Name]) -> LiteralKind {
    let is_any = |term: &Term| term.as_variable().is_some_and(|it| variables[it.index()] == "_");
    let span = less.span;
    let term = |kind| Term::new(span, kind);
    let number = |value| term(TermKind::Integer(value));
    let abs = |operand| term(TermKind::Unary(UnaryOperator::Abs, Box::new(operand)));
    let apply = |operator, left, right| term(TermKind::Binary(operator, Box::new([left, right])));
    let (add, subtract) = (BinaryOperator::Add, BinaryOperator::Subtract);
    // The sum with 0 makes what is not a number an error, as it is in the general case.
    let (comparison, pair) = match (is_any(&less), is_any(&more)) {
        (true, true) => (Comparison::NotEqual, [number(0), number(0)]),
        (true, false) => (Comparison::Less, [apply(add, more, number(0)), number(1)]),
        (false, true) => (Comparison::Less, [apply(add, less, number(0)), number(0)]),
        (false, false) => {
            // |X| + |Y - X - 1| is X exactly when X >= 0 and Y = X + 1.
            let gap = apply(subtract, apply(subtract, more, less.clone()), number(1));
            (Comparison::NotEqual, [apply(add, abs(less.clone()), abs(gap)), less])
        }
    };
    LiteralKind::Compare(comparison, pair.into())
}
