//! Literals as text.

use super::{LiteralId, Literals, Part};
use crate::term::{Ground, Name, Symbol, TermId, Terms, write_name};

/// `X`, `Y`, `Z`, `U`, `V`, `W`, `X1`, `Y1` and so on.
pub(crate) fn variable_name(number: u32) -> Name {
    let letter = ["X", "Y", "Z", "U", "V", "W"][number as usize % 6];
    if number < 6 { letter.into() } else { smol_str::format_smolstr!("{letter}{}", number / 6) }
}

enum Piece {
    Term(Part),
    Tail(Part),
    Mark(char),
}

impl Literals {
    /// The literal as clingo prints atoms, with [`variable_name`]s.
    pub fn text(&self, terms: &Terms, literal: LiteralId) -> String {
        self.part_text(terms, Part::Compound(self.root(literal)), &variable_name)
    }

    pub fn part_text(&self, terms: &Terms, part: Part, name: &dyn Fn(u32) -> Name) -> String {
        let mut out = String::new();
        let mut pieces = vec![Piece::Term(part)];
        while let Some(piece) = pieces.pop() {
            match piece {
                Piece::Mark(mark) => out.push(mark),
                Piece::Tail(Part::Ground(TermId::NIL)) => out.push(']'),
                Piece::Tail(tail) => match self.list_cell(terms, tail) {
                    Some([item, rest]) => {
                        out.push(',');
                        pieces.extend([Piece::Tail(rest), Piece::Term(item)]);
                    }
                    None => {
                        out.push('|');
                        pieces.extend([Piece::Mark(']'), Piece::Term(tail)]);
                    }
                },
                Piece::Term(Part::Ground(term)) => terms.write(&mut out, term),
                Piece::Term(Part::Variable(number)) => out.push_str(&name(number)),
                Piece::Term(part @ Part::Compound(place)) => {
                    if let Some([item, rest]) = self.list_cell(terms, part) {
                        out.push('[');
                        pieces.extend([Piece::Tail(rest), Piece::Term(item)]);
                        continue;
                    }
                    // Writing to a `String` cannot fail.
                    let _ = write_name(&mut out, terms.name(self.symbol(place)));
                    let first = pieces.len();
                    for (at, argument) in self.arguments(place).enumerate() {
                        let before = if at == 0 { '(' } else { ',' };
                        pieces.extend([Piece::Mark(before), Piece::Term(argument)]);
                    }
                    if pieces.len() > first {
                        pieces.push(Piece::Mark(')'));
                    }
                    pieces[first..].reverse();
                }
            }
        }
        out
    }

    fn list_cell(&self, terms: &Terms, part: Part) -> Option<[Part; 2]> {
        match part {
            Part::Compound(place) if self.symbol(place) == Symbol::CONS => {
                self.arguments(place).collect::<Vec<_>>().try_into().ok()
            }
            Part::Ground(term) => match terms.get(term) {
                Ground::Function(Symbol::CONS, &[item, rest]) => {
                    Some([item, rest].map(Part::Ground))
                }
                _ => None,
            },
            _ => None,
        }
    }
}
