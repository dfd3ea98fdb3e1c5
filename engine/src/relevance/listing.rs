//! The relevant literals and clause instances for the empty candidate.
//!
//! Tables that drop only variants give the leftmost atoms of the SLD trees exactly, even where a
//! tree repeats itself. If they do not end, the magic sets are saturated with subsumption beside
//! them. Should that end, its goals cover the same instances, and are given instead.

use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use super::absence::lower_strata;
use super::compile::Compiler;
use super::items::{Key, NO_OWNER};
use super::machine::{Keeping, Machine, Suspension, unbound_at};
use super::rule::{Relation, RuleStep};
use crate::budget::{Budget, Halt, Stop};
use crate::program::{Graph, Program};
use crate::term::rsg::{Matcher, Part, variable_name};
use crate::term::{Name, Terms};
use crate::transform::magic::{Form, Plain, settled, unsettled_not};
use crate::work::{Effort, Schedule, Slices, Turn};

const SLICE: u64 = 50_000;
/// The tables mostly win, so they get this many slices for each one of the magic sets.
const TABLES_SHARE: u64 = 4;
/// Once the magic sets have ended, the tables may do this many times their work, and a turn more.
const GRACE: u64 = 8;
/// The work after which a set is taken to be endless, when no time limit is given.
const MAX_WORK: u64 = 60_000_000;

/// So many literals are tested for subsumption even when the time is up.
const ALWAYS_TESTED: usize = 64;

/// A relevant literal or a relevant instance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Entry(u32);

pub(crate) struct Listing<'a> {
    graph: &'a Graph,
    forms: &'a [Form<'a>],
    terms: Terms,
    search: Computation,
    /// Why the set is not complete.
    pub cut_short: Option<String>,
}

/// One way to compute the set.
struct Computation {
    machine: Machine,
    /// For the extended set: how many items there were when the last level was finished.
    level: Option<usize>,
    checked: usize,
    is_done: bool,
}

impl Computation {
    fn new(
        (program, graph, forms): (&Program, &Graph, &[Form]),
        keeping: Keeping,
        is_extended: bool,
        terms: &mut Terms,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut machine = Machine::new(keeping);
        machine.memory.held = is_extended.then(Vec::new);
        machine.memory.lower = lower_strata((program, graph), terms, budget)?;
        let plain = (keeping == Keeping::MostGeneral).then(|| Plain::new(program));
        let is_settled = unsettled_not(program, graph).map(|_| passing_values(program, graph));
        let mut compiler = Compiler::new((program, graph), &mut machine, terms, budget);
        forms.iter().enumerate().try_for_each(|(at, form)| match (&is_settled, &plain) {
            (Some(is_settled), _) => compiler.on_demand(at, form, is_settled),
            (_, Some(plain)) => compiler.magic(at, form, plain),
            _ => compiler.top_down(at, form, form.clause.is_backward()),
        })?;
        machine.seek_false(terms);
        Ok(Self { machine, level: None, checked: 0, is_done: false })
    }

    fn run(&mut self, terms: &mut Terms, effort: &mut Effort) -> Result<(), Halt> {
        let (budget, before) = (effort.budget(), self.machine.memory.work);
        let limit = before + effort.left();
        while !self.is_done && self.machine.memory.work < limit {
            if self.machine.run(terms, budget, SLICE)? == Suspension::Interrupted {
                continue;
            }
            if self.machine.memory.held.is_some() {
                if self.has_violation(terms)? {
                    self.is_done = true;
                    break;
                }
                self.level = Some(self.machine.memory.items.all().len());
                if self.machine.open_gates(terms, budget)? {
                    continue;
                }
            }
            self.is_done = true;
        }
        effort.spend((self.machine.memory.work - before) as usize);
        effort.bytes = self.machine.memory.bytes();
        Ok(effort.check_memory(effort.bytes + terms.bytes())?)
    }

    fn has_violation(&mut self, terms: &mut Terms) -> Result<bool, Halt> {
        while let Some(&instance) = self.machine.memory.ready.get(self.checked) {
            self.checked += 1;
            let is_forward = !self.machine.sources[instance.source as usize].is_backward;
            if is_forward && !self.machine.is_satisfied(terms, instance)? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The goals that were posted only to test a level for violation do not belong to the set.
    fn keys(&self) -> impl Iterator<Item = (Entry, Key)> {
        let items = self.machine.memory.items.all().iter().take(self.level.unwrap_or(usize::MAX));
        (0..).map(Entry).zip(items.map(|item| item.key))
    }
}

/// The settled predicates that the machine can derive. It does not take a conjunction apart.
fn passing_values(program: &Program, graph: &Graph) -> Vec<bool> {
    settled(program, graph, program.clauses.iter().filter(|clause| clause.single_head().is_none()))
}

impl<'a> Listing<'a> {
    /// A limit that is reached after the clauses are compiled gives a listing that is cut short.
    pub fn new(
        (program, graph, forms): (&Program, &'a Graph, &'a [Form<'a>]),
        is_extended: bool,
        budget: &Budget,
    ) -> Result<Self, Halt> {
        let (input, mut terms) = ((program, graph, forms), Terms::default());
        let mut tables =
            Computation::new(input, Keeping::Variants, is_extended, &mut terms, budget)?;
        let mut magic: Option<Computation> = None;
        let (head_start, mut schedule) =
            (32 * forms.len() as u64, Schedule::new(budget, Slices::equal(SLICE)));
        schedule.add("SLD tables", Keeping::Variants, TABLES_SHARE).grant(head_start);
        schedule.add("magic sets", Keeping::MostGeneral, 1);
        let outcome = schedule.finish(|&mut keeping, effort| {
            if keeping == Keeping::MostGeneral {
                let magic = match &mut magic {
                    Some(magic) => magic,
                    None => magic.insert(Computation::new(
                        input,
                        keeping,
                        is_extended,
                        &mut terms,
                        budget,
                    )?),
                };
                return magic.run(&mut terms, effort).map(|()| Turn::Paused);
            }
            tables.run(&mut terms, effort)?;
            let work = tables.machine.memory.work;
            let is_outrun = |magic: &Computation| {
                magic.is_done
                    && work > head_start + TABLES_SHARE * SLICE + GRACE * magic.machine.memory.work
            };
            if tables.is_done {
                Ok(Turn::Found((), "finished"))
            } else if magic.as_ref().is_some_and(is_outrun) {
                Ok(Turn::Found((), "the magic sets finished long before"))
            } else if work > MAX_WORK && budget.remaining().is_none() {
                Err(Halt::Undecided("the set keeps growing".into()))
            } else {
                Ok(Turn::Paused)
            }
        });
        let halt = outcome.err();
        let search = magic.filter(|magic| magic.is_done && !tables.is_done).unwrap_or(tables);
        let cut_short = match halt {
            Some(error @ Halt::Error(_)) => return Err(error),
            Some(halt) if !search.is_done => Some(halt.to_string()),
            _ => search.machine.memory.stuck.map(|span| unbound_at(&program.sources, span)),
        };
        let mut listing = Self { graph, forms, terms, search, cut_short };
        listing.search.machine.memory.calls.sort_by_key(|call| (call.caller, call.source));
        Ok(listing)
    }

    /// Whether the literals came from the magic sets, so that subsumed ones are left out.
    pub fn is_most_general(&self) -> bool {
        self.search.machine.memory.keeping == Keeping::MostGeneral
    }

    /// Up to `limit` of the literals that were found first, in the order of the SLD trees.
    pub fn literals(&self, limit: usize) -> Vec<Entry> {
        let is_goal = |key: &Key| matches!(key.relation, Relation::Goal(_) | Relation::GoalFalse);
        let goals = self.search.keys().filter(|(_, key)| is_goal(key)).map(|(entry, _)| entry);
        let mut stack: Vec<Entry> = goals.take(limit).collect();
        let mut unlisted: FxHashSet<Entry> = stack.iter().copied().collect();
        let mut listed = Vec::new();
        stack.reverse();
        while let Some(goal) = stack.pop() {
            if unlisted.remove(&goal) {
                listed.push(goal);
                stack.extend(self.calls_of(goal.0).rev().map(|(_, callee)| callee));
            }
        }
        listed
    }

    /// Those of the literals that no other of them subsumes. Past the budget, some others stay too.
    pub fn most_general(&self, literals: &[Entry], budget: &Budget) -> Vec<Entry> {
        let memory = &self.search.machine.memory;
        let key = |entry: &Entry| memory.items.get(entry.0).key;
        let general: Vec<_> = literals
            .iter()
            .map(key)
            .filter(|it| memory.literals.variables(it.literal) > 0)
            .collect();
        let mut matcher = Matcher::default();
        let mut is_subsumed = |key: Key| {
            let mut others = general.iter().filter(|it| it.relation == key.relation && **it != key);
            others
                .any(|it| matcher.subsumes(&memory.literals, &self.terms, it.literal, key.literal))
        };
        let mut is_kept = |(at, entry): &(usize, &Entry)| {
            (*at > ALWAYS_TESTED && budget.check().is_err()) || !is_subsumed(key(entry))
        };
        literals.iter().enumerate().filter(&mut is_kept).map(|(_, &entry)| entry).collect()
    }

    /// The literals that the antecedents of backward clauses call to solve this one, each with the
    /// form that calls it.
    pub fn calls(&self, goal: Entry) -> impl Iterator<Item = (usize, Entry)> {
        self.calls_of(goal.0)
    }

    /// The literals that forward clauses call.
    pub fn forward_calls(&self) -> impl Iterator<Item = (usize, Entry)> {
        self.calls_of(NO_OWNER)
    }

    fn calls_of(&self, caller: u32) -> impl DoubleEndedIterator<Item = (usize, Entry)> {
        let Machine { sources, memory, .. } = &self.search.machine;
        let later = &memory.calls[memory.calls.partition_point(|call| call.caller < caller)..];
        let calls = &later[..later.partition_point(|call| call.caller == caller)];
        calls.iter().map(|call| (sources[call.source as usize].form, Entry(call.goal)))
    }

    /// A literal that calls itself, so that its SLD tree is infinite.
    pub fn looping_literal(&self) -> Option<Entry> {
        let calls = self.search.machine.memory.calls.iter().filter(|call| call.caller != NO_OWNER);
        let mut nodes: Vec<u32> = calls.clone().map(|call| call.caller).collect();
        nodes.dedup();
        let node = |goal| nodes.binary_search(&goal).ok().map(|at| at as u32);
        let edges = calls.filter_map(|call| Some((node(call.caller)?, node(call.goal)?)));
        let graph = DiGraph::<(), ()>::from_edges(edges);
        let components = petgraph::algo::kosaraju_scc(&graph).into_iter();
        let loops = components.filter(|it| it.len() > 1 || graph.contains_edge(it[0], it[0]));
        loops.flatten().min().map(|first| Entry(nodes[first.index()]))
    }

    /// The number of a literal's predicate. `false` has none.
    pub fn predicate(&self, literal: Entry) -> Option<usize> {
        match self.search.machine.memory.items.get(literal.0).key.relation {
            Relation::Goal(predicate) => Some(predicate as usize),
            _ => None,
        }
    }

    pub fn literal_text(&self, literal: Entry) -> String {
        let memory = &self.search.machine.memory;
        let text = memory.literals.text(&self.terms, memory.items.get(literal.0).key.literal);
        let is_negative =
            self.predicate(literal).is_some_and(|it| self.graph.predicates[it].negative);
        if is_negative { format!("-{text}") } else { text }
    }

    /// The relevant instances of forward and backward clauses, each with the place of its form.
    pub fn instances(&self) -> impl Iterator<Item = (usize, Entry)> {
        let Machine { sources, rules, .. } = &self.search.machine;
        self.search.keys().filter_map(|(entry, key)| {
            let Relation::State { rule, step } = key.relation else { return None };
            let rule = &rules[rule as usize];
            let is_at_gate = matches!(rule.steps.get(step as usize), Some(RuleStep::Gate));
            is_at_gate.then(|| (sources[rule.source as usize].form, entry))
        })
    }

    /// The clause with the instance's values. A variable that stays unbound keeps its name.
    pub fn instance_text(&self, form: usize, instance: Entry) -> String {
        let (clause, memory) = (&self.forms[form].clause, &self.search.machine.memory);
        let (literals, bindings) = (&memory.literals, memory.items.get(instance.0).key.literal);
        let values: Vec<Part> = literals.arguments(literals.root(bindings)).collect();
        let mut names = vec![None; literals.variables(bindings) as usize];
        for (value, name) in values.iter().zip(&clause.variables) {
            if let Part::Variable(number) = value {
                names[*number as usize].get_or_insert(name.clone());
            }
        }
        let taken: FxHashSet<&Name> = clause.variables.iter().collect();
        let mut unused = (0..).map(variable_name).filter(|name| !taken.contains(name));
        let names: Vec<Name> =
            names.into_iter().filter_map(|it| it.or_else(|| unused.next())).collect();
        let text =
            |&value| literals.part_text(&self.terms, value, &|at| names[at as usize].clone());
        clause.display(&values.iter().map(text).map(Name::from).collect::<Vec<_>>()).to_string()
    }
}
