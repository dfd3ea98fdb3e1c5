//! How each predicate is called: which arguments are ground, and what that binds in each clause.
//!
//! Calls start at queries, goal clauses, forward clauses and `#mode` lines. A clause that none of
//! them reaches is then entered with a ground head, the best case, so that what it leaves unbound
//! even so is still found.

mod prolog;
mod state;

use std::collections::VecDeque;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

pub(super) use self::prolog::{EarlyUse, may_have_early_use};
pub(super) use self::state::Instantiation;
use self::state::{pass, raise, value_of};
use super::binding::{self, Selection};
use crate::budget::{Budget, Stop};
use crate::program::{Atom, Clause, Control, Literal, LiteralKind};
use crate::program::{Predicate, Program, Style};
use crate::source::Span;
use crate::term::Name;

/// A clause is followed for this many different ways of entering it.
const MOST_ENTRIES: usize = 32;

/// After this many matches for each clause, a call is followed only if its pattern is new.
const MATCHES_PER_CLAUSE: usize = 20;

/// The table starts with room for a predicate for each clause, up to this many.
const MOST_RESERVED: usize = 1 << 14;

/// How many calls of a predicate are kept at hand, so that most repeats cost one look-up.
const PLAIN_CALLS: usize = 2;

type Instantiations = SmallVec<[Instantiation; 16]>;

/// One way in which a predicate is called.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pattern {
    /// Whether each argument is ground.
    pub inputs: Vec<bool>,
    /// The first call of this kind, or the `#mode` line.
    pub call: Span,
}

/// One way in which a clause is entered.
#[derive(Clone, Debug)]
pub(super) struct ClauseEntry {
    pub state: Instantiations,
    /// None if nothing calls the clause.
    pub call: Option<Span>,
    selection: Selection,
}

#[derive(Debug, Default)]
pub struct Calls {
    patterns: FxHashMap<Predicate, SmallVec<[Pattern; 1]>>,
    /// For each clause.
    pub(super) entries: Vec<SmallVec<[ClauseEntry; 1]>>,
    pub(super) early_uses: Vec<EarlyUse>,
}

impl Calls {
    /// If the budget runs out, some calls are missing.
    pub fn new(program: &Program, budget: &Budget) -> Self {
        Self::follow(program, budget, true)
    }

    pub(super) fn without_patterns(program: &Program, budget: &Budget) -> Self {
        Self::follow(program, budget, false)
    }

    fn follow(program: &Program, budget: &Budget, lists_patterns: bool) -> Self {
        let mut flow = ModeAnalysis { lists_patterns, ..ModeAnalysis::new(program, budget) };
        if program.dialect().has_sld_trees {
            let _cut_short = flow.run();
        }
        flow.calls
    }

    /// In the order in which they were found. Empty if no query, goal or mode leads here.
    pub fn patterns(&self, predicate: &Predicate) -> &[Pattern] {
        self.patterns.get(predicate).map_or(&[], SmallVec::as_slice)
    }
}

#[derive(Default)]
struct Callee {
    /// Its backward clauses, but for ground facts.
    rules: SmallVec<[usize; 2]>,
    /// Its first calls with only variables for arguments. Another such call can add nothing.
    plain_calls: SmallVec<[(Instantiations, Selection); PLAIN_CALLS]>,
}

struct ModeAnalysis<'a> {
    program: &'a Program,
    budget: &'a Budget,
    callees: FxHashMap<Predicate, Callee>,
    ranked: FxHashSet<&'a Predicate>,
    seen: FxHashSet<(Predicate, Instantiations)>,
    matches_left: usize,
    /// Whether calls are added to `patterns`. False while following clauses that nothing calls.
    lists_patterns: bool,
    pending: VecDeque<(usize, ClauseEntry)>,
    calls: Calls,
}

impl<'a> ModeAnalysis<'a> {
    fn new(program: &'a Program, budget: &'a Budget) -> Self {
        let room = program.clauses.len().min(MOST_RESERVED);
        let mut callees = FxHashMap::<_, Callee>::with_capacity_and_hasher(room, FxBuildHasher);
        for (number, clause) in program.clauses.iter().enumerate() {
            if let Some(head) = rule_head(clause) {
                callees.entry(head.predicate()).or_default().rules.push(number);
            }
        }
        Self {
            program,
            budget,
            callees,
            ranked: program.deterministic.iter().map(|mention| &mention.predicate).collect(),
            seen: FxHashSet::default(),
            matches_left: MATCHES_PER_CLAUSE * (program.clauses.len() + 2000),
            lists_patterns: false,
            pending: VecDeque::new(),
            calls: Calls {
                entries: vec![SmallVec::new(); program.clauses.len()],
                ..Calls::default()
            },
        }
    }

    fn run(&mut self) -> Result<(), Stop> {
        let program = self.program;
        for mode in &program.modes {
            let value =
                |&is_input| if is_input { Instantiation::Ground } else { Instantiation::Free };
            let values: Instantiations = mode.inputs.iter().map(value).collect();
            let (predicate, span) = (&mode.mention.predicate, mode.mention.span);
            self.record(predicate, values.clone(), span);
            self.enter(predicate, span, Selection::Leftmost, |head, callee| {
                head.arguments.iter().zip(&values).for_each(|(term, &it)| raise(term, it, callee));
                true
            })?;
        }
        for query in program.queries.iter().chain(&program.directives) {
            self.body(None, &query.body, &query.variables, start(query.variables.len()))?;
        }
        let is_root = |clause: &&Clause| !clause.is_backward() || clause.is_negative();
        for clause in program.clauses.iter().filter(is_root).chain(&program.abducibles) {
            let names = &clause.variables;
            let entry = self.body(None, &clause.body, names, start(names.len()))?;
            for disjunct in clause.head.iter().filter(|it| !it.condition.is_empty()) {
                self.body(None, &disjunct.condition, names, entry.clone())?;
            }
        }
        self.drain()?;
        self.suppose_calls()
    }

    fn suppose_calls(&mut self) -> Result<(), Stop> {
        self.lists_patterns = false;
        for (number, clause) in self.program.clauses.iter().enumerate() {
            if let Some(head) = rule_head(clause).filter(|_| self.calls.entries[number].is_empty())
            {
                let mut entry = start(clause.variables.len());
                head.arguments
                    .iter()
                    .for_each(|term| raise(term, Instantiation::Ground, &mut entry.state));
                entry.selection = self.selection(&head.predicate(), Selection::Leftmost);
                self.add(number, entry);
            }
        }
        self.drain()
    }

    fn drain(&mut self) -> Result<(), Stop> {
        while let Some((number, entry)) = self.pending.pop_front() {
            let clause = &self.program.clauses[number];
            self.body(Some(clause), &clause.body, &clause.variables, entry)?;
        }
        Ok(())
    }

    /// Follows the calls of a conjunction, and gives the state after it.
    fn body(
        &mut self,
        clause: Option<&'a Clause>,
        body: &'a [Literal],
        names: &'a [Name],
        mut entry: ClauseEntry,
    ) -> Result<ClauseEntry, Stop> {
        if self.program.dialect().is_top_down {
            prolog::BodyWalk::new(self, clause, body, names, entry.call)
                .run(body, &mut entry.state)?;
            return Ok(entry);
        }
        let mut bound: Vec<bool> =
            entry.state.iter().map(|&it| it == Instantiation::Ground).collect();
        for at in binding::order(body, names, &mut bound, entry.selection) {
            if let Some(atom) = body[at].atom() {
                self.call(atom, &entry.state, entry.selection)?;
            }
            if body[at].negated().is_none() {
                body[at]
                    .terms()
                    .iter()
                    .for_each(|it| raise(it, Instantiation::Ground, &mut entry.state));
            }
        }
        Ok(entry)
    }

    fn call(
        &mut self,
        atom: &Atom,
        caller: &[Instantiation],
        selection: Selection,
    ) -> Result<(), Stop> {
        self.budget.tick()?;
        let predicate = atom.predicate();
        let values: Instantiations =
            atom.arguments.iter().map(|term| value_of(term, caller)).collect();
        let mut is_new = false;
        if atom.arguments.iter().all(|term| term.as_variable().is_some()) {
            let known = &mut self.callees.entry(predicate.clone()).or_default().plain_calls;
            if known.iter().any(|(given, rule)| *given == values && *rule == selection) {
                return Ok(());
            } else if known.len() < PLAIN_CALLS {
                known.push((values.clone(), selection));
                is_new = true;
            }
        }
        if self.lists_patterns || !is_new {
            is_new |= self.record(&predicate, values, atom.span);
        }
        if !is_new && self.matches_left == 0 {
            return Ok(());
        }
        self.enter(&predicate, atom.span, selection, |head, callee| {
            let mut pairs = atom.arguments.iter().zip(&head.arguments);
            pairs.all(|(given, term)| pass(given, caller, term, callee))
        })
    }

    /// Whether the pattern is new.
    fn record(&mut self, predicate: &Predicate, values: Instantiations, call: Span) -> bool {
        let is_new = self.seen.insert((predicate.clone(), values.clone()));
        if is_new && self.lists_patterns {
            let inputs = values.iter().map(|&value| value == Instantiation::Ground).collect();
            let known = self.calls.patterns.entry(predicate.clone()).or_default();
            if known.len() < MOST_ENTRIES && known.iter().all(|other| other.inputs != inputs) {
                known.push(Pattern { inputs, call });
            }
        }
        is_new
    }

    fn selection(&self, predicate: &Predicate, callers: Selection) -> Selection {
        if self.ranked.contains(predicate) { Selection::Ranked } else { callers }
    }

    /// Enters each clause of the predicate whose head the call `reaches`.
    fn enter(
        &mut self,
        predicate: &Predicate,
        call: Span,
        selection: Selection,
        reaches: impl Fn(&Atom, &mut [Instantiation]) -> bool,
    ) -> Result<(), Stop> {
        let Some(callee) = self.callees.get(predicate) else { return Ok(()) };
        let numbers = callee.rules.clone();
        self.matches_left = self.matches_left.saturating_sub(numbers.len());
        let selection = self.selection(predicate, selection);
        // After a cut, a call with a free variable may never come to the later clauses.
        let mut is_after_cut = false;
        for number in numbers {
            self.budget.tick()?;
            let clause = &self.program.clauses[number];
            let mut state = Instantiations::from_elem(Instantiation::Free, clause.variables.len());
            let Some(head) = clause.single_head().filter(|head| reaches(head, &mut state)) else {
                continue;
            };
            if is_after_cut || clause.style == Style::Committed {
                head.arguments.iter().for_each(|term| raise(term, Instantiation::Open, &mut state));
            }
            is_after_cut |= self.program.dialect().is_top_down && has_cut(clause);
            self.add(number, ClauseEntry { state, call: Some(call), selection });
        }
        Ok(())
    }

    fn add(&mut self, number: usize, entry: ClauseEntry) {
        let known = &mut self.calls.entries[number];
        let is_same = |it: &ClauseEntry| it.state == entry.state && it.selection == entry.selection;
        if known.len() < MOST_ENTRIES && !known.iter().any(is_same) {
            known.push(entry.clone());
            self.pending.push_back((number, entry));
        }
    }
}

fn start(variables: usize) -> ClauseEntry {
    ClauseEntry {
        state: Instantiations::from_elem(Instantiation::Free, variables),
        call: None,
        selection: Selection::Leftmost,
    }
}

/// The head of a backward clause that is not a ground fact.
fn rule_head(clause: &Clause) -> Option<&Atom> {
    let is_ground_fact = clause.body.is_empty() && clause.variables.is_empty();
    clause.single_head().filter(|_| clause.is_backward() && !is_ground_fact)
}

pub(crate) fn has_cut(clause: &Clause) -> bool {
    let mut has_cut = false;
    for literal in &clause.body {
        literal
            .visit(&mut |it| has_cut |= matches!(it.kind, LiteralKind::Control(Control::Cut, _)));
    }
    has_cut
}
