//! Guesses that one word of the clause was mistyped.

use super::sorts::SortFit;
use super::{Binding, Guess, GuessContext, Meaning, Points, position};
use crate::analysis::binding::{ANONYMOUS, is_evaluated};
use crate::analysis::near::typos;
use crate::analysis::variable_fix::{MOST_VARIABLES, constant_for, stem};
use crate::program::{Atom, Disjunct, Literal, Term, TermKind, Variable};
use crate::source::Span;

/// Evidence that is enough by itself.
pub(super) const STRONG: Points = 9;

pub(super) fn guesses(context: &GuessContext) -> Vec<Guess> {
    let mut guesses = Vec::new();
    if context.values.len() <= MOST_VARIABLES {
        let bound =
            context.neighbours().filter(|&other| context.binding(other) != Binding::Unbound);
        guesses.extend(bound.filter_map(|other| other_variable(context, other)));
    }
    guesses.extend(misspelt_binding(context));
    guesses.extend(anonymous(context));
    guesses.extend(constant(context));
    guesses
}

fn other_variable(context: &GuessContext, other: Variable) -> Option<Guess> {
    let (written, meant) = (context.name(), context.name_of(other));
    let is_alone = context.stray.spans.len() == 1;
    let is_near = stem(written) != stem(meant) && typos(written, meant).is_some();
    let is_short_form = written.starts_with(meant) || meant.starts_with(written);
    let fit = context.wanted().fit(&context.values[other.index()]);
    let mut points = match fit {
        SortFit::Same => 3,
        SortFit::Numeric => 1,
        SortFit::Unknown => 0,
        SortFit::Different if is_near => -3,
        SortFit::Different => return None,
    };
    if is_near {
        points += STRONG + 3;
    } else if is_short_form && stem(written) != stem(meant) {
        points += 4;
    }
    let is_only_tested = is_alone && context.hosts.is_empty();
    if is_only_tested && fit == SortFit::Same && stem(written) == stem(meant) {
        // `T1 != T3`, in a clause about `T1` and `T2`.
        points += 4;
    }
    if context.is_unused(other) {
        // A number that facts list, as in `slot(1..9)`, is a label, and seldom a weight or a limit.
        let is_label = || context.guesser.has_list_of(&context.values[other.index()]);
        points += if is_only_tested && fit == SortFit::Numeric && is_label() { 3 } else { 7 };
    } else if is_alone && is_missing_from_the_head(context, other) {
        points += 4;
    }
    if is_alone && stands_there_in_a_sibling(context, other) {
        points += STRONG;
    } else if is_alone
        && !context.shares_an_atom(other)
        && is_in_every_other_disjunct(context, other)
    {
        points += 6;
    }
    if context.shares_an_atom(other) || is_compared_with(context, other) {
        // `distance(C, C, 0)` is rare, but it happens.
        let is_possible = is_alone
            && !is_only_tested
            && fit == SortFit::Same
            && !is_in_every_other_disjunct(context, other);
        points = (points - 8).max(Points::from(is_possible));
    }
    let meaning = Meaning::Variable(meant.into());
    (points > 0 && !repeats_an_atom(context, other)).then_some(Guess::new(meaning, points))
}

/// Whether the stray variable is in the consequent, and another atom there has the same predicate
/// and the other variable in that place.
fn stands_there_in_a_sibling(context: &GuessContext, other: Variable) -> bool {
    let clause = context.stray.clause;
    let mut hosts = clause.head_atoms().filter(|atom| context.hosts.contains(atom));
    hosts.any(|host| {
        let mut siblings = clause.head_atoms().filter(|atom| atom.predicate() == host.predicate());
        siblings.any(|sibling| {
            host.arguments.iter().zip(&sibling.arguments).any(|(here, there)| {
                here.as_variable() == Some(context.stray.variable)
                    && there.as_variable() == Some(other)
            })
        })
    })
}

/// Whether the stray variable is in the consequent, and the other is not.
fn is_missing_from_the_head(context: &GuessContext, other: Variable) -> bool {
    let heads = || context.stray.clause.head_atoms();
    heads().any(|atom| context.hosts.contains(&atom))
        && heads().all(|atom| position(atom, other).is_none())
}

fn is_in_every_other_disjunct(context: &GuessContext, other: Variable) -> bool {
    let disjuncts = context.stray.clause.head.iter().filter(|disjunct| !disjunct.atoms.is_empty());
    let (home, rest): (Vec<_>, Vec<_>) =
        disjuncts.partition(|disjunct| disjunct.span.covers(context.stray.spans[0]));
    let has_it =
        |disjunct: &&Disjunct| disjunct.atoms.iter().any(|atom| position(atom, other).is_some());
    !home.is_empty() && !rest.is_empty() && rest.iter().all(has_it)
}

fn is_compared_with(context: &GuessContext, other: Variable) -> bool {
    let clause = context.stray.clause;
    let has = |literal: &Literal, variable| {
        literal.terms().iter().any(|side| side.any(&|term| term.as_variable() == Some(variable)))
    };
    let mut tests = clause.body.iter().chain(clause.conditions()).filter(|it| it.atom().is_none());
    tests.any(|test| has(test, other) && has(test, context.stray.variable))
}

/// Whether the change would make one atom of the clause equal to another, as in `p(X) -> p(X)`.
fn repeats_an_atom(context: &GuessContext, other: Variable) -> bool {
    fn becomes(term: &Term, target: &Term, from: Variable, to: Variable) -> bool {
        let changed = |variable| if variable == from { to } else { variable };
        match (&term.kind, &target.kind) {
            (TermKind::Variable(one), TermKind::Variable(two)) => changed(*one) == changed(*two),
            (TermKind::Function(name, terms), TermKind::Function(same, targets)) => {
                name == same
                    && terms.len() == targets.len()
                    && terms.iter().zip(targets).all(|(one, two)| becomes(one, two, from, to))
            }
            (one, two) => one == two,
        }
    }
    let is_same = |host: &Atom, atom: &Atom| {
        let mut pairs = host.arguments.iter().zip(&atom.arguments);
        host.predicate() == atom.predicate()
            && pairs.all(|(one, two)| becomes(one, two, context.stray.variable, other))
    };
    let others = || context.atoms.iter().filter(|atom| !context.hosts.contains(atom));
    context.hosts.iter().any(|host| others().any(|atom| is_same(host, atom)))
}

/// A positive atom has `n` for `N`, or `_` where the values of the variable are.
fn misspelt_binding(context: &GuessContext) -> Vec<Guess> {
    let (clause, guesser) = (context.stray.clause, context.guesser);
    let constant = constant_for(context.name());
    let is_in_scope = |span| context.stray.spans.iter().all(|&at| Span::covers(span, at));
    let conditions = clause.head.iter().filter(|disjunct| is_in_scope(disjunct.span));
    let literals = clause.body.iter().chain(conditions.flat_map(|disjunct| &disjunct.condition));
    let is_earlier =
        |atom: &&Atom| !guesser.program.dialect().is_top_down || atom.span < context.stray.spans[0];
    let mut guesses = Vec::new();
    for atom in literals.filter_map(Literal::positive).filter(is_earlier) {
        for (index, term) in atom.arguments.iter().enumerate() {
            let written = guesser.program.sources.text(term.span);
            let predicate = atom.predicate();
            let fit = context.wanted().fit(&guesser.sorts.of_argument(&predicate, index));
            let points = match fit {
                SortFit::Different => continue,
                _ if Some(written) == constant.as_deref() => STRONG + 3,
                _ if written != ANONYMOUS => continue,
                SortFit::Same if predicate.arity == 1 => STRONG + 1,
                SortFit::Same => STRONG - 2,
                SortFit::Numeric | SortFit::Unknown => 3,
            };
            let mut spans = vec![term.span];
            if written != ANONYMOUS {
                spans = constant_spans(context, written);
            }
            let meaning = Meaning::Misspelt(spans);
            if guesses.iter().all(|guess: &Guess| guess.meaning != meaning) {
                guesses.push(Guess::new(meaning, points));
            }
        }
    }
    guesses
}

fn constant_spans(context: &GuessContext, constant: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    context.stray.clause.visit_terms(&mut |outer| {
        outer.visit(&mut |term| {
            if context.guesser.program.sources.text(term.span) == constant {
                spans.push(term.span);
            }
        });
    });
    spans.sort_unstable();
    spans.dedup();
    spans
}

fn anonymous(context: &GuessContext) -> Option<Guess> {
    if !context.stray.is_negated_argument || context.stray.spans.len() > 1 {
        return None;
    }
    // `not edge(X, Y)` asks about `X`. `not reached(Y)` can only be asking about `Y`.
    let is_about_another = context
        .neighbours()
        .any(|other| context.binding(other) != Binding::Unbound && context.shares_an_atom(other));
    Some(Guess::new(Meaning::Anonymous, if is_about_another { STRONG + 2 } else { 2 }))
}

fn constant(context: &GuessContext) -> Option<Guess> {
    let (clause, program) = (context.stray.clause, context.guesser.program);
    let constant = constant_for(context.name())?;
    let is_stray = |term: &Term| term.as_variable() == Some(context.stray.variable);
    let mut is_computed = false;
    clause.visit_terms(&mut |outer| {
        is_computed |= outer.any(&|term| is_evaluated(term) && term.children().any(is_stray));
    });
    let is_fact =
        clause.body.is_empty() && clause.arrow.is_none() && clause.single_head().is_some();
    let is_word = constant.chars().count() > 2;
    let known = context.guesser.sorts.of_constant(&constant);
    let mut defined = program.constants.iter().chain(&program.given_constants);
    let points = match known.map(|values| context.wanted().fit(&values)) {
        _ if defined.any(|definition| definition.name == constant) => {
            let is_operand = is_computed || context.hosts.is_empty();
            if is_operand && (is_word || is_fact || context.stray.spans.len() == 1) {
                STRONG + 3
            } else {
                3
            }
        }
        _ if is_computed && !program.dialect().is_answer_set => return None,
        _ if context.hosts.is_empty() && context.wanted().is_numeric() && !is_word => return None,
        Some(SortFit::Same) if is_word || is_fact => STRONG + 3,
        Some(SortFit::Unknown) if is_word => 5,
        _ if is_fact && is_word => 6,
        _ if is_word => -1,
        _ => -2,
    };
    Some(Guess::new(Meaning::Constant(constant), points))
}
