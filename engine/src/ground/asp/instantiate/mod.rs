//! Instantiation: predicates in the order of their dependencies, and recursion to its fixpoint.
//!
//! An atom that is derived from facts alone is a fact, and appears in no ground rule.

mod aggregate;
mod externals;
mod head;
mod interpretation;
mod join;
mod order;
mod plan;
mod profile;
mod recursion;
mod steps;
mod tally;
mod waivers;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use self::aggregate::Gathered;
use self::head::Declared;
pub(crate) use self::interpretation::{Interpretation, Question, Solution};
pub(crate) use self::profile::profile;
use self::steps::Steps;
use self::tally::Tallies;
pub(crate) use self::waivers::{Waiver, instantiate_with_waivers};
use super::compile::{Compiler, Waivers};
use super::expression::{Anomaly, Bindings, Row};
use super::rule::Rule;
use crate::budget::{Budget, Halt, Phase, Stop};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::ground::atoms::{AtomId, Atoms};
use crate::ground::formula::{Formulas, Literal};
use crate::ground::program::{
    Argument, Cost, GroundProgram, Ledger, Origin, Rules, shared_variables,
};
use crate::program::asp::{Asp, Statement, TermKind};
use crate::program::{Held, Program, in_reading_order};
use crate::source::Span;
use crate::term::TermId;

/// Tuples, each with the condition of one of its instances.
type Instances = Vec<(TermId, Literal)>;

struct Grounder<'a> {
    budget: &'a Budget,
    bindings: Bindings,
    atoms: Atoms,
    formulas: Formulas,
    rules: Rules,
    ledger: Ledger,
    externals: BTreeMap<AtomId, Declared>,
    /// The hidden predicate whose atoms stand for the conditional parts of disjunctions.
    disjuncts: usize,
    costs: Instances,
    /// By tuple, the first statement that gave it.
    cost_origins: FxHashMap<TermId, Origin>,
    shown: Instances,
    answers: Instances,
    projected: Vec<AtomId>,
    steps: Steps,
    /// The elements of the current rule's aggregates, by aggregate and the values that it needs.
    gathered: FxHashMap<(usize, Row), std::rc::Rc<Gathered>>,
    gathered_bytes: usize,
    /// What the compiled rules and their plans hold.
    compiled_bytes: usize,
    tallies: Tallies,
}

/// Statements that are ready to be instantiated. Their facts are known already.
struct Compiled<'a, 'b> {
    grounder: Grounder<'b>,
    rules: Vec<Rule>,
    /// By the number of the statement.
    spans: Vec<Option<Span>>,
    with_variables: Vec<&'a Statement>,
}

/// The statements must be safe. The ground program has the answers of the `goal`, if there is one.
/// The program's packed facts are always part of it.
pub(crate) fn instantiate<'a>(
    program: &Program,
    statements: impl IntoIterator<Item = &'a Statement>,
    goal: Option<&'a Statement>,
    budget: &Budget,
) -> Result<GroundProgram, Halt> {
    let (ledger, waivers) = (Ledger::default(), &mut Waivers::default());
    let mut ground = instantiate_with(ledger, waivers, program, statements, goal, budget)?;
    ground.factor_disjunctions(budget)?;
    Ok(ground)
}

/// Instantiates the whole program, and notes which statement gave each fact, cost and shown term.
pub(crate) fn instantiate_for_printing(
    program: &Program,
    budget: &Budget,
) -> Result<GroundProgram, Halt> {
    let waivers = &mut Waivers::default();
    instantiate_with(Ledger::kept(), waivers, program, &program.asp.statements, None, budget)
}

fn instantiate_with<'a>(
    ledger: Ledger,
    waivers: &mut Waivers,
    program: &Program,
    statements: impl IntoIterator<Item = &'a Statement>,
    goal: Option<&'a Statement>,
    budget: &Budget,
) -> Result<GroundProgram, Halt> {
    let Compiled { mut grounder, rules, spans, with_variables } =
        compile(ledger, waivers, program, statements, goal, false, budget)?;
    let outcome = order::components(&rules, grounder.atoms.relations.len())
        .into_iter()
        .try_for_each(|component| grounder.instantiate_component(&component));
    grounder.note_end(&spans, outcome.err());
    outcome?;
    grounder.check_no_step_looks_ahead()?;
    let mut ground = grounder.finish(program, spans)?;
    for statement in with_variables {
        ground
            .shared_variables
            .extend(shared_variables(variable_arguments(statement, &ground.atoms)));
    }
    Ok(ground)
}

/// Earlier steps are instantiated at once, unless it is for a profile, which takes all steps as one.
fn compile<'a, 'b>(
    ledger: Ledger,
    waivers: &mut Waivers,
    program: &Program,
    statements: impl IntoIterator<Item = &'a Statement>,
    goal: Option<&'a Statement>,
    is_profile: bool,
    budget: &'b Budget,
) -> Result<Compiled<'a, 'b>, Stop> {
    program.asp.unfinished.map_or(Ok(()), Err)?;
    budget.handle().enter(Some(Phase::Grounding));
    let mut grounder = Grounder::new(Bindings::default(), Atoms::default(), ledger, budget);
    grounder.tallies.is_profile = is_profile;
    let statements = Vec::from_iter(statements.into_iter().chain(goal));
    let is_earlier = |statement: &Statement| statement.steps_ago > 0 && !is_profile;
    let earlier = statements.iter().copied().enumerate().filter(|(_, it)| is_earlier(it));
    grounder.instantiate_earlier_steps(earlier.collect(), waivers)?;

    let mut compiler =
        Compiler::new(&mut grounder.bindings, &mut grounder.atoms, &mut grounder.ledger, budget);
    compiler.spans = is_profile.then(Vec::new);
    compiler.waivers = std::mem::take(waivers);
    compiler.edges = grounder.steps.edges;
    compiler.rules = std::mem::take(&mut grounder.steps.put_off);
    let (mut spans, mut with_variables) = (Vec::new(), Vec::new());
    // Statements are numbered as in the unpacked program.
    for held in in_reading_order(statements.into_iter().enumerate(), program.packed_facts()) {
        let statement = match held {
            Held::Whole(whole) => whole,
            Held::Packed(fact) => {
                compiler.add_packed(spans.len(), fact)?;
                spans.push(Some(fact.span()));
                continue;
            }
        };
        if !is_earlier(statement) {
            let is_goal = goal.is_some_and(|goal| std::ptr::eq(goal, statement));
            compiler.add(spans.len(), statement, is_goal)?;
        }
        spans.push(Some(statement.span));
        if !statement.variables.is_empty() {
            with_variables.push(statement);
        }
    }
    compiler.rank_externals()?;
    compiler.add_opposites();
    let (compiled_bytes, rules) = (compiler.bytes(), compiler.rules);
    *waivers = compiler.waivers;
    grounder.compiled_bytes = compiled_bytes;
    Ok(Compiled { grounder, rules, spans, with_variables })
}

/// The arguments of the statement's atoms that are variables, each with the variable's number.
fn variable_arguments(statement: &Statement, atoms: &Atoms) -> Vec<(usize, Argument)> {
    let mut uses = Vec::new();
    for atom in statement.literals().filter_map(|literal| literal.atom()) {
        for (predicate, arguments) in atom.predicates().zip(&atom.pool) {
            let Some(predicate) = atoms.number(&predicate) else { continue };
            for (position, argument) in arguments.iter().enumerate() {
                if let TermKind::Variable(variable) = argument.kind {
                    uses.push((variable.index(), Argument { predicate, position }));
                }
            }
        }
    }
    uses
}

impl<'a> Grounder<'a> {
    fn new(bindings: Bindings, mut atoms: Atoms, ledger: Ledger, budget: &'a Budget) -> Self {
        Self {
            budget,
            bindings,
            disjuncts: atoms.hidden_predicate(1),
            atoms,
            formulas: Formulas::default(),
            rules: Rules::default(),
            ledger,
            externals: BTreeMap::new(),
            costs: Vec::new(),
            cost_origins: FxHashMap::default(),
            shown: Vec::new(),
            answers: Vec::new(),
            projected: Vec::new(),
            steps: Steps::default(),
            gathered: FxHashMap::default(),
            gathered_bytes: 0,
            compiled_bytes: 0,
            tallies: Tallies::default(),
        }
    }

    fn forget_gathered(&mut self) {
        if self.gathered_bytes > 0 {
            (self.gathered, self.gathered_bytes) = Default::default();
        }
    }

    #[inline]
    fn tick(&self) -> Result<(), Stop> {
        self.tick_holding(0)
    }

    #[inline]
    fn tick_holding(&self, more: usize) -> Result<(), Stop> {
        let mut is_full = false;
        self.budget.tick_holding(|| {
            is_full = self.atoms.is_full() || self.formulas.is_full() || self.rules.is_full();
            self.bytes() + more
        })?;
        if is_full { Err(Stop::Memory) } else { Ok(()) }
    }

    fn bytes(&self) -> usize {
        let lists = [&self.costs, &self.shown, &self.answers].map(|list| 16 * list.capacity());
        2 * self.bindings.values.terms.bytes()
            + self.atoms.bytes()
            + self.formulas.bytes()
            + self.rules.bytes()
            + self.ledger.bytes()
            + 32 * self.externals.len()
            + lists.iter().sum::<usize>()
            + self.gathered_bytes
            + self.compiled_bytes
    }

    /// Each tuple once, with the condition that it has some instance.
    fn merged(&mut self, mut instances: Instances) -> Result<Instances, Stop> {
        instances.sort_unstable();
        let alike = instances.chunk_by(|one, other| one.0 == other.0);
        let merge = |same: &[(TermId, Literal)]| {
            self.tick()?;
            Ok((same[0].0, self.formulas.any(same.iter().map(|&(_, condition)| condition))))
        };
        alike.map(merge).collect()
    }

    fn finish(
        mut self,
        program: &Program,
        statements: Vec<Option<Span>>,
    ) -> Result<GroundProgram, Stop> {
        let mut notes = self.add_externals(program);
        let lists = [&mut self.costs, &mut self.shown, &mut self.answers].map(std::mem::take);
        let [costs, shown, answers] = lists.map(|list| self.merged(list));
        let Self {
            bindings: Bindings { values, anomalies, .. },
            atoms,
            formulas,
            rules,
            ledger,
            cost_origins,
            mut projected,
            ..
        } = self;
        let mut levels = BTreeMap::<i32, Vec<_>>::new();
        for (tuple, condition) in costs? {
            let number = |at: usize| values.as_integer(values.arguments(tuple)[at]).unwrap_or(0);
            levels.entry(number(1)).or_default().push(Cost {
                weight: number(0).into(),
                condition,
                origin: cost_origins[&tuple],
            });
        }
        let (mut shown, mut answers) = (shown?, answers?);
        for list in [&mut shown, &mut answers] {
            list.sort_unstable_by(|one, other| values.compare(one.0, other.0));
        }
        let (priorities, costs) = levels.into_iter().rev().unzip();
        notes.extend(anomalies.into_iter().map(|(span, anomaly)| note(program, span, anomaly)));
        for number in program.asp.projected.iter().filter_map(|(it, _)| atoms.number(it)) {
            projected.extend(&atoms.relations[number].rows);
        }
        Ok(GroundProgram {
            language: program.language,
            statements,
            ledger,
            shown_predicates: shown_predicates(&atoms, &program.asp),
            values,
            atoms,
            formulas,
            rules,
            costs,
            priorities,
            shared_variables: Vec::new(),
            stand_ins: Vec::new(),
            shown,
            answers,
            projected,
            notes,
        })
    }
}

fn shown_predicates(atoms: &Atoms, asp: &Asp) -> Vec<usize> {
    let mut shown = match asp.hides_atoms {
        true => Vec::from_iter(asp.shown.iter().filter_map(|predicate| atoms.number(predicate))),
        false => Vec::from_iter(0..atoms.relations.len()),
    };
    shown.retain(|&number| !atoms.relations[number].is_hidden);
    shown.sort_by_key(|&number| &atoms.relations[number].predicate);
    shown.dedup();
    shown
}

const LONGEST_QUOTE: usize = 60;

fn note(program: &Program, span: Span, anomaly: Anomaly) -> Diagnostic {
    let written = program.sources.text(span);
    let mut text = String::from_iter(written.chars().take(LONGEST_QUOTE));
    if text.len() < written.len() {
        text.push('…');
    }
    let (severity, message) = match anomaly {
        Anomaly::Undefined => (
            Severity::Information,
            format!("`{text}` is undefined in some instances, which are dropped"),
        ),
        Anomaly::Ignored => (
            Severity::Information,
            format!("`{text}` is ignored where a weight or a priority is no integer"),
        ),
        Anomaly::WrappedSum(sum) => (
            Severity::Warning,
            format!("the sum {sum} does not fit in 32 bits, and wraps to {}", sum as i32),
        ),
        Anomaly::WrappedSolution(value) => (
            Severity::Warning,
            format!("`{text}` matches only by wrapping at 32 bits, with the operand {value}"),
        ),
        Anomaly::Wrapped(value) => {
            (Severity::Warning, format!("`{text}` does not fit in 32 bits, and wraps to {value}"))
        }
    };
    Diagnostic::new(Code::Arithmetic, span, message).with_severity(severity)
}
