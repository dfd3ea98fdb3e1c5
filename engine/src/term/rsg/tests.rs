//! The operations on rows, against the textbook ones on trees.

use super::*;
use crate::term::Terms;

#[derive(Clone, Debug, PartialEq)]
enum Tree {
    Variable(u32),
    Apply(&'static str, Vec<Tree>),
}
use Tree::{Apply, Variable};

impl Tree {
    fn random(random: &mut fastrand::Rng, depth: u32) -> Tree {
        let (name, arity) = match random.u32(0..if depth == 0 { 5 } else { 9 }) {
            number @ 0..3 => return Variable(number),
            3 => ("a", 0),
            4 => ("f", 0),
            5 | 6 => ("f", 1),
            7 => ("f", 2),
            _ => ("g", 2),
        };
        Apply(name, (0..arity).map(|_| Tree::random(random, depth - 1)).collect())
    }

    fn literal(random: &mut fastrand::Rng) -> Tree {
        Apply("p", (0..3).map(|_| Tree::random(random, 2)).collect())
    }

    fn map(&self, replace: &impl Fn(u32) -> Tree) -> Tree {
        match self {
            Variable(number) => replace(*number),
            Apply(name, inside) => Apply(name, inside.iter().map(|it| it.map(replace)).collect()),
        }
    }

    fn first_difference<'a>(&'a self, other: &'a Tree) -> Option<(&'a Tree, &'a Tree)> {
        match (self, other) {
            (Apply(f, left), Apply(g, right)) if f == g && left.len() == right.len() => {
                left.iter().zip(right).find_map(|(one, other)| one.first_difference(other))
            }
            _ => (self != other).then_some((self, other)),
        }
    }

    /// Robinson's algorithm.
    fn common_instance(&self, other: &Tree) -> Option<Tree> {
        let (number, value) = match self.first_difference(other) {
            None => return Some(self.clone()),
            Some((&Variable(number), value) | (value, &Variable(number))) => (number, value),
            Some(_) => return None,
        };
        let replace = |at| if at == number { value.clone() } else { Variable(at) };
        (value.map(&replace) == *value).then_some(())?;
        self.map(&replace).common_instance(&other.map(&replace))
    }
}

#[derive(Default)]
struct Store {
    terms: Terms,
    literals: Literals,
    builder: Builder,
    unifier: Unifier,
}

impl Store {
    fn add(&mut self, literal: &Tree) -> LiteralId {
        let Apply(name, arguments) = literal else { panic!("a literal is no variable") };
        self.builder.start(self.terms.symbol(name));
        arguments.iter().for_each(|argument| self.write(argument));
        self.builder.finish(&mut self.literals)
    }

    fn write(&mut self, tree: &Tree) {
        match tree {
            Variable(number) => self.builder.variable(*number),
            Apply(name, arguments) => {
                self.builder.open(self.terms.symbol(name));
                arguments.iter().for_each(|argument| self.write(argument));
                self.builder.close(&mut self.terms);
            }
        }
    }

    fn common_instance(&mut self, left: LiteralId, right: LiteralId) -> Option<LiteralId> {
        let Store { terms, literals, unifier, .. } = self;
        unifier.clear();
        let scope = unifier.scope(literals.variables(left));
        let other = unifier.fresh(literals, right);
        let unifies =
            unifier.unify(literals, terms, Value::Compound(literals.root(left), scope), other);
        unifies.then(|| unifier.instantiate(literals, terms, left, scope).unwrap())
    }

    fn subsumes(&self, general: LiteralId, specific: LiteralId) -> bool {
        Matcher::default().subsumes(&self.literals, &self.terms, general, specific)
    }
}

#[test]
fn shapes_are_those_of_the_paper() {
    let mut store = Store::default();
    let mut shape = |arguments| {
        store.add(&Apply("p", arguments));
        store.builder.shape_text()
    };
    assert_eq!(shape(vec![Variable(0), Variable(1)]), "010100");
    assert_eq!(shape(vec![Variable(0), Apply("f", vec![Variable(1)])]), "0101100100");
    assert_eq!(shape(vec![Apply("g", vec![Variable(0)]), Apply("b", vec![])]), "0111010000");
    assert_eq!(shape(vec![Apply("g", vec![Apply("a", vec![])]), Apply("b", vec![])]), "010100");
}

#[test]
fn unification_variance_and_subsumption_agree_with_trees() {
    let mut random = fastrand::Rng::with_seed(5);
    let mut store = Store::default();
    let (mut unified, mut subsumed) = (0, 0);
    for _ in 0..5000 {
        let (left, right) = (Tree::literal(&mut random), Tree::literal(&mut random));
        let right = right.map(&|number| Variable(number + 3));
        let (one, other) = (store.add(&left), store.add(&right));
        assert_eq!(one, store.add(&left.map(&|number| Variable(9 - number))));
        let expected = left.common_instance(&right).map(|tree| store.add(&tree));
        assert_eq!(store.common_instance(one, other), expected, "{left:?} {right:?}");
        let frozen = right.map(&|number| Apply(["x", "y", "z"][number as usize - 3], vec![]));
        let is_instance = left.common_instance(&frozen).is_some();
        assert_eq!(store.subsumes(one, other), is_instance, "{left:?} {right:?}");
        unified += usize::from(expected.is_some());
        subsumed += usize::from(is_instance);
    }
    assert!(unified > 300 && subsumed > 50, "{unified} unified, {subsumed} subsumed");
}

#[test]
fn the_index_misses_nothing_as_it_grows_and_shrinks() {
    let mut random = fastrand::Rng::with_seed(6);
    let (mut store, mut index) = (Store::default(), Index::default());
    let (mut stored, mut found) = (Vec::new(), Vec::new());
    let (mut offered, mut held) = (0, 0);
    for round in 0..600 {
        let query = store.add(&Tree::literal(&mut random));
        for wanted in [Wanted::Unifiable, Wanted::MoreGeneral] {
            index.find((&store.literals, &store.terms), 7, query, wanted, &mut found);
            assert!(found.iter().all(|entry| stored.contains(entry)));
            for entry in &stored {
                let is_wanted = match wanted {
                    Wanted::Unifiable => store.common_instance(entry.0, query).is_some(),
                    Wanted::MoreGeneral => store.subsumes(entry.0, query),
                };
                assert!(!is_wanted || found.contains(entry));
            }
            offered += found.len();
            held += stored.len();
        }
        index.insert(7, query, round);
        stored.push((query, round));
        if round % 60 == 59 {
            stored.truncate(random.usize(..stored.len()));
            index.truncate(stored.len());
        }
    }
    assert!(offered * 3 < held, "{offered} of {held}");
}

#[test]
fn a_deep_term_needs_no_stack() {
    let mut store = Store::default();
    let successor = store.terms.symbol("s");
    let mut tower = |height| {
        store.builder.start(successor);
        (0..height).for_each(|_| store.builder.open(successor));
        store.builder.variable(0);
        (0..height).for_each(|_| store.builder.close(&mut store.terms));
        store.builder.finish(&mut store.literals)
    };
    let (low, high) = (tower(150_000), tower(200_000));
    assert_eq!(store.common_instance(low, high), Some(high));
    assert!(store.subsumes(low, high) && !store.subsumes(high, low));
    assert_eq!(store.literals.text(&store.terms, high).len(), 600_004);
}

#[test]
fn shared_subterms_do_not_make_unification_exponential() {
    let mut store = Store::default();
    let double = |number| Apply("g", vec![Variable(number), Variable(number)]);
    let left = (1..=60).chain(101..=160).map(Variable).chain([Variable(60)]);
    let right = (0..60).chain(100..160).map(double).chain([Variable(160)]);
    let sides = [left.collect(), right.collect()].map(|side| Apply("side", side));
    let both = store.add(&Apply("p", sides.into()));
    let Store { terms, literals, unifier, .. } = &mut store;
    let scope = unifier.scope(literals.variables(both));
    let sides: Vec<_> = literals.arguments(literals.root(both)).collect();
    assert!(unifier.unify(literals, terms, scope.value(sides[0]), scope.value(sides[1])));
    assert_eq!(unifier.instantiate(literals, terms, both, scope), Err(TooLarge));
}

#[test]
fn lists_print_with_their_open_ends() {
    let mut store = Store::default();
    let cons = |item, rest| Apply("[|]", vec![item, rest]);
    let closed = cons(Variable(4), cons(Apply("a", vec![]), Apply("[]", vec![])));
    let literal = store.add(&Apply("p", vec![cons(closed, Variable(2)), Variable(4)]));
    assert_eq!(store.literals.text(&store.terms, literal), "p([[X,a]|Y],X)");
}
