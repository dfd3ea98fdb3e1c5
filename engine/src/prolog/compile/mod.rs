//! From the program form to [`CompiledProgram`]. A predicate is compiled when a query first needs it.

mod clause;
mod inner;
mod link;
mod mgtp;
mod prolog;

use rustc_hash::FxHashMap;

use super::Rule;
use super::arithmetic::FUNCTIONS;
use super::code::{
    ANSWER, CompiledProcedure, CompiledProgram, Instruction, Known, ProcedureBody, ProcedureId,
    RESUME, RETURN,
};
use super::facts::FactTable;
use super::index::{CompiledClause, IndexedClauses};
use super::library::{Definition, is_hidden, is_protected};
use super::store::{Cell, TermPattern};
use crate::analysis::determinism;
use crate::budget::{Budget, Stop};
use crate::diagnostic;
use crate::program::{Clause, Literal, Predicate, Program, Query, Style};
use crate::program::{FlatFact, Held, Leaf, Term, TermKind, Variable, in_reading_order};
use crate::prolog::calls::{CallCounts, Calls};
use crate::term::Symbol;
use clause::ClauseCompiler;

/// A longer predicate is not checked for overlaps. It is a table, and its index serves as well.
const MAX_EXCLUSIVE_CLAUSES: usize = 64;

/// The library never sees the program's predicates, and the program's own hide the library's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Namespace {
    Program,
    Library,
}

pub struct Compiler<'p> {
    pub code: CompiledProgram,
    program: &'p Program,
    /// Each clause with its position in its program.
    definitions: FxHashMap<Predicate, Vec<(usize, &'p Clause)>>,
    numbers: FxHashMap<(Namespace, Predicate), ProcedureId>,
    uncompiled: Vec<(Namespace, Predicate, ProcedureId)>,
    linking: link::Linking,
    /// Whether the program may change a term in place, so that no two calls may share one.
    changes_terms: bool,
}

impl<'p> Compiler<'p> {
    pub fn new(program: &'p Program, rule: Rule) -> Self {
        let is_prolog = program.dialect().is_top_down;
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        for (position, clause) in program.clauses.iter().enumerate() {
            let Some(head) = clause.single_head() else { continue };
            definitions.entry(head.predicate()).or_default().push((position, clause));
        }
        if is_prolog {
            for mention in program.dynamic.iter().chain(&program.tabled) {
                definitions.entry(mention.predicate.clone()).or_default();
            }
            definitions.retain(|predicate, _| !is_protected(predicate));
        }
        let mut code = CompiledProgram {
            rule,
            builtins_wait: !is_prolog || rule == Rule::Ranked,
            ..CompiledProgram::default()
        };
        let shared = [Instruction::Return, Instruction::Answer, Instruction::Resume];
        debug_assert_eq!([RETURN, ANSWER, RESUME], [0, 1, 2]);
        code.instructions.extend(shared);
        code.places.resize(code.instructions.len(), None);
        code.constants.is_prolog = is_prolog;
        let functor = |name, arity| Cell::functor(code.names.symbol(name), arity);
        code.known = Known {
            orders: ["<", "=", ">"].map(|name| Cell::atom(code.names.symbol(name))),
            truth: Cell::atom(code.names.symbol("true")),
            colon: functor(":", 2),
            controls: [",", ";", "|", "->", "*->"].map(|name| functor(name, 2)),
        };
        if is_prolog {
            let functions = FUNCTIONS.iter().map(|&(name, it)| (functor(name, it.arity()), it));
            code.functions = functions.collect();
        }
        let (numbers, uncompiled) = Default::default();
        let changes_terms =
            is_prolog && program.sources.iter().any(|(_, it)| it.text().contains("setarg"));
        Self {
            code,
            program,
            definitions,
            numbers,
            uncompiled,
            linking: link::Linking::default(),
            changes_terms,
        }
    }

    /// A procedure whose arguments are the query's variables.
    pub fn query(&mut self, query: &Query, budget: &Budget) -> Result<ProcedureId, Stop> {
        let variable = |number| Term::new(query.span, TermKind::Variable(Variable(number)));
        let variables: Vec<Term> = (0..query.variables.len() as u32).map(variable).collect();
        let clause = ClauseCompiler::new(self, Namespace::Program).query(&variables, query);
        let procedure = self.add_clauses(0, vec![clause]);
        self.compile_needed(budget).map(|()| procedure)
    }

    /// A procedure for the body of a test. Its one argument is the test's options.
    pub fn test(
        &mut self,
        options: &Term,
        body: &[Literal],
        budget: &Budget,
    ) -> Result<ProcedureId, Stop> {
        let clause = ClauseCompiler::new(self, Namespace::Program).test(options, body);
        let procedure = self.add_clauses(0, vec![clause]);
        self.compile_needed(budget).map(|()| procedure)
    }

    pub fn library(
        &mut self,
        name: &str,
        arity: usize,
        budget: &Budget,
    ) -> Result<ProcedureId, Stop> {
        let procedure = self.procedure(Namespace::Library, Predicate::new(name, arity));
        self.compile_needed(budget).map(|()| procedure)
    }

    fn compile_needed(&mut self, budget: &Budget) -> Result<(), Stop> {
        loop {
            while let Some((scope, predicate, number)) = self.uncompiled.last().cloned() {
                let waiting = self.uncompiled.len() - 1;
                self.code.procedures[number].body = self.body(scope, &predicate, budget)?;
                self.uncompiled.swap_remove(waiting);
            }
            if self.is_prolog() {
                self.list_callables();
            }
            if self.uncompiled.is_empty() {
                return Ok(());
            }
        }
    }

    /// The atom with variable number n in slot n.
    pub fn open_pattern(&mut self, name: &str, arguments: &[Term]) -> TermPattern {
        let mut compiler = ClauseCompiler::new(self, Namespace::Program);
        let mut arguments = arguments.to_vec();
        arguments.iter_mut().for_each(hide_unmatchable);
        for argument in &arguments {
            argument.visit_variables(&mut |variable, _| {
                compiler.slots.insert(variable, variable.index());
            });
        }
        let patterns = compiler.patterns(&arguments);
        compiler.structure(name, patterns)
    }

    /// The program's own predicates that were called, each with its first clause and its count.
    pub fn calls(&self, counts: &CallCounts) -> Vec<Calls> {
        let own = self.numbers.iter().filter(|((scope, _), _)| *scope == Namespace::Program);
        let called = own.filter(|&(_, &procedure)| counts.of(procedure) > 0);
        let calls = called.map(|((_, predicate), &procedure)| {
            let first = self.definitions.get(predicate).and_then(|clauses| clauses.first());
            let first_clause = first.map(|(_, clause)| clause.span);
            Calls { predicate: predicate.clone(), first_clause, count: counts.of(procedure) }
        });
        calls.collect()
    }

    fn is_prolog(&self) -> bool {
        self.program.dialect().is_top_down
    }

    fn is_defined(&self, predicate: &Predicate) -> bool {
        self.definitions.contains_key(predicate)
    }

    fn add(&mut self, inputs: usize, body: ProcedureBody) -> ProcedureId {
        self.code.procedures.push(CompiledProcedure { inputs, body });
        self.code.procedures.len() - 1
    }

    fn add_clauses(&mut self, inputs: usize, clauses: Vec<CompiledClause>) -> ProcedureId {
        self.add(inputs, ProcedureBody::Clauses(IndexedClauses::new(clauses, false)))
    }

    /// What a call from `scope` runs.
    fn procedure(&mut self, scope: Namespace, predicate: Predicate) -> ProcedureId {
        let is_users =
            scope == Namespace::Program && (!self.is_prolog() || self.is_defined(&predicate));
        let scope = if is_users { Namespace::Program } else { Namespace::Library };
        let key = (scope, predicate.clone());
        if let Some(&number) = self.numbers.get(&key) {
            return number;
        }
        let waits = is_users && self.code.rule == Rule::Ranked;
        let number =
            self.add_clauses(if waits { predicate.arity.saturating_sub(1) } else { 0 }, Vec::new());
        self.uncompiled.push((scope, predicate, number));
        self.numbers.insert(key, number);
        number
    }

    fn body(
        &mut self,
        scope: Namespace,
        predicate: &Predicate,
        budget: &Budget,
    ) -> Result<ProcedureBody, Stop> {
        if let Some(reason) =
            (scope == Namespace::Program).then(|| self.why_unrunnable(predicate)).flatten()
        {
            let message = format!("`{predicate}` cannot be run, since {reason}");
            return Ok(ProcedureBody::Error(diagnostic::Code::Unsupported, message.into()));
        }
        let placed = match scope {
            Namespace::Program => self.definitions.get(predicate).cloned().unwrap_or_default(),
            Namespace::Library => match self.library_definition(predicate) {
                Some(Definition::Clauses(clauses)) => clauses.clone(),
                Some(&Definition::Builtin(builtin)) => return Ok(ProcedureBody::Builtin(builtin)),
                Some(&Definition::Native(native, _)) => return Ok(ProcedureBody::Native(native)),
                None => {
                    return Ok(ProcedureBody::Stored(
                        self.functor(Namespace::Program, predicate),
                        None,
                    ));
                }
            },
        };
        let body = match self.fact_table(scope, predicate, &placed, budget)? {
            Some(table) => ProcedureBody::Facts(table),
            None => ProcedureBody::Clauses(self.clauses(scope, predicate, placed, budget)?),
        };
        let is_users_prolog = scope == Namespace::Program && self.is_prolog();
        Ok(if is_users_prolog { self.as_declared(predicate, body) } else { body })
    }

    /// None unless the predicate has packed facts, and only flat facts beside them.
    fn fact_table(
        &mut self,
        scope: Namespace,
        predicate: &Predicate,
        placed: &[(usize, &'p Clause)],
        budget: &Budget,
    ) -> Result<Option<FactTable>, Stop> {
        let packed = self.program.packed_facts_of(predicate);
        if scope == Namespace::Library
            || predicate.arity == 0
            || packed.clone().next().is_none()
            || placed.iter().any(|(_, clause)| FlatFact::of_clause(clause).is_none())
        {
            return Ok(None);
        }
        let rows = placed.len() + packed.clone().count();
        let mut cells = Vec::with_capacity(rows * predicate.arity);
        for held in in_reading_order(placed.iter().copied(), packed) {
            budget.tick()?;
            match held {
                Held::Whole(clause) => {
                    let terms = clause.head_atoms().flat_map(|head| &head.arguments);
                    cells.extend(terms.filter_map(Leaf::of).map(|leaf| self.leaf(leaf)));
                }
                Held::Packed(fact) => cells.extend(fact.arguments().map(|(_, it)| self.leaf(it))),
            }
        }
        Ok(Some(FactTable::new(cells, predicate.arity)))
    }

    fn leaf(&mut self, leaf: Leaf) -> Cell {
        match leaf {
            Leaf::Integer(value) => self.integer(value),
            Leaf::Constant(name) => {
                self.mention(name);
                Cell::atom(self.code.names.symbol(name))
            }
            Leaf::String(text) => self.string(text),
        }
    }

    fn clauses(
        &mut self,
        scope: Namespace,
        predicate: &Predicate,
        placed: Vec<(usize, &'p Clause)>,
        budget: &Budget,
    ) -> Result<IndexedClauses, Stop> {
        let clauses = Vec::from_iter(placed.iter().map(|&(_, clause)| clause));
        let facts =
            self.program.packed_facts_of(predicate).filter(move |_| scope == Namespace::Program);
        let is_whole = facts.clone().next().is_none();
        let mut compiled = Vec::with_capacity(clauses.len() + facts.clone().count());
        for held in in_reading_order(placed.into_iter(), facts) {
            budget.tick()?;
            compiled.push(match held {
                Held::Whole(clause) => ClauseCompiler::new(self, scope).clause(clause),
                Held::Packed(fact) => ClauseCompiler::new(self, scope).clause(&fact.clause()),
            });
        }
        if let Some(last) = clauses.iter().rfind(|clause| clause.style == Style::Committed) {
            compiled.push(ClauseCompiler::new(self, scope).no_match(predicate, last.span));
        }
        let are_exclusive = self.code.rule == Rule::Ranked
            && !self.is_prolog()
            && is_whole
            && clauses.len() <= MAX_EXCLUSIVE_CLAUSES
            && !clauses.iter().any(|clause| has_range(clause))
            && determinism::are_exclusive(&clauses, budget)?;
        Ok(IndexedClauses::new(compiled, are_exclusive))
    }

    fn symbol(&self, scope: Namespace, name: &str) -> Symbol {
        let names = &self.code.names;
        if scope == Namespace::Library && is_hidden(name) {
            names.hidden(name)
        } else {
            names.symbol(name)
        }
    }

    fn functor(&self, scope: Namespace, predicate: &Predicate) -> Cell {
        Cell::functor(self.symbol(scope, &predicate.name), predicate.arity)
    }

    fn integer(&mut self, value: i64) -> Cell {
        let integer = self.code.constants.integer(value);
        self.code.constants.pinned(integer)
    }

    fn number(&mut self, text: &str) -> Cell {
        let number = self.code.constants.number(super::source::written_number(text));
        self.code.constants.pinned(number)
    }

    fn string(&mut self, text: &str) -> Cell {
        let string = self.code.constants.string(text);
        self.code.constants.pinned(string)
    }

    /// The outermost symbol, unless the pattern matches any.
    fn key(&self, pattern: &TermPattern) -> Option<Cell> {
        match pattern {
            TermPattern::Constant(cell) => super::index::key(&self.code.constants, *cell),
            TermPattern::Structure(functor, _) => Some(*functor),
            TermPattern::List(_) => Some(Cell::CONS),
            TermPattern::First(_) | TermPattern::Again(_) => None,
        }
    }
}

/// Turns what the heap cannot hold into a constant with its spelling.
fn hide_unmatchable(term: &mut Term) {
    match &term.kind {
        TermKind::Set(_)
        | TermKind::Interval(_)
        | TermKind::Extraval(_)
        | TermKind::Complement(_) => {
            term.kind = TermKind::Function("subset".into(), Box::default());
        }
        _ => term.children_mut().for_each(hide_unmatchable),
    }
}

fn has_range(clause: &Clause) -> bool {
    let mut has_range = false;
    clause.visit_terms(&mut |term| {
        has_range |= term.any(&|it| matches!(it.kind, TermKind::Range(_)))
    });
    has_range
}
