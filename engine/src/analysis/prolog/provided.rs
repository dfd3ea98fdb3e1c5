//! Whether a call may be right, although the text has no clause for it.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::terms::compound;
use crate::program::{Clause, Module, Modules, Predicate, Program, Term, TermKind};
use crate::read::prolog::{Called, Goal, Walker, as_atom, bodies, foreign_predicates};
use crate::read::prolog::{is_expansion, is_system_name, providers};
use crate::source::Span;
use crate::term::Name;

/// The built-ins by which an expansion hook puts a name together.
const JOINERS: &[&str] = &["atom_concat", "atomic_list_concat", "atomic_concat", "string_concat"];

/// A shorter piece would be part of too many names.
const SHORTEST_AFFIX: usize = 2;

pub(super) struct Provided<'a> {
    program: &'a Program,
    names: LazyCell<Names<'a>, Box<dyn FnOnce() -> Names<'a> + 'a>>,
}

impl<'a> Provided<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, names: LazyCell::new(Box::new(|| Names::of(program))) }
    }

    /// Whether a call in `module` may find the predicate.
    pub fn has(&self, module: &str, written: &Predicate) -> bool {
        let modules = &self.program.prolog.modules;
        let name = written.name.as_str();
        modules.home(module, written).is_some()
            || is_system_name(name, written.arity)
            || providers(name, written.arity).any(|builtin| !builtin.needs_import)
            || self.may_define(module, written)
            || self.may_be_loaded(module)
    }

    /// Whether something other than a clause in the text may define it in the module.
    pub fn may_define(&self, module: &str, written: &Predicate) -> bool {
        let modules = &self.program.prolog.modules;
        let is_foreign = |library: &Name| {
            let indicator = format!("{}/{}", written.name, written.arity);
            foreign_predicates(library).is_some_and(|mut all| all.any(|it| it == indicator))
        };
        let is_open = |it: &Module| it.is_open || it.foreign_libraries.iter().any(is_foreign);
        let outer = modules.all.get(module).and_then(|it| it.outer.as_deref());
        !modules.is_read(module)
            || outer.is_some_and(|outer| modules.all.get(outer).is_some_and(is_open))
            || modules.all.get(module).is_some_and(is_open)
            || self.may_generate(module, &written.name)
    }

    /// Whether a hook, a directive or a statement that could not be read may have to do with the name.
    pub fn may_generate(&self, module: &str, name: &str) -> bool {
        self.names.may_exist(module, name)
    }

    /// Whether a goal may load a file into the module while the program runs.
    fn may_be_loaded(&self, module: &str) -> bool {
        module == Modules::USER && self.names.loads_files
    }

    /// Whether the program may never load the text here.
    pub fn is_conditional(&self, span: Span) -> bool {
        self.program.prolog.undecided.iter().any(|branch| branch.covers(span))
    }
}

/// What the text suggests of predicates that it has no clause for.
#[derive(Default)]
struct Names<'a> {
    /// Those in statements that could not be read, those that a goal tests for or declares, and those that
    /// a library's directive is given.
    doubted: FxHashSet<&'a str>,
    /// `:- record` and `:- persistent` define predicates that have these inside their names.
    stems: Vec<&'a str>,
    /// The modules in which a directive with no arguments lets a library declare what it likes.
    prepared: FxHashSet<&'a str>,
    /// The modules that have an expansion hook.
    expanding: FxHashSet<&'a str>,
    /// A hook takes the names of its clauses from data, or joins data to these affixes.
    data: FxHashSet<&'a str>,
    affixes: FxHashSet<&'a str>,
    loads_files: bool,
}

impl<'a> Names<'a> {
    fn of(program: &'a Program) -> Self {
        let mut names = Self::default();
        let is_break = |character: char| !character.is_alphanumeric() && character != '_';
        for text in program.broken.iter().map(|&span| program.sources.text(span)) {
            names.doubted.extend(text.split(is_break).chain(text.split('\'')));
        }
        let hooks = program.clauses.iter().flat_map(Clause::head_atoms);
        let hooks = hooks.filter(|head| is_expansion(&head.name));
        names.expanding.extend(hooks.map(|head| program.prolog.modules.at(head.name_span)));
        let walker = Walker::new(program);
        let mut goal_spans = FxHashSet::default();
        for body in bodies(program) {
            walker.body(body, &mut |called| match called {
                Called::Goal(goal) => {
                    goal_spans.insert(goal.span);
                    names.note_goal(goal.name, goal.arguments);
                }
                Called::Unknown { term, .. } => {
                    compound(term)
                        .into_iter()
                        .for_each(|(name, arguments)| names.note_goal(name, arguments));
                }
            });
        }
        for directive in &program.directives {
            walker.goals(&directive.body, &mut |goal| names.note_directive(goal));
        }
        if !names.expanding.is_empty() {
            let mut note = |term: &'a Term| {
                if let TermKind::Function(name, _) = &term.kind
                    && !goal_spans.contains(&term.span)
                {
                    names.data.insert(name);
                }
            };
            for clause in &program.clauses {
                clause.visit_terms(&mut |term| term.visit(&mut note));
            }
            for literal in program.directives.iter().flat_map(|directive| &directive.body) {
                literal.terms().iter().for_each(|term| term.visit(&mut note));
            }
        }
        names
    }

    fn note_goal(&mut self, name: &str, arguments: &'a [Term]) {
        let is_existence_error = |term: &Term| matches!(&term.kind, TermKind::Function(name, _) if name == "existence_error");
        match (name, arguments) {
            (
                "current_predicate" | "predicate_property" | "dynamic" | "discontiguous",
                arguments,
            ) => {
                arguments.iter().for_each(|argument| add_names(argument, &mut self.doubted));
            }
            (":", [_, inner])
                if compound(inner)
                    .is_some_and(|(name, _)| matches!(name, "dynamic" | "discontiguous")) =>
            {
                add_names(inner, &mut self.doubted);
            }
            ("catch", [tried, caught, _]) if caught.any(&is_existence_error) => {
                add_names(tried, &mut self.doubted);
            }
            ("consult" | "ensure_loaded" | "load_files" | "use_module", _) => {
                self.loads_files = true
            }
            ("format", [_, text, _]) => self.affixes.extend(spelling(text).split("~w")),
            (name, arguments) if JOINERS.contains(&name) => {
                let pieces = arguments.iter().flat_map(|it| it.children().chain([it]));
                self.affixes.extend(pieces.map(spelling));
            }
            _ => {}
        }
    }

    fn note_directive(&mut self, goal: &Goal<'a>) {
        if matches!(goal.name, "record" | "persistent") {
            goal.arguments.iter().for_each(|argument| add_heads(argument, &mut self.stems));
        } else if goal.arguments.is_empty() && providers(goal.name, 0).any(|it| it.needs_import) {
            self.prepared.insert(goal.module);
        } else if providers(goal.name, goal.predicate.arity).any(|it| it.library.is_some()) {
            self.doubted.extend(goal.arguments.iter().filter_map(as_atom));
        }
    }

    fn may_exist(&self, module: &str, name: &str) -> bool {
        let is_expanded =
            [module, Modules::USER, Modules::SYSTEM].iter().any(|it| self.expanding.contains(it));
        let is_joined = |affix: &&str| {
            let rest = name.strip_prefix(affix).or(name.strip_suffix(affix));
            affix.len() >= SHORTEST_AFFIX
                && rest.is_some_and(|rest| self.data.contains(rest.trim_matches('_')))
        };
        self.doubted.contains(name)
            || self.prepared.contains(module)
            || self.stems.iter().any(|stem| format!("_{name}_").contains(&format!("_{stem}_")))
            || is_expanded && (self.data.contains(name) || self.affixes.iter().any(is_joined))
    }
}

fn add_names<'a>(term: &'a Term, names: &mut FxHashSet<&'a str>) {
    term.visit(&mut |inner| {
        if let TermKind::Function(name, _) = &inner.kind {
            names.insert(name);
        }
    });
}

/// The name of each term in a list or a conjunction.
fn add_heads<'a>(term: &'a Term, names: &mut Vec<&'a str>) {
    match &term.kind {
        TermKind::Function(name, _) if name != "," => names.push(name),
        _ => term.children().for_each(|item| add_heads(item, names)),
    }
}

fn spelling(term: &Term) -> &str {
    match &term.kind {
        TermKind::String(text) => text,
        _ => as_atom(term).unwrap_or_default(),
    }
}
