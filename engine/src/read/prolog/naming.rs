//! The terms of a Prolog program that name its predicates, beyond the goals that reading finds.
//!
//! They are the arguments of built-ins such as `clause/2` and `listing/1`, and the closures passed
//! to the program's own predicates that call an argument, whether or not `meta_predicate` says so.

use rustc_hash::{FxHashMap, FxHashSet};

use super::link::head;
use super::meta::{Called, Goal, Marks, library_marks, visit_goal, visit_goals};
use crate::program::{Atom, Clause, Literal, Mention, Predicate, Program, Term, TermKind};
use crate::source::Span;

/// A closure is followed through this many predicates that pass it on.
const MOST_ROUNDS: usize = 8;

/// The mark of an argument that is called with different numbers of arguments.
const MIXED: u8 = b'?';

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

#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Naming {
    pub calls: Vec<Mention>,
    pub mentions: Vec<Mention>,
    /// The first place where a term that is not written out is called or looked up. Any name that
    /// stands as data may get there.
    pub open_call: Option<Span>,
    /// Every call of a predicate that the program does not define, with where its arguments stand.
    built_ins: Vec<(Predicate, Span)>,
}

impl Naming {
    /// Empty for any other language.
    pub fn new(program: &Program) -> Self {
        if program.language != crate::program::Language::Prolog {
            return Self::default();
        }
        let heads = program.clauses.iter().flat_map(Clause::head_atoms).map(Atom::predicate);
        let defined = heads.chain(program.dynamic.iter().map(|it| it.predicate.clone())).collect();
        let format_may_call =
            program.sources.iter().any(|(_, source)| source.text().contains("~@"));
        let mut survey =
            Survey { program, defined, format_may_call, inferred: FxHashMap::default() };
        for _ in 0..MOST_ROUNDS {
            if !survey.infer() {
                break;
            }
        }
        let mut naming = Naming::default();
        let queries = program.queries.iter().chain(&program.directives).map(|query| &query.body);
        for body in program.clauses.iter().map(|clause| &clause.body).chain(queries) {
            survey.visit(body, &mut |called| survey.note(called, &mut naming));
        }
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
    defined: FxHashSet<Predicate>,
    /// Whether the text has a `~@`, which may reach any `format`.
    format_may_call: bool,
    /// The marks of the program's own predicates that call an argument.
    inferred: FxHashMap<Predicate, String>,
}

impl<'a> Survey<'a> {
    fn marks(&self, name: &str, arity: usize) -> Option<&str> {
        let predicate = Predicate::new(name, arity);
        match self.program.prolog.meta_predicates.get(&predicate).or(self.inferred.get(&predicate))
        {
            Some(marks) => Some(marks),
            None if name == "call" && arity > 0 => CALL_MARKS.get(arity - 1..arity),
            None => library_marks(name, arity).filter(|_| !self.defined.contains(&predicate)),
        }
    }

    /// Every goal of the body, at any depth.
    fn visit(&self, body: &'a [Literal], visit: &mut impl FnMut(Seen<'a>)) {
        let marks: Marks = &|name, arity| self.marks(name, arity);
        for literal in body {
            literal.visit_atoms(&mut |atom| {
                visit(Seen::Atom(atom));
                let inner = &mut |called| visit(Seen::Inner(called));
                visit_goals(&atom.name, &atom.arguments, 0, marks, inner);
            });
        }
    }

    /// Marks each argument that a clause calls. Says whether any mark is new.
    fn infer(&mut self) -> bool {
        let mut found = Vec::new();
        for clause in self.program.clauses.iter().filter(|clause| !clause.body.is_empty()) {
            let Some(head) = clause.single_head() else { continue };
            self.visit(&clause.body, &mut |seen| {
                if let Seen::Inner(Called::Unknown(term, extra @ 0..=9)) = seen
                    && term.as_variable().is_some()
                    && let Some(at) = head.arguments.iter().position(|it| it.kind == term.kind)
                {
                    found.push((head.predicate(), at, b'0' + extra as u8));
                }
            });
        }
        let mut is_changed = false;
        for (predicate, at, mark) in found {
            let blank = "-".repeat(predicate.arity);
            let marks = self.inferred.entry(predicate).or_insert(blank);
            let old = marks.as_bytes()[at];
            let new = if old == b'-' || old == mark { mark } else { MIXED };
            marks.replace_range(at..=at, char::from(new).encode_utf8(&mut [0; 4]));
            is_changed |= new != old;
        }
        is_changed
    }

    fn note(&self, seen: Seen<'a>, naming: &mut Naming) {
        let (predicate, arguments) = match seen {
            Seen::Atom(atom) => (atom.predicate(), &atom.arguments[..]),
            Seen::Inner(Called::Unknown(term, _)) => return naming.note_open(term),
            Seen::Inner(Called::Goal(goal)) => {
                let mention = goal.mention(&self.program.sources);
                let predicate = mention.predicate.clone();
                // An inferred mark may be wrong, so what it finds must be a predicate of the program.
                if self.defined.contains(&predicate) {
                    naming.calls.push(mention);
                } else if goal.extra > 0 {
                    self.note_closure(&goal, &predicate, naming);
                }
                (predicate, goal.arguments)
            }
        };
        let (Some(first), Some(last)) = (arguments.first(), arguments.last()) else { return };
        if self.defined.contains(&predicate) {
            return;
        }
        match (predicate.name.as_str(), arguments) {
            (name, _) if CLAUSE_TAKERS.contains(&name) => self.clause(first, naming),
            ("clause", [_]) => self.clause(first, naming),
            ("clause", [_, body, ..]) => {
                self.clause(first, naming);
                self.body(body, naming);
            }
            ("current_predicate", [name, head]) => {
                self.clause(head, naming);
                let arity = self::head(head).map(|goal| goal.arguments.len());
                self.name(name, arity, naming);
            }
            ("abolish", [name, arity]) => self.name(name, count(arity), naming),
            (name, _) if INDICATOR_TAKERS.contains(&name) => self.indicators(first, naming),
            (name, _) if self.is_opaque(name) => naming.note_open(first),
            _ => {}
        }
        naming.built_ins.push((predicate, first.span.to(last.span)));
    }

    /// A built-in that is passed as a closure, as in `maplist(assertz, L)`, gets its goals from data.
    fn note_closure(&self, closure: &Goal, predicate: &Predicate, naming: &mut Naming) {
        let name = closure.name;
        let marks = self.marks(name, predicate.arity).unwrap_or_default();
        let awaits_goal = marks.chars().skip(closure.arguments.len()).any(|mark| mark != '-');
        let looks_up =
            name == "clause" || CLAUSE_TAKERS.contains(&name) || INDICATOR_TAKERS.contains(&name);
        if awaits_goal || looks_up || self.is_opaque(name) || matches!(name, ">>" | "^") {
            naming.note_open(closure.term);
        }
        if closure.arguments.is_empty() {
            let span = closure.term.span;
            naming.built_ins.push((predicate.clone(), Span { start: span.end, ..span }));
        }
    }

    fn is_opaque(&self, name: &str) -> bool {
        OPAQUE.contains(&name) || name == "format" && self.format_may_call
    }

    fn clause(&self, clause: &'a Term, naming: &mut Naming) {
        let Some(goal) = head(clause) else { return naming.note_open(clause) };
        naming.mentions.push(goal.mention(&self.program.sources));
        if let TermKind::Function(neck, parts) = &clause.kind
            && let (":-", [_, body]) = (neck.as_str(), &parts[..])
        {
            self.body(body, naming);
        }
    }

    fn body(&self, body: &'a Term, naming: &mut Naming) {
        let marks: Marks = &|name, arity| self.marks(name, arity);
        visit_goal(body, 0, marks, &mut |called| self.note(Seen::Inner(called), naming));
    }

    /// `foo/1`, `foo//1` or `foo`, and lists and conjunctions of these.
    fn indicators(&self, term: &'a Term, naming: &mut Naming) {
        let TermKind::Function(name, parts) = &term.kind else {
            match term.kind {
                TermKind::Variable(_) => naming.note_open(term),
                _ => term.children().for_each(|item| self.indicators(item, naming)),
            }
            return;
        };
        match (name.as_str(), &parts[..]) {
            (",", _) => parts.iter().for_each(|part| self.indicators(part, naming)),
            (":", [_, inner]) | ("as", [inner, _]) => self.indicators(inner, naming),
            ("/", [name, arity]) => self.name(name, count(arity), naming),
            ("//", [name, arity]) => self.name(name, count(arity).map(|arity| arity + 2), naming),
            (_, []) => self.name(term, None, naming),
            _ => self.clause(term, naming),
        }
    }

    /// With no arity, the name stands for every predicate that has it.
    fn name(&self, term: &'a Term, arity: Option<usize>, naming: &mut Naming) {
        let TermKind::Function(name, _) = &term.kind else { return naming.note_open(term) };
        let defined = self.defined.iter().filter(|it| it.name == *name).map(|it| it.arity);
        let mut arities: Vec<usize> = arity.map_or_else(|| defined.collect(), |arity| vec![arity]);
        arities.sort_unstable();
        for extra in arities {
            naming
                .mentions
                .push(Goal { term, name, arguments: &[], extra }.mention(&self.program.sources));
        }
    }
}

/// The mark of the first argument of `call/1`, `call/2` and so on.
const CALL_MARKS: &str = "0123456789";

enum Seen<'a> {
    Atom(&'a Atom),
    Inner(Called<'a>),
}

impl Naming {
    fn note_open(&mut self, term: &Term) {
        self.open_call.get_or_insert(term.span);
    }
}

fn count(arity: &Term) -> Option<usize> {
    usize::try_from(arity.integer_value()?).ok()
}
