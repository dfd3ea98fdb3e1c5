//! Translates grammar rules. Each non-terminal gets two more arguments: the input, and what is left.

use std::borrow::Cow;

use rustc_hash::FxHashSet;
use smol_str::format_smolstr;

use super::clause::{Branching, Builder, cut};
use super::mistake::Mistake;
use super::tree::{NodeId, Shape};
use crate::program::{Atom, Control, Literal, LiteralKind, Term, TermKind};
use crate::source::Span;
use crate::term::Name;

/// Starts the name of each added variable. Its `_` keeps it out of warnings and suggestions.
const STATE: &str = "__S";

/// A clause's variables as a run shows them: the added ones are `S0`, `S1` and so on, leaving out
/// the names that the rule has itself.
pub(crate) fn shown_names(names: &[Name]) -> Cow<'_, [Name]> {
    if !names.iter().any(|name| name.starts_with(STATE)) {
        return Cow::Borrowed(names);
    }
    let taken: FxHashSet<&Name> = names.iter().collect();
    let free =
        (0usize..).map(|number| format_smolstr!("S{number}")).filter(|name| !taken.contains(name));
    let mut shown = names.to_vec();
    for (state, plain) in shown.iter_mut().filter(|name| name.starts_with(STATE)).zip(free) {
        *state = plain;
    }
    Cow::Owned(shown)
}

impl Builder<'_> {
    pub fn grammar_rule(
        &mut self,
        rule: NodeId,
        left: NodeId,
        right: NodeId,
        is_committed: bool,
    ) -> Result<(Atom, Vec<Literal>), Mistake> {
        let (head, beside) = self.split_guard(left);
        let head = self.head(head)?;
        let (input, rest) = (self.state(rule), self.state(rule));
        let head = with_states(head, &input, &rest);
        let is_list = |&id: &NodeId| {
            matches!(self.tree.node(id).shape, Shape::List { .. } | Shape::String(_))
        };
        let pushback = beside.filter(is_list);
        let mut body = Vec::new();
        if let Some(guard) = beside.filter(|_| pushback.is_none()) {
            self.extend(&mut body, guard)?;
        }
        if is_committed {
            body.push(cut(self.tree.node(rule).name_span));
        }
        if let Some(pushback) = pushback {
            let middle = self.state(rule);
            self.sequence(&mut body, right, &input, &middle)?;
            self.sequence(&mut body, pushback, &rest, &middle)?;
        } else {
            self.sequence(&mut body, right, &input, &rest)?;
        }
        Ok((head, body))
    }

    /// A variable that is not in the text, and so has an empty span.
    fn state(&mut self, after: NodeId) -> Term {
        let span = self.tree.node(after).outer;
        let name = format_smolstr!("{STATE}{}", self.variable_count());
        Term::new(Span { start: span.end, ..span }, TermKind::Variable(self.add_variable(name)))
    }

    fn sequence(
        &mut self,
        body: &mut Vec<Literal>,
        id: NodeId,
        input: &Term,
        rest: &Term,
    ) -> Result<(), Mistake> {
        self.nested(id, |builder| {
            let elements = builder.tree.conjuncts(id);
            let mut before = input.clone();
            for (at, &element) in elements.iter().enumerate() {
                let is_last = at + 1 == elements.len();
                if builder.test(body, element, &before)? {
                    if is_last {
                        body.push(unification(rest.span, rest.clone(), before.clone()));
                    }
                } else {
                    let after = if is_last { rest.clone() } else { builder.state(element) };
                    builder.element(body, element, &before, &after)?;
                    before = after;
                }
            }
            Ok(())
        })
    }

    /// Translates the element if it is one that takes no input, and says whether it is.
    fn test(&mut self, body: &mut Vec<Literal>, id: NodeId, input: &Term) -> Result<bool, Mistake> {
        let span = self.tree.node(id).outer;
        match self.tree.compound(id) {
            Some(("!", [])) => body.push(cut(span)),
            Some(("{}", [])) => {}
            Some(("{}", &[goal])) => self.extend(body, goal)?,
            Some(("\\+", &[inner])) => {
                let unused = self.state(id);
                let part = self.part(inner, input, &unused)?;
                body.push(Literal::new(span, LiteralKind::Control(Control::Not, vec![part])));
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn part(&mut self, id: NodeId, input: &Term, rest: &Term) -> Result<Vec<Literal>, Mistake> {
        let mut part = Vec::new();
        self.sequence(&mut part, id, input, rest).map(|()| part)
    }

    fn element(
        &mut self,
        body: &mut Vec<Literal>,
        written: NodeId,
        input: &Term,
        rest: &Term,
    ) -> Result<(), Mistake> {
        let (span, id) = (self.tree.node(written).outer, self.own_goal(written));
        let terminals = |items: Vec<Term>| {
            let list = if items.is_empty() {
                rest.clone()
            } else {
                Term::new(span, TermKind::List(items.into(), Some(Box::new(rest.clone()))))
            };
            unification(span, input.clone(), list)
        };
        let control = |control, parts| Literal::new(span, LiteralKind::Control(control, parts));
        body.push(match (&self.tree.node(id).shape, self.branching(id)) {
            (Shape::List { has_tail: false }, _) => terminals(self.terms(self.tree.children(id))?),
            (Shape::String(text), _) => {
                let code = |next| Term::new(span, TermKind::Integer(u32::from(next).into()));
                terminals(text.chars().map(code).collect())
            }
            (_, Some(Branching::Or(alternatives))) => {
                let parts = alternatives.into_iter().map(|part| self.part(part, input, rest));
                control(Control::Or, parts.collect::<Result<_, _>>()?)
            }
            (_, Some(Branching::IfThenElse(test, then, otherwise))) => {
                let middle = self.state(test);
                let mut parts =
                    vec![self.part(test, input, &middle)?, self.part(then, &middle, rest)?];
                parts.extend(otherwise.map(|part| self.part(part, input, rest)).transpose()?);
                control(Control::IfThenElse, parts)
            }
            (Shape::Compound(name), _) if !matches!(&**name, ":" | "," | ";" | "|" | "*->") => {
                Literal::new(span, LiteralKind::Atom(with_states(self.atom(id)?, input, rest)))
            }
            _ => generated(span, "phrase", vec![self.term(id)?, input.clone(), rest.clone()]),
        });
        Ok(())
    }
}

fn with_states(atom: Atom, input: &Term, rest: &Term) -> Atom {
    let states = [input.clone(), rest.clone()];
    Atom { arguments: atom.arguments.into_iter().chain(states).collect(), ..atom }
}

fn unification(span: Span, left: Term, right: Term) -> Literal {
    generated(span, "=", vec![left, right])
}

/// A call whose name is not in the text.
fn generated(span: Span, name: &str, arguments: Vec<Term>) -> Literal {
    Atom { name_span: Span { end: span.start, ..span }, ..Atom::new(span, name, arguments) }.into()
}
