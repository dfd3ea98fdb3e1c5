//! Puts the values of `#const` definitions where their names stand.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic};
use crate::program::MAX_NESTING;
use crate::program::asp::{Definition, Term, TermKind};
use crate::read::limits::{MAX_SUBSTITUTED_TERMS, too_deep};
use crate::read::statement::{quote, syntax};
use crate::source::Span;
use crate::term::Name;

#[derive(Default)]
pub(super) struct Constants {
    /// With the number of terms in each, and how deeply they nest.
    values: FxHashMap<Name, (Term, usize, usize)>,
    substituted: usize,
    pub uses: Vec<(Name, Span)>,
    pub faults: Vec<Diagnostic>,
}

impl Constants {
    /// `given` overrides `written`, and the last that is given wins.
    pub fn evaluate(written: &[Definition], given: &[Definition]) -> Self {
        let mut constants = Self::default();
        let mut holding: FxHashMap<&Name, &Definition> = FxHashMap::default();
        for definition in written {
            let first = holding.entry(&definition.name).or_insert(definition);
            if first.span != definition.span && first.overrides == definition.overrides {
                constants.faults.push(redefined(definition, first));
            } else if definition.overrides {
                *first = definition;
            }
        }
        holding.extend(given.iter().map(|definition| (&definition.name, definition)));
        let mut holding: Vec<&Definition> = holding.into_values().collect();
        holding.sort_by_key(|definition| definition.span);
        constants.define_in_order(&holding);
        constants
    }

    fn define_in_order(&mut self, definitions: &[&Definition]) {
        let mut needs = DiGraph::<&Definition, ()>::new();
        let nodes: FxHashMap<_, _> =
            definitions.iter().map(|&it| (&it.name, needs.add_node(it))).collect();
        for definition in definitions {
            definition.value.visit(&mut |term| {
                if let Some(&needed) = term.as_constant().and_then(|name| nodes.get(name)) {
                    needs.add_edge(nodes[&definition.name], needed, ());
                }
            });
        }
        for group in kosaraju_scc(&needs) {
            let definition = needs[group[0]];
            // clingo reads `#const a = a.` as naming the symbol itself.
            if group.len() > 1 {
                let message =
                    format!("the constant {} is defined by itself", quote(&definition.name));
                self.faults.push(syntax(definition.name_span, message));
                continue;
            }
            let mut value = definition.value.clone();
            self.substitute(&mut value);
            let mut size = 0;
            value.visit(&mut |_| size += 1);
            let depth = depth(&value);
            self.values.insert(definition.name.clone(), (value, size, depth));
        }
    }

    pub fn value(&self, name: &Name) -> Option<&Term> {
        self.values.get(name).map(|(value, ..)| value)
    }

    pub fn substitute(&mut self, term: &mut Term) {
        if !self.values.is_empty() {
            self.substitute_at(term, 0);
        }
    }

    fn substitute_at(&mut self, term: &mut Term, level: usize) {
        let found = term.as_constant().and_then(|name| self.values.get_key_value(name));
        let Some((name, (value, size, depth))) = found else {
            return term.children_mut().iter_mut().for_each(|it| self.substitute_at(it, level + 1));
        };
        let span = term.span;
        self.uses.push((name.clone(), Span { end: span.start + name.len() as u32, ..span }));
        if self.substituted > MAX_SUBSTITUTED_TERMS {
            return;
        }
        self.substituted += size - 1;
        if self.substituted > MAX_SUBSTITUTED_TERMS {
            let message = format!("constants add more than {MAX_SUBSTITUTED_TERMS} terms");
            self.faults.push(Diagnostic::new(Code::Limit, span, message));
        } else if *depth > 0 && level + depth > MAX_NESTING {
            self.faults.push(too_deep(span));
        } else {
            *term = value.clone();
            place(term, span);
        }
    }
}

fn depth(term: &Term) -> usize {
    term.children().iter().map(|child| depth(child) + 1).max().unwrap_or(0)
}

fn place(term: &mut Term, span: Span) {
    term.span = span;
    term.children_mut().iter_mut().for_each(|child| place(child, span));
}

/// The value as one integer, if it is arithmetic.
pub(super) fn folded(value: &Term) -> Term {
    let number = value.integer_value().map(|it| Term::new(value.span, TermKind::Integer(it)));
    number.unwrap_or_else(|| value.clone())
}

fn redefined(again: &Definition, first: &Definition) -> Diagnostic {
    syntax(again.name_span, format!("the constant {} is already defined", quote(&again.name)))
        .with_related(first.name_span, "it is first defined here")
        .with_help("remove one definition, or write `[override]` after the one that is to hold")
}
