//! The instances of definitions in an interpretation, with the atoms that each rests on.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definition, Definitions};
use super::forms::{Alternative, AtomForm, ConjunctionForm, Form, GroupForm};
use super::spelling::{Speller, Substitution};
use super::subject::Subject;
use crate::budget::{Budget, Stop};
use crate::ground::asp::{Interpretation, Question, Solution};
use crate::ground::{AtomId, GroundProgram, Origin, State, Values};
use crate::program::asp::{AggregateFunction, Sign, StatementKind};
use crate::term::TermId;

/// The atoms that one literal names, in order. Any of them makes it true.
pub(super) type Witnesses = Vec<AtomId>;

#[derive(Default)]
pub(super) struct Conjunction {
    pub values: Vec<TermId>,
    /// For each positive literal.
    pub needs: Vec<Witnesses>,
    /// The atoms under `not` that are not false.
    pub negated: Vec<AtomId>,
}

pub(super) struct GroundElement {
    /// Its place among the elements of the group's form.
    pub form: usize,
    pub tuple: Vec<TermId>,
    pub condition: Conjunction,
    /// What the literal of a conditional one names.
    pub consequence: Conjunction,
}

/// An instance of an aggregate or a conditional literal.
pub(super) struct Group {
    /// For each way to choose from their pools and intervals.
    pub guards: Vec<Vec<TermId>>,
    pub elements: Vec<GroundElement>,
    /// Whether an element is undecided.
    pub is_open: bool,
}

pub(super) struct Instance {
    pub form: Rc<Form>,
    pub body: Conjunction,
    /// One for each of the form's.
    pub groups: Vec<Group>,
}

impl Instance {
    /// Its body, and each condition and conditional literal in it.
    pub fn conjunctions(&self) -> impl Iterator<Item = &Conjunction> {
        let elements = self.groups.iter().flat_map(|group| &group.elements);
        std::iter::once(&self.body).chain(elements.flat_map(|it| [&it.condition, &it.consequence]))
    }
}

pub(super) struct Instances<'a> {
    pub subject: &'a Subject<'a>,
    pub within: Interpretation<'a>,
    pub definitions: Definitions<'a>,
    /// The atoms that an `#external` makes true or free, with its number.
    pub externals: FxHashMap<AtomId, usize>,
    /// Whether the interpretation is a model, so that no atom is undecided.
    pub is_model: bool,
    budget: &'a Budget,
    forms: FxHashMap<usize, Rc<Form>>,
}

impl<'a> Instances<'a> {
    pub fn new(
        subject: &'a Subject<'a>,
        ground: GroundProgram,
        model: Option<&[bool]>,
        budget: &'a Budget,
    ) -> Self {
        let mut externals = FxHashMap::default();
        for rule in &ground.rules.list {
            if let Origin::Statement(number) = rule.origin()
                && let StatementKind::External(..) = subject.statement(number as usize).kind
                && let Some(atom) = ground.rules.head(rule).first().and_then(|it| it.as_atom())
            {
                externals.insert(atom, number as usize);
            }
        }
        Self {
            subject,
            within: Interpretation::new(ground, model, budget),
            definitions: Definitions::new(subject),
            externals,
            is_model: model.is_some(),
            budget,
            forms: FxHashMap::default(),
        }
    }

    pub fn speller(&self) -> Speller<'_> {
        let (atoms, values) = (self.within.atoms(), self.within.values());
        Speller { subject: self.subject, atoms, values, budget: self.budget }
    }

    /// The heads that may give the atom. Each comes with whether it is just that atom.
    pub fn heads_of(&mut self, atom: AtomId) -> Vec<(usize, bool)> {
        let atoms = self.within.atoms();
        let (predicate, row) =
            (atoms.relation(atom).predicate.clone(), atoms.arguments(atom).to_vec());
        self.definitions.candidates(&predicate, &row, self.within.values_mut())
    }

    pub fn form(&mut self, head: usize) -> Result<Rc<Form>, Stop> {
        if !self.forms.contains_key(&head) {
            let definition = self.definitions.get(head);
            let form = self.compile(definition)?;
            self.forms.insert(head, form);
        }
        Ok(self.forms[&head].clone())
    }

    pub fn compile(&mut self, definition: Rc<Definition>) -> Result<Rc<Form>, Stop> {
        Form::new(definition, self.subject, &mut self.within).map(Rc::new)
    }

    /// The first instances of the body that give the atom, and are not false.
    pub fn solutions(
        &mut self,
        form: &Form,
        atom: AtomId,
        limit: usize,
    ) -> Result<Vec<Solution>, Stop> {
        let mut values = vec![TermId::NONE; form.definition.variables.names.len()];
        values.extend(self.within.atoms().arguments(atom));
        Ok(self.within.ask(&form.body.question, &values, limit)?.unwrap_or_default())
    }

    fn all(&mut self, question: &Question, values: &[TermId]) -> Result<Vec<Solution>, Stop> {
        Ok(self.within.ask(question, values, usize::MAX)?.unwrap_or_default())
    }

    /// Of a body that is not false. It has only the elements and atoms that are in this state at least.
    pub fn instance(
        &mut self,
        form: &Rc<Form>,
        body: Conjunction,
        least: State,
    ) -> Result<Instance, Stop> {
        let groups = form.groups.iter().map(|group| self.group(form, group, &body.values, least));
        Ok(Instance { groups: groups.collect::<Result<_, _>>()?, form: form.clone(), body })
    }

    pub fn conjunction(
        &mut self,
        atoms: &[AtomForm],
        values: Vec<TermId>,
        least: State,
    ) -> Result<Conjunction, Stop> {
        let (mut needs, mut negated) = (Vec::new(), Vec::new());
        for form in atoms {
            let witnesses = self.witnesses(form, &values, least)?;
            match form.sign {
                Sign::Plain => needs.push(witnesses),
                Sign::Not | Sign::NotNot => negated.extend(witnesses),
            }
        }
        Ok(Conjunction { values, needs, negated })
    }

    pub fn group(
        &mut self,
        whole: &Form,
        form: &GroupForm,
        values: &[TermId],
        least: State,
    ) -> Result<Group, Stop> {
        let values = &values[..values.len().min(whole.definition.variables.names.len())];
        let guards = self.all(&form.guards, values)?.into_iter().map(|it| it.outputs).collect();
        let mut group = Group { guards, elements: Vec::new(), is_open: false };
        for (at, ConjunctionForm { question, atoms }) in form.elements.iter().enumerate() {
            for Solution { values, outputs, is_true } in self.all(question, values)? {
                group.is_open |= !is_true;
                if is_true || least < State::Fact {
                    self.within.tick(300 * group.elements.len())?;
                    let literal = form.consequence.as_slice();
                    let consequence = self.conjunction(literal, values.clone(), least)?;
                    let condition = self.conjunction(atoms, values, least)?;
                    group.elements.push(GroundElement {
                        form: at,
                        tuple: outputs,
                        condition,
                        consequence,
                    });
                }
            }
        }
        Ok(group)
    }

    fn find(
        &self,
        alternative: &Alternative,
        arguments: &[TermId],
        least: State,
    ) -> Option<AtomId> {
        let atoms = self.within.atoms();
        let atom = atoms.find(atoms.number(&alternative.predicate)?, arguments);
        atom.filter(|&atom| atoms.state(atom) >= least)
    }

    fn witnesses(
        &mut self,
        form: &AtomForm,
        values: &[TermId],
        least: State,
    ) -> Result<Witnesses, Stop> {
        let mut found = Vec::new();
        for alternative in &form.alternatives {
            let rows = self.all(&alternative.question, values)?;
            found.extend(rows.iter().filter_map(|row| self.find(alternative, &row.outputs, least)));
        }
        found.sort_unstable();
        found.dedup();
        Ok(found)
    }

    /// The other true disjuncts of the rule that gives the atom. With a pool or an interval, a disjunct
    /// is a conjunction.
    pub fn rivals(
        &mut self,
        form: &Form,
        values: &[TermId],
        atom: Option<AtomId>,
    ) -> Result<Vec<Vec<AtomId>>, Stop> {
        let mut rivals = Vec::new();
        for (condition, disjunct) in &form.disjuncts {
            for solution in self.all(&condition.question, values)?.iter().filter(|it| it.is_true) {
                let mut named = Vec::new();
                for alternative in &disjunct.alternatives {
                    let rows = self.all(&alternative.question, &solution.values)?;
                    named.extend(
                        rows.iter().map(|it| self.find(alternative, &it.outputs, State::Fact)),
                    );
                }
                if !named.is_empty() && !named.contains(&atom) {
                    rivals.extend(named.into_iter().collect::<Option<Vec<_>>>());
                }
            }
        }
        Ok(rivals)
    }

    /// For each literal with one `not`, an atom that it names and that is false.
    pub fn absent(
        &mut self,
        atoms: &[AtomForm],
        substitution: Substitution,
    ) -> Result<Vec<String>, Stop> {
        let mut texts = Vec::new();
        for form in atoms.iter().filter(|form| form.sign == Sign::Not) {
            for alternative in &form.alternatives {
                let rows = self.all(&alternative.question, substitution.values)?;
                let is_false = |row: &&Solution| {
                    self.find(alternative, &row.outputs, State::Possible).is_none()
                };
                texts.push(match rows.iter().find(is_false) {
                    _ if alternative.has_anonymous && rows.is_empty() => {
                        self.speller().pattern(&alternative.atom, substitution)?
                    }
                    Some(row) => self.speller().applied(&alternative.predicate, &row.outputs)?,
                    None => continue,
                });
                break;
            }
        }
        Ok(texts)
    }
}

/// The value of an aggregate. A sum may not fit in a term.
#[derive(Clone, Copy)]
pub(super) enum Total {
    Number(i64),
    Term(TermId),
}

impl Total {
    pub fn of<'t>(
        function: AggregateFunction,
        tuples: impl Iterator<Item = &'t [TermId]>,
        values: &Values,
    ) -> Self {
        let tuples = FxHashSet::from_iter(tuples);
        let firsts = tuples.iter().filter_map(|tuple| tuple.first().copied());
        let weights = firsts.clone().filter_map(|first| values.as_integer(first)).map(i64::from);
        let order = |&one: &TermId, &other: &TermId| values.compare(one, other);
        match function {
            AggregateFunction::Set | AggregateFunction::Count => Self::Number(tuples.len() as i64),
            AggregateFunction::Sum => Self::Number(weights.sum()),
            AggregateFunction::SumPositive => Self::Number(weights.filter(|&it| it > 0).sum()),
            AggregateFunction::Min => Self::Term(firsts.min_by(order).unwrap_or(values.supremum)),
            AggregateFunction::Max => Self::Term(firsts.max_by(order).unwrap_or(values.infimum)),
        }
    }

    pub fn compare(self, bound: TermId, values: &Values) -> std::cmp::Ordering {
        match (self, values.as_integer(bound)) {
            (Self::Term(value), _) => values.compare(value, bound),
            (Self::Number(value), Some(bound)) => value.cmp(&bound.into()),
            (Self::Number(_), None) if bound == values.infimum => std::cmp::Ordering::Greater,
            (Self::Number(_), None) => std::cmp::Ordering::Less,
        }
    }

    pub fn spell(self, speller: Speller) -> Result<String, Stop> {
        match self {
            Self::Number(value) => Ok(value.to_string()),
            Self::Term(value) => speller.value(value),
        }
    }
}
