//! Evaluates `#const` definitions, and puts their values where their names stand.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Constant, MAX_NESTING, Term, TermKind};
use crate::read::limits::{MAX_SUBSTITUTED_TERMS, too_deep};
use crate::read::statement::{quote, syntax};
use crate::source::Span;
use crate::term::{ArithmeticFault, Name};

struct Value {
    term: Term,
    size: usize,
    depth: usize,
}

#[derive(Default)]
pub(super) struct Constants {
    values: FxHashMap<Name, Value>,
    substituted: usize,
    pub uses: Vec<(Name, Span)>,
    pub faults: Vec<Diagnostic>,
}

impl Constants {
    /// `given` overrides `written`. Each of both is left with the value that holds.
    pub fn evaluate(written: &mut [Constant], given: &mut [Constant]) -> Self {
        let mut constants = Self::default();
        let mut first_of: FxHashMap<&Name, &Constant> = FxHashMap::default();
        for constant in written.iter() {
            let first = *first_of.entry(&constant.name).or_insert(constant);
            let text = |constant: &Constant| constant.value.display(&[]).to_string();
            if first.span != constant.span && text(first) != text(constant) {
                constants.faults.push(redefined(constant, first));
            }
        }
        first_of.extend(given.iter().map(|constant| (&constant.name, constant)));
        let mut holding: Vec<&Constant> = first_of.into_values().collect();
        holding.sort_by_key(|constant| &constant.name);
        constants.define_in_order(&holding);
        for constant in written.iter_mut().chain(given) {
            if let Some(value) = constants.values.get(&constant.name) {
                constant.value = placed(&value.term, constant.value.span);
            }
        }
        constants
    }

    /// Constants that are already evaluated.
    pub fn of<'a>(evaluated: impl Iterator<Item = &'a Constant>) -> Self {
        let value = |constant: &Constant| (constant.name.clone(), measure(constant.value.clone()));
        Self { values: evaluated.map(value).collect(), ..Self::default() }
    }

    /// `sorted` is in the order of the names.
    fn define_in_order(&mut self, sorted: &[&Constant]) {
        let mut needs = DiGraph::<(), ()>::new();
        for _ in sorted {
            needs.add_node(());
        }
        for (at, constant) in sorted.iter().enumerate() {
            constant.value.visit(&mut |term| {
                let find = |name| sorted.binary_search_by_key(&name, |other| &other.name).ok();
                if let Some(needed) = bare_name(term).and_then(find) {
                    needs.add_edge(NodeIndex::new(at), NodeIndex::new(needed), ());
                }
            });
        }
        for group in kosaraju_scc(&needs) {
            let members = group.iter().map(|node| sorted[node.index()]);
            let Some(first) = members.min_by_key(|constant| constant.span) else { continue };
            if group.len() > 1 || needs.contains_edge(group[0], group[0]) {
                let message = format!("the constant {} is defined by itself", quote(&first.name));
                self.faults.push(syntax(first.name_span, message));
                // Any value will do, so that the constants that use these are not reported too.
                for member in group.iter().map(|node| sorted[node.index()]) {
                    let one = Term::new(member.value.span, TermKind::Integer(1));
                    self.values.insert(member.name.clone(), measure(one));
                }
            } else {
                let mut term = first.value.clone();
                self.substitute(&mut term);
                self.faults.extend(fold(&mut term).err().map(|(span, fault)| {
                    let message = format!("cannot compute {}: {fault}", quote(&first.name));
                    Diagnostic::new(Code::Arithmetic, span, message)
                }));
                self.values.insert(first.name.clone(), measure(term));
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn substitute(&mut self, term: &mut Term) {
        self.substitute_at(term, 0);
    }

    fn substitute_at(&mut self, term: &mut Term, depth: usize) {
        let Some((name, value)) = bare_name(term).and_then(|name| self.values.get_key_value(name))
        else {
            return term.children_mut().for_each(|child| self.substitute_at(child, depth + 1));
        };
        self.uses.push((name.clone(), term.span));
        if self.substituted > MAX_SUBSTITUTED_TERMS {
            return;
        }
        self.substituted += value.size - 1;
        if self.substituted > MAX_SUBSTITUTED_TERMS {
            let message = format!("constants add more than {MAX_SUBSTITUTED_TERMS} terms");
            self.faults.push(Diagnostic::new(Code::Limit, term.span, message));
        } else if value.depth > 0 && depth + value.depth > MAX_NESTING {
            self.faults.push(too_deep(term.span));
        } else {
            *term = placed(&value.term, term.span);
        }
    }
}

pub(super) fn bare_name(term: &Term) -> Option<&Name> {
    match &term.kind {
        TermKind::Function(name, arguments) if arguments.is_empty() => Some(name),
        _ => None,
    }
}

fn redefined(again: &Constant, first: &Constant) -> Diagnostic {
    syntax(
        again.name_span,
        format!("the constant {} already has another value", quote(&again.name)),
    )
    .with_related(first.name_span, "it is first defined here")
    .with_help("remove one definition; `-c name=value` overrides a constant for one run")
}

fn measure(term: Term) -> Value {
    fn depth(term: &Term) -> usize {
        term.children().map(|child| depth(child) + 1).max().unwrap_or(0)
    }
    let mut size = 0;
    term.visit(&mut |_| size += 1);
    Value { depth: depth(&term), size, term }
}

fn placed(value: &Term, span: Span) -> Term {
    fn place(term: &mut Term, span: Span) {
        term.span = span;
        term.children_mut().for_each(|child| place(child, span));
    }
    let mut copy = value.clone();
    place(&mut copy, span);
    copy
}

/// Does the arithmetic in a ground term. What cannot be done becomes 1, to be reported only once.
pub(super) fn fold(term: &mut Term) -> Result<(), (Span, ArithmeticFault)> {
    let inner = term.children_mut().map(fold).fold(Ok(()), Result::and);
    let number = |term: &Term| match term.kind {
        TermKind::Integer(value) => Ok(value),
        _ => Err(ArithmeticFault::NotANumber),
    };
    let value = match &term.kind {
        TermKind::Unary(operator, operand) => number(operand).and_then(|it| operator.apply(it)),
        TermKind::Binary(operator, pair) => {
            number(&pair[0]).and_then(|left| operator.apply(left, number(&pair[1])?))
        }
        _ => return inner,
    };
    term.kind = TermKind::Integer(value.unwrap_or(1));
    inner.and(value.map(drop).map_err(|fault| (term.span, fault)))
}
