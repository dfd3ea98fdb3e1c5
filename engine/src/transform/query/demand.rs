//! The magic rules and the choices for one query.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::names::{QueryNames, atom_on, most_general};
use super::normal::{is_open_arithmetic, lift, lift_matched, name_shared_variables};
use super::scope::Scope;
use super::shape::{PredicateShape, shapes};
use super::sideways::Sideways;
use crate::analysis::binding::{self, Selection};
use crate::budget::{Budget, Stop};
use crate::program::{Atom, Clause, Disjunct, Graph, Literal, Predicate, Variable};
use crate::source::Span;
use crate::transform::magic::global_variables;

/// What the rules are made for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// They say `not`, and run as they are.
    Printing,
    /// They have a [`NegationTest`] in place of each `not`, so that they are Horn and need no split.
    Running,
    /// As for running, but a rule that derives a fixed atom or a case has the whole antecedent of
    /// its clause, and that clause's variables first.
    Explaining,
}

/// The rules derive `asked` for each atom of `negated` that stands under `not`. Whoever runs them
/// adds `absent` for those that are not derived, once nothing else can be.
#[derive(Clone, Debug)]
pub(crate) struct NegationTest {
    pub negated: Predicate,
    pub asked: Predicate,
    pub absent: Predicate,
}

#[derive(Debug)]
pub(crate) struct Demand {
    pub rules: Vec<Clause>,
    /// A predicate comes after all that it depends on.
    pub tests: Vec<NegationTest>,
    /// The first literal of each is its case.
    pub choices: Vec<Clause>,
    /// The answers if they are fixed, else all that may be answers.
    pub answers: Predicate,
    /// Whether the goals bind every variable, so that the rules are range restricted.
    pub is_safe: bool,
    /// The program's predicates that have finitely many atoms, whatever is asked of them.
    pub finite: FxHashSet<Predicate>,
}

impl Demand {
    /// With `given`, only the answers that are atoms of that predicate are asked for.
    pub fn new(
        scope: &Scope,
        purpose: Purpose,
        given: Option<&Predicate>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut shapes = shapes(scope);
        let demand = Self::with_shapes(scope, shapes.clone(), purpose, given, budget)?;
        if purpose != Purpose::Printing || !demand.has_unsettled_condition() {
            return Ok(demand);
        }
        // The rewriting has made a loop through `not`: a goal depends on the negation of the
        // predicate that it guards. Deriving the negated predicates in full, with no goals, removes
        // it.
        let negated = scope.clauses.iter().flat_map(|it| it.body.iter().chain(it.conditions()));
        let negated =
            negated.filter_map(Literal::negated).map(|atom| scope.number(&atom.predicate()));
        let cone = scope.graph.cone(negated.filter(|&predicate| scope.is_fixed(predicate)));
        shapes.iter_mut().zip(cone).for_each(|(shape, is_negated)| shape.is_cheap |= is_negated);
        Self::with_shapes(scope, shapes, purpose, given, budget)
    }

    /// A program with such a condition does not run.
    fn has_unsettled_condition(&self) -> bool {
        let mut conditions =
            self.choices.iter().flat_map(Clause::conditions).filter_map(Literal::atom).peekable();
        conditions.peek().is_some() && {
            let graph = Graph::new(&self.rules);
            conditions
                .filter_map(|atom| graph.number(&atom.predicate()))
                .any(|it| !graph.component(it).is_fixed)
        }
    }

    fn with_shapes(
        scope: &Scope,
        shapes: Vec<PredicateShape>,
        purpose: Purpose,
        given: Option<&Predicate>,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let finite =
            scope.graph.predicates.iter().zip(&shapes).filter(|(_, shape)| shape.is_finite);
        let finite = finite.map(|(predicate, _)| predicate.clone()).collect();
        let mut builder = DemandBuilder {
            scope,
            purpose,
            names: scope.names.clone(),
            shapes,
            asked: FxHashSet::default(),
            pending: VecDeque::new(),
            has_facts: vec![false; scope.graph.predicates.len()],
            cases: vec![None; scope.clauses.len()],
            demand: Demand {
                rules: Vec::new(),
                tests: Vec::new(),
                choices: Vec::new(),
                answers: scope.answer.clone(),
                is_safe: true,
                finite,
            },
        };
        builder.ask_for_answers(given);
        if purpose == Purpose::Printing {
            // The query's own rules are printed before those of the constraints.
            builder.define_asked(budget)?;
        }
        for &predicate in &scope.self_refuting {
            builder.ask_from(&scope.graph.predicates[predicate], None);
        }
        scope.goals.iter().for_each(|&goal| builder.restrict(goal, None));
        builder.define_asked(budget)?;
        let mut demand = builder.demand;
        demand.tests.sort_by_key(|test| scope.graph.component_of[scope.number(&test.negated)]);
        Ok(demand)
    }
}

const BYTES_PER_RULE: usize = 1024;

pub(super) struct DemandBuilder<'s, 'a> {
    pub scope: &'s Scope<'a>,
    pub purpose: Purpose,
    pub names: QueryNames,
    shapes: Vec<PredicateShape>,
    /// Each predicate with the arguments that a goal binds.
    asked: FxHashSet<(usize, Vec<bool>)>,
    pending: VecDeque<(usize, Vec<bool>)>,
    has_facts: Vec<bool>,
    /// For each clause that has become a choice, its case.
    cases: Vec<Option<Atom>>,
    demand: Demand,
}

impl DemandBuilder<'_, '_> {
    pub fn add(&mut self, mut rule: Clause) {
        if self.purpose == Purpose::Printing {
            name_shared_variables(&mut rule);
        }
        self.demand.rules.push(rule);
    }

    fn define_asked(&mut self, budget: &Budget) -> Result<(), Stop> {
        while let Some((predicate, pattern)) = self.pending.pop_front() {
            let has_facts = std::mem::replace(&mut self.has_facts[predicate], true);
            for &number in &self.scope.graph.definitions[predicate] {
                budget.tick_holding(|| self.demand.rules.len() * BYTES_PER_RULE)?;
                self.define(number, predicate, &pattern, has_facts);
            }
        }
        Ok(())
    }

    fn ask_for_answers(&mut self, given: Option<&Predicate>) {
        let answer = &self.scope.answer;
        let number = self.scope.number(answer);
        if !self.scope.is_fixed(number) {
            self.demand.answers.name = self.names.of("may", answer, "");
        }
        self.shapes[number] = PredicateShape::default();
        self.shapes[number].is_cheap = given.is_none();
        self.ask_from(answer, given);
    }

    /// Asks for the atoms of the predicate whose arguments `source` has, or for all of them.
    fn ask_from(&mut self, predicate: &Predicate, source: Option<&Predicate>) {
        let (atom, variables) = most_general(predicate, Span::default());
        if let Some(goal) = self.ask(&atom, &vec![source.is_some(); predicate.arity]) {
            let body =
                source.map(|source| most_general(source, atom.span)).map(|(atom, _)| atom.into());
            self.add(Clause::axiom(body.into_iter().collect(), vec![goal.into()], variables));
        }
    }

    /// Notes that the atom is needed. Gives the goal that says so, unless all its atoms are derived anyway.
    pub fn ask(&mut self, atom: &Atom, bound: &[bool]) -> Option<Atom> {
        let predicate = self.scope.number(&atom.predicate());
        let shape = &self.shapes[predicate];
        let is_given = |(at, term)| {
            !shape.is_cheap
                && shape.computed.get(at) != Some(&true)
                && binding::is_bound(term, bound)
        };
        let pattern: Vec<bool> = atom.arguments.iter().enumerate().map(is_given).collect();
        if self.asked.insert((predicate, pattern.clone())) {
            self.pending.push_back((predicate, pattern.clone()));
        }
        self.goal(atom, &pattern)
    }

    fn goal(&mut self, atom: &Atom, pattern: &[bool]) -> Option<Atom> {
        let predicate = atom.predicate();
        if self.shapes[self.scope.number(&predicate)].is_cheap {
            return None;
        }
        let letters: String =
            pattern.iter().map(|&is_given| if is_given { 'b' } else { 'f' }).collect();
        let given = atom.arguments.iter().zip(pattern).filter(|&(_, &is_given)| is_given);
        let name = self.names.of("goal", &predicate, &letters);
        Some(Atom::new(atom.span, name, given.map(|(term, _)| term.clone()).collect()))
    }

    /// The atoms that ask whether `negated` is absent, and that say so.
    pub fn test(&mut self, negated: &Atom) -> (Atom, Atom) {
        let [asked, absent] = ["test", "absent"].map(|role| self.names.cast(role, negated));
        let predicate = negated.predicate();
        // No goal has a pattern that is longer than its atom, so this one can stand for the test.
        if self.asked.insert((self.scope.number(&predicate), vec![true; predicate.arity + 1])) {
            self.ask_from(&predicate, Some(&asked.predicate()));
            let (asked, absent) = (asked.predicate(), absent.predicate());
            self.demand.tests.push(NegationTest { negated: predicate, asked, absent });
        }
        (asked, absent)
    }

    fn define(&mut self, number: usize, predicate: usize, pattern: &[bool], has_facts: bool) {
        let scope = self.scope;
        let clause = &*scope.clauses[number];
        if scope.is_fixed(predicate) && clause.body.is_empty() && clause.variables.is_empty() {
            if !has_facts {
                self.add(clause.clone());
            }
            return;
        }
        for disjunct in &clause.head {
            for head in
                disjunct.atoms.iter().filter(|it| scope.number(&it.predicate()) == predicate)
            {
                self.restrict(number, Some((head, &disjunct.condition, pattern)));
            }
        }
    }

    /// Adds the rules that run a clause for the goals on one of its head atoms, or with no goal.
    fn restrict(&mut self, number: usize, wanted: Option<(&Atom, &[Literal], &[bool])>) {
        let scope = self.scope;
        let clause = &*scope.clauses[number];
        let mut blank = clause.derive(Vec::new(), Vec::new());
        let mut body = clause.body.clone();
        let (mut guard, mut equations, mut selection) = (None, Vec::new(), Selection::TestsFirst);
        if let Some((head, condition, pattern)) = wanted {
            body.extend_from_slice(condition);
            guard = self.goal(head, pattern);
            for term in guard.iter_mut().flat_map(|guard| &mut guard.arguments) {
                lift(term, &is_open_arithmetic, &mut blank.variables, &mut equations);
            }
            if scope.program.deterministic.iter().any(|it| it.predicate == head.predicate()) {
                selection = Selection::Ranked;
            }
        }
        // An equation goes before the atom that it was taken from, to bind that atom's argument.
        let mut literals = Vec::new();
        for mut literal in body {
            lift_matched(&mut literal, &mut blank.variables, &mut literals);
            literals.push(literal);
        }
        literals.extend(equations);
        let fixed = clause.single_head().filter(|it| scope.is_fixed(scope.number(&it.predicate())));
        let head = fixed.cloned().unwrap_or_else(|| self.case(number));
        let bound = Sideways::new(self, &blank, guard).derive(head, &literals, selection);
        self.demand.is_safe &=
            binding::unbound(clause, &bound[..clause.variables.len()]).is_empty();
    }

    /// The atom that stands for an instance of a clause that a split can affect. The first time,
    /// it also adds the choice, and the rules that follow from a case.
    fn case(&mut self, number: usize) -> Atom {
        if let Some(case) = &self.cases[number] {
            return case.clone();
        }
        let scope = self.scope;
        let clause = &*scope.clauses[number];
        let is_open = |it: &&Literal| {
            it.atom().is_some_and(|it| !scope.is_fixed(scope.number(&it.predicate())))
        };
        let mut choice = clause
            .derive(clause.body.iter().filter(is_open).cloned().collect(), clause.head.clone());
        let is_global = global_variables(clause);
        let globals = variables_of(&choice).filter(|it| is_global[it.index()]);
        let line =
            clause.source().map_or(0, |span| scope.program.sources.get(span.file).line(span.start));
        let case = atom_on(self.names.fresh(&format!("case_{line}")), globals, clause.span);
        self.cases[number] = Some(case.clone());
        for disjunct in &mut choice.head {
            self.follow_case(clause, &case, disjunct);
        }
        choice.body.insert(0, case.clone().into());
        name_shared_variables(&mut choice);
        self.demand.choices.push(choice);
        case
    }

    /// Derives that the disjunct's atoms may hold, and puts one derived atom in place of its condition.
    fn follow_case(&mut self, clause: &Clause, case: &Atom, disjunct: &mut Disjunct) {
        let mut blank = clause.derive(Vec::new(), Vec::new());
        let mut guard = case.clone();
        if !disjunct.condition.is_empty() {
            let atoms = Disjunct { condition: Vec::new(), ..disjunct.clone() };
            let used = clause.derive(vec![case.clone().into()], vec![atoms]);
            guard = atom_on(
                self.names.fresh(&format!("{}_option", case.name)),
                variables_of(&used),
                disjunct.span,
            );
            let mut literals = Vec::new();
            for mut literal in
                std::mem::replace(&mut disjunct.condition, vec![guard.clone().into()])
            {
                lift_matched(&mut literal, &mut blank.variables, &mut literals);
                literals.push(literal);
            }
            let sideways = Sideways::new(self, &blank, Some(case.clone()));
            sideways.derive(guard.clone(), &literals, Selection::TestsFirst);
        }
        for atom in &disjunct.atoms {
            let may = self.names.cast("may", atom);
            let mut sideways = Sideways::new(self, &blank, Some(guard.clone()));
            sideways.conclude(may);
            if clause.single_head().is_none() {
                sideways.ask(atom);
            }
        }
    }
}

/// The variables that stand in the clause, each once.
fn variables_of(clause: &Clause) -> impl Iterator<Item = Variable> + use<> {
    let mut variables = Vec::new();
    clause.visit_terms(&mut |term| term.visit_variables(&mut |it, _| variables.push(it)));
    variables.sort_unstable();
    variables.dedup();
    variables.into_iter()
}
