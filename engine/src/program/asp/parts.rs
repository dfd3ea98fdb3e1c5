//! `#program` parts and external atoms: what a run may add to the `base` part, or set in it.

use super::{Asp, Atom, Statement, Term, TermKind};
use crate::source::Span;
use crate::term::Name;

/// One `#program` directive other than `#program base.` Several may have one name.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub span: Span,
    pub name: Name,
    pub parameters: Vec<Name>,
    /// The places of its statements in [`Asp::other_parts`].
    pub members: Vec<usize>,
}

/// A part with a value for each parameter, as in `step(3)`.
#[derive(Clone, Debug)]
pub(crate) struct PartCall {
    pub name: Name,
    pub arguments: Vec<TermKind>,
}

/// Gives one external atom a value.
#[derive(Clone, Debug)]
pub(crate) struct Assignment {
    /// Each argument has one value.
    pub atom: Atom,
    /// None leaves it free.
    pub value: Option<bool>,
}

impl Part {
    pub fn answers(&self, call: &PartCall) -> bool {
        self.name == call.name && self.parameters.len() == call.arguments.len()
    }
}

impl Asp {
    /// The statements of the part, with the call's values in the place of its parameters.
    pub fn instances(&self, call: &PartCall) -> Vec<Statement> {
        let mut instances = Vec::new();
        for part in self.parts.iter().filter(|part| part.answers(call)) {
            for &member in &part.members {
                let mut instance = self.other_parts[member].clone();
                instance.visit_terms_mut(&mut |term| substitute(term, part, call));
                instances.push(instance);
            }
        }
        instances
    }
}

fn substitute(term: &mut Term, part: &Part, call: &PartCall) {
    if let TermKind::External(name, arguments) = &term.kind
        && arguments.is_empty()
        && let Some(position) = part.parameters.iter().position(|parameter| parameter == name)
    {
        term.kind = call.arguments[position].clone();
    } else {
        term.children_mut().iter_mut().for_each(|child| substitute(child, part, call));
    }
}
