//! A refutation of propositional clauses, as lemmas that each follow by unit propagation.
//!
//! The solver only lists what it learns. Going backwards through that list, as DRAT-trim does, shows
//! which lemmas are needed and which clauses each rests on.

use super::{Backend, Cdcl, Lit};
use crate::budget::Stop;
use crate::work::{Effort, Pause};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Hint {
    /// One of the clauses that were given.
    Given(usize),
    Lemma(usize),
}

/// With its literals false, each of its hints in turn has one literal left, and the last has none.
pub(crate) struct Lemma {
    pub clause: Vec<Lit>,
    pub hints: Vec<Hint>,
}

/// The last lemma is empty, and each needs only earlier ones. None if the clauses have a model.
pub(crate) fn refutation(
    given: &[&[Lit]],
    effort: &mut Effort,
) -> Result<Option<Vec<Lemma>>, Stop> {
    let variables =
        given.iter().copied().flatten().map(|lit| lit.variable() + 1).max().unwrap_or(0);
    let mut trimmer = Trimmer::new(variables);
    // Many refutations need no search.
    let mut conflict = given.iter().find_map(|clause| trimmer.add(clause));
    if conflict.is_none() {
        let mut solver = Cdcl::listing_lemmas();
        let first = solver.variables(variables).variable();
        let moved = |lit: &Lit, variable| Lit::of(variable).signed(lit.is_positive());
        for clause in given {
            solver.add(clause.iter().map(|lit| moved(lit, lit.variable() + first)));
        }
        if solver.solve_slice(&[], effort).map_err(Pause::into_stop)? {
            return Ok(None);
        }
        for learned in solver.take_lemmas() {
            effort.poll(|| trimmer.bytes())?;
            let clause =
                Vec::from_iter(learned.iter().map(|lit| moved(lit, lit.variable() - first)));
            conflict = trimmer.add(&clause);
            if conflict.is_some() {
                break;
            }
        }
    }
    conflict.map_or(Ok(None), |conflict| trimmer.trim(conflict, given.len(), effort))
}

/// A clause by its number, or a literal that is fixed, by its variable.
#[derive(Clone, Copy)]
enum Node {
    Clause(usize),
    Unit(usize),
}

struct Trimmer {
    /// The first two literals of each are watched.
    clauses: Vec<Vec<Lit>>,
    /// By clause: the length of the trail before it was added.
    trail_lengths: Vec<usize>,
    /// By the index of a literal.
    watchers: Vec<Vec<usize>>,
    is_true: Vec<bool>,
    trail: Vec<Lit>,
    propagated: usize,
    /// By variable: its place on the trail, and the clause that implied it.
    reasons: Vec<(usize, Option<usize>)>,
    is_seen: Vec<bool>,
    /// The clauses from this one on are left out.
    end: usize,
}

impl Trimmer {
    fn new(variables: usize) -> Self {
        Self {
            clauses: Vec::new(),
            trail_lengths: Vec::new(),
            watchers: vec![Vec::new(); 2 * variables],
            is_true: vec![false; 2 * variables],
            trail: Vec::new(),
            propagated: 0,
            reasons: vec![(0, None); variables],
            is_seen: vec![false; variables],
            end: usize::MAX,
        }
    }

    fn bytes(&self) -> usize {
        200 * self.clauses.len()
    }

    fn is_false(&self, lit: Lit) -> bool {
        self.is_true[(!lit).index()]
    }

    fn assign(&mut self, lit: Lit, reason: Option<usize>) {
        self.is_true[lit.index()] = true;
        self.reasons[lit.variable()] = (self.trail.len(), reason);
        self.trail.push(lit);
    }

    fn undo_to(&mut self, length: usize) {
        self.trail.drain(length..).for_each(|lit| self.is_true[lit.index()] = false);
        self.propagated = length;
    }

    /// Gives a clause that is then false, if there is one.
    fn add(&mut self, literals: &[Lit]) -> Option<usize> {
        let (number, mut clause) = (self.clauses.len(), literals.to_vec());
        clause.sort_unstable_by_key(|&lit| (self.is_false(lit), lit));
        clause.dedup();
        self.trail_lengths.push(self.trail.len());
        let open = clause.iter().take(2).take_while(|&&lit| !self.is_false(lit)).count();
        if open == 2 {
            clause[..2].iter().for_each(|lit| self.watchers[lit.index()].push(number));
        } else if open == 1 && !self.is_true[clause[0].index()] {
            self.assign(clause[0], Some(number));
        }
        self.clauses.push(clause);
        if open == 0 { Some(number) } else { self.propagate() }
    }

    fn propagate(&mut self) -> Option<usize> {
        let mut conflict = None;
        while let Some(&lit) = self.trail.get(self.propagated).filter(|_| conflict.is_none()) {
            self.propagated += 1;
            let mut watchers = std::mem::take(&mut self.watchers[(!lit).index()]);
            watchers.retain(|&number| {
                if number >= self.end || conflict.is_some() {
                    return number < self.end;
                }
                let (clause, is_true) = (&mut self.clauses[number], &self.is_true);
                if clause[0] == !lit {
                    clause.swap(0, 1);
                }
                let other = clause[0];
                if is_true[other.index()] {
                    return true;
                }
                if let Some(at) = (2..clause.len()).find(|&at| !is_true[(!clause[at]).index()]) {
                    clause.swap(1, at);
                    self.watchers[clause[1].index()].push(number);
                    return false;
                }
                match self.is_false(other) {
                    true => conflict = Some(number),
                    false => self.assign(other, Some(number)),
                }
                true
            });
            self.watchers[(!lit).index()] = watchers;
        }
        conflict
    }

    /// What makes these variables' literals hold, in the order of the trail. Those below `fixed` on it
    /// stand for themselves.
    fn behind(&mut self, mut open: Vec<usize>, fixed: usize) -> Vec<Node> {
        let mut met = Vec::new();
        while let Some(variable) = open.pop() {
            if !std::mem::replace(&mut self.is_seen[variable], true) {
                met.push(variable);
                if let (place, Some(reason)) = self.reasons[variable]
                    && place >= fixed
                {
                    open.extend(self.clauses[reason].iter().map(|lit| lit.variable()));
                }
            }
        }
        met.iter().for_each(|&variable| self.is_seen[variable] = false);
        met.sort_unstable_by_key(|&variable| self.reasons[variable].0);
        let node = |variable: usize| match self.reasons[variable] {
            (place, _) if place < fixed => Some(Node::Unit(variable)),
            (_, reason) => reason.map(Node::Clause),
        };
        met.into_iter().filter_map(node).collect()
    }

    fn through(&mut self, conflict: usize, fixed: usize) -> Vec<Node> {
        let variables = self.clauses[conflict].iter().map(|lit| lit.variable()).collect();
        let mut hints = self.behind(variables, fixed);
        hints.push(Node::Clause(conflict));
        hints
    }

    /// The hints of a learned clause, with the trail as it was before it. None if it does not follow.
    fn justify(&mut self, number: usize) -> Option<Vec<Node>> {
        let (fixed, clause) = (self.trail.len(), self.clauses[number].clone());
        if let Some(lit) = clause.iter().find(|lit| self.is_true[lit.index()]) {
            return Some(vec![Node::Unit(lit.variable())]);
        }
        for &lit in &clause {
            if !self.is_false(lit) {
                self.assign(!lit, None);
            }
        }
        let hints = self.propagate().map(|conflict| self.through(conflict, fixed));
        self.undo_to(fixed);
        hints
    }

    fn trim(
        mut self,
        conflict: usize,
        given: usize,
        effort: &mut Effort,
    ) -> Result<Option<Vec<Lemma>>, Stop> {
        // Each needed node with its clause and hints, the last first.
        let mut found = vec![(None, Vec::new(), self.through(conflict, self.trail.len()))];
        let mut is_needed = [vec![false; self.clauses.len()], vec![false; self.reasons.len()]];
        let place = |node: Node| match node {
            Node::Clause(number) => (0, number),
            Node::Unit(variable) => (1, variable),
        };
        let need = |is_needed: &mut [Vec<bool>; 2], hints: &[Node]| {
            hints.iter().map(|&hint| place(hint)).for_each(|(kind, at)| is_needed[kind][at] = true)
        };
        need(&mut is_needed, &found[0].2);
        for number in (0..self.clauses.len()).rev() {
            effort.poll(|| self.bytes() + 200 * found.len())?;
            for at in (self.trail_lengths[number]..self.trail.len()).rev() {
                let lit = self.trail[at];
                if let (true, (_, Some(reason))) =
                    (is_needed[1][lit.variable()], self.reasons[lit.variable()])
                {
                    let others = self.clauses[reason].iter().filter(|&&other| other != lit);
                    let mut hints =
                        Vec::from_iter(others.map(|other| Node::Unit(other.variable())));
                    hints.push(Node::Clause(reason));
                    need(&mut is_needed, &hints);
                    found.push((Some(Node::Unit(lit.variable())), vec![lit], hints));
                }
            }
            self.undo_to(self.trail_lengths[number]);
            self.end = number;
            if number >= given && is_needed[0][number] {
                effort.spend(1000);
                let Some(hints) = self.justify(number) else { return Ok(None) };
                need(&mut is_needed, &hints);
                found.push((Some(Node::Clause(number)), self.clauses[number].clone(), hints));
            }
        }
        let mut names = [
            Vec::from_iter((0..self.clauses.len()).map(Hint::Given)),
            vec![Hint::Given(0); self.reasons.len()],
        ];
        let mut lemmas = Vec::new();
        for (node, clause, hints) in found.into_iter().rev() {
            let hints =
                Vec::from_iter(hints.into_iter().map(place).map(|(kind, at)| names[kind][at]));
            // A unit that was given or learned as such needs no lemma of its own.
            let is_alias = matches!(node, Some(Node::Unit(_))) && hints.len() == 1;
            if let Some((kind, at)) = node.map(place) {
                names[kind][at] = if is_alias { hints[0] } else { Hint::Lemma(lemmas.len()) };
            }
            if !is_alias {
                lemmas.push(Lemma { clause, hints });
            }
        }
        Ok(Some(lemmas))
    }
}
