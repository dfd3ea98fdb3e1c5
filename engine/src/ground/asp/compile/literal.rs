//! The literals of a body or a condition.

use super::Compiler;
use super::scope::{Scope, is_function};
use crate::ground::asp::expression::{Expression, Slot};
use crate::ground::asp::rule::{Head, Part, Pattern, Rule};
use crate::program::Predicate;
use crate::program::asp::{Atom, Guard, Literal, LiteralKind, Sign, Term};
use crate::term::Comparison;

/// An atom with `_`, taken apart.
#[derive(Default)]
struct Projection {
    anonymous: Vec<Slot>,
    /// Tells it from other ways to take atoms of its predicate apart.
    shape: Vec<u32>,
    /// The largest terms with no `_`, each with its slot in the hidden rule.
    kept: Vec<(Slot, Expression)>,
    slots: usize,
}

impl Projection {
    /// The term as the hidden rule matches it. None if a `_` stands in arithmetic.
    fn general(&mut self, term: &Expression) -> Option<Expression> {
        match term {
            _ if term.is_known(&|slot| self.anonymous.binary_search(&slot).is_err()) => {
                self.shape.push(0);
                self.kept.push((self.slots, term.clone()));
            }
            Expression::Variable(_) => self.shape.push(1),
            Expression::Function(name, arguments) => {
                self.shape.extend([2, name.0, arguments.len() as u32]);
                let arguments = arguments.iter().map(|term| self.general(term));
                return Some(Expression::Function(*name, arguments.collect::<Option<_>>()?));
            }
            _ => return None,
        }
        self.slots += 1;
        Some(Expression::Variable(self.slots - 1))
    }
}

impl Compiler<'_> {
    pub(super) fn pattern(&mut self, scope: &mut Scope, atom: &Atom) -> Pattern {
        let arguments = &atom.pool[scope.choose(atom.pool.len())];
        let (name, arity, negative) = (atom.name.clone(), arguments.len(), atom.negative);
        Pattern {
            predicate: self.atoms.predicate(Predicate { name, arity, negative }),
            arguments: arguments.iter().map(|term| self.term(scope, term)).collect(),
        }
    }

    pub(super) fn premise(&mut self, scope: &mut Scope, literal: &Literal) {
        self.signed_premise(scope, literal, literal.sign);
    }

    /// Values that only a `_` takes would multiply the instances, so they are left out first.
    pub(super) fn projected_premise(&mut self, scope: &mut Scope, literal: &Literal) {
        match literal.atom() {
            Some(atom) => _ = self.atom(scope, atom, literal.sign, true),
            None => self.premise(scope, literal),
        }
    }

    pub(super) fn signed_premise(&mut self, scope: &mut Scope, literal: &Literal, sign: Sign) {
        match &literal.kind {
            LiteralKind::Atom(atom) => _ = self.atom(scope, atom, sign, sign != Sign::Plain),
            LiteralKind::Compare(first, links) => self.chain(scope, first, links, sign),
            LiteralKind::Truth(truth) if *truth == (sign == Sign::Not) => {
                scope.parts.push(Part::False)
            }
            LiteralKind::Truth(_) => {}
        }
    }

    /// Adds the atom to the scope, and gives it as it stands there.
    pub(super) fn atom(
        &mut self,
        scope: &mut Scope,
        atom: &Atom,
        sign: Sign,
        projects: bool,
    ) -> Pattern {
        let mut pattern = self.projected_pattern(scope, atom, projects);
        if sign == Sign::Plain {
            let arguments = pattern.arguments.into_iter().map(|term| self.matchable(scope, term));
            pattern.arguments = arguments.collect();
        }
        scope.parts.push(Part::Atom(sign, pattern.clone()));
        pattern
    }

    pub(super) fn projected_pattern(
        &mut self,
        scope: &mut Scope,
        atom: &Atom,
        projects: bool,
    ) -> Pattern {
        let declared = self.declared.len();
        let pattern = self.pattern(scope, atom);
        let anonymous =
            self.declared[declared..].iter().filter(|&&variable| self.names[variable] == "_");
        let anonymous = Vec::from_iter(anonymous.filter_map(|&variable| self.slots[variable]));
        if !projects || anonymous.is_empty() {
            return pattern;
        }
        self.projection(&pattern, anonymous).unwrap_or(pattern)
    }

    /// An atom of a hidden predicate that holds if the pattern does for some value of each `_`.
    fn projection(&mut self, pattern: &Pattern, anonymous: Vec<Slot>) -> Option<Pattern> {
        let mut parts = Projection { anonymous, ..Projection::default() };
        let general = pattern.arguments.iter().map(|term| parts.general(term));
        let general = Pattern { arguments: general.collect::<Option<_>>()?, ..*pattern };
        let Projection { shape, kept, slots, .. } = parts;
        let predicate = *self.projections.entry((pattern.predicate, shape)).or_insert_with(|| {
            let predicate = self.atoms.hidden_predicate(kept.len());
            let arguments = kept.iter().map(|&(slot, _)| Expression::Variable(slot)).collect();
            let head = Head::Atom(Pattern { predicate, arguments });
            let body = vec![Part::Atom(Sign::Plain, general)];
            self.rules.push(Rule { origin: self.origin, head, body, slots, spans: [].into() });
            predicate
        });
        Some(Pattern { predicate, arguments: kept.into_iter().map(|(_, term)| term).collect() })
    }

    fn chain(&mut self, scope: &mut Scope, first: &Term, links: &[Guard], sign: Sign) {
        if sign == Sign::Not {
            // One link that fails is enough, so each is an alternative.
            let at = scope.choose(links.len());
            let left =
                self.term(scope, at.checked_sub(1).map_or(first, |before| &links[before].term));
            let right = self.term(scope, &links[at].term);
            return self.compare(scope, left, links[at].comparison.negated(), right);
        }
        let mut left = self.term(scope, first);
        for link in links {
            let right = self.term(scope, &link.term);
            self.compare(
                scope,
                std::mem::replace(&mut left, right.clone()),
                link.comparison,
                right,
            );
        }
    }

    fn compare(
        &mut self,
        scope: &mut Scope,
        left: Expression,
        comparison: Comparison,
        right: Expression,
    ) {
        let [left, right] = [left, right].map(|side| {
            let is_matched = comparison == Comparison::Equal && is_function(&side);
            if is_matched { self.matchable(scope, side) } else { side }
        });
        scope.parts.push(Part::Compare(left, comparison, right));
    }
}
