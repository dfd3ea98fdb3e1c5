//! What the heads of a program can put at each argument of each predicate.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::asp::{
    Atom, Guard, Literal, LiteralKind, Sign, Statement, Term, TermKind, UnaryOperator,
};
use crate::program::{Leaf, Predicate, Program, Variable};
use crate::source::Span;
use crate::term::{Comparison, Name};

/// A predicate, and the index of one of its arguments.
pub(super) type Place = (Predicate, usize);

/// Past this many, a statement's atoms and the places that feed a place are not followed.
const MOST_FOLLOWED: usize = 200;

#[derive(Default)]
struct Values<'a> {
    constants: FxHashSet<&'a Name>,
    /// Places whose values a variable brings here.
    sources: FxHashSet<Place>,
    is_unknown: bool,
    /// Where a fact puts 0 here.
    zero: Option<Span>,
}

pub(super) struct Places<'a> {
    values: FxHashMap<Place, Values<'a>>,
    /// The constants that stand where a number is wanted, and so must get their value from `-c`.
    parameters: FxHashSet<&'a Name>,
    /// For each constant, how many statements have it.
    statements: FxHashMap<&'a Name, usize>,
    /// Whether text that was not read may derive anything.
    is_open: bool,
}

impl<'a> Places<'a> {
    pub fn new(program: &'a Program) -> Self {
        let is_unread = program.includes.iter().any(|include| include.file.is_none());
        let is_open = program.is_open || is_unread || !program.broken.is_empty();
        let mut values = FxHashMap::<Place, Values>::default();
        for statement in program.asp.all() {
            for (atom, condition) in statement.head_atoms() {
                for (place, term) in places(atom) {
                    let premises = condition.iter().chain(statement.body_literals());
                    let at_place = values.entry(place).or_default();
                    at_place.add(term, &premises);
                    if statement.body.is_empty() && condition.is_empty() {
                        at_place.zero = at_place.zero.or_else(|| zero(term));
                    }
                }
            }
        }
        for mention in &program.dynamic {
            let defined =
                values.iter_mut().filter(|((predicate, _), _)| *predicate == mention.predicate);
            defined.for_each(|(_, at_place)| at_place.is_unknown = true);
        }
        let (mut parameters, mut statements) =
            (FxHashSet::default(), FxHashMap::<&Name, usize>::default());
        let mut constants = FxHashSet::default();
        for statement in program.asp.all() {
            statement.visit_terms(&mut |outer| {
                outer.visit(&mut |term| {
                    constants.extend(term.as_constant());
                    // In a rule with no variable, `x + 1` may be a slip for `X + 1`.
                    let is_numeric = match term.kind {
                        TermKind::Interval(_) => true,
                        TermKind::Binary(..) => {
                            !statement.variables.is_empty() || statement.body.is_empty()
                        }
                        _ => false,
                    };
                    if is_numeric {
                        parameters.extend(term.children().iter().filter_map(Term::as_constant));
                    }
                });
            });
            for literal in statement.premises() {
                parameters.extend(bounds(literal));
            }
            constants.drain().for_each(|name| *statements.entry(name).or_default() += 1);
        }
        // Only the constants of the other statements are ever asked about.
        for fact in program.packed_facts() {
            for (at, (span, leaf)) in fact.arguments().enumerate() {
                let place = || (fact.predicate().clone(), at);
                match leaf {
                    Leaf::Integer(0) => {
                        _ = values.entry(place()).or_default().zero.get_or_insert(span)
                    }
                    Leaf::Constant(name) => {
                        if let Some((&name, _)) = statements.get_key_value(&Name::from(name)) {
                            values.entry(place()).or_default().constants.insert(name);
                            statements.entry(name).and_modify(|count| *count += 1);
                        }
                    }
                    _ => {}
                }
            }
        }
        Self { values, parameters, statements, is_open }
    }

    pub fn is_parameter(&self, constant: &Name) -> bool {
        self.parameters.contains(constant)
    }

    pub fn is_in_one_statement(&self, constant: &Name) -> bool {
        self.statements.get(constant) == Some(&1)
    }

    /// Whether the program defines the predicate, and can never put this constant at the place.
    pub fn never_has(&self, place: &Place, constant: &Name) -> bool {
        let mut seen = FxHashSet::from_iter([place]);
        let mut open = vec![place];
        while let Some(next) = open.pop() {
            let Some(at_place) = self.values.get(next) else { return false };
            let is_too_wide = seen.len() + at_place.sources.len() > MOST_FOLLOWED;
            if at_place.is_unknown || at_place.constants.contains(constant) || is_too_wide {
                return false;
            }
            open.extend(at_place.sources.iter().filter(|&source| seen.insert(source)));
        }
        !self.is_open
    }

    /// Where a fact puts 0 at the place.
    pub fn zero(&self, place: &Place) -> Option<Span> {
        self.values.get(place)?.zero
    }
}

impl<'a> Values<'a> {
    fn add<'p>(&mut self, term: &'a Term, premises: &(impl Iterator<Item = &'p Literal> + Clone)) {
        match &term.kind {
            TermKind::Variable(variable) => match source(*variable, premises.clone()) {
                Some(place) => _ = self.sources.insert(place),
                None => self.is_unknown = true,
            },
            TermKind::Pool(alternatives) => {
                alternatives.iter().for_each(|it| self.add(it, premises))
            }
            TermKind::External(..) | TermKind::Unary(UnaryOperator::Negate, _) => {
                self.is_unknown |= term.integer_value().is_none();
            }
            _ => self.constants.extend(term.as_constant()),
        }
    }
}

/// The `n` of `T < n`.
fn bounds(literal: &Literal) -> Vec<&Name> {
    let LiteralKind::Compare(first, links) = &literal.kind else { return Vec::new() };
    let sides = || std::iter::once(first).chain(links.iter().map(|link| &link.term));
    let is_order =
        |link: &Guard| !matches!(link.comparison, Comparison::Equal | Comparison::NotEqual);
    let has_variable = |side: &Term| side.any(&|term| matches!(term.kind, TermKind::Variable(_)));
    if links.iter().all(is_order) && sides().any(has_variable) {
        return sides().filter_map(Term::as_constant).collect();
    }
    Vec::new()
}

pub(super) fn places(atom: &Atom) -> impl Iterator<Item = (Place, &Term)> {
    atom.predicates().zip(&atom.pool).flat_map(|(predicate, arguments)| {
        arguments.iter().enumerate().map(move |(at, term)| ((predicate.clone(), at), term))
    })
}

/// The first place where the variable is a whole argument of a positive atom with no pool.
pub(super) fn source<'p>(
    variable: Variable,
    premises: impl Iterator<Item = &'p Literal>,
) -> Option<Place> {
    let atoms = premises.filter(|literal| literal.sign == Sign::Plain).filter_map(Literal::atom);
    let all = atoms.filter(|atom| atom.pool.len() == 1).flat_map(places);
    let binding =
        all.take(MOST_FOLLOWED).find(|(_, term)| term.kind == TermKind::Variable(variable));
    binding.map(|(place, _)| place)
}

fn zero(term: &Term) -> Option<Span> {
    match &term.kind {
        TermKind::Pool(alternatives) => alternatives.iter().find_map(zero),
        TermKind::Interval(ends) => {
            (ends[0].integer_value()?..=ends[1].integer_value()?).contains(&0).then_some(term.span)
        }
        _ => (term.integer_value()? == 0).then_some(term.span),
    }
}

/// Whether a second literal, beside the one that binds it, has the variable, and so may rule out
/// some of its values.
pub(super) fn is_tested(statement: &Statement, variable: Variable, except: Span) -> bool {
    let is_it = |term: &Term| term.kind == TermKind::Variable(variable);
    let mut uses = 0;
    for literal in statement.premises().filter(|literal| !literal.span.covers(except)) {
        literal.visit_terms(&mut |term| uses += usize::from(term.any(&is_it)));
    }
    uses > 1
}
