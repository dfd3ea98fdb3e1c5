//! How the parts of a proof are written, in a file, a message or a drawing.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use crate::program::{Atom, Position, Program};
use crate::proof::calculus::{Alternative, Inference, IntegerSet, Signature};
use crate::proof::{GroundAtom, Instance};
use crate::term::{Ground, Name, Symbol, TermId, Terms, write_name, write_string};

/// The most symbols with which a term is written in place.
pub(super) const MAX_SYMBOLS: usize = 60;

#[derive(Clone, Copy)]
pub(in crate::proof) struct Spelling<'a> {
    pub program: &'a Program,
    pub signature: &'a Signature,
    pub terms: &'a Terms,
    /// In a file, the numbers that stand for large terms. For people, large terms are cut instead.
    pub numbers: Option<&'a FxHashMap<TermId, usize>>,
}

fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    parts.into_iter().collect::<Vec<_>>().join(separator)
}

fn applied(mut name: String, arguments: Vec<String>) -> String {
    if !arguments.is_empty() {
        name += &format!("({})", arguments.join(","));
    }
    name
}

fn values(values: &IntegerSet) -> String {
    let runs = values.runs().iter().map(|&(first, last)| match last - first {
        0..3 => joined((first..=last).map(|value| value.to_string()), ","),
        _ => format!("{first}..{last}"),
    });
    format!("{{{}}}", joined(runs, ","))
}

impl Spelling<'_> {
    pub fn term(&self, term: TermId) -> String {
        let mut out = String::new();
        let mut room = if self.numbers.is_some() { usize::MAX } else { MAX_SYMBOLS };
        // Writing to a `String` cannot fail.
        let _ = self.write(&mut out, term, &mut room);
        out
    }

    fn number(&self, term: TermId) -> Option<&usize> {
        self.numbers?.get(&term)
    }

    fn write(&self, out: &mut String, term: TermId, room: &mut usize) -> std::fmt::Result {
        if term == TermId::NONE {
            return out.write_char('_');
        } else if let Some(number) = self.number(term) {
            return write!(out, "#{number}");
        } else if *room == 0 {
            return out.write_char('…');
        }
        *room -= 1;
        match self.terms.get(term) {
            Ground::Integer(value) => write!(out, "{value}"),
            Ground::String(text) => write_string(out, self.terms.name(text)),
            Ground::Function(Symbol::CONS, &[first, mut rest]) => {
                out.push('[');
                self.write(out, first, room)?;
                while let (Ground::Function(Symbol::CONS, &[item, tail]), None, 1..) =
                    (self.terms.get(rest), self.number(rest), *room)
                {
                    out.push(',');
                    self.write(out, item, room)?;
                    rest = tail;
                }
                if rest != TermId::NIL {
                    out.push('|');
                    self.write(out, rest, room)?;
                }
                out.write_char(']')
            }
            Ground::Function(symbol, arguments) => {
                write_name(out, self.terms.name(symbol))?;
                for (at, &argument) in arguments.iter().enumerate() {
                    out.push(if at == 0 { '(' } else { ',' });
                    self.write(out, argument, room)?;
                }
                out.write_str(if arguments.is_empty() { "" } else { ")" })
            }
        }
    }

    /// With `_` for each constraint argument.
    pub fn atom(&self, atom: &GroundAtom) -> String {
        self.fact(atom, &[])
    }

    pub fn fact(&self, atom: &GroundAtom, subsets: &[IntegerSet]) -> String {
        let relation = &self.signature.relations[atom.predicate];
        let (mut terms, mut subsets) = (atom.arguments.iter(), subsets.iter());
        let arguments = relation.positions.iter().map(|position| match position {
            Position::Term => terms.next().map(|&term| self.term(term)),
            Position::Domain(_) => subsets.next().map(values),
        });
        let arguments: Vec<_> = arguments.map(|text| text.unwrap_or_else(|| "_".into())).collect();
        let predicate = &relation.predicate;
        if let (Atom::EQUALITY, [left, right], None, false) =
            (&*predicate.name, &arguments[..], self.numbers, predicate.negative)
        {
            return format!("{left} = {right}");
        }
        let mut name = String::from(if predicate.negative { "-" } else { "" });
        let _ = if predicate.name == "true" {
            name.write_str("'true'")
        } else {
            write_name(&mut name, &predicate.name)
        };
        applied(name, arguments)
    }

    pub fn atoms(&self, atoms: &[GroundAtom]) -> String {
        joined(atoms.iter().map(|atom| self.atom(atom)), ", ")
    }

    pub fn predicates(&self, predicates: &[usize]) -> String {
        joined(
            predicates.iter().map(|&at| self.signature.relations[at].predicate.to_string()),
            ", ",
        )
    }

    pub fn alternative(&self, alternative: &Alternative) -> String {
        match alternative {
            Alternative::Derive(facts) if facts.is_empty() => "true".into(),
            Alternative::Derive(facts) => {
                joined(facts.iter().map(|fact| self.fact(&fact.atom, &fact.subsets)), ", ")
            }
            Alternative::Require(atom) => format!("not not {}", self.atom(atom)),
            Alternative::Exclude(atom) => format!("not {}", self.atom(atom)),
        }
    }

    /// The clause with the values in the place of its variables.
    pub fn instance(&self, instance: &Instance) -> String {
        let clause = &self.program.clauses[instance.clause];
        let texts = instance.bindings.iter().zip(&clause.variables).map(|(&value, name)| {
            if value == TermId::NONE { name.clone() } else { self.term(value).into() }
        });
        clause.display(&texts.collect::<Vec<Name>>()).to_string()
    }

    /// The line of a saved proof.
    pub fn inference(&self, inference: &Inference) -> String {
        let numbered = |instance: &Instance| {
            let values = instance.bindings.iter().map(|&value| self.term(value));
            applied((instance.clause + 1).to_string(), values.collect())
        };
        match inference {
            Inference::Fire(instance, gives) => {
                format!("fire {} gives {}", numbered(instance), self.alternative(gives))
            }
            Inference::Close(predicates) => format!("close {}", self.predicates(predicates)),
            Inference::Violated(instance) => format!("violated {}", numbered(instance)),
            Inference::Clash(atom) => format!("clash {}", self.atom(atom)),
            Inference::Unsupported(atom) => format!("unsupported {}", self.atom(atom)),
            Inference::Unstable(atoms) => format!("unstable {}", self.atoms(atoms)),
            Inference::Split(instance) => format!("split {}", numbered(instance)),
            Inference::Assume(atom) => format!("assume {}", self.atom(atom)),
            Inference::Divide { atom, argument, at_most } => {
                format!("divide {} argument {} after {at_most}", self.atom(atom), argument + 1)
            }
        }
    }
}
