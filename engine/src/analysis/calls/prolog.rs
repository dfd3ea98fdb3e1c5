//! Follows a Prolog body from left to right, and notes where a variable is surely still unbound
//! when arithmetic or `\+` needs it.

use super::ModeAnalysis;
use super::state::{Instantiation, raise, value_of};
use crate::analysis::binding::Selection;
use crate::budget::Stop;
use crate::program::{
    Atom, Clause, Control, Literal, LiteralKind, Predicate, Program, Term, Variable,
};
use crate::source::Span;
use crate::term::Name;

/// An unbound variable that reaches arithmetic or a negation.
#[derive(Clone, Debug)]
pub(in crate::analysis) struct EarlyUse {
    pub name: Name,
    pub span: Span,
    pub is_negation: bool,
    /// Under a negation, the predicate that it is passed to.
    pub callee: Option<Predicate>,
    /// Whether this is the variable's only occurrence.
    pub is_alone: bool,
    /// The call that leaves it unbound, if it is a variable of the head.
    pub call: Option<Span>,
}

/// The span from a variable's first occurrence to its last.
#[derive(Clone, Copy)]
struct VariableExtent {
    span: Span,
    /// Where its second occurrence ends.
    second_end: Option<u32>,
    is_in_head: bool,
}

pub(super) struct BodyWalk<'f, 'a> {
    flow: &'f mut ModeAnalysis<'a>,
    names: &'a [Name],
    extents: Vec<Option<VariableExtent>>,
    call: Option<Span>,
}

impl<'f, 'a> BodyWalk<'f, 'a> {
    pub fn new(
        flow: &'f mut ModeAnalysis<'a>,
        clause: Option<&Clause>,
        body: &[Literal],
        names: &'a [Name],
        call: Option<Span>,
    ) -> Self {
        let mut extents: Vec<Option<VariableExtent>> = vec![None; names.len()];
        let mut note = |atom: &Atom, is_in_head| {
            visit_variables(atom, &mut |variable, span| {
                let first = VariableExtent { span, second_end: None, is_in_head };
                let extent = extents[variable.index()].get_or_insert(first);
                if span != extent.span {
                    extent.second_end.get_or_insert(span.end);
                }
                extent.span.start = extent.span.start.min(span.start);
                extent.span.end = extent.span.end.max(span.end);
            });
        };
        clause.into_iter().flat_map(Clause::head_atoms).for_each(|head| note(head, true));
        body.iter().for_each(|literal| literal.visit_atoms(&mut |atom| note(atom, false)));
        Self { flow, names, extents, call }
    }

    pub fn run(&mut self, body: &[Literal], state: &mut [Instantiation]) -> Result<(), Stop> {
        for literal in body {
            match &literal.kind {
                LiteralKind::Atom(atom) => self.goal(atom, state)?,
                LiteralKind::Control(Control::Not, parts) => {
                    self.negation(literal, &parts[0], state)?;
                }
                LiteralKind::Control(Control::Or, parts) => self.alternatives(parts, state)?,
                LiteralKind::Control(Control::IfThenElse, parts) => self.if_then(parts, state)?,
                _ => {}
            }
        }
        Ok(())
    }

    fn goal(&mut self, atom: &Atom, state: &mut [Instantiation]) -> Result<(), Stop> {
        if let ("=", [left, right]) = (&*atom.name, &atom.arguments[..]) {
            let value = value_of(left, state).max(value_of(right, state)).max(Instantiation::Open);
            [left, right].into_iter().for_each(|side| raise(side, value, state));
            return Ok(());
        }
        for term in evaluated(atom) {
            term.visit_variables(&mut |variable, span| self.need(variable, span, None, state));
        }
        // A variable that stands twice can be bound through either place.
        let mut used = smallvec::SmallVec::<[_; 8]>::new();
        visit_variables(atom, &mut |variable, _| used.push(variable.index()));
        used.sort_unstable();
        for pair in used.windows(2).filter(|pair| pair[0] == pair[1]) {
            state[pair[0]] = state[pair[0]].max(Instantiation::Open);
        }
        self.flow.call(atom, state, Selection::Leftmost)?;
        let after = if inspects(atom) { Instantiation::Open } else { Instantiation::Ground };
        atom.arguments.iter().for_each(|term| raise(term, after, state));
        Ok(())
    }

    fn negation(
        &mut self,
        whole: &Literal,
        inner: &[Literal],
        state: &mut [Instantiation],
    ) -> Result<(), Stop> {
        let mut inside = state.to_vec();
        if let [Literal { kind: LiteralKind::Control(Control::Not, twice), .. }] = inner {
            self.run(&twice[0], &mut inside)?;
        } else {
            whole.visit_atoms(&mut |atom| {
                visit_variables(atom, &mut |variable, span| {
                    if !inspects(atom) && !self.is_existential(variable, span, whole.span) {
                        self.need(variable, span, Some(atom), state);
                    }
                });
            });
            self.run(inner, &mut inside)?;
        }
        forget_freeness(std::slice::from_ref(whole), state);
        Ok(())
    }

    /// Whether the variable starts inside the negation and is meant to be local to it: it occurs
    /// twice there, or it occurs once and its name starts with `_`.
    fn is_existential(&self, variable: Variable, span: Span, negation: Span) -> bool {
        let is_marked = self.names[variable.index()].starts_with('_');
        self.extents[variable.index()].is_none_or(|extent| {
            let is_shared_inside = extent.second_end.map(|end| end <= negation.end);
            span.range().is_empty()
                || extent.span.start >= negation.start && is_shared_inside.unwrap_or(is_marked)
        })
    }

    fn alternatives(
        &mut self,
        parts: &[Vec<Literal>],
        state: &mut [Instantiation],
    ) -> Result<(), Stop> {
        let mut before = state.to_vec();
        for (at, part) in parts.iter().enumerate() {
            let mut branch = before.clone();
            self.run(part, &mut branch)?;
            if at == 0 {
                state.copy_from_slice(&branch)
            } else {
                merge(state, &branch)
            }
            if part.iter().any(|literal| matches!(literal.kind, LiteralKind::Control(..))) {
                forget_freeness(part, &mut before);
            }
        }
        Ok(())
    }

    fn if_then(&mut self, parts: &[Vec<Literal>], state: &mut [Instantiation]) -> Result<(), Stop> {
        let mut otherwise = state.to_vec();
        self.run(&parts[0], state)?;
        // The test may look at a flag that tells which arguments the caller has bound.
        for (at, _) in
            self.extents.iter().enumerate().filter(|(_, it)| it.is_some_and(|it| it.is_in_head))
        {
            state[at] = state[at].max(Instantiation::Open);
            otherwise[at] = otherwise[at].max(Instantiation::Open);
        }
        self.run(&parts[1], state)?;
        if let [test, _, part] = parts {
            forget_freeness(test, &mut otherwise);
            self.run(part, &mut otherwise)?;
            merge(state, &otherwise);
        }
        Ok(())
    }

    fn need(
        &mut self,
        variable: Variable,
        span: Span,
        negated: Option<&Atom>,
        state: &mut [Instantiation],
    ) {
        let (value, extent) = (&mut state[variable.index()], self.extents[variable.index()]);
        if let (Instantiation::Free, Some(extent)) = (*value, extent) {
            *value = Instantiation::Open;
            self.flow.calls.early_uses.push(EarlyUse {
                name: self.names[variable.index()].clone(),
                span,
                is_negation: negated.is_some(),
                callee: negated.map(Atom::predicate),
                is_alone: extent.span == span,
                call: self.call.filter(|_| extent.is_in_head),
            });
        }
    }
}

/// Whether some goal evaluates or negates. If none does, no use can be early.
pub(in crate::analysis) fn may_have_early_use(program: &Program) -> bool {
    let goals = program.queries.iter().chain(&program.directives).flat_map(|goal| &goal.body);
    let mut literals = program.clauses.iter().flat_map(|clause| &clause.body).chain(goals);
    literals.any(|literal| literal.positive().is_none_or(|atom| !evaluated(atom).is_empty()))
}

fn visit_variables(atom: &Atom, visit: &mut impl FnMut(Variable, Span)) {
    atom.arguments.iter().for_each(|term| term.visit_variables(visit));
}

/// After a failed test, its variables no longer count as surely unbound: the test may have been
/// `var(X)`.
fn forget_freeness(tests: &[Literal], state: &mut [Instantiation]) {
    for test in tests {
        test.visit_atoms(&mut |atom| {
            atom.arguments.iter().for_each(|term| raise(term, Instantiation::Open, state));
        });
    }
}

fn merge(state: &mut [Instantiation], other: &[Instantiation]) {
    for (value, other) in state.iter_mut().zip(other) {
        *value = if value == other { *value } else { Instantiation::Open };
    }
}

/// The arguments that a built-in evaluates.
fn evaluated(atom: &Atom) -> &[Term] {
    match (&*atom.name, atom.arguments.len()) {
        ("is", 2) => &atom.arguments[1..],
        ("<" | ">" | "=<" | ">=" | "=:=" | "=\\=", 2) => &atom.arguments,
        _ => &[],
    }
}

/// Whether the built-in is meant for terms that may be unbound, and binds nothing.
fn inspects(atom: &Atom) -> bool {
    const TYPE_TESTS: &[&str] = &[
        "var", "nonvar", "ground", "atom", "atomic", "number", "integer", "float", "string",
        "compound", "callable", "is_list",
    ];
    match atom.arguments.len() {
        1 => TYPE_TESTS.contains(&&*atom.name),
        2 => matches!(&*atom.name, "==" | "\\==" | "=@=" | "\\=@="),
        _ => false,
    }
}
