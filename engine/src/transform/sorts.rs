//! From a typed problem to an untyped one that has a model exactly when it has.
//!
//! A sort is *monotonic* if a model stays one when the sort gains elements. Such sorts can all share
//! one universe, so they are just erased. Only a universal variable that is a side of a positive
//! equation, a *naked* one, can bound the size of its sort. Such a sort gets a *guard*: a predicate
//! that holds of its elements. Its naked variables range only over those, its witnesses are among
//! them, and so are the values of its functions. Its other variables range over the whole universe,
//! whose further elements behave as copies.
//!
//! These are the featherweight guards of Blanchette, Böhme, Popescu and Smallbone.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::equality::variable;
use super::fresh::FreshNames;
use super::is_equation;
use crate::program::{
    Atom, Clause, Connective, Formula, NamedFormula, Origin, Program, Quantifier, SortName, Term,
    TermKind, Typing, Variable,
};
use crate::source::Span;
use crate::term::Name;

/// The predicate that guards each of some sorts.
pub(crate) type Guards = BTreeMap<SortName, Name>;

/// Which variables of a guarded sort range only over what its guard holds of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Guarding {
    WhereNeeded,
    Everywhere,
}

/// The program itself if it declares nothing. Its formulas keep their places and their variables.
pub(crate) fn erase_sorts(program: &Program) -> Cow<'_, Program> {
    untyped(program, &guards(program), Guarding::WhereNeeded)
}

/// As [`erase_sorts`], with a guard on every variable. That slows a proof, but in a model the
/// guards tell the elements of each sort.
pub(crate) fn guard_all_sorts(program: &Program) -> (Cow<'_, Program>, Guards) {
    let sorts = if program.has_types() { used_sorts(program) } else { BTreeSet::new() };
    let guards = name_guards(program, sorts);
    (untyped(program, &guards, Guarding::Everywhere), guards)
}

fn untyped<'a>(program: &'a Program, guards: &Guards, guarding: Guarding) -> Cow<'a, Program> {
    if !program.has_types() {
        return Cow::Borrowed(program);
    }
    let (mut erased, guards_all) = (program.clone(), guarding == Guarding::Everywhere);
    erased.typing = Typing::default();
    for (named, typed) in erased.formulas.iter_mut().zip(&program.formulas) {
        named.sorts = None;
        if !guards.is_empty() {
            let needy = VariableUses::of(typed).needing_guards();
            let guard_of =
                |it| guards.get(typed.sort_of(it)).filter(|_| guards_all || needy.contains(&it));
            add_guards(&mut named.formula, &guard_of);
        }
    }
    if let Some(guard) = guards.get(SortName::INDIVIDUAL) {
        for clause in &mut erased.clauses {
            let all = (0..clause.variables.len() as u32).map(Variable);
            let needy = if guards_all { all.collect() } else { naked_in_clause(clause) };
            clause.body.extend(needy.into_iter().map(|it| guarded(guard, it, clause.span).into()));
        }
    }
    erased.clauses.extend(typing_axioms(program, guards, guarding));
    Cow::Owned(erased)
}

/// Those of the sorts that are not monotonic.
pub(crate) fn guards(program: &Program) -> Guards {
    if !program.has_types() || used_sorts(program).len() < 2 {
        // A lone sort is the universe.
        return BTreeMap::new();
    }
    let mut bounded = BTreeSet::new();
    for named in &program.formulas {
        bounded.extend(VariableUses::of(named).naked.iter().map(|&it| named.sort_of(it)));
    }
    if program.clauses.iter().any(|clause| !naked_in_clause(clause).is_empty()) {
        bounded.insert(SortName::INDIVIDUAL);
    }
    name_guards(program, bounded)
}

fn name_guards(program: &Program, sorts: BTreeSet<&SortName>) -> Guards {
    let mut names = FreshNames::avoiding(program);
    sorts.into_iter().map(|sort| (sort.clone(), names.like(&word("is", sort)))).collect()
}

/// A plain name, such as `is_city`.
fn word(prefix: &str, sort: &SortName) -> String {
    let is_kept = |character: &char| character.is_ascii_alphanumeric() || *character == '_';
    format!("{prefix}_{}", String::from_iter(sort.as_str().chars().filter(is_kept)))
}

fn used_sorts(program: &Program) -> BTreeSet<&SortName> {
    let mut sorts = BTreeSet::new();
    visit_terms(program, &mut |term| sorts.extend(sort_of_value(program, term)));
    for named in &program.formulas {
        sorts.extend((0..named.variables.len()).map(|at| named.sort_of(Variable(at as u32))));
    }
    if program.clauses.iter().any(|clause| !clause.variables.is_empty()) {
        sorts.insert(SortName::INDIVIDUAL);
    }
    sorts
}

fn visit_terms<'a>(program: &'a Program, visit: &mut impl FnMut(&'a Term)) {
    program.visit_atoms(&mut |atom| atom.arguments.iter().for_each(|it| it.visit(visit)));
}

/// None for a variable.
fn sort_of_value<'a>(program: &'a Program, term: &Term) -> Option<&'a SortName> {
    term.as_variable().is_none().then(|| program.typing.sort_of_value(term))
}

fn naked_in_clause(clause: &Clause) -> BTreeSet<Variable> {
    let equations = clause.head_atoms().filter(|atom| is_equation(atom));
    equations.flat_map(|atom| &atom.arguments).filter_map(Term::as_variable).collect()
}

/// Where a subformula stands.
#[derive(Clone, Copy)]
struct Place {
    /// Whether an even number of negations lie above it.
    is_positive: bool,
    /// Below each of these it stands with both signs.
    equivalences: usize,
}

struct VariableUses {
    /// By variable, its quantifier and where that stands.
    binders: Vec<Option<(Quantifier, Place)>>,
    naked: FxHashSet<Variable>,
    /// Those that may stand for a witness.
    existential: FxHashSet<Variable>,
}

impl VariableUses {
    fn of(named: &NamedFormula) -> Self {
        let (naked, existential) = Default::default();
        let mut uses = Self { binders: vec![None; named.variables.len()], naked, existential };
        uses.visit(&named.formula, Place { is_positive: !named.is_conjecture, equivalences: 0 });
        uses
    }

    fn needing_guards(mut self) -> FxHashSet<Variable> {
        self.naked.extend(self.existential);
        self.naked
    }

    fn visit(&mut self, formula: &Formula, place: Place) {
        let opposite = Place { is_positive: !place.is_positive, ..place };
        match formula {
            Formula::Atom(atom) if is_equation(atom) => {
                for side in atom.arguments.iter().filter_map(Term::as_variable) {
                    if self.is_naked(side, place) {
                        self.naked.insert(side);
                    }
                }
            }
            Formula::Atom(_) | Formula::Truth(_) => {}
            Formula::Not(inner) => self.visit(inner, opposite),
            Formula::Connected(connective, parts) => {
                for (at, part) in parts.iter().enumerate() {
                    let place = match connective {
                        Connective::Equivalent => {
                            Place { equivalences: place.equivalences + 1, ..place }
                        }
                        Connective::Implies if at == 0 => opposite,
                        _ => place,
                    };
                    self.visit(part, place);
                }
            }
            Formula::Quantified(quantifier, bound, scope) => {
                let is_universal = (*quantifier == Quantifier::All) == place.is_positive;
                for &(variable, _) in bound {
                    self.binders[variable.index()] = Some((*quantifier, place));
                    if place.equivalences > 0 || !is_universal {
                        self.existential.insert(variable);
                    }
                }
                self.visit(scope, place);
            }
        }
    }

    /// Whether the variable can be universal while an equation at this place is positive.
    fn is_naked(&self, variable: Variable, equation: Place) -> bool {
        let (quantifier, binder) =
            self.binders[variable.index()].expect("reading closes every formula");
        let is_all = quantifier == Quantifier::All;
        let may_be_universal = binder.equivalences > 0 || is_all == binder.is_positive;
        let has_same_sign = equation.is_positive == binder.is_positive;
        may_be_universal && (equation.equivalences > binder.equivalences || has_same_sign == is_all)
    }
}

pub(crate) fn guarded(guard: &Name, variable: Variable, span: Span) -> Atom {
    Atom::new(span, guard.clone(), vec![Term::new(span, TermKind::Variable(variable))])
}

fn add_guards<'a>(formula: &mut Formula, guard_of: &impl Fn(Variable) -> Option<&'a Name>) {
    match formula {
        Formula::Truth(_) | Formula::Atom(_) => {}
        Formula::Not(inner) => add_guards(inner, guard_of),
        Formula::Connected(_, parts) => parts.iter_mut().for_each(|it| add_guards(it, guard_of)),
        Formula::Quantified(quantifier, bound, scope) => {
            add_guards(scope, guard_of);
            let atoms =
                bound.iter().filter_map(|&(it, span)| Some(guarded(guard_of(it)?, it, span)));
            let mut parts = Vec::from_iter(atoms.map(Formula::Atom));
            if parts.is_empty() {
                return;
            }
            let mut connective = Connective::And;
            if *quantifier == Quantifier::All {
                connective = Connective::Or;
                parts = parts.into_iter().map(|guard| Formula::Not(guard.into())).collect();
            }
            parts.push(std::mem::replace(scope, Formula::Truth(true)));
            **scope = Formula::Connected(connective, parts);
        }
    }
}

/// That each function of a guarded sort has its values there, and that no such sort is empty.
fn typing_axioms(program: &Program, guards: &Guards, guarding: Guarding) -> Vec<Clause> {
    let axiom = |guard: &Name, kind, arity: usize| {
        let atom =
            Atom::new(Span::default(), guard.clone(), vec![Term::new(Span::default(), kind)]);
        let names = (1..=arity).map(|number| smol_str::format_smolstr!("X{number}")).collect();
        Clause { origin: Origin::Typing, ..Clause::axiom(Vec::new(), vec![atom.into()], names) }
    };
    let (mut axioms, mut seen, mut inhabited) = (Vec::new(), FxHashSet::default(), BTreeSet::new());
    visit_terms(program, &mut |term| {
        let Some(guard) = sort_of_value(program, term).and_then(|sort| guards.get(sort)) else {
            return;
        };
        let arity = term.children().count();
        let value = match &term.kind {
            TermKind::Function(name, _) => {
                TermKind::Function(name.clone(), (0..arity).map(variable).collect())
            }
            object => object.clone(),
        };
        let key = match &value {
            TermKind::Function(name, _) => (name.clone(), Some(arity)),
            _ => (term.display(&[]).to_string().into(), None),
        };
        if seen.insert(key) {
            if arity == 0 || guarding == Guarding::WhereNeeded {
                inhabited.insert(guard);
            }
            let mut axiom = axiom(guard, value, arity);
            if let (TermKind::Function(name, _), Guarding::Everywhere) = (&term.kind, guarding) {
                axiom.body.extend((0..arity).map(|at| {
                    let guard = &guards[program.typing.argument_sort(name, at)];
                    guarded(guard, Variable(at as u32), Span::default()).into()
                }));
            }
            axioms.push(axiom);
        }
    });
    let mut names = FreshNames::avoiding(program);
    for (sort, guard) in guards.iter().filter(|(_, guard)| !inhabited.contains(guard)) {
        let element = TermKind::Function(names.like(&word("some", sort)), Box::default());
        axioms.push(axiom(guard, element, 0));
    }
    axioms
}
