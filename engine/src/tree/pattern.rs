//! Compiled terms: evaluated from a clause's bindings, or matched against a ground term.

use smallvec::SmallVec;

use crate::program::{Term, TermKind};
use crate::term::{ArithmeticFault, BinaryOperator, Ground, Symbol, TermId, Terms, UnaryOperator};

pub(super) type Arguments = SmallVec<[TermId; 8]>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Pattern {
    Ground(TermId),
    /// An index into the bindings.
    Variable(usize),
    Function(Symbol, Box<[Pattern]>),
    /// The items, and last the tail.
    List(Box<[Pattern]>),
    Unary(UnaryOperator, Box<Pattern>),
    Binary(BinaryOperator, Box<[Pattern; 2]>),
}

impl Pattern {
    /// None for a range or a subset, which are no terms.
    pub fn new(term: &Term, terms: &mut Terms) -> Option<Pattern> {
        let children = term.children().map(|child| Pattern::new(child, terms));
        let mut children = children.collect::<Option<Vec<_>>>()?;
        let is_ground = children.iter().all(|child| matches!(child, Pattern::Ground(_)));
        let pattern = match &term.kind {
            TermKind::Variable(variable) => return Some(Pattern::Variable(variable.index())),
            TermKind::Integer(value) => Pattern::Ground(terms.integer(*value)),
            TermKind::String(text) => {
                let text = terms.symbol(text);
                Pattern::Ground(terms.string(text))
            }
            TermKind::Function(name, _) => Pattern::Function(terms.symbol(name), children.into()),
            TermKind::List(_, tail) => {
                if tail.is_none() {
                    children.push(Pattern::Ground(TermId::NIL));
                }
                Pattern::List(children.into())
            }
            TermKind::Unary(operator, _) => Pattern::Unary(*operator, Box::new(children.pop()?)),
            TermKind::Binary(operator, _) => Pattern::Binary(*operator, children.try_into().ok()?),
            _ => return None,
        };
        // A constant expression that faults stays, to fault when its clause is reached.
        let value = is_ground.then(|| pattern.value(&[], terms).ok()).flatten();
        Some(value.map_or(pattern, Pattern::Ground))
    }

    pub fn children(&self) -> &[Pattern] {
        match self {
            Pattern::Ground(_) | Pattern::Variable(_) => &[],
            Pattern::Function(_, children) | Pattern::List(children) => children,
            Pattern::Unary(_, operand) => std::slice::from_ref(operand),
            Pattern::Binary(_, operands) => &operands[..],
        }
    }

    pub fn is_arithmetic(&self) -> bool {
        matches!(self, Pattern::Unary(..) | Pattern::Binary(..))
    }

    pub fn has_arithmetic(&self) -> bool {
        self.is_arithmetic() || self.children().iter().any(Pattern::has_arithmetic)
    }

    pub fn visit_variables(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Pattern::Variable(variable) => visit(*variable),
            _ => self.children().iter().for_each(|child| child.visit_variables(visit)),
        }
    }

    pub fn all_variables(&self, test: &impl Fn(usize) -> bool) -> bool {
        match self {
            Pattern::Variable(variable) => test(*variable),
            _ => self.children().iter().all(|child| child.all_variables(test)),
        }
    }

    #[inline(always)]
    pub fn value(&self, bindings: &[TermId], terms: &mut Terms) -> Result<TermId, ArithmeticFault> {
        match self {
            Pattern::Variable(variable) => Ok(bindings[*variable]),
            Pattern::Ground(term) => Ok(*term),
            _ => self.build(bindings, terms),
        }
    }

    fn build(&self, bindings: &[TermId], terms: &mut Terms) -> Result<TermId, ArithmeticFault> {
        match self {
            Pattern::Function(symbol, children) => {
                let mut arguments = Arguments::new();
                for child in children {
                    arguments.push(child.value(bindings, terms)?);
                }
                Ok(terms.function(*symbol, &arguments))
            }
            Pattern::List(children) => {
                let mut backwards = children.iter().rev();
                let tail = backwards.next().map(|tail| tail.value(bindings, terms));
                backwards.try_fold(tail.unwrap_or(Ok(TermId::NIL))?, |rest, item| {
                    let item = item.value(bindings, terms)?;
                    Ok(terms.function(Symbol::CONS, &[item, rest]))
                })
            }
            _ => Ok(terms.integer(self.compute(bindings, terms)?)),
        }
    }

    #[inline(always)]
    pub fn number(&self, bindings: &[TermId], terms: &Terms) -> Result<i64, ArithmeticFault> {
        let term = match self {
            Pattern::Variable(variable) => bindings[*variable],
            Pattern::Ground(term) => *term,
            _ => return self.compute(bindings, terms),
        };
        terms.as_integer(term).ok_or(ArithmeticFault::NotANumber)
    }

    fn compute(&self, bindings: &[TermId], terms: &Terms) -> Result<i64, ArithmeticFault> {
        match self {
            Pattern::Unary(operator, operand) => operator.apply(operand.number(bindings, terms)?),
            Pattern::Binary(operator, pair) => {
                operator.apply(pair[0].number(bindings, terms)?, pair[1].number(bindings, terms)?)
            }
            _ => Err(ArithmeticFault::NotANumber),
        }
    }

    /// Binds the variables that are [`TermId::NONE`]. Arithmetic matches anything.
    pub fn matches(&self, term: TermId, bindings: &mut [TermId], terms: &Terms) -> bool {
        match self {
            Pattern::Ground(ground) => *ground == term,
            Pattern::Variable(variable) => {
                if bindings[*variable] == TermId::NONE {
                    bindings[*variable] = term;
                }
                bindings[*variable] == term
            }
            Pattern::Function(symbol, children) => match terms.get(term) {
                Ground::Function(other, arguments) => {
                    other == *symbol
                        && arguments.len() == children.len()
                        && (children.iter().zip(arguments))
                            .all(|(child, &argument)| child.matches(argument, bindings, terms))
                }
                _ => false,
            },
            Pattern::List(children) => children.split_last().is_some_and(|(tail, items)| {
                let rest = items.iter().try_fold(term, |list, item| match terms.get(list) {
                    Ground::Function(Symbol::CONS, &[first, rest]) => {
                        item.matches(first, bindings, terms).then_some(rest)
                    }
                    _ => None,
                });
                rest.is_some_and(|rest| tail.matches(rest, bindings, terms))
            }),
            Pattern::Unary(..) | Pattern::Binary(..) => true,
        }
    }

    /// Solves `self = total` for its one unbound variable, if only `+` and `-` stand above that.
    pub fn solve(
        &self,
        total: Pattern,
        is_bound: &impl Fn(usize) -> bool,
    ) -> Option<(usize, Self)> {
        use BinaryOperator::{Add, Subtract};
        let apply = |operator, left, right| Pattern::Binary(operator, Box::new([left, right]));
        match self {
            Pattern::Variable(variable) => Some((*variable, total)),
            Pattern::Binary(operator @ (Add | Subtract), pair) => {
                let [left, right] = &**pair;
                match (*operator, left.all_variables(is_bound), right.all_variables(is_bound)) {
                    (Add, false, true) => {
                        left.solve(apply(Subtract, total, right.clone()), is_bound)
                    }
                    (Add, true, false) => {
                        right.solve(apply(Subtract, total, left.clone()), is_bound)
                    }
                    (_, false, true) => left.solve(apply(Add, total, right.clone()), is_bound),
                    (_, true, false) => right.solve(apply(Subtract, left.clone(), total), is_bound),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
