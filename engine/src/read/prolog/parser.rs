//! Reads one term from the tokens, under the operators that hold at that point of the file.
//!
//! Operators wait on a stack, so only brackets use the native one.

use smallvec::SmallVec;

use super::mistake::Mistake;
use super::token::{Kind, Token};
use super::tree::{NodeId, Shape, Tree};
use crate::program::{Fixity, Operator, Prolog};
use crate::source::{FileId, Span};
use crate::term::Name;

pub(super) struct Parser<'a> {
    pub text: &'a str,
    pub file: FileId,
    /// Without comments.
    pub tokens: &'a [Token],
    pub at: usize,
    pub prolog: &'a Prolog,
    pub tree: &'a mut Tree,
    pub depth: usize,
}

/// Where a term stands, which decides whether `,` and `|` end it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Place {
    Alone,
    Argument,
    Item,
}

/// An operator that waits for its right operand.
struct Pending {
    name: Name,
    span: Span,
    operator: Operator,
    left: Option<NodeId>,
}

type Stack = SmallVec<[Pending; 4]>;

impl Parser<'_> {
    pub fn peek(&self, ahead: usize) -> Token {
        self.tokens.get(self.at + ahead).copied().unwrap_or_else(|| {
            let end = self.tokens.last().map_or(0, |last| last.end);
            Token { kind: Kind::End, start: end, end }
        })
    }

    pub fn span(&self, token: Token) -> Span {
        Span::new(self.file, token.range())
    }

    pub fn take(&mut self) -> Span {
        self.at += 1;
        self.span(self.tokens[self.at - 1])
    }

    /// Whether the token is followed, with no space between, by one of this kind.
    pub fn is_joined(&self, ahead: usize, kind: Kind) -> bool {
        let next = self.peek(ahead + 1);
        next.kind == kind && next.start == self.peek(ahead).end
    }

    /// Reads as far as the tokens make one term.
    pub fn term(&mut self, place: Place) -> Result<NodeId, Mistake> {
        let mut pending = Stack::new();
        loop {
            while let Some((name, operator)) = self.prefix_operator() {
                pending.push(Pending { name, span: self.take(), operator, left: None });
            }
            let mut operand = self.primary()?;
            loop {
                let Some((name, operator, fixity)) = self.following_operator(place) else {
                    return Ok(self.reduce(&mut pending, operand, u16::MAX));
                };
                operand = self.reduce(&mut pending, operand, operator.left);
                let span = self.span(self.peek(0));
                if let Some(before) = pending.last()
                    && operator.priority > before.operator.right
                {
                    return Err(self.clash(before.span, span));
                }
                self.at += 1;
                if fixity == Fixity::Infix {
                    self.tree.has_extension |= name == ".";
                    pending.push(Pending { name, span, operator, left: Some(operand) });
                    break;
                }
                let whole = self.tree.node(operand).outer.to(span);
                operand = self.tree.add(whole, span, Shape::Compound(name), &[operand]);
            }
        }
    }

    /// Gives the waiting operators their operands, as far as their priority is at most `highest`.
    fn reduce(&mut self, pending: &mut Stack, mut right: NodeId, highest: u16) -> NodeId {
        while pending.last().is_some_and(|last| last.operator.priority <= highest)
            && let Some(Pending { name, span, left, .. }) = pending.pop()
        {
            let start = left.map_or(span, |left| self.tree.node(left).outer);
            let whole = start.to(self.tree.node(right).outer);
            let operands: SmallVec<[NodeId; 2]> = left.into_iter().chain([right]).collect();
            right = self.tree.add(whole, span, Shape::Compound(name), &operands);
        }
        right
    }

    /// The token as an operator. A name with an escape in it is never one.
    fn operator(&self, ahead: usize, fixity: Fixity) -> Option<(Name, Operator)> {
        let token = self.peek(ahead);
        let written = token.text(self.text);
        let name = match token.kind {
            Kind::Atom | Kind::Symbol | Kind::Comma | Kind::Bar => written,
            Kind::QuotedAtom => &written[1..written.len() - 1],
            _ => return None,
        };
        self.prolog.operators.get(name, fixity).map(|operator| (name.into(), operator))
    }

    /// None where the name is an operand itself, as in `f(-)` and `table/1`.
    fn prefix_operator(&self) -> Option<(Name, Operator)> {
        let found = self.operator(0, Fixity::Prefix)?;
        let is_operand = self.peek(0).kind == Kind::QuotedAtom && self.is_infix(1)
            || self.is_joined(0, Kind::Open(b'('))
            || self.is_negative_number()
            || !self.peek(1).kind.can_start_term()
            || self.joins_terms(1) && !self.joins_terms(2);
        (!is_operand).then_some(found)
    }

    fn is_infix(&self, ahead: usize) -> bool {
        self.operator(ahead, Fixity::Infix).is_some()
    }

    /// Whether the token is an infix operator that has a right operand, and cannot be a prefix one.
    fn joins_terms(&self, ahead: usize) -> bool {
        self.peek(ahead).kind != Kind::QuotedAtom
            && self.peek(ahead + 1).kind.can_start_term()
            && self.is_infix(ahead)
            && self.operator(ahead, Fixity::Prefix).is_none()
            && !self.is_joined(ahead, Kind::Open(b'('))
    }

    pub fn is_negative_number(&self) -> bool {
        self.peek(0).text(self.text) == "-"
            && (self.is_joined(0, Kind::Number) || self.is_joined(0, Kind::Character))
    }

    fn following_operator(&self, place: Place) -> Option<(Name, Operator, Fixity)> {
        match (self.peek(0).kind, place) {
            (Kind::Comma, Place::Argument | Place::Item) | (Kind::Bar, Place::Item) => return None,
            _ => {}
        }
        let has_operand = self.peek(1).kind.can_start_term() && !self.joins_terms(1);
        let order = if has_operand {
            [Fixity::Infix, Fixity::Postfix]
        } else {
            [Fixity::Postfix, Fixity::Infix]
        };
        order.into_iter().find_map(|fixity| {
            self.operator(0, fixity).map(|(name, operator)| (name, operator, fixity))
        })
    }
}
