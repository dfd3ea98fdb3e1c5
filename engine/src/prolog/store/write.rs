//! The text of an answer: as clingo prints a term, or for a Prolog program as `writeq/1` does.

use rustc_hash::FxHashMap;

use super::{BoxKind, Cell, Heap, Symbols, View};
use crate::program::{Fixity, Operators};
use crate::term::{Name, is_plain_name, write_name, write_string};

/// Shared subterms can make a term's text exponentially longer than the term, so text is cut here.
const MAX_TEXT: usize = 1 << 24;

const ARGUMENT: u16 = 999;

type Namer<'n> = &'n mut dyn FnMut(usize) -> Name;

/// The options of `write_term/2`.
#[derive(Clone, Copy)]
pub struct Style {
    pub is_quoted: bool,
    pub ignores_operators: bool,
    /// Whether `'$VAR'(1)` is written `B`.
    pub writes_numbered: bool,
    /// Whether a space follows each comma.
    pub is_spaced: bool,
    /// Whether `{}` too is written as any other name, where operators are ignored.
    pub is_canonical: bool,
}

impl Style {
    pub const WRITE: Self = Self {
        is_quoted: false,
        ignores_operators: false,
        writes_numbered: true,
        is_spaced: false,
        is_canonical: false,
    };
    pub const ANSWER: Self = Self { is_quoted: true, writes_numbered: false, ..Self::WRITE };
}

pub struct TermWriter<'a> {
    style: Style,
    heap: &'a Heap,
    names: &'a Symbols,
    /// Only Prolog has them.
    operators: Option<&'a Operators>,
    /// Kept from term to term, so that a variable has one name in a whole answer.
    variables: FxHashMap<usize, usize>,
    pieces: Vec<TextPiece<'a>>,
    out: String,
}

enum TextPiece<'a> {
    /// With the highest priority that it may have without parentheses.
    Term(Cell, u16),
    /// As `Term`, but an operator that stands alone here needs parentheses too.
    Operand(Cell, u16),
    Tail(Cell),
    Name(&'a str),
    /// If it needs a space before it, it gets one after it too.
    Infix(&'a str),
    Mark(&'static str),
}

impl<'a> TermWriter<'a> {
    pub fn new(heap: &'a Heap, names: &'a Symbols, operators: Option<&'a Operators>) -> Self {
        let (variables, pieces, out) = Default::default();
        Self { style: Style::ANSWER, heap, names, operators, variables, pieces, out }
    }

    pub fn text(&mut self, term: Cell) -> String {
        self.write(
            TextPiece::Term(self.heap.resolve(term), Operators::MAX_PRIORITY),
            MAX_TEXT,
            None,
        )
    }

    /// As a program writes it. None if the text is too long.
    pub fn whole(mut self, term: Cell, style: Style) -> Option<String> {
        self.style = style;
        let whole = TextPiece::Term(self.heap.resolve(term), Operators::MAX_PRIORITY);
        let text = self.write(whole, MAX_TEXT, Some(&mut |address| format!("_{address}").into()));
        (text.len() <= MAX_TEXT).then_some(text)
    }

    /// About so many bytes of the term as an argument, with a name for the variable at each address.
    pub fn excerpt(&mut self, term: Cell, longest: usize, name: Namer) -> String {
        self.write(TextPiece::Term(self.heap.resolve(term), ARGUMENT), longest, Some(name))
    }

    fn write(&mut self, whole: TextPiece<'a>, longest: usize, mut name: Option<Namer>) -> String {
        self.pieces = vec![whole];
        while let Some(piece) = self.pieces.pop() {
            if let (TextPiece::Term(term, _) | TextPiece::Operand(term, _), Some(name)) =
                (&piece, &mut name)
                && term.is_variable()
            {
                self.token(&name(term.value()));
                continue;
            }
            match piece {
                _ if self.out.len() > longest => {
                    self.out.push('…');
                    break;
                }
                TextPiece::Operand(term, _) if self.is_operator(term) => {
                    self.enclose("(", term, ")")
                }
                TextPiece::Term(term, highest) | TextPiece::Operand(term, highest) => {
                    self.term(term, highest)
                }
                TextPiece::Tail(Cell::NIL) => self.out.push(']'),
                TextPiece::Tail(rest)
                    if rest.is_structure() && self.heap.functor(rest) == Cell::CONS =>
                {
                    self.item(self.comma(), rest);
                }
                TextPiece::Tail(rest) => {
                    self.out.push('|');
                    self.pieces.extend([TextPiece::Mark("]"), TextPiece::Term(rest, ARGUMENT)]);
                }
                TextPiece::Name(name) => self.name(name),
                TextPiece::Infix(name) => {
                    let end = self.out.len();
                    self.name(name);
                    if self.out[end..].starts_with(' ') {
                        self.out.push(' ');
                    }
                }
                TextPiece::Mark(mark) => self.out.push_str(mark),
            }
        }
        std::mem::take(&mut self.out)
    }

    fn is_operator(&self, term: Cell) -> bool {
        let View::Atom(symbol) = term.view() else { return false };
        self.operators.is_some_and(|operators| operators.contains(self.names.name(symbol)))
    }

    fn enclose(&mut self, open: &str, term: Cell, close: &'static str) {
        self.out.push_str(open);
        self.pieces
            .extend([TextPiece::Mark(close), TextPiece::Term(term, Operators::MAX_PRIORITY)]);
    }

    fn item(&mut self, before: &str, list: Cell) {
        self.out.push_str(before);
        let (item, rest) = (self.heap.argument(list, 0), self.heap.argument(list, 1));
        self.pieces.extend([TextPiece::Tail(rest), TextPiece::Term(item, ARGUMENT)]);
    }

    fn term(&mut self, term: Cell, highest: u16) {
        match term.view() {
            View::Variable(address) => {
                let count = self.variables.len();
                let number = *self.variables.entry(address).or_insert(count + 1);
                self.token(&format!("_{number}"));
            }
            View::Atom(symbol) => self.name(self.names.name(symbol)),
            // Writing to a `String` cannot fail.
            View::Boxed(BoxKind::String, _) => match self.heap.as_string(term) {
                Some(text) if self.style.is_quoted => _ = write_string(&mut self.out, &text),
                text => self.token(&text.unwrap_or_default()),
            },
            View::Structure(_) if self.heap.functor(term) == Cell::CONS => self.item("[", term),
            View::Structure(_) => {
                let name = self.names.name(self.heap.functor(term).symbol());
                if let Some(variable) = self.numbered_variable(term, name) {
                    self.token(&variable);
                } else if self.is_written_plainly(name)
                    || self.operation(term, name, highest).is_none()
                {
                    self.name(name);
                    self.out.push('(');
                    for (from_end, argument) in self.heap.arguments(term).rev().enumerate() {
                        let after = TextPiece::Mark(if from_end == 0 { ")" } else { self.comma() });
                        self.pieces.extend([after, TextPiece::Term(argument, ARGUMENT)]);
                    }
                }
            }
            _ => {
                self.token(&self.heap.as_number(term).map(|it| it.to_string()).unwrap_or_default())
            }
        }
    }

    fn is_written_plainly(&self, name: &str) -> bool {
        self.style.ignores_operators && (name != "{}" || self.style.is_canonical)
    }

    fn comma(&self) -> &'static str {
        if self.style.is_spaced { ", " } else { "," }
    }

    /// The name that `'$VAR'/1` stands for, or that the library has given a variable.
    fn numbered_variable(&self, term: Cell, name: &str) -> Option<String> {
        let functor = self.heap.functor(term);
        let is_numbered = name == "$VAR" && self.style.writes_numbered;
        let is_named = name == "$name" && functor.symbol() == self.names.hidden(name);
        match self.heap.argument(term, 0).view() {
            _ if functor.arity() != 1 => None,
            View::Integer(number @ ..0) if is_numbered => Some(format!("S_{}", -number)),
            View::Integer(number) if is_numbered => {
                let letter = char::from(b'A' + (number % 26) as u8);
                Some(if number < 26 { letter.into() } else { format!("{letter}{}", number / 26) })
            }
            View::Atom(symbol) if is_numbered || is_named => {
                Some(self.names.name(symbol).to_string()).filter(|name| {
                    name.starts_with(|first: char| first == '_' || first.is_uppercase())
                })
            }
            _ => None,
        }
    }

    /// Writes the structure with its operator, if it has one.
    fn operation(&mut self, term: Cell, name: &'a str, highest: u16) -> Option<()> {
        let (operators, first) = (self.operators?, self.heap.argument(term, 0));
        let fixities: &[Fixity] = match self.heap.functor(term).arity() {
            1 if name == "{}" => {
                self.enclose("{", first, "}");
                return Some(());
            }
            1 => &[Fixity::Prefix, Fixity::Postfix],
            2 => &[Fixity::Infix],
            _ => &[],
        };
        let (fixity, operator) =
            fixities.iter().find_map(|&fixity| Some((fixity, operators.get(name, fixity)?)))?;
        if operator.priority > highest {
            self.enclose("(", term, ")");
            return Some(());
        }
        let last = self.heap.arguments(term).next_back()?;
        let is_sign = matches!(name, "-" | "+");
        if fixity != Fixity::Postfix {
            let is_enclosed =
                fixity == Fixity::Prefix && self.is_enclosed(last, operator.right, is_sign);
            self.pieces.push(TextPiece::Operand(last, operator.right));
            self.pieces.push(TextPiece::Mark(if is_enclosed { " " } else { "" }));
        }
        self.pieces.push(match name {
            "," => TextPiece::Mark(self.comma()),
            "|" => TextPiece::Mark("|"),
            _ if fixity == Fixity::Infix => TextPiece::Infix(name),
            _ => TextPiece::Name(name),
        });
        if fixity != Fixity::Prefix {
            self.pieces.push(TextPiece::Operand(first, operator.left));
        }
        Some(())
    }

    /// Whether the operand's text may start with a bracket, which must not touch a prefix operator,
    /// or with a digit, which must not touch a sign.
    fn is_enclosed(&self, mut operand: Cell, mut highest: u16, is_sign: bool) -> bool {
        while let Some(operators) = self.operators.filter(|_| operand.is_structure()) {
            let functor = self.heap.functor(operand);
            let name = self.names.name(functor.symbol());
            let operator = match functor.arity() {
                1 => operators.get(name, Fixity::Prefix).or(operators.get(name, Fixity::Postfix)),
                2 => operators.get(name, Fixity::Infix),
                _ => None,
            };
            match operator {
                _ if name == "{}" => return true,
                Some(operator) if operator.priority > highest => return true,
                Some(operator) if functor.arity() == 2 => highest = operator.left,
                _ => return false,
            }
            operand = self.heap.argument(operand, 0);
        }
        self.is_operator(operand) || is_sign && self.heap.as_number(operand).is_some()
    }

    fn name(&mut self, name: &str) {
        let is_bare = self.operators.is_some()
            && (matches!(name, "{}" | "!" | ";" | "not" | "mod" | "is")
                || name.chars().all(is_symbol)
                    && !matches!(name, "" | ".")
                    && !name.starts_with("/*"));
        if !self.style.is_quoted || is_bare || is_plain_name(name) {
            self.token(name);
        } else {
            _ = write_name(&mut self.out, name);
        }
    }

    /// Appends the token, after a space if it would otherwise join the one before.
    fn token(&mut self, token: &str) {
        let is_word = |character: char| character.is_alphanumeric() || character == '_';
        let classes: [fn(char) -> bool; 2] = [is_word, is_symbol];
        if classes.into_iter().any(|class| self.out.ends_with(class) && token.starts_with(class)) {
            self.out.push(' ');
        }
        self.out.push_str(token);
    }
}

pub fn is_symbol(character: char) -> bool {
    r"#$&*+-./:<=>?@^~\".contains(character) || ('\u{2190}'..='\u{22ff}').contains(&character)
}
