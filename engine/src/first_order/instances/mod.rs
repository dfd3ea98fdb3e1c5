//! Instantiation guided by a model: model generation with a SAT solver to choose the branches.
//!
//! The solver holds every instance whose premises are all *active*. It proposes a model, the atoms
//! that this model needs become active, and joins find the new instances. When a model needs only
//! active atoms, every other instance has a false premise, so it is a model of the clauses.

mod join;
mod rules;
mod steps;

use std::collections::VecDeque;

use join::{InstanceJoin, JoinStep};
use rules::JoinRules;

use crate::budget::{Budget, Stop};
use crate::first_order::clauses::{
    Bank, FirstOrderMethod, FirstOrderVerdict, Problem, Steps, SymbolRole, Term,
};
use crate::sat::Log;
use crate::sat::{Backend, Cadical, Lit};
use crate::work::{Effort, Pause};

/// The fewest steps of joining between two models, unless the first is known to have failed.
const MIN_ROUND: u64 = 20_000;
/// How often to go through the instances for the atoms that a model needs, before taking all.
const MAX_PASSES: usize = 4;

/// An atom that stands in some instance. It is numbered as its propositional variable.
#[derive(Clone, Copy, Debug)]
struct InstanceAtom {
    term: Term,
    lit: Lit,
    /// Its value in every model, if unit propagation has fixed it.
    known: Option<bool>,
    /// Whether it is in the last model, or was guessed since to satisfy a new instance.
    is_wanted: bool,
    is_active: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Membership {
    Outside,
    Member,
}

/// Which atoms become active.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Pace {
    /// Only those that a model needs.
    Lazy,
    /// In the end all that could be derived, which saves rounds when there are not too many.
    Eager,
}

pub(crate) struct Instances {
    pace: Pace,
    bank: Bank,
    rules: JoinRules,
    join: InstanceJoin,
    solver: Cadical,
    log: Log,
    /// If a proof is wanted: the rule of each clause in the log.
    logged_rules: Option<Vec<u32>>,
    /// After a refutation.
    core: Vec<usize>,
    atoms: Vec<InstanceAtom>,
    /// By term: the number of its atom.
    numbers: Vec<Option<u32>>,
    /// By term, for domain atoms.
    memberships: Vec<Membership>,
    /// Wanted atoms and domain atoms that are not yet active.
    wanted: VecDeque<usize>,
    members: VecDeque<Term>,
    /// At an eager pace: conclusions to make active when no atom is wanted.
    derivable: VecDeque<usize>,
    ground_rules_added: usize,
    /// The step at which to ask for the next model.
    round_end: u64,
    clause: Vec<Lit>,
}

impl Instances {
    /// The problem's equality must be axiomatised.
    pub fn new(problem: &Problem, pace: Pace) -> Self {
        let mut bank = problem.bank.clone();
        let rules = JoinRules::new(problem, &mut bank);
        let members = rules.first_members(&mut bank);
        let mut instances = Self {
            join: InstanceJoin::new(&bank, &rules.rules),
            bank,
            rules,
            solver: Cadical::default(),
            log: Log::default(),
            logged_rules: None,
            core: Vec::new(),
            atoms: Vec::new(),
            numbers: Vec::new(),
            memberships: Vec::new(),
            wanted: VecDeque::new(),
            members: VecDeque::new(),
            derivable: VecDeque::new(),
            pace,
            ground_rules_added: 0,
            round_end: 0,
            clause: Vec::new(),
        };
        members.into_iter().for_each(|member| instances.add_member(member));
        instances
    }

    fn number(&mut self, term: Term) -> usize {
        self.numbers.resize(self.numbers.len().max(term.index() + 1), None);
        *self.numbers[term.index()].get_or_insert_with(|| {
            let lit = self.solver.variable();
            self.atoms.push(InstanceAtom {
                term,
                lit,
                known: None,
                is_wanted: false,
                is_active: false,
            });
            lit.variable() as u32
        }) as usize
    }

    fn add_member(&mut self, atom: Term) {
        self.memberships.resize(self.memberships.len().max(atom.index() + 1), Membership::Outside);
        let old = std::mem::replace(&mut self.memberships[atom.index()], Membership::Member);
        if old == Membership::Outside {
            self.members.push_back(atom);
        }
    }

    /// Adds the instance that the join has just found, or a ground rule.
    fn add_instance(&mut self, rule: usize, effort: &mut Effort) {
        let mut clause = std::mem::take(&mut self.clause);
        clause.clear();
        let known_atoms = self.atoms.len();
        if self.instantiate(rule, &mut clause, effort) {
            effort.spend(Cadical::steps_to_add(1, clause.len()));
            self.solver.add(clause.iter().copied());
            self.log.push(&clause, Some(self.rules.rules[rule].source));
            self.logged_rules.iter_mut().for_each(|rules| rules.push(rule as u32));
            self.repair(&clause);
            if self.pace == Pace::Eager {
                let conclusions =
                    clause.iter().filter(|lit| lit.is_positive()).map(|lit| lit.variable());
                self.derivable.extend(conclusions.filter(|&number| !self.atoms[number].is_active));
            }
        }
        effort.spend(40 * (self.atoms.len() - known_atoms));
        self.clause = clause;
    }

    /// False if the instance is of no use.
    fn instantiate(&mut self, rule: usize, clause: &mut Vec<Lit>, effort: &mut Effort) -> bool {
        for at in 0..self.rules.rules[rule].conclusions.len() {
            let pattern = self.rules.rules[rule].conclusions[at];
            effort.spend(6 + self.bank.size(pattern));
            let term = self.join.matcher.instance(&mut self.bank, pattern);
            if self.bank.size(term) == Bank::MAX_SIZE {
                self.rules.is_exact = false;
                return false;
            }
            let number = self.number(term);
            if self.atoms[number].known == Some(true) {
                return false;
            }
            clause.push(self.atoms[number].lit);
        }
        for at in 0..self.rules.rules[rule].premises.len() {
            let rule = &self.rules.rules[rule];
            let term = if rule.is_ground { rule.premises[at] } else { self.join.matched[at] };
            if self.memberships.get(term.index()) != Some(&Membership::Member) {
                let number = self.number(term);
                clause.push(!self.atoms[number].lit);
            }
        }
        true
    }

    /// Guesses how the next model will satisfy a new clause, which saves most calls of the solver.
    fn repair(&mut self, clause: &[Lit]) {
        let atom = |lit: &Lit| self.atoms[lit.variable()];
        let is_possible = |lit: &&Lit| atom(lit).known != Some(!lit.is_positive());
        let is_satisfied = clause.iter().any(|lit| atom(lit).is_wanted == lit.is_positive());
        let guess = clause.iter().filter(is_possible).find(|lit| lit.is_positive()).copied();
        let mut possible = clause.iter().filter(is_possible);
        if let (Some(only), None) = (possible.next(), possible.next()) {
            self.atoms[only.variable()].known = Some(only.is_positive());
        }
        match guess {
            _ if is_satisfied => {}
            Some(guess) => {
                self.atoms[guess.variable()].is_wanted = true;
                self.wanted.push_back(guess.variable());
            }
            None => self.round_end = self.round_end.saturating_sub(MIN_ROUND),
        }
    }

    /// Makes the next atom active. False if none is waiting.
    fn activate_next(&mut self, effort: &mut Effort) -> bool {
        let term = loop {
            if let Some(member) = self.members.pop_front() {
                break member;
            }
            let Some(number) = self.wanted.pop_front().or_else(|| self.derivable.pop_front())
            else {
                return false;
            };
            if !std::mem::replace(&mut self.atoms[number].is_active, true) {
                break self.atoms[number].term;
            }
        };
        if !self.rules.is_exact {
            self.add_arguments_to_domains(term);
        }
        self.join.activate(&self.bank, term, effort);
        true
    }

    /// A sort with functions cannot be listed, so its variables range over the terms met so far.
    fn add_arguments_to_domains(&mut self, atom: Term) {
        let mut terms = self.bank.arguments(atom).to_vec();
        if self.memberships.get(atom.index()) == Some(&Membership::Member) {
            terms = self.bank.arguments(terms[0]).to_vec();
        }
        for term in terms {
            if let Some(member) = self.rules.membership(&mut self.bank, term) {
                self.add_member(member);
            }
        }
    }

    /// Wants those true atoms of the solver's model that some instance needs.
    fn adopt_model(&mut self, effort: &mut Effort) {
        let is_true: Vec<_> = self.atoms.iter().map(|atom| self.solver.is_true(atom.lit)).collect();
        let mut is_needed = vec![false; is_true.len()];
        let is_settled = (0..MAX_PASSES).any(|_| {
            effort.spend(self.log.literals() / 3);
            let mut is_settled = true;
            for (clause, _) in self.log.clauses() {
                if clause.iter().all(|lit| is_needed[lit.variable()] != lit.is_positive()) {
                    let holding =
                        clause.iter().filter(|it| it.is_positive() && is_true[it.variable()]);
                    let chosen = holding.min_by_key(|lit| !self.atoms[lit.variable()].is_active);
                    chosen.into_iter().for_each(|lit| is_needed[lit.variable()] = true);
                    is_settled = false;
                }
            }
            is_settled
        });
        let model = if is_settled { is_needed } else { is_true };
        self.atoms.iter_mut().zip(model).for_each(|(atom, value)| atom.is_wanted = value);
        let waiting = self.atoms.iter().filter(|atom| atom.is_wanted && !atom.is_active);
        self.wanted = waiting.map(|atom| atom.lit.variable()).collect();
    }

    fn model(&self) -> FirstOrderVerdict {
        if !self.rules.is_exact {
            return FirstOrderVerdict::GaveUp;
        }
        let bank = &self.bank;
        let true_atoms = self.atoms.iter().filter(|atom| atom.is_wanted).map(|atom| atom.term);
        let shown =
            true_atoms.filter(|&atom| bank.role(bank.symbol(atom)) == SymbolRole::Predicate);
        let atoms =
            shown.filter_map(|atom| match (bank.name(bank.symbol(atom)), bank.arguments(atom)) {
                ("=", [left, right]) if left >= right => None,
                ("=", &[left, right]) => Some(format!("{}={}", bank.text(left), bank.text(right))),
                _ => Some(bank.text(atom)),
            });
        // A variable that ranged over its sort alone left out the terms of other sorts.
        let functions = bank.functions().count();
        let spans_all = |(sort, _)| Vec::len(&self.rules.sorts.functions[sort]).max(1) == functions;
        let is_complete = self.rules.ranged_sorts().all(|it: (usize, _)| spans_all(it));
        FirstOrderVerdict::Model { atoms: atoms.collect(), is_complete }
    }

    /// Joins until the round ends or no atom is waiting.
    fn extend(&mut self, effort: &mut Effort) -> Result<(), Pause> {
        while let Some(rule) = self.rules.rules.get(self.ground_rules_added) {
            if rule.is_ground {
                self.add_instance(self.ground_rules_added, effort);
            }
            self.ground_rules_added += 1;
            effort.check(|| self.bytes())?;
        }
        while effort.spent() < self.round_end {
            effort.check(|| self.bytes())?;
            match self.join.step(&mut self.bank, &self.rules.rules, effort) {
                JoinStep::Found(rule) => self.add_instance(rule, effort),
                JoinStep::Finished if !self.activate_next(effort) => self.round_end = 0,
                JoinStep::Finished | JoinStep::Searching => {}
            }
        }
        Ok(())
    }
}

impl FirstOrderMethod for Instances {
    fn run(&mut self, effort: &mut Effort) -> Result<FirstOrderVerdict, Pause> {
        loop {
            self.extend(effort)?;
            if !self.solver.solve_slice(&[], effort)? {
                self.core = self.log.core(effort);
                return Ok(FirstOrderVerdict::Refuted(self.core.clone()));
            }
            self.adopt_model(effort);
            if self.wanted.is_empty() && self.members.is_empty() && self.join.is_finished() {
                return Ok(self.model());
            }
            // A round of joins lasts about as long as a call of the solver takes, so neither
            // dominates.
            let round = MIN_ROUND + (40 * self.atoms.len() + 8 * self.log.literals()) as u64;
            self.round_end = effort.spent() + round;
        }
    }

    fn record(&mut self) {
        self.logged_rules = Some(Vec::new());
    }

    fn derivation(&mut self, problem: &Problem, budget: &Budget) -> Result<Option<Steps>, Stop> {
        self.steps(problem, &self.core, budget)
    }

    fn bytes(&self) -> usize {
        let tables = 8 * self.derivable.len()
            + size_of_val(&self.atoms[..])
            + size_of_val(&self.numbers[..]);
        tables + self.bank.bytes() + self.join.bytes() + self.solver.bytes() + self.log.bytes()
    }
}
