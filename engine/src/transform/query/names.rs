//! Generated predicates, and the small clauses that are made of them.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{Atom, Predicate, Program, Term, TermKind, Variable};
use crate::source::Span;
use crate::term::Name;

/// Readable names that clash neither with the user's nor with each other.
#[derive(Clone, Debug, Default)]
pub(crate) struct QueryNames {
    taken: FxHashSet<Name>,
    /// How many names were tried for each stem.
    uses: FxHashMap<Name, usize>,
    given: FxHashMap<(&'static str, Predicate, String), Name>,
}

impl QueryNames {
    pub(super) fn avoiding(program: &Program) -> Self {
        let mut taken: FxHashSet<Name> =
            program.declarations.iter().map(|it| it.name.clone()).collect();
        program.visit_atoms(&mut |atom| {
            if !taken.contains(&atom.name) {
                taken.insert(atom.name.clone());
            }
        });
        Self { taken, ..Self::default() }
    }

    pub fn fresh(&mut self, stem: &str) -> Name {
        let count = self.uses.entry(stem.into()).or_default();
        loop {
            *count += 1;
            let name =
                if *count == 1 { stem.into() } else { smol_str::format_smolstr!("{stem}_{count}") };
            if self.taken.insert(Name::clone(&name)) {
                return name;
            }
        }
    }

    /// `role_name_suffix`, and the same name each time.
    pub fn of(&mut self, role: &'static str, predicate: &Predicate, suffix: &str) -> Name {
        let key = (role, predicate.clone(), suffix.to_owned());
        if let Some(name) = self.given.get(&key) {
            return name.clone();
        }
        let sign = if predicate.negative { "neg_" } else { "" };
        let name =
            self.fresh(format!("{role}_{sign}{}_{suffix}", predicate.name).trim_end_matches('_'));
        self.given.insert(key, name.clone());
        name
    }

    /// The atom's arguments under the name that its predicate has in this role.
    pub fn cast(&mut self, role: &'static str, atom: &Atom) -> Atom {
        Atom::new(atom.span, self.of(role, &atom.predicate(), ""), atom.arguments.to_vec())
    }
}

pub(super) fn atom_on(
    name: Name,
    variables: impl IntoIterator<Item = Variable>,
    span: Span,
) -> Atom {
    let arguments = variables.into_iter().map(|it| Term::new(span, TermKind::Variable(it)));
    Atom::new(span, name, arguments.collect())
}

/// The predicate with a variable of its own in each argument, and the names of those.
pub(crate) fn most_general(predicate: &Predicate, span: Span) -> (Atom, Vec<Name>) {
    let atom = atom_on(predicate.name.clone(), (0..predicate.arity as u32).map(Variable), span);
    let names = (1..=predicate.arity).map(|number| smol_str::format_smolstr!("X{number}"));
    (Atom { negative: predicate.negative, ..atom }, names.collect())
}
