//! The tokens of a Prolog text: the leaves of its syntax tree.

use std::ops::{ControlFlow, Range};

use tree_sitter::{ParseOptions, ParseState, Parser, Tree};

use super::FRONTEND;
use crate::budget::{Budget, Stop};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Atom,
    Symbol,
    QuotedAtom,
    Variable,
    Number,
    Character,
    String,
    Codes,
    QuasiQuotation,
    /// `(`, `[` or `{`
    Open(u8),
    /// `)`, `]` or `}`
    Close(u8),
    Comma,
    Bar,
    FullStop,
    Comment,
    Stray,
    /// What stands after the last token.
    End,
}

impl Kind {
    fn of(node_kind: &str) -> Kind {
        match node_kind {
            "atom" => Kind::Atom,
            "symbol" => Kind::Symbol,
            "quoted_atom" => Kind::QuotedAtom,
            "variable" => Kind::Variable,
            "number" => Kind::Number,
            "character" => Kind::Character,
            "string" => Kind::String,
            "codes" => Kind::Codes,
            "quasi_quotation" => Kind::QuasiQuotation,
            "(" | "[" | "{" => Kind::Open(node_kind.as_bytes()[0]),
            ")" | "]" | "}" => Kind::Close(node_kind.as_bytes()[0]),
            "," => Kind::Comma,
            "|" => Kind::Bar,
            "full_stop" => Kind::FullStop,
            "comment" | "block_comment" => Kind::Comment,
            _ => Kind::Stray,
        }
    }

    pub fn is_name(self) -> bool {
        matches!(self, Kind::Atom | Kind::Symbol | Kind::QuotedAtom)
    }

    pub fn is_quoted(self) -> bool {
        matches!(self, Kind::QuotedAtom | Kind::String | Kind::Codes)
    }

    pub fn can_start_term(self) -> bool {
        !matches!(self, Kind::Close(_) | Kind::Comma | Kind::Bar | Kind::FullStop | Kind::End)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Token {
    pub kind: Kind,
    pub start: u32,
    pub end: u32,
}

impl Token {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub fn text(self, text: &str) -> &str {
        &text[self.range()]
    }

    pub fn starts_line(self, text: &str) -> bool {
        text[..self.start as usize].ends_with(['\n', '\r'])
    }
}

pub(super) struct Tokenizer {
    parser: Parser,
    /// By the grammar's number for the kind of a node.
    kinds: Vec<Kind>,
}

impl Tokenizer {
    pub fn new() -> Self {
        let language = (FRONTEND.grammar)();
        let kind = |id| Kind::of(language.node_kind_for_id(id).unwrap_or_default());
        let kinds = (0..language.node_kind_count() as u16).map(kind).collect();
        Self { parser: FRONTEND.parser(), kinds }
    }

    pub fn tokens(&mut self, text: &str, budget: &Budget) -> Result<Vec<Token>, Stop> {
        let mut watch = |_: &ParseState| match budget.check() {
            Ok(()) => ControlFlow::Continue(()),
            Err(_) => ControlFlow::Break(()),
        };
        let options = ParseOptions::new().progress_callback(&mut watch);
        let mut input = |at: usize, _| text.as_bytes().get(at..).unwrap_or_default();
        let tree = self.parser.parse_with_options(&mut input, None, Some(options));
        budget.check()?;
        Ok(tree.map(|tree| self.leaves(&tree)).unwrap_or_default())
    }

    fn leaves(&self, tree: &Tree) -> Vec<Token> {
        let (mut tokens, mut cursor) = (Vec::new(), tree.walk());
        if !cursor.goto_first_child() {
            return tokens;
        }
        loop {
            while cursor.goto_first_child() {}
            let leaf = cursor.node();
            let (start, end) = (leaf.start_byte() as u32, leaf.end_byte() as u32);
            if start < end {
                let kind = self.kinds.get(usize::from(leaf.kind_id())).copied();
                tokens.push(Token { kind: kind.unwrap_or(Kind::Stray), start, end });
            }
            while !cursor.goto_next_sibling() {
                if !cursor.goto_parent() {
                    return tokens;
                }
            }
        }
    }
}
