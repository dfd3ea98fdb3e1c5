//! The arguments of the atom that is being typed.

use mgtp_engine::program::Predicate;
use mgtp_engine::read::prolog::module_of;
use rustc_hash::FxHashSet;

use super::File;
use super::cursor::Cursor;
use super::predicate::{Signature, signatures};

/// How many different names around the cursor are looked up.
const MOST_TRIED: usize = 32;

pub struct Help {
    /// One for each arity of the name, the smallest first.
    pub signatures: Vec<Signature>,
    pub active: usize,
    pub argument: usize,
}

/// Inside a term, the help is that of the nearest atom around it.
pub fn signature_help(file: &File, offset: usize) -> Option<Help> {
    let cursor = Cursor::new(file, offset);
    let calls = cursor.open_calls();
    let mut tried = FxHashSet::default();
    let (call, mut known) = calls.iter().flatten().rev().find_map(|call| {
        let module = cursor.qualifier(call.start).unwrap_or(module_of(file.program(), file.id));
        if tried.len() >= MOST_TRIED || !tried.insert((module, call.name)) {
            return None;
        }
        // Of the terms, only a declared function has anything to show.
        if let Some(rank) = file.program().typing.rank(call.name) {
            let symbol = Predicate::new(call.name, rank.arguments.len());
            return (symbol.arity > 0)
                .then(|| (call, vec![Signature::new(&file.unit, symbol, None)]));
        }
        let named = signatures(&file.unit, module, |name| name == call.name);
        let known: Vec<_> = named
            .filter(|it| it.predicate.arity > 0)
            .map(|it| it.with_installed_comment(file.program()))
            .collect();
        (!known.is_empty()).then_some((call, known))
    })?;
    // The unfinished atom may parse, and so be a predicate of its own.
    if known.iter().any(|it| it.is_defined) {
        known.retain(|it| it.is_defined);
    }
    known.sort_by_key(|it| it.predicate.arity);
    let fitting = known.iter().position(|it| it.predicate.arity > call.argument);
    let active = fitting.or(known.len().checked_sub(1))?;
    Some(Help { signatures: known, active, argument: call.argument })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    fn help(text: &str) -> Option<String> {
        let fixture = Fixture::new(text);
        let help = signature_help(&fixture.file(), fixture.offset)?;
        let active = &help.signatures[help.active];
        Some(format!("{} at {}", active.label(), active.parameters[help.argument]))
    }

    #[test]
    fn arguments_are_named_after_the_heads() {
        let program = "path(a, To) :- e(To). path(From, b) :- e(From). path(One) :- e(One).\n";
        let help = |typed| help(&format!("{program}{typed}"));
        assert_eq!(help("q :- path($0").unwrap(), "path(One) at One");
        assert_eq!(help("q :- path(f(1, 2), $0").unwrap(), "path(From, To) at To");
        assert_eq!(help("q :- path([1, 2], f(1, 2, $0)).").unwrap(), "path(From, To) at To");
        assert_eq!(help("q :- path(a, b), $0"), None);
    }

    #[test]
    fn a_typed_symbol_shows_its_sorts() {
        let types = "//- a.p\ntff(a, type, p: (t * u) > $o). tff(b, type, f: v > u).\n";
        assert_eq!(help(&format!("{types}tff(c, axiom, p(x, $0")).unwrap(), "p(t, u) at u");
        assert_eq!(help(&format!("{types}tff(c, axiom, p(x, f($0")).unwrap(), "f(v) at v");
    }

    #[test]
    fn a_declaration_shows_its_domains() {
        assert_eq!(help("declare at(t, 0..9).\nat(a, $0").unwrap(), "at(Arg1, 0..9) at 0..9");
    }
}
