//! The assignment, in the order in which it was made. Levels never fall along it.

use super::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Value {
    Free,
    True,
    False,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Reason {
    /// A decision, a fact, or the other value of a decision whose models have all been listed.
    #[default]
    None,
    /// The other literal of a clause of two.
    Binary(Lit),
    Clause(u32),
    /// With the token that it wants back.
    Propagator(u32),
}

#[derive(Clone, Copy, Default)]
struct Assigned {
    level: u32,
    position: u32,
    reason: Reason,
}

#[derive(Clone, Default)]
pub(crate) struct Trail {
    literals: Vec<Lit>,
    /// Unit propagation has drawn the consequences of the literals before this.
    pub(super) propagated: usize,
    /// By literal.
    values: Vec<Value>,
    variables: Vec<Assigned>,
    /// Where each level starts.
    starts: Vec<u32>,
}

impl Trail {
    pub(super) fn reserve(&mut self, variables: usize) {
        self.variables.resize(variables, Assigned::default());
        self.values.resize(2 * variables, Value::Free);
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    /// The true literals.
    #[inline]
    pub fn literals(&self) -> &[Lit] {
        &self.literals
    }

    /// Those that hold whatever is decided.
    pub fn fixed(&self) -> &[Lit] {
        &self.literals[..self.start(1)]
    }

    /// By the index of the literal.
    pub fn values(&self) -> &[Value] {
        &self.values
    }

    #[inline]
    pub fn value(&self, lit: Lit) -> Value {
        self.values[lit.index()]
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Value::True
    }

    #[inline]
    pub fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Value::False
    }

    #[inline]
    pub fn is_free(&self, lit: Lit) -> bool {
        self.value(lit) == Value::Free
    }

    /// Whether it is true whatever is decided.
    #[inline]
    pub fn is_fixed(&self, lit: Lit) -> bool {
        self.is_true(lit) && self.level(lit) == 0
    }

    pub fn is_total(&self) -> bool {
        self.literals.len() == self.variables.len()
    }

    /// Of a literal that has a value.
    #[inline]
    pub fn level(&self, lit: Lit) -> usize {
        self.variables[lit.variable()].level as usize
    }

    /// Of a literal that has a value.
    #[inline]
    pub fn position(&self, lit: Lit) -> usize {
        self.variables[lit.variable()].position as usize
    }

    #[inline]
    pub(super) fn reason(&self, lit: Lit) -> Reason {
        self.variables[lit.variable()].reason
    }

    pub(super) fn set_reason(&mut self, lit: Lit, reason: Reason) {
        self.variables[lit.variable()].reason = reason;
    }

    /// The present level.
    #[inline]
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    /// The position of the decision of a level above 0, or the end if there is no such level yet.
    #[inline]
    pub(super) fn start(&self, level: usize) -> usize {
        self.starts.get(level - 1).map_or(self.literals.len(), |&start| start as usize)
    }

    pub(super) fn open_level(&mut self) {
        self.starts.push(self.literals.len() as u32);
    }

    pub(super) fn decide(&mut self, lit: Lit) {
        self.open_level();
        self.assign(lit, Reason::None);
    }

    #[inline]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_free(lit));
        self.values[lit.index()] = Value::True;
        self.values[(!lit).index()] = Value::False;
        let (level, position) = (self.starts.len() as u32, self.literals.len() as u32);
        self.variables[lit.variable()] = Assigned { level, position, reason };
        self.literals.push(lit);
    }

    #[inline]
    pub(super) fn undo_to(&mut self, level: usize, mut undone: impl FnMut(Lit)) {
        let start = self.start(level + 1);
        for lit in self.literals.drain(start..) {
            self.values[lit.index()] = Value::Free;
            self.values[(!lit).index()] = Value::Free;
            undone(lit);
        }
        self.starts.truncate(level);
        self.propagated = self.propagated.min(start);
    }
}
