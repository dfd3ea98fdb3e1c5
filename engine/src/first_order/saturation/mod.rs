//! Saturation by ordered resolution and superposition, with a given-clause loop.
//!
//! Every inference between *active* clauses has been made. A *fresh* clause is simplified by the
//! active ones, and then is split or waits as *passive*. If none is left to wait, and the calculus
//! was complete, the clauses have a model.

mod active;
mod clause;
mod commutative;
mod extensionality;
mod index;
mod infer;
mod naming;
mod order;
mod passive;
mod record;
mod relevance;
mod rewrite;
mod select;
mod settings;
mod simplify;
mod splitter;
mod steps;
mod subsume;
mod unify;
mod weight;

use std::collections::VecDeque;

use active::{Active, IndexContext};
use clause::{ClauseState, DerivedClause, Id, MAX_LITERALS, MAX_SIZE, tidy};
use commutative::Laws;
use extensionality::Extensionality;
use order::Order;
use passive::Passive;
use record::{Bindings, Inference};
use relevance::starting_depths;
pub(crate) use settings::{
    Axioms, Naming, Precedence, Preference, SaturationSettings, Selection, TermOrder, Weighing,
};
use splitter::Splitter;
use unify::Unifier;

use crate::budget::{Budget, Stop};
use crate::first_order::clauses::{
    Bank, FirstOrderMethod, FirstOrderVerdict, Literal, Matcher, Problem, Purity, Steps, components,
};
use crate::work::{Effort, Pause};

pub(crate) struct Saturation {
    settings: SaturationSettings,
    bank: Bank,
    order: Order,
    clauses: Vec<DerivedClause>,
    fresh: VecDeque<DerivedClause>,
    passive: Passive,
    active: Active,
    splitter: Splitter,
    laws: Laws,
    extensionality: Extensionality,
    /// No clause of the problem starts with a greater depth.
    deepest_input: u32,
    unifier: Unifier,
    matcher: Matcher,
    /// By term: the value of `rules_added` when it was last found to be in normal form.
    normal_since: Vec<u32>,
    rules_added: u32,
    has_unoriented_rules: bool,
    /// How many clauses in the indexes are no longer active.
    withdrawn: usize,
    has_equality: bool,
    /// Whether running out of clauses shows that there is a model.
    is_complete: bool,
    /// Work that is not yet entered in the [`Effort`].
    steps: usize,
    /// What the clauses hold beyond their own size.
    spilled_bytes: usize,
    /// If a proof is wanted: the instances that the simplification in hand has used so far.
    matches: Option<Vec<(Id, Bindings)>>,
    /// After a refutation: the empty clause, or those that left no choice of cases.
    core: Vec<usize>,
}

impl Saturation {
    /// The problem's equality must be built in. None if the settings need a goal, and it has none.
    pub fn new(problem: &Problem, settings: SaturationSettings) -> Option<Self> {
        let inputs = problem.clauses.len();
        let naming = settings.naming.filter(|_| problem.derives_equality());
        let named = naming.map(|naming| naming::with_names(problem, naming));
        let problem = named.as_ref().unwrap_or(problem);
        let depths = starting_depths(problem, settings.axioms)?;
        let is_whole = depths.iter().all(Option::is_some);
        let kept = Purity::among(problem, depths.iter().map(Option::is_some).collect()).remaining;
        let given = kept.into_iter().map(|number| DerivedClause {
            source: (number < inputs).then_some(number as u32),
            is_goal: problem.clauses[number].is_goal,
            depth: depths[number].unwrap_or(0),
            ..DerivedClause::new(problem.clauses[number].literals[..].into())
        });
        Some(Self {
            settings,
            bank: problem.bank.clone(),
            order: Order::new(problem, settings),
            clauses: Vec::new(),
            fresh: given.collect(),
            passive: Passive::new(problem, settings),
            active: Active::default(),
            splitter: Splitter::default(),
            laws: Laws::default(),
            extensionality: Extensionality::default(),
            deepest_input: depths.iter().flatten().copied().max().unwrap_or(0),
            unifier: Unifier::default(),
            matcher: Matcher::default(),
            normal_since: Vec::new(),
            rules_added: 1,
            has_unoriented_rules: false,
            withdrawn: 0,
            has_equality: problem.derives_equality(),
            is_complete: is_whole && settings.selection != Selection::AnySign,
            steps: 0,
            spilled_bytes: 0,
            matches: None,
            core: Vec::new(),
        })
    }

    fn clause(&self, id: Id) -> &DerivedClause {
        &self.clauses[id as usize]
    }

    fn withdraw(&mut self, id: Id, state: ClauseState) {
        let old = std::mem::replace(&mut self.clauses[id as usize].state, state);
        self.withdrawn += usize::from(old.simplifies());
    }

    /// Returns the clause if it is empty and rests on no assumption.
    fn admit(&mut self, mut clause: DerivedClause) -> Option<Id> {
        self.steps += 15 + 4 * clause.literals.len();
        if !tidy(&mut self.bank, &mut clause) {
            return None;
        }
        let is_dropped = |&literal: &Literal| {
            self.bank.size(literal.atom()) > MAX_SIZE || self.laws.imply(&self.bank, literal)
        };
        if clause.literals.iter().any(is_dropped) {
            self.is_complete = false;
            return None;
        }
        let (id, waiting) = (self.clauses.len() as Id, self.fresh.len());
        self.clauses.push(clause);
        let is_redundant = self.simplify(id);
        let clause = &self.clauses[id as usize];
        if is_redundant && clause.state == ClauseState::Retired && self.fresh.len() == waiting {
            self.clauses.pop();
            return None;
        }
        self.spilled_bytes +=
            8 * (clause.literals.len() + clause.assumptions.len()).saturating_sub(4);
        self.spilled_bytes += clause.record.as_ref().map_or(0, |_| 100 * clause.parents.len());
        if clause.state != ClauseState::Retired {
            self.splitter.depend(id, &clause.assumptions);
        }
        if clause.literals.is_empty() && clause.assumptions.is_empty() {
            return Some(id);
        }
        if !is_redundant {
            self.split_or_queue(id);
        }
        None
    }

    fn split_or_queue(&mut self, id: Id) {
        let clause = &self.clauses[id as usize];
        self.steps += 20 + 2 * clause::size(&self.bank, &clause.literals);
        let may_split = self.settings.splits && clause.literals.len() != 1;
        let parts = may_split.then(|| components(&self.bank, &clause.literals));
        if let Some(parts) = parts.filter(|parts| parts.len() != 1) {
            self.steps += 60 * clause.literals.len();
            self.splitter.split(&mut self.bank, id, clause, parts);
            self.withdraw(id, ClauseState::Retired);
        } else if clause.literals.len() > MAX_LITERALS {
            self.is_complete = false;
            self.withdraw(id, ClauseState::Retired);
        } else {
            self.splitter.note(id, clause);
            self.queue(id);
        }
    }

    fn make_simplifier(&mut self, id: Id) {
        if self.withdrawn > 50 + self.active.simplifiers.len() / 2 {
            self.rebuild_indexes();
        }
        let clause = &mut self.clauses[id as usize];
        (clause.state, clause.premises) = (ClauseState::Simplifying, None);
        let mut context = IndexContext {
            bank: &self.bank,
            order: &mut self.order,
            has_equality: self.has_equality,
        };
        self.active.insert_simplifier(&mut context, id, clause);
        self.laws.note(&self.bank, clause);
        self.steps += 50;
        self.simplify_with(id);
    }

    fn activate(&mut self, id: Id, effort: &mut Effort) -> Result<(), Stop> {
        if self.clause(id).state == ClauseState::Passive {
            if self.simplify(id) {
                return Ok(());
            }
            self.make_simplifier(id);
        }
        let eligible = self.select(&self.clause(id).literals.clone());
        let clause = &mut self.clauses[id as usize];
        clause.state = ClauseState::Active;
        let mut context = IndexContext {
            bank: &self.bank,
            order: &mut self.order,
            has_equality: self.has_equality,
        };
        let places = self.active.insert(&mut context, id, clause, eligible.clone());
        self.steps += 50;
        self.infer(id, &eligible, &places, effort)
    }

    fn rebuild_indexes(&mut self) {
        let mut context = IndexContext {
            bank: &self.bank,
            order: &mut self.order,
            has_equality: self.has_equality,
        };
        let Active { members, simplifiers, .. } = std::mem::take(&mut self.active);
        for id in simplifiers {
            let clause = &self.clauses[id as usize];
            if clause.state.simplifies() {
                self.active.insert_simplifier(&mut context, id, clause);
            }
        }
        for (id, eligible) in members {
            let clause = &self.clauses[id as usize];
            if clause.state == ClauseState::Active {
                self.active.insert(&mut context, id, clause, eligible);
            }
        }
        self.withdrawn = 0;
    }

    /// False if no choice of cases is left.
    fn change_cases(&mut self, effort: &mut Effort) -> Result<bool, Pause> {
        let Some(change) = self.splitter.choose(effort)? else { return Ok(false) };
        self.steps += 2 * (change.invalid.len() + change.thawed.len());
        change.invalid.into_iter().for_each(|id| self.withdraw(id, ClauseState::Retired));
        for id in change.thawed {
            if self.clause(id).state == ClauseState::Frozen {
                self.withdraw(id, ClauseState::Retired);
                self.fresh.push_back(DerivedClause {
                    state: ClauseState::Passive,
                    ..self.clause(id).clone()
                });
            }
        }
        for mut case in change.assumed {
            case.record = self.record_of(Inference::Case(case.assumptions[0]));
            self.fresh.push_back(case);
        }
        Ok(true)
    }

    /// The problem's clauses from which these were derived.
    fn refutation(&mut self, mut open: Vec<usize>) -> FirstOrderVerdict {
        self.core.clone_from(&open);
        let mut is_seen = vec![false; self.clauses.len()];
        let mut sources = Vec::new();
        while let Some(id) = open.pop() {
            if !std::mem::replace(&mut is_seen[id], true) {
                sources.extend(self.clauses[id].source.map(|source| source as usize));
                open.extend(self.clauses[id].parents.iter().map(|&parent| parent as usize));
            }
        }
        FirstOrderVerdict::Refuted(sources)
    }
}

impl FirstOrderMethod for Saturation {
    fn run(&mut self, effort: &mut Effort) -> Result<FirstOrderVerdict, Pause> {
        loop {
            self.steps += std::mem::take(&mut self.order.steps);
            effort.spend(std::mem::take(&mut self.steps) + self.active.take_steps());
            effort.check(|| self.bytes())?;
            if let Some(clause) = self.fresh.pop_front() {
                if let Some(empty) = self.admit(clause) {
                    return Ok(self.refutation(vec![empty as usize]));
                }
            } else if self.splitter.is_stale {
                if !self.change_cases(effort)? {
                    let core = self.splitter.log.core(effort);
                    return Ok(self.refutation(core));
                }
            } else if let Some(given) = self.next_given() {
                self.activate(given, effort)?;
            } else if self.is_complete && !self.unifier.has_given_up {
                return Ok(FirstOrderVerdict::Satisfiable);
            } else {
                return Ok(FirstOrderVerdict::GaveUp);
            }
        }
    }

    fn record(&mut self) {
        self.matches = Some(Vec::new());
        for at in 0..self.fresh.len() {
            let input = self.fresh[at].source.map(|number| Inference::Input(number as usize));
            self.fresh[at].record = self.record_of(input.unwrap_or(Inference::Naming));
        }
    }

    fn derivation(&mut self, problem: &Problem, budget: &Budget) -> Result<Option<Steps>, Stop> {
        self.steps(problem, &self.core.clone(), budget)
    }

    fn bytes(&self) -> usize {
        let clauses = (self.clauses.len() + self.fresh.capacity()) * size_of::<DerivedClause>();
        let parts = [
            self.bank.bytes(),
            self.passive.bytes(),
            self.active.bytes(),
            self.splitter.bytes(),
            self.order.bytes(),
        ];
        clauses + self.spilled_bytes + 4 * self.normal_since.len() + parts.iter().sum::<usize>()
    }
}
