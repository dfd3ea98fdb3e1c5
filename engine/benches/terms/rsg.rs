//! The engine's own store. A resolvent is one literal, whose arguments are its atoms.

use crate::Representation;
use crate::problem::{Problem, Tree};
use crate::shapes::{Census, Shape};
use crate::term::rsg::{Builder, LiteralId, Literals, Part, Unifier, Value};
use crate::term::{Ground, Symbol, Terms};

#[derive(Default)]
pub struct Rsg {
    terms: Terms,
    literals: Literals,
    unifier: Unifier,
    clauses: Vec<LiteralId>,
    /// The store's symbol for the problem's first name. The others follow.
    first_symbol: u32,
    atoms: Vec<Value>,
}

impl Rsg {
    fn write(&mut self, builder: &mut Builder, tree: &Tree) {
        match tree {
            Tree::Variable(number) => builder.variable(*number),
            Tree::Apply(symbol, arguments) => {
                builder.open(Symbol(self.first_symbol + symbol));
                arguments.iter().for_each(|argument| self.write(builder, argument));
                builder.close(&mut self.terms);
            }
        }
    }

    fn atoms(&self, clause: LiteralId) -> impl Iterator<Item = Part> {
        self.literals.arguments(self.literals.root(clause))
    }

    /// Counts the literals of a resolvent. The paper's shapes have a cell for every symbol.
    pub fn count_shapes(&self, resolvent: LiteralId, has_ground_cells: bool, census: &mut Census) {
        for atom in self.atoms(resolvent).skip(1) {
            let mut shape = Shape::new();
            let mut open = vec![atom];
            while let Some(part) = open.pop() {
                let arguments: Vec<Part> = match part {
                    Part::Compound(place) => self.literals.arguments(place).collect(),
                    Part::Ground(term) if !has_ground_cells || shape.is_empty() => {
                        match self.terms.get(term) {
                            Ground::Function(_, terms) => {
                                terms.iter().copied().map(Part::Ground).collect()
                            }
                            _ => Vec::new(),
                        }
                    }
                    _ => Vec::new(),
                };
                shape.push(arguments.len());
                open.extend(arguments.into_iter().rev());
            }
            census.count(shape);
        }
    }
}

impl Representation for Rsg {
    type Resolvent = LiteralId;

    fn new(problem: &Problem) -> (Self, LiteralId) {
        let (mut store, mut builder) = (Self::default(), Builder::default());
        let symbols: Vec<_> = problem.names.iter().map(|name| store.terms.symbol(name)).collect();
        store.first_symbol = symbols[0].0;
        for clause in problem.clauses.iter().chain([&problem.query]) {
            builder.start(Symbol::NIL);
            let atoms = std::iter::once(&clause.head).chain(&clause.body);
            atoms.for_each(|atom| store.write(&mut builder, atom));
            store.clauses.push(builder.finish(&mut store.literals));
        }
        let root = store.clauses[problem.clauses.len()];
        (store, root)
    }

    fn predicate(&self, resolvent: LiteralId) -> Option<u32> {
        let symbol = match self.atoms(resolvent).nth(1)? {
            Part::Compound(place) => self.literals.symbol(place),
            Part::Ground(atom) => match self.terms.get(atom) {
                Ground::Function(symbol, _) => symbol,
                _ => return None,
            },
            Part::Variable(_) => return None,
        };
        Some(symbol.0 - self.first_symbol)
    }

    fn resolve(&mut self, resolvent: LiteralId, clause: usize) -> Option<LiteralId> {
        let Self { terms, literals, unifier, clauses, atoms, .. } = self;
        unifier.clear();
        {
            let [mut goals, mut clause] = [resolvent, clauses[clause]].map(|literal| {
                let scope = unifier.scope(literals.variables(literal));
                literals.arguments(literals.root(literal)).map(move |part| scope.value(part))
            });
            let answer = goals.next()?;
            unifier.unify(literals, terms, clause.next()?, goals.next()?).then_some(())?;
            atoms.extend([answer].into_iter().chain(clause).chain(goals));
        }
        unifier.compose(literals, terms, Symbol::NIL, atoms.drain(..)).ok()
    }

    fn answer(&mut self, resolvent: LiteralId, _: &Problem) -> String {
        let text = |answer| self.literals.part_text(&self.terms, answer, &|_| "_".into());
        self.atoms(resolvent).take(1).map(text).collect()
    }

    fn bytes(&self) -> usize {
        self.literals.bytes() + self.terms.bytes()
    }
}
