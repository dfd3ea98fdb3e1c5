//! Follows the goals from statement to statement, and guards each that they reach.

use std::borrow::Cow;
use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::dependencies::StatementGraph;
use super::shapes::{
    anonymous, free_choice, is_fact, is_pattern, may_rule_out_a_model, rename, split_choice,
};
use super::sideways::StatementSideways;
use crate::budget::{Budget, Stop};
use crate::program::Predicate;
use crate::program::asp::{Atom, BodyLiteral, Head, Statement, StatementKind, Term, TermKind};
use crate::source::Span;
use crate::term::Name;

/// A predicate that is called in more ways than this is also called with no argument bound.
const MAX_PATTERNS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The result has the program's answers and, since costs are goals too, its optimal ones.
    Printing,
    /// As `Printing`, without the costs. A predicate of which all is needed gets no guards.
    Running,
    /// The result derives only the goals of the given statements. It need not keep the answers.
    Listing {
        /// Otherwise only the written constants are passed on, and no atom needs to be derived.
        passes_values: bool,
    },
}

/// One way in which a predicate is called.
#[derive(Clone, Debug)]
pub(crate) struct Adornment {
    pub predicate: Predicate,
    pub is_bound: Vec<bool>,
    /// That of its goals, which have the bound arguments.
    pub name: Name,
}

pub(crate) struct Generated<'a> {
    pub statement: Cow<'a, Statement>,
    /// The statement that it was made from, if any.
    pub source: Option<Span>,
    /// Whether it is that statement, just as it was.
    pub is_unchanged: bool,
}

#[derive(Default)]
pub(crate) struct MagicSets<'a> {
    /// In the order in which the goals reach them.
    pub statements: Vec<Generated<'a>>,
    pub adornments: Vec<Adornment>,
    /// For a listing: each statement that a goal reaches, with the guard as its first body literal.
    pub guarded: Vec<Statement>,
}

/// The bodies of `goals` are needed. They are not part of the result, and need not be in `statements`.
pub(crate) fn magic_sets<'a>(
    statements: &'a [Statement],
    goals: &[&Statement],
    purpose: Purpose,
    budget: &Budget,
) -> Result<MagicSets<'a>, Stop> {
    let statements: Vec<_> = statements.iter().flat_map(split_choice).collect();
    let goal_bodies = goals
        .iter()
        .map(|&goal| Statement { kind: StatementKind::Edge(Vec::new()), ..goal.clone() });
    let goals: Vec<_> = goal_bodies.collect();
    let graph = StatementGraph::new(statements.iter().map(|it| &**it).chain(&goals));
    let is_settled = match purpose {
        Purpose::Listing { passes_values: false } => vec![false; graph.predicates.len()],
        _ => graph.settled(matches!(purpose, Purpose::Listing { .. })),
    };
    let mut is_whole = vec![false; graph.predicates.len()];
    if !matches!(purpose, Purpose::Listing { .. }) {
        // Which atoms an `#external` declares depends on how much of its body is ground.
        let externals =
            statements.iter().filter(|it| matches!(it.kind, StatementKind::External(..)));
        let declared =
            externals.flat_map(|it| it.head_atoms()).flat_map(|(atom, _)| atom.predicates());
        graph.mark_cone(declared.filter_map(|it| graph.number(&it)), &mut is_whole);
    }
    loop {
        let mut builder = MagicBuilder {
            statements: &statements,
            graph: &graph,
            is_settled: &is_settled,
            is_whole: is_whole.clone(),
            purpose,
            budget,
            taken: graph.predicates.iter().map(|predicate| predicate.name.clone()).collect(),
            adornments_of: vec![Vec::new(); graph.predicates.len()],
            is_reached: vec![false; graph.predicates.len()],
            is_kept: vec![false; statements.len()],
            pending: VecDeque::new(),
            result: MagicSets::default(),
        };
        builder.follow(&goals)?;
        builder.keep_stratified();
        if builder.is_whole == is_whole {
            return Ok(builder.result);
        }
        is_whole = builder.is_whole;
    }
}

pub(super) struct MagicBuilder<'b, 'a> {
    statements: &'b [Cow<'a, Statement>],
    pub graph: &'b StatementGraph,
    pub is_settled: &'b [bool],
    /// The predicates whose rules get no guards. Once more are found, the result must be made afresh.
    is_whole: Vec<bool>,
    pub purpose: Purpose,
    pub budget: &'b Budget,
    taken: FxHashSet<Name>,
    /// Indexes into the result's adornments.
    adornments_of: Vec<Vec<usize>>,
    is_reached: Vec<bool>,
    /// The statements that are in the result with no guard.
    is_kept: Vec<bool>,
    /// Predicates that were called, with the adornment if it is a new one.
    pending: VecDeque<(usize, Option<usize>)>,
    result: MagicSets<'a>,
}

impl<'a> MagicBuilder<'_, 'a> {
    fn is_listing(&self) -> bool {
        matches!(self.purpose, Purpose::Listing { .. })
    }

    fn follow(&mut self, goals: &[Statement]) -> Result<(), Stop> {
        goals.iter().try_for_each(|goal| StatementSideways::new(self, goal, None).pass())?;
        self.define_called()?;
        if self.is_listing() {
            return Ok(());
        }
        for predicate in self.graph.self_refuting() {
            if let Some(goal) = self.ask(predicate, &[], Span::default()) {
                let (kind, span) =
                    (StatementKind::Rule(Head::Literal(goal.into())), Span::default());
                let seed = Statement::new(span, kind, Vec::new());
                self.add(Cow::Owned(seed), None, false);
            }
        }
        for (index, statement) in self.statements.iter().enumerate() {
            let is_cost = matches!(statement.kind, StatementKind::Minimize { .. });
            if may_rule_out_a_model(statement) || (is_cost && self.purpose == Purpose::Printing) {
                self.keep(index)?;
            }
        }
        self.define_called()
    }

    fn define_called(&mut self) -> Result<(), Stop> {
        while let Some((predicate, adornment)) = self.pending.pop_front() {
            for &index in &self.graph.definitions[predicate] {
                self.budget.tick_holding(|| self.result.statements.len() * BYTES_PER_STATEMENT)?;
                let statement = &self.statements[index];
                let needs_guard =
                    !is_fact(statement) && (self.is_listing() || !may_rule_out_a_model(statement));
                match adornment {
                    Some(adornment) if needs_guard => self.guard(index, adornment)?,
                    _ => self.keep(index)?,
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, statement: Cow<'a, Statement>, source: Option<Span>, is_unchanged: bool) {
        self.result.statements.push(Generated { statement, source, is_unchanged });
    }

    pub fn add_goal_rule(&mut self, rule: Statement) {
        let source = Some(rule.span);
        self.add(Cow::Owned(rule), source, false);
    }

    /// A listing derives only the atoms that pass values on.
    fn is_derived(&self, statement: &Statement) -> bool {
        let mut heads = statement.head_atoms().flat_map(|(atom, _)| atom.predicates());
        !self.is_listing()
            || heads.any(|head| self.graph.number(&head).is_some_and(|it| self.is_settled[it]))
    }

    fn keep(&mut self, index: usize) -> Result<(), Stop> {
        if std::mem::replace(&mut self.is_kept[index], true) {
            return Ok(());
        }
        let statement = &self.statements[index];
        if !is_fact(statement) {
            StatementSideways::new(self, statement, None).pass()?;
        }
        if self.is_derived(statement) {
            self.add(statement.clone(), Some(statement.span), true);
        }
        Ok(())
    }

    /// Adds a copy of the statement for each head atom that the adornment's goals can ask for.
    fn guard(&mut self, index: usize, adornment: usize) -> Result<(), Stop> {
        let original = &*self.statements[index];
        let Adornment { predicate, is_bound, name } = self.result.adornments[adornment].clone();
        let mut is_global = original.global_variables();
        if free_choice(original).is_some() {
            is_global.fill(true);
        }
        for (head, _) in original.head_atoms() {
            let alternatives = head.pool.iter().zip(head.predicates());
            for (arguments, _) in
                alternatives.filter(|(_, head_predicate)| *head_predicate == predicate)
            {
                let mut statement = original.clone();
                let names = &mut statement.variables;
                let mut in_guard = |argument: &Term| {
                    let mut argument = argument.clone();
                    if is_pattern(&argument) {
                        rename(&mut argument, &mut |it| {
                            if is_global[it.index()] { it } else { anonymous(names) }
                        });
                    } else {
                        argument.kind = TermKind::Variable(anonymous(names));
                    }
                    argument
                };
                let bound = arguments.iter().zip(&is_bound).filter(|(_, is_bound)| **is_bound);
                let guard = Atom::new(
                    head.span,
                    name.clone(),
                    bound.map(|(term, _)| in_guard(term)).collect(),
                );
                StatementSideways::new(self, &statement, Some(guard.clone())).pass()?;
                statement.body.insert(0, BodyLiteral::Literal(guard.into()));
                if self.is_listing() {
                    self.result.guarded.push(statement.clone());
                }
                if self.is_derived(&statement) {
                    self.add(Cow::Owned(statement), Some(original.span), false);
                }
            }
        }
        Ok(())
    }

    /// Notes that the predicate's atoms with these arguments are needed, where None is any value. Gives
    /// the goal that says so, unless they are all derived anyway.
    pub fn ask(
        &mut self,
        predicate: usize,
        arguments: &[Option<&Term>],
        span: Span,
    ) -> Option<Atom> {
        let arity = self.graph.predicates[predicate].arity;
        let mut is_bound: Vec<_> = arguments.iter().map(Option::is_some).collect();
        is_bound.resize(arity, false);
        let known = |builder: &Self, is_bound: &[bool]| {
            let mut adornments = builder.adornments_of[predicate].iter().copied();
            adornments.find(|&it| builder.result.adornments[it].is_bound == is_bound)
        };
        if known(self, &is_bound).is_none() && self.adornments_of[predicate].len() >= MAX_PATTERNS {
            is_bound.fill(false);
        }
        self.is_whole[predicate] |= self.purpose == Purpose::Running && !is_bound.contains(&true);
        if self.is_whole[predicate] || (self.graph.has_only_facts[predicate] && !self.is_listing())
        {
            if !std::mem::replace(&mut self.is_reached[predicate], true) {
                self.pending.push_back((predicate, None));
            }
            return None;
        }
        let adornment = known(self, &is_bound).unwrap_or_else(|| self.adorn(predicate, &is_bound));
        let bound =
            arguments.iter().zip(is_bound).filter_map(|(term, is_bound)| term.filter(|_| is_bound));
        Some(Atom::new(
            span,
            self.result.adornments[adornment].name.clone(),
            bound.cloned().collect(),
        ))
    }

    fn adorn(&mut self, number: usize, is_bound: &[bool]) -> usize {
        let predicate = self.graph.predicates[number].clone();
        let mut name =
            format!("goal_{}{}", if predicate.negative { "neg_" } else { "" }, predicate.name);
        if predicate.arity > 0 {
            name.push('_');
            name.extend(is_bound.iter().map(|&is_bound| if is_bound { 'b' } else { 'f' }));
        }
        while !self.taken.insert(name.as_str().into()) {
            name.push('_');
        }
        let adornment = self.result.adornments.len();
        self.result.adornments.push(Adornment {
            predicate,
            is_bound: is_bound.into(),
            name: name.into(),
        });
        self.adornments_of[number].push(adornment);
        self.pending.push_back((number, Some(adornment)));
        adornment
    }

    /// The goals on a settled predicate may have come to depend on a `not` or an aggregate over it.
    /// Deriving all of it, and all that it needs, breaks that loop.
    fn keep_stratified(&mut self) {
        if self.is_listing() {
            return;
        }
        let rules =
            self.result.statements.iter().map(|it| &*it.statement).filter(|it| !is_fact(it));
        let generated = StatementGraph::new(rules);
        let needed = generated.unstratified().map(|(_, needed)| &generated.predicates[needed]);
        let needed = needed.filter_map(|predicate| self.graph.number(predicate));
        self.graph.mark_cone(needed.filter(|&it| self.is_settled[it]), &mut self.is_whole);
    }
}

const BYTES_PER_STATEMENT: usize = 64;
