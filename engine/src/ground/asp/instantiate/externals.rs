//! The rules that give external atoms their values, once all other rules are known.

use super::Grounder;
use super::head::External;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::ground::atoms::{AtomId, State};
use crate::ground::formula::Literal;
use crate::ground::program::Entry;
use crate::program::Program;
use crate::program::asp::{Assignment, Atom};

impl Grounder<'_> {
    /// An atom that a rule may derive is not external. Gives a warning for each assignment in vain.
    pub(super) fn add_externals(&mut self, program: &Program) -> Vec<Diagnostic> {
        let mut externals = std::mem::take(&mut self.externals);
        if !externals.is_empty() {
            let heads = self.rules.list.iter().flat_map(|rule| self.rules.head(rule));
            let mut heads = Vec::from_iter(heads.copied());
            heads.sort_unstable();
            externals.retain(|&atom, _| {
                heads.binary_search(&Literal::atom(atom)).is_err()
                    && self.atoms.state(atom) != State::Fact
            });
        }
        let mut warnings = Vec::new();
        for Assignment { atom, value } in &program.asp.assignments {
            let declared = self.written_atom(atom).and_then(|atom| externals.get_mut(&atom));
            match declared.filter(|declared| declared.value != External::Released) {
                Some(declared) => {
                    declared.value = match value {
                        Some(true) => External::True,
                        Some(false) => External::False,
                        None => External::Free,
                    }
                }
                // The user did not set `incmode`'s own atoms.
                None if atom.span.range().is_empty() => {}
                None => warnings.push(not_external(program, atom)),
            }
        }
        for (atom, declared) in externals {
            match declared.value {
                External::True => self.rules.add(declared.origin, false, &[atom], []),
                External::Free => self.rules.add(declared.origin, true, &[atom], []),
                External::False => self.ledger.note(declared.origin, Entry::External(atom)),
                External::Released => {}
            }
        }
        warnings
    }

    fn written_atom(&mut self, atom: &Atom) -> Option<AtomId> {
        let predicate = self.atoms.number(&atom.predicates().next()?)?;
        self.atoms.find(predicate, &self.bindings.values.evaluate_all(&atom.pool[0])?)
    }
}

fn not_external(program: &Program, atom: &Atom) -> Diagnostic {
    let message =
        format!("`{}` is not an external atom, so it is not set", program.sources.text(atom.span));
    Diagnostic::new(Code::Ignored, atom.span, message)
        .with_severity(Severity::Warning)
        .with_help("an `#external` statement must declare it, and no rule may derive it")
}
