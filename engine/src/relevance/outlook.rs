//! What may become relevant on some branch, judged by predicates alone.

use crate::program::{Graph, Literal};
use crate::transform::magic::Form;

pub(crate) struct Outlook {
    pub predicates: Vec<bool>,
    pub forms: Vec<bool>,
}

impl Outlook {
    /// `on_demand` says that a goal on one disjunct is enough, and that it leads to every atom.
    pub fn new(graph: &Graph, forms: &[Form], on_demand: bool) -> Self {
        let number = |atom: &crate::program::Atom| graph.number(&atom.predicate());
        // Each form counts its disjuncts that no goal wants yet.
        let mut missing = vec![0; forms.len()];
        let mut disjuncts = Vec::new();
        let mut watchers = vec![Vec::new(); graph.predicates.len()];
        for (at, form) in forms.iter().enumerate() {
            for disjunct in form.wanted_disjuncts() {
                let predicates = disjunct.atoms.iter().filter_map(number);
                predicates.for_each(|predicate| watchers[predicate].push(disjuncts.len()));
                disjuncts.push(Some(at));
                missing[at] += 1;
            }
            if on_demand {
                missing[at] = missing[at].min(1);
            }
        }
        let mut predicates = vec![false; graph.predicates.len()];
        let mut open: Vec<usize> = (0..forms.len()).filter(|&at| missing[at] == 0).collect();
        while let Some(at) = open.pop() {
            let mut atoms =
                Vec::from_iter(forms[at].clause.body.iter().filter_map(Literal::positive));
            if on_demand {
                forms[at].clause.visit_atoms(&mut |atom| atoms.push(atom));
            }
            for predicate in atoms.into_iter().filter_map(number) {
                predicates[predicate] = true;
                let woken = std::mem::take(&mut watchers[predicate]);
                for form in woken.into_iter().filter_map(|disjunct| disjuncts[disjunct].take()) {
                    if missing[form] == 1 {
                        open.push(form);
                    }
                    missing[form] = usize::saturating_sub(missing[form], 1);
                }
            }
        }
        Self { predicates, forms: missing.iter().map(|&count| count == 0).collect() }
    }
}
