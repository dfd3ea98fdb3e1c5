//! The backward set as plain Horn clauses with cuts: the one form that both proofs work on.
//!
//! Each control construct becomes a procedure of its own, and MGTP's arithmetic becomes goals.

mod builtin;
mod control;
mod fingerprint;
mod hooks;
mod lower;
mod number;
mod properties;
mod ranked;
pub mod row;

use rustc_hash::FxHashMap;

pub use builtin::{Ends, Foreign, Gives, IntegerOperator, TermTest};
pub use fingerprint::hash;
pub use hooks::Doubt;
use hooks::Hooks;
use row::{Functor, Row, RowToken, SymbolTable};

use crate::program::{Language, Operators, Predicate};
use crate::source::Span;
use crate::term::{Comparison, Name};

pub type ProcedureId = usize;
pub type RuleId = usize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GoalKind {
    Call(ProcedureId),
    Unify,
    /// The result, then the expression.
    Evaluate,
    /// Of two expressions in Prolog, of two terms in MGTP.
    Compare(Comparison),
    Successor,
    /// The least value, the greatest, and a value between them.
    Between,
    Test(TermTest),
    /// The `!` of the text: it reaches through branches to the clause that it was written in.
    Cut,
    /// Cuts the rule that it stands in, and no further.
    Commit,
    Fail,
    Foreign(Foreign),
}

/// Some of a procedure's rules: a bit for each of the first 64, and all the others.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Fitting(u64);

impl Fitting {
    pub const ALL: Self = Self(u64::MAX);
    pub const NONE: Self = Self(0);

    pub fn of(self, procedure: &Procedure) -> impl Iterator<Item = RuleId> {
        let rules = procedure.rules.iter().enumerate();
        rules.filter(move |&(at, _)| at >= 64 || self.0 >> at & 1 == 1).map(|(_, &rule)| rule)
    }
}

#[derive(Clone, Debug)]
pub struct BodyGoal {
    pub kind: GoalKind,
    pub arguments: Row,
    /// None in the library.
    pub span: Option<Span>,
    /// Whether it can neither cut, nor raise an error, nor otherwise end a run.
    pub is_harmless: bool,
    /// For a call, the rules whose heads it does not clash with.
    pub fitting: Fitting,
    /// Whether the goal only says what holds, since another rule makes the call.
    pub is_premise: bool,
}

impl BodyGoal {
    pub fn callee(&self) -> Option<ProcedureId> {
        match self.kind {
            GoalKind::Call(procedure) => Some(procedure),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct HornRule {
    pub procedure: ProcedureId,
    pub head: Row,
    pub body: Vec<BodyGoal>,
    pub variables: Vec<Name>,
    /// The index of the program's clause that the rule was made from.
    pub clause: Option<usize>,
    /// Whether the head must match the call without binding it.
    pub only_matches: bool,
    /// Whether every goal of this rule and of the procedure's earlier rules is harmless.
    pub is_harmless_so_far: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ProcedureRole {
    Written,
    Library,
    /// A disjunction or an if-then-else, which a cut reaches through.
    Branch,
    /// A goal that is opaque to cuts, as that of `call/1` is.
    Scope,
    /// A `not`. In MGTP it waits until its arguments are ground.
    Negation,
    /// A query, or the antecedent of a clause that is not called from its head.
    Entry,
}

#[derive(Clone, Debug)]
pub struct Procedure {
    /// For a control construct, the predicate that it was written in.
    pub predicate: Predicate,
    pub arity: usize,
    pub role: ProcedureRole,
    pub rules: Vec<RuleId>,
    pub is_tabled: bool,
    /// Whether its bodies run by the ranked rule.
    pub is_ranked: bool,
    /// Whether all its rules are ground facts.
    pub is_table: bool,
    /// Whether a clause of another component calls it.
    pub is_called: bool,
    pub component: usize,
    /// Equal in two programs only if the procedure and all that it calls are the same.
    pub fingerprint: u64,
}

impl Procedure {
    pub fn is_named(&self) -> bool {
        matches!(self.role, ProcedureRole::Written | ProcedureRole::Library)
    }
}

/// Procedures that call each other. All but `is_recursive` speak of everything that they reach.
#[derive(Clone, Debug, Default)]
pub struct CallComponent {
    pub procedures: Vec<ProcedureId>,
    pub is_recursive: bool,
    pub reaches_recursion: bool,
    /// Nothing but calls and unification, run from left to right.
    pub is_pure: bool,
    /// No call can end the run.
    pub is_safe: bool,
    /// No new term or number is ever made.
    pub is_flat: bool,
    /// No side effect, no table, and no atom that the backward set does not give.
    pub is_closed: bool,
    /// Some goal writes.
    pub has_output: bool,
    /// No loop goes through a negation.
    pub is_stratified: bool,
    /// The number of facts in the largest table.
    pub largest_table: usize,
}

/// What is known of one argument of the calls that are asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Given {
    /// Any ground term. One that loops is enough to make the verdict "infinite".
    Input,
    /// Any term. One that loops is enough.
    Output,
    /// Any term, and only a loop for all of them counts.
    Unknown,
}

/// A set of calls.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EntryPoint {
    pub procedure: ProcedureId,
    pub given: Vec<Given>,
    pub span: Option<Span>,
}

impl EntryPoint {
    pub fn is_known(&self) -> bool {
        !self.given.contains(&Given::Unknown)
    }
}

/// A goal of a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub rule: RuleId,
    pub goal: usize,
}

#[derive(Debug, Default)]
pub struct Logic {
    pub language: Language,
    pub symbols: SymbolTable,
    /// Those with which calls are printed. Only Prolog has any.
    pub operators: Option<Operators>,
    pub procedures: Vec<Procedure>,
    pub rules: Vec<HornRule>,
    /// Each comes after all that it calls.
    pub components: Vec<CallComponent>,
    /// The declared modes, then the queries, then the antecedents.
    pub entries: Vec<EntryPoint>,
    /// Whether a number may lie between two integers.
    pub has_fractions: bool,
    /// Whether a number may be a float. Adding 1 to a large float does not change it.
    pub has_floats: bool,
    /// Whether a bound may be infinite.
    pub has_infinity: bool,
    /// Whether an expression may have another value each time.
    pub has_chance: bool,
    pub has_arithmetic: bool,
    /// Whether some goal that is called is not written out.
    pub has_meta_calls: bool,
    pub hooks: Hooks,
    /// The number of tokens in all the rules.
    pub size: u64,
    /// For each functor, a bit for each argument that some recursion descends into.
    skeleton: FxHashMap<Functor, u64>,
    numbers: FxHashMap<Predicate, ProcedureId>,
    /// For large procedures, the rules by the first token of their heads. None stands for a variable.
    index: FxHashMap<(ProcedureId, Option<RowToken>), Vec<RuleId>>,
}

impl Logic {
    /// The start of another program about the same terms and numbers.
    pub fn with_no_rules(&self) -> Self {
        Self {
            language: self.language,
            symbols: self.symbols.clone(),
            has_fractions: self.has_fractions,
            has_floats: self.has_floats,
            has_infinity: self.has_infinity,
            has_chance: self.has_chance,
            skeleton: self.skeleton.clone(),
            ..Self::default()
        }
    }

    pub fn find(&self, predicate: &Predicate) -> Option<ProcedureId> {
        self.numbers.get(predicate).copied()
    }

    pub fn goal(&self, site: Site) -> &BodyGoal {
        &self.rules[site.rule].body[site.goal]
    }

    pub fn component(&self, procedure: ProcedureId) -> &CallComponent {
        &self.components[self.procedures[procedure].component]
    }

    pub fn rules_of(&self, procedure: ProcedureId) -> impl Iterator<Item = &HornRule> {
        self.procedures[procedure].rules.iter().map(|&rule| &self.rules[rule])
    }

    pub fn callees(&self, procedure: ProcedureId) -> impl Iterator<Item = ProcedureId> {
        let all = &self.procedures[procedure];
        let rules = if all.is_table { &[] } else { &all.rules[..] };
        rules.iter().flat_map(|&rule| &self.rules[rule].body).filter_map(BodyGoal::callee)
    }

    /// For each procedure, whether it is this one or can call it.
    pub fn callers(&self, procedure: ProcedureId) -> Vec<bool> {
        let mut reaches = vec![false; self.procedures.len()];
        for CallComponent { procedures, .. } in
            &self.components[self.procedures[procedure].component..]
        {
            let calls = |&member: &usize| {
                member == procedure || self.callees(member).any(|callee| reaches[callee])
            };
            if procedures.iter().any(calls) {
                procedures.iter().for_each(|&member| reaches[member] = true);
            }
        }
        reaches
    }

    /// Whether some recursion descends into this argument of the functor.
    pub fn is_skeleton(&self, functor: Functor, at: u32) -> bool {
        at < 64 && self.skeleton.get(&functor).is_some_and(|bits| bits >> at & 1 == 1)
    }

    /// In order, at least all the rules that can take a call whose first token is `first`.
    pub fn candidates(&self, procedure: ProcedureId, first: Option<RowToken>) -> &[RuleId] {
        let all = &self.procedures[procedure].rules;
        if all.len() < properties::LEAST_INDEXED
            || first.is_none()
            || self.index.contains_key(&(procedure, None))
        {
            return all;
        }
        self.index.get(&(procedure, first)).map_or(&[], Vec::as_slice)
    }

    /// The ways for a goal to become ready: all the variables of one of these rows must be ground.
    /// There is none if the goal does not wait.
    pub fn waits_for<'a>(
        &self,
        rule: &HornRule,
        goal: &'a BodyGoal,
    ) -> [Option<&'a [RowToken]>; 2] {
        let all = &goal.arguments[..];
        let without_last = || &all[..all.len() - row::terms(all).last().map_or(0, <[_]>::len)];
        match goal.kind {
            _ if !self.language.dialect().runs_both_ways => [None; 2],
            GoalKind::Call(callee) if self.procedures[callee].role == ProcedureRole::Negation => {
                [Some(all), None]
            }
            GoalKind::Call(_) if self.procedures[rule.procedure].is_ranked => {
                [Some(without_last()), None]
            }
            GoalKind::Evaluate => [Some(row::skip_term(all)), None],
            GoalKind::Compare(_) => [Some(all), None],
            GoalKind::Between => [Some(without_last()), None],
            GoalKind::Successor => <[_; 2]>::from(row::split_term(all)).map(Some),
            _ => [None; 2],
        }
    }

    /// The calls as a mode is written, such as `join(i,i,o)`.
    pub fn mode_text(&self, entry: &EntryPoint) -> String {
        let letters =
            entry.given.iter().map(|&given| if given == Given::Input { "i" } else { "o" });
        self.call_text(entry.procedure, &letters.collect::<Vec<_>>().join(","))
    }

    pub fn call_text(&self, procedure: ProcedureId, arguments: &str) -> String {
        let predicate = &self.procedures[procedure].predicate;
        let mut text = String::from(if predicate.negative { "-" } else { "" });
        // Writing to a `String` cannot fail.
        let _ = crate::term::write_name(&mut text, &predicate.name);
        if arguments.is_empty() { text } else { format!("{text}({arguments})") }
    }
}
