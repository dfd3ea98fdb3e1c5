//! How far each rule gets towards an atom that is missing, and which literal stops it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::definitions::{Definition, HeadKind, add_variable, equation, map_variables, negation};
use super::derivation::{Deriver, aggregate_value};
use super::forms::{members, opened};
use super::instances::Instances;
use super::nearest;
use super::report::Attempt;
use super::spelling::Substitution;
use crate::budget::{Halt, Stop};
use crate::ground::State;
use crate::ground::asp::Variables;
use crate::program::asp::{Atom, BodyLiteral, Literal, Sign, Term, TermKind};
use crate::program::{Predicate, Variable};
use crate::term::TermId;

/// Past this many attempts, a missing atom is not followed further.
const MOST_ATTEMPTS: usize = 300;
/// So many instances of a constraint are shown, and so many items of a list.
const MOST_SHOWN: usize = 5;

/// An atom that is missing, whatever values its variables take.
pub(super) struct Target {
    pub text: String,
    pub predicate: Predicate,
    /// By argument. [`TermId::NONE`] where it has a variable.
    pub known: Vec<TermId>,
    arguments: Box<[Term]>,
    variables: Variables,
    values: Vec<TermId>,
}

impl Target {
    pub fn ground(text: String, predicate: Predicate, known: Vec<TermId>) -> Self {
        let (arguments, variables, values) = Default::default();
        Self { text, predicate, known, arguments, variables, values }
    }
}

/// Where a body stops.
struct Progress {
    variables: Variables,
    /// For each instance that gets as far.
    values: Vec<Vec<TermId>>,
    /// None if the whole body holds.
    blocker: Option<BodyLiteral>,
}

struct Node {
    attempt: Attempt,
    children: Vec<usize>,
}

pub(super) struct Attempts<'i, 'a> {
    instances: &'i mut Instances<'a>,
    deriver: Deriver,
    nodes: Vec<Node>,
    roots: Vec<usize>,
    /// Each with the attempt that it blocks.
    missing: VecDeque<(usize, Target)>,
    met: FxHashSet<String>,
}

impl<'i, 'a> Attempts<'i, 'a> {
    pub fn new(instances: &'i mut Instances<'a>) -> Self {
        let (deriver, nodes, roots, missing, met) = Default::default();
        Self { instances, deriver, nodes, roots, missing, met }
    }

    /// The attempts in preorder. If there is none, it gives a note in their place.
    pub fn at_atom(mut self, target: &Target) -> Result<(Vec<Attempt>, Option<String>), Halt> {
        self.met.insert(target.text.clone());
        let note = self.follow(target, None)?;
        Ok((self.finish()?, note))
    }

    /// Those of the instances of a constraint that get furthest.
    pub fn at_constraint(&mut self, definition: Definition) -> Result<(), Halt> {
        let definition = Rc::new(definition);
        let start = Progress {
            variables: definition.variables.clone(),
            values: vec![Vec::new()],
            blocker: None,
        };
        let progress = self.advance(start, Vec::new(), &definition.body, MOST_SHOWN)?;
        for (progress, at) in
            progress.iter().flat_map(|it| (0..it.values.len()).map(move |at| (it, at)))
        {
            self.add(&definition, progress, at, "", None)?;
        }
        Ok(())
    }

    pub fn finish(mut self) -> Result<Vec<Attempt>, Halt> {
        while let Some((parent, target)) = self.missing.pop_front() {
            let note = if self.nodes.len() >= MOST_ATTEMPTS {
                Some(format!("`{}` is not followed further: ask why not of it", target.text))
            } else if !self.met.insert(target.text.clone()) {
                Some(format!("`{}` is explained elsewhere", target.text))
            } else {
                self.follow(&target, Some(parent))?
            };
            let known = &mut self.nodes[parent].attempt.note;
            *known =
                [known.take(), note].into_iter().flatten().reduce(|one, other| one + "; " + &other);
        }
        let (mut attempts, mut pending) = (Vec::new(), self.roots);
        pending.reverse();
        while let Some(node) = pending.pop() {
            attempts.push(std::mem::take(&mut self.nodes[node].attempt));
            pending.extend(self.nodes[node].children.iter().rev());
        }
        Ok(attempts)
    }

    /// Adds an attempt for each head that matches. If none does, it says so.
    fn follow(&mut self, target: &Target, parent: Option<usize>) -> Result<Option<String>, Halt> {
        let (instances, before) = (&mut *self.instances, self.nodes.len());
        let values = instances.within.values_mut();
        for (head, _) in instances.definitions.candidates(&target.predicate, &target.known, values)
        {
            if self.nodes.len() >= before + MOST_ATTEMPTS {
                return Ok(Some(format!("more rules may give `{}`", target.text)));
            }
            let definition = self.instances.definitions.get(head);
            let Some((start, equations)) = matching(&definition, target) else { continue };
            let Some(progress) = self.advance(start, equations, &definition.body, 1)? else {
                continue;
            };
            // A plain rule whose body holds gives some other atom than the one that is missing.
            if progress.blocker.is_some() || definition.kind > HeadKind::Plain {
                self.add(&definition, &progress, 0, &target.text, parent)?;
            }
        }
        if self.nodes.len() > before {
            return Ok(None);
        }
        Ok(Some(nearest::note(target, self.instances)?))
    }

    /// Takes the members in the order of the text, each as soon as its variables allow. None if the
    /// `equations` between the head and the target fail by themselves.
    fn advance(
        &mut self,
        mut progress: Progress,
        equations: Vec<BodyLiteral>,
        body: &[BodyLiteral],
        limit: usize,
    ) -> Result<Option<Progress>, Stop> {
        let (within, given) = (&mut self.instances.within, progress.values[0].clone());
        let mut pending = Vec::from_iter(
            equations.iter().map(|it| (it, true)).chain(body.iter().map(|it| (it, false))),
        );
        let (mut passed, mut has_entered_body) = (Vec::new(), false);
        while !pending.is_empty() {
            let mut step = None;
            for (at, &(member, _)) in pending.iter().enumerate() {
                passed.push(member.clone());
                let question = within.question(&progress.variables, &passed, &[])?;
                passed.pop();
                if let Some(solutions) = within.ask(&question, &given, limit)? {
                    step = Some((at..at + 1, solutions));
                    break;
                }
            }
            // Comparisons such as `0 < X, X < 5` give a variable its values only together.
            let (taken, solutions) = match step {
                Some(step) => step,
                None => {
                    let Some(first) = pending.iter().position(|&(_, is_head)| !is_head) else {
                        break;
                    };
                    let rest = pending[first..].iter().map(|&(member, _)| member.clone());
                    let whole = Vec::from_iter(passed.iter().cloned().chain(rest));
                    let question = within.question(&progress.variables, &whole, &[])?;
                    (
                        first..pending.len(),
                        within.ask(&question, &given, limit)?.unwrap_or_default(),
                    )
                }
            };
            let (member, is_head) = pending[taken.start];
            if solutions.is_empty() {
                progress.blocker = Some(member.clone());
                return Ok((has_entered_body || !is_head).then_some(progress));
            }
            has_entered_body |= !is_head;
            passed.extend(pending.drain(taken).map(|(member, _)| member.clone()));
            progress.values = solutions.into_iter().map(|solution| solution.values).collect();
            progress.values.dedup();
        }
        Ok(Some(progress))
    }

    fn add(
        &mut self,
        definition: &Rc<Definition>,
        progress: &Progress,
        instance: usize,
        atom: &str,
        parent: Option<usize>,
    ) -> Result<(), Halt> {
        let (values, speller) = (&progress.values[instance], self.instances.speller());
        let names = &progress.variables.names;
        let substitution = Substitution { statement: definition.statement, names, values };
        let attempt = Attempt {
            depth: parent.map_or(0, |parent| self.nodes[parent].attempt.depth + 1),
            atom: atom.into(),
            location: Some(self.instances.subject.location(definition.statement)),
            instance: speller.instance(&definition.shown, substitution)?,
            blocked_by: progress
                .blocker
                .as_ref()
                .map(|it| speller.member(it, substitution))
                .transpose()?,
            ..Attempt::default()
        };
        let node = self.nodes.len();
        self.nodes.push(Node { attempt, children: Vec::new() });
        parent.map_or(&mut self.roots, |parent| &mut self.nodes[parent].children).push(node);
        let mut values = values.clone();
        values.resize(definition.variables.names.len(), TermId::NONE);
        self.nodes[node].attempt.note = match &progress.blocker {
            None => self.unchosen(definition, &values)?,
            Some(BodyLiteral::Literal(literal)) => {
                self.enter(node, literal, definition, &definition.variables, &values)?;
                None
            }
            Some(BodyLiteral::Conditional(conditional)) => {
                let inner = opened(&definition.variables, &conditional.condition);
                let failing =
                    [&conditional.condition[..], &[negation(&conditional.literal)]].concat();
                let within = &mut self.instances.within;
                let question = within.question(&inner, &members(&failing), &[])?;
                let solutions = within.ask(&question, &values, usize::MAX)?.unwrap_or_default();
                let Some(failure) = solutions.iter().find(|it| it.is_true) else { return Ok(()) };
                self.enter(node, &conditional.literal, definition, &inner, &failure.values)?;
                let (literal, substitution) = (
                    BodyLiteral::Literal(conditional.literal.clone()),
                    definition.substitution(&failure.values),
                );
                Some(format!(
                    "`{}` is false",
                    self.instances.speller().member(&literal, substitution)?
                ))
            }
            Some(aggregate) => self.value_of(aggregate, definition, &values)?,
        };
        Ok(())
    }

    /// Why a rule whose body holds does not give the atom.
    fn unchosen(
        &mut self,
        definition: &Rc<Definition>,
        values: &[TermId],
    ) -> Result<Option<String>, Stop> {
        Ok(Some(match definition.kind {
            HeadKind::Constraint => "it is violated".into(),
            HeadKind::External => "it is external, and false".into(),
            HeadKind::Disjunct => {
                let form = self.instances.compile(definition.clone())?;
                match self.instances.rivals(&form, values, None)?.first() {
                    Some(rival) => {
                        format!("`{}` holds instead", self.instances.speller().atom(rival[0])?)
                    }
                    None => "it is not chosen".into(),
                }
            }
            _ if self.instances.is_model => "it may be chosen, but this model does not".into(),
            _ => "a term of the choice has no value".into(),
        }))
    }

    fn value_of(
        &mut self,
        aggregate: &BodyLiteral,
        definition: &Rc<Definition>,
        values: &[TermId],
    ) -> Result<Option<String>, Stop> {
        let form = self.instances.compile(definition.clone())?;
        let mut groups = form.groups.iter();
        let Some(group) = groups.find(|it| definition.body[it.member] == *aggregate) else {
            return Ok(None);
        };
        let group = self.instances.group(&form, group, values, State::Fact)?;
        let found = aggregate_value(aggregate, &group, self.instances)?;
        let mut elements = found.elements[..found.elements.len().min(MOST_SHOWN)].join("; ");
        if found.elements.len() > MOST_SHOWN {
            elements += &format!(" and {} more", found.elements.len() - MOST_SHOWN);
        }
        Ok(Some(match found.value {
            None => "no choice of its elements makes it true".into(),
            Some(value) if found.elements.is_empty() => {
                format!("its value is {value}: no element holds")
            }
            Some(value) => format!("its value is {value}, from {elements}"),
        }))
    }

    /// Goes on into a false literal: by "why" if it denies an atom, and else by "why not".
    fn enter(
        &mut self,
        node: usize,
        literal: &Literal,
        definition: &Definition,
        variables: &Variables,
        values: &[TermId],
    ) -> Result<(), Halt> {
        let Some(whole) = literal.atom() else { return Ok(()) };
        for (predicate, arguments) in whole.predicates().zip(&whole.pool).take(MOST_SHOWN) {
            let atom = whole.with_arguments(arguments.clone());
            if literal.sign == Sign::Not {
                return self.derive_denied(node, atom, &predicate, variables, values);
            }
            let mut known = Vec::new();
            for argument in arguments {
                let within = &mut self.instances.within;
                let question = within.question(variables, &[], std::slice::from_ref(argument))?;
                known.push(match within.ask(&question, values, 2)?.as_deref() {
                    Some([only]) => only.outputs[0],
                    Some([]) => return Ok(()),
                    _ => TermId::NONE,
                });
            }
            let text = self.instances.speller().pattern(&atom, definition.substitution(values))?;
            let variables = opened(variables, &[atom.into()]);
            let (arguments, values) = (arguments.clone(), values.to_vec());
            self.missing
                .push_back((node, Target { text, predicate, known, arguments, variables, values }));
        }
        Ok(())
    }

    fn derive_denied(
        &mut self,
        node: usize,
        atom: Atom,
        predicate: &Predicate,
        variables: &Variables,
        values: &[TermId],
    ) -> Result<(), Halt> {
        let (within, matched) = (&mut self.instances.within, [Literal::from(atom.clone())]);
        let question =
            within.question(&opened(variables, &matched), &members(&matched), &atom.pool[0])?;
        let rows = within.ask(&question, values, usize::MAX)?.unwrap_or_default();
        let atoms = within.atoms();
        let mut named =
            rows.iter().filter_map(|row| atoms.find(atoms.number(predicate)?, &row.outputs));
        if let Some(present) = named.find(|&it| atoms.state(it) == State::Fact) {
            self.nodes[node].attempt.because = self.deriver.derivation(present, self.instances)?;
        }
        Ok(())
    }
}

/// The variables of the definition and of the target side by side, and the equations between the two.
/// None if they plainly cannot match.
fn matching(definition: &Definition, target: &Target) -> Option<(Progress, Vec<BodyLiteral>)> {
    let (mut variables, offset) = (definition.variables.clone(), definition.variables.names.len());
    variables.names.extend(target.variables.names.iter().cloned());
    variables.is_global.extend(&target.variables.is_global);
    let mut values = vec![TermId::NONE; offset];
    values.extend(&target.values);
    values.resize(variables.names.len(), TermId::NONE);
    let mut equations = Vec::new();
    for (at, (argument, &known)) in definition.arguments.iter().zip(&target.known).enumerate() {
        let wanted = if known == TermId::NONE {
            let mut pattern = target.arguments[at].clone();
            map_variables(&mut pattern, &mut |it| Variable(it.0 + offset as u32));
            if clashes(&pattern, argument) {
                return None;
            }
            pattern
        } else {
            values.push(known);
            add_variable(&mut variables, "_".into(), argument)
        };
        equations.push(BodyLiteral::Literal(equation(wanted, argument.clone())));
    }
    Some((Progress { variables, values: vec![values], blocker: None }, equations))
}

/// Whether the two have different function symbols at one place, so that they never match.
fn clashes(one: &Term, other: &Term) -> bool {
    match (&one.kind, &other.kind) {
        (TermKind::Function(name, arguments), TermKind::Function(other_name, others)) => {
            name != other_name
                || arguments.len() != others.len()
                || arguments.iter().zip(others).any(|(one, other)| clashes(one, other))
        }
        _ => false,
    }
}
