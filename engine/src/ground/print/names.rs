//! How atoms and terms are spelled.

use super::Unprinted;
use crate::budget::{Budget, Stop};
use crate::ground::atoms::AtomId;
use crate::ground::program::GroundProgram;
use crate::program::Predicate;
use crate::term::{Ground, TermId, write_name};

/// A refusal quotes no more of a term than this.
const LONGEST_QUOTE: usize = 60;
/// The text of an MGTP term that is longer than this has been cut.
const LONGEST_TERM: usize = 1 << 24;

pub(super) struct Names<'g> {
    ground: &'g GroundProgram,
    budget: &'g Budget,
    /// Whether what only MGTP can spell, such as a list, is refused.
    is_strict: bool,
    /// Starts the names of hidden and auxiliary atoms, and none of the user's.
    pub prefix: String,
}

impl<'g> Names<'g> {
    pub fn new(ground: &'g GroundProgram, is_strict: bool, budget: &'g Budget) -> Self {
        let mut prefix = String::from("aux");
        let names = ground.atoms.relations.iter().map(|relation| &relation.predicate.name);
        while names.clone().any(|name| name.starts_with(&prefix)) {
            prefix.insert(0, '_');
        }
        Self { ground, budget, is_strict, prefix }
    }

    pub fn write_atom(&self, out: &mut String, atom: AtomId) -> Result<(), Unprinted> {
        let relation = self.ground.atoms.relation(atom);
        if relation.is_hidden {
            out.push_str(&self.prefix);
            out.push_str(&relation.predicate.name);
        } else {
            self.write_predicate(out, &relation.predicate)?;
        }
        let arguments = self.ground.atoms.arguments(atom);
        for (at, &argument) in arguments.iter().enumerate() {
            out.push(if at == 0 { '(' } else { ',' });
            self.write_term(out, argument)?;
        }
        if !arguments.is_empty() {
            out.push(')');
        }
        Ok(())
    }

    /// With its sign, and without its arity.
    pub fn write_predicate(
        &self,
        out: &mut String,
        predicate: &Predicate,
    ) -> Result<(), Unprinted> {
        if predicate.negative {
            out.push('-');
        }
        if self.ground.language.dialect().has_clingo_terms || is_identifier(&predicate.name) {
            out.push_str(&predicate.name);
            return Ok(());
        }
        let start = out.len();
        // Writing to a `String` cannot fail.
        let _ = write_name(out, &predicate.name);
        self.tolerate(&out[start..])
    }

    pub fn write_term(&self, out: &mut String, term: TermId) -> Result<(), Unprinted> {
        let values = &self.ground.values;
        if self.ground.language.dialect().has_clingo_terms || self.is_clingos(term)? {
            return Ok(values.write(out, term, self.budget, 0)?);
        }
        let start = out.len();
        values.terms.write(out, term);
        if out.len() - start > LONGEST_TERM {
            return Err(Stop::Memory.into());
        }
        self.tolerate(&out[start..])
    }

    fn tolerate(&self, foreign: &str) -> Result<(), Unprinted> {
        if !self.is_strict {
            return Ok(());
        }
        let mut quote = String::from_iter(foreign.chars().take(LONGEST_QUOTE));
        if quote.len() < foreign.len() {
            quote.push('…');
        }
        Err(Unprinted::Term(quote))
    }

    /// Whether clingo has this term of an MGTP program too.
    fn is_clingos(&self, term: TermId) -> Result<bool, Stop> {
        let terms = &self.ground.values.terms;
        let mut pending = smallvec::SmallVec::<[TermId; 8]>::from_slice(&[term]);
        // Shared subterms can make the walk exponentially long.
        for _ in 0..LONGEST_TERM {
            self.budget.tick()?;
            let Some(term) = pending.pop() else { return Ok(true) };
            let is_shared = match terms.get(term) {
                Ground::Integer(value) => i32::try_from(value).is_ok(),
                Ground::String(text) => !terms.name(text).contains(['\0', '\r']),
                Ground::Function(name, arguments) => {
                    pending.extend_from_slice(arguments);
                    is_identifier(terms.name(name))
                }
            };
            if !is_shared {
                return Ok(false);
            }
        }
        Err(Stop::Memory)
    }
}

/// Whether both languages read it as a name, without quotes.
fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_lowercase())
        && name.chars().all(|next| next.is_ascii_alphanumeric() || next == '_')
        && name != "not"
}
