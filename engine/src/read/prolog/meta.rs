//! The goals inside calls to `findall/3`, `maplist/2` and other meta-predicates.

use super::library::providers;
use crate::program::{Atom, Mention, Predicate, Term, TermKind};
use crate::source::{Sources, Span};

/// A goal as it is written in an argument, and how many more arguments it is called with.
pub(super) struct Goal<'a> {
    pub term: &'a Term,
    pub name: &'a str,
    pub arguments: &'a [Term],
    pub extra: usize,
}

pub(super) enum Called<'a> {
    Goal(Goal<'a>),
    /// A variable, or a goal of another module, with how many more arguments it gets.
    Unknown(&'a Term, usize),
}

impl Goal<'_> {
    pub fn mention(&self, sources: &Sources) -> Mention {
        let predicate = Predicate::new(self.name, self.arguments.len() + self.extra);
        Mention { span: self.term.span, name_span: self.name_span(sources), predicate }
    }

    /// The name stands before the arguments, unless it is an operator.
    fn name_span(&self, sources: &Sources) -> Span {
        let whole = self.term.span;
        let (start, end) = match self.arguments {
            [] => return whole,
            [first, ..] if sources.text(whole).starts_with(self.name) => {
                (whole.start, first.span.start)
            }
            [left, right] if !sources.text(whole).starts_with('\'') => {
                (left.span.end, right.span.start)
            }
            [first, ..] => (whole.start, first.span.start),
        };
        let between = sources.text(Span { start, end, ..whole });
        let Some(at) = between.find(self.name) else { return Span { end: whole.start, ..whole } };
        let quotes = usize::from(between[..at].ends_with('\''));
        let start = start as usize + at;
        Span::new(whole.file, start - quotes..start + self.name.len() + quotes)
    }
}

/// Says which arguments of a predicate are goals, in the marks of the library table.
pub(super) type Marks<'m> = &'m dyn Fn(&str, usize) -> Option<&'m str>;

pub(super) fn library_marks(name: &str, arity: usize) -> Option<&'static str> {
    match (name, arity) {
        ("$", 1) => Some("0"),
        ("|", 2) => Some("00"),
        _ => providers(name, arity).next().map(|builtin| builtin.marks),
    }
}

/// The atoms that a call to a meta-predicate runs, at any depth, where the text shows them in full.
/// So `findall(X, (p(X), \+ q(X)), L)` gives `p(X)` and `q(X)`, and `maplist(p, L)` gives nothing.
pub fn goals(atom: &Atom) -> Vec<Atom> {
    let mut atoms = Vec::new();
    visit_goals(&atom.name, &atom.arguments, 0, &library_marks, &mut |called| {
        if let Called::Goal(goal) = called
            && goal.extra == 0
        {
            atoms.push(Atom::new(goal.term.span, goal.name, goal.arguments.to_vec()));
        }
    });
    atoms
}

/// Visits the goals that a call to `name` runs, if it is given `extra` arguments after these.
pub(super) fn visit_goals<'a>(
    name: &str,
    arguments: &'a [Term],
    extra: usize,
    marks: Marks,
    visit: &mut impl FnMut(Called<'a>),
) {
    let given = marks(name, arguments.len() + extra).unwrap_or_default();
    for (argument, mark) in arguments.iter().zip(given.chars()) {
        match mark {
            '/' => visit_grammar_body(argument, marks, visit),
            '^' => visit_goal(argument, 0, marks, visit),
            '0'..='9' => visit_goal(argument, mark as usize - '0' as usize, marks, visit),
            _ => {}
        }
    }
}

pub(super) fn visit_goal<'a>(
    term: &'a Term,
    extra: usize,
    marks: Marks,
    visit: &mut impl FnMut(Called<'a>),
) {
    let TermKind::Function(name, arguments) = &term.kind else {
        return visit_variable(term, extra, visit);
    };
    match (name.as_str(), &arguments[..]) {
        ("^", [_, inner]) if extra == 0 => visit_goal(inner, 0, marks, visit),
        (">>", [parameters, body]) => {
            let parameters = match &parameters.kind {
                TermKind::Function(name, sides) if name == "/" && sides.len() == 2 => &sides[1],
                _ => parameters,
            };
            if let TermKind::List(items, None) = &parameters.kind {
                visit_goal(body, extra.saturating_sub(items.len()), marks, visit);
            }
        }
        // The goal belongs to a module that was not read.
        (":", [_, _]) | ("\\", [_]) => visit(Called::Unknown(term, extra)),
        ("," | ";" | "|" | "->" | "*->", [_, _]) | ("\\+", [_]) if extra == 0 => {
            arguments.iter().for_each(|inner| visit_goal(inner, 0, marks, visit));
        }
        ("!" | "true", []) if extra == 0 => {}
        _ => {
            visit(Called::Goal(Goal { term, name, arguments, extra }));
            visit_goals(name, arguments, extra, marks, visit);
        }
    }
}

fn visit_grammar_body<'a>(term: &'a Term, marks: Marks, visit: &mut impl FnMut(Called<'a>)) {
    let TermKind::Function(name, arguments) = &term.kind else {
        return visit_variable(term, 2, visit);
    };
    match (name.as_str(), &arguments[..]) {
        ("," | ";" | "|" | "->" | "*->", [_, _]) | ("\\+", [_]) => {
            arguments.iter().for_each(|inner| visit_grammar_body(inner, marks, visit));
        }
        ("{}", [goal]) => visit_goal(goal, 0, marks, visit),
        ("!" | "{}", []) => {}
        _ => visit_goal(term, 2, marks, visit),
    }
}

fn visit_variable<'a>(term: &'a Term, extra: usize, visit: &mut impl FnMut(Called<'a>)) {
    if term.as_variable().is_some() {
        visit(Called::Unknown(term, extra));
    }
}
