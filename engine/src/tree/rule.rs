//! Clauses as the search runs them.
//!
//! A rule's bindings start with the clause's own variables. After them come one for each piece of
//! arithmetic that stood where it would be matched, and one *slot* for each positive atom, which
//! holds the atom that matched. So every goal depends on the others through variables alone.

use super::candidate::Candidate;
use super::ids::AtomId;
use super::pattern::{Arguments, Pattern};
use super::subset::{Domain, Run, Runs};
use crate::source::Span;
use crate::term::{ArithmeticFault, Comparison, TermId};

#[derive(Clone, Debug)]
pub(super) struct AtomPattern {
    pub predicate: usize,
    /// The term arguments.
    pub arguments: Box<[Pattern]>,
    pub ground: Option<AtomId>,
    /// Whether every argument is a variable or ground.
    pub is_flat: bool,
}

impl AtomPattern {
    #[inline(never)]
    fn with_arguments<T>(
        &self,
        bindings: &[TermId],
        candidate: &mut Candidate,
        then: impl FnOnce(&mut Candidate, &[TermId]) -> T,
    ) -> Result<T, ArithmeticFault> {
        let mut arguments = Arguments::new();
        for pattern in &self.arguments {
            arguments.push(pattern.value(bindings, &mut candidate.terms)?);
        }
        Ok(then(candidate, &arguments))
    }

    /// The answer of the predicate's grid, if it has one and nothing must be computed for it.
    #[inline(always)]
    pub fn glance(&self, bindings: &[TermId], candidate: &Candidate) -> Option<Option<AtomId>> {
        let value = |pattern: &Pattern| match pattern {
            Pattern::Variable(variable) => bindings[*variable],
            Pattern::Ground(term) => *term,
            _ => TermId::NONE,
        };
        match self.ground {
            None if self.is_flat => {
                let found =
                    candidate.atoms.grid(self.predicate).find(self.arguments.iter().map(value));
                found.map(|atom| atom.map(AtomId))
            }
            ground => ground.map(Some),
        }
    }

    #[inline(always)]
    pub fn intern(
        &self,
        bindings: &[TermId],
        candidate: &mut Candidate,
    ) -> Result<AtomId, ArithmeticFault> {
        match self.glance(bindings, candidate) {
            Some(Some(atom)) => Ok(atom),
            _ => self.with_arguments(bindings, candidate, |candidate, arguments| {
                candidate.atoms.intern(self.predicate, arguments)
            }),
        }
    }

    #[inline(always)]
    pub fn find(
        &self,
        bindings: &[TermId],
        candidate: &mut Candidate,
    ) -> Result<Option<AtomId>, ArithmeticFault> {
        match self.glance(bindings, candidate) {
            Some(found) => Ok(found),
            None => self.with_arguments(bindings, candidate, |candidate, arguments| {
                candidate.atoms.find(self.predicate, arguments)
            }),
        }
    }

    pub fn visit_variables(&self, visit: &mut impl FnMut(usize)) {
        self.arguments.iter().for_each(|argument| argument.visit_variables(visit));
    }

    pub fn all_variables(&self, test: &impl Fn(usize) -> bool) -> bool {
        self.arguments.iter().all(|argument| argument.all_variables(test))
    }
}

/// One constraint argument of the atom in a slot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Stored {
    pub slot: usize,
    pub argument: usize,
}

/// A subset as a clause writes it.
#[derive(Clone, Debug)]
pub(super) enum Written {
    Set(Box<[Pattern]>),
    Interval(Box<[Pattern; 2]>),
    Complement(Box<Written>),
    /// A domain variable that may stand for several values.
    Stored(Stored),
}

impl Written {
    pub fn runs(
        &self,
        domain: Domain,
        bindings: &[TermId],
        candidate: &Candidate,
    ) -> Result<Runs, ArithmeticFault> {
        let number = |pattern: &Pattern| pattern.number(bindings, &candidate.terms);
        let mut runs = Runs::new();
        match self {
            Written::Interval(ends) => {
                runs.extend(domain.clip(number(&ends[0])?, number(&ends[1])?))
            }
            Written::Set(members) => {
                for member in members {
                    match number(member) {
                        Ok(value) => runs.extend(domain.clip(value, value)),
                        Err(fault) if member.is_arithmetic() => return Err(fault),
                        Err(_) => {}
                    }
                }
                runs.sort_unstable();
                runs.dedup();
            }
            Written::Complement(inner) => {
                runs.extend(domain.complement(&inner.runs(domain, bindings, candidate)?));
            }
            Written::Stored(Stored { slot, argument }) => {
                let cell = candidate.atoms.cell(AtomId(bindings[*slot].0), *argument);
                runs.extend(candidate.atoms.subsets.runs(cell).iter().filter_map(
                    |&(start, end)| {
                        domain.clip(cell.domain.value(start), cell.domain.value(end - 1))
                    },
                ));
            }
        }
        Ok(runs)
    }

    pub fn visit_variables(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Written::Set(members) => members.iter().for_each(|one| one.visit_variables(visit)),
            Written::Interval(ends) => ends.iter().for_each(|end| end.visit_variables(visit)),
            Written::Complement(inner) => inner.visit_variables(visit),
            Written::Stored(stored) => visit(stored.slot),
        }
    }
}

/// Which member of a stored subset a variable takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Member {
    Least,
    Greatest,
    /// The goal fails until there is only one.
    Only,
}

#[derive(Clone, Debug)]
pub(super) enum Goal {
    /// `computed` are the variables that stand for its arithmetic.
    Atom {
        atom: AtomPattern,
        slot: usize,
        computed: Vec<usize>,
    },
    /// `not` on a closed predicate: these goals have no solution once `inputs` are bound.
    Never {
        goals: Vec<Goal>,
        inputs: Vec<usize>,
        predicate: usize,
    },
    Compare(Comparison, [Pattern; 2]),
    Range(Pattern, [Pattern; 2]),
    Successor([Pattern; 2]),
    Inside(Stored, Written),
    Member(Stored, Member, usize),
}

impl Goal {
    pub fn visit_variables(&self, visit: &mut impl FnMut(usize)) {
        match self {
            Goal::Atom { atom, slot, .. } => {
                atom.visit_variables(visit);
                visit(*slot);
            }
            Goal::Never { inputs, .. } => inputs.iter().copied().for_each(visit),
            Goal::Compare(_, pair) | Goal::Successor(pair) => {
                pair.iter().for_each(|side| side.visit_variables(visit));
            }
            Goal::Range(value, ends) => {
                ends.iter().chain([value]).for_each(|part| part.visit_variables(visit));
            }
            Goal::Inside(stored, written) => {
                visit(stored.slot);
                written.visit_variables(visit);
            }
            Goal::Member(stored, _, variable) => {
                [stored.slot, *variable].into_iter().for_each(visit)
            }
        }
    }

    pub fn predicate(&self) -> Option<usize> {
        match self {
            Goal::Atom { atom, .. } => Some(atom.predicate),
            Goal::Never { predicate, .. } => Some(*predicate),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct HeadAtom {
    pub atom: AtomPattern,
    pub subsets: Box<[Written]>,
}

impl HeadAtom {
    /// Also appends its subsets to `written`, as [`each_written`](super::candidate::each_written)
    /// reads them.
    #[inline(always)]
    pub fn intern(
        &self,
        bindings: &[TermId],
        candidate: &mut Candidate,
        written: &mut Vec<Run>,
    ) -> Result<AtomId, ArithmeticFault> {
        let atom = self.atom.intern(bindings, candidate)?;
        for (subset, &domain) in self.subsets.iter().zip(&candidate.atoms.layout(atom).domains) {
            let runs = subset.runs(domain, bindings, candidate)?;
            written.push((runs.len() as u32, 0));
            written.extend(runs);
        }
        Ok(atom)
    }
}

#[derive(Clone, Debug)]
pub(super) struct Disjunct {
    pub atoms: Vec<HeadAtom>,
    pub condition: Vec<Goal>,
}

impl Disjunct {
    pub fn visit_head_variables(&self, visit: &mut impl FnMut(usize)) {
        for head in &self.atoms {
            head.atom.visit_variables(visit);
            head.subsets.iter().for_each(|subset| subset.visit_variables(visit));
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rule {
    pub clause: usize,
    /// How many variables the clause has.
    pub named: usize,
    pub variables: usize,
    pub goals: Vec<Goal>,
    /// For the instantiator: where each goal is written.
    pub goal_spans: Box<[Span]>,
    pub slots: Vec<usize>,
    /// The `not` atoms that an instance waits for.
    pub nots: Vec<AtomPattern>,
    pub head: Vec<Disjunct>,
    /// The component of its consequent.
    pub component: Option<usize>,
    /// The components that must be closed before it is matched.
    pub gates: Vec<usize>,
    /// The variables that take a subset, or its end, while it has several values.
    pub wide: Vec<usize>,
    /// Whether it is recursive and can build new terms, so that firing it may never end.
    pub grows: bool,
    /// Whether its instances are written to a ground program rather than fired.
    pub is_emitted: bool,
    /// If so: the slots of the atoms that are not certain, and the tests on their values.
    pub uncertain: Vec<usize>,
    pub tests: Vec<(Stored, Written)>,
}

impl Rule {
    /// The consequent, if every instance simply derives one ordinary atom.
    #[inline]
    pub fn plain_head(&self) -> Option<&AtomPattern> {
        let ([only], [], false) = (&self.head[..], &self.nots[..], self.grows) else { return None };
        match (&only.atoms[..], &only.condition[..]) {
            ([head], []) if head.subsets.is_empty() => Some(&head.atom),
            _ => None,
        }
    }

    /// The variables on which it depends what an instance does.
    pub fn outputs(&self) -> Vec<usize> {
        let mut outputs = self.uncertain.clone();
        let mut add = |variable| outputs.push(variable);
        self.tests.iter().for_each(|(_, written)| written.visit_variables(&mut add));
        self.nots.iter().for_each(|atom| atom.visit_variables(&mut add));
        for disjunct in &self.head {
            disjunct.visit_head_variables(&mut add);
            disjunct.condition.iter().for_each(|goal| goal.visit_variables(&mut add));
        }
        outputs
    }
}
