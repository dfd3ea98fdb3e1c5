//! The terms that stand between operators.

use smallvec::SmallVec;

use super::literal;
use super::mistake::Mistake;
use super::parser::{Parser, Place};
use super::token::{Kind, Token};
use super::tree::{NodeId, Shape};
use crate::program::{DoubleQuotes, MAX_NESTING};
use crate::read::limits::too_deep;
use crate::source::Span;
use crate::term::Name;

type Nodes = SmallVec<[NodeId; 8]>;

impl Parser<'_> {
    pub fn primary(&mut self) -> Result<NodeId, Mistake> {
        let token = self.peek(0);
        match token.kind {
            _ if self.is_negative_number() => {
                let sign = self.take();
                self.number(Some(sign))
            }
            Kind::Number | Kind::Character => self.number(None),
            Kind::Atom | Kind::Symbol | Kind::QuotedAtom => {
                let name = self.unquoted(token)?;
                let span = self.take();
                self.applied(span, name)
            }
            Kind::Variable => {
                let span = self.take();
                let variable = self.tree.leaf(span, Shape::Variable(token.text(self.text).into()));
                self.tagged(variable)
            }
            Kind::String => self.text_literal(self.prolog.double_quotes),
            Kind::Codes => self.text_literal(DoubleQuotes::Codes),
            Kind::QuasiQuotation => Ok(self.quasi_quotation()),
            Kind::Open(b'(') => {
                let open = self.open()?;
                let inner = self.term(Place::Alone)?;
                let close = self.close(open, b')')?;
                self.tree.parenthesize(inner, open.to(close));
                Ok(inner)
            }
            Kind::Open(b'[') => self.list(),
            Kind::Open(_) => self.braces(),
            _ => Err(self.expected_term()),
        }
    }

    fn number(&mut self, sign: Option<Span>) -> Result<NodeId, Mistake> {
        let token = self.peek(0);
        let (written, digits) = (token.text(self.text), self.span(token));
        let span = sign.unwrap_or(digits).to(digits);
        let shape = if token.kind == Kind::Character {
            let code = literal::character(written).ok_or_else(|| self.bad_escape(digits))?;
            Shape::Integer(if sign.is_some() { -code } else { code })
        } else {
            literal::integer(written, sign.is_some())
                .map_or_else(|| Shape::Number(self.text[span.range()].into()), Shape::Integer)
        };
        self.at += 1;
        Ok(self.tree.leaf(span, shape))
    }

    fn unquoted(&self, token: Token) -> Result<Name, Mistake> {
        let written = token.text(self.text);
        if !token.kind.is_quoted() {
            return Ok(written.into());
        }
        literal::unquote(written).map(Name::from).map_err(|place| {
            let start = token.start as usize;
            self.bad_escape(Span::new(self.file, start + place.start..start + place.end))
        })
    }

    fn follows(&self, before: Span, bracket: u8) -> bool {
        self.peek(0).kind == Kind::Open(bracket) && self.peek(0).start == before.end
    }

    /// The name just read, with its arguments if it has any.
    fn applied(&mut self, name_span: Span, name: Name) -> Result<NodeId, Mistake> {
        if !self.follows(name_span, b'(') {
            let is_tag = !self.prolog.operators.contains(&name);
            let atom = self.tree.leaf(name_span, Shape::Compound(name));
            return if is_tag { self.tagged(atom) } else { Ok(atom) };
        }
        let open = self.open()?;
        let arguments = if self.peek(0).kind == Kind::Close(b')') {
            Nodes::new()
        } else {
            self.row(Place::Argument)?
        };
        let span = name_span.to(self.close(open, b')')?);
        if name == "[|]" && arguments.len() == 2 {
            return Ok(self.tree.add(span, span, Shape::List { has_tail: true }, &arguments));
        }
        Ok(self.tree.add(span, name_span, Shape::Compound(name), &arguments))
    }

    /// The term itself, or the dict that it is the tag of.
    fn tagged(&mut self, tag: NodeId) -> Result<NodeId, Mistake> {
        let tag_span = self.tree.node(tag).span;
        if !self.follows(tag_span, b'{') {
            return Ok(tag);
        }
        let pairs = self.braces()?;
        let span = tag_span.to(self.tree.node(pairs).span);
        self.tree.has_extension = true;
        Ok(self.tree.add(span, span, Shape::Compound("dict".into()), &[tag, pairs]))
    }

    fn row(&mut self, place: Place) -> Result<Nodes, Mistake> {
        let mut nodes = Nodes::new();
        loop {
            nodes.push(self.term(place)?);
            if self.peek(0).kind != Kind::Comma {
                return Ok(nodes);
            }
            self.at += 1;
        }
    }

    fn list(&mut self) -> Result<NodeId, Mistake> {
        let open = self.open()?;
        let is_empty = self.peek(0).kind == Kind::Close(b']');
        let mut items = if is_empty { Nodes::new() } else { self.row(Place::Item)? };
        let has_tail = self.peek(0).kind == Kind::Bar;
        if has_tail {
            self.at += 1;
            items.push(self.term(Place::Item)?);
        }
        let span = open.to(self.close(open, b']')?);
        if is_empty && self.follows(span, b'(') {
            return self.applied(span, "[]".into());
        }
        Ok(self.tree.add(span, span, Shape::List { has_tail }, &items))
    }

    fn braces(&mut self) -> Result<NodeId, Mistake> {
        let open = self.open()?;
        if self.peek(0).kind == Kind::Close(b'}') {
            let span = open.to(self.close(open, b'}')?);
            return self.applied(span, "{}".into());
        }
        let inner = self.term(Place::Alone)?;
        let span = open.to(self.close(open, b'}')?);
        Ok(self.tree.add(span, open, Shape::Compound("{}".into()), &[inner]))
    }

    fn open(&mut self) -> Result<Span, Mistake> {
        if self.depth == MAX_NESTING {
            return Err(too_deep(self.span(self.peek(0))).into());
        }
        self.depth += 1;
        Ok(self.take())
    }

    fn close(&mut self, open: Span, bracket: u8) -> Result<Span, Mistake> {
        if self.peek(0).kind != Kind::Close(bracket) {
            return Err(self.expected_close(open, bracket));
        }
        self.depth -= 1;
        Ok(self.take())
    }

    fn text_literal(&mut self, meaning: DoubleQuotes) -> Result<NodeId, Mistake> {
        let text = self.unquoted(self.peek(0))?;
        let span = self.take();
        let item: fn(char) -> Shape = match meaning {
            DoubleQuotes::String => return Ok(self.tree.leaf(span, Shape::String(text))),
            DoubleQuotes::Atom => return Ok(self.tree.leaf(span, Shape::Compound(text))),
            DoubleQuotes::Codes => |character| Shape::Integer(u32::from(character).into()),
            DoubleQuotes::Chars => |character| Shape::Compound([character].into_iter().collect()),
        };
        let items: Nodes = text.chars().map(|next| self.tree.leaf(span, item(next))).collect();
        Ok(self.tree.add(span, span, Shape::List { has_tail: false }, &items))
    }

    /// Its text is opaque, but it uses the variables that are named before its `||`.
    fn quasi_quotation(&mut self) -> NodeId {
        let span = self.take();
        let written = &self.text[span.range()];
        let syntax = written.split("||").next().unwrap_or_default();
        let mut variables = Nodes::new();
        let mut start = span.start as usize;
        for piece in syntax.split_inclusive(|next: char| !next.is_alphanumeric() && next != '_') {
            let word = piece.trim_end_matches(|last: char| !last.is_alphanumeric() && last != '_');
            if word.starts_with(char::is_uppercase) {
                let place = Span::new(self.file, start..start + word.len());
                variables.push(self.tree.leaf(place, Shape::Variable(word.into())));
            }
            start += piece.len();
        }
        self.tree.has_extension = true;
        self.tree.add(span, span, Shape::Compound("quasi_quotation".into()), &variables)
    }
}
