//! Turns clauses into the machine's rules: as they are, or by way of their magic sets.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::built_in::{BuiltIn, Operand, Test};
use super::machine::{Machine, Memory};
use super::rule::{Conclusion, HornRule, Pattern, Relation, RuleStep, Source};
use crate::analysis::binding::visit_required;
use crate::budget::{Budget, Stop};
use crate::program::{
    Atom, Clause, Graph, Literal, LiteralKind, Predicate, Program, Term, TermKind,
};
use crate::term::rsg::{Builder, LiteralId, Part};
use crate::term::{Name, Symbol, TermId, Terms};
use crate::transform::magic::{Form, Plain, Role, Stages};

pub(super) struct Compiler<'a> {
    program: &'a Program,
    graph: &'a Graph,
    pub machine: &'a mut Machine,
    pub terms: &'a mut Terms,
    budget: &'a Budget,
    helpers: FxHashMap<Name, u32>,
}

impl<'a> Compiler<'a> {
    pub fn new(
        (program, graph): (&'a Program, &'a Graph),
        machine: &'a mut Machine,
        terms: &'a mut Terms,
        budget: &'a Budget,
    ) -> Self {
        Self { program, graph, machine, terms, budget, helpers: FxHashMap::default() }
    }

    /// One rule that waits for goals on the consequent, and then calls the antecedent atom by atom.
    /// If `is_backward` and the consequent is one atom, the machine derives it.
    pub fn top_down(&mut self, at: usize, form: &Form, is_backward: bool) -> Result<(), Stop> {
        let source = self.source(at, form, is_backward)?;
        let head = self.machine.sources[source as usize].head.iter();
        let mut steps: Vec<_> =
            head.map(|any| RuleStep::Match(any.iter().map(Pattern::goal).collect())).collect();
        if steps.is_empty() {
            steps.push(RuleStep::Match(smallvec![self.goal_false()]));
        }
        steps.push(RuleStep::Gate);
        let calls = self.machine.sources[source as usize].body.iter().zip(tries(form));
        steps.extend(
            calls.flat_map(|(&atom, before)| before.into_iter().chain([RuleStep::Call(atom)])),
        );
        self.machine.add_rule(HornRule {
            source,
            steps: steps.into(),
            conclusion: Conclusion::Complete,
        });
        Ok(())
    }

    /// For a program with a `not` that a choice decides. A goal on any head atom starts the rule, only
    /// settled atoms give it values, and every other atom in it becomes a goal.
    pub fn on_demand(&mut self, at: usize, form: &Form, is_settled: &[bool]) -> Result<(), Stop> {
        let graph = self.graph;
        let is_settled =
            |atom: &Atom| graph.number(&atom.predicate()).is_some_and(|it| is_settled[it]);
        let clause = &*form.clause;
        if clause.single_head().is_some_and(is_settled) {
            return self.top_down(at, form, true);
        }
        let (settled, open): (Vec<_>, Vec<_>) =
            clause.body.iter().partition(|literal| literal.atom().is_none_or(is_settled));
        let part = Clause { body: settled.into_iter().cloned().collect(), ..clause.clone() };
        let source = self.source(at, &Form { clause: Cow::Owned(part), ..form.clone() }, false)?;
        let Source { head, body, built_ins, .. } = self.machine.sources[source as usize].clone();
        let heads: Vec<_> = head.iter().flatten().copied().collect();
        let mut wanted: SmallVec<_> = heads.iter().map(Pattern::goal).collect();
        if wanted.is_empty() {
            wanted.push(self.goal_false());
        }
        let evaluate = RuleStep::Try((0..built_ins.len() as u32).collect());
        let mut steps = vec![RuleStep::Match(wanted), RuleStep::Gate, evaluate.clone()];
        steps.extend(body.iter().flat_map(|&atom| [RuleStep::Call(atom), evaluate.clone()]));
        for atom in open.into_iter().filter_map(Literal::atom) {
            steps.push(RuleStep::Ask(self.atom(atom)));
        }
        if clause.head.len() > 1 {
            steps.extend(heads.into_iter().map(RuleStep::Ask));
        }
        let conclusion = Conclusion::Derive(SmallVec::new());
        self.machine.add_rule(HornRule { source, steps: steps.into(), conclusion });
        Ok(())
    }

    fn goal_false(&mut self) -> Pattern {
        Pattern { relation: Relation::GoalFalse, literal: self.literal("false", &[]) }
    }

    /// One rule for each magic clause. It only matches: its goals are atoms like any other.
    pub fn magic(&mut self, at: usize, form: &Form, plain: &Plain) -> Result<(), Stop> {
        let source = self.source(at, form, form.clause.is_backward())?;
        let tries = tries(form);
        plain.transform(form, &form.label(), &mut |clause, role| {
            self.tick()?;
            let atoms = clause.body.iter().filter_map(Literal::positive);
            let mut steps: Vec<_> =
                atoms.map(|atom| RuleStep::Match(smallvec![self.generated(atom, plain)])).collect();
            if let Role::Stage { matched, .. } = role {
                if matched == 0 {
                    steps.push(RuleStep::Gate);
                }
                // The text can only guess where a built-in is bound. The run finds out.
                steps.extend(tries.get(matched).cloned().flatten());
            }
            let conclusion = match role {
                Role::Stage { is_last: true, .. } => Conclusion::Complete,
                _ => Conclusion::Derive(
                    clause.head_atoms().map(|atom| self.generated(atom, plain)).collect(),
                ),
            };
            self.machine.add_rule(HornRule { source, steps: steps.into(), conclusion });
            Ok(())
        })
    }

    fn tick(&self) -> Result<(), Stop> {
        let Machine { sources, rules, memory } = &*self.machine;
        self.budget.check()?;
        self.budget.check_memory(
            2 * (size_of_val(&sources[..]) + size_of_val(&rules[..])) + memory.bytes(),
        )
    }

    fn source(&mut self, at: usize, form: &Form, is_backward: bool) -> Result<u32, Stop> {
        self.tick()?;
        let clause = &*form.clause;
        let written = self.program.clauses.get(form.index);
        let variables = written.map_or(0, |written| written.variables.len());
        let builder = &mut self.machine.memory.builder;
        builder.start(Symbol::NIL);
        for (value, number) in form.values.iter().zip(0..) {
            match value.as_ref().filter(|value| value.as_variable().is_none()) {
                Some(value) => write(builder, self.terms, value),
                None => builder.variable(number),
            }
        }
        let source = Source {
            start: builder.finish(&mut self.machine.memory.literals),
            form: at,
            clause: written.map(|_| form.index),
            span: clause.span,
            is_backward: is_backward && (clause.is_negative() || clause.single_head().is_some()),
            has_condition: clause.conditions().next().is_some(),
            is_global: form.values.iter().take(variables).map(Option::is_some).collect(),
            body: clause
                .body
                .iter()
                .filter_map(Literal::positive)
                .map(|it| self.atom(it))
                .collect(),
            built_ins: clause
                .body
                .iter()
                .filter_map(|literal| self.built_in(literal, &clause.variables))
                .collect(),
            head: (form.wanted_disjuncts())
                .map(|disjunct| disjunct.atoms.iter().map(|atom| self.atom(atom)).collect())
                .collect(),
        };
        self.machine.sources.push(source);
        Ok(self.machine.sources.len() as u32 - 1)
    }

    fn number(&self, predicate: &Predicate) -> Option<u32> {
        self.graph.number(predicate).map(|number| number as u32)
    }

    fn atom(&mut self, atom: &Atom) -> Pattern {
        let relation = self.number(&atom.predicate()).map(Relation::Atom).unwrap_or_else(|| {
            let next = self.helpers.len() as u32;
            Relation::Helper(*self.helpers.entry(atom.name.clone()).or_insert(next))
        });
        Pattern { relation, literal: self.literal(&atom.name, &atom.arguments) }
    }

    /// The goals of each predicate are kept apart, so that their arguments can be indexed.
    fn generated(&mut self, atom: &Atom, plain: &Plain) -> Pattern {
        let Some((wanted, arguments)) = plain.wanted_by(atom) else { return self.atom(atom) };
        let number = wanted.as_ref().and_then(|predicate| self.number(predicate));
        let name = wanted.as_ref().map_or("false", |predicate| &predicate.name);
        let relation = number.map_or(Relation::GoalFalse, Relation::Goal);
        Pattern { relation, literal: self.literal(name, arguments) }
    }

    fn literal(&mut self, name: &str, arguments: &[Term]) -> LiteralId {
        let Memory { builder, literals, .. } = &mut self.machine.memory;
        builder.start(self.terms.symbol(name));
        arguments.iter().for_each(|argument| write(builder, self.terms, argument));
        builder.finish(literals)
    }

    fn built_in(&mut self, literal: &Literal, names: &[Name]) -> Option<BuiltIn> {
        let test = match &literal.kind {
            LiteralKind::Compare(comparison, sides) => match &**sides {
                [member, Term { kind: TermKind::Range(ends), .. }]
                | [Term { kind: TermKind::Range(ends), .. }, member] => {
                    Test::Within([member, &ends[0], &ends[1]].map(|term| self.operand(term)))
                }
                sides => Test::Compare(*comparison, sides.each_ref().map(|it| self.operand(it))),
            },
            LiteralKind::Successor(sides) => {
                Test::Successor(sides.each_ref().map(|side| self.operand(side)))
            }
            LiteralKind::Not(atom) => {
                let mut needed = Vec::new();
                visit_required(literal, names, &mut |variable, span| {
                    needed.push(self.operand(&Term::new(span, TermKind::Variable(variable))));
                });
                let (predicate, literal) =
                    (self.number(&atom.predicate())?, self.atom(atom).literal);
                Test::Absent { predicate, literal, needed: needed.into() }
            }
            _ => return None,
        };
        Some(BuiltIn { span: literal.span, test })
    }

    fn operand(&mut self, term: &Term) -> Operand {
        match &term.kind {
            TermKind::Unary(operator, inner) => {
                Operand::Unary(*operator, Box::new(self.operand(inner)))
            }
            TermKind::Binary(operator, pair) => {
                Operand::Binary(*operator, Box::new(pair.each_ref().map(|it| self.operand(it))))
            }
            _ => Operand::Term(self.part(term)),
        }
    }

    /// Stores a term that has no arithmetic in it.
    fn part(&mut self, term: &Term) -> Part {
        let holder = self.literal("", std::slice::from_ref(term));
        let literals = &self.machine.memory.literals;
        literals.arguments(literals.root(holder)).next().expect("one term was written")
    }
}

fn write(builder: &mut Builder, terms: &mut Terms, term: &Term) {
    match &term.kind {
        TermKind::Variable(variable) => builder.numbered_variable(variable.0),
        TermKind::Integer(value) => builder.ground(terms.integer(*value)),
        TermKind::String(text) => {
            let text = terms.symbol(text);
            builder.ground(terms.string(text));
        }
        TermKind::Function(name, arguments) => {
            builder.open(terms.symbol(name));
            arguments.iter().for_each(|argument| write(builder, terms, argument));
            builder.close(terms);
        }
        TermKind::List(items, tail) => {
            for item in items {
                builder.open(Symbol::CONS);
                write(builder, terms, item);
            }
            match tail {
                Some(tail) => write(builder, terms, tail),
                None => builder.ground(TermId::NIL),
            }
            items.iter().for_each(|_| builder.close(terms));
        }
        _ => unreachable!("a form's terms hold no arithmetic, and no constraint argument"),
    }
}

/// Before each atom of the antecedent: the step that tries the built-ins written so far, unless the
/// atoms before have surely bound them already.
fn tries(form: &Form) -> Vec<Option<RuleStep>> {
    let clause: &Clause = &form.clause;
    let mut count = 0;
    let number = |literal: &Literal| {
        count += u32::from(literal.positive().is_none());
        count.wrapping_sub(1)
    };
    let numbers: Vec<u32> = clause.body.iter().map(number).collect();
    let (mut stages, mut tries) = (Stages::new(clause), Vec::new());
    while let Some(atom) = stages.next_atom() {
        let waiting: Box<[u32]> = stages.waiting.iter().map(|&at| numbers[at]).collect();
        tries.push((!waiting.is_empty()).then_some(RuleStep::Try(waiting)));
        stages.evaluate(|_| true);
        stages.assume(&atom.arguments);
    }
    tries
}
