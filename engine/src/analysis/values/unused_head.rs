//! `unused-head`: a predicate that stands in one head and nowhere else, and is near one that is used.

use std::collections::{BTreeMap, BTreeSet};

use super::Checker;
use crate::analysis::interface::is_fact;
use crate::analysis::near::is_slip;
use crate::analysis::wording::arguments;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::Predicate;
use crate::program::asp::{Atom, Statement};
use crate::term::is_plain_name;

/// With more pairs of names than this, none is compared.
const MOST_COMPARISONS: usize = 300_000;

/// The first head of a predicate.
struct FirstHead<'a> {
    statement: &'a Statement,
    atom: &'a Atom,
    is_only: bool,
}

impl Checker<'_> {
    pub(super) fn unused_heads(&self) -> Vec<Diagnostic> {
        let mut heads = BTreeMap::<Predicate, FirstHead>::new();
        let mut used =
            BTreeSet::from_iter(self.program.shown.iter().map(|it| it.predicate.clone()));
        for &statement in self.statements {
            used.extend(statement.tested_atoms().flat_map(Atom::predicates));
            for (atom, _) in statement.head_atoms() {
                for predicate in atom.predicates() {
                    let first = FirstHead { statement, atom, is_only: true };
                    heads
                        .entry(predicate)
                        .and_modify(|known| known.is_only = false)
                        .or_insert(first);
                }
            }
        }
        let signatures = || self.neighbours.iter().map(|neighbour| &neighbour.signature);
        used.extend(signatures().flat_map(|signature| &signature.used).cloned());
        let is_elsewhere = |it: &Predicate| signatures().any(|other| other.defined.contains(it));
        // An included file may serve other programs too, and `-p` is used by its clash with `p`.
        let is_unused = |(predicate, head): &(&Predicate, &FirstHead)| {
            let file = Some(head.atom.span.file);
            head.is_only
                && !used.contains(*predicate)
                && !predicate.negative
                && !heads.contains_key(&predicate.opposite())
                && !is_elsewhere(predicate)
                && self.program.includes.iter().all(|include| include.file != file)
        };
        let unused = Vec::from_iter(heads.iter().filter(is_unused));
        if unused.len() * used.len() > MOST_COMPARISONS {
            return Vec::new();
        }
        let mut reports = Vec::new();
        for (predicate, head) in unused {
            if let Some(meant) = used.iter().find(|it| is_near(predicate, head, it, heads.get(*it)))
            {
                let is_defined = heads.contains_key(meant) || is_elsewhere(meant);
                // A fact and one use that differ are an `undefined-predicate` at the use.
                let uses = self.statements.iter().flat_map(|statement| statement.tested_atoms());
                if !is_defined
                    && is_fact(head.statement)
                    && uses.filter(|it| it.name == meant.name).count() == 1
                {
                    continue;
                }
                reports.push(report(predicate, head.atom, meant, is_defined));
            }
        }
        reports
    }
}

fn is_near(
    unused: &Predicate,
    head: &FirstHead,
    used: &Predicate,
    its_head: Option<&FirstHead>,
) -> bool {
    if used.negative {
        return false;
    }
    if used.name == unused.name {
        // `done(A) :- done(A,T).` is a projection.
        let is_projection = head.statement.tested_atoms().any(|atom| atom.name == used.name);
        let is_alike = |other: &FirstHead| is_fact(other.statement) == is_fact(head.statement);
        return used.arity.abs_diff(unused.arity) == 1
            && unused.arity > 0
            && !is_projection
            && its_head.is_none_or(is_alike);
    }
    // `nodes(N)` may count `node`, and `nused` be the negation of `used`.
    let extends = |long: &str, short: &str| {
        long.strip_suffix('s') == Some(short) || long.get(1..) == Some(short)
    };
    let is_variant = extends(&unused.name, &used.name) || extends(&used.name, &unused.name);
    used.arity == unused.arity && is_slip(&unused.name, &used.name) && !is_variant
}

/// If `meant` is not defined either, the slip may be in its use.
fn report(unused: &Predicate, head: &Atom, meant: &Predicate, is_defined: bool) -> Diagnostic {
    let report =
        Diagnostic::new(Code::UnusedHead, head.name_span, format!("nothing uses `{unused}`"))
            .with_label("it stands only here");
    if meant.name == unused.name {
        return report.with_help(format!("`{meant}` is used, with {}", arguments(meant.arity)));
    }
    let report = report.with_help(format!("did you mean `{meant}`?"));
    if !is_plain_name(&meant.name) {
        return report;
    }
    let edit = Edit::replace(head.name_span, &*meant.name);
    report.with_ranked_fix(format!("Change to `{}`", meant.name), vec![edit], is_defined)
}
