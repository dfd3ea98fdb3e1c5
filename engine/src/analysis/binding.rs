//! Which variables an antecedent binds, and in what order its literals can run.
//!
//! A set of bound variables is a `[bool]` with one entry for each variable of the clause.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use smallvec::SmallVec;

use crate::program::{Clause, Disjunct, Literal, LiteralKind, Term, TermKind, Variable};
use crate::source::Span;
use crate::term::{Comparison, Name};

pub(crate) const ANONYMOUS: &str = "_";

/// Whether a value is computed from the term's variables, rather than matched to give them values.
pub(crate) fn is_evaluated(term: &Term) -> bool {
    term.is_arithmetic()
        || matches!(term.kind, TermKind::Set(_) | TermKind::Extraval(_) | TermKind::Complement(_))
}

/// The variables that matching the term against a value binds.
pub(crate) fn visit_matched(term: &Term, visit: &mut impl FnMut(Variable)) {
    match term.as_variable() {
        Some(variable) => visit(variable),
        None if is_evaluated(term) => {}
        None => term.children().for_each(|child| visit_matched(child, visit)),
    }
}

/// The variables of a term under `not` that need a value: all but `_` in a matched place.
fn visit_tested(term: &Term, names: &[Name], visit: &mut impl FnMut(Variable, Span)) {
    match term.as_variable() {
        Some(variable) if names[variable.index()] == ANONYMOUS => {}
        Some(variable) => visit(variable, term.span),
        None if is_evaluated(term) => term.visit_variables(visit),
        None => term.children().for_each(|child| visit_tested(child, names, visit)),
    }
}

/// Every occurrence in the literal of a variable that must be bound in the end.
pub(crate) fn visit_required(
    literal: &Literal,
    names: &[Name],
    visit: &mut impl FnMut(Variable, Span),
) {
    for term in literal.terms() {
        match literal.kind {
            LiteralKind::Not(_) => visit_tested(term, names, visit),
            _ => term.visit_variables(visit),
        }
    }
}

pub(crate) fn is_bound(term: &Term, bound: &[bool]) -> bool {
    !term.any(&|inner| inner.as_variable().is_some_and(|variable| !bound[variable.index()]))
}

/// The two sides of `=` or `succ`, either of which gives the other its value.
pub(crate) fn equation(literal: &Literal) -> Option<&[Term; 2]> {
    match &literal.kind {
        LiteralKind::Compare(Comparison::Equal, sides) | LiteralKind::Successor(sides) => {
            Some(sides)
        }
        _ => None,
    }
}

/// Whether the literal can run: an atom always, an equation once one side is bound, and any other
/// once all its variables are. Arithmetic in a place that is matched may still have to wait.
pub(crate) fn is_ready(literal: &Literal, names: &[Name], bound: &[bool]) -> bool {
    if let Some(sides) = equation(literal) {
        return sides.iter().any(|side| is_bound(side, bound));
    }
    let mut is_ready = true;
    if literal.positive().is_none() {
        visit_required(literal, names, &mut |variable, _| is_ready &= bound[variable.index()]);
    }
    is_ready
}

/// The variables that running a ready literal binds.
fn visit_given(literal: &Literal, visit: &mut impl FnMut(Variable)) {
    if literal.positive().is_some() || equation(literal).is_some() {
        literal.terms().iter().for_each(|term| visit_matched(term, visit));
    }
}

/// Adds what running a ready literal binds.
pub(crate) fn bind(literal: &Literal, bound: &mut [bool]) {
    visit_given(literal, &mut |variable| bound[variable.index()] = true);
}

/// Adds all that the conjunction binds, in whatever order it is written.
pub(crate) fn close(body: &[Literal], names: &[Name], bound: &mut [bool]) {
    body.iter().filter(|literal| literal.positive().is_some()).for_each(|atom| bind(atom, bound));
    let mut is_waiting = false;
    for literal in body.iter().filter(|literal| equation(literal).is_some()) {
        if is_ready(literal, names, bound) {
            bind(literal, bound);
        } else {
            is_waiting = true;
        }
    }
    if is_waiting {
        order(body, names, bound, Selection::Leftmost);
    }
}

/// When an atom may be chosen. Built-ins and `not` always wait until they are ready.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    /// At once.
    Leftmost,
    /// When all its arguments but the last are bound, or nothing else can run.
    Ranked,
    /// After every ready built-in that has no arithmetic, and so cannot fault.
    TestsFirst,
}

/// The order in which the literals run when the leftmost that may be chosen goes first. Those that
/// never become ready are left out. Adds what the others bind to `bound`.
pub(crate) fn order(
    body: &[Literal],
    names: &[Name],
    bound: &mut [bool],
    selection: Selection,
) -> Vec<usize> {
    if selection != Selection::Ranked && body.iter().all(|each| each.positive().is_some()) {
        body.iter().for_each(|literal| bind(literal, bound));
        return (0..body.len()).collect();
    }
    let mut agenda = ReadyLiterals::new(body, names, bound, selection);
    let mut atoms = (0..body.len()).filter(|&at| body[at].positive().is_some());
    let mut has_run = vec![false; body.len()];
    let mut order = Vec::with_capacity(body.len());
    while let Some(next) =
        agenda.ready.pop().map(|Reverse(turn)| turn.literal).or_else(|| atoms.next())
    {
        if !std::mem::replace(&mut has_run[next], true) {
            order.push(next);
            visit_given(&body[next], &mut |variable| {
                bound[variable.index()] = true;
                agenda.wake(variable);
            });
        }
    }
    order
}

fn is_harmless_test(literal: &Literal) -> bool {
    literal.atom().is_none() && !literal.terms().iter().any(|term| term.any(&Term::is_arithmetic))
}

/// The literals that can run, and what the others wait for. An equation has two waits, one for each
/// side, and is ready when either has no unbound variable left.
struct ReadyLiterals {
    ready: BinaryHeap<Reverse<LiteralTurn>>,
    ways: Vec<Wait>,
    watchers: Vec<SmallVec<[usize; 2]>>,
}

/// Of the ready literals, the least runs first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct LiteralTurn {
    is_after_tests: bool,
    literal: usize,
}

struct Wait {
    turn: LiteralTurn,
    missing: usize,
}

impl ReadyLiterals {
    fn new(body: &[Literal], names: &[Name], bound: &[bool], selection: Selection) -> Self {
        let watchers = vec![SmallVec::new(); bound.len()];
        let mut agenda = Self { ready: BinaryHeap::new(), ways: Vec::new(), watchers };
        let mut needed = Vec::new();
        for (at, literal) in body.iter().enumerate() {
            let is_after_tests = selection == Selection::TestsFirst && !is_harmless_test(literal);
            let turn = LiteralTurn { is_after_tests, literal: at };
            if let Some(sides) = equation(literal) {
                for side in sides {
                    side.visit_variables(&mut |variable, _| needed.push(variable));
                    agenda.add_way(turn, &mut needed, bound);
                }
                continue;
            }
            let need = &mut |variable, _| needed.push(variable);
            if literal.positive().is_none() {
                visit_required(literal, names, need);
            } else if selection == Selection::Ranked {
                literal.terms().iter().rev().skip(1).for_each(|input| input.visit_variables(need));
            }
            agenda.add_way(turn, &mut needed, bound);
        }
        agenda
    }

    fn add_way(&mut self, turn: LiteralTurn, needed: &mut Vec<Variable>, bound: &[bool]) {
        needed.retain(|variable| !bound[variable.index()]);
        if needed.is_empty() {
            return self.ready.push(Reverse(turn));
        }
        needed.iter().for_each(|variable| self.watchers[variable.index()].push(self.ways.len()));
        self.ways.push(Wait { turn, missing: needed.len() });
        needed.clear();
    }

    fn wake(&mut self, variable: Variable) {
        for way in std::mem::take(&mut self.watchers[variable.index()]) {
            let way = &mut self.ways[way];
            way.missing -= 1;
            if way.missing == 0 {
                self.ready.push(Reverse(way.turn));
            }
        }
    }
}

/// A variable that nothing gives a value.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unbound<'a> {
    pub variable: Variable,
    /// Its first occurrence in the text.
    pub span: Span,
    /// The disjunct whose condition should bind it, if it is local to one.
    pub local_to: Option<&'a Disjunct>,
}

pub(crate) fn is_range_restricted(clause: &Clause) -> bool {
    unbound(clause, &[]).is_empty()
}

/// The variables of the clause that stay unbound when those in `given` are bound from the start,
/// in the order of the text. `given` may be empty.
pub(crate) fn unbound<'a>(clause: &'a Clause, given: &[bool]) -> Vec<Unbound<'a>> {
    let names = &clause.variables[..];
    let mut bound = SmallVec::<[bool; 32]>::from_slice(given);
    bound.resize(names.len(), false);
    if !names.is_empty() {
        close(&clause.body, names, &mut bound);
    }
    if bound.iter().all(|&is_bound| is_bound) {
        return Vec::new();
    }
    let is_plain = |disjunct: &&Disjunct| disjunct.condition.is_empty();
    let plain = clause.head.iter().filter(is_plain);
    let mut found = still_unbound(plain, &clause.body, names, &bound, None);
    found.iter().for_each(|global| bound[global.variable.index()] = true);
    for disjunct in clause.head.iter().filter(|disjunct| !is_plain(disjunct)) {
        let (condition, mut bound) = (&disjunct.condition, bound.clone());
        close(condition, names, &mut bound);
        found.extend(still_unbound([disjunct], condition, names, &bound, Some(disjunct)));
    }
    found.sort_by_key(|unbound| unbound.span);
    found
}

fn still_unbound<'a>(
    disjuncts: impl IntoIterator<Item = &'a Disjunct>,
    literals: &[Literal],
    names: &[Name],
    bound: &[bool],
    local_to: Option<&'a Disjunct>,
) -> Vec<Unbound<'a>> {
    let mut found = Vec::new();
    let note = &mut |variable: Variable, span| {
        if !bound[variable.index()] {
            found.push(Unbound { variable, span, local_to });
        }
    };
    let atoms = disjuncts.into_iter().flat_map(|disjunct| &disjunct.atoms);
    atoms.flat_map(|atom| &atom.arguments).for_each(|term| term.visit_variables(note));
    literals.iter().for_each(|literal| visit_required(literal, names, note));
    found.sort_by_key(|unbound| (unbound.variable, unbound.span));
    found.dedup_by_key(|unbound| unbound.variable);
    found
}
