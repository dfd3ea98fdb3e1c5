//! The goals of a body, with those inside calls to `findall/3`, `maplist/2` and other meta-predicates.

use rustc_hash::FxHashMap;

use super::library::providers;
use super::units::GOAL_OPTIONS;
use crate::program::{Atom, Clause, Literal, Mention, Predicate, Program, Term, TermKind};
use crate::source::{Sources, Span};
use crate::term::{Name, split_module};

/// A goal, or a closure that becomes one when it gets more arguments.
#[derive(Clone)]
pub(crate) struct Goal<'a> {
    pub span: Span,
    /// Known at once only if the goal is an atom of a body, and not a term in an argument.
    name_span: Option<Span>,
    /// As it is written.
    pub name: &'a str,
    /// Those that are written.
    pub arguments: &'a [Term],
    /// The one in which the name is looked up.
    pub module: &'a str,
    /// Resolved, and with all its arguments counted.
    pub predicate: Predicate,
}

pub(crate) enum Called<'a> {
    Goal(Goal<'a>),
    /// A variable or another term that is not understood, and how many more arguments it gets.
    Unknown {
        term: &'a Term,
        extra: usize,
        module: &'a str,
    },
}

impl Goal<'_> {
    pub fn is_in_argument(&self) -> bool {
        self.name_span.is_none()
    }

    pub fn is_closure(&self) -> bool {
        self.arguments.len() < self.predicate.arity
    }

    pub fn written(&self) -> Predicate {
        Predicate::new(self.name, self.predicate.arity)
    }

    pub fn mention(&self, sources: &Sources) -> Mention {
        let (span, name_span) = (self.span, self.name_span(sources));
        Mention { span, name_span, predicate: self.predicate.clone() }
    }

    pub fn name_span(&self, sources: &Sources) -> Span {
        self.name_span
            .unwrap_or_else(|| functor_span(sources, self.span, self.name, self.arguments))
    }
}

/// The name of a term stands before the arguments, unless it is an operator.
pub(crate) fn functor_span(sources: &Sources, whole: Span, name: &str, arguments: &[Term]) -> Span {
    let (start, end) = match arguments {
        [] => return whole,
        [left, right] if left.span.start == whole.start || sources.text(whole).starts_with('(') => {
            (left.span.end, right.span.start)
        }
        [first, ..] => (whole.start, first.span.start),
    };
    let between = sources.text(Span { start, end: end.max(start), ..whole });
    let Some(at) = between.find(name) else { return Span { end: whole.start, ..whole } };
    let quotes = usize::from(between[..at].ends_with('\''));
    let start = start as usize + at;
    Span::new(whole.file, start - quotes..start + name.len() + quotes)
}

/// The marks of a predicate that calls an argument and is not declared to.
pub(crate) struct InferredMarks {
    pub marks: String,
    /// With no declaration, the goal is looked up where it is called, not where it is written.
    pub module: Name,
}

pub(crate) type Inferred = FxHashMap<Predicate, InferredMarks>;

/// The mark of the first argument of `call/1`, `call/2` and so on.
const CALL_MARKS: &str = "0123456789";

/// Which arguments of a resolved predicate are declared to be goals, in the marks of the library table.
pub(crate) fn declared_marks<'a>(program: &'a Program, predicate: &Predicate) -> Option<&'a str> {
    if let Some(marks) = program.prolog.meta_predicates.get(predicate) {
        return Some(marks);
    }
    let marks = match (split_module(&predicate.name).1, predicate.arity) {
        ("$", 1) => "0",
        ("|", 2) => "00",
        ("call", arity @ 1..) => CALL_MARKS.get(arity - 1..arity)?,
        (name, arity) => providers(name, arity).next()?.marks,
    };
    (!marks.is_empty() && !program.prolog.modules.predicates.contains(predicate)).then_some(marks)
}

/// How many of the `extra` arguments a lambda expression with these parameters leaves for its body.
pub(super) fn lambda_arguments(parameters: &Term, extra: usize) -> Option<usize> {
    let parameters = match &parameters.kind {
        TermKind::Function(name, sides) if name == "/" && sides.len() == 2 => &sides[1],
        _ => parameters,
    };
    let TermKind::List(items, None) = &parameters.kind else { return None };
    Some(extra.saturating_sub(items.len()))
}

pub(super) fn is_control(name: &str, arity: usize) -> bool {
    matches!((name, arity), ("," | ";" | "|" | "->" | "*->", 2) | ("\\+", 1))
}

pub(crate) fn as_atom(term: &Term) -> Option<&str> {
    match &term.kind {
        TermKind::Function(name, arguments) if arguments.is_empty() => Some(name),
        _ => None,
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Walker<'a> {
    pub program: &'a Program,
    inferred: Option<&'a Inferred>,
}

type Visit<'v, 'a> = &'v mut dyn FnMut(Called<'a>);

impl<'a> Walker<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, inferred: None }
    }

    pub fn inferring(program: &'a Program, inferred: &'a Inferred) -> Self {
        Self { program, inferred: Some(inferred) }
    }

    /// Visits every goal at any depth, each before those in its arguments.
    pub fn body(&self, body: &'a [Literal], visit: Visit<'_, 'a>) {
        for literal in body {
            literal.visit_atoms(&mut |atom| self.call(self.atom(atom), visit));
        }
    }

    /// As [`body`](Self::body), for the goals that are written out.
    pub fn goals(&self, body: &'a [Literal], visit: &mut impl FnMut(&Goal<'a>)) {
        self.body(body, &mut |called| {
            if let Called::Goal(goal) = called {
                visit(&goal);
            }
        });
    }

    /// The goals in the options of plunit's tests and units, such as `condition(ready)`.
    pub fn test_options(&self, visit: &mut impl FnMut(&Goal<'a>)) {
        let directives = self.program.directives.iter().flat_map(|directive| &directive.body);
        let units = directives.filter_map(Literal::positive).filter(|it| it.name == "begin_tests");
        if units.clone().next().is_none() {
            return;
        }
        let heads = self.program.clauses.iter().flat_map(Clause::head_atoms);
        for owner in heads
            .map(|it| self.atom(it))
            .filter(|it| it.name == "test")
            .chain(units.map(|it| self.atom(it)))
        {
            let [_, options] = owner.arguments else { continue };
            let is_list = matches!(options.kind, TermKind::List(..));
            for option in options.children().filter(|_| is_list).chain([options]) {
                if let TermKind::Function(name, arguments) = &option.kind
                    && let [goal] = &arguments[..]
                    && GOAL_OPTIONS.contains(&name.as_str())
                {
                    self.term(
                        goal,
                        0,
                        self.program.prolog.modules.at(options.span),
                        &mut |called| {
                            if let Called::Goal(goal) = called {
                                visit(&goal);
                            }
                        },
                    );
                }
            }
        }
    }

    pub fn atom(&self, atom: &'a Atom) -> Goal<'a> {
        Goal {
            span: atom.span,
            name_span: Some(atom.name_span),
            name: split_module(&atom.name).1,
            arguments: &atom.arguments,
            module: self.program.prolog.modules.at(atom.name_span),
            predicate: atom.predicate(),
        }
    }

    /// The term as a goal, whatever its name is. None if it has no name.
    pub fn named(&self, term: &'a Term, extra: usize, module: &'a str) -> Option<Goal<'a>> {
        let TermKind::Function(name, arguments) = &term.kind else { return None };
        let written = Predicate::new(name.clone(), arguments.len() + extra);
        let predicate = self.program.prolog.modules.resolve(module, &written);
        Some(Goal { span: term.span, name_span: None, name, arguments, module, predicate })
    }

    /// The head of a term that is a clause.
    pub fn head(&self, clause: &'a Term, module: &'a str) -> Option<Goal<'a>> {
        let TermKind::Function(name, arguments) = &clause.kind else { return None };
        match (name.as_str(), &arguments[..]) {
            (":-", [inner, _]) => self.head(inner, module),
            (":", [qualifier, inner]) => self.head(inner, as_atom(qualifier).unwrap_or(module)),
            _ => self.named(clause, 0, module),
        }
    }

    /// With the module in which the goals are looked up.
    pub fn marks(&self, goal: &Goal<'a>) -> Option<(&'a str, &'a str)> {
        let declared = declared_marks(self.program, &goal.predicate);
        declared.map(|marks| (marks, goal.module)).or_else(|| {
            let inferred = self.inferred?.get(&goal.predicate)?;
            Some((&inferred.marks, &inferred.module))
        })
    }

    fn call(&self, goal: Goal<'a>, visit: Visit<'_, 'a>) {
        let (arguments, marks) = (goal.arguments, self.marks(&goal));
        visit(Called::Goal(goal));
        let Some((marks, module)) = marks else { return };
        for (argument, mark) in arguments.iter().zip(marks.chars()) {
            match mark {
                '/' => self.grammar_body(argument, module, visit),
                '^' => self.term(argument, 0, module, visit),
                '0'..='9' => self.term(argument, mark as usize - '0' as usize, module, visit),
                _ => {}
            }
        }
    }

    /// Visits the goals that the term runs, if it is called with `extra` more arguments.
    pub fn term(&self, term: &'a Term, extra: usize, module: &'a str, visit: Visit<'_, 'a>) {
        let TermKind::Function(name, arguments) = &term.kind else {
            if term.as_variable().is_some() {
                visit(Called::Unknown { term, extra, module });
            }
            return;
        };
        match (name.as_str(), &arguments[..]) {
            ("^", [_, inner]) if extra == 0 => self.term(inner, 0, module, visit),
            (">>", [parameters, body]) => {
                if let Some(left) = lambda_arguments(parameters, extra) {
                    self.term(body, left, module, visit);
                }
            }
            (":", [qualifier, inner]) => match as_atom(qualifier) {
                Some(module) => self.term(inner, extra, module, visit),
                None => visit(Called::Unknown { term, extra, module }),
            },
            ("\\", [_]) => visit(Called::Unknown { term, extra, module }),
            _ if extra == 0 && is_control(name, arguments.len()) => {
                arguments.iter().for_each(|inner| self.term(inner, 0, module, visit));
            }
            ("!" | "true", []) if extra == 0 => {}
            _ => self.named(term, extra, module).into_iter().for_each(|it| self.call(it, visit)),
        }
    }

    fn grammar_body(&self, term: &'a Term, module: &'a str, visit: Visit<'_, 'a>) {
        let TermKind::Function(name, arguments) = &term.kind else {
            return self.term(term, 2, module, visit);
        };
        match (name.as_str(), &arguments[..]) {
            _ if is_control(name, arguments.len()) => {
                arguments.iter().for_each(|inner| self.grammar_body(inner, module, visit));
            }
            (":", [qualifier, inner]) if as_atom(qualifier).is_some() => {
                self.grammar_body(inner, as_atom(qualifier).unwrap_or(module), visit);
            }
            ("{}", [goal]) => self.term(goal, 0, module, visit),
            ("!" | "{}", []) => {}
            _ => self.term(term, 2, module, visit),
        }
    }
}

/// A mark for each argument, if the predicate is declared or known to take goals.
pub(crate) fn meta_marks<'a>(program: &'a Program, predicate: &Predicate) -> &'a str {
    let of_library = || {
        let is_defined = program.prolog.modules.predicates.contains(predicate);
        super::builtin(predicate).filter(|_| !is_defined).map(|builtin| builtin.marks)
    };
    declared_marks(program, predicate).or_else(of_library).unwrap_or_default()
}
