//! `symbol-clash`: one name for two symbols. `lone-name`: a name that stands once, and is near another.

use std::collections::BTreeMap;

use super::free_variable::quoted_length;
use crate::analysis::near::{is_slip, is_word_typo};
use crate::analysis::wording::arguments;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Program, Term, TermKind};
use crate::source::Span;

/// Among more symbols than this, some are near each other by chance.
const MOST_COMPARED: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Symbol<'a> {
    name: &'a str,
    is_predicate: bool,
    arity: usize,
}

struct Uses {
    /// The name, where it first stands.
    first: Span,
    count: usize,
}

pub(super) fn lints(program: &Program) -> Vec<Diagnostic> {
    let mut symbols = Vec::from_iter(symbols(program));
    // The uses of a declared symbol are checked against its type.
    let is_declared = |symbol: &Symbol| program.typing.symbol(symbol.name).is_some();
    symbols.retain(|(symbol, _)| !symbol.name.starts_with('$') || is_declared(symbol));
    let mut reports = Vec::new();
    for namesakes in symbols.chunk_by(|(one, _), (other, _)| one.name == other.name) {
        for (symbol, uses) in namesakes.iter().filter(|(symbol, _)| !is_declared(symbol)) {
            let others = namesakes.iter().filter(|(other, _)| other != symbol);
            if let Some((other, there)) = others.max_by_key(|(_, uses)| uses.count) {
                reports.push(clash(*symbol, uses.first, *other, there.first));
            }
        }
    }
    if symbols.len() <= MOST_COMPARED && program.broken.is_empty() {
        let undeclared = symbols.iter().filter(|(symbol, _)| !is_declared(symbol));
        reports.extend(undeclared.filter_map(|it| lone_name(program, it, &symbols)));
    }
    reports
}

fn symbols<'a>(program: &'a Program) -> BTreeMap<Symbol<'a>, Uses> {
    let mut symbols = BTreeMap::new();
    let mut add = |symbol, span: Span| {
        let uses = symbols.entry(symbol).or_insert(Uses { first: span, count: 0 });
        *uses = Uses { first: uses.first.min(span), count: uses.count + 1 };
    };
    let mut visit = |atom: &'a Atom| {
        let arity = atom.arguments.len();
        if atom.name != Atom::EQUALITY {
            add(Symbol { name: &atom.name, is_predicate: true, arity }, atom.name_span);
        }
        for argument in &atom.arguments {
            argument.visit(&mut |term| {
                if let TermKind::Function(name, inner) = &term.kind {
                    let symbol = Symbol { name, is_predicate: false, arity: inner.len() };
                    add(symbol, name_span(program, term, name));
                }
            });
        }
    };
    program.clauses.iter().for_each(|clause| clause.visit_atoms(&mut visit));
    program.formulas.iter().for_each(|named| named.formula.visit_atoms(&mut visit));
    symbols
}

/// With its quotes, if it has any.
pub(super) fn name_span(program: &Program, term: &Term, name: &str) -> Span {
    let (start, text) = (term.span.range().start, program.sources.text(term.span));
    let quoted = text.starts_with('\'').then(|| quoted_length(text, '\'')).flatten();
    Span::new(term.span.file, start..start + quoted.unwrap_or(name.len()))
}

fn clash(symbol: Symbol, span: Span, other: Symbol, there: Span) -> Diagnostic {
    let describe = |it: Symbol| match (it.is_predicate, it.arity) {
        _ if symbol.is_predicate == other.is_predicate => format!("has {}", arguments(it.arity)),
        (true, _) => "is a predicate".into(),
        (false, 0) => "is a constant".into(),
        (false, _) => "is a function".into(),
    };
    let (name, here, elsewhere) = (symbol.name, describe(symbol), describe(other));
    Diagnostic::new(
        Code::SymbolClash,
        span,
        format!("`{name}` {here} here, and {elsewhere} elsewhere"),
    )
    .with_related(there, format!("it {elsewhere} here"))
    .with_help("these are two symbols: what is said of one says nothing of the other")
}

fn lone_name(
    program: &Program,
    (symbol, uses): &(Symbol, Uses),
    symbols: &[(Symbol, Uses)],
) -> Option<Diagnostic> {
    // An included theory names much that one problem does not use.
    let is_included = program.includes.iter().any(|it| it.file == Some(uses.first.file));
    if uses.count > 1 || is_included || program.sources.text(uses.first) != symbol.name {
        return None;
    }
    let mut near = symbols.iter().filter(|(other, _)| {
        (other.is_predicate, other.arity) == (symbol.is_predicate, symbol.arity)
            && is_word_typo(symbol.name, other.name)
            && is_slip(symbol.name, other.name)
    });
    // Several near names are a family. Of two that each stand once, the later is doubted.
    let ((meant, there), None) = (near.next()?, near.next()) else { return None };
    if there.count == 1 && there.first > uses.first {
        return None;
    }
    let (name, meant, spelling) = (symbol.name, meant.name, program.sources.text(there.first));
    let report = Diagnostic::new(Code::LoneName, uses.first, format!("`{name}` stands only here"))
        .with_related(there.first, format!("`{meant}` stands here"))
        .with_help(format!("did you mean `{meant}`?"));
    let edits = vec![Edit::replace(uses.first, meant)];
    Some(match spelling == meant {
        true => report.with_ranked_fix(format!("Change to `{meant}`"), edits, there.count > 1),
        false => report,
    })
}
