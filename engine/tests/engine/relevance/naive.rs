//! The paper's definitions, read as plainly as possible, on trees.

use std::collections::BTreeSet;

use mgtp_engine::program::{self, TermKind};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Variable(usize),
    Apply(String, Vec<Term>),
}
use Term::{Apply, Variable};

impl Term {
    fn of(term: &program::Term) -> Term {
        match &term.kind {
            TermKind::Variable(variable) => Variable(variable.index()),
            TermKind::Function(name, inside) => {
                Apply(name.to_string(), inside.iter().map(Term::of).collect())
            }
            other => panic!("{other:?} is not for the naive reading"),
        }
    }

    fn of_atom(atom: &program::Atom) -> Term {
        Apply(atom.name.to_string(), atom.arguments.iter().map(Term::of).collect())
    }

    pub fn parse(literal: &str) -> Term {
        clauses(&format!("holds({literal})."))[0].head[0][0].arguments()[0].clone()
    }

    pub fn arguments(&self) -> &[Term] {
        match self {
            Variable(_) => &[],
            Apply(_, arguments) => arguments,
        }
    }

    fn map(&self, replace: &mut impl FnMut(usize) -> Term) -> Term {
        match self {
            Variable(number) => replace(*number),
            Apply(name, inside) => {
                Apply(name.clone(), inside.iter().map(|it| it.map(replace)).collect())
            }
        }
    }

    pub fn renumbered(&self) -> Term {
        let mut seen = Vec::new();
        self.map(&mut |number| {
            if !seen.contains(&number) {
                seen.push(number);
            }
            Variable(seen.iter().position(|&it| it == number).unwrap())
        })
    }

    pub fn subsumes(&self, other: &Term) -> bool {
        let frozen = other.map(&mut |number| Apply(format!("${number}"), Vec::new()));
        unify(self, &frozen, &[]).is_some()
    }
}

fn difference<'a>(left: &'a Term, right: &'a Term) -> Option<(&'a Term, &'a Term)> {
    match (left, right) {
        (Apply(f, one), Apply(g, other)) if f == g && one.len() == other.len() => {
            one.iter().zip(other).find_map(|(one, other)| difference(one, other))
        }
        _ => (left != right).then_some((left, right)),
    }
}

/// `rest` under the most general unifier.
fn unify(left: &Term, right: &Term, rest: &[Term]) -> Option<Vec<Term>> {
    let (number, value) = match difference(left, right) {
        None => return Some(rest.to_vec()),
        Some((&Variable(number), value) | (value, &Variable(number))) => (number, value),
        Some(_) => return None,
    };
    let apply =
        |it: &Term| it.map(&mut |at| if at == number { value.clone() } else { Variable(at) });
    (apply(value) == *value).then_some(())?;
    unify(&apply(left), &apply(right), &rest.iter().map(apply).collect::<Vec<_>>())
}

/// `terms` with variables that `others` do not have.
fn apart(terms: &[Term], others: &[Term]) -> Vec<Term> {
    let mut free = 0;
    for other in others {
        other.map(&mut |number| {
            free = free.max(number + 1);
            Variable(number)
        });
    }
    terms.iter().map(|term| term.map(&mut |number| Variable(number + free))).collect()
}

pub struct Clause {
    is_backward: bool,
    body: Vec<Term>,
    head: Vec<Vec<Term>>,
}

fn falsity() -> Term {
    Apply("false".into(), Vec::new())
}

pub fn clauses(text: &str) -> Vec<Clause> {
    let of_clause = |clause: &program::Clause| {
        let atoms = |it: &program::Disjunct| it.atoms.iter().map(Term::of_atom).collect();
        Clause {
            is_backward: clause.is_backward(),
            body: clause.body.iter().map(|it| Term::of_atom(it.positive().unwrap())).collect(),
            head: match clause.is_negative() {
                true => vec![vec![falsity()]],
                false => clause.head.iter().map(atoms).collect(),
            },
        }
    };
    super::program(text).clauses.iter().map(of_clause).collect()
}

/// Definition 1: the leftmost atoms of an SLD tree.
fn walk_sld_tree(clauses: &[Clause], node: &[Term], literals: &mut BTreeSet<Term>) {
    let Some((leftmost, rest)) = node.split_first() else { return };
    literals.insert(leftmost.renumbered());
    for clause in clauses.iter().filter(|clause| clause.is_backward) {
        let renamed = apart(&[&clause.head[0][..], &clause.body].concat(), node);
        if let Some(child) = unify(leftmost, &renamed[0], &[&renamed[1..], rest].concat()) {
            walk_sld_tree(clauses, &child, literals);
        }
    }
}

/// What is left of `terms` once the first `count` are unified with facts, in every way.
fn resolve(facts: &BTreeSet<Term>, terms: &[Term], count: usize) -> BTreeSet<Vec<Term>> {
    if count == 0 {
        return BTreeSet::from([terms.to_vec()]);
    }
    let step = |fact| unify(&terms[0], &apart(std::slice::from_ref(fact), terms)[0], &terms[1..]);
    facts.iter().filter_map(step).flat_map(|rest| resolve(facts, &rest, count - 1)).collect()
}

/// Definitions 2 and 3, as a least fixpoint.
pub fn weak_relevant_set(clauses: &[Clause]) -> BTreeSet<Term> {
    let mut literals = BTreeSet::new();
    walk_sld_tree(clauses, &[falsity()], &mut literals);
    loop {
        let before = literals.clone();
        for clause in clauses.iter().filter(|clause| !clause.is_backward) {
            let mut choices = vec![Vec::new()];
            for disjunct in &clause.head {
                let extend =
                    |atom| choices.iter().map(move |it| [it, std::slice::from_ref(atom)].concat());
                choices = disjunct.iter().flat_map(extend).collect();
            }
            for choice in choices {
                for body in resolve(&before, &[&choice[..], &clause.body].concat(), choice.len()) {
                    walk_sld_tree(clauses, &body, &mut literals);
                }
            }
        }
        if literals == before {
            return literals;
        }
    }
}

/// Definitions 7 and 8: naive evaluation of Horn clauses, with subsumption.
pub fn saturate(clauses: &[Clause]) -> BTreeSet<Term> {
    let mut atoms = BTreeSet::new();
    loop {
        let before = atoms.clone();
        for clause in clauses {
            let terms = [&clause.body[..], &clause.head[0]].concat();
            for atom in resolve(&before, &terms, clause.body.len()).into_iter().flatten() {
                if !before.iter().any(|known: &Term| known.subsumes(&atom)) {
                    atoms.insert(atom.renumbered());
                }
            }
        }
        if atoms == before {
            return atoms;
        }
    }
}
