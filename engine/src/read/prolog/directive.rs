//! The directives that declare something. All others are kept as goals, and never run.

use super::clause::Builder;
use super::file::File;
use super::link::mark_unknown;
use super::mistake::Mistake;
use super::tree::{NodeId, Shape, Tree};
use crate::budget::Stop;
use crate::program::{DoubleQuotes, Mention, Module, Operators, Predicate};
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
        let mut goals = Vec::new();
        for goal in tree.conjuncts(body) {
            if !self.declare(tree, span, goal)? {
                goals.push(goal);
            }
        }
        let program = &mut self.reading.program;
        if goals.is_empty() {
            return Ok(Ok(()));
        }
        let directive = Builder::new(tree, &program.prolog.modules).query(span, &goals);
        Ok(directive.map(|directive| {
            let mut note = |name: &str, arity| {
                let loads = matches!(name, "use_module" | "ensure_loaded" | "consult");
                program.is_open |= loads || GENERATORS.contains(&name);
                program.prolog.has_unknown_operators |= loads
                    || matches!((name, arity), ("op", 3) | ("expects_dialect" | "load_files", _));
            };
            for literal in &directive.body {
                literal.visit_atoms(&mut |atom| {
                    note(&atom.name, atom.arguments.len());
                    for inner in super::goals(atom) {
                        note(&inner.name, inner.arguments.len());
                    }
                });
            }
            program.directives.push(directive);
        }))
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
                program.dynamic.extend(indicators(tree, specification));
            }
            (
                "discontiguous" | "public" | "volatile" | "module_transparent" | "det" | "export"
                | "noprofile" | "non_terminal",
                &[specification],
            ) => program.mentions.extend(indicators(tree, specification)),
            ("table", &[specification]) => self.table(tree, specification),
            ("meta_predicate", &[specification]) => self.meta_predicates(tree, specification),
            ("set_prolog_flag", &[flag, value]) => self.flag(tree, flag, value),
            ("style_check", &[style]) => self.style(tree, span, style),
            ("if", [_]) => {
                // The condition is often that some predicate exists.
                program.is_open = true;
                self.conditions += 1;
            }
            ("endif", []) => self.conditions = self.conditions.saturating_sub(1),
            ("elif" | "encoding" | "mode", [_]) | ("else", []) => {}
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn module(&mut self, tree: &Tree, name: NodeId, exports: NodeId) {
        let program = &mut self.reading.program;
        let exported = tree.members(exports).into_iter().flat_map(|item| operators(tree, item));
        let operators: Vec<_> = exported.collect();
        define(&mut program.prolog.operators, &operators);
        let name = tree.atom(name).unwrap_or_default().into();
        program.prolog.modules.push(Module { name, file: self.id, operators });
        program.mentions.extend(indicators(tree, exports));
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
                    mark_unknown(program, mention.clone(), "its table has modes");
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
                _ => '-',
            };
            let marks = tree.children(item).iter().map(mark).collect();
            program.prolog.meta_predicates.insert(mention.predicate.clone(), marks);
            program.mentions.push(mention);
        }
    }

    fn style(&mut self, tree: &Tree, directive: Span, style: NodeId) {
        let allowed = &mut self.reading.program.prolog.singletons_allowed;
        match tree.compound(style) {
            Some((sign, &[name])) if tree.atom(name) == Some("singleton") => {
                let open = allowed.iter_mut().rfind(|earlier| earlier.covers(directive));
                open.into_iter().for_each(|earlier| earlier.end = directive.start);
                if sign == "-" {
                    allowed.push(Span { end: u32::MAX, ..directive });
                }
            }
            _ => {}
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
