//! Turns statements into [`Rule`]s, one or more for each way to choose from their pools.
//!
//! An aggregate in a head becomes a choice rule for each element, and a constraint for its guards.

mod acyclic;
mod bounds;
mod externals;
mod literal;
mod nested;
mod question;
mod scope;
mod waivers;

use rustc_hash::FxHashMap;

pub(crate) use self::question::Variables;
use self::scope::Scope;
pub(crate) use self::waivers::Waivable;
pub(super) use self::waivers::Waivers;
use super::expression::{Bindings, Expression, Row, Slot};
use super::rule::{Head, Part, Pattern, Rule};
use crate::budget::{Budget, Stop};
use crate::ground::atoms::{Atoms, State};
use crate::ground::program::{Entry, Ledger, Origin};
use crate::program::asp::{
    self, AggregateFunction, BinaryOperator, BodyLiteral, Literal, LiteralKind, Sign, Statement,
    StatementKind, Term,
};
use crate::program::{Leaf, PackedFact};
use crate::source::Span;
use crate::term::Name;

/// About what one compiled term holds.
const BYTES_PER_TERM: usize = 96;

pub(super) struct Compiler<'a> {
    bindings: &'a mut Bindings,
    atoms: &'a mut Atoms,
    ledger: &'a mut Ledger,
    budget: &'a Budget,
    pub rules: Vec<Rule>,
    /// For a profile: where each part of the body in hand is written.
    pub spans: Option<Vec<Span>>,
    /// The hidden predicate for each predicate and shape of its arguments around `_`.
    pub projections: FxHashMap<(usize, Vec<u32>), usize>,
    pub waivers: Waivers,
    /// The hidden predicate of the edges of `#edge`.
    pub edges: Option<usize>,
    origin: Origin,
    names: &'a [Name],
    /// The slot of each of the statement's variables that is in scope.
    slots: Vec<Option<Slot>>,
    /// The variables in scope, in the order of their first occurrence.
    declared: Vec<usize>,
    slot_count: usize,
    /// Every occurrence of a slot so far.
    uses: Vec<Slot>,
    /// The slots up to this are global, once the elements are being compiled.
    globals: usize,
    terms: usize,
}

/// A head whose global parts are compiled.
enum PartialHead<'s> {
    Whole(Head),
    Disjunction(Vec<Pattern>, Vec<&'s asp::Conditional>),
    Aggregate(&'s asp::Aggregate, nested::Guards),
    Answer,
}

impl<'a> Compiler<'a> {
    pub fn new(
        bindings: &'a mut Bindings,
        atoms: &'a mut Atoms,
        ledger: &'a mut Ledger,
        budget: &'a Budget,
    ) -> Self {
        Self {
            bindings,
            atoms,
            ledger,
            budget,
            rules: Vec::new(),
            spans: None,
            projections: FxHashMap::default(),
            waivers: Waivers::default(),
            edges: None,
            origin: Origin::Statement(0),
            names: &[],
            slots: Vec::new(),
            declared: Vec::new(),
            slot_count: 0,
            uses: Vec::new(),
            globals: 0,
            terms: 0,
        }
    }

    pub fn bytes(&self) -> usize {
        BYTES_PER_TERM * self.terms + self.rules.capacity() * size_of::<Rule>()
    }

    /// A goal is an integrity constraint, whose instances are its answers.
    pub fn add(
        &mut self,
        number: usize,
        statement: &'a Statement,
        is_goal: bool,
    ) -> Result<(), Stop> {
        if matches!(statement.kind, StatementKind::Heuristic(..)) {
            return Ok(());
        }
        (self.origin, self.names) = (Origin::Statement(number as u32), &statement.variables);
        self.slots.resize(statement.variables.len(), None);
        self.for_each_choice(|this, scope| {
            this.slot_count = 0;
            this.uses.clear();
            let head =
                if is_goal { PartialHead::Answer } else { this.begin_head(scope, statement) };
            this.add_instance(scope, head, &statement.body, statement.span)
        })
    }

    pub fn add_packed(&mut self, number: usize, fact: PackedFact) -> Result<(), Stop> {
        let values = &mut self.bindings.values;
        let arguments = fact.arguments().map(|(_, leaf)| match leaf {
            Leaf::Integer(value) => values.terms.integer(value),
            Leaf::Constant(name) => values.constant(name),
            Leaf::String(text) => {
                let text = values.terms.symbol(text);
                values.terms.string(text)
            }
        });
        let arguments: Row = arguments.collect();
        let predicate = self.atoms.predicate(fact.predicate().clone());
        let atom = self.atoms.intern(predicate, &arguments);
        self.atoms.derive(atom, State::Fact);
        self.ledger.note(Origin::Statement(number as u32), Entry::Fact(atom));
        self.budget.tick_holding(|| self.atoms.bytes() + self.bindings.values.terms.bytes())
    }

    fn begin_head<'s>(&mut self, scope: &mut Scope, statement: &'s Statement) -> PartialHead<'s> {
        PartialHead::Whole(match &statement.kind {
            StatementKind::Rule(asp::Head::Literal(literal)) => {
                self.conclusion(scope, literal).map_or(Head::False, Head::Atom)
            }
            StatementKind::Rule(asp::Head::Disjunction(parts)) => {
                let (plain, conditional): (Vec<_>, _) =
                    parts.iter().partition(|part| part.condition.is_empty());
                let atoms = plain.iter().filter_map(|part| self.conclusion(scope, &part.literal));
                return PartialHead::Disjunction(atoms.collect(), conditional);
            }
            StatementKind::Rule(asp::Head::Aggregate(aggregate)) => {
                return PartialHead::Aggregate(aggregate, self.guards(scope, aggregate));
            }
            StatementKind::Minimize { weight, priority, tuple } => {
                let zero = Term::new(weight.span, asp::TermKind::Integer(0));
                let terms = [weight, priority.as_ref().unwrap_or(&zero)].into_iter().chain(tuple);
                Head::Cost(terms.map(|term| self.term(scope, term)).collect(), weight.span)
            }
            StatementKind::Edge(ends) => Head::Edge(self.edge(scope, ends)),
            StatementKind::Show(term) => Head::Show(self.term(scope, term)),
            StatementKind::Project(atom) => {
                let pattern = self.pattern(scope, atom);
                scope.parts.push(Part::Atom(Sign::Plain, pattern.clone()));
                Head::Project(pattern)
            }
            StatementKind::External(atom, value) => {
                let value = match value {
                    Some(value) => self.term(scope, value),
                    None => Expression::Value(self.bindings.values.constant("false")),
                };
                Head::External { atom: self.pattern(scope, atom), value, rank: 0 }
            }
            _ => {
                scope.parts.push(Part::False);
                Head::False
            }
        })
    }

    /// The atom of a literal in a head. Any other literal is its negation in the body.
    fn conclusion(&mut self, scope: &mut Scope, literal: &Literal) -> Option<Pattern> {
        match (&literal.kind, literal.sign) {
            (LiteralKind::Atom(atom), Sign::Plain) => {
                return Some(self.projected_pattern(scope, atom, true));
            }
            (_, Sign::Not) => self.signed_premise(scope, literal, Sign::NotNot),
            _ => self.signed_premise(scope, literal, Sign::Not),
        }
        None
    }

    fn add_instance(
        &mut self,
        scope: &mut Scope,
        head: PartialHead,
        body: &[BodyLiteral],
        span: Span,
    ) -> Result<(), Stop> {
        let mut guards = Vec::new();
        self.note_span(0, span);
        self.note_span(scope.parts.len(), span);
        for member in body {
            match member {
                BodyLiteral::Literal(literal) if body.len() > 1 => {
                    self.projected_premise(scope, literal)
                }
                BodyLiteral::Literal(literal) => self.premise(scope, literal),
                BodyLiteral::Aggregate(_, aggregate) => guards.push(self.guards(scope, aggregate)),
                BodyLiteral::Conditional(_) | BodyLiteral::Theory(_) => {}
            }
            self.note_span(scope.parts.len(), member.span());
        }
        self.globals = self.slot_count;
        self.add_bounds(scope, None);
        self.note_span(scope.parts.len(), span);
        let mut guards = guards.into_iter();
        let mut nested = Vec::new();
        for member in body {
            match member {
                BodyLiteral::Aggregate(sign, aggregate) => {
                    let guards = guards.next().unwrap_or_default();
                    nested.push(self.aggregate(scope, *sign, aggregate, guards)?);
                }
                BodyLiteral::Conditional(conditional) => {
                    let conditionals = self.conditionals(scope, conditional, false)?.into_iter();
                    nested.extend(
                        conditionals.map(|conditional| Part::Conditional(conditional.into())),
                    );
                }
                BodyLiteral::Literal(_) | BodyLiteral::Theory(_) => {}
            }
            self.note_span(scope.parts.len() + nested.len(), member.span());
        }
        scope.parts.append(&mut nested);
        self.add_waiver(Waivable::Whole, &mut scope.parts);
        let head = match head {
            PartialHead::Whole(head) => head,
            PartialHead::Disjunction(atoms, parts) => {
                let mut conditionals = Vec::new();
                for part in parts {
                    conditionals.extend(self.conditionals(scope, part, true)?);
                }
                Head::Disjunction(atoms, conditionals)
            }
            PartialHead::Aggregate(aggregate, guards) => {
                self.add_choices(scope, aggregate, &guards)?;
                if guards.is_empty() {
                    return Ok(());
                }
                let violated = self.aggregate(scope, Sign::Not, aggregate, guards)?;
                self.note_span(scope.parts.len(), aggregate.span);
                scope.parts.push(violated);
                self.note_span(scope.parts.len(), aggregate.span);
                self.add_waiver(Waivable::Bounds, &mut scope.parts);
                Head::False
            }
            PartialHead::Answer => {
                let named = self.names.iter().zip(&self.slots).filter(|(name, _)| *name != "_");
                Head::Answer(named.filter_map(|(_, slot)| slot.map(Expression::Variable)).collect())
            }
        };
        self.add_rule(head, std::mem::take(&mut scope.parts));
        Ok(())
    }

    fn add_choices(
        &mut self,
        outer: &Scope,
        aggregate: &asp::Aggregate,
        guards: &nested::Guards,
    ) -> Result<(), Stop> {
        for element in &aggregate.elements {
            let literal = element.literal.as_ref().filter(|literal| literal.sign == Sign::Plain);
            let Some(atom) = literal.and_then(Literal::atom) else { continue };
            let counts =
                matches!(aggregate.function, AggregateFunction::Set | AggregateFunction::Count);
            // As in clingo, an element that its aggregate ignores cannot be chosen.
            if element.tuple.is_empty() && !counts && !guards.is_empty() {
                continue;
            }
            let terms = self.terms;
            self.for_each_choice(|this, scope| {
                let head = Head::Choice(this.pattern(scope, atom));
                let tuple = Vec::from_iter(element.tuple.iter().map(|term| this.term(scope, term)));
                this.note_span(outer.parts.len(), element.span);
                this.note_span(outer.parts.len() + scope.parts.len(), element.span);
                for literal in &element.condition {
                    this.premise(scope, literal);
                    this.note_span(outer.parts.len() + scope.parts.len(), literal.span);
                }
                this.add_bounds(scope, Some(outer));
                let weight = this.weight(aggregate.function, element, &tuple);
                let needed = guards.iter().map(|guard| guard.1.clone()).chain(tuple).chain(weight);
                let defined = needed.filter(|term| !term.children().is_empty()).map(Part::Defined);
                let body = outer.parts.iter().cloned().chain(scope.parts.drain(..)).chain(defined);
                this.terms += terms - outer.terms_before;
                this.add_rule(head, body.collect());
                Ok(())
            })?;
        }
        Ok(())
    }

    /// For an element of a sum, `weight + 0`, which is undefined unless the weight is an integer.
    fn weight(
        &mut self,
        function: AggregateFunction,
        element: &asp::Element,
        tuple: &[Expression],
    ) -> Option<Expression> {
        let is_sum = matches!(function, AggregateFunction::Sum | AggregateFunction::SumPositive);
        let weight = tuple.first().filter(|_| is_sum)?.clone();
        let zero = Expression::Value(self.bindings.values.integer(0));
        Some(Expression::Binary(BinaryOperator::Add, [weight, zero].into(), element.tuple[0].span))
    }

    fn add_rule(&mut self, head: Head, body: Vec<Part>) {
        if let (Head::Atom(atom), []) = (&head, &body[..])
            && self.slot_count == 0
        {
            if let Some(arguments) = self.bindings.evaluate_all(&atom.arguments) {
                let fact = self.atoms.intern(atom.predicate, &arguments);
                self.atoms.derive(fact, State::Fact);
                self.ledger.note(self.origin, Entry::Fact(fact));
            }
        } else if !body.iter().any(|part| matches!(part, Part::False)) {
            let spans = self.spans.as_deref().unwrap_or_default().into();
            self.rules.push(Rule {
                origin: self.origin,
                head,
                body,
                slots: self.slot_count,
                spans,
            });
        }
    }

    /// The body in hand now has so many parts, and any new ones come from `span`.
    fn note_span(&mut self, parts: usize, span: Span) {
        if let Some(spans) = &mut self.spans {
            spans.resize(parts, span);
        }
    }

    /// Adds `:- p(X), -p(X).` for each such pair of predicates.
    pub fn add_opposites(&mut self) {
        for number in 0..self.atoms.relations.len() {
            let predicate = &self.atoms.relations[number].predicate;
            if predicate.negative
                && let Some(opposite) = self.atoms.number(&predicate.opposite())
            {
                let slots = predicate.arity;
                let body = [number, opposite].map(|predicate| {
                    let arguments = (0..slots).map(Expression::Variable).collect();
                    Part::Atom(Sign::Plain, Pattern { predicate, arguments })
                });
                let origin = Origin::Opposites(number as u32);
                let mut body = Vec::from(body);
                if !self.waivers.wanted.is_empty() {
                    body.push(self.waiver(origin, (0..slots).zip(0..).collect()));
                }
                self.rules.push(Rule { origin, head: Head::False, body, slots, spans: [].into() });
            }
        }
    }
}
