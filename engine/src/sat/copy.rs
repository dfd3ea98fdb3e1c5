//! The clauses that CaDiCaL was given, which it cannot give back.

use super::Lit;

#[derive(Default)]
pub(super) struct ClauseCopy {
    literals: Vec<Lit>,
    ends: Vec<usize>,
}

impl ClauseCopy {
    pub fn add(&mut self, clause: impl Iterator<Item = Lit>) -> &[Lit] {
        let start = self.literals.len();
        self.literals.extend(clause);
        self.ends.push(self.literals.len());
        &self.literals[start..]
    }

    pub fn iter(&self) -> impl Iterator<Item = &[Lit]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.literals[start..end])
    }
}
