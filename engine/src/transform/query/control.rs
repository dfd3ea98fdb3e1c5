//! Clauses that steer a search for models towards one that tells something new.
//!
//! They do nothing until facts are given for the predicates here, and then only rule models out.

use super::names::most_general;
use super::scope::Scope;
use crate::program::{Atom, Clause, Disjunct, Literal, LiteralKind, Predicate};
use crate::source::Span;
use crate::term::Name;

#[derive(Debug)]
pub(crate) struct Control {
    pub clauses: Vec<Clause>,
    /// The answers that are still in question.
    pub open: Predicate,
    /// No arguments. Some open answer must hold.
    pub some_holds: Predicate,
    /// No arguments. Some open answer must not hold.
    pub some_fails: Predicate,
    /// The number of a set of assumptions that must not all be made.
    pub barred: Predicate,
    /// No arguments. Only the allowed assumptions may be made.
    pub confined: Predicate,
    /// For each abducible: an atom's arguments, and last the number of a set that it is in.
    pub members: Vec<Predicate>,
    /// For each abducible.
    pub allowed: Vec<Predicate>,
}

impl Control {
    pub fn new(scope: &Scope) -> Self {
        let mut names = scope.names.clone();
        let mut fresh = |stem: &str, arity| Predicate::new(names.fresh(stem), arity);
        let arity = scope.answer.arity;
        let mut control = Self {
            clauses: Vec::new(),
            open: fresh("open", arity),
            some_holds: fresh("some_holds", 0),
            some_fails: fresh("some_fails", 0),
            barred: fresh("barred", 1),
            confined: fresh("confined", 0),
            members: scope
                .abducibles
                .iter()
                .map(|it| fresh("member", it.assumed.arity + 1))
                .collect(),
            allowed: scope.abducibles.iter().map(|it| fresh("allowed", it.assumed.arity)).collect(),
        };
        control.pick(&control.some_holds.clone(), &fresh("wanted", arity), not(&scope.answer));
        control.pick(
            &control.some_fails.clone(),
            &fresh("unwanted", arity),
            atom(&scope.answer).into(),
        );
        control.limit_assumptions(scope);
        control
    }

    /// `switch -> picked(X) : open(X).` and `picked(X), forbidden -> false.`
    fn pick(&mut self, switch: &Predicate, picked: &Predicate, forbidden: Literal) {
        let choice = Disjunct { condition: vec![atom(&self.open).into()], ..atom(picked).into() };
        self.clauses.push(Clause::axiom(
            vec![atom(switch).into()],
            vec![choice],
            variables(picked.arity),
        ));
        let body = vec![atom(picked).into(), forbidden];
        self.clauses.push(Clause::axiom(body, Vec::new(), variables(picked.arity)));
    }

    /// `barred(K) -> spared(X) : member(X, K) ; ...` and `confined, assumed(X), not allowed(X) -> false.`
    fn limit_assumptions(&mut self, scope: &Scope) {
        let widest = self.members.iter().max_by_key(|member| member.arity).unwrap_or(&self.barred);
        let set = atom(widest).arguments[widest.arity - 1].clone();
        let in_set = |predicate: &Predicate| {
            let mut atom = atom(predicate);
            atom.arguments[predicate.arity - 1] = set.clone();
            Literal::from(atom)
        };
        let mut escapes = Vec::new();
        for (at, abducible) in scope.abducibles.iter().enumerate() {
            let condition = vec![in_set(&self.members[at])];
            escapes.push(Disjunct { condition, ..atom(&abducible.spared).into() });
            let body = vec![
                atom(&self.confined).into(),
                atom(&abducible.assumed).into(),
                not(&self.allowed[at]),
            ];
            self.clauses.push(Clause::axiom(body, Vec::new(), variables(abducible.assumed.arity)));
        }
        self.clauses.push(Clause::axiom(
            vec![in_set(&self.barred)],
            escapes,
            variables(widest.arity),
        ));
    }
}

fn atom(predicate: &Predicate) -> Atom {
    most_general(predicate, Span::default()).0
}

fn not(predicate: &Predicate) -> Literal {
    Literal::new(Span::default(), LiteralKind::Not(atom(predicate)))
}

fn variables(count: usize) -> Vec<Name> {
    most_general(&Predicate::new("", count), Span::default()).1
}
