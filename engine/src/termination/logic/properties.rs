//! What can be told of goals, procedures and components without knowing how they are called.

use rustc_hash::FxHashSet;

use super::row::{self, RowToken, SymbolKind};
use super::{
    BodyGoal, CallComponent, Fitting, GoalKind, HornRule, IntegerOperator, Logic, ProcedureId,
    ProcedureRole, hash,
};
use crate::term::BinaryOperator;
use crate::termination::strongly_connected;

pub(super) const LEAST_INDEXED: usize = 16;
/// The calls of a procedure with more rules are taken to fit them all.
const MOST_FITTED: usize = 32;

/// These give an integer if their arguments are integers, but are not followed.
const INTEGER_FUNCTIONS: &[&str] = &[
    "+", "/\\", "<<", ">>", "\\", "\\/", "^", "div", "gcd", "msb", "random", "sign", "succ", "xor",
];

const CHANCE: &[&str] = &["cputime", "random", "random_float", "realtime"];

/// For each procedure, a bit for each argument that is a number in every answer.
type Numeric = Vec<u64>;

impl Logic {
    pub fn find_tables(&mut self) {
        for procedure in 0..self.procedures.len() {
            let is_fact = |rule: &HornRule| rule.body.is_empty() && rule.variables.is_empty();
            let is_table = self.rules_of(procedure).all(is_fact);
            self.procedures[procedure].is_table = is_table;
        }
        self.build_index();
    }

    pub fn find_properties(&mut self) {
        self.find_fitting();
        let calls: Vec<_> = (0..self.procedures.len())
            .flat_map(|caller| self.callees(caller).map(move |callee| (caller, callee)))
            .collect();
        for procedures in strongly_connected(self.procedures.len(), calls.iter().copied()) {
            procedures.iter().for_each(|&at| self.procedures[at].component = self.components.len());
            self.components.push(CallComponent { procedures, ..CallComponent::default() });
        }
        for &(caller, callee) in &calls {
            let component = self.procedures[caller].component;
            if component == self.procedures[callee].component {
                self.components[component].is_recursive = true;
            } else {
                self.procedures[callee].is_called = true;
            }
        }

        self.find_skeleton();
        let mut numeric = vec![u64::MAX; self.procedures.len()];
        let names: Vec<u64> = self.symbols.iter().map(hash).collect();
        for component in 0..self.components.len() {
            let members = self.components[component].procedures.clone();
            self.find_numeric(&members, &mut numeric);
            self.classify(component);
            self.find_harmless(component, &members, &numeric);
            self.fingerprint(&members, &names);
        }
    }

    fn build_index(&mut self) {
        for (id, procedure) in self.procedures.iter().enumerate() {
            for &rule in procedure.rules.iter().filter(|_| procedure.rules.len() >= LEAST_INDEXED) {
                let first = self.rules[rule].head.first().copied();
                let first = first.filter(|token| !matches!(token, RowToken::Variable(_)));
                self.index.entry((id, first)).or_default().push(rule);
            }
        }
    }

    fn find_fitting(&mut self) {
        let is_small = |rule: &HornRule| rule.head.len() <= MOST_FITTED * 8;
        for id in 0..self.rules.len() {
            for at in 0..self.rules[id].body.len() {
                let goal = &self.rules[id].body[at];
                let callee =
                    goal.callee().filter(|&it| self.procedures[it].rules.len() <= MOST_FITTED);
                let Some(callee) = callee else { continue };
                let fits = self
                    .rules_of(callee)
                    .map(|rule| !is_small(rule) || !row::clash(&rule.head, &goal.arguments));
                let bits =
                    fits.zip(0..).fold(0u64, |bits, (fits, at)| bits | u64::from(fits) << at);
                if bits == 0 || (bits.count_ones() as usize) < self.procedures[callee].rules.len() {
                    self.rules[id].body[at].fitting = Fitting(bits);
                }
            }
        }
    }

    pub(super) fn find_numbers(&mut self) {
        if !self.language.dialect().is_top_down {
            return;
        }
        let is_unknown = |token: &RowToken| match token {
            RowToken::Functor(functor) => self.operator(*functor).is_none(),
            _ => false,
        };
        let goals = self.rules.iter().flat_map(|rule| &rule.body);
        let has_meta_calls =
            goals.clone().any(|goal| matches!(goal.kind, GoalKind::Foreign(it) if it.is_meta_call));
        let sums =
            goals.filter(|goal| matches!(goal.kind, GoalKind::Evaluate | GoalKind::Compare(_)));
        let has_arithmetic = sums.clone().next().is_some();
        let has_fractions = sums.clone().any(|goal| goal.arguments.iter().any(is_unknown))
            || self.symbols.iter().any(|(sort, name)| sort == SymbolKind::Number || name == "/");
        let may_give_float = |token: &RowToken| match token {
            RowToken::Functor(functor) if is_unknown(token) => {
                let (sort, name) = self.symbols.get(*functor);
                sort == SymbolKind::Name && !INTEGER_FUNCTIONS.contains(&name)
            }
            _ => false,
        };
        self.has_floats = self.hooks.may_make_floats
            || sums.flat_map(|goal| &goal.arguments).any(may_give_float)
            || self
                .symbols
                .iter()
                .any(|(sort, name)| sort == SymbolKind::Number && name.contains(['.', 'e']));
        self.has_fractions = has_fractions;
        (self.has_arithmetic, self.has_meta_calls) = (has_arithmetic, has_meta_calls);
        self.has_chance = self.symbols.iter().any(|(_, name)| CHANCE.contains(&name));
        self.has_infinity = self.symbols.iter().any(|(sort, name)| {
            matches!(name, "inf" | "infinite")
                || (sort == SymbolKind::Number && name.ends_with("Inf"))
        });
    }

    fn find_skeleton(&mut self) {
        let mut skeleton = std::mem::take(&mut self.skeleton);
        for rule in self.rules.iter().filter(|rule| self.component(rule.procedure).is_recursive) {
            let calls = rule.body.iter().filter(|goal| goal.callee() == Some(rule.procedure));
            for call in calls.take(8) {
                for (before, after) in row::terms(&rule.head).zip(row::terms(&call.arguments)) {
                    let RowToken::Functor(functor) = before[0] else { continue };
                    if let Some(at) =
                        row::terms(&before[1..]).take(64).position(|part| part == after)
                    {
                        *skeleton.entry(functor).or_default() |= 1 << at;
                    }
                }
            }
        }
        self.skeleton = skeleton;
    }

    fn find_numeric(&self, members: &[ProcedureId], numeric: &mut Numeric) {
        for _ in 0..8 {
            let mut changed = false;
            for &procedure in members {
                for rule in self.rules_of(procedure) {
                    if numeric[procedure] == 0 {
                        break;
                    }
                    let mut known = FxHashSet::default();
                    rule.body.iter().for_each(|goal| learn_numbers(goal, numeric, &mut known));
                    let arguments = row::terms(&rule.head).take(64).enumerate();
                    let bits = arguments.filter(|(_, term)| is_number(term, &known));
                    let bits = numeric[procedure] & bits.fold(0, |bits, (at, _)| bits | 1 << at);
                    changed |= std::mem::replace(&mut numeric[procedure], bits) != bits;
                }
            }
            if !changed || !self.component(members[0]).is_recursive {
                return;
            }
        }
        members.iter().for_each(|&procedure| numeric[procedure] = 0);
    }

    fn classify(&mut self, index: usize) {
        let component = &self.components[index];
        let mut reaches_recursion = component.is_recursive;
        let (mut is_pure, mut is_flat, mut is_closed) = (true, true, true);
        let (mut largest_table, mut has_output) = (0, false);
        let is_negation =
            |&member: &ProcedureId| self.procedures[member].role == ProcedureRole::Negation;
        let mut is_stratified =
            !(component.is_recursive && component.procedures.iter().any(is_negation));
        let builds_nothing =
            |row| row::terms(row).all(|term| term.len() == 1 || row::is_ground(term));
        for &id in &component.procedures {
            let procedure = &self.procedures[id];
            is_pure &= !procedure.is_tabled && (!procedure.is_ranked || procedure.is_table);
            is_closed &= !procedure.is_tabled;
            largest_table =
                largest_table.max(procedure.rules.len() * usize::from(procedure.is_table));
            for rule in self.rules_of(id).take_while(|_| !procedure.is_table) {
                is_flat &= builds_nothing(&rule.head);
                for goal in &rule.body {
                    is_pure &=
                        matches!(goal.kind, GoalKind::Call(_) | GoalKind::Unify | GoalKind::Fail);
                    match goal.kind {
                        GoalKind::Call(callee) if self.procedures[callee].component != index => {
                            let below = self.component(callee);
                            reaches_recursion |= below.reaches_recursion;
                            is_pure &= below.is_pure;
                            is_flat &= below.is_flat && builds_nothing(&goal.arguments);
                            is_closed &= below.is_closed;
                            has_output |= below.has_output;
                            is_stratified &= below.is_stratified;
                            largest_table = largest_table.max(below.largest_table);
                        }
                        GoalKind::Call(_) | GoalKind::Unify => {
                            is_flat &= builds_nothing(&goal.arguments)
                        }
                        GoalKind::Evaluate | GoalKind::Successor | GoalKind::Between => {
                            is_flat = false
                        }
                        GoalKind::Foreign(foreign) if !foreign.succeeds => {
                            (is_flat, is_closed) = (false, false);
                        }
                        GoalKind::Foreign(_) => has_output = true,
                        _ => {}
                    }
                }
            }
        }
        let component = &mut self.components[index];
        (component.reaches_recursion, component.is_pure) = (reaches_recursion, is_pure);
        (component.is_flat, component.is_closed) = (is_flat, is_closed);
        (component.largest_table, component.is_stratified) = (largest_table, is_stratified);
        component.has_output = has_output;
    }

    fn find_harmless(&mut self, index: usize, members: &[ProcedureId], numeric: &Numeric) {
        let rules: Vec<_> =
            members.iter().flat_map(|&at| self.procedures[at].rules.clone()).collect();
        let mut is_safe = true;
        for &id in &rules {
            let mut known = FxHashSet::default();
            if self.language.dialect().evaluates_arguments {
                // Arithmetic waits for the goals that bind its variables, wherever they stand.
                let goals = self.rules[id].body.iter();
                goals.for_each(|goal| learn_numbers(goal, numeric, &mut known));
                row::variables(&self.rules[id].head)
                    .for_each(|variable| _ = known.remove(&variable));
            }
            for at in 0..self.rules[id].body.len() {
                let goal = &self.rules[id].body[at];
                let cannot_raise = self.cannot_raise(goal, index, &known);
                if !self.language.dialect().evaluates_arguments {
                    learn_numbers(goal, numeric, &mut known);
                }
                self.rules[id].body[at].is_harmless = cannot_raise;
                is_safe &= cannot_raise;
            }
        }
        self.components[index].is_safe = is_safe;
        // A branch is made before any branch around it, so its rules come first.
        let mut rules = rules;
        rules.sort_unstable();
        let mut harmful = FxHashSet::default();
        for id in rules {
            for at in 0..self.rules[id].body.len() {
                let is_harmless = match self.rules[id].body[at].kind {
                    GoalKind::Cut | GoalKind::Commit => false,
                    GoalKind::Call(callee) => {
                        self.component(callee).is_safe && !self.cuts_through(callee)
                    }
                    _ => true,
                };
                self.rules[id].body[at].is_harmless &= is_harmless;
            }
            let rule = &mut self.rules[id];
            if !rule.body.iter().all(|goal| goal.is_harmless) {
                harmful.insert(rule.procedure);
            }
            rule.is_harmless_so_far = !harmful.contains(&rule.procedure);
        }
    }

    /// Whether a cut in the procedure may reach its caller.
    pub fn cuts_through(&self, procedure: ProcedureId) -> bool {
        let mut goals = self.rules_of(procedure).flat_map(|rule| &rule.body);
        self.procedures[procedure].role == ProcedureRole::Branch
            && goals.any(|goal| match goal.kind {
                GoalKind::Call(callee) => self.cuts_through(callee),
                kind => kind == GoalKind::Cut,
            })
    }

    fn cannot_raise(&self, goal: &BodyGoal, component: usize, known: &FxHashSet<usize>) -> bool {
        let evaluates_arguments = self.language.dialect().evaluates_arguments;
        let is_sum = |row: &[RowToken]| {
            let is_fine = |token: &RowToken| match token {
                RowToken::Functor(functor) => match self.operator(*functor) {
                    Some(IntegerOperator::Binary(
                        BinaryOperator::Add | BinaryOperator::Subtract,
                    )) => true,
                    Some(IntegerOperator::Binary(BinaryOperator::Multiply)) => {
                        !evaluates_arguments && !self.has_fractions
                    }
                    _ => false,
                },
                RowToken::Integer(value) => value.unsigned_abs() < 1 << 20,
                _ => is_number(&[*token], known),
            };
            // MGTP's integers have 64 bits. Adding a small constant is taken to be safe, but `X +
            // X` can overflow in 64 steps.
            row.iter().all(is_fine) && !(evaluates_arguments && row::variables(row).count() > 1)
        };
        match goal.kind {
            GoalKind::Call(callee) => {
                self.procedures[callee].component == component || self.component(callee).is_safe
            }
            GoalKind::Evaluate => is_sum(row::skip_term(&goal.arguments)),
            GoalKind::Compare(_) => evaluates_arguments || is_sum(&goal.arguments),
            GoalKind::Successor => evaluates_arguments,
            GoalKind::Between => {
                row::terms(&goal.arguments).take(2).all(|end| is_number(end, known))
                    && evaluates_arguments
            }
            GoalKind::Foreign(foreign) => foreign.is_harmless,
            _ => true,
        }
    }
}

fn is_number(term: &[RowToken], known: &FxHashSet<usize>) -> bool {
    match term[0] {
        RowToken::Integer(_) => true,
        RowToken::Variable(variable) => known.contains(&(variable as usize)),
        _ => false,
    }
}

/// Adds the variables that are numbers once the goal has succeeded.
fn learn_numbers(goal: &BodyGoal, numeric: &Numeric, known: &mut FxHashSet<usize>) {
    let bits = match goal.kind {
        GoalKind::Call(callee) => numeric[callee],
        GoalKind::Evaluate => 0b1,
        GoalKind::Successor => 0b11,
        GoalKind::Between => 0b100,
        GoalKind::Unify if row::terms(&goal.arguments).any(|side| is_number(side, known)) => 0b11,
        _ => return,
    };
    for (at, term) in row::terms(&goal.arguments).take(64).enumerate() {
        if bits >> at & 1 == 1 {
            known.extend(row::variables(&term[..1]));
        }
    }
}
