//! What an unbound variable was meant to be, in any language.
//!
//! Each guess earns points from the evidence for it: the values that the variable's arguments take
//! elsewhere ([`sorts`]), its name, and what the program defines and never uses. A guess is the
//! clear reading only if it is well supported and well ahead of the next.

mod binder;
mod offer;
mod quantifier;
mod sorts;
mod typo;
mod uses;

use std::cell::{Cell, OnceCell};
use std::cmp::Reverse;

use self::binder::Domains;
pub(super) use self::offer::{Insertion, offer};
use self::quantifier::Constraints;
use self::sorts::{ArgumentSorts, SortValues};
use crate::program::{Atom, Clause, Graph, LiteralKind, Program, Term, Variable};
use crate::source::Span;
use crate::term::Comparison;

type Points = i32;

/// The points that a guess needs to be the preferred fix, and the lead that it needs over the next.
const CLEAR: Points = 5;
const CLEAR_LEAD: Points = 3;
/// A guess with fewer points is offered only if none is much better.
const PLAUSIBLE: Points = 2;
const MOST_FIXES: usize = 8;
/// In bytes of clauses read, since each guess passes over its clause.
const MOST_WORK: usize = 10_000_000;

/// An unbound variable in its clause. That of an answer-set program stands in the mirror clause.
pub(super) struct Stray<'a> {
    pub clause: &'a Clause,
    pub variable: Variable,
    /// Where it stands in its scope.
    pub spans: &'a [Span],
    /// How each variable of the clause is bound where this one stands.
    pub bindings: Vec<Binding>,
    /// Whether `_` in its place would say "for no value".
    pub is_negated_argument: bool,
    /// Whether it is a weight, a priority, or the bound of a count or a sum.
    pub is_quantity: bool,
    pub freedom: Freedom,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Global,
    /// By the condition that the stray variable stands in or before.
    Local,
    Unbound,
    /// It belongs to another condition.
    OutOfScope,
}

/// Where the syntax lets an atom that binds the variable go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Freedom {
    Only(Quantification),
    /// Either place, and the syntax around it speaks clearly for this one.
    Rather(Quantification),
    Either,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantification {
    /// The clause holds for every value: the atom goes into the antecedent.
    Every,
    /// A value is chosen: the atom goes into a condition.
    Some,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// Another variable of the clause.
    Variable(String),
    Constant(String),
    Anonymous,
    /// The variable is right, and should stand in place of these constants or `_` too.
    Misspelt(Vec<Span>),
    /// An atom that binds it is missing.
    Bound(String, Quantification),
}

#[derive(Clone, Debug)]
pub(super) struct Guess {
    pub meaning: Meaning,
    points: Points,
    /// Whether it fits by what may be mere chance, so that it is never the clear reading.
    is_doubtful: bool,
}

impl Guess {
    fn new(meaning: Meaning, points: Points) -> Self {
        Self { meaning, points, is_doubtful: false }
    }

    pub fn is_plausible(&self) -> bool {
        self.points >= PLAUSIBLE
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Advice {
    /// The program must be [whole](Program::whole).
    Ranked,
    /// The first guess costs a pass over the whole program, which a keystroke cannot wait for.
    Omitted,
}

/// Makes guesses until they have cost too much. It looks at the program only when first asked.
pub(super) struct Adviser<'a> {
    program: &'a Program,
    guesser: OnceCell<Guesser<'a>>,
    work: Cell<usize>,
}

impl<'a> Adviser<'a> {
    pub fn new(program: &'a Program, advice: Advice) -> Self {
        let work = if advice == Advice::Ranked { 0 } else { MOST_WORK };
        Self { program, guesser: OnceCell::new(), work: Cell::new(work) }
    }

    pub fn program(&self) -> &'a Program {
        self.program
    }

    /// Counts the work on one variable of a statement, and says whether it can still be done.
    pub fn can_afford(&self, statement: Span, variables: usize) -> bool {
        let graph_size = self.guesser.get().map_or(0, |guesser| guesser.graph_size);
        let work = (statement.range().len() + 2 * graph_size).saturating_mul(variables + 1);
        let is_affordable = work <= MOST_WORK - self.work.get();
        if is_affordable {
            self.work.set(self.work.get() + work);
        }
        is_affordable
    }

    /// The likeliest comes first.
    pub fn guesses(&self, stray: &Stray) -> Vec<Guess> {
        self.guesser.get_or_init(|| Guesser::new(self.program)).guesses(stray)
    }
}

/// What the whole program says.
struct Guesser<'a> {
    program: &'a Program,
    graph: Graph,
    /// Its predicates and dependencies.
    graph_size: usize,
    sorts: ArgumentSorts,
    domains: Domains,
    constraints: Constraints,
}

impl<'a> Guesser<'a> {
    fn new(program: &'a Program) -> Self {
        let graph = Graph::of(program.clauses.iter().chain(&program.abducibles));
        let (sorts, domains) = (ArgumentSorts::new(program), Domains::new(program, &graph));
        let constraints = Constraints::new(program, &graph);
        let graph_size = graph.dependencies.iter().map(|needs| 1 + needs.len()).sum();
        Self { program, graph, graph_size, sorts, domains, constraints }
    }

    fn guesses(&self, stray: &Stray) -> Vec<Guess> {
        let context = GuessContext::new(self, stray);
        let mut guesses = typo::guesses(&context);
        let best_typo = guesses.iter().map(|guess| guess.points).max().unwrap_or(0);
        let quantifiers = quantifier::rank(&context);
        for binder in binder::binders(&context, best_typo) {
            let mut places = quantifiers.clone();
            if binder.needs_condition {
                places.retain(|&(quantifier, _)| quantifier == Quantification::Some);
            }
            // A variable that is only compared or counted is seldom meant to range over a domain.
            let is_needless = context.hosts.is_empty() && !binder.is_joined;
            let points = if is_needless { binder.points.min(PLAUSIBLE) } else { binder.points };
            guesses.extend(places.into_iter().map(|(quantifier, doubt)| Guess {
                meaning: Meaning::Bound(binder.atom.clone(), quantifier),
                points: points - doubt,
                is_doubtful: binder.is_doubtful || is_needless,
            }));
        }
        guesses.sort_by_key(|guess| (Reverse(guess.points), is_constant_word(guess)));
        let least = guesses.first().map_or(0, |best| PLAUSIBLE.min(best.points - CLEAR_LEAD));
        guesses.retain(|guess| guess.points >= least || is_constant_word(guess));
        guesses.truncate(MOST_FIXES);
        guesses
    }
}

/// Adds an atom for the antecedent that is sure to bind the variable, behind all plausible guesses.
pub(super) fn add_fallback(guesses: &mut Vec<Guess>, atom: String) {
    let guess = Guess::new(Meaning::Bound(atom, Quantification::Every), PLAUSIBLE);
    guesses.insert(guesses.partition_point(Guess::is_plausible), guess);
}

fn is_constant_word(guess: &Guess) -> bool {
    matches!(guess.meaning, Meaning::Constant(_)) && guess.points >= -1
}

/// A stray variable, with what is known of all the variables of its clause.
struct GuessContext<'a> {
    guesser: &'a Guesser<'a>,
    stray: &'a Stray<'a>,
    values: Vec<SortValues>,
    occurrences: Vec<usize>,
    atoms: Vec<&'a Atom>,
    /// The atoms that the stray variable stands in.
    hosts: Vec<&'a Atom>,
}

impl<'a> GuessContext<'a> {
    fn new(guesser: &'a Guesser<'a>, stray: &'a Stray<'a>) -> Self {
        let clause = stray.clause;
        let mut occurrences = vec![0; clause.variables.len()];
        clause.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, _| occurrences[variable.index()] += 1);
        });
        let mut atoms = Vec::new();
        clause.visit_atoms(&mut |atom| atoms.push(atom));
        let is_host = |atom: &&Atom| stray.spans.iter().any(|&span| atom.span.covers(span));
        let hosts = atoms.iter().copied().filter(is_host).collect();
        let mut values = guesser.sorts.of_variables(clause);
        let wanted = &mut values[stray.variable.index()];
        // `<` also compares names, so it suggests a number only if nothing else is known.
        if stray.is_quantity || !wanted.is_known() && is_ordered(stray) {
            wanted.include_numbers();
        }
        Self { guesser, stray, values, occurrences, atoms, hosts }
    }

    fn name(&self) -> &'a str {
        self.name_of(self.stray.variable)
    }

    fn name_of(&self, variable: Variable) -> &'a str {
        &self.stray.clause.variables[variable.index()]
    }

    fn wanted(&self) -> &SortValues {
        &self.values[self.stray.variable.index()]
    }

    fn binding(&self, variable: Variable) -> Binding {
        self.stray.bindings[variable.index()]
    }

    /// The other variables that have a name, and can be used where the stray one stands.
    fn neighbours(&self) -> impl Iterator<Item = Variable> {
        (0..self.values.len() as u32).map(Variable).filter(|&other| {
            other != self.stray.variable
                && self.binding(other) != Binding::OutOfScope
                && !self.name_of(other).starts_with('_')
        })
    }

    /// Whether the clause gives the variable a value, and does nothing with it.
    fn is_unused(&self, variable: Variable) -> bool {
        self.binding(variable) != Binding::Unbound && self.occurrences[variable.index()] == 1
    }

    fn shares_an_atom(&self, other: Variable) -> bool {
        self.hosts.iter().any(|atom| position(atom, other).is_some())
    }
}

/// Whether the variable is one side of `<`, `>` or the like.
fn is_ordered(stray: &Stray) -> bool {
    let mut is_ordered = false;
    for literal in stray.clause.body.iter().chain(stray.clause.conditions()) {
        literal.visit(&mut |inner| {
            if let LiteralKind::Compare(comparison, sides) = &inner.kind {
                is_ordered |= !matches!(comparison, Comparison::Equal | Comparison::NotEqual)
                    && sides.iter().any(|side| stray.spans.contains(&side.span));
            }
        });
    }
    is_ordered
}

/// The first argument that has the variable in it.
fn position(atom: &Atom, variable: Variable) -> Option<usize> {
    let is_it = |term: &Term| term.as_variable() == Some(variable);
    atom.arguments.iter().position(|argument| argument.any(&is_it))
}
