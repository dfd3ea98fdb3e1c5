//! Whether some input passes the heads and the guards of two clauses.

use super::bounds::{DifferenceConstraints, OffsetUnknown};
use super::order::{guards, inputs};
use crate::budget::{Budget, Stop};
use crate::program::{Clause, LiteralKind, Term, TermKind};
use crate::term::{BinaryOperator, Comparison, Name, UnaryOperator, write_name, write_string};

/// A call that neither clause is shown to rule out.
pub(super) fn common_call(
    first: &Clause,
    second: &Clause,
    budget: &Budget,
) -> Result<Option<String>, Stop> {
    budget.tick()?;
    let mut system = GuardSystem::default();
    let [(name, arity, left), (_, _, right)] =
        [first, second].map(|clause| system.add_clause(clause));
    system.equations.extend(left.iter().copied().zip(right));
    if !system.unify(budget)? || !system.may_hold() {
        return Ok(None);
    }
    let mut arguments: Vec<String> = left.iter().map(|&input| system.text(input, false)).collect();
    arguments.resize(arity, "_".into());
    Ok(Some(if arity == 0 { name } else { format!("{name}({})", arguments.join(", ")) }))
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum GuardTerm {
    Variable(Name),
    Bound(usize),
    Integer(i64),
    /// The name as it is printed.
    Function(String, Vec<usize>),
    /// Arithmetic, which may equal any integer.
    Computed(&'static str, Vec<usize>),
}

/// How many nodes of a term are printed.
const MAX_TEXT_NODES: usize = 100;

const CUT_SHORT: char = '…';

#[derive(Default)]
struct GuardSystem {
    nodes: Vec<GuardTerm>,
    equations: Vec<(usize, usize)>,
    comparisons: Vec<(usize, Comparison, usize)>,
    /// Each must be a natural number.
    naturals: Vec<usize>,
}

impl GuardSystem {
    /// Returns the head's name, its arity and its inputs.
    fn add_clause(&mut self, clause: &Clause) -> (String, usize, Vec<usize>) {
        let base = self.nodes.len();
        self.nodes.extend(clause.variables.iter().cloned().map(GuardTerm::Variable));
        for guard in guards(clause, &mut inputs(clause)) {
            let literal = &clause.body[guard];
            let [left, right] = [0, 1].map(|side| self.add_term(&literal.terms()[side], base));
            match literal.kind {
                LiteralKind::Compare(Comparison::Equal, _) => self.equations.push((left, right)),
                LiteralKind::Compare(comparison, _) => {
                    self.comparisons.push((left, comparison, right))
                }
                _ => {
                    let one = self.add(GuardTerm::Integer(1));
                    let next = self.add(GuardTerm::Computed("+", vec![left, one]));
                    self.comparisons.push((next, Comparison::Equal, right));
                    self.naturals.extend([left, right]);
                }
            }
        }
        let Some(head) = clause.single_head() else { return Default::default() };
        let given = &head.arguments[..head.arguments.len().saturating_sub(1)];
        let given = given.iter().map(|input| self.add_term(input, base)).collect();
        (head.name.to_string(), head.arguments.len(), given)
    }

    fn add(&mut self, node: GuardTerm) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    fn add_term(&mut self, term: &Term, base: usize) -> usize {
        let mut children: Vec<_> =
            term.children().map(|child| self.add_term(child, base)).collect();
        let mut name = String::new();
        // Writing to a `String` cannot fail.
        let node = match &term.kind {
            TermKind::Variable(variable) => return base + variable.index(),
            TermKind::Integer(value) => GuardTerm::Integer(*value),
            TermKind::String(text) => {
                _ = write_string(&mut name, text);
                GuardTerm::Function(name, children)
            }
            TermKind::Function(written, _) => {
                _ = write_name(&mut name, written);
                GuardTerm::Function(name, children)
            }
            TermKind::List(_, tail) => {
                let nil = || self.add(GuardTerm::Function("[]".into(), Vec::new()));
                let end = tail.as_ref().and_then(|_| children.pop()).unwrap_or_else(nil);
                let cons =
                    |rest, item| self.add(GuardTerm::Function("[|]".into(), vec![item, rest]));
                return children.into_iter().rev().fold(end, cons);
            }
            TermKind::Binary(operator, _) => GuardTerm::Computed(operator.symbol(), children),
            TermKind::Unary(UnaryOperator::Negate, _) => GuardTerm::Computed("-", children),
            TermKind::Unary(UnaryOperator::Abs, _) => GuardTerm::Computed("abs", children),
            TermKind::Range(_) => {
                let value = self.add(GuardTerm::Variable("_".into()));
                self.comparisons.push((children[0], Comparison::LessOrEqual, value));
                self.comparisons.push((value, Comparison::LessOrEqual, children[1]));
                return value;
            }
            _ => GuardTerm::Variable("_".into()),
        };
        self.add(node)
    }

    fn resolve(&self, mut id: usize) -> usize {
        while let GuardTerm::Bound(next) = self.nodes[id] {
            id = next;
        }
        id
    }

    /// Solves the equations. One with arithmetic on a side becomes a comparison.
    fn unify(&mut self, budget: &Budget) -> Result<bool, Stop> {
        while let Some((left, right)) = self.equations.pop() {
            budget.tick()?;
            let (left, right) = (self.resolve(left), self.resolve(right));
            match (&self.nodes[left], &self.nodes[right]) {
                _ if left == right => {}
                (GuardTerm::Computed(..), GuardTerm::Function(..))
                | (GuardTerm::Function(..), GuardTerm::Computed(..)) => {
                    return Ok(false);
                }
                (GuardTerm::Computed(..), _) | (_, GuardTerm::Computed(..)) => {
                    self.comparisons.push((left, Comparison::Equal, right));
                }
                (GuardTerm::Variable(_), _) | (_, GuardTerm::Variable(_)) => {
                    let is_free = matches!(self.nodes[right], GuardTerm::Variable(_));
                    let (variable, value) = if is_free { (right, left) } else { (left, right) };
                    if self.occurs(variable, value, budget)? {
                        return Ok(false);
                    }
                    self.nodes[variable] = GuardTerm::Bound(value);
                }
                (GuardTerm::Function(one, these), GuardTerm::Function(other, those))
                    if one == other && these.len() == those.len() =>
                {
                    self.equations.extend(these.iter().copied().zip(those.iter().copied()));
                }
                (one, other) if one == other => {}
                _ => return Ok(false),
            }
        }
        Ok(true)
    }

    fn occurs(&self, variable: usize, term: usize, budget: &Budget) -> Result<bool, Stop> {
        let mut open = vec![term];
        while let Some(next) = open.pop().map(|next| self.resolve(next)) {
            budget.tick()?;
            match &self.nodes[next] {
                _ if next == variable => return Ok(true),
                GuardTerm::Function(_, arguments) => open.extend(arguments),
                _ => {}
            }
        }
        Ok(false)
    }

    fn may_hold(&self) -> bool {
        let (mut bounds, mut unknowns) = (DifferenceConstraints::default(), vec![String::new()]);
        for &natural in &self.naturals {
            if matches!(self.nodes[self.resolve(natural)], GuardTerm::Function(..)) {
                return false;
            }
            let value = self.sum(natural, &mut unknowns);
            bounds.add(value, Comparison::GreaterOrEqual, OffsetUnknown::constant(0));
        }
        for &(left, comparison, right) in &self.comparisons {
            let [left, right] = [left, right].map(|side| self.sum(side, &mut unknowns));
            bounds.add(left, comparison, right);
        }
        bounds.may_hold(unknowns.len())
    }

    /// Whatever is not linear in one unknown is an unknown itself, told from the others by its text.
    fn sum(&self, id: usize, unknowns: &mut Vec<String>) -> OffsetUnknown {
        match &self.nodes[self.resolve(id)] {
            GuardTerm::Integer(value) => return OffsetUnknown::constant(*value),
            GuardTerm::Computed(operator, operands) => {
                let sums: Vec<OffsetUnknown> =
                    operands.iter().map(|&id| self.sum(id, unknowns)).collect();
                match (*operator, &sums[..]) {
                    (
                        "+",
                        &[sum, OffsetUnknown { unknown: 0, offset }]
                        | &[OffsetUnknown { unknown: 0, offset }, sum],
                    ) => {
                        return sum.plus(offset);
                    }
                    ("-", &[sum, OffsetUnknown { unknown: 0, offset }]) => {
                        return sum.plus(-offset);
                    }
                    _ => {
                        if let Some(value) = evaluate(operator, &sums) {
                            return OffsetUnknown::constant(value);
                        }
                    }
                }
            }
            _ => {}
        }
        let text = self.text(id, true);
        let known = unknowns.iter().position(|known| *known == text && !text.contains(CUT_SHORT));
        let unknown = known.unwrap_or_else(|| {
            unknowns.push(text);
            unknowns.len() - 1
        });
        OffsetUnknown { unknown, offset: 0 }
    }

    /// With `is_exact`, different variables get different names.
    fn text(&self, id: usize, is_exact: bool) -> String {
        let mut out = String::new();
        self.write(&mut out, id, is_exact, &mut { MAX_TEXT_NODES });
        out
    }

    fn write(&self, out: &mut String, id: usize, is_exact: bool, room: &mut usize) {
        let Some(less) = room.checked_sub(1) else { return out.push(CUT_SHORT) };
        *room = less;
        let id = self.resolve(id);
        let (open, parts, separator, close) = match &self.nodes[id] {
            GuardTerm::Variable(name) if !is_exact => return out.push_str(name),
            GuardTerm::Variable(_) | GuardTerm::Bound(_) => return out.push_str(&format!("_{id}")),
            GuardTerm::Integer(value) => return out.push_str(&value.to_string()),
            GuardTerm::Function(name, parts) if parts.is_empty() => return out.push_str(name),
            GuardTerm::Function(name, parts) if name == "[|]" => {
                ("[".into(), parts, "|".into(), ']')
            }
            GuardTerm::Function(name, parts) => (format!("{name}("), parts, ", ".into(), ')'),
            GuardTerm::Computed(name, parts) if parts.len() == 1 => {
                (format!("{name}("), parts, "".into(), ')')
            }
            GuardTerm::Computed(operator, parts) => {
                ("(".into(), parts, format!(" {operator} "), ')')
            }
        };
        for (at, &part) in parts.iter().enumerate() {
            out.push_str(if at == 0 { &open } else { &separator });
            self.write(out, part, is_exact, room);
        }
        out.push(close);
    }
}

fn evaluate(operator: &str, operands: &[OffsetUnknown]) -> Option<i64> {
    let value = |sum: &OffsetUnknown| i64::try_from(sum.offset).ok().filter(|_| sum.unknown == 0);
    match (operator, &operands.iter().map(value).collect::<Option<Vec<_>>>()?[..]) {
        ("-", &[operand]) => UnaryOperator::Negate.apply(operand).ok(),
        ("abs", &[operand]) => UnaryOperator::Abs.apply(operand).ok(),
        ("*", &[left, right]) => BinaryOperator::Multiply.apply(left, right).ok(),
        ("/", &[left, right]) => BinaryOperator::Divide.apply(left, right).ok(),
        ("mod", &[left, right]) => BinaryOperator::Modulo.apply(left, right).ok(),
        _ => None,
    }
}
