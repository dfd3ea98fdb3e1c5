//! Sort inference: two argument positions have one sort only if some clause connects them.

use petgraph::unionfind::UnionFind;

use super::{Bank, Problem, Symbol, Term};

pub(crate) type Sort = usize;

#[derive(Clone, Debug)]
pub(crate) struct Sorts {
    /// A symbol has a place for each argument and one for its value; a clause one for each variable.
    symbol_places: Vec<usize>,
    clause_places: Vec<usize>,
    sort_of_place: Vec<Sort>,
    /// For each sort, the functions and constants with values in it.
    pub functions: Vec<Vec<Symbol>>,
    /// For each sort, whether a variable of it is a side of a positive equation. Only then can
    /// clauses limit its size from above.
    pub is_limited: Vec<bool>,
    /// For each sort, whether any positive equation is between its terms.
    pub has_equations: Vec<bool>,
}

impl Sorts {
    pub fn infer(problem: &Problem) -> Self {
        let bank = &problem.bank;
        let mut count = 0;
        let mut reserve = |places| {
            count += places;
            count - places
        };
        let mut sorts = Self {
            symbol_places: bank.symbols().map(|symbol| reserve(bank.arity(symbol) + 1)).collect(),
            clause_places: problem.clauses.iter().map(|clause| reserve(clause.variables)).collect(),
            sort_of_place: Vec::new(),
            functions: Vec::new(),
            is_limited: Vec::new(),
            has_equations: Vec::new(),
        };
        let mut classes = UnionFind::new(count);
        let mut equated = Vec::new();
        for (number, clause) in problem.clauses.iter().enumerate() {
            let place = |term| sorts.place(bank, number, term);
            for literal in &clause.literals {
                let atom = literal.atom();
                if let Some(sides) = bank.sides(atom) {
                    classes.union(place(sides[0]), place(sides[1]));
                    let has_variable = sides.iter().any(|side| side.is_variable());
                    if literal.is_positive() {
                        equated.push((place(sides[0]), has_variable));
                    }
                }
                bank.visit(atom, &mut |term| {
                    if !term.is_variable() && bank.symbol(term) != Symbol::EQUALITY {
                        let first = sorts.symbol_places[bank.symbol(term).index()] + 1;
                        for (at, &argument) in bank.arguments(term).iter().enumerate() {
                            classes.union(first + at, place(argument));
                        }
                    }
                });
            }
        }
        sorts.number(bank, classes.into_labeling());
        for (place, has_variable) in equated {
            sorts.has_equations[sorts.sort_of_place[place]] = true;
            sorts.is_limited[sorts.sort_of_place[place]] |= has_variable;
        }
        // Its naked variables range only over what the guard holds of, which a new element need not be.
        for &(_, guard) in &problem.guards {
            let sort = sorts.of_argument(guard, 0);
            sorts.is_limited[sort] = false;
        }
        sorts
    }

    /// One sort for all places, with the size of the whole model.
    pub fn single(problem: &Problem) -> Self {
        let mut sorts = Self::infer(problem);
        sorts.sort_of_place.fill(0);
        let functions = vec![problem.bank.functions().collect()];
        Self { functions, is_limited: vec![true], has_equations: vec![true], ..sorts }
    }

    fn number(&mut self, bank: &Bank, classes: Vec<usize>) {
        let mut numbers = vec![None; classes.len()];
        for class in classes {
            self.sort_of_place.push(*numbers[class].get_or_insert_with(|| {
                self.functions.push(Vec::new());
                self.functions.len() - 1
            }));
        }
        self.is_limited = vec![false; self.functions.len()];
        self.has_equations = self.is_limited.clone();
        for function in bank.functions() {
            let sort = self.of_value(function);
            self.functions[sort].push(function);
        }
    }

    fn place(&self, bank: &Bank, clause: usize, term: Term) -> usize {
        match term.as_variable() {
            Some(number) => self.clause_places[clause] + number,
            None => self.symbol_places[bank.symbol(term).index()],
        }
    }

    pub fn count(&self) -> usize {
        self.functions.len()
    }

    pub fn of_value(&self, function: Symbol) -> Sort {
        self.sort_of_place[self.symbol_places[function.index()]]
    }

    pub fn of_argument(&self, symbol: Symbol, position: usize) -> Sort {
        self.sort_of_place[self.symbol_places[symbol.index()] + 1 + position]
    }

    pub fn of_variable(&self, clause: usize, number: usize) -> Sort {
        self.sort_of_place[self.clause_places[clause] + number]
    }

    /// Whether some symbol has an argument or a value of it.
    pub fn has_symbol(&self, sort: Sort) -> bool {
        let places = self.clause_places.first().copied().unwrap_or(self.sort_of_place.len());
        self.sort_of_place[..places].contains(&sort)
    }

    /// Whether its only terms are constants.
    pub fn is_finite(&self, bank: &Bank, sort: Sort) -> bool {
        self.functions[sort].iter().all(|&function| bank.arity(function) == 0)
    }
}
