//! Guesses that an atom is missing: the predicates that could list a variable's values.

use std::cmp::Reverse;

use super::sorts::{SortFit, SortValues};
use super::typo::STRONG;
use super::{Binding, CLEAR, GuessContext, Guesser, Points, position};
use crate::analysis::binding::{ANONYMOUS, is_range_restricted};
use crate::analysis::near::typos;
use crate::analysis::variable_fix::stem;
use crate::program::{Atom, Clause, Graph, Language, Literal, Predicate, Program, Variable};
use crate::term::write_name;

const MOST_BINDERS: usize = 4;
const MOST_CANDIDATES: usize = 1_000;
const MOST_ARGUMENTS: usize = 6;
/// The points for a variable whose name contains the predicate's, or is contained in it.
const SAME_WORD: Points = 3;

/// The predicates that may serve as domains. They are settled, so that they can stand in a
/// condition, and safe to call with nothing bound.
pub(super) struct Domains {
    /// Indices into the graph.
    predicates: Vec<usize>,
    /// For each predicate, whether it has only facts, and is no parameter.
    is_table: Vec<bool>,
    /// For each predicate, whether it has only facts, and nothing asks for them.
    is_idle: Vec<bool>,
    /// For each predicate, whether a rule picks out its atoms by a join or a test.
    is_filtered: Vec<bool>,
}

impl Domains {
    pub fn new(program: &Program, graph: &Graph) -> Self {
        let longest_body = |definitions: &Vec<usize>| {
            let clauses = definitions.iter().filter_map(|&at| program.clauses.get(at));
            clauses.map(|clause| clause.body.len()).max()
        };
        let bodies: Vec<Option<usize>> = graph.definitions.iter().map(longest_body).collect();
        // One plain fact, such as `size(8)`, is a parameter rather than a list of values.
        let is_parameter = |definitions: &[usize]| match definitions {
            &[only] => program.clauses.get(only).and_then(Clause::single_head).is_some_and(
                |atom| matches!(&atom.arguments[..], [value] if value.children().next().is_none()),
            ),
            _ => false,
        };
        let is_table: Vec<bool> = (bodies.iter().zip(&graph.definitions))
            .map(|(&length, definitions)| length == Some(0) && !is_parameter(definitions))
            .collect();
        let mut is_idle = is_table.clone();
        let is_filtered = bodies.iter().map(|&length| length > Some(1)).collect();
        let clauses = program.clauses.iter().chain(&program.abducibles);
        let queries = program.queries.iter().chain(&program.directives);
        let literals = clauses.flat_map(|clause| clause.body.iter().chain(clause.conditions()));
        for literal in literals.chain(queries.flat_map(|query| &query.body)) {
            literal.visit_atoms(&mut |atom| {
                if let Some(number) = graph.number(&atom.predicate()) {
                    is_idle[number] = false;
                }
            });
        }
        let is_asp = program.dialect().is_answer_set;
        let is_safe = |clause: &Clause| is_asp || is_range_restricted(clause);
        let mut is_settled: Vec<bool> = Vec::with_capacity(graph.components.len());
        for (number, component) in graph.components.iter().enumerate() {
            let can_list = |&member: &usize| {
                let (predicate, definitions) =
                    (&graph.predicates[member], &graph.definitions[member]);
                let mut needs =
                    graph.dependencies[member].iter().map(|it| graph.component_of[it.on]);
                // The facts of an answer-set program are often in another file.
                (is_asp || !definitions.is_empty())
                    && program.declaration_of(&predicate.name, predicate.arity).is_none()
                    && definitions.iter().all(|&at| program.clauses.get(at).is_some_and(is_safe))
                    && needs.all(|needed| needed == number || is_settled[needed])
            };
            // Called top-down with nothing bound, a recursion may never end.
            let may_loop = component.is_recursive && !is_asp;
            is_settled
                .push(component.is_fixed && !may_loop && component.predicates.iter().all(can_list));
        }
        let is_domain = |&number: &usize| {
            let predicate = &graph.predicates[number];
            is_settled[graph.component_of[number]]
                && !predicate.negative
                && (1..=MOST_ARGUMENTS).contains(&predicate.arity)
        };
        Self {
            predicates: (0..graph.predicates.len()).filter(is_domain).collect(),
            is_table,
            is_idle,
            is_filtered,
        }
    }
}

impl Guesser<'_> {
    /// Whether facts of one argument list these values, as `slot(1..9)` does.
    pub(super) fn has_list_of(&self, values: &SortValues) -> bool {
        self.graph.predicates.iter().zip(&self.domains.is_table).any(|(predicate, &is_table)| {
            is_table
                && predicate.arity == 1
                && values.fit(&self.sorts.of_argument(predicate, 0)) == SortFit::Same
        })
    }
}

pub(super) struct BindingAtom {
    pub atom: String,
    pub points: Points,
    /// Whether it has a variable that is bound only in the condition.
    pub needs_condition: bool,
    /// Whether it has another variable of the clause.
    pub is_joined: bool,
    pub is_doubtful: bool,
    /// Whether its variables stand in the order that they have in the clause.
    keeps_order: bool,
    predicate: usize,
}

/// The domains to try. Of very many: the tables, and then those that are written nearest.
fn candidates(context: &GuessContext) -> Vec<usize> {
    let Guesser { graph, domains, .. } = context.guesser;
    let mut numbers = domains.predicates.clone();
    if numbers.len() > MOST_CANDIDATES {
        let here = context.atoms.iter().filter_map(|atom| graph.number(&atom.predicate())).max();
        let remoteness = |&number: &usize| {
            (!domains.is_table[number], number.abs_diff(here.unwrap_or(0)), number)
        };
        numbers.select_nth_unstable_by_key(MOST_CANDIDATES, remoteness);
        numbers.truncate(MOST_CANDIDATES);
        numbers.sort_unstable();
    }
    numbers
}

/// The best atom of each fitting predicate, the likeliest first.
pub(super) fn binders(context: &GuessContext, best_typo: Points) -> Vec<BindingAtom> {
    let graph = &context.guesser.graph;
    let mut binders = Vec::new();
    for number in candidates(context) {
        let atoms = (0..graph.predicates[number].arity).rev();
        let atoms = atoms.filter_map(|index| binder(context, number, index, best_typo));
        binders.extend(atoms.min_by_key(|binder| (Reverse(binder.points), !binder.keeps_order)));
    }
    binders.sort_by_key(|binder| Reverse(binder.points));
    let best = binders.first().map_or(0, |binder| binder.points);
    binders.retain(|binder| binder.points >= if best >= CLEAR { 1 } else { -1 });
    binders.truncate(2 * MOST_BINDERS);
    // A domain that follows from this very clause would close a loop.
    let heads =
        context.stray.clause.head_atoms().filter_map(|atom| graph.number(&atom.predicate()));
    let heads: Vec<usize> = heads.collect();
    binders.retain(|binder| {
        let needs = graph.cone([binder.predicate]);
        !heads.iter().any(|&head| needs[head])
    });
    binders.truncate(MOST_BINDERS);
    binders
}

/// The atom of the predicate that has the stray variable as the argument `index`.
fn binder(
    context: &GuessContext,
    number: usize,
    index: usize,
    best_typo: Points,
) -> Option<BindingAtom> {
    let guesser = context.guesser;
    let predicate = &guesser.graph.predicates[number];
    let stray = context.stray.variable;
    let is_there = |atom: &&Atom| {
        atom.predicate() == *predicate && atom.arguments[index].as_variable() == Some(stray)
    };
    // The clause has this atom already, under `not` or in a condition.
    if context.hosts.iter().any(is_there) {
        return None;
    }
    let offered = guesser.sorts.of_argument(predicate, index);
    let (fit, by_name) = (context.wanted().fit(&offered), name_points(context, predicate, index));
    // Two disjoint sets of names may still be meant as one sort. Names and numbers never are.
    let is_clash =
        fit == SortFit::Different && context.wanted().is_numeric() != offered.is_numeric();
    if is_clash && by_name < SAME_WORD {
        return None;
    }
    let mut points = by_name + sort_points(context, &offered);
    let is_idle = guesser.domains.is_idle[number];
    if is_idle {
        points += 3;
    }
    let is_partial =
        guesser.domains.is_filtered[number] || guesser.sorts.is_partial(predicate, index);
    points += match (predicate.arity, is_partial) {
        (1, false) => 1,
        (1, true) => -2,
        _ if is_idle => 0,
        _ => -2,
    };

    let mut arguments: Vec<Option<Variable>> = vec![None; predicate.arity];
    arguments[index] = Some(stray);
    let mut keeps_order = true;
    for at in (0..predicate.arity).filter(|&at| at != index) {
        let filler = filler(context, predicate, at, &arguments, fit);
        arguments[at] = filler.map(|(variable, _)| variable);
        points += filler.map_or(-3, |(_, points)| points);
        keeps_order &=
            filler.is_none_or(|(variable, _)| is_in_order(context, variable, at < index));
    }
    let fillers = || arguments.iter().flatten().copied().filter(|&variable| variable != stray);
    let uses_the_unused = fillers().any(|variable| context.is_unused(variable));
    if best_typo > STRONG && !(is_idle && uses_the_unused) {
        // A typo already explains the variable well, so a missing atom is less likely.
        points -= 4;
    } else if uses_the_unused {
        points += 2;
    }

    let name = |argument: &Option<Variable>| argument.map_or(ANONYMOUS, |it| context.name_of(it));
    let comma = if guesser.program.dialect().has_clingo_terms { "," } else { ", " };
    let mut atom = String::new();
    match guesser.program.language {
        Language::Asp => atom += &predicate.name,
        _ => write_name(&mut atom, &predicate.name).ok()?,
    }
    atom += &format!("({})", arguments.iter().map(name).collect::<Vec<_>>().join(comma));
    let needs_condition = fillers().any(|variable| context.binding(variable) == Binding::Local);
    let is_joined = fillers().next().is_some();
    // That both take numbers is weak evidence, since unrelated sorts do too.
    let is_only_numeric = fit == SortFit::Numeric && !context.wanted().has_same_range(&offered);
    let is_doubtful = by_name == 0 && (is_only_numeric || context.hosts.is_empty());
    Some(BindingAtom {
        atom,
        points,
        needs_condition,
        is_joined,
        is_doubtful,
        keeps_order,
        predicate: number,
    })
}

fn sort_points(context: &GuessContext, offered: &SortValues) -> Points {
    let is_anothers = |other: Variable| {
        context.shares_an_atom(other) && context.values[other.index()].fit(offered) == SortFit::Same
    };
    match context.wanted().fit(offered) {
        SortFit::Same => 4,
        SortFit::Numeric if context.wanted().has_same_range(offered) => 4,
        // The arguments of one atom are more often of different sorts.
        SortFit::Numeric if context.neighbours().any(is_anothers) => 0,
        SortFit::Numeric => 2,
        SortFit::Unknown if context.neighbours().any(is_anothers) => -1,
        SortFit::Unknown => 0,
        SortFit::Different => -6,
    }
}

/// How much the variable's name speaks for the argument: `Colour`, `Col` or `C2` for `colour/1`.
fn name_points(context: &GuessContext, predicate: &Predicate, index: usize) -> Points {
    let plain = |name: &str| stem(name).replace('_', "").to_lowercase();
    let (variable, domain) = (plain(context.name()), plain(&predicate.name));
    // A predicate is named after its last argument, as `salary(E, S)` is.
    let by_spelling = if index + 1 < predicate.arity || variable.is_empty() {
        0
    } else if variable == domain || typos(&variable, &domain) == Some(1) && variable.len() > 3 {
        5
    } else if variable.len() > 2 && (domain.contains(&variable) || variable.contains(&domain)) {
        SAME_WORD
    } else if domain.starts_with(&variable) {
        2
    } else {
        0
    };
    let is_habit = !matches!(&*variable, "x" | "y" | "z")
        && context.guesser.sorts.has_variable(predicate, index, context.name());
    match (by_spelling, is_habit) {
        (_, false) => by_spelling,
        (0, true) => 1,
        (_, true) => by_spelling + 2,
    }
}

/// The variable of the clause that best fills another argument of the atom, with its points.
/// `stray_fit` is how the stray variable fits its argument.
fn filler(
    context: &GuessContext,
    predicate: &Predicate,
    at: usize,
    taken: &[Option<Variable>],
    stray_fit: SortFit,
) -> Option<(Variable, Points)> {
    let offered = context.guesser.sorts.of_argument(predicate, at);
    let is_like_a_host = context.hosts.iter().any(|host| host.arguments.len() == predicate.arity);
    let points = |variable: Variable| {
        let is_beside = context.shares_an_atom(variable);
        let is_called_for = is_beside || context.hosts.is_empty() || context.is_unused(variable);
        let fit = context.values[variable.index()].fit(&offered);
        // Two variables at once need evidence for both, or an atom of the same shape.
        let is_blind =
            !is_like_a_host && (fit == SortFit::Unknown || stray_fit == SortFit::Unknown);
        match (fit, context.binding(variable)) {
            (SortFit::Different, _) => None,
            (_, Binding::Unbound) if !is_beside || is_wildcard(context, variable) => None,
            (_, Binding::Unbound) if is_blind => Some(-2),
            (SortFit::Same | SortFit::Numeric, Binding::Unbound) => Some(4),
            (SortFit::Unknown, Binding::Unbound) => Some(2),
            (SortFit::Same, _) => Some(if is_called_for { 0 } else { -1 }),
            (SortFit::Numeric, _) => Some(if is_beside { -1 } else { -2 }),
            (SortFit::Unknown, _) => is_beside.then_some(-2),
        }
    };
    let free = context.neighbours().filter(|&variable| !taken.contains(&Some(variable)));
    let fitting = free.filter_map(|variable| Some((variable, points(variable)?)));
    fitting.min_by_key(|&(variable, points)| (Reverse(points), !context.is_unused(variable)))
}

/// Whether the variable seems meant as `_`: it stands once, under `not`, in an atom that asks about
/// a variable which the clause uses again.
fn is_wildcard(context: &GuessContext, variable: Variable) -> bool {
    let clause = context.stray.clause;
    let is_used_again = |other: Variable| context.occurrences[other.index()] > 1;
    let mut negated = clause.body.iter().chain(clause.conditions()).filter_map(Literal::negated);
    !is_used_again(variable)
        && negated.any(|atom| {
            position(atom, variable).is_some()
                && atom.arguments.iter().filter_map(|term| term.as_variable()).any(is_used_again)
        })
}

/// Whether an atom of the clause has the two variables in the same order as the new one.
fn is_in_order(context: &GuessContext, filler: Variable, is_filler_first: bool) -> bool {
    context.hosts.iter().any(|atom| {
        let places = position(atom, filler).zip(position(atom, context.stray.variable));
        places.is_some_and(|(filler, stray)| (filler < stray) == is_filler_first)
    })
}
