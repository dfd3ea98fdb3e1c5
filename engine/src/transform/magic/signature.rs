//! The symbols from which a program's Herbrand universe is built.

use rustc_hash::FxHashSet;

use crate::program::{Literal, Program, Term, TermKind};
use crate::source::Span;
use crate::term::Name;

/// In order of first occurrence. There is always a constant.
#[derive(Clone, Debug, Default)]
pub(crate) struct Signature {
    pub constants: Vec<Term>,
    /// Names and arities.
    pub functions: Vec<(Name, usize)>,
    pub has_lists: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    Integer(i64),
    String(&'a str),
    Function(&'a str, usize),
}

impl Signature {
    pub fn of(program: &Program) -> Self {
        let mut signature = Self::default();
        let mut seen = FxHashSet::default();
        let mut note = |term| signature.note(term, &mut seen);
        for clause in &program.clauses {
            clause.visit_terms(&mut |argument| argument.visit(&mut note));
        }
        let queried = program.queries.iter().flat_map(|query| &query.body).flat_map(Literal::terms);
        queried.for_each(|argument| argument.visit(&mut note));
        let constant = |kind| Term::new(Span::default(), kind);
        if signature.has_lists {
            signature.constants.push(constant(TermKind::List(Box::default(), None)));
        }
        if signature.constants.is_empty() {
            signature.constants.push(constant(TermKind::Function("a".into(), Box::default())));
        }
        signature
    }

    fn note<'a>(&mut self, term: &'a Term, seen: &mut FxHashSet<Key<'a>>) {
        let key = match &term.kind {
            TermKind::Integer(value) => Key::Integer(*value),
            TermKind::String(text) => Key::String(text),
            TermKind::Function(name, arguments) => Key::Function(name, arguments.len()),
            TermKind::List(..) => return self.has_lists = true,
            _ => return,
        };
        if seen.insert(key) {
            match &term.kind {
                TermKind::Function(name, arguments) if !arguments.is_empty() => {
                    self.functions.push((name.clone(), arguments.len()));
                }
                _ => self.constants.push(term.clone()),
            }
        }
    }
}
