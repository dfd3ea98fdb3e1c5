//! The positive loops of a ground program. Completion is exact for every atom that is on none.
//!
//! The atoms and formulas on them are *vertices*, numbered component by component.

use super::adjacency::Adjacency;
use crate::budget::{Budget, Stop};
use crate::ground::{Formulas, GroundProgram, GroundRule, Literal, Node, Subject};
use crate::program::asp::Sign;

const NONE: u32 = u32::MAX;

/// Any formula, as a test on a sum of its operands.
pub(super) struct Threshold {
    pub terms: Vec<(i64, Literal)>,
    pub test: Test,
}

#[derive(Clone, Copy)]
pub(super) enum Test {
    AtLeast(i64),
    Differs(i64),
}

impl Threshold {
    pub fn of(formulas: &Formulas, node: usize) -> Self {
        let counted = |operands: &[Literal]| operands.iter().map(|&operand| (1, operand)).collect();
        let (terms, test) = match formulas.nodes[node] {
            Node::All(ref operands) => (counted(operands), Test::AtLeast(operands.len() as i64)),
            Node::Any(ref operands) => (counted(operands), Test::AtLeast(1)),
            Node::Implies([condition, consequence]) => {
                (vec![(-1, condition), (1, consequence)], Test::AtLeast(0))
            }
            Node::AtLeast(sum, bound) => (formulas.sums[sum].to_vec(), Test::AtLeast(bound)),
            Node::AtMost(sum, bound) => {
                let negated = formulas.sums[sum].iter().map(|&(weight, term)| (-weight, term));
                (negated.collect(), Test::AtLeast(-bound))
            }
            Node::Differs(sum, bound) => (formulas.sums[sum].to_vec(), Test::Differs(bound)),
        };
        Self { terms, test }
    }

    /// Whether it can only become truer as atoms are taken away.
    fn is_antimonotone(&self) -> bool {
        matches!(self.test, Test::AtLeast(_)) && self.terms.iter().all(|&(weight, _)| weight <= 0)
    }
}

#[derive(Default)]
pub(super) struct Loops {
    /// By vertex.
    pub subjects: Vec<Literal>,
    pub component_of: Vec<u32>,
    /// For each component, whether source pointers alone show that a model is minimal in it. They
    /// do not if it has a head cycle, or a formula that is not monotone.
    pub is_exact: Vec<bool>,
    /// By atom, and then by node.
    vertices: Vec<u32>,
    atoms: usize,
}

impl Loops {
    /// Of these rules of the program.
    pub fn new<'g>(
        ground: &'g GroundProgram,
        rules: impl Iterator<Item = &'g GroundRule> + Clone,
        budget: &Budget,
    ) -> Result<Self, Stop> {
        let mut loops = Self { atoms: ground.atom_count(), ..Self::default() };
        if !ground.atoms.relations.iter().any(|relation| relation.is_recursive) {
            return Ok(loops);
        }
        let components = loops.graph(ground, rules.clone(), budget)?.cyclic_components(budget)?;
        loops.vertices = vec![NONE; loops.atoms + ground.formulas.nodes.len()];
        for (component, place) in components.pairs() {
            let Some(vertex) = loops.vertices.get_mut(place as usize) else { continue };
            *vertex = loops.subjects.len() as u32;
            loops.component_of.push(component as u32);
            loops.subjects.push(match (place as usize).checked_sub(loops.atoms) {
                Some(node) => Literal::node(node),
                None => Literal::atom(place),
            });
        }
        loops.is_exact = vec![true; components.len()];
        loops.find_inexact(ground, rules);
        Ok(loops)
    }

    fn place(&self, literal: Literal) -> u32 {
        match literal.subject() {
            Subject::Atom(atom) => atom,
            Subject::Node(node) => (self.atoms + node) as u32,
        }
    }

    /// From each atom and formula to what it may need in order to hold in a part of a model.
    fn graph<'g>(
        &self,
        ground: &'g GroundProgram,
        rules: impl Iterator<Item = &'g GroundRule>,
        budget: &Budget,
    ) -> Result<Adjacency<u32>, Stop> {
        let may_recur = |literal: &&Literal| {
            literal.sign() == Sign::Plain
                && literal.as_atom().is_none_or(|atom| ground.atoms.relation(atom).is_recursive)
        };
        let mut places = (self.atoms + ground.formulas.nodes.len()) as u32;
        let (mut edges, mut nodes) = (Vec::<(u32, u32)>::new(), Vec::new());
        let mut is_met = vec![false; ground.formulas.nodes.len()];
        let mut link = |edges: &mut Vec<_>, nodes: &mut Vec<_>, from: u32, to: &[Literal]| {
            for &literal in to.iter().filter(may_recur) {
                edges.push((from, self.place(literal)));
                if let Subject::Node(node) = literal.subject()
                    && !std::mem::replace(&mut is_met[node], true)
                {
                    nodes.push(node);
                }
            }
        };
        for rule in rules {
            budget.tick_holding(|| ground.bytes() + 12 * edges.capacity())?;
            let mut heads = ground.rules.head(rule).iter().filter(may_recur);
            let Some(mut from) = heads.next().map(|&head| self.place(head)) else { continue };
            // A disjunction has a place of its own, so that the edges stay linear in its size.
            if ground.rules.head(rule).len() > 1 {
                edges.push((from, places));
                edges.extend(heads.map(|&head| (self.place(head), places)));
                (from, places) = (places, places + 1);
            }
            link(&mut edges, &mut nodes, from, ground.rules.body(rule));
        }
        while let Some(node) = nodes.pop() {
            budget.tick_holding(|| ground.bytes() + 12 * edges.capacity())?;
            if !Threshold::of(&ground.formulas, node).is_antimonotone() {
                let from = self.place(Literal::node(node));
                link(&mut edges, &mut nodes, from, &ground.formulas.operands(node));
            }
        }
        Ok(Adjacency::of(places as usize, edges.iter().map(|&(from, to)| (from as usize, to))))
    }

    fn find_inexact<'g>(
        &mut self,
        ground: &'g GroundProgram,
        rules: impl Iterator<Item = &'g GroundRule>,
    ) {
        let mut inexact = Vec::new();
        for head in rules.map(|rule| ground.rules.head(rule)).filter(|head| head.len() > 1) {
            let mut components =
                Vec::from_iter(head.iter().filter_map(|&atom| self.component(atom)));
            components.sort_unstable();
            inexact.extend(
                components.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]),
            );
        }
        for (&subject, &component) in self.subjects.iter().zip(&self.component_of) {
            let Subject::Node(node) = subject.subject() else { continue };
            let Threshold { terms, test } = Threshold::of(&ground.formulas, node);
            let hinders = |&(weight, operand): &(i64, Literal)| {
                weight < 0 && self.component(operand) == Some(component)
            };
            if matches!(test, Test::Differs(_)) || terms.iter().any(hinders) {
                inexact.push(component);
            }
        }
        inexact.into_iter().for_each(|component| self.is_exact[component as usize] = false);
    }

    /// None if the literal has `not`, or is on no loop.
    #[inline]
    pub fn vertex(&self, literal: Literal) -> Option<u32> {
        let vertex = *self.vertices.get(self.place(literal) as usize)?;
        (vertex != NONE && literal.sign() == Sign::Plain).then_some(vertex)
    }

    pub fn component(&self, literal: Literal) -> Option<u32> {
        self.vertex(literal).map(|vertex| self.component_of[vertex as usize])
    }

    /// Its vertex, if that is in the component.
    pub fn vertex_in(&self, component: u32, literal: Literal) -> Option<u32> {
        self.vertex(literal).filter(|&vertex| self.component_of[vertex as usize] == component)
    }
}
