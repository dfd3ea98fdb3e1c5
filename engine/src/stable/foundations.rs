//! Describes the loops to the two propagators that check them, as the completion is written.

use super::loops::{Loops, Test, Threshold};
use super::minimality::{Component, Formula, Minimality, Operand};
use super::tuning::Tuning;
use super::unfounded::{Support, SupportGraph, UnfoundedSets, Vertex};
use crate::ground::{Formulas, Literal, Subject};
use crate::sat::Lit;

pub(super) struct Foundations {
    pub loops: Loops,
    graph: SupportGraph,
    /// For each component that is not exact, with the number of its first vertex.
    inexact: Vec<Option<Box<(u32, Component)>>>,
}

impl Foundations {
    pub fn new(loops: Loops) -> Self {
        let describe = |(component, &is_exact): (u32, &bool)| {
            let first = || loops.component_of.partition_point(|&other| other < component) as u32;
            (!is_exact).then(|| Box::new((first(), Component::default())))
        };
        let inexact = (0..).zip(&loops.is_exact).map(describe).collect();
        Self { loops, graph: SupportGraph::default(), inexact }
    }

    /// A rule with these heads in one component. It `applies` if its body holds and no other head does.
    pub fn add_rule(&mut self, heads: &[u32], applies: Lit, body: &[Literal]) {
        let component = self.loops.component_of[heads[0] as usize];
        let premises = body.iter().filter_map(|&literal| self.loops.vertex_in(component, literal));
        for &head in heads {
            self.graph.add(Support { head, literal: applies, weight: 1 }, premises.clone());
        }
        if let Some((first, inexact)) = self.inexact[component as usize].as_deref_mut() {
            inexact.applies.push(applies);
            inexact.heads.push(heads.iter().map(|head| head - *first));
            inexact.premises.push(premises.map(|premise| premise - *first));
        }
    }

    /// Once every atom and formula on a loop has its literal.
    pub fn finish(
        mut self,
        formulas: &Formulas,
        literal_of: impl Fn(Literal) -> Lit,
        variables: usize,
        tuning: Tuning,
    ) -> (UnfoundedSets, Minimality) {
        for (vertex, &subject) in (0..).zip(&self.loops.subjects) {
            let component = self.loops.component_of[vertex as usize];
            let mut formula = None;
            if let Subject::Node(node) = subject.subject() {
                let Threshold { terms, test } = Threshold::of(formulas, node);
                let operand = |(weight, literal)| {
                    let vertex = self.loops.vertex_in(component, literal);
                    Operand { weight, literal: literal_of(literal), vertex }
                };
                formula = Some(Box::new(Formula {
                    operands: terms.into_iter().map(operand).collect(),
                    test,
                }));
            }
            let need = formula
                .as_ref()
                .map_or(1, |formula| add_operands(&mut self.graph, vertex, formula));
            self.graph.vertices.push(Vertex { literal: literal_of(subject), need });
            if let Some((first, inexact)) = self.inexact[component as usize].as_deref_mut() {
                let operands = formula.iter_mut().flat_map(|formula| &mut formula.operands);
                operands
                    .flat_map(|operand| &mut operand.vertex)
                    .for_each(|vertex| *vertex -= *first);
                inexact.literals.push(literal_of(subject));
                inexact.formulas.push(formula);
            }
        }
        let components = self.inexact.into_iter().flatten().map(|numbered| numbered.1).collect();
        (UnfoundedSets::new(self.graph, variables), Minimality::new(components, tuning))
    }
}

/// Makes the operands supports of the formula, and gives the weight that it needs. Whatever is not
/// monotone counts as given, which leaves it to [`Minimality`].
fn add_operands(graph: &mut SupportGraph, head: u32, formula: &Formula) -> i64 {
    let Test::AtLeast(mut need) = formula.test else { return 0 };
    for &Operand { weight, literal, vertex } in &formula.operands {
        if weight > 0 {
            graph.add(Support { head, literal, weight }, vertex);
        } else if weight < 0 && vertex.is_none() {
            need -= weight;
            graph.add(Support { head, literal: !literal, weight: -weight }, None);
        }
    }
    need
}
