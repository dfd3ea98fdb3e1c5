//! The terms of a Prolog program that name its predicates, beyond the goals that reading finds.
//!
//! They are the arguments of built-ins such as `clause/2` and `listing/1`, and the closures passed
//! to the program's own predicates that call an argument, whether or not `meta_predicate` says so.

use super::inference::infer;
use super::link::bodies;
use super::meta::{Called, Goal, Walker, as_atom};
use super::units::{unit_at, units};
use crate::program::{Clause, Mention, Predicate, Program, Term, TermKind};
use crate::source::Span;

/// Built-ins that take a clause or a head as their first argument.
const CLAUSE_TAKERS: &[&str] = &[
    "abolish_table_subgoals",
    "assert",
    "asserta",
    "assertz",
    "nth_clause",
    "predicate_property",
    "retract",
    "retractall",
];

/// Built-ins that take predicate indicators as their first argument.
const INDICATOR_TAKERS: &[&str] = &[
    "abolish",
    "compile_predicates",
    "current_predicate",
    "discontiguous",
    "dynamic",
    "export",
    "listing",
    "nospy",
    "spy",
    "table",
    "untable",
];

/// Built-ins that call or look up terms in places that no mark describes.
const OPAQUE: &[&str] = &[
    ":",
    "apply",
    "compile_aux_clauses",
    "concurrent",
    "copy_predicate_clauses",
    "first_solution",
    "rule",
    "wrap_predicate",
];

/// Whether the first argument of the built-in names a predicate of the calling module.
pub(super) fn takes_predicate(name: &str) -> bool {
    name == "clause" || CLAUSE_TAKERS.contains(&name) || INDICATOR_TAKERS.contains(&name)
}

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Naming {
    pub calls: Vec<Mention>,
    pub mentions: Vec<Mention>,
    /// The first place where a term that is not written out is called or looked up. Any name that
    /// stands as data may get there.
    pub open_call: Option<Span>,
    /// The names of tests and of their units, which are never called.
    pub labels: Vec<Span>,
    /// Every call of a predicate that the program does not define, with where its arguments stand.
    built_ins: Vec<(Predicate, Span)>,
}

impl Naming {
    /// Empty for any other language.
    pub fn new(program: &Program) -> Self {
        if program.language != crate::program::Language::Prolog {
            return Self::default();
        }
        let format_may_call =
            program.sources.iter().any(|(_, source)| source.text().contains("~@"));
        let inferred = infer(program);
        let survey =
            Survey { program, walker: Walker::inferring(program, &inferred), format_may_call };
        let prolog = &program.prolog;
        let skipped = (prolog.skipped_clauses.iter().map(|clause| &clause.body[..]))
            .chain(prolog.skipped_goals.iter().map(|goal| &goal.body[..]));
        let mut naming = Naming::default();
        for body in bodies(program).chain(skipped) {
            survey.walker.body(body, &mut |called| survey.note(called, &mut naming));
        }
        survey
            .walker
            .test_options(&mut |goal| survey.note(Called::Goal(goal.clone()), &mut naming));
        let units = units(program);
        let tests = program.clauses.iter().flat_map(Clause::head_atoms).filter(|head| {
            head.predicate().unqualified().name == "test" && unit_at(&units, head.span).is_some()
        });
        naming.labels.extend(tests.filter_map(|test| Some(test.arguments.first()?.span)));
        naming
    }

    /// The innermost goal that has the place in its arguments, if the program does not define it.
    pub fn receiver(&self, place: Span) -> Option<(&Predicate, Span)> {
        let around = self.built_ins.iter().filter(|(_, arguments)| arguments.covers(place));
        let (predicate, arguments) = around.min_by_key(|(_, arguments)| arguments.range().len())?;
        let is_inner = |call: &Mention| arguments.covers(call.span) && call.span.covers(place);
        let mut inner = self.calls.iter().chain(&self.mentions);
        (!inner.any(is_inner)).then_some((predicate, *arguments))
    }

    /// The built-ins that the program calls.
    pub fn built_ins(&self) -> impl Iterator<Item = &(Predicate, Span)> {
        self.built_ins.iter()
    }
}

struct Survey<'a> {
    program: &'a Program,
    walker: Walker<'a>,
    /// Whether the text has a `~@`, which may reach any `format`.
    format_may_call: bool,
}

impl<'a> Survey<'a> {
    fn note(&self, called: Called<'a>, naming: &mut Naming) {
        let goal = match called {
            Called::Goal(goal) => goal,
            Called::Unknown { term, .. } => return naming.note_open(term.span),
        };
        // An inferred mark may be wrong, so what it finds must be a predicate of the program.
        if self.program.prolog.modules.predicates.contains(&goal.predicate) {
            if goal.is_in_argument() {
                naming.calls.push(goal.mention(&self.program.sources));
            }
            return;
        }
        if goal.is_closure() {
            self.note_closure(&goal, naming);
        }
        let Goal { name, arguments, module, .. } = goal;
        let (Some(first), Some(last)) = (arguments.first(), arguments.last()) else { return };
        match (name, arguments) {
            _ if CLAUSE_TAKERS.contains(&name) => self.clause(first, module, naming),
            ("begin_tests" | "end_tests" | "run_tests", _) => naming.labels.push(first.span),
            ("clause", [_]) => self.clause(first, module, naming),
            ("clause", [_, body, ..]) => {
                self.clause(first, module, naming);
                self.body(body, module, naming);
            }
            ("current_predicate", [name, head]) => {
                self.clause(head, module, naming);
                let arity = self.walker.head(head, module).map(|goal| goal.arguments.len());
                self.name(name, arity, module, naming);
            }
            ("abolish", [name, arity]) => self.name(name, count(arity), module, naming),
            _ if INDICATOR_TAKERS.contains(&name) => self.indicators(first, module, naming),
            _ if self.is_opaque(name) => naming.note_open(first.span),
            _ => {}
        }
        naming.built_ins.push((goal.written(), first.span.to(last.span)));
    }

    /// A built-in that is passed as a closure, as in `maplist(assertz, L)`, gets its goals from data.
    fn note_closure(&self, closure: &Goal<'a>, naming: &mut Naming) {
        let Goal { name, span, arguments, .. } = *closure;
        let marks = self.walker.marks(closure).map_or("", |(marks, _)| marks);
        let awaits_goal = marks.chars().skip(arguments.len()).any(|mark| mark != '-');
        if awaits_goal
            || takes_predicate(name)
            || self.is_opaque(name)
            || matches!(name, ">>" | "^")
        {
            naming.note_open(span);
        }
        if arguments.is_empty() {
            naming.built_ins.push((closure.written(), Span { start: span.end, ..span }));
        }
    }

    fn is_opaque(&self, name: &str) -> bool {
        OPAQUE.contains(&name) || name == "format" && self.format_may_call
    }

    fn clause(&self, clause: &'a Term, module: &'a str, naming: &mut Naming) {
        let Some(head) = self.walker.head(clause, module) else {
            return naming.note_open(clause.span);
        };
        naming.mentions.push(head.mention(&self.program.sources));
        let (clause, module) = without_qualifiers(clause, module);
        if let TermKind::Function(neck, parts) = &clause.kind
            && let (":-", [_, body]) = (neck.as_str(), &parts[..])
        {
            self.body(body, module, naming);
        }
    }

    fn body(&self, body: &'a Term, module: &'a str, naming: &mut Naming) {
        self.walker.term(body, 0, module, &mut |called| self.note(called, naming));
    }

    /// `foo/1`, `foo//1` or `foo`, and lists and conjunctions of these.
    fn indicators(&self, term: &'a Term, module: &'a str, naming: &mut Naming) {
        let (term, module) = without_qualifiers(term, module);
        let TermKind::Function(name, parts) = &term.kind else {
            match term.kind {
                TermKind::Variable(_) => naming.note_open(term.span),
                _ => term.children().for_each(|item| self.indicators(item, module, naming)),
            }
            return;
        };
        match (name.as_str(), &parts[..]) {
            (",", _) => parts.iter().for_each(|part| self.indicators(part, module, naming)),
            ("as", [inner, _]) => self.indicators(inner, module, naming),
            ("/", [name, arity]) => self.name(name, count(arity), module, naming),
            ("//", [name, arity]) => {
                self.name(name, count(arity).map(|arity| arity + 2), module, naming)
            }
            (_, []) => self.name(term, None, module, naming),
            _ => self.clause(term, module, naming),
        }
    }

    /// With no arity, the name stands for every predicate that has it.
    fn name(&self, term: &'a Term, arity: Option<usize>, module: &'a str, naming: &mut Naming) {
        let (term, module) = without_qualifiers(term, module);
        let Some(name) = as_atom(term) else { return naming.note_open(term.span) };
        let defined = self.program.prolog.modules.predicates.iter();
        let defined = defined.filter(|it| it.unqualified().name == name).map(|it| it.arity);
        let mut arities: Vec<usize> = arity.map_or_else(|| defined.collect(), |arity| vec![arity]);
        arities.sort_unstable();
        arities.dedup();
        let goals = arities.into_iter().filter_map(|extra| self.walker.named(term, extra, module));
        naming.mentions.extend(goals.map(|goal| goal.mention(&self.program.sources)));
    }
}

/// The term in `Module:Term`, and its module. A qualifier that is a variable is taken for this module.
fn without_qualifiers<'a>(mut term: &'a Term, mut module: &'a str) -> (&'a Term, &'a str) {
    while let TermKind::Function(name, parts) = &term.kind
        && let (":", [qualifier, inner]) = (name.as_str(), &parts[..])
    {
        (term, module) = (inner, as_atom(qualifier).unwrap_or(module));
    }
    (term, module)
}

impl Naming {
    fn note_open(&mut self, term: Span) {
        self.open_call.get_or_insert(term);
    }
}

fn count(arity: &Term) -> Option<usize> {
    usize::try_from(arity.integer_value()?).ok()
}
