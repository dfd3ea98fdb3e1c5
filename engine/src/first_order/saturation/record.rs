//! What a clause was inferred from, kept only if a proof is wanted.
//!
//! Recording makes no term. Terms are ordered by their numbers, so one more would change the search,
//! and a proof might then be found later or not at all. The instances are worked out afterwards.

use super::Saturation;
use super::active::TermPosition;
use super::clause::{ClauseLiterals, Id};
use crate::first_order::clauses::Term;
use crate::sat::Lit;

/// Values for some variables, by number.
pub(super) type Bindings = Vec<(usize, Term)>;

/// A generating inference, with all that it takes to make it again.
#[derive(Clone, Copy, Debug)]
pub(super) enum Generation {
    Resolution(TermPosition, TermPosition),
    Superposition(TermPosition, TermPosition),
    /// Factoring or equality resolution. The literal at `at` goes, and must be maximal if `is_by_order`.
    Unification {
        id: Id,
        at: usize,
        terms: [Term; 2],
        is_by_order: bool,
    },
    EqualityFactoring {
        id: Id,
        at: usize,
        terms: [Term; 4],
        is_by_order: bool,
    },
}

#[derive(Clone, Debug)]
pub(super) enum Inference {
    /// By its number in the problem.
    Input(usize),
    /// It defines the name of a ground term.
    Naming,
    /// The component with this name is assumed.
    Case(Lit),
    Generation(Generation),
    /// By the rule with this name, from a clause and instances of others.
    Simplification(&'static str, Id, Vec<(Id, Bindings)>),
}

#[derive(Clone, Debug)]
pub(super) struct Record {
    pub inference: Inference,
    /// Each `X != t` that was then solved, in order.
    pub solved: Bindings,
}

#[derive(Clone, Copy)]
pub(super) enum Parent {
    Clause(Id),
    Input(usize),
    Case(Lit),
}

impl Saturation {
    pub(super) fn record_of(&self, inference: Inference) -> Option<Box<Record>> {
        self.matches.is_some().then(|| Box::new(Record { inference, solved: Vec::new() }))
    }

    /// Notes the instance of the clause that the matcher has just found.
    pub(super) fn note_match(&mut self, id: Id) {
        if let Some(matches) = &mut self.matches {
            matches.push((id, self.matcher.bindings().collect()));
        }
    }

    /// The name of the clause's rule, and the instances that it follows from, in its own variables.
    pub(super) fn replay(
        &mut self,
        id: Id,
        inputs: &impl Fn(usize) -> ClauseLiterals,
    ) -> (&'static str, Vec<(Parent, ClauseLiterals)>) {
        let Record { inference, solved } =
            *self.clause(id).record.clone().expect("a proof was asked for");
        let (rule, mut uses) = match inference {
            Inference::Input(number) => {
                ("simplification", vec![(Parent::Input(number), inputs(number))])
            }
            Inference::Naming => ("reflexivity", Vec::new()),
            Inference::Case(name) => {
                ("case", vec![(Parent::Case(name), self.splitter.component(name).clone())])
            }
            Inference::Generation(generation) => self.replay_generation(generation),
            Inference::Simplification(rule, simplified, mut matches) => {
                matches.push((simplified, Vec::new()));
                let instance = |(id, bindings): (Id, Bindings)| {
                    let mut literals = self.clause(id).literals.clone();
                    self.substitute(&mut literals, &bindings);
                    (Parent::Clause(id), literals)
                };
                (rule, matches.into_iter().map(instance).collect())
            }
        };
        for binding in solved {
            uses.iter_mut().for_each(|(_, literals)| self.substitute(literals, &[binding]));
        }
        (rule, uses)
    }

    fn replay_generation(
        &mut self,
        generation: Generation,
    ) -> (&'static str, Vec<(Parent, ClauseLiterals)>) {
        // This leaves the unifier as it was, with the numbers that it gave to the variables.
        self.generate(generation);
        let (rule, premises) = match generation {
            Generation::Resolution(one, other) => ("resolution", vec![one.clause, other.clause]),
            Generation::Superposition(one, other) => {
                ("superposition", vec![one.clause, other.clause])
            }
            Generation::Unification { id, at, .. }
                if self.clause(id).literals[at].is_positive() =>
            {
                ("factoring", vec![id])
            }
            Generation::Unification { id, .. } => ("equality resolution", vec![id]),
            Generation::EqualityFactoring { id, .. } => ("equality factoring", vec![id]),
        };
        let instance = |(side, id): (usize, Id)| {
            let mut literals = self.clause(id).literals.clone();
            literals.iter_mut().for_each(|it| {
                *it = it.with(self.unifier.instance(&mut self.bank, it.atom(), side))
            });
            (Parent::Clause(id), literals)
        };
        (rule, premises.into_iter().enumerate().map(instance).collect())
    }

    fn substitute(&mut self, literals: &mut ClauseLiterals, bindings: &[(usize, Term)]) {
        let mut value = |number| {
            let binding = bindings.iter().find(|(bound, _)| *bound == number);
            binding.map_or(Term::variable(number), |&(_, value)| value)
        };
        literals
            .iter_mut()
            .for_each(|it| *it = it.with(self.bank.substitute(it.atom(), &mut value)));
    }
}
