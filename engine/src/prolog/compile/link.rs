//! Which procedure a Prolog predicate's name stands for, and what `call/N` can find.
//!
//! A goal may be built when the program runs. While the program can make no new name, only the
//! library predicates whose names it holds are compiled. Otherwise the whole library is.

use super::{Compiler, Namespace};
use crate::program::{Predicate, TermKind};
use crate::prolog::builtin::Builtin;
use crate::prolog::code::{ProcedureBody, ProcedureId, Standing};
use crate::prolog::library::{
    DEFINITIONS, Definition, definition, is_hidden, is_protected, is_visible,
};
use crate::prolog::source::TermBuilder;
use crate::prolog::store::Cell;
use crate::source::Span;
use crate::term::{continues_name, split_module};

/// The built-ins of these groups make no atom from text, read no clause, and set no attribute.
const PLAIN_GROUPS: &[&str] = &["control", "terms", "lists", "tabling", "output"];

/// What deals with constraints, and what stands in for it until the whole library is needed.
const STAND_INS: &[(&str, usize, &str)] =
    &[("$answer", 1, "$plain_answer"), ("$tree_step", 3, "$plain_tree_step")];

#[derive(Default)]
pub(super) struct Linking {
    has_program: bool,
    /// The library's names that stand in a term, and so many of them have been listed.
    mentioned: Vec<&'static str>,
    listed: usize,
    needs_whole_library: bool,
    has_whole_library: bool,
}

impl Compiler<'_> {
    pub(super) fn library_definition(
        &mut self,
        predicate: &Predicate,
    ) -> Option<&'static Definition> {
        let stand_in =
            STAND_INS.iter().find(|it| it.0 == predicate.name && !self.linking.has_whole_library);
        let found = definition(stand_in.map_or(&predicate.name, |it| it.2), predicate.arity)?;
        self.linking.needs_whole_library |= match found {
            Definition::Native(_, group) => !PLAIN_GROUPS.contains(group),
            Definition::Builtin(builtin) => matches!(builtin, Builtin::Stored(_)),
            Definition::Clauses(_) => false,
        };
        Some(found)
    }

    /// Tells `call/N` of the predicates that it may meet, given what has been compiled so far.
    pub(super) fn list_callables(&mut self) {
        if self.linking.has_whole_library {
            return;
        }
        if !std::mem::replace(&mut self.linking.has_program, true) {
            for predicate in Vec::from_iter(self.definitions.keys().cloned()) {
                self.list(Namespace::Program, self.standing(&predicate), predicate);
            }
            self.code.entries.interpreter = self.entry("$call", 2);
            self.code.entries.qualified = self.entry("$qualified", 2);
        }
        if self.linking.needs_whole_library {
            self.linking.has_whole_library = true;
            DEFINITIONS.keys().for_each(|name| self.list_namesakes(name));
            self.code.entries.wake = self.entry("$wake", 1);
            self.code.entries.waking_interpreter = self.entry("$wake_and_call", 3);
            for &(name, arity, _) in STAND_INS {
                let procedure = self.entry(name, arity);
                self.uncompiled.push((Namespace::Library, Predicate::new(name, arity), procedure));
            }
            return;
        }
        while let Some(&name) = self.linking.mentioned.get(self.linking.listed) {
            self.linking.listed += 1;
            self.list_namesakes(name);
        }
    }

    /// Notes a name that stands in a term, which the program may go on to call.
    pub(super) fn mention(&mut self, name: &str) {
        if self.is_prolog()
            && !self.linking.has_whole_library
            && let Some((&name, _)) = DEFINITIONS.get_key_value(split_module(name).1)
            && !self.linking.mentioned.contains(&name)
        {
            self.linking.mentioned.push(name);
        }
    }

    fn list_namesakes(&mut self, name: &str) {
        for &arity in DEFINITIONS.get(name).into_iter().flat_map(|by_arity| by_arity.keys()) {
            let predicate = Predicate::new(name, arity);
            if is_hidden(name) || is_protected(&predicate) {
                self.list(Namespace::Library, Standing::Protected, predicate);
            } else if !self.is_defined(&predicate) && is_visible(self.program, &predicate) {
                self.list(Namespace::Library, Standing::Library, predicate);
            }
        }
    }

    fn list(&mut self, scope: Namespace, standing: Standing, predicate: Predicate) {
        let (functor, procedure) =
            (self.functor(scope, &predicate), self.procedure(scope, predicate));
        self.code.standings.insert(functor, standing);
        self.code.callable.insert(functor, procedure);
    }

    fn entry(&mut self, name: &str, arity: usize) -> ProcedureId {
        self.procedure(Namespace::Library, Predicate::new(name, arity))
    }

    /// Of a predicate that the program defines, declares or asserts.
    fn standing(&self, predicate: &Predicate) -> Standing {
        let prolog = &self.program.prolog;
        let clauses = self.definitions.get(predicate);
        if prolog.declared_dynamic.contains(predicate) {
            Standing::Dynamic
        } else if clauses.is_some_and(|clauses| !clauses.is_empty())
            || prolog.multifile.contains(predicate)
            || self.program.tabled.iter().any(|mention| mention.predicate == *predicate)
        {
            Standing::Static
        } else {
            Standing::Unknown
        }
    }

    pub(super) fn why_unrunnable(&self, predicate: &Predicate) -> Option<&'static str> {
        let program = self.program;
        let is_its_clause = |&statement: &Span| {
            let rest = program.sources.text(statement).strip_prefix(&*predicate.unqualified().name);
            rest.is_some_and(|rest| !rest.starts_with(continues_name))
                && program
                    .diagnostics
                    .iter()
                    .any(|it| it.is_error() && it.span.file == statement.file)
        };
        let is_broken = program.broken.iter().any(is_its_clause);
        program
            .prolog
            .why_unrunnable(predicate)
            .or(is_broken.then_some("a clause of it has a syntax error"))
    }

    /// What a call from the program runs.
    pub(super) fn visible(&mut self, predicate: Predicate) -> ProcedureId {
        if !self.is_prolog() || self.is_defined(&predicate) {
            self.procedure(Namespace::Program, predicate)
        } else if is_visible(self.program, &predicate) {
            self.procedure(Namespace::Library, predicate.unqualified())
        } else {
            self.add(0, ProcedureBody::Stored(self.functor(Namespace::Program, &predicate), None))
        }
    }

    /// Puts the program's clauses behind the database and a table, if the predicate has them.
    pub(super) fn as_declared(
        &mut self,
        predicate: &Predicate,
        clauses: ProcedureBody,
    ) -> ProcedureBody {
        let functor = self.functor(Namespace::Program, predicate);
        let body = match self.standing(predicate) {
            Standing::Dynamic => ProcedureBody::Stored(functor, Some(self.add(0, clauses))),
            Standing::Unknown => ProcedureBody::Stored(functor, None),
            _ => clauses,
        };
        let Some(declaration) = self.program.tabled.iter().find(|it| it.predicate == *predicate)
        else {
            return body;
        };
        self.code.entries.tabler = self.entry("$tabled", 3);
        self.code.entries.found = self.entry("$found", 3);
        let modes = self.program.prolog.table_modes.get(&declaration.span).map_or(&[][..], |it| it);
        self.linking.needs_whole_library |= !modes.is_empty();
        let module = self.program.prolog.modules.of(declaration.span.file);
        let (heap, names) = (&mut self.code.constants, &self.code.names);
        let atom = |name: &str| Cell::atom(names.symbol(name));
        let mut cells = Vec::new();
        for mode in modes {
            let mut variables = 0;
            mode.visit_variables(&mut |variable, _| {
                variables = variables.max(variable.index() + 1)
            });
            cells.push(match &mode.kind {
                TermKind::Function(name, combiner) if combiner.len() == 1 => {
                    let combiner = TermBuilder::new(heap, names, variables).term(&combiner[0]);
                    let qualified = heap.term(names.symbol(":"), &[atom(module), combiner]);
                    heap.term(names.symbol(name), &[qualified])
                }
                TermKind::Function(name, _) if name != "+" => atom(name),
                _ => atom("index"),
            });
        }
        let modes = heap.list(&cells, Cell::NIL);
        ProcedureBody::Tabled(functor, self.add(0, body), modes)
    }
}
