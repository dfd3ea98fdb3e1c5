//! A body that is asked about on its own, with values for some of its variables.

use super::{Compiler, PartialHead};
use crate::budget::Stop;
use crate::ground::asp::rule::{Head, Part};
use crate::program::asp::{BodyLiteral, Term};
use crate::source::Span;
use crate::term::Name;

/// The variables of a statement, and which of them stand outside its elements and conditions.
#[derive(Clone, Debug, Default)]
pub(crate) struct Variables {
    pub names: Vec<Name>,
    pub is_global: Vec<bool>,
}

impl<'a> Compiler<'a> {
    /// Adds a rule for each way to choose from the pools, with the `outputs` as its answer. A global
    /// variable has the slot of its own number.
    pub fn add_question(
        &mut self,
        variables: &'a Variables,
        body: &[BodyLiteral],
        outputs: &[Term],
    ) -> Result<(), Stop> {
        self.names = &variables.names;
        let globals = variables.is_global.iter().enumerate();
        self.slots = globals.map(|(number, &is_global)| is_global.then_some(number)).collect();
        self.for_each_choice(|this, scope| {
            this.slot_count = variables.names.len();
            this.uses.clear();
            let outputs = Vec::from_iter(outputs.iter().map(|term| this.term(scope, term)));
            scope.parts.extend(outputs.iter().cloned().map(Part::Defined));
            this.add_instance(
                scope,
                PartialHead::Whole(Head::Answer(outputs)),
                body,
                Span::default(),
            )
        })
    }
}
