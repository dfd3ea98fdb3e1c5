//! Ground formulas: the aggregates and conditional literals of a ground program, each stored once.
//!
//! As in Ferraris's reduct, a formula holds in a subset of a model if it holds in the model, and its
//! operator is true of its operands in that subset. A literal with `not` is evaluated in the model.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::atoms::AtomId;
use crate::program::asp::Sign;

/// An atom or a node, with a sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Literal(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Atom(AtomId),
    Node(usize),
}

impl Literal {
    pub const TRUE: Self = Self::node(0);
    pub const FALSE: Self = Self(Self::TRUE.0 | 1);
    /// Stands for any formula while only the possible atoms are wanted.
    pub const UNKNOWN: Self = Self::node(1);

    pub fn atom(atom: AtomId) -> Self {
        Self(atom << 3)
    }

    pub const fn node(node: usize) -> Self {
        Self((node as u32) << 3 | 4)
    }

    pub fn of(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    pub fn subject(self) -> Subject {
        let number = self.0 >> 3;
        if self.0 & 4 == 0 { Subject::Atom(number) } else { Subject::Node(number as usize) }
    }

    /// Its atom, whatever its sign.
    pub fn as_atom(self) -> Option<AtomId> {
        if let Subject::Atom(atom) = self.subject() { Some(atom) } else { None }
    }

    /// A number that no other literal has.
    pub fn code(self) -> u32 {
        self.0
    }

    pub fn unsigned(self) -> Self {
        Self(self.0 & !3)
    }

    pub fn sign(self) -> Sign {
        [Sign::Plain, Sign::Not, Sign::NotNot][self.0 as usize & 3]
    }

    /// With `not` before it.
    pub fn negated(self) -> Self {
        match self.sign() {
            Sign::Not if self == Self::FALSE => Self::TRUE,
            Sign::Not => Self(self.0 & !3 | 2),
            _ => Self(self.0 & !3 | 1),
        }
    }

    pub fn signed(self, sign: Sign) -> Self {
        match sign {
            Sign::Plain => self,
            Sign::Not => self.negated(),
            Sign::NotNot => self.negated().negated(),
        }
    }
}

/// The number of a list of weighted literals.
pub(crate) type SumId = usize;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    All(Rc<[Literal]>),
    Any(Rc<[Literal]>),
    Implies([Literal; 2]),
    AtLeast(SumId, i64),
    AtMost(SumId, i64),
    Differs(SumId, i64),
}

pub(crate) struct Formulas {
    pub nodes: Vec<Node>,
    pub sums: Vec<Rc<[(i64, Literal)]>>,
    /// While it is set, every new formula is [`Literal::UNKNOWN`].
    pub is_dry_run: bool,
    node_numbers: FxHashMap<Node, Literal>,
    sum_numbers: FxHashMap<Rc<[(i64, Literal)]>, SumId>,
    operands: usize,
}

impl Default for Formulas {
    fn default() -> Self {
        let (node_numbers, sum_numbers) = Default::default();
        let (nodes, sums) = (vec![Node::All([].into()); 2], vec![Rc::from([])]);
        Self { nodes, sums, is_dry_run: false, node_numbers, sum_numbers, operands: 0 }
    }
}

impl Formulas {
    /// The nodes and their operands.
    pub fn size(&self) -> usize {
        self.nodes.len() + self.operands
    }

    pub fn node(&mut self, node: Node) -> Literal {
        if self.is_dry_run {
            return Literal::UNKNOWN;
        }
        *self.node_numbers.entry(node).or_insert_with_key(|node| {
            if let Node::All(operands) | Node::Any(operands) = node {
                self.operands += operands.len();
            }
            self.nodes.push(node.clone());
            Literal::node(self.nodes.len() - 1)
        })
    }

    pub fn all(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        self.join(literals, Literal::TRUE, Node::All)
    }

    pub fn any(&mut self, literals: impl IntoIterator<Item = Literal>) -> Literal {
        self.join(literals, Literal::FALSE, Node::Any)
    }

    fn join(
        &mut self,
        literals: impl IntoIterator<Item = Literal>,
        neutral: Literal,
        node: fn(Rc<[Literal]>) -> Node,
    ) -> Literal {
        let mut literals: smallvec::SmallVec<[Literal; 8]> =
            literals.into_iter().filter(|&literal| literal != neutral).collect();
        literals.sort_unstable();
        literals.dedup();
        match literals[..] {
            [] => neutral,
            [only] => only,
            _ if literals.contains(&neutral.negated()) => neutral.negated(),
            _ => self.node(node(literals[..].into())),
        }
    }

    pub fn implies(&mut self, condition: Literal, consequence: Literal) -> Literal {
        match (condition, consequence) {
            (Literal::FALSE, _) | (_, Literal::TRUE) => Literal::TRUE,
            (Literal::TRUE, _) => consequence,
            (_, Literal::FALSE) => condition.negated(),
            _ => self.node(Node::Implies([condition, consequence])),
        }
    }

    pub fn sum(&mut self, mut terms: Vec<(i64, Literal)>) -> SumId {
        if self.is_dry_run || terms.is_empty() {
            return 0;
        }
        terms.sort_unstable_by_key(|&(weight, literal)| (literal, weight));
        *self.sum_numbers.entry(terms.into()).or_insert_with_key(|terms| {
            self.operands += 4 * terms.len();
            self.sums.push(terms.clone());
            self.sums.len() - 1
        })
    }

    pub fn operands(&self, node: usize) -> Vec<Literal> {
        match self.nodes[node] {
            Node::All(ref operands) | Node::Any(ref operands) => operands.to_vec(),
            Node::Implies(operands) => operands.to_vec(),
            Node::AtLeast(sum, _) | Node::AtMost(sum, _) | Node::Differs(sum, _) => {
                self.sums[sum].iter().map(|&(_, literal)| literal).collect()
            }
        }
    }

    /// The formula that is this one with other operands, if the program has it.
    pub fn find_image(
        &self,
        node: usize,
        mut image: impl FnMut(Literal) -> Option<Literal>,
    ) -> Option<Literal> {
        if Literal::node(node) == Literal::TRUE {
            return Some(Literal::TRUE);
        }
        let mut images =
            self.operands(node).into_iter().map(&mut image).collect::<Option<Vec<_>>>()?;
        let sum = |sum: SumId| {
            let mut terms = Vec::from_iter(
                self.sums[sum].iter().zip(&images).map(|(term, &image)| (term.0, image)),
            );
            terms.sort_unstable_by_key(|&(weight, literal)| (literal, weight));
            if terms.is_empty() { Some(sum) } else { self.sum_numbers.get(&terms[..]).copied() }
        };
        let node = match self.nodes[node] {
            Node::Implies(_) => Node::Implies([images[0], images[1]]),
            Node::AtLeast(terms, bound) => Node::AtLeast(sum(terms)?, bound),
            Node::AtMost(terms, bound) => Node::AtMost(sum(terms)?, bound),
            Node::Differs(terms, value) => Node::Differs(sum(terms)?, value),
            ref joined => {
                images.sort_unstable();
                if matches!(joined, Node::All(_)) {
                    Node::All(images.into())
                } else {
                    Node::Any(images.into())
                }
            }
        };
        self.node_numbers.get(&node).copied()
    }

    pub fn has_sums(&self) -> bool {
        self.sums.len() > 1
    }

    pub fn is_full(&self) -> bool {
        self.nodes.len() >= 1 << 28
    }

    pub fn bytes(&self) -> usize {
        128 * (self.nodes.len() + self.sums.len()) + 4 * self.operands
    }
}
