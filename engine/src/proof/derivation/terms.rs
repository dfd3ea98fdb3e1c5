//! The checker's own terms: how they are read, and matched. Nothing here recurses on their depth.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::program::{self, Atom, TermKind};
use crate::term::write_name;
use crate::transform::is_equation;

/// A term or an atom. Its arguments have lower numbers.
pub(super) type Id = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Variable,
    Function,
    Predicate,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Literal {
    pub atom: Id,
    pub is_positive: bool,
}

impl Literal {
    pub fn negated(self) -> Self {
        Self { is_positive: !self.is_positive, ..self }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Node {
    pub symbol: usize,
    pub arguments: Vec<Id>,
}

const EQUALITY: usize = 0;

pub(super) struct Terms {
    /// By symbol, in the order in which they were met.
    pub kinds: Vec<Kind>,
    symbols: FxHashMap<(String, usize, Kind), usize>,
    pub nodes: Vec<Node>,
    numbers: FxHashMap<Node, Id>,
}

impl Default for Terms {
    fn default() -> Self {
        let (symbols, nodes, numbers) = Default::default();
        Self { kinds: vec![Kind::Predicate], symbols, nodes, numbers }
    }
}

impl Terms {
    fn intern(&mut self, node: Node) -> Id {
        *self.numbers.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    fn apply(&mut self, name: &str, kind: Kind, arguments: Vec<Id>) -> Id {
        let symbol =
            *self.symbols.entry((name.into(), arguments.len(), kind)).or_insert_with(|| {
                self.kinds.push(kind);
                self.kinds.len() - 1
            });
        self.intern(Node { symbol, arguments })
    }

    pub fn is_variable(&self, term: Id) -> bool {
        self.kinds[self.nodes[term].symbol] == Kind::Variable
    }

    pub fn sides(&self, atom: Id) -> Option<[Id; 2]> {
        let Node { symbol, arguments } = &self.nodes[atom];
        (*symbol == EQUALITY).then(|| [arguments[0], arguments[1]])
    }

    /// The terms, and all inside them.
    pub fn parts(&self, terms: impl IntoIterator<Item = Id>) -> FxHashSet<Id> {
        let (mut open, mut parts) = (Vec::from_iter(terms), FxHashSet::default());
        while let Some(term) = open.pop() {
            if parts.insert(term) {
                open.extend(&self.nodes[term].arguments);
            }
        }
        parts
    }

    /// The same for two clauses that differ only in the order of their literals and of their sides.
    pub fn normal_form(&mut self, clause: &[Literal]) -> Vec<Literal> {
        let mut literals = clause.to_vec();
        for literal in &mut literals {
            if let Some([left, right]) = self.sides(literal.atom) {
                let arguments = vec![left.min(right), left.max(right)];
                literal.atom = self.intern(Node { symbol: EQUALITY, arguments });
            }
        }
        literals.sort_unstable();
        literals.dedup();
        literals
    }

    /// The values that turn each literal into the one at its place. It also has the inner terms.
    pub fn matching(&self, general: &[Literal], special: &[Literal]) -> Option<FxHashMap<Id, Id>> {
        let mut pairs = general.iter().zip(special);
        if general.len() != special.len() || pairs.any(|(a, b)| a.is_positive != b.is_positive) {
            return None;
        }
        let mut open = Vec::from_iter(general.iter().zip(special).map(|(a, b)| (a.atom, b.atom)));
        let mut values = FxHashMap::default();
        while let Some((pattern, term)) = open.pop() {
            match values.insert(pattern, term) {
                Some(earlier) if earlier != term => return None,
                None if !self.is_variable(pattern) => {
                    let [pattern, term] = [pattern, term].map(|it| &self.nodes[it]);
                    if pattern.symbol != term.symbol {
                        return None;
                    }
                    open.extend(
                        pattern.arguments.iter().copied().zip(term.arguments.iter().copied()),
                    );
                }
                _ => {}
            }
        }
        Some(values)
    }

    /// None if it has the literal `$true`.
    pub fn of_clause(&mut self, clause: &program::Clause) -> Option<Vec<Literal>> {
        let negative =
            clause.body.iter().filter_map(program::Literal::positive).map(|it| (it, false));
        let signed = negative.chain(clause.head_atoms().map(|atom| (atom, true)));
        let literals =
            signed.map(|(atom, is_positive)| Literal { atom: self.of_atom(atom), is_positive });
        let literals = literals.collect();
        clause.head.iter().all(|disjunct| !disjunct.atoms.is_empty()).then_some(literals)
    }

    fn of_atom(&mut self, atom: &Atom) -> Id {
        let arguments = atom.arguments.iter().map(|term| self.of_term(term)).collect();
        match is_equation(atom) {
            true => self.intern(Node { symbol: EQUALITY, arguments }),
            false => self.apply(&spelling(&atom.name), Kind::Predicate, arguments),
        }
    }

    /// The reader bounds the depth of these.
    fn of_term(&mut self, term: &program::Term) -> Id {
        match &term.kind {
            TermKind::Variable(it) => {
                self.apply(&format!("X{}", it.index()), Kind::Variable, Vec::new())
            }
            TermKind::Function(name, arguments) => {
                let arguments = arguments.iter().map(|term| self.of_term(term)).collect();
                self.apply(&spelling(name), Kind::Function, arguments)
            }
            _ => self.apply(&term.display(&[]).to_string(), Kind::Function, Vec::new()),
        }
    }

    /// None unless the text is literals with ` | ` between them, or `$false`.
    pub fn read_clause(&mut self, mut text: &str) -> Option<Vec<Literal>> {
        let mut literals = Vec::new();
        while text != "$false" || !literals.is_empty() {
            literals.push(self.read_literal(&mut text)?);
            if text.is_empty() {
                break;
            }
            text = text.strip_prefix(" | ")?;
        }
        Some(literals)
    }

    fn read_literal(&mut self, text: &mut &str) -> Option<Literal> {
        let is_negated = take(text, "~");
        let (name, arguments) = self.read_application(text)?;
        let is_unequal = take(text, " != ");
        if !is_unequal && !take(text, " = ") {
            let atom = (kind_of(name) == Kind::Function)
                .then(|| self.apply(name, Kind::Predicate, arguments))?;
            return Some(Literal { atom, is_positive: !is_negated });
        }
        let left = self.term(name, arguments)?;
        let (name, arguments) = self.read_application(text)?;
        let arguments = vec![left, self.term(name, arguments)?];
        Some(Literal {
            atom: self.intern(Node { symbol: EQUALITY, arguments }),
            is_positive: is_negated == is_unequal,
        })
    }

    fn term(&mut self, name: &str, arguments: Vec<Id>) -> Option<Id> {
        let kind = kind_of(name);
        (kind == Kind::Function || arguments.is_empty()).then(|| self.apply(name, kind, arguments))
    }

    /// A name with its arguments. Only the caller knows whether it is an atom.
    fn read_application<'t>(&mut self, text: &mut &'t str) -> Option<(&'t str, Vec<Id>)> {
        let mut open: Vec<(&str, Vec<Id>)> = Vec::new();
        loop {
            let mut last = (read_name(text)?, Vec::new());
            if take(text, "(") {
                open.push(last);
                continue;
            }
            loop {
                let Some((_, arguments)) = open.last_mut() else { return Some(last) };
                arguments.push(self.term(last.0, last.1)?);
                if take(text, ",") {
                    break;
                }
                last = open.pop().filter(|_| take(text, ")"))?;
            }
        }
    }

    pub fn bytes(&self) -> usize {
        150 * (self.nodes.len() + self.kinds.len())
    }
}

fn spelling(name: &str) -> String {
    std::fmt::from_fn(|out| write_name(out, name)).to_string()
}

fn kind_of(name: &str) -> Kind {
    if name.starts_with(|first: char| first.is_ascii_uppercase()) {
        Kind::Variable
    } else {
        Kind::Function
    }
}

fn take(text: &mut &str, start: &str) -> bool {
    text.strip_prefix(start).map(|rest| *text = rest).is_some()
}

/// With its quotes, if it has any.
fn read_name<'t>(text: &mut &'t str) -> Option<&'t str> {
    let length = match *text.as_bytes().first()? {
        mark @ (b'\'' | b'"') => {
            let mut at = 1;
            loop {
                at += match &text.as_bytes()[at..] {
                    [b'\\', b'x', digits @ ..] => 3 + digits.iter().position(|&it| it == b'\\')?,
                    [b'\\', _, ..] => 2,
                    [last, ..] if *last == mark => break at + 1,
                    [_, ..] => 1,
                    [] => return None,
                };
            }
        }
        _ => text.find(['(', ')', ',', ' ', '~']).unwrap_or(text.len()),
    };
    let name;
    (name, *text) = text.split_at_checked(length).filter(|_| length > 0)?;
    Some(name)
}
