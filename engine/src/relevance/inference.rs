//! What happens when an item has its turn.

use super::built_in::{Blocked, Evaluator, Test};
use super::items::{Item, Key, NO_OWNER, Reason};
use super::machine::{Call, Keeping, Memory};
use super::rule::{Conclusion, HornRule, Pattern, Relation, RuleStep, Source};
use crate::budget::{Budget, Halt};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::term::Terms;
use crate::term::rsg::{LiteralId, Scope, Value, Wanted};

const WORK_PER_CHECK: u64 = 8192;

/// A place in a rule, and the goal for which it runs.
#[derive(Clone, Copy, Debug)]
struct RulePlace {
    rule: u32,
    step: u32,
    owner: u32,
}

impl RulePlace {
    fn next(self) -> Self {
        Self { step: self.step + 1, ..self }
    }
}

pub(super) struct Run<'a> {
    pub sources: &'a [Source],
    pub rules: &'a [HornRule],
    pub memory: &'a mut Memory,
    pub terms: &'a mut Terms,
    pub budget: &'a Budget,
}

impl<'a> Run<'a> {
    fn tick(&mut self) -> Result<(), Halt> {
        self.memory.work += 1;
        // One step on a huge literal is worth many, so the clock is read by work, not by steps.
        if self.memory.work >= self.memory.next_check {
            self.memory.next_check = self.memory.work + WORK_PER_CHECK;
            self.budget.check()?;
            self.budget.check_memory(self.memory.bytes() + self.terms.bytes())?;
        }
        Ok(self.budget.tick()?)
    }

    fn source(&self, at: RulePlace) -> (u32, &'a Source) {
        let number = self.rules[at.rule as usize].source;
        (number, &self.sources[number as usize])
    }

    fn step(&self, at: RulePlace) -> Option<&'a RuleStep> {
        self.rules[at.rule as usize].steps.get(at.step as usize)
    }

    /// Says whether the item refutes the branch.
    pub fn take_turn(&mut self, number: u32, item: Item) -> Result<bool, Halt> {
        self.tick()?;
        let Key { relation, literal, .. } = item.key;
        match relation {
            Relation::Instance(source) => {
                self.memory.ready.push(Reason { source, bindings: literal });
                let source = &self.sources[source as usize];
                return Ok(source.head.is_empty() && !source.has_condition);
            }
            Relation::State { .. } => self.run_state(number, item.key)?,
            _ => {
                self.memory.stored.insert(relation, literal, number);
                let mut found = std::mem::take(&mut self.memory.found);
                let store = (&self.memory.literals, &*self.terms);
                self.memory.waiting.find(store, relation, literal, Wanted::Unifiable, &mut found);
                found.dedup_by_key(|&mut (_, state)| state);
                found.iter().try_for_each(|&(_, state)| self.join(state, number))?;
                self.memory.found = found;
            }
        }
        Ok(false)
    }

    pub fn pass_gate(&mut self, state: u32) -> Result<(), Halt> {
        let (at, scope) = self.resume(self.memory.items.get(state).key);
        self.advance(at.next(), scope)
    }

    /// Loads the bindings of a state.
    fn resume(&mut self, state: Key) -> (RulePlace, Scope) {
        let Relation::State { rule, step } = state.relation else { unreachable!("not a state") };
        self.memory.unifier.clear();
        let scope = self.memory.unifier.scope_of(&self.memory.literals, state.literal);
        (RulePlace { rule, step, owner: state.owner }, scope)
    }

    fn run_state(&mut self, number: u32, state: Key) -> Result<(), Halt> {
        let (at, scope) = self.resume(state);
        let source = self.source(at).1;
        match self.step(at) {
            Some(RuleStep::Match(patterns)) => {
                for pattern in patterns {
                    let (_, scope) = self.resume(state);
                    let literal = self.instantiate(pattern, scope)?;
                    self.wait(number, pattern.relation, literal)?;
                }
                Ok(())
            }
            Some(RuleStep::Call(pattern)) => {
                let (goal, literal) = self.post_goal(at, pattern, scope)?;
                match self.memory.keeping {
                    Keeping::MostGeneral => self.wait(number, pattern.relation, literal),
                    Keeping::Variants => self.wait(number, Relation::Table(goal), literal),
                }
            }
            Some(RuleStep::Gate) => match &mut self.memory.held {
                Some(held) if !source.is_backward => {
                    held.push(number);
                    Ok(())
                }
                _ => self.advance(at.next(), scope),
            },
            _ => self.advance(at, scope),
        }
    }

    /// Makes the atom a goal. Gives the item that covers it, and the atom with its values.
    fn post_goal(
        &mut self,
        at: RulePlace,
        atom: &Pattern,
        scope: Scope,
    ) -> Result<(u32, LiteralId), Halt> {
        let literal = self.instantiate(atom, scope)?;
        let goal = self.memory.add(self.terms, Key::new(atom.goal().relation, literal), None);
        if self.memory.keeping == Keeping::Variants {
            self.memory.calls.push(Call { caller: at.owner, source: self.source(at).0, goal });
        }
        Ok((goal, literal))
    }

    fn wait(&mut self, state: u32, relation: Relation, literal: LiteralId) -> Result<(), Halt> {
        self.memory.work +=
            u64::from(self.memory.literals.size(self.memory.literals.root(literal)));
        self.memory.waiting.insert(relation, literal, state);
        let mut found = std::mem::take(&mut self.memory.found);
        let store = (&self.memory.literals, &*self.terms);
        self.memory.stored.find(store, relation, literal, Wanted::Unifiable, &mut found);
        found.iter().try_for_each(|&(_, stored)| self.join(state, stored))?;
        self.memory.found = found;
        Ok(())
    }

    fn join(&mut self, state: u32, stored: u32) -> Result<(), Halt> {
        self.tick()?;
        let (state, other) = (self.memory.items.get(state).key, self.memory.items.get(stored).key);
        let Relation::State { rule, step } = state.relation else {
            unreachable!("only states wait")
        };
        let at = RulePlace { rule, step, owner: state.owner };
        let (patterns, is_call) = match self.step(at) {
            Some(RuleStep::Match(patterns)) => (&patterns[..], false),
            Some(RuleStep::Call(pattern)) => (std::slice::from_ref(pattern), true),
            _ => unreachable!("a state waits only to match or call"),
        };
        let adopts = self.memory.keeping == Keeping::Variants && step == 0;
        let owner = if adopts && self.source(at).1.is_backward { stored } else { at.owner };
        for pattern in patterns.iter().filter(|it| is_call || it.relation == other.relation) {
            let (_, scope) = self.resume(state);
            let Memory { unifier, literals, .. } = self.memory;
            let pattern = Value::Compound(literals.root(pattern.literal), scope);
            let other = unifier.fresh(literals, other.literal);
            if unifier.unify(literals, self.terms, pattern, other) {
                self.advance(RulePlace { owner, ..at.next() }, scope)?;
            }
        }
        Ok(())
    }

    /// Goes on from a step as far as it can without waiting.
    fn advance(&mut self, mut at: RulePlace, scope: Scope) -> Result<(), Halt> {
        loop {
            match self.step(at) {
                Some(RuleStep::Try(built_ins)) => {
                    if self.evaluate(at, scope, built_ins.iter().copied())?.is_none() {
                        return Ok(());
                    }
                }
                Some(RuleStep::Ask(pattern)) => _ = self.post_goal(at, pattern, scope)?,
                _ => break,
            }
            at = at.next();
        }
        if self.step(at).is_some() {
            return self.store_state(at, scope);
        }
        match &self.rules[at.rule as usize].conclusion {
            Conclusion::Complete => self.complete(at, scope),
            Conclusion::Derive(patterns) => patterns.iter().try_for_each(|pattern| {
                let key = Key::new(pattern.relation, self.instantiate(pattern, scope)?);
                self.memory.add(self.terms, key, None);
                Ok(())
            }),
        }
    }

    fn complete(&mut self, at: RulePlace, scope: Scope) -> Result<(), Halt> {
        let (number, source) = self.source(at);
        let Some(blocked) = self.evaluate(at, scope, 0..source.built_ins.len() as u32)? else {
            return Ok(());
        };
        for (span, why) in &blocked {
            if let Blocked::Fault(fault) = why {
                let error = Diagnostic::new(Code::Arithmetic, source.span, fault.to_string());
                return Err(error.with_related(*span, "computed here").into());
            }
        }
        if let Some(&(span, _)) = blocked.first() {
            self.memory.stuck.get_or_insert(span);
            return Ok(());
        }
        let bindings = self.memory.bindings(self.terms, source.start, scope)?;
        let Some(head) = source.head.first().filter(|_| source.is_backward) else {
            self.memory.add(self.terms, Key::new(Relation::Instance(number), bindings), None);
            return Ok(());
        };
        let literal = self.instantiate(&head[0], scope)?;
        if at.owner != NO_OWNER {
            self.memory.add(self.terms, Key::new(Relation::Table(at.owner), literal), None);
        }
        // With tables, only a test for violation reads the atoms.
        if at.owner == NO_OWNER || self.memory.held.is_some() {
            let reason = Reason { source: number, bindings };
            self.memory.add(self.terms, Key::new(head[0].relation, literal), Some(reason));
        }
        Ok(())
    }

    /// Evaluates built-ins until no more can be, and gives the rest. None if this state is done
    /// with: one of them is false, or a range has made a state for each of its values.
    fn evaluate(
        &mut self,
        at: RulePlace,
        scope: Scope,
        built_ins: impl Iterator<Item = u32> + Clone,
    ) -> Result<Option<Vec<(Span, Blocked)>>, Halt> {
        let source = self.source(at).1;
        let mut blocked = Vec::new();
        loop {
            let bindings = self.memory.unifier.mark();
            blocked.clear();
            for built_in in built_ins.clone().map(|number| &source.built_ins[number as usize]) {
                self.tick()?;
                match self.test(&built_in.test, scope)? {
                    Ok(true) => {}
                    Ok(false) => return Ok(None),
                    Err(Blocked::TooLarge(limit)) => return Err(limit.into()),
                    Err(why) => blocked.push((built_in.span, why)),
                }
            }
            if blocked.is_empty() || self.memory.unifier.mark() == bindings {
                break;
            }
        }
        for (_, why) in &blocked {
            if let Blocked::Choice(variable, values) = why {
                let unbound = self.memory.unifier.mark();
                for value in values.clone() {
                    self.tick()?;
                    self.evaluator(scope).equate(*variable, value);
                    self.store_state(at, scope)?;
                    self.memory.unifier.undo(unbound);
                }
                return Ok(None);
            }
        }
        Ok(Some(blocked))
    }

    fn test(&mut self, test: &Test, scope: Scope) -> Result<Result<bool, Blocked>, Halt> {
        let outcome = self.evaluator(scope).holds(test);
        let (&Test::Absent { predicate, literal, .. }, Ok(_)) = (test, &outcome) else {
            return Ok(outcome);
        };
        let atom =
            self.instantiate(&Pattern { relation: Relation::Atom(predicate), literal }, scope)?;
        let Some(lower) = &mut self.memory.lower else {
            return Err(Halt::Undecided("`not` is nested too deeply".into()));
        };
        let before = lower.memory.work;
        let is_derived =
            lower.derives(predicate, (&self.memory.literals, atom), self.terms, self.budget)?;
        self.memory.work += lower.memory.work - before;
        Ok(is_derived.map(|is_derived| !is_derived).ok_or(Blocked::Unbound))
    }

    fn evaluator(&mut self, scope: Scope) -> Evaluator<'_> {
        let Memory { unifier, literals, .. } = self.memory;
        Evaluator { unifier, literals, terms: self.terms, scope }
    }

    fn store_state(&mut self, at: RulePlace, scope: Scope) -> Result<(), Halt> {
        let literal = self.memory.bindings(self.terms, self.source(at).1.start, scope)?;
        let relation = Relation::State { rule: at.rule, step: at.step };
        self.memory.add(self.terms, Key { relation, literal, owner: at.owner }, None);
        Ok(())
    }

    fn instantiate(&mut self, pattern: &Pattern, scope: Scope) -> Result<LiteralId, Halt> {
        let Memory { unifier, literals, .. } = self.memory;
        Ok(unifier.instantiate(literals, self.terms, pattern.literal, scope)?)
    }
}
