//! The directives that declare something. All others are kept as goals, and never run.

use super::clause::Builder;
use super::file::{File, note_qualifiers};
use super::library::{GNU_PROLOG, foreign_predicates, is_for_gnu_prolog};
use super::link::mark_unknown;
use super::meta::{Walker, as_atom};
use super::mistake::Mistake;
use super::tree::{NodeId, Shape, Tree};
use crate::budget::Stop;
use crate::program::{DoubleQuotes, Import, Mention, Modules, Operators, Predicate, Program};
use crate::program::{Property, Query, TermKind};
use crate::source::Span;
use crate::term::Name;

/// Directives that generate clauses, or load them from where the reader cannot look.
const GENERATORS: &[&str] = &[
    "chr_constraint",
    "expects_dialect",
    "load_files",
    "load_foreign_library",
    "persistent",
    "record",
    "use_foreign_library",
];

impl File<'_, '_> {
    pub fn directive(
        &mut self,
        tree: &Tree,
        span: Span,
        body: NodeId,
    ) -> Result<Result<(), Mistake>, Stop> {
        note_qualifiers(&mut self.reading.program.prolog.modules, tree, body, || None);
        if self.conditionals.obey(tree, span, body) {
            return Ok(self.skip(tree, span, tree.children(body)));
        }
        if self.conditionals.is_taken() == Some(false) {
            // The rest of the branch may need its operators to be read.
            define(&mut self.reading.program.prolog.operators, &operators(tree, body));
            return Ok(self.skip(tree, span, &[body]));
        }
        let mut goals = Vec::new();
        for goal in tree.conjuncts(body) {
            if !self.declare(tree, span, Builder::new(tree).own_goal(goal))? {
                goals.push(goal);
            }
        }
        if goals.is_empty() {
            return Ok(Ok(()));
        }
        Ok(Builder::new(tree).query(span, &goals).map(|directive| {
            let program = &mut self.reading.program;
            note_unread_code(program, &directive);
            program.directives.push(directive);
        }))
    }

    fn skip(&mut self, tree: &Tree, span: Span, goals: &[NodeId]) -> Result<(), Mistake> {
        let skipped = &mut self.reading.program.prolog.skipped_goals;
        Builder::new(tree).query(span, goals).map(|query| skipped.push(query))
    }

    /// GNU Prolog has no directive that tells it from the others, but its predicates do.
    pub fn detect_gnu_prolog(&mut self) {
        let program = &self.reading.program;
        if is_for_gnu_prolog(program.sources.get(self.id).text())
            && let Some(provider) = self.library(GNU_PROLOG)
        {
            let import = Import { provider, only: None, except: Vec::new(), is_reexport: false };
            self.reading.program.prolog.modules.entry(Modules::USER).imports.push(import);
        }
    }

    /// Obeys the goal if it is a declaration, and says whether it is one.
    pub fn declare(&mut self, tree: &Tree, span: Span, goal: NodeId) -> Result<bool, Stop> {
        if self.load(tree, span, goal)? {
            return Ok(true);
        }
        let program = &mut self.reading.program;
        let Some((name, arguments)) = tree.compound(goal) else { return Ok(false) };
        match (name, arguments) {
            ("op", [_, _, _]) => {
                let operators = operators(tree, goal);
                return Ok(
                    !operators.is_empty() && define(&mut program.prolog.operators, &operators)
                );
            }
            ("module", &[name, exports] | &[name, exports, _]) => self.module(tree, name, exports),
            ("dynamic" | "multifile" | "thread_local", &[specification, ..]) => {
                let property =
                    if name == "multifile" { Property::Multifile } else { Property::Dynamic };
                for mention in indicators(tree, specification) {
                    program.prolog.unresolved.push((mention.clone(), property.clone()));
                    program.dynamic.push(mention);
                }
            }
            (
                "discontiguous" | "public" | "volatile" | "module_transparent" | "det" | "export"
                | "noprofile" | "non_terminal",
                &[specification],
            ) => {
                for mention in indicators(tree, specification) {
                    let prolog = &mut program.prolog;
                    if name == "discontiguous" {
                        prolog.unresolved.push((mention.clone(), Property::Discontiguous));
                    } else if name == "public" {
                        prolog.unresolved.push((mention.clone(), Property::Public));
                    } else if name == "export" {
                        let module = prolog.modules.at(mention.name_span).to_owned();
                        prolog.modules.entry(&module).exported.insert(mention.predicate.clone());
                    }
                    program.mentions.push(mention);
                }
            }
            ("table", &[specification]) => self.table(tree, specification),
            ("meta_predicate", &[specification]) => self.meta_predicates(tree, specification),
            ("set_prolog_flag", &[flag, value]) => self.flag(tree, flag, value),
            ("style_check", &[style]) => self.style(tree, span, style),
            ("encoding" | "mode", [_]) => {}
            // A unit of tests starts with the usual flags, as any module does.
            ("begin_tests", [_, ..]) => {
                self.outer_quotes = Some(std::mem::take(&mut program.prolog.double_quotes));
                return Ok(false);
            }
            ("end_tests", [_]) => {
                let quotes = &mut program.prolog.double_quotes;
                *quotes = self.outer_quotes.take().unwrap_or(*quotes);
                return Ok(false);
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn module(&mut self, tree: &Tree, name: NodeId, exports: NodeId) {
        let program = &mut self.reading.program;
        let exported = tree.members(exports).into_iter().flat_map(|item| operators(tree, item));
        let operators: Vec<_> = exported.collect();
        define(&mut program.prolog.operators, &operators);
        let name = tree.atom(name).unwrap_or_default();
        let module = program.prolog.modules.entry(name);
        (module.file, module.operators) = (Some(self.id), operators);
        module.exports.extend(indicators(tree, exports));
        program.mentions.extend(indicators(tree, exports));
        self.enter_module(name.into());
    }

    fn table(&mut self, tree: &Tree, specification: NodeId) {
        let program = &mut self.reading.program;
        for item in items(tree, specification) {
            if let Some(mention) = indicator(tree, item) {
                program.tabled.push(mention);
            } else if let Some(mention) = head(tree, item) {
                let is_index = |&mode: &NodeId| {
                    matches!(tree.node(mode).shape, Shape::Variable(_))
                        || matches!(tree.atom(mode), Some("index" | "+"))
                };
                if !tree.children(item).iter().all(is_index) {
                    mark_unknown(program, mention.clone(), crate::program::Prolog::HAS_MODES);
                    let modes = Builder::new(tree).terms(tree.children(item));
                    program
                        .prolog
                        .table_modes
                        .extend(modes.ok().map(|modes| (mention.span, modes)));
                }
                for &mode in tree.children(item) {
                    if let Some(("lattice" | "po", &[combiner])) = tree.compound(mode) {
                        program.indirect_calls.extend(indicator(tree, combiner));
                    }
                }
                program.tabled.push(mention);
            }
        }
    }

    fn meta_predicates(&mut self, tree: &Tree, specification: NodeId) {
        let program = &mut self.reading.program;
        for item in items(tree, specification) {
            let Some(mention) = head(tree, item) else { continue };
            let mark = |&argument: &NodeId| match (tree.integer(argument), tree.atom(argument)) {
                (Some(extra @ 0..=9), _) => char::from(b'0' + extra as u8),
                (_, Some("^")) => '^',
                (_, Some("//")) => '/',
                (_, Some(":")) => ':',
                _ => '-',
            };
            let marks = tree.children(item).iter().map(mark).collect();
            program.prolog.unresolved.push((mention.clone(), Property::Meta(marks)));
            program.mentions.push(mention);
        }
    }

    fn style(&mut self, tree: &Tree, directive: Span, style: NodeId) {
        let Some((sign, &[name])) = tree.compound(style) else { return };
        let prolog = &mut self.reading.program.prolog;
        let allowed = match tree.atom(name) {
            Some("singleton") => &mut prolog.singletons_allowed,
            Some("discontiguous") => &mut prolog.scattering_allowed,
            _ => return,
        };
        let open = allowed.iter_mut().rfind(|earlier| earlier.covers(directive));
        open.into_iter().for_each(|earlier| earlier.end = directive.start);
        if sign == "-" {
            allowed.push(Span { end: u32::MAX, ..directive });
        }
    }

    fn flag(&mut self, tree: &Tree, flag: NodeId, value: NodeId) {
        if tree.atom(flag) == Some("double_quotes") {
            self.reading.program.prolog.double_quotes = match tree.atom(value) {
                Some("codes") => DoubleQuotes::Codes,
                Some("chars") => DoubleQuotes::Chars,
                Some("atom") => DoubleQuotes::Atom,
                _ => DoubleQuotes::String,
            };
        }
    }
}

/// Notes what the goals of a directive may load or generate.
fn note_unread_code(program: &mut Program, directive: &Query) {
    let (mut is_open, mut may_define_anything, mut may_define_operators) = (false, false, false);
    let mut foreign_libraries = Vec::new();
    Walker::new(program).goals(&directive.body, &mut |goal| {
        let first = goal.arguments.first();
        if goal.name == "expects_dialect" && first.and_then(as_atom) == Some("swi") {
            return;
        }
        let loads = matches!(goal.name, "use_module" | "ensure_loaded" | "consult" | "reexport");
        let generates = loads || GENERATORS.contains(&goal.name);
        let foreign = first.and_then(|first| match &first.kind {
            TermKind::Function(alias, path) if alias == "foreign" => as_atom(path.first()?),
            _ => None,
        });
        match foreign.filter(|name| generates && foreign_predicates(name).is_some()) {
            Some(name) => foreign_libraries.push(Name::from(name)),
            // These two name what they define.
            None => {
                may_define_anything |= generates && !matches!(goal.name, "record" | "persistent")
            }
        }
        is_open |= generates;
        may_define_operators |= loads
            || matches!(
                (goal.name, goal.arguments.len()),
                ("op", 3) | ("expects_dialect" | "load_files", _)
            );
    });
    program.is_open |= is_open;
    program.prolog.has_unknown_operators |= may_define_operators;
    let name = program.prolog.modules.of(directive.span.file).to_owned();
    let module = program.prolog.modules.entry(&name);
    module.is_open |= may_define_anything;
    module.foreign_libraries.extend(foreign_libraries);
}

/// What `op(Priority, Type, Names)` defines. Nothing for any other term.
pub(super) fn operators(tree: &Tree, id: NodeId) -> Vec<(u16, Name, Name)> {
    let Some(("op", &[priority, kind, names])) = tree.compound(id) else { return Vec::new() };
    let priority = tree.integer(priority).and_then(|priority| u16::try_from(priority).ok());
    let priority = priority.filter(|&priority| priority <= Operators::MAX_PRIORITY);
    let Some((priority, kind)) = priority.zip(tree.atom(kind)) else { return Vec::new() };
    let names = items(tree, names).into_iter().filter_map(|name| tree.atom(name));
    // Prolog refuses to change the comma.
    names.filter(|&name| name != ",").map(|name| (priority, kind.into(), name.into())).collect()
}

/// Returns whether every type is one that `op/3` knows.
pub(super) fn define(table: &mut Operators, operators: &[(u16, Name, Name)]) -> bool {
    operators.iter().all(|(priority, kind, name)| table.define(*priority, kind, name))
}

/// The members of a list or a conjunction, without their modules and their `as` options.
fn items(tree: &Tree, specification: NodeId) -> Vec<NodeId> {
    let (mut open, mut items) = (vec![specification], Vec::new());
    while let Some(next) = open.pop() {
        match (tree.compound(next), tree.members(next)) {
            (Some((":", &[_, inner]) | ("as", &[inner, _])), _) => open.push(inner),
            (_, members) if members == [next] => items.push(next),
            (_, members) => open.extend(members.into_iter().rev()),
        }
    }
    items
}

fn indicators(tree: &Tree, specification: NodeId) -> impl Iterator<Item = Mention> {
    items(tree, specification).into_iter().filter_map(|item| indicator(tree, item))
}

/// `name/2`, or `name//0` for a non-terminal.
pub(super) fn indicator(tree: &Tree, id: NodeId) -> Option<Mention> {
    let (slash @ ("/" | "//"), &[name, arity]) = tree.compound(id)? else { return None };
    let arity = usize::try_from(tree.integer(arity)?).ok()? + if slash == "//" { 2 } else { 0 };
    let predicate = Predicate::new(tree.atom(name)?, arity);
    Some(Mention { span: tree.node(id).span, name_span: tree.node(name).span, predicate })
}

fn head(tree: &Tree, id: NodeId) -> Option<Mention> {
    let ((name, arguments), node) = (tree.compound(id)?, tree.node(id));
    let predicate = Predicate::new(name, arguments.len());
    Some(Mention { span: node.span, name_span: node.name_span, predicate })
}
