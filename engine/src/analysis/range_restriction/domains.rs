//! Finds the one-place predicate that most likely lists a variable's values.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::binding::is_range_restricted;
use crate::analysis::variable_fix::constant_for;
use crate::program::{Atom, Clause, Literal, Program, Term, TermKind, Variable};
use crate::term::Name;

/// An argument position: the predicate's name, its arity and the index.
type Place<'a> = (&'a str, usize, usize);

#[derive(PartialEq, Eq, Hash)]
enum Value<'a> {
    Name(&'a str),
    Integer(i64),
}

/// Only facts, and predicates that follow straight from facts, count as domains: adding one of them
/// to an antecedent can make no loop and no new call that leaves a variable unbound.
pub(in crate::analysis) struct Domains<'a> {
    names: FxHashSet<&'a str>,
    first: Option<&'a str>,
    by_place: FxHashMap<Place<'a>, &'a str>,
}

impl<'a> Domains<'a> {
    pub fn new(program: &'a Program) -> Self {
        let names = domain_names(program);
        let heads = program.clauses.iter().flat_map(Clause::head_atoms);
        let mut domains = Self { names, first: None, by_place: FxHashMap::default() };
        domains.first = heads.filter_map(|atom| domains.name_of(atom)).next();
        if domains.first.is_some() {
            program.clauses.iter().for_each(|clause| domains.learn_from_variables(clause));
            domains.learn_from_values(program);
        }
        domains
    }

    /// The [evident](Self::evident) one, a domain that the clause already uses, or the only one.
    pub fn fitting<'c>(&'c self, clause: &'c Clause, variable: Variable) -> Option<&'c str> {
        let used = clause.body.iter().filter_map(|literal| self.name_of(literal.positive()?));
        let only = self.first.filter(|_| self.names.len() == 1);
        let mut guesses = used.chain(only);
        self.evident(clause, variable).or_else(|| guesses.find(|name| !derives(clause, name)))
    }

    /// By the variable's own name, or by what stands in its places elsewhere.
    pub fn evident<'c>(&'c self, clause: &'c Clause, variable: Variable) -> Option<&'c str> {
        let named = constant_for(&clause.variables[variable.index()]);
        let mut by_place = None;
        clause.visit_atoms(&mut |atom| {
            let own = places(atom).filter(|(_, term)| term.as_variable() == Some(variable));
            let known = own.filter_map(|(place, _)| self.by_place.get(&place).copied()).next();
            by_place = by_place.or(known);
        });
        let named = named.and_then(|name| self.names.get(name.as_str()).copied());
        named.into_iter().chain(by_place).find(|name| !derives(clause, name))
    }

    fn name_of<'c>(&self, atom: &'c Atom) -> Option<&'c str> {
        (is_unary(atom) && self.names.contains(&*atom.name)).then_some(&atom.name)
    }

    fn learn_from_variables(&mut self, clause: &'a Clause) {
        let atoms = clause.body.iter().chain(clause.conditions()).filter_map(Literal::positive);
        let ranging: FxHashMap<Variable, &str> = atoms
            .filter_map(|atom| Some((self.name_of(atom)?, atom.arguments[0].as_variable()?)))
            .map(|(domain, variable)| (variable, domain))
            .collect();
        if !ranging.is_empty() {
            clause.visit_atoms(&mut |atom| {
                self.learn(atom, |term| ranging.get(&term.as_variable()?).copied());
            });
        }
    }

    fn learn_from_values(&mut self, program: &'a Program) {
        let facts = || program.clauses.iter().filter(|clause| clause.body.is_empty());
        let mut owners = FxHashMap::default();
        for atom in facts().filter_map(Clause::single_head) {
            if let Some(domain) = self.name_of(atom)
                && let Some(value) = value(&atom.arguments[0])
            {
                owners.entry(value).or_insert(domain);
            }
        }
        for atom in facts().flat_map(Clause::head_atoms) {
            self.learn(atom, |term| owners.get(&value(term)?).copied());
        }
    }

    fn learn(&mut self, atom: &'a Atom, domain_of: impl Fn(&'a Term) -> Option<&'a str>) {
        for (place, term) in places(atom) {
            if let Some(domain) = domain_of(term).filter(|&domain| domain != atom.name) {
                self.by_place.entry(place).or_insert(domain);
            }
        }
    }
}

fn is_unary(atom: &Atom) -> bool {
    atom.arguments.len() == 1 && !atom.negative
}

fn places(atom: &Atom) -> impl Iterator<Item = (Place<'_>, &Term)> {
    let place = |at| (atom.name.as_str(), atom.arguments.len(), at);
    atom.arguments.iter().enumerate().map(move |(at, term)| (place(at), term))
}

fn value(term: &Term) -> Option<Value<'_>> {
    match &term.kind {
        TermKind::Integer(value) => Some(Value::Integer(*value)),
        TermKind::Function(name, _) | TermKind::String(name) => Some(Value::Name(name)),
        TermKind::Range(ends) => value(&ends[0]),
        _ => None,
    }
}

fn domain_names(program: &Program) -> FxHashSet<&str> {
    // Owned names are compared in place, which matters on every keystroke in a large file.
    let mut derived = FxHashSet::<Name>::default();
    derived.extend(program.declarations.iter().map(|declaration| declaration.name.clone()));
    let is_fact = |clause: &&Clause| clause.variables.is_empty() && clause.body.is_empty();
    let rules = program.clauses.iter().filter(|clause| !is_fact(clause) || clause.head.len() > 1);
    for clause in rules.chain(&program.abducibles) {
        derived.extend(clause.head_atoms().map(|atom| atom.name.clone()));
    }
    let follows_from_facts = |clause: &Clause| {
        let mut atoms = clause.body.iter().filter_map(Literal::atom);
        clause.single_head().is_some()
            && atoms.all(|atom| !derived.contains(&atom.name))
            && is_range_restricted(clause)
    };
    let (mut names, mut others) = (FxHashSet::default(), Vec::new());
    for clause in &program.clauses {
        for atom in clause.head_atoms().filter(|atom| is_unary(atom)) {
            if follows_from_facts(clause) {
                names.insert(atom.name.as_str());
            } else {
                others.push(&atom.name);
            }
        }
    }
    others.extend(program.abducibles.iter().flat_map(Clause::head_atoms).map(|atom| &atom.name));
    others.extend(program.declarations.iter().map(|declaration| &declaration.name));
    for name in others {
        names.remove(name.as_str());
    }
    names
}

fn derives(clause: &Clause, name: &str) -> bool {
    clause.head_atoms().any(|atom| atom.name == name)
}
