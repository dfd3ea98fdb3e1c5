//! First-order clauses in the compact form that the SAT-based methods and saturation share.

mod bank;
mod matching;
mod method;
mod pure;
mod sorts;
mod split;
mod steps;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use bank::{Bank, Literal, Symbol, SymbolRole, Term};
pub(crate) use matching::Matcher;
pub(crate) use method::{FirstOrderMethod, FirstOrderVerdict};
pub(crate) use pure::Purity;
pub(crate) use sorts::{Sort, Sorts};
pub(crate) use split::{CutPolicy, Split, components, split};
pub(crate) use steps::{StepWriter, Steps, Use};

use crate::program::{self, Atom, Predicate, Program, SortName, TermKind};
use crate::source::Span;
use crate::term::{Name, write_name};
use crate::transform::{Guards, guards, is_equation};

#[derive(Clone, Debug)]
pub(crate) struct InputClause {
    /// The negative ones come first.
    pub literals: Vec<Literal>,
    pub variables: usize,
    /// Whether it comes from a conjecture.
    pub is_goal: bool,
    /// The same number for the clauses of one formula.
    pub statement: usize,
}

/// How `=` is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Equality {
    /// As [`Symbol::EQUALITY`], which the method must treat as equality.
    BuiltIn,
    /// As any other predicate, because its axioms are among the clauses.
    Axiomatised,
}

/// Its clauses are numbered as those that it was made from.
#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub bank: Bank,
    pub clauses: Vec<InputClause>,
    /// Whether models leave out some of the user's predicates.
    pub hides_predicates: bool,
    /// The predicates that hold of just the elements of a declared sort, which may then have a size of its own.
    pub guards: Vec<(SortName, Symbol)>,
}

impl Problem {
    /// The clauses are TPTP clauses made from `program`, whose predicates are the ones to show.
    pub fn new(program: &Program, clauses: &[program::Clause], equality: Equality) -> Self {
        let mut shown = FxHashSet::default();
        let mut written_functions = FxHashSet::default();
        program.visit_atoms(&mut |atom| {
            shown.insert(atom.name.clone());
            for argument in &atom.arguments {
                argument.visit(&mut |term| {
                    if let TermKind::Function(name, _) = &term.kind {
                        written_functions.insert(name);
                    }
                });
            }
        });
        let mut statements = FxHashMap::default();
        let conjectures = program.formulas.iter().filter(|named| named.is_conjecture);
        let mut goals: FxHashSet<Span> = conjectures.map(|named| named.span).collect();
        goals.extend(&program.negated_conjectures);
        let mut builder = ProblemBuilder {
            bank: Bank::default(),
            symbols: FxHashMap::default(),
            shown,
            equality,
        };
        let convert = |clause: &program::Clause| {
            let negative = clause.body.iter().filter_map(program::Literal::positive);
            let signed = negative.map(|atom| (atom, false));
            let signed = signed.chain(clause.head_atoms().map(|atom| (atom, true)));
            let mut literals: Vec<_> =
                signed.map(|(atom, sign)| Literal::new(builder.atom(atom), sign)).collect();
            if clause.head.iter().any(|disjunct| disjunct.atoms.is_empty()) {
                // It has the literal `$true`.
                let anything = Literal::new(builder.bank.helper(&[]), true);
                literals = vec![!anything, anything];
            }
            let next_statement = statements.len();
            InputClause {
                statement: *statements.entry(clause.source()).or_insert(next_statement),
                literals,
                variables: clause.variables.len(),
                is_goal: clause.source().is_some_and(|span| goals.contains(&span)),
            }
        };
        let clauses = clauses.iter().map(convert).collect();
        for (key, &symbol) in &builder.symbols {
            if match key {
                SymbolKey::Predicate(name, _) => builder.shown.contains(name),
                SymbolKey::Function(name, _) => written_functions.contains(name),
                SymbolKey::Object(_) => true,
            } {
                builder.bank.mark_written(symbol);
            }
        }
        let mut problem =
            Self { bank: builder.bank, clauses, hides_predicates: false, guards: Vec::new() };
        problem.find_guards(guards(program));
        problem
    }

    /// Takes these as its guards.
    pub fn find_guards(&mut self, guards: Guards) {
        let symbol = |name: Name| self.bank.symbols().find(|&it| self.bank.name(it) == name);
        self.guards =
            guards.into_iter().filter_map(|(sort, name)| Some((sort, symbol(name)?))).collect();
    }

    /// For clauses with a guard on every variable: gives the declared sorts, each with just the size
    /// that it is given, and leaves the guards nothing to restrict.
    pub fn sorts_for_guards(&mut self) -> Sorts {
        let mut sorts = Sorts::infer(self);
        sorts.is_limited.fill(true);
        let is_guard = |atom| self.guards.iter().any(|&(_, it)| it == self.bank.symbol(atom));
        for clause in &mut self.clauses {
            clause.literals.retain(|literal| literal.is_positive() || !is_guard(literal.atom()));
        }
        sorts
    }

    /// Keeps predicates out of models.
    pub fn hide(&mut self, predicates: &[Predicate]) {
        let hidden: FxHashSet<_> =
            predicates.iter().map(|it| (spelling(&it.name), it.arity)).collect();
        self.hides_predicates |= !hidden.is_empty();
        self.bank.hide(|name, arity| hidden.contains(&(name.to_owned(), arity)));
    }

    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        self.clauses.iter().flat_map(|clause| &clause.literals).copied()
    }

    /// Each occurrence of a predicate or function in the clause.
    pub fn visit_symbols(&self, clause: &InputClause, mut visit: impl FnMut(Symbol)) {
        for literal in &clause.literals {
            self.bank.visit(literal.atom(), &mut |term| {
                if !term.is_variable() {
                    visit(self.bank.symbol(term));
                }
            });
        }
    }

    /// Whether some clause can make two different terms equal.
    pub fn derives_equality(&self) -> bool {
        self.literals().any(|it| it.is_positive() && self.bank.sides(it.atom()).is_some())
    }

    pub fn is_function_free(&self) -> bool {
        self.bank.functions().all(|function| self.bank.arity(function) == 0)
    }
}

#[derive(PartialEq, Eq, Hash)]
enum SymbolKey {
    Predicate(Name, usize),
    Function(Name, usize),
    Object(String),
}

struct ProblemBuilder {
    bank: Bank,
    symbols: FxHashMap<SymbolKey, Symbol>,
    shown: FxHashSet<Name>,
    equality: Equality,
}

impl ProblemBuilder {
    fn atom(&mut self, atom: &Atom) -> Term {
        let symbol = if is_equation(atom) && self.equality == Equality::BuiltIn {
            Symbol::EQUALITY
        } else {
            let role = if self.shown.contains(&atom.name) {
                SymbolRole::Predicate
            } else {
                SymbolRole::Helper
            };
            self.symbol(SymbolKey::Predicate(atom.name.clone(), atom.arguments.len()), role)
        };
        self.apply(symbol, &atom.arguments)
    }

    fn term(&mut self, term: &program::Term) -> Term {
        let (key, arguments) = match &term.kind {
            TermKind::Variable(variable) => return Term::variable(variable.index()),
            TermKind::Function(name, arguments) => {
                (SymbolKey::Function(name.clone(), arguments.len()), &arguments[..])
            }
            _ => (SymbolKey::Object(term.display(&[]).to_string()), &[][..]),
        };
        let symbol = self.symbol(key, SymbolRole::Function);
        self.apply(symbol, arguments)
    }

    fn apply(&mut self, symbol: Symbol, arguments: &[program::Term]) -> Term {
        let arguments: Vec<_> = arguments.iter().map(|argument| self.term(argument)).collect();
        self.bank.apply(symbol, &arguments)
    }

    fn symbol(&mut self, key: SymbolKey, role: SymbolRole) -> Symbol {
        *self.symbols.entry(key).or_insert_with_key(|key| match key {
            SymbolKey::Predicate(name, 2) if name == Atom::EQUALITY => {
                self.bank.declare(name, 2, role)
            }
            SymbolKey::Predicate(name, arity) | SymbolKey::Function(name, arity) => {
                self.bank.declare(&spelling(name), *arity, role)
            }
            SymbolKey::Object(text) => self.bank.declare(text, 0, role),
        })
    }
}

fn spelling(name: &str) -> String {
    std::fmt::from_fn(|out| write_name(out, name)).to_string()
}
