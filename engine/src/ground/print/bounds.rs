//! Puts back together what the grounder took apart: the two bounds of a sum, and a choice with its bounds.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Literals;
use crate::budget::{Budget, Stop};
use crate::ground::formula::{Literal, Node, SumId};
use crate::ground::program::{GroundProgram, GroundRule};
use crate::program::asp::Sign;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounds {
    pub least: Option<i64>,
    pub most: Option<i64>,
    pub excluded: Option<i64>,
}

/// A choice rule of several atoms.
pub(super) struct Choice {
    pub bounds: Bounds,
    /// Each atom, with its condition.
    pub elements: Vec<(Literal, Literals)>,
    pub body: Literals,
}

pub(super) enum Piece<'g> {
    Rule(&'g GroundRule),
    Choice(Choice),
}

/// The choice rules of one statement, by their atoms and sorted bodies.
type Choices = FxHashMap<(Literal, Literals), bool>;

fn sorted(mut literals: Literals) -> Literals {
    literals.sort_unstable();
    literals.dedup();
    literals
}

impl GroundProgram {
    /// If the literal, apart from its sign, does nothing but compare one sum.
    pub(super) fn bounds(&self, literal: Literal) -> Option<(SumId, Bounds)> {
        let none = Bounds::default();
        match *self.node(literal)? {
            Node::AtLeast(sum, bound) => Some((sum, Bounds { least: Some(bound), ..none })),
            Node::AtMost(sum, bound) => Some((sum, Bounds { most: Some(bound), ..none })),
            Node::Differs(sum, bound) => Some((sum, Bounds { excluded: Some(bound), ..none })),
            Node::All(ref operands) => {
                let &[one, other] = &operands[..] else { return None };
                if one.sign() != Sign::Plain || other.sign() != Sign::Plain {
                    return None;
                }
                match (self.node(one)?, self.node(other)?) {
                    (&Node::AtLeast(sum, least), &Node::AtMost(same, most))
                    | (&Node::AtMost(same, most), &Node::AtLeast(sum, least))
                        if sum == same =>
                    {
                        Some((sum, Bounds { least: Some(least), most: Some(most), ..none }))
                    }
                    _ => None,
                }
            }
            Node::Any(_) | Node::Implies(_) => None,
        }
    }

    /// The rules of one statement, with its choices gathered, and no rule twice.
    pub(super) fn pieces<'g>(
        &self,
        rules: &[&'g GroundRule],
        is_recursive: bool,
        budget: &Budget,
    ) -> Result<Vec<Piece<'g>>, Stop> {
        let body = |rule| self.open_literals(self.rules.body(rule));
        let key = |rule| (self.rules.head(rule)[0], sorted(body(rule)));
        let choice_rules = rules.iter().copied().filter(|rule| rule.is_choice());
        // The value says whether the choice has been emitted.
        let mut choices = Choices::from_iter(choice_rules.clone().map(|rule| (key(rule), false)));
        let (mut others, mut seen) = (Vec::new(), FxHashSet::default());
        for &rule in rules.iter().filter(|rule| !rule.is_choice()) {
            budget.tick_holding(|| self.bytes() + 200 * rules.len())?;
            if !seen.insert((self.rules.head(rule), self.rules.body(rule))) {
                continue;
            }
            let may_bound = self.rules.head(rule).is_empty() && !choices.is_empty();
            let choice = may_bound
                .then(|| self.bounded_choice(body(rule), is_recursive, &mut choices))
                .flatten();
            others.push(choice.map_or(Piece::Rule(rule), Piece::Choice));
        }
        let mut free: Vec<Choice> = Vec::new();
        for rule in choice_rules {
            budget.tick()?;
            if choices.insert(key(rule), true) == Some(true) {
                continue;
            }
            let (element, body) = ((self.rules.head(rule)[0], Literals::new()), body(rule));
            match free.last_mut() {
                Some(last) if last.body == body => last.elements.push(element),
                _ => free.push(Choice { bounds: Bounds::default(), elements: vec![element], body }),
            }
        }
        Ok(free.into_iter().map(Piece::Choice).chain(others).collect())
    }

    /// If the constraint with this body bounds the number of atoms that some of `choices` choose.
    fn bounded_choice(
        &self,
        mut body: Literals,
        is_recursive: bool,
        choices: &mut Choices,
    ) -> Option<Choice> {
        let place = body
            .iter()
            .rposition(|&literal| literal.sign() == Sign::Not && self.bounds(literal).is_some())?;
        let (sum, bounds) = self.bounds(body.remove(place))?;
        let key = |atom, condition: &Literals| {
            (atom, sorted(body.iter().chain(condition).copied().collect()))
        };
        let (mut elements, mut atoms) = (Vec::new(), FxHashSet::default());
        for &(weight, counted) in self.formulas.sums[sum].iter() {
            let conjuncts = self.conjuncts(counted);
            let as_element = |&atom: &Literal| {
                let condition = conjuncts.iter().copied().filter(|&other| other != atom).collect();
                choices.contains_key(&key(atom, &condition)).then_some((atom, condition))
            };
            let (atom, condition) = conjuncts.iter().find_map(as_element)?;
            if weight != 1 || !atoms.insert(atom) {
                return None;
            }
            elements.push((atom, condition));
        }
        // clingo drops a choice that meets its bound only with elements that it derives itself.
        let is_conditional = elements.iter().any(|(_, condition)| !condition.is_empty());
        if is_recursive && is_conditional && bounds.least.or(bounds.excluded).is_some() {
            return None;
        }
        for (atom, condition) in &elements {
            choices.insert(key(*atom, condition), true);
        }
        elements.sort_unstable();
        Some(Choice { bounds, elements, body })
    }
}
