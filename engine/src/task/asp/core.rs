//! A small set of statements that has no stable model on its own.
//!
//! It starts from the rules that conflict, and all that these depend on. Facts that are only matched
//! are then left out where they can be. Leaving out anything else may make a new conflict, as
//! `:- not a.` has without the rule for `a`, so that is done only for a minimal core.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Budget, Fuel, Halt, Stop};
use crate::ground::asp::{Ground, Origin, Search, conflict, instantiate};
use crate::program::asp::{Atom, Head, Literal, Sign, Statement, StatementKind};
use crate::program::{Predicate, Program};
use crate::task::CoreClause;

/// The effort for finding the rules that conflict, beyond what the refutation took.
const CONFLICT_EFFORT: u64 = 20_000_000;
/// For all the trials without some facts: the ticks, the most trials, and the effort of each.
const FACT_TICKS: u64 = 1_000_000;
const FACT_TRIALS: usize = 200;
const FACT_EFFORT: u64 = 500_000;

/// With whether no statement is spare, if that is wanted. `effort` is that of the refutation.
pub(super) fn core(
    program: &Program,
    ground: Ground,
    effort: u64,
    wants_minimal: bool,
    budget: &Budget,
) -> (Vec<CoreClause>, bool) {
    let statements = &program.asp.statements;
    let origins = conflict(&ground, effort + CONFLICT_EFFORT, budget);
    let mut core = Core { program, members: cone(statements, &ground, &origins), trials: 0 };
    drop(ground);
    let fuel = Fuel::default();
    fuel.set(FACT_TICKS);
    core.trials = FACT_TRIALS;
    core.shrink(core.matched_facts(), FACT_EFFORT, &budget.clone().with_fuel(&fuel));
    let mut is_minimal = false;
    core.trials = usize::MAX;
    // With `not`, a statement that was needed may be spare once another has gone.
    while wants_minimal && !is_minimal {
        let size = core.members.len();
        if !core.shrink(core.members.clone(), u64::MAX, budget) {
            break;
        }
        is_minimal = core.members.len() == size;
    }
    let mut spans = Vec::from_iter(core.members.iter().map(|&own| statements[own].span));
    spans.sort();
    let describe = |span| CoreClause { location: program.sources.location(span), name: None };
    (spans.into_iter().map(describe).collect(), is_minimal)
}

fn defined(statement: &Statement) -> impl Iterator<Item = Predicate> {
    statement.head_atoms().flat_map(|(atom, _)| atom.predicates())
}

/// The statements of the origins, and those that define what they name, and so on. In order.
fn cone(statements: &[Statement], ground: &Ground, origins: &[Origin]) -> Vec<usize> {
    let mut definers = FxHashMap::<Predicate, Vec<usize>>::default();
    for (number, statement) in statements.iter().enumerate() {
        defined(statement).for_each(|own| definers.entry(own).or_default().push(number));
    }
    let (mut pending, mut is_member) = (Vec::new(), vec![false; statements.len()]);
    for &origin in origins {
        match origin {
            Origin::Statement(number) => pending.push(number as usize),
            Origin::Opposites(number) => {
                let both = [ground.predicate(number).clone(), ground.predicate(number).opposite()];
                pending.extend(both.iter().filter_map(|own| definers.remove(own)).flatten());
            }
        }
    }
    while let Some(number) = pending.pop() {
        if !std::mem::replace(&mut is_member[number], true) {
            let named = statements[number].literals().filter_map(Literal::atom);
            let named = named.flat_map(Atom::predicates);
            pending.extend(named.filter_map(|own| definers.remove(&own)).flatten());
        }
    }
    (0..statements.len()).filter(|&number| is_member[number]).collect()
}

struct Core<'a> {
    program: &'a Program,
    /// In order.
    members: Vec<usize>,
    /// How many more it may make.
    trials: usize,
}

impl Core<'_> {
    /// The facts whose predicates nothing in the core tests for absence, even through other rules.
    fn matched_facts(&self) -> Vec<usize> {
        let statement = |number: &usize| &self.program.asp.statements[*number];
        let (mut pending, mut needs) = (Vec::new(), FxHashMap::<Predicate, Vec<_>>::default());
        for own in self.members.iter().map(statement) {
            let plain = own.body_literals().filter(|literal| literal.sign == Sign::Plain);
            let plain = FxHashSet::from_iter(plain.map(|literal| literal.span));
            let (matched, tested): (Vec<_>, Vec<_>) =
                own.premises().partition(|literal| plain.contains(&literal.span));
            let predicates = |literals: Vec<&Literal>| {
                Vec::from_iter(
                    literals.into_iter().filter_map(Literal::atom).flat_map(Atom::predicates),
                )
            };
            let matched = predicates(matched);
            pending.extend(predicates(tested));
            defined(own).for_each(|head| needs.entry(head).or_default().extend(matched.clone()));
        }
        let mut tested = FxHashSet::default();
        while let Some(predicate) = pending.pop() {
            pending.extend(needs.remove(&predicate).into_iter().flatten());
            tested.insert(predicate);
        }
        let is_matched_fact = |own: &Statement| {
            own.body.is_empty()
                && matches!(own.kind, StatementKind::Rule(Head::Literal(_)))
                && defined(own).all(|predicate| !tested.contains(&predicate))
        };
        self.members.iter().copied().filter(|number| is_matched_fact(statement(number))).collect()
    }

    /// Leaves out runs of the candidates, halving those that are needed. Says whether it finished.
    fn shrink(&mut self, candidates: Vec<usize>, effort: u64, budget: &Budget) -> bool {
        let mut runs = vec![&candidates[..]];
        while let Some(run) = runs.pop().filter(|run| !run.is_empty()) {
            let mut rest = self.members.clone();
            rest.retain(|own| run.binary_search(own).is_err());
            match self.has_model(&rest, effort, budget) {
                Ok(false) => self.members = rest,
                Ok(true) if run.len() == 1 => {}
                Ok(true) => runs.extend(<[_; 2]>::from(run.split_at(run.len() / 2))),
                Err(_) => return false,
            }
        }
        true
    }

    fn has_model(&mut self, members: &[usize], effort: u64, budget: &Budget) -> Result<bool, Halt> {
        budget.check()?;
        self.trials = self.trials.checked_sub(1).ok_or(Stop::Time)?;
        let statements = members.iter().map(|&number| &self.program.asp.statements[number]);
        let ground = instantiate(self.program, statements, None, budget)?;
        let mut search = Search::new(&ground, budget)?;
        search.allow(effort);
        Ok(search.find()?)
    }
}
