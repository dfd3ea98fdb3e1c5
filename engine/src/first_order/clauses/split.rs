//! Cuts a clause into clauses with fewer variables each, and so with far fewer instances.

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashMap;

use super::{Bank, Literal, Term};

/// Looking for cuts takes more than linear time, so longer clauses are left whole.
const MAX_LITERALS: usize = 256;

/// Where a clause may be cut.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CutPolicy {
    Anywhere,
    /// Only where negative literals bind the shared variables, so that joins can find them.
    KeepingVariablesBound,
}

/// The groups of literals that share no variable. Each ground literal is a group.
pub(crate) fn components(bank: &Bank, literals: &[Literal]) -> Vec<Vec<Literal>> {
    let mut classes = UnionFind::new(literals.len());
    let mut first_use = Vec::new();
    for (at, literal) in literals.iter().enumerate() {
        bank.visit_variables(literal.atom(), &mut |number| {
            first_use.resize(first_use.len().max(number + 1), None);
            classes.union(*first_use[number].get_or_insert(at), at);
        });
    }
    let mut groups = vec![Vec::new(); literals.len()];
    literals.iter().enumerate().for_each(|(at, &it)| groups[classes.find_mut(at)].push(it));
    groups.retain(|group| !group.is_empty());
    groups
}

/// Clauses, linked by helper predicates, that say together what one says. Variables keep their numbers.
#[derive(Debug, Default)]
pub(crate) struct Split {
    pub pieces: Vec<Piece>,
    /// For each helper: a literal of it, and then those that its negation stands for.
    pub definitions: Vec<Vec<Literal>>,
}

#[derive(Debug)]
pub(crate) struct Piece {
    pub literals: Vec<Literal>,
    /// The definition that it is left of, or else the clause.
    pub origin: Option<usize>,
    /// The definitions whose helpers have taken the place of some literals, in order.
    pub folds: Vec<usize>,
}

pub(crate) fn split(bank: &mut Bank, literals: &[Literal], cut: CutPolicy) -> Split {
    let (ground, open): (Vec<_>, Vec<_>) =
        literals.iter().partition(|literal| bank.is_ground(literal.atom()));
    let (groups, mut out) = (components(bank, &open), Split::default());
    if groups.len() <= 1 {
        cut_connected(bank, literals.to_vec(), None, cut, &mut out);
        return out;
    }
    let mut choice = Piece { literals: ground, origin: None, folds: Vec::new() };
    for mut group in groups {
        let (name, definition) = (Literal::new(bank.helper(&[]), true), out.definitions.len());
        choice.literals.push(name);
        choice.folds.push(definition);
        group.insert(0, !name);
        out.definitions.push(group.clone());
        cut_connected(bank, group, Some(definition), cut, &mut out);
    }
    out.pieces.push(choice);
    out
}

/// Variables, by their places in a list of at most 128.
type Set = u128;

/// Literals, each with its variables.
type Marked = Vec<(Literal, Set)>;

fn members(set: Set) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

fn union<'a>(literals: impl IntoIterator<Item = &'a (Literal, Set)>) -> Set {
    literals.into_iter().fold(0, |all, (_, set)| all | set)
}

/// Repeatedly moves the literals around one variable into a clause of their own.
fn cut_connected(
    bank: &mut Bank,
    literals: Vec<Literal>,
    origin: Option<usize>,
    cut: CutPolicy,
    out: &mut Split,
) {
    let mut folds = Vec::new();
    let Some((mut rest, variables)) = with_sets(bank, &literals) else {
        return out.pieces.push(Piece { literals, origin, folds });
    };
    while let Some((inside, shared)) = best_cut(&rest, cut) {
        let arguments: Vec<_> = members(shared).map(|at| variables[at]).collect();
        let link = Literal::new(bank.helper(&arguments), true);
        let (mut piece, mut definition) = (vec![link], vec![link]);
        rest.retain(|&(literal, set)| {
            let is_moved = set != 0 && set & !inside == 0;
            // A ground premise keeps both pieces from being instantiated before it holds.
            let is_copied = set == 0 && !literal.is_positive() && cut != CutPolicy::Anywhere;
            if is_moved || is_copied {
                piece.push(literal);
            }
            if is_moved {
                definition.push(literal);
            }
            !is_moved
        });
        let number = out.definitions.len();
        out.definitions.push(definition);
        folds.push(number);
        out.pieces.push(Piece { literals: piece, origin: Some(number), folds: Vec::new() });
        rest.push((!link, shared));
    }
    let literals = rest.into_iter().map(|(literal, _)| literal).collect();
    out.pieces.push(Piece { literals, origin, folds });
}

fn with_sets(bank: &Bank, literals: &[Literal]) -> Option<(Marked, Vec<Term>)> {
    if literals.len() > MAX_LITERALS {
        return None;
    }
    let mut places = FxHashMap::default();
    let mut variables = Vec::new();
    let mut sets = Vec::new();
    for &literal in literals {
        let mut set: Set = 0;
        bank.visit_variables(literal.atom(), &mut |number| {
            let place = *places.entry(number).or_insert_with(|| {
                variables.push(Term::variable(number));
                variables.len() as u32 - 1
            });
            set |= Set::checked_shl(1, place).unwrap_or(0);
        });
        sets.push((literal, set));
    }
    (variables.len() <= Set::BITS as usize).then_some((sets, variables))
}

/// The variables of the smallest piece that can be cut off, and those that it shares with the rest.
fn best_cut(literals: &[(Literal, Set)], cut: CutPolicy) -> Option<(Set, Set)> {
    let all = union(literals);
    let around = |variable| union(literals.iter().filter(|(_, set)| set >> variable & 1 == 1));
    let cuts = members(all).map(around).filter(|&inside| inside != all).filter_map(|inside| {
        let shared = inside & union(literals.iter().filter(|(_, set)| set & !inside != 0));
        let binds = |(literal, set): &&(Literal, Set)| !literal.is_positive() && set & !inside == 0;
        let is_allowed =
            cut == CutPolicy::Anywhere || shared & !union(literals.iter().filter(binds)) == 0;
        is_allowed.then_some((inside, shared))
    });
    cuts.min_by_key(|(inside, shared)| (inside.count_ones(), shared.count_ones()))
}
