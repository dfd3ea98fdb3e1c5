//! What an answer-set program defines and uses, for the files that are run together with it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::asp::{Head, Sign, Statement, StatementKind, TermKind};
use crate::program::{Language, Predicate, Program};
use crate::read::{self, TokenKind};
use crate::term::Name;

/// Of a larger text only the rules, and the first facts of each kind, are read.
const WHOLE_BYTES: usize = 64 << 10;
const FACTS_OF_A_KIND: usize = 50;

/// The predicates of a program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Signature {
    /// Those that can hold without another file's help. `e(X,Y) :- e(Y,X).` defines nothing.
    pub defined: BTreeSet<Predicate>,
    /// Those in the head of a statement that is no fact.
    pub derived: BTreeSet<Predicate>,
    pub used: BTreeSet<Predicate>,
    /// Whether it has a choice, a disjunction, a constraint or a cost.
    pub has_search: bool,
}

impl Signature {
    pub fn of(program: &Program) -> Self {
        let mut signature = Self::default();
        for statement in program.asp.all() {
            signature.used.extend(statement.tested_atoms().flat_map(|atom| atom.predicates()));
            for predicate in statement.head_atoms().flat_map(|(atom, _)| atom.predicates()) {
                if !is_fact(statement) {
                    signature.derived.insert(predicate.clone());
                }
                if !required(statement).any(|needed| needed == predicate) {
                    signature.defined.insert(predicate);
                }
            }
            signature.has_search |= match &statement.kind {
                StatementKind::Rule(Head::Literal(_)) => statement.is_constraint(),
                kind => matches!(kind, StatementKind::Rule(_) | StatementKind::Minimize { .. }),
            };
        }
        let named = program.shown.iter().chain(&program.mentions);
        signature.used.extend(named.map(|mention| mention.predicate.clone()));
        signature
    }

    /// What it uses and does not define.
    pub fn needs(&self) -> impl Iterator<Item = &Predicate> {
        self.used.difference(&self.defined)
    }

    /// Makes it that of both programs together.
    pub fn absorb(&mut self, other: &Self) {
        self.defined.extend(other.defined.iter().cloned());
        self.derived.extend(other.derived.iter().cloned());
        self.used.extend(other.used.iter().cloned());
        self.has_search |= other.has_search;
    }
}

/// One file, as far as the lints of another file need to know it.
#[derive(Debug)]
#[non_exhaustive]
pub struct Interface {
    pub signature: Signature,
    /// The paths of its `#include` directives, as they are written.
    pub includes: Vec<String>,
    /// The names that `#const` defines.
    pub constants: Vec<Name>,
    /// Whether some of its facts or statements are not in `statements`.
    pub(super) is_partial: bool,
    /// Their spans mean nothing outside the file.
    pub(super) statements: Vec<Statement>,
    /// Constants and function symbols, with their arities.
    functions: BTreeSet<(Name, usize)>,
}

impl Interface {
    pub fn read(text: &str) -> Self {
        let sample = (text.len() > WHOLE_BYTES).then(|| sample(text));
        let sample = sample.filter(|(_, is_cut)| *is_cut).map(|(sample, _)| sample);
        let mut program = read::lean_text(sample.as_deref().unwrap_or(text), Language::Asp);
        let signature = Signature::of(&program);
        let constants = Vec::from_iter(program.constants.iter().map(|it| it.name.clone()));
        let mut functions = BTreeSet::from_iter(constants.iter().map(|name| (name.clone(), 0)));
        let mut statements = std::mem::take(&mut program.asp.statements);
        statements.append(&mut program.asp.other_parts);
        let mut values = FxHashSet::default();
        statements.retain(|statement| {
            let mut is_news = !is_fact(statement);
            let mut position = 0;
            let head = statement.head_atoms().next().map(|(atom, _)| atom.name.clone());
            statement.visit_terms(&mut |outer| {
                outer.visit(&mut |term| {
                    let name = match &term.kind {
                        TermKind::Function(name, _) | TermKind::String(name) => Some(name.clone()),
                        _ => None,
                    };
                    if let TermKind::Function(name, arguments) = &term.kind
                        && !name.is_empty()
                    {
                        functions.insert((name.clone(), arguments.len()));
                    }
                    position += 1;
                    let value = (name, std::mem::discriminant(&term.kind), term.children().len());
                    is_news |= values.insert((head.clone(), position, value));
                });
            });
            is_news || position == 0
        });
        let path = |span| program.sources.text(span).trim_matches('"').to_owned();
        Self {
            includes: program.includes.iter().map(|include| path(include.path_span)).collect(),
            is_partial: sample.is_some() || !program.broken.is_empty() || program.is_open,
            signature,
            constants,
            statements,
            functions,
        }
    }

    /// Whether the constant or function symbol may stand in the file.
    pub fn may_have_function(&self, name: &Name, arity: usize) -> bool {
        self.is_partial || self.functions.contains(&(name.clone(), arity))
    }

    pub fn functions(&self) -> impl Iterator<Item = (&Name, usize)> {
        self.functions.iter().map(|(name, arity)| (name, *arity))
    }
}

/// The text without most of its facts, and whether any were left out.
fn sample(text: &str) -> (String, bool) {
    let (mut sample, mut is_cut) = (String::new(), false);
    let mut counts = FxHashMap::<(&str, usize), usize>::default();
    let tokens = read::asp_tokens(text).filter(|token| token.kind != TokenKind::Comment);
    let mut statement = Vec::new();
    for last in tokens {
        statement.push(last);
        if last.kind != TokenKind::FullStop {
            continue;
        }
        let first = statement[0];
        let is_rule = first.kind != TokenKind::Name
            || statement
                .iter()
                .any(|it| matches!(it.kind, TokenKind::Arrow | TokenKind::Connective));
        let commas = statement.iter().filter(|token| token.kind == TokenKind::Comma).count();
        let count = counts.entry((first.text(text), commas)).or_default();
        *count += 1;
        if is_rule || *count <= FACTS_OF_A_KIND {
            sample.extend([&text[first.range().start..last.range().end], "\n"]);
        } else {
            is_cut = true;
        }
        statement.clear();
    }
    (sample, is_cut)
}

pub(super) fn is_fact(statement: &Statement) -> bool {
    statement.body.is_empty() && matches!(statement.kind, StatementKind::Rule(Head::Literal(_)))
}

/// The predicates without which the body cannot hold.
pub(super) fn required(statement: &Statement) -> impl Iterator<Item = Predicate> {
    let positive = statement.body_literals().filter(|literal| literal.sign == Sign::Plain);
    let atoms = positive.filter_map(|literal| literal.atom()).filter(|atom| atom.pool.len() == 1);
    atoms.flat_map(|atom| atom.predicates())
}
