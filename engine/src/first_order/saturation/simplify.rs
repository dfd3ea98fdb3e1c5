//! Replaces clauses by simpler ones, with the help of the active clauses.

use super::Saturation;
use super::active::{ClauseSummary, IndexContext, key, summarise};
use super::clause::{ClauseLiterals, ClauseState, DerivedClause, Id, features, mirrored, size};
use super::record::Inference;
use super::subsume::{Subsumption, subsumption};

impl Saturation {
    /// Whether the clause was redundant. If so it is gone, and what replaces it is the next fresh one.
    pub(super) fn simplify(&mut self, id: Id) -> bool {
        if let Some((literals, used)) = self.rewritten(id) {
            self.replace(id, Some(literals), &used, "rewriting");
            return true;
        }
        if self.simplify_equations(id) {
            return true;
        }
        let clause = &mut self.clauses[id as usize];
        clause.features = features(&self.bank, &clause.literals);
        self.steps += size(&self.bank, &clause.literals);
        let summary = summarise(id, clause);
        let mut candidates = Vec::new();
        for literal in &clause.literals {
            for atom in
                std::iter::once(literal.atom()).chain(mirrored(&mut self.bank, literal.atom()))
            {
                self.active.by_key.generalisations(&self.bank, atom, &mut candidates);
            }
        }
        self.keep_distinct(&mut candidates, |candidate| candidate.may_subsume(&summary));
        candidates.iter().any(|candidate| self.subsume(candidate.clause, id))
    }

    /// Looks for a literal whose sides differ only by a unit equation that cannot be oriented.
    fn simplify_equations(&mut self, id: Id) -> bool {
        for at in 0..self.clause(id).literals.len() {
            let literal = self.clause(id).literals[at];
            let Some(equation) = self.bank.sides(literal.atom()).and_then(|it| self.equating(it))
            else {
                continue;
            };
            let remains = (!literal.is_positive()).then(|| {
                self.note_match(equation);
                let mut literals = self.clause(id).literals.clone();
                literals.remove(at);
                literals
            });
            self.replace(id, remains, &[equation], "rewriting");
            return true;
        }
        false
    }

    /// Simplifies the other active clauses with one that has just become active.
    pub(super) fn simplify_with(&mut self, given: Id) {
        let clause = &self.clauses[given as usize];
        let summary = summarise(given, clause);
        let atom = key(&self.bank, &clause.literals);
        let mut context =
            IndexContext { bank: &self.bank, order: &mut self.order, has_equality: true };
        let mut rewritable = Vec::new();
        for rule in context.rules(given, clause) {
            self.rules_added += 1;
            self.has_unoriented_rules |= !rule.is_oriented;
            self.active.terms.instances(&self.bank, rule.left, &mut rewritable);
        }
        let mut candidates = Vec::new();
        for atom in std::iter::once(atom).chain(mirrored(&mut self.bank, atom)) {
            self.active.by_atom.instances(&self.bank, atom, &mut candidates);
        }
        self.keep_distinct(&mut candidates, |candidate| summary.may_subsume(candidate));
        candidates.iter().for_each(|candidate| _ = self.subsume(given, candidate.clause));
        rewritable.sort_unstable();
        rewritable.dedup();
        for id in rewritable {
            if id != given
                && self.clause(id).state.simplifies()
                && let Some((literals, used)) = self.rewritten(id)
            {
                self.replace(id, Some(literals), &used, "rewriting");
            }
        }
    }

    /// Leaves the active candidates that pass the test, each once, the shortest first.
    fn keep_distinct(
        &mut self,
        candidates: &mut Vec<ClauseSummary>,
        test: impl Fn(&ClauseSummary) -> bool,
    ) {
        self.steps += candidates.len() / 2;
        candidates.retain(|it| test(it) && self.clause(it.clause).state.simplifies());
        self.steps += 2 * candidates.len();
        candidates.sort_unstable_by_key(|candidate| (candidate.length, candidate.clause));
        candidates.dedup_by_key(|candidate| candidate.clause);
    }

    fn subsume(&mut self, general: Id, special: Id) -> bool {
        let [shorter, longer] = [general, special].map(|id| &self.clauses[id as usize].literals);
        self.steps += 4 + shorter.len() * longer.len() / 2;
        let remains =
            match subsumption(&self.bank, &mut self.matcher, shorter, longer, &mut self.steps) {
                None => return false,
                Some(Subsumption::Whole) => None,
                Some(Subsumption::Literal(at)) => {
                    let mut literals = longer.clone();
                    literals.remove(at);
                    self.note_match(general);
                    Some(literals)
                }
            };
        self.replace(special, remains, &[general], "subsumption resolution");
        true
    }

    /// If the helpers rest on assumptions that the clause does not, it is only frozen.
    fn replace(
        &mut self,
        id: Id,
        literals: Option<ClauseLiterals>,
        helpers: &[Id],
        rule: &'static str,
    ) {
        let is_needed = literals.is_some();
        let matches = self.matches.as_mut().filter(|_| is_needed).map(std::mem::take);
        let record = matches.and_then(|it| self.record_of(Inference::Simplification(rule, id, it)));
        let old = self.clause(id);
        let mut new = DerivedClause::new(literals.unwrap_or_default());
        (new.depth, new.premises, new.record) = (old.depth, old.premises, record);
        new.inherit(id, old);
        helpers.iter().for_each(|&helper| new.inherit(helper, self.clause(helper)));
        let mut extra = new.assumptions.clone();
        extra.retain(|assumption| !old.assumptions.contains(assumption));
        self.withdraw(
            id,
            if extra.is_empty() { ClauseState::Retired } else { ClauseState::Frozen },
        );
        extra.into_iter().for_each(|assumption| self.splitter.freeze(id, assumption));
        if is_needed {
            self.fresh.push_front(new);
        }
    }
}
