//! Adornment: one goal predicate for each pattern of bound arguments, which holds those arguments
//! alone. Continuations hold only bound variables, so the result is range restricted.
//!
//! Calling an argument free is always sound, since it only makes more atoms wanted.

use std::collections::{BTreeMap, BTreeSet};

use super::form::variable;
use super::names::MagicNames;
use super::opening::{antecedent, conjunction, openings, part_of};
use super::stages::is_evaluable;
use super::{Form, Stages, test_cone};
use crate::analysis::binding::{bind, equation, is_bound, is_range_restricted};
use crate::budget::{Budget, Halt};
use crate::program::{Atom, Clause, Graph, Literal, Predicate, Program, Style, Term, TermKind};
use crate::source::Span;
use crate::term::{BinaryOperator, Name};
use crate::transform::herbrand::closure_over;

/// The adorned program, seed first. A variable that no call binds ranges over the Herbrand
/// universe. Where that will not do, the result is undecided.
pub(crate) fn adorn(
    program: &Program,
    graph: &Graph,
    forms: &[Form],
    budget: &Budget,
) -> Result<Vec<Clause>, Halt> {
    let mut names = MagicNames::avoiding(program);
    let mut adorner = Adorner {
        graph,
        budget,
        goal_false: Atom::new(Span::default(), names.take("goal_false".into()), Vec::new()),
        names,
        patterns: vec![Vec::new(); graph.predicates.len()],
        called: Vec::new(),
        runs_forward: program.clauses.iter().all(is_range_restricted),
    };
    let mut definitions = vec![Vec::new(); graph.predicates.len()];
    for (at, form) in forms.iter().enumerate() {
        form.clause.head_atoms().for_each(|atom| definitions[adorner.number(atom)].push(at));
    }
    let serves_test = test_cone(graph, forms.iter().map(|form| &*form.clause));
    let mut made = vec![Vec::new(); forms.len()];
    let mut stale: BTreeSet<usize> = (0..forms.len()).collect();
    while let Some(at) = stale.pop_first() {
        let clause = &*forms[at].clause;
        made[at] = match serves_test(clause) {
            true => vec![clause.clone()],
            false => adorner.transform(&forms[at])?,
        };
        stale.extend(adorner.called.drain(..).flat_map(|predicate| &definitions[predicate]));
    }
    let seed = Clause::axiom(Vec::new(), vec![adorner.goal_false.into()], Vec::new());
    let mut clauses = vec![Clause { style: Style::Bare, ..seed }];
    clauses.extend(made.into_iter().flatten());
    clauses.extend(["succ", "pred"].into_iter().filter_map(|name| keep_defined(name, graph)));
    let adorned = Program { clauses, sources: program.sources.clone(), ..Program::default() };
    match closure_over(&adorned, program)? {
        None => Ok(adorned.clauses),
        Some(closure) => closure.gap.map_or(Ok(closure.program.clauses), Err),
    }
}

struct Adorner<'a> {
    graph: &'a Graph,
    budget: &'a Budget,
    names: MagicNames,
    goal_false: Atom,
    /// For each predicate, which arguments its calls bind, and the goal predicate for those calls.
    patterns: Vec<Vec<(Vec<bool>, Name)>>,
    /// The predicates that have gained a pattern.
    called: Vec<usize>,
    /// Whether the program needs no goal to bind its variables. Its goals must then not bring an
    /// endless recursion or an arithmetic error that it does not have by itself.
    runs_forward: bool,
}

impl Adorner<'_> {
    fn number(&self, atom: &Atom) -> usize {
        self.graph.number(&atom.predicate()).expect("the graph is that of the forms")
    }

    fn transform(&mut self, form: &Form) -> Result<Vec<Clause>, Halt> {
        let (clause, number) = (&*form.clause, form.label());
        let goals_of = |atom: &Atom| -> Vec<Atom> {
            let patterns = self.patterns[self.number(atom)].iter();
            patterns.map(|(pattern, name)| goal(atom, pattern, name)).collect()
        };
        let mut goals: Vec<Vec<Atom>> = form
            .wanted_disjuncts()
            .map(|disjunct| disjunct.atoms.iter().flat_map(goals_of).collect())
            .collect();
        if goals.is_empty() {
            goals.push(vec![self.goal_false.clone()]);
        }
        let start = openings(form, goals, |at, any| {
            let bound: Vec<_> = any.chunks(1).map(|goal| bound_by(clause, goal)).collect();
            let shared = (0..clause.variables.len()).filter(|&at| bound.iter().all(|set| set[at]));
            let arguments = shared.map(|at| variable(clause.span, at));
            let name = self.names.free(format!("wanted_{number}_{at}"));
            Atom::new(clause.span, name, arguments.collect())
        });
        let mut made = start.gatherers;
        let mut chains = BTreeMap::<_, Vec<_>>::new();
        for choice in start.choices {
            chains.entry(bound_by(clause, &choice)).or_default().push(choice);
        }
        let has_several = chains.len() > 1;
        for (triggers, letter) in chains.into_values().zip('a'..) {
            let letter = if has_several { letter.to_string() } else { String::new() };
            self.chain(clause, triggers, &format!("cont_{number}{letter}"), &mut made)?;
        }
        Ok(made)
    }

    /// The clauses that take goals which bind the same variables through the antecedent.
    fn chain(
        &mut self,
        clause: &Clause,
        mut triggers: Vec<Vec<Atom>>,
        stem: &str,
        made: &mut Vec<Clause>,
    ) -> Result<(), Halt> {
        let mut stages = Stages::new(clause);
        stages.bound = bound_by(clause, &triggers[0]);
        // The variables whose values come from atoms that hold, rather than from a goal.
        let mut derived = vec![false; clause.variables.len()];
        let mut uses = vec![0usize; clause.variables.len()];
        clause.visit_terms(&mut |term| term.visit_variables(&mut |it, _| uses[it.index()] += 1));
        // The bound variables that are still to be used.
        let mut live: BTreeSet<usize> = (0..uses.len()).filter(|&at| stages.bound[at]).collect();
        let mut use_up = |terms: &[Term], live: &mut BTreeSet<usize>| {
            for term in terms {
                term.visit_variables(&mut |variable, _| {
                    let at = variable.index();
                    uses[at] -= 1;
                    _ = if uses[at] > 0 { live.insert(at) } else { live.remove(&at) };
                });
            }
        };
        for stage in 1.. {
            self.budget.check()?;
            let next = stages.next_atom();
            let mut built_ins = stages.evaluate(|literal| {
                let is_derived = is_evaluable(literal, &derived);
                let may_run = next.is_none() || !self.runs_forward || is_safe(literal, is_derived);
                if is_derived && may_run {
                    bind(literal, &mut derived);
                }
                may_run
            });
            let Some(atom) = next else {
                built_ins.extend(stages.leftovers());
                let last = |atoms: &Vec<Atom>| antecedent(atoms, &built_ins);
                made.extend(triggers.iter().map(|it| part_of(clause, last(it), &clause.head)));
                break;
            };
            built_ins.iter().for_each(|literal| use_up(literal.terms(), &mut live));
            let arguments = live.iter().map(|&at| variable(clause.span, at));
            let name = self.names.free(format!("{stem}_{stage}"));
            let continuation = Atom::new(clause.span, name, arguments.collect());
            let goal = self.call(clause, atom, &stages.bound, &derived);
            let head = conjunction(clause.span, vec![goal, continuation.clone()]);
            for atoms in std::mem::replace(&mut triggers, vec![vec![continuation, atom.clone()]]) {
                made.push(part_of(clause, antecedent(&atoms, &built_ins), &head));
            }
            use_up(&atom.arguments, &mut live);
            stages.assume(&atom.arguments);
            bind(&atom.clone().into(), &mut derived);
        }
        Ok(())
    }

    fn call(&mut self, clause: &Clause, atom: &Atom, bound: &[bool], derived: &[bool]) -> Atom {
        let predicate = self.number(atom);
        let component = |predicate| self.graph.component_of[predicate];
        let may_grow = self.runs_forward
            && clause.head_atoms().any(|head| component(self.number(head)) == component(predicate));
        let is_input = |argument: &Term| {
            let grows =
                may_grow && argument.as_variable().is_none() && !is_bound(argument, derived);
            is_bound(argument, bound) && !grows
        };
        let pattern: Vec<bool> = atom.arguments.iter().map(is_input).collect();
        if let Some((_, name)) =
            self.patterns[predicate].iter().find(|(known, _)| *known == pattern)
        {
            return goal(atom, &pattern, name);
        }
        let mut name = format!("goal_{}{}", if atom.negative { "neg_" } else { "" }, atom.name);
        if !pattern.is_empty() {
            name.push('_');
        }
        name.extend(pattern.iter().map(|&is_input| if is_input { 'b' } else { 'f' }));
        let name = self.names.take(name);
        let goal = goal(atom, &pattern, &name);
        self.patterns[predicate].push((pattern, name));
        self.called.push(predicate);
        goal
    }
}

/// A program's own `succ` or `pred` would be read as the built-in if all its clauses were left out.
fn keep_defined(name: &str, graph: &Graph) -> Option<Clause> {
    graph.number(&Predicate::new(name, 2))?;
    let span = Span::default();
    let atom = Atom::new(span, name, vec![variable(span, 0), variable(span, 1)]);
    Some(Clause::axiom(vec![atom.clone().into()], vec![atom.into()], vec!["X".into(), "Y".into()]))
}

fn goal(atom: &Atom, pattern: &[bool], name: &Name) -> Atom {
    let inputs = atom.arguments.iter().zip(pattern).filter(|(_, is_input)| **is_input);
    Atom::new(atom.span, name.clone(), inputs.map(|(argument, _)| argument.clone()).collect())
}

fn bound_by(clause: &Clause, goals: &[Atom]) -> Vec<bool> {
    let mut stages = Stages::new(clause);
    stages.assume(goals.iter().flat_map(|goal| &goal.arguments));
    stages.bound
}

/// Whether evaluating the built-in before the rest of the antecedent can neither divide by zero
/// nor make ever new goals. `is_derived` says that it needs no value from a goal.
fn is_safe(literal: &Literal, is_derived: bool) -> bool {
    use BinaryOperator::{Divide, Modulo};
    let divides = |term: &Term| matches!(term.kind, TermKind::Binary(Divide | Modulo, _));
    let computes = literal.terms().iter().any(Term::is_arithmetic);
    let only_tests = !computes && equation(literal).is_none();
    only_tests || (is_derived && !literal.terms().iter().any(|term| term.any(&divides)))
}
