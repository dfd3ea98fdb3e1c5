//! Control constructs and meta-calls become procedures with cuts.

use rustc_hash::FxHashMap;

use super::builtin::builtin;
use super::lower::Lowering;
use super::row::{self, Row, RowToken};
use super::{BodyGoal, Foreign, GoalKind, ProcedureRole};
use crate::program::{Atom, Control, Literal, LiteralKind, Term, TermKind};
use crate::read::prolog;
use crate::source::Span;
use crate::term::is_plain_name;

impl Lowering<'_> {
    pub(super) fn control(
        &mut self,
        control: Control,
        parts: &[Vec<Literal>],
        span: Span,
        goals: &mut Vec<BodyGoal>,
    ) {
        match (control, parts) {
            (Control::Not, [inner]) => self.negation(inner, span, goals),
            (Control::IfThenElse, [test, then, otherwise @ ..]) => {
                let mut first = self.scoped(test, span);
                first.push(BodyGoal::bare(GoalKind::Commit));
                self.conjunction(then, &mut first);
                let mut bodies = vec![first];
                bodies.extend(otherwise.iter().map(|part| self.goals(part)));
                goals.push(self.construct(ProcedureRole::Branch, bodies, span));
            }
            (Control::Or, _) => {
                let bodies = parts.iter().map(|part| self.goals(part)).collect();
                goals.push(self.construct(ProcedureRole::Branch, bodies, span));
            }
            _ => goals.push(BodyGoal::new(GoalKind::Cut, Row::new(), span)),
        }
    }

    pub(super) fn negation(&mut self, inner: &[Literal], span: Span, goals: &mut Vec<BodyGoal>) {
        let mut first = self.scoped(inner, span);
        first.extend([GoalKind::Commit, GoalKind::Fail].map(BodyGoal::bare));
        goals.push(self.construct(ProcedureRole::Negation, vec![first, Vec::new()], span));
    }

    pub(super) fn prolog_call(&mut self, atom: &Atom, span: Span, goals: &mut Vec<BodyGoal>) {
        let kind = match self.logic.find(&atom.predicate()) {
            _ if self.logic.hooks.expands(atom) => GoalKind::Foreign(Foreign::UNKNOWN),
            Some(procedure) => GoalKind::Call(procedure),
            None if self.logic.hooks.calls_back(atom) => GoalKind::Foreign(Foreign::UNKNOWN),
            None if self.meta_call(atom, span, goals).is_some() => return,
            None if atom.name == "call" && !atom.arguments.is_empty() => {
                GoalKind::Foreign(Foreign::META_CALL)
            }
            None => match builtin(&atom.name, atom.arguments.len()) {
                Some(kind) => kind,
                None if self.may_exist(atom) => GoalKind::Foreign(Foreign::UNKNOWN),
                None => {
                    // Calling an undefined predicate is an error.
                    goals.push(BodyGoal::new(GoalKind::Foreign(Foreign::FINITE), Row::new(), span));
                    GoalKind::Fail
                }
            },
        };
        let arguments = self.row(&atom.arguments, goals);
        goals.push(BodyGoal::new(kind, arguments, span));
    }

    /// Whether something other than the text may define the predicate, as with `module:goal`.
    fn may_exist(&self, atom: &Atom) -> bool {
        self.program.is_open
            || self.logic.hooks.may_define_more
            || atom.name == "call"
            || !is_plain_name(&atom.name)
            || prolog::builtin(&atom.predicate()).is_some()
    }

    /// None if it is no meta-call, or its goal is not written out.
    fn meta_call(&mut self, atom: &Atom, span: Span, goals: &mut Vec<BodyGoal>) -> Option<()> {
        let nil = Term::new(span, TermKind::Function("[]".into(), Box::default()));
        match (&*atom.name, &atom.arguments[..]) {
            ("true" | "otherwise", []) => {}
            ("call", [goal, extra @ ..]) => {
                let inner = self.scoped(&called(goal, extra)?, span);
                goals.extend(inner);
            }
            ("phrase", [goal, lists @ ..]) if matches!(lists.len(), 1 | 2) => {
                let lists = [lists[0].clone(), lists.get(1).cloned().unwrap_or(nil)];
                let inner = called(goal, &lists)?;
                self.logic.find(&inner.first()?.positive()?.predicate())?;
                self.conjunction(&inner, goals);
            }
            ("not" | "\\+", [goal]) => self.negation(&called_alone(goal)?, span, goals),
            (name @ ("once" | "ignore"), [goal]) => {
                let mut parts = vec![called_alone(goal)?, Vec::new()];
                if name == "ignore" {
                    parts.push(Vec::new());
                }
                self.control(Control::IfThenElse, &parts, span, goals);
            }
            ("forall", [each, holds]) => {
                let fails = LiteralKind::Control(Control::Not, vec![called_alone(holds)?]);
                let mut inner = called_alone(each)?;
                inner.push(Literal::new(span, fails));
                self.negation(&inner, span, goals);
            }
            ("findall", [_, goal, list]) => {
                let mut first = self.scoped(&called_alone(goal)?, span);
                first.push(BodyGoal::bare(GoalKind::Fail));
                goals.push(self.construct(ProcedureRole::Scope, vec![first, Vec::new()], span));
                let list = self.row(std::slice::from_ref(list), goals);
                goals.push(BodyGoal::new(GoalKind::Foreign(Foreign::FINITE), list, span));
            }
            _ => return None,
        }
        Some(())
    }

    fn goals(&mut self, literals: &[Literal]) -> Vec<BodyGoal> {
        let mut goals = Vec::new();
        self.conjunction(literals, &mut goals);
        goals
    }

    /// The goals, in a procedure of their own if they might cut.
    fn scoped(&mut self, literals: &[Literal], span: Span) -> Vec<BodyGoal> {
        let goals = self.goals(literals);
        let might_cut = |goal: &BodyGoal| match goal.kind {
            GoalKind::Call(callee) => self.logic.procedures[callee].role == ProcedureRole::Branch,
            kind => kind == GoalKind::Cut,
        };
        if goals.iter().any(might_cut) {
            return vec![self.construct(ProcedureRole::Scope, vec![goals], span)];
        }
        goals
    }

    /// A call of a new procedure with these bodies, on the variables that they share with the rest.
    fn construct(
        &mut self,
        role: ProcedureRole,
        bodies: Vec<Vec<BodyGoal>>,
        span: Span,
    ) -> BodyGoal {
        let mut inside = FxHashMap::<usize, u32>::default();
        for goal in bodies.iter().flatten() {
            row::variables(&goal.arguments).for_each(|at| *inside.entry(at).or_default() += 1);
        }
        // A nested construct counts as one occurrence of each of its variables. So a local variable
        // may be passed as an argument, which does no harm.
        inside.retain(|&at, count| self.occurrences.get(at).is_some_and(|all| all > count));
        let mut shared: Vec<_> = inside.into_keys().collect();
        shared.sort_unstable();
        let head: Row = shared.into_iter().map(|at| RowToken::Variable(at as u32)).collect();
        let procedure = self.logic.add_procedure(head.len(), self.owner.clone(), role);
        bodies.into_iter().for_each(|body| self.rule(procedure, head.clone(), body));
        BodyGoal::new(GoalKind::Call(procedure), head, span)
    }
}

/// The whole goal of a meta-call. A variable may stand here, but not inside a control construct,
/// which its value could cut or turn into an if-then-else.
fn called_alone(goal: &Term) -> Option<Vec<Literal>> {
    match goal.kind {
        TermKind::Variable(_) => {
            Some(vec![Atom::new(goal.span, "call", vec![goal.clone()]).into()])
        }
        _ => called(goal, &[]),
    }
}

/// The conjunction that calling a term with more arguments runs.
fn called(goal: &Term, extra: &[Term]) -> Option<Vec<Literal>> {
    let TermKind::Function(name, arguments) = &goal.kind else { return None };
    let control = |control, parts| LiteralKind::Control(control, parts);
    let kind = match (&**name, &arguments[..], extra) {
        (",", [first, second], []) => {
            return Some([called(first, &[])?, called(second, &[])?].concat());
        }
        ("->", [test, then], []) => {
            control(Control::IfThenElse, vec![called(test, &[])?, called(then, &[])?])
        }
        (";", [first, second], []) => match &first.kind {
            TermKind::Function(name, _) if name == "*->" => return None,
            TermKind::Function(name, pair) if name == "->" && pair.len() == 2 => {
                let parts = [&pair[0], &pair[1], second].map(|part| called(part, &[]));
                control(Control::IfThenElse, parts.into_iter().collect::<Option<_>>()?)
            }
            _ => control(Control::Or, vec![called(first, &[])?, called(second, &[])?]),
        },
        _ => LiteralKind::Atom(Atom::new(goal.span, name.clone(), [arguments, extra].concat())),
    };
    Some(vec![Literal::new(goal.span, kind)])
}
