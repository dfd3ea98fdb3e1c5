//! Finds each stable model once.

use super::Search;
use super::encoding::{Encoding, Purpose, atoms_of};
use crate::budget::{Budget, Stop};
use crate::ground::formula::Literal;
use crate::ground::program::GroundProgram;
use crate::sat::Lit;

pub(crate) struct Enumeration<'g> {
    pub search: Search<'g>,
    /// Two stable models differ in one of these. Each has the groups that it is in.
    decisive: Vec<(Lit, Vec<u32>)>,
}

impl<'g> Enumeration<'g> {
    pub fn new(ground: &'g GroundProgram, budget: &Budget) -> Result<Self, Stop> {
        let search = Search::of(Encoding::new(ground, Purpose::Listing, budget)?, budget)?;
        let encoding = &search.encoding;
        let (atoms, rules, mut decisive) = (&encoding.ground.atoms, &encoding.ground.rules, vec![]);
        for rule in &rules.list {
            let is_open = rule.is_choice || rules.head(rule).len() > 1;
            let own =
                atoms_of(rules.head(rule)).filter(|&it| is_open || atoms.relation(it).is_guessed);
            decisive.extend(own.map(|atom| encoding.known(Literal::atom(atom))));
        }
        decisive.retain(|own| own.variable() != encoding.circuit.truth.variable());
        decisive.sort_unstable();
        decisive.dedup_by_key(|own| own.variable());
        let with_groups = |own: Lit| {
            let groups = encoding.circuit.groups_of.get(&own);
            (own, groups.map_or(Vec::new(), |groups| groups.to_vec()))
        };
        let decisive = decisive.into_iter().map(with_groups).collect();
        Ok(Self { decisive, search })
    }

    /// Says whether it has found another.
    pub fn advance(&mut self) -> Result<bool, Stop> {
        if !self.search.find()? {
            return Ok(false);
        }
        let needs_signature = self.search.encoding.circuit.solver.needs_signatures();
        let signature = if needs_signature { self.signature() } else { Vec::new() };
        let encoding = &mut self.search.encoding;
        encoding.circuit.solver.pass_model(encoding.own_variables, signature);
        Ok(true)
    }

    /// A true member of a group speaks for the false ones.
    fn signature(&self) -> Vec<Lit> {
        let encoding = &self.search.encoding;
        let mut is_taken = vec![false; encoding.circuit.exact_sizes.len()];
        let taken = self.decisive.iter().filter(|(own, _)| encoding.is_true(*own));
        taken.flat_map(|(_, groups)| groups).for_each(|&group| is_taken[group as usize] = true);
        let needed = self.decisive.iter().filter_map(|(own, groups)| {
            let is_true = encoding.is_true(*own);
            (is_true || !groups.iter().any(|&group| is_taken[group as usize]))
                .then(|| own.signed(is_true))
        });
        needed.collect()
    }
}
