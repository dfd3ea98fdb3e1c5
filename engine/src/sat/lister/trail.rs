//! The assignment, in the order in which it was made.
//!
//! A literal may belong to a lower level than those before it, since no backjump passes the floor.

use crate::sat::Lit;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Reason {
    #[default]
    None,
    /// The other literal of a clause of two.
    Pair(Lit),
    Clause(u32),
}

#[derive(Clone, Copy, Default)]
struct Variable {
    level: u32,
    reason: Reason,
    was_true: bool,
    is_blamed: bool,
}

#[derive(Default)]
pub(super) struct Trail {
    pub literals: Vec<Lit>,
    /// The consequences of the literals before this have been drawn.
    pub propagated: usize,
    /// By literal.
    truth: Vec<bool>,
    variables: Vec<Variable>,
    /// Where each decision stands.
    starts: Vec<usize>,
}

impl Trail {
    pub fn reserve(&mut self, variables: usize) {
        self.variables.resize(variables, Variable::default());
        self.truth.resize(2 * variables, false);
    }

    pub fn variables(&self) -> usize {
        self.variables.len()
    }

    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.truth[lit.index()]
    }

    #[inline]
    pub fn is_free(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_true(!lit)
    }

    pub fn is_total(&self) -> bool {
        self.literals.len() == self.variables.len()
    }

    #[inline]
    pub fn level(&self, lit: Lit) -> usize {
        self.variables[lit.variable()].level as usize
    }

    #[inline]
    pub fn reason(&self, lit: Lit) -> Reason {
        self.variables[lit.variable()].reason
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.starts.len()
    }

    pub fn decision(&self, level: usize) -> Lit {
        self.literals[self.starts[level - 1]]
    }

    /// Says whether this is the first time since the literal got its value.
    pub fn blame(&mut self, lit: Lit) -> bool {
        !std::mem::replace(&mut self.variables[lit.variable()].is_blamed, true)
    }

    /// The variable with the value that it had last.
    pub fn as_before(&self, variable: usize) -> Lit {
        Lit::of(variable).signed(self.variables[variable].was_true)
    }

    pub fn decide(&mut self, lit: Lit) {
        self.starts.push(self.literals.len());
        self.assign(lit, self.depth(), Reason::None);
    }

    #[inline]
    pub fn assign(&mut self, lit: Lit, level: usize, reason: Reason) {
        self.truth[lit.index()] = true;
        self.variables[lit.variable()] =
            Variable { level: level as u32, reason, was_true: lit.is_positive(), is_blamed: false };
        self.literals.push(lit);
    }

    /// A true literal has turned out to hold whatever is decided.
    pub fn settle(&mut self, lit: Lit) {
        self.variables[lit.variable()].level = 0;
    }

    /// Literals of the remaining levels stay, and are propagated again.
    pub fn undo_to(&mut self, level: usize, mut freed: impl FnMut(usize)) {
        let Some(&start) = self.starts.get(level) else { return };
        let mut kept = start;
        for at in start..self.literals.len() {
            let lit = self.literals[at];
            if self.level(lit) <= level {
                self.literals[kept] = lit;
                kept += 1;
            } else {
                self.truth[lit.index()] = false;
                freed(lit.variable());
            }
        }
        self.literals.truncate(kept);
        self.starts.truncate(level);
        self.propagated = self.propagated.min(start);
    }
}
