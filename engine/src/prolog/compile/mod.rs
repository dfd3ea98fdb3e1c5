//! From the program form to [`CompiledProgram`]. A predicate is compiled when a query first needs it.

mod clause;
mod mgtp;
mod prolog;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::Rule;
use super::arithmetic::prolog_functions;
use super::builtin::{BUILTINS, Builtin};
use super::code::{
    ANSWER, CompiledProcedure, CompiledProgram, Instruction, ProcedureBody, ProcedureId, RESUME,
    RETURN,
};
use super::facts::FactTable;
use super::index::{CompiledClause, IndexedClauses};
use super::store::{Cell, TermPattern};
use crate::analysis::determinism;
use crate::budget::{Budget, Stop};
use crate::diagnostic;
use crate::program::{Atom, Clause, Language, Predicate, Program, Query, Style};
use crate::program::{FlatFact, Held, Leaf, Term, TermKind, Variable, in_reading_order};
use crate::read;
use crate::term::Name;
use clause::ClauseCompiler;

static LIBRARY: LazyLock<Program> =
    LazyLock::new(|| read::text(include_str!("../library.pl"), Language::Prolog));

/// `call/N` is known up to this arity.
const MAX_CALL_ARITY: usize = 12;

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
    definitions: FxHashMap<(Namespace, Predicate), Vec<(usize, &'p Clause)>>,
    numbers: FxHashMap<(Namespace, Predicate), ProcedureId>,
    uncompiled: Vec<(Namespace, Predicate, ProcedureId)>,
    /// Whether `call/N` has been told of every predicate.
    has_callables: bool,
}

impl<'p> Compiler<'p> {
    pub fn new(program: &'p Program, rule: Rule) -> Self {
        let is_prolog = program.dialect().is_top_down;
        let mut definitions = FxHashMap::<_, Vec<_>>::default();
        let library = if is_prolog { &LIBRARY.clauses[..] } else { &[] };
        for (scope, clauses) in
            [(Namespace::Program, &program.clauses[..]), (Namespace::Library, library)]
        {
            for (position, clause) in clauses.iter().enumerate() {
                let Some(head) = clause.single_head() else { continue };
                definitions.entry((scope, head.predicate())).or_default().push((position, clause));
            }
        }
        if is_prolog {
            for mention in program.dynamic.iter().chain(&program.tabled) {
                definitions.entry((Namespace::Program, mention.predicate.clone())).or_default();
            }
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
        code.orders = ["<", "=", ">"].map(|name| Cell::atom(code.names.symbol(name)));
        for (name, function) in prolog_functions().filter(|_| is_prolog) {
            code.functions
                .insert(Cell::functor(code.names.symbol(name), function.arity()), function);
        }
        let (numbers, uncompiled) = Default::default();
        Self { code, program, definitions, numbers, uncompiled, has_callables: false }
    }

    /// A procedure whose arguments are the query's variables.
    pub fn query(&mut self, query: &Query, budget: &Budget) -> Result<ProcedureId, Stop> {
        let variable = |number| Term::new(query.span, TermKind::Variable(Variable(number)));
        let variables: Vec<Term> = (0..query.variables.len() as u32).map(variable).collect();
        let clause = ClauseCompiler::new(self, Namespace::Program).query(&variables, query);
        let procedure = self.add_clauses(0, vec![clause]);
        while let Some((scope, predicate, number)) = self.uncompiled.last().cloned() {
            let waiting = self.uncompiled.len() - 1;
            self.code.procedures[number].body = self.body(scope, &predicate, budget)?;
            self.uncompiled.swap_remove(waiting);
        }
        Ok(procedure)
    }

    /// The atom with variable number n in slot n, and a number in it that is no 64-bit integer.
    pub fn open_pattern(&mut self, name: &str, arguments: &[Term]) -> (TermPattern, Option<Name>) {
        let mut compiler = ClauseCompiler::new(self, Namespace::Program);
        let mut other_number = None;
        let mut arguments = arguments.to_vec();
        arguments.iter_mut().for_each(|term| hide_unmatchable(term, &mut other_number));
        for argument in &arguments {
            argument.visit_variables(&mut |variable, _| {
                compiler.slots.insert(variable, variable.index());
            });
        }
        let patterns = compiler.patterns(&arguments);
        (compiler.structure(name, patterns), other_number)
    }

    fn is_prolog(&self) -> bool {
        self.program.dialect().is_top_down
    }

    fn is_defined(&self, scope: Namespace, predicate: &Predicate) -> bool {
        self.definitions.contains_key(&(scope, predicate.clone()))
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
        let is_users = scope == Namespace::Program
            && (!self.is_prolog() || self.is_defined(scope, &predicate));
        let scope = if is_users { Namespace::Program } else { Namespace::Library };
        let is_built_in = !is_users && read::prolog::builtin(&predicate).is_some();
        let predicate = if is_built_in { predicate.unqualified() } else { predicate };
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
        if let Some(reason) = self.program.prolog.unrunnable.get(predicate)
            && scope == Namespace::Program
        {
            let message = format!("`{predicate}` cannot be run, since {reason}");
            return Ok(ProcedureBody::Error(diagnostic::Code::Unsupported, message.into()));
        }
        let Some(placed) = self.definitions.get(&(scope, predicate.clone())).cloned() else {
            return Ok(self.without_clauses(predicate));
        };
        let body = match self.fact_table(scope, predicate, &placed, budget)? {
            Some(table) => ProcedureBody::Facts(table),
            None => ProcedureBody::Clauses(self.clauses(scope, predicate, placed, budget)?),
        };
        let is_tabled = self.program.tabled.iter().any(|mention| mention.predicate == *predicate);
        if scope == Namespace::Library || !is_tabled {
            return Ok(body);
        }
        self.code.tabler = self.procedure(Namespace::Library, Predicate::new("$tabled", 2));
        Ok(ProcedureBody::Tabled(self.functor(predicate), self.add(0, body)))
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
            Leaf::Integer(value) => self.code.constants.integer(value),
            Leaf::Constant(name) => Cell::atom(self.code.names.symbol(name)),
            Leaf::String(text) => Cell::string(self.code.names.symbol(text)),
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

    fn without_clauses(&mut self, predicate: &Predicate) -> ProcedureBody {
        let (name, arity) = (predicate.name.as_str(), predicate.arity);
        if !self.is_prolog() {
            ProcedureBody::Clauses(IndexedClauses::default())
        } else if name == "call" && arity > 0 {
            self.list_callables();
            ProcedureBody::Builtin(Builtin::Call)
        } else if let Some(&(.., builtin)) =
            BUILTINS.iter().find(|&&(known, takes, _)| (known, takes) == (name, arity))
        {
            ProcedureBody::Builtin(builtin)
        } else {
            let (code, message) = missing(self.program, predicate);
            ProcedureBody::Error(code, message.into())
        }
    }

    /// Any predicate may be called by a name that is only known when the program runs.
    fn list_callables(&mut self) {
        if std::mem::replace(&mut self.has_callables, true) {
            return;
        }
        let heads =
            self.program.clauses.iter().chain(&LIBRARY.clauses).flat_map(Clause::head_atoms);
        let declared = self.program.dynamic.iter().chain(&self.program.tabled);
        let all = (heads.map(Atom::predicate))
            .chain(declared.map(|mention| mention.predicate.clone()))
            .chain(BUILTINS.iter().map(|&(name, arity, _)| Predicate::new(name, arity)))
            .chain((1..=MAX_CALL_ARITY).map(|arity| Predicate::new("call", arity)));
        for predicate in all {
            if !predicate.name.starts_with('$') || self.is_defined(Namespace::Program, &predicate) {
                let (functor, procedure) = (self.functor(&predicate), self.visible(predicate));
                self.code.callable.insert(functor, procedure);
            }
        }
        self.code.interpreter = self.procedure(Namespace::Library, Predicate::new("$call", 2));
    }

    /// What a call from the program runs. The library's helpers start with `$`, and are hidden.
    fn visible(&mut self, predicate: Predicate) -> ProcedureId {
        if self.is_prolog()
            && predicate.name.starts_with('$')
            && !self.is_defined(Namespace::Program, &predicate)
        {
            let (code, message) = missing(self.program, &predicate);
            return self.add(0, ProcedureBody::Error(code, message.into()));
        }
        self.procedure(Namespace::Program, predicate)
    }

    fn functor(&mut self, predicate: &Predicate) -> Cell {
        Cell::functor(self.code.names.symbol(&predicate.name), predicate.arity)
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
fn hide_unmatchable(term: &mut Term, other_number: &mut Option<Name>) {
    match &term.kind {
        TermKind::Number(text) => {
            *other_number = Some(text.clone());
            term.kind = TermKind::Function(text.clone(), Box::default());
        }
        TermKind::Set(_)
        | TermKind::Interval(_)
        | TermKind::Extraval(_)
        | TermKind::Complement(_) => {
            term.kind = TermKind::Function("subset".into(), Box::default());
        }
        _ => term.children_mut().for_each(|child| hide_unmatchable(child, other_number)),
    }
}

pub fn other_number_message(number: &str) -> String {
    format!("`{number}` cannot be run: the only numbers are 64-bit integers")
}

fn has_range(clause: &Clause) -> bool {
    let mut has_range = false;
    clause.visit_terms(&mut |term| {
        has_range |= term.any(&|it| matches!(it.kind, TermKind::Range(_)))
    });
    has_range
}

/// The error for reaching a Prolog predicate that neither the program nor the library defines.
pub fn missing(program: &Program, predicate: &Predicate) -> (diagnostic::Code, String) {
    let name = match &*predicate.name {
        name if name.chars().all(|it| it.is_ascii_punctuation()) => {
            format!("({name})/{}", predicate.arity)
        }
        _ => predicate.to_string(),
    };
    if read::prolog::is_library_predicate(program, predicate) {
        (diagnostic::Code::Unsupported, format!("`{name}` cannot be run: only pure Prolog is"))
    } else if program.is_open {
        let message = format!("`{name}` cannot be run: it may come from code that was not read");
        (diagnostic::Code::Unsupported, message)
    } else {
        (diagnostic::Code::UndefinedPredicate, format!("`{name}` is called, but is not defined"))
    }
}
