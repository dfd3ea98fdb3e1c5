//! A definition, compiled into the questions that find its instances and the atoms that they name.

use std::rc::Rc;

use super::definitions::{Definition, HeadKind, add_variable, equation};
use super::subject::Subject;
use crate::budget::Stop;
use crate::ground::asp::{Interpretation, Question, Variables};
use crate::program::Predicate;
use crate::program::asp::{Aggregate, AggregateFunction, Atom, BodyLiteral, Conditional, Element};
use crate::program::asp::{Literal, Sign, Term, TermKind};

/// A literal with an atom. Given its variables, it names an atom for each pool, interval and `_`.
pub(super) struct AtomForm {
    pub sign: Sign,
    pub alternatives: Vec<Alternative>,
}

pub(super) struct Alternative {
    pub atom: Atom,
    pub predicate: Predicate,
    /// If so, the question gives only the atoms that are not false.
    pub has_anonymous: bool,
    /// Its outputs are the arguments.
    pub question: Question,
}

pub(super) struct ConjunctionForm {
    pub question: Question,
    pub atoms: Vec<AtomForm>,
}

/// An aggregate, or a conditional literal.
pub(super) struct GroupForm {
    /// Its place in the definition's body.
    pub member: usize,
    /// Its outputs are the terms of the guards.
    pub guards: Question,
    /// Their outputs are the tuples.
    pub elements: Vec<ConjunctionForm>,
    pub consequence: Option<AtomForm>,
}

pub(super) struct Form {
    pub definition: Rc<Definition>,
    /// After the definition's variables comes one for each argument of the head.
    pub body: ConjunctionForm,
    pub groups: Vec<GroupForm>,
    /// The atoms of a disjunction, each with its condition.
    pub disjuncts: Vec<(ConjunctionForm, AtomForm)>,
}

impl Form {
    pub fn new(
        definition: Rc<Definition>,
        subject: &Subject,
        within: &mut Interpretation,
    ) -> Result<Self, Stop> {
        let (mut variables, mut body) = (definition.variables.clone(), Vec::new());
        for argument in &definition.arguments {
            let value = add_variable(&mut variables, "_".into(), argument);
            body.push(BodyLiteral::Literal(equation(value, argument.clone())));
        }
        body.extend(definition.body.iter().cloned());
        let (outer, mut groups, mut disjuncts) = (&definition.variables, Vec::new(), Vec::new());
        for (at, member) in definition.body.iter().enumerate() {
            match member {
                BodyLiteral::Aggregate(_, it) => groups.push(aggregate(at, it, outer, within)?),
                BodyLiteral::Conditional(it) => groups.push(conditional(at, it, outer, within)?),
                BodyLiteral::Literal(_) | BodyLiteral::Theory(_) => {}
            }
        }
        if definition.kind == HeadKind::Disjunct {
            for (atom, condition) in subject.statement(definition.statement).head_atoms() {
                let inner = opened(outer, condition);
                let form = ConjunctionForm::new(&inner, &members(condition), &[], within)?;
                disjuncts.push((form, AtomForm::new(Sign::Plain, atom, &inner, within)?));
            }
        }
        let body = ConjunctionForm::new(&variables, &body, &[], within)?;
        Ok(Self { definition, body, groups, disjuncts })
    }
}

pub(super) fn members(literals: &[Literal]) -> Vec<BodyLiteral> {
    literals.iter().cloned().map(BodyLiteral::Literal).collect()
}

/// The variables as they are inside a condition: its own are global there, but for `_` under `not`.
pub(super) fn opened(outer: &Variables, condition: &[Literal]) -> Variables {
    let mut inner = outer.clone();
    for literal in condition {
        literal.visit_terms(&mut |term| {
            term.visit_variables(&mut |variable, _| {
                let is_named = outer.names[variable.index()] != "_";
                inner.is_global[variable.index()] |= is_named || literal.sign == Sign::Plain;
            })
        });
    }
    inner
}

impl AtomForm {
    fn new(
        sign: Sign,
        whole: &Atom,
        outer: &Variables,
        within: &mut Interpretation,
    ) -> Result<Self, Stop> {
        let mut alternatives = Vec::new();
        for (predicate, arguments) in whole.predicates().zip(&whole.pool) {
            let atom = whole.with_arguments(arguments.clone());
            let matched = [Literal::from(atom.clone())];
            let inner = opened(outer, &matched);
            let has_anonymous = inner.is_global != outer.is_global;
            let body = members(if has_anonymous { &matched } else { &[] });
            let question = within.question(&inner, &body, arguments)?;
            alternatives.push(Alternative { atom, predicate, has_anonymous, question });
        }
        Ok(Self { sign, alternatives })
    }
}

impl ConjunctionForm {
    fn new(
        variables: &Variables,
        body: &[BodyLiteral],
        outputs: &[Term],
        within: &mut Interpretation,
    ) -> Result<Self, Stop> {
        let mut atoms = Vec::new();
        for member in body {
            if let BodyLiteral::Literal(literal) = member
                && let Some(atom) = literal.atom()
            {
                atoms.push(AtomForm::new(literal.sign, atom, variables, within)?);
            }
        }
        Ok(Self { question: within.question(variables, body, outputs)?, atoms })
    }
}

fn conditional(
    member: usize,
    written: &Conditional,
    outer: &Variables,
    within: &mut Interpretation,
) -> Result<GroupForm, Stop> {
    let (inner, sign) = (opened(outer, &written.condition), written.literal.sign);
    let consequence = written.literal.atom().map(|it| AtomForm::new(sign, it, &inner, within));
    Ok(GroupForm {
        member,
        consequence: consequence.transpose()?,
        guards: within.question(outer, &[], &[])?,
        elements: vec![ConjunctionForm::new(&inner, &members(&written.condition), &[], within)?],
    })
}

fn aggregate(
    member: usize,
    written: &Aggregate,
    outer: &Variables,
    within: &mut Interpretation,
) -> Result<GroupForm, Stop> {
    let mut elements = Vec::new();
    for (number, element) in written.elements.iter().enumerate() {
        let literals = Vec::from_iter(element.literals().cloned());
        let inner = opened(outer, &literals);
        if written.function != AggregateFunction::Set {
            elements.push(ConjunctionForm::new(
                &inner,
                &members(&literals),
                &element.tuple,
                within,
            )?);
            continue;
        }
        for (inner, body, tuple) in counted(number, element, &inner) {
            elements.push(ConjunctionForm::new(&inner, &members(&body), &[tuple], within)?);
        }
    }
    let guards = Vec::from_iter(written.guards.iter().map(|guard| guard.term.clone()));
    let guards = within.question(outer, &[], &guards)?;
    Ok(GroupForm { member, guards, elements, consequence: None })
}

/// A set counts its literals. So for each alternative: a body, and a term that is spelt as the literal.
fn counted(
    number: usize,
    element: &Element,
    outer: &Variables,
) -> Vec<(Variables, Vec<Literal>, Term)> {
    let Some(literal) = &element.literal else { return Vec::new() };
    let function = |name: String, arguments: Vec<Term>| {
        Term::new(literal.span, TermKind::Function(name.into(), arguments.into()))
    };
    let Some(atom) = literal.atom() else {
        let mut sides = Vec::new();
        literal.visit_terms(&mut |term| sides.push(term.clone()));
        let tuple = function(format!("test{}", number + 1), sides);
        return vec![(outer.clone(), element.literals().cloned().collect(), tuple)];
    };
    let is_local =
        |term: &Term| matches!(term.kind, TermKind::Variable(it) if !outer.is_global[it.index()]);
    let alternative = |arguments: &[Term]| {
        let (mut inner, mut body) = (outer.clone(), element.condition.clone());
        let (mut tested, mut spelt) = (Vec::new(), Vec::new());
        for argument in arguments {
            if argument.any(&is_local) {
                tested.push(argument.clone());
                spelt.push(function("_".into(), Vec::new()));
            } else if argument
                .any(&|it| matches!(it.kind, TermKind::Pool(_) | TermKind::Interval(_)))
            {
                // The literal and the tuple must take the same one of its values.
                let value = add_variable(&mut inner, "_".into(), argument);
                body.push(equation(value.clone(), argument.clone()));
                tested.push(value.clone());
                spelt.push(value);
            } else {
                tested.push(argument.clone());
                spelt.push(argument.clone());
            }
        }
        body.insert(0, Literal { sign: literal.sign, ..atom.with_arguments(tested.into()).into() });
        let sign = ["", "not ", "not not "][literal.sign as usize];
        let name = format!("{sign}{}{}", if atom.negative { "-" } else { "" }, atom.name);
        (inner, body, function(name, spelt))
    };
    atom.pool.iter().map(|arguments| alternative(arguments)).collect()
}
