//! The paper's transformation. Clause c, `A1, ..., An -> B1 ; ... ; Bm`, becomes
//!
//! ```text
//! goal(B1), ..., goal(Bm) -> goal(A1), cont_c_1(V).
//! cont_c_i(V), Ai         -> goal(Ai+1), cont_c_i+1(V).
//! cont_c_n(V), An         -> B1 ; ... ; Bm.
//! ```

use super::names::MagicNames;
use super::opening::{antecedent, conjunction, openings};
use super::{Form, Stages};
use crate::budget::Stop;
use crate::program::{Atom, Clause, Predicate, Program, Style, Term, TermKind};
use crate::source::Span;
use crate::term::{Name, UnaryOperator};

const FALSE: &str = "false";

/// What a generated clause does for the clause that it was made from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It says that a conjunctive disjunct is wanted.
    Gatherer,
    /// This many atoms of the antecedent are matched once it fires.
    Stage { matched: usize, is_last: bool },
}

pub(crate) struct Plain {
    names: MagicNames,
    goal: Name,
}

impl Plain {
    pub fn new(program: &Program) -> Self {
        let names = MagicNames::avoiding(program);
        Self { goal: names.free("goal".into()), names }
    }

    pub fn seed(&self) -> Clause {
        let head = vec![self.goal_false(Span::default()).into()];
        Clause { style: Style::Bare, ..Clause::axiom(Vec::new(), head, Vec::new()) }
    }

    /// Gives each clause to `emit` as it is made, since together they are quadratic in size. Their
    /// names hold `number`.
    pub fn transform(
        &self,
        form: &Form,
        number: &str,
        emit: &mut dyn FnMut(Clause, Role) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        let clause = &*form.clause;
        let helper = |name: String| {
            let arguments = form.values.iter().flatten().cloned().collect();
            Atom::new(clause.span, self.names.free(name), arguments)
        };
        let goals_of = |atoms: &[Atom]| atoms.iter().map(|atom| self.goal(atom)).collect();
        let mut goals: Vec<Vec<Atom>> =
            form.wanted_disjuncts().map(|disjunct| goals_of(&disjunct.atoms)).collect();
        if goals.is_empty() {
            goals.push(vec![self.goal_false(clause.span)]);
        }
        let start = openings(form, goals, |at, _| helper(format!("wanted_{number}_{at}")));
        start.gatherers.into_iter().try_for_each(|gatherer| emit(gatherer, Role::Gatherer))?;

        let mut stages = Stages::new(clause);
        if clause.is_backward() {
            stages.assume(clause.head_atoms().flat_map(|atom| &atom.arguments));
        }
        let (mut triggers, mut matched) = (start.choices, 0);
        while !triggers.is_empty() {
            let next = stages.next_atom();
            let mut built_ins = stages.evaluate(|_| true);
            let mut later = Vec::new();
            let head = if let Some(atom) = next {
                let continuation = helper(format!("cont_{number}_{}", matched + 1));
                later.push(vec![continuation.clone(), atom.clone()]);
                stages.assume(&atom.arguments);
                conjunction(clause.span, vec![self.goal(atom), continuation])
            } else {
                built_ins.extend(stages.leftovers());
                clause.head.clone()
            };
            for atoms in std::mem::replace(&mut triggers, later) {
                let role = Role::Stage { matched, is_last: next.is_none() };
                emit(clause.derive(antecedent(&atoms, &built_ins), head.clone()), role)?;
            }
            matched += 1;
        }
        Ok(())
    }

    fn goal_false(&self, span: Span) -> Atom {
        let wanted = Term::new(span, TermKind::Function(FALSE.into(), Box::default()));
        Atom::new(span, self.goal.clone(), vec![wanted])
    }

    fn goal(&self, atom: &Atom) -> Atom {
        let function = TermKind::Function(atom.name.clone(), atom.arguments.clone());
        let mut wanted = Term::new(atom.span, function);
        if atom.negative {
            wanted = Term::new(atom.span, TermKind::Unary(UnaryOperator::Negate, Box::new(wanted)));
        }
        Atom::new(atom.span, self.goal.clone(), vec![wanted])
    }

    /// If the atom is a goal: the predicate that it wants, None for `false`, and the arguments.
    pub fn wanted_by<'a>(&self, atom: &'a Atom) -> Option<(Option<Predicate>, &'a [Term])> {
        let wanted = atom.arguments.first().filter(|_| atom.name == self.goal)?;
        let (negative, function) = match &wanted.kind {
            TermKind::Unary(_, function) => (true, &function.kind),
            function => (false, function),
        };
        let TermKind::Function(name, arguments) = function else { return None };
        let predicate = Predicate { name: name.clone(), arity: arguments.len(), negative };
        Some(((predicate != Predicate::new(FALSE, 0)).then_some(predicate), arguments))
    }
}
