//! Drops the directions of a definition `![X]: (p(X) <=> F)` that no other formula has a use for.
//!
//! If `p` stands elsewhere only unnegated, `p(X) => F` is enough: any model of that stays a model
//! of the rest when `p` is made true wherever `F` is.

use rustc_hash::FxHashMap;

use super::equality::distinctness;
use super::{clausify, erase_sorts, is_equation};
use crate::program::{
    Atom, Clause, Connective, Formula, NamedFormula, Predicate, Program, Quantifier,
};

/// A program that has a model exactly when this one has, and the predicates whose values in such a
/// model may be wrong. None if every definition is needed whole.
fn without_unused_definitions(program: &Program) -> Option<(Program, Vec<Predicate>)> {
    let mut definitions = FxHashMap::default();
    let mut open = Vec::new();
    for (at, named) in program.formulas.iter().enumerate() {
        if let Some((head, _)) = as_definition(named) {
            definitions.insert(head.predicate(), at);
            open.push(head.predicate());
        }
    }
    let mut uses = (!open.is_empty()).then(|| Polarities::of(program))?;
    let mut weakened = Vec::new();
    while let Some(predicate) = open.pop() {
        let Some(&at) = definitions.get(&predicate) else { continue };

        // The definition itself counts once with each sign.
        let [negated, unnegated] = uses.counts[&predicate].map(|count| count > 1);
        if negated && unnegated {
            continue;
        }
        let old = &program.formulas[at];
        let (head, body) = as_definition(old)?;
        let mut sides = vec![Formula::Atom(head.clone()), body.clone()];
        sides.rotate_left(usize::from(negated));
        let new = match negated || unnegated {
            true => Formula::Connected(Connective::Implies, sides),
            false => Formula::Truth(true),
        };
        uses.count(&old.formula, [false, true], -1);
        uses.count(&new, [false, true], 1);
        definitions.remove(&predicate);
        body.visit_atoms(&mut |atom| open.push(atom.predicate()));
        weakened.push((at, new, predicate));
    }
    let mut reduced = (!weakened.is_empty()).then(|| program.clone())?;
    let replace = |(at, formula, predicate): (usize, _, _)| {
        // Its variables are now free, and so still universal.
        reduced.formulas[at].formula = formula;
        predicate
    };
    let predicates = weakened.into_iter().map(replace).collect();
    Some((reduced, predicates))
}

/// The atom defined, whose arguments are just the quantified variables, and what it stands for.
pub(crate) fn as_definition(named: &NamedFormula) -> Option<(&Atom, &Formula)> {
    let (mut formula, mut variables) = (&named.formula, Vec::new());
    while let Formula::Quantified(Quantifier::All, bound, inner) = formula {
        variables.extend(bound.iter().map(|&(variable, _)| Some(variable)));
        formula = inner;
    }
    let (false, Formula::Connected(Connective::Equivalent, sides)) = (named.is_conjecture, formula)
    else {
        return None;
    };
    variables.sort_unstable();
    [(&sides[0], &sides[1]), (&sides[1], &sides[0])].into_iter().find_map(|(head, body)| {
        let Formula::Atom(head) = head else { return None };
        let mut parameters: Vec<_> = head.arguments.iter().map(|term| term.as_variable()).collect();
        parameters.sort_unstable();
        let mut is_recursive = false;
        body.visit_atoms(&mut |atom| is_recursive |= atom.name == head.name);
        (parameters == variables && !is_recursive && !is_equation(head)).then_some((head, body))
    })
}

/// Whether a formula stands negated, and whether unnegated. In an equivalence it does both.
type Signs = [bool; 2];

#[derive(Default)]
struct Polarities {
    /// How often each predicate stands negated, and how often unnegated.
    counts: FxHashMap<Predicate, [isize; 2]>,
}

impl Polarities {
    fn of(program: &Program) -> Self {
        let mut uses = Self::default();
        for clause in &program.clauses {
            clause.head_atoms().for_each(|atom| uses.count_atom(atom, [false, true], 1));
            let negated = clause.body.iter().filter_map(|literal| literal.positive());
            negated.for_each(|atom| uses.count_atom(atom, [true, false], 1));
        }
        for named in &program.formulas {
            uses.count(&named.formula, [named.is_conjecture, !named.is_conjecture], 1);
        }
        uses
    }

    fn count_atom(&mut self, atom: &Atom, signs: Signs, change: isize) {
        let counts = self.counts.entry(atom.predicate()).or_default();
        (0..2).filter(|&sign| signs[sign]).for_each(|sign| counts[sign] += change);
    }

    fn count(&mut self, formula: &Formula, signs: Signs, change: isize) {
        let opposite = [signs[1], signs[0]];
        match formula {
            Formula::Truth(_) => {}
            Formula::Atom(atom) => self.count_atom(atom, signs, change),
            Formula::Not(inner) => self.count(inner, opposite, change),
            Formula::Quantified(_, _, inner) => self.count(inner, signs, change),
            Formula::Connected(connective, parts) => {
                for (at, part) in parts.iter().enumerate() {
                    let part_signs = match connective {
                        Connective::Equivalent => [true, true],
                        Connective::Implies if at == 0 => opposite,
                        _ => signs,
                    };
                    self.count(part, part_signs, change);
                }
            }
        }
    }
}

/// The clauses for methods that know `=` as equality, and the predicates that their models may get
/// wrong. `plain` are the clauses of the whole program.
pub(crate) fn reduced_clauses(
    program: &Program,
    plain: Vec<Clause>,
) -> (Vec<Clause>, Vec<Predicate>) {
    let program = &*erase_sorts(program);
    // An object that only a dropped definition names is distinct all the same.
    let apart = distinctness(&plain);
    let (mut clauses, hidden) = match without_unused_definitions(program) {
        Some((reduced, hidden)) => (clausify(&reduced), hidden),
        None => (plain, Vec::new()),
    };
    clauses.extend(apart);
    (clauses, hidden)
}
