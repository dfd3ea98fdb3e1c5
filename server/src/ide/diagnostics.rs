//! The diagnostics to show for a file, in two tiers.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use mgtp_engine::analysis;
use mgtp_engine::budget::{Budget, Stop};
use mgtp_engine::diagnostic::{Code, Diagnostic, Edit, Fix, Severity};
use mgtp_engine::source::{Sources, Span};
use rustc_hash::FxHashMap;

use super::{File, Place, Snapshot, identity};
use crate::project::{self, Project};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tier {
    /// What can be said between two keystrokes: errors and range restriction, without guesses.
    Quick,
    Full,
}

/// A diagnostic with the texts that its spans point into.
#[derive(Clone)]
pub struct Finding {
    pub diagnostic: Diagnostic,
    sources: Arc<Sources>,
}

impl Finding {
    pub fn place(&self, span: Span) -> Place {
        Place { source: self.sources.get(span.file).clone(), range: span.range() }
    }

    /// Its own fixes, and last the one that silences it. `contexts` are those it was found in.
    pub fn fixes(&self, contexts: &[File]) -> Vec<Fix> {
        let source = self.sources.get(self.diagnostic.span.file);
        let home = contexts.iter().find(|file| {
            Arc::ptr_eq(file.source(), source) && file.id == self.diagnostic.span.file
        });
        let silencing = home.and_then(|file| silencing(file, &self.diagnostic));
        self.diagnostic.fixes.iter().cloned().chain(silencing).collect()
    }
}

#[derive(Default)]
pub struct Findings {
    pub in_file: Vec<Finding>,
    /// Errors and warnings in the program's other files, and mistakes in its `mgtp.toml`.
    pub elsewhere: BTreeMap<PathBuf, Vec<Finding>>,
}

/// `contexts` are those of `path`.
pub fn findings(
    snapshot: &Snapshot,
    path: &Path,
    contexts: &[File],
    tier: Tier,
    budget: &Budget,
) -> Result<Findings, Stop> {
    let mut findings = Findings::default();
    if path.file_name().is_some_and(|name| name == project::FILE_NAME) {
        findings.in_file = mistakes(&Project::load(path, &snapshot.buffers));
    }
    let mut votes = FxHashMap::default();
    let key = |it: &Diagnostic| (it.span.start, it.span.end, it.code, it.message.clone());
    for file in contexts {
        let sources = Arc::new(file.program().sources.clone());
        let mut elsewhere: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for diagnostic in diagnose(file, tier, budget)? {
            let (home, severity) = (diagnostic.span.file, diagnostic.severity);
            let finding = Finding { diagnostic, sources: sources.clone() };
            if home == file.id {
                let count: &mut usize = votes.entry(key(&finding.diagnostic)).or_default();
                if *count == 0 {
                    findings.in_file.push(finding);
                }
                *count += 1;
            } else if severity <= Severity::Warning {
                elsewhere.entry(file.unit.path(home).to_owned()).or_default().push(finding);
            }
        }
        findings.elsewhere.append(&mut elsewhere);
        if let Some(config) = file.unit.project.path() {
            findings.elsewhere.insert(identity(config), mistakes(&file.unit.project));
        }
    }
    // What one includer leaves undefined or unused, another may not.
    findings.in_file.retain(|Finding { diagnostic, .. }| {
        !matches!(
            diagnostic.code,
            Code::UndefinedPredicate
                | Code::IrrelevantClause
                | Code::UnknownValue
                | Code::UnusedHead
        ) || votes[&key(diagnostic)] >= contexts.len()
    });
    Ok(findings)
}

/// A fix that puts a comment above the lint's statement. `file` holds the lint.
fn silencing(file: &File, lint: &Diagnostic) -> Option<Fix> {
    let is_lint =
        !lint.is_error() && !matches!(lint.code, Code::Encoding | Code::Config | Code::FailedTest);
    let statement = file.statement_at(lint.span.range().start).filter(|_| is_lint)?.span;
    let before = &file.text()[..statement.range().start];
    let lead = &before[before.rfind(['\n', '\r']).map_or(0, |end| end + 1)..];
    let ending = ["\r\n", "\r"].into_iter().find(|it| file.text().contains(it)).unwrap_or("\n");
    let comment = format!("% mgtp: allow {}{ending}", lint.code.name());
    // After another statement on the line, the comment would belong to that one.
    let text = if lead.trim().is_empty() { comment + lead } else { format!("{ending}{comment}") };
    let title = format!("Allow {} in this statement", lint.code.name());
    let edits = vec![Edit::insert_before(statement, text)];
    let mut fix = lint.clone().with_fix(title, edits).fixes.pop()?;
    fix.is_preferred = false;
    Some(fix)
}

fn diagnose(file: &File, tier: Tier, budget: &Budget) -> Result<Vec<Diagnostic>, Stop> {
    if tier == Tier::Full {
        return Ok([file.unit.diagnostics(budget)?, &super::run::plunit::marks(file)].concat());
    }
    let mut found = analysis::between_keys(file.program(), budget);
    budget.check()?;
    file.unit.project.apply_levels(&mut found);
    Ok(found)
}

fn mistakes(project: &Project) -> Vec<Finding> {
    let sources = Arc::new(project.sources.clone());
    let each = project.diagnostics.iter().cloned();
    each.map(|diagnostic| Finding { diagnostic, sources: sources.clone() }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::{Fixture, apply};

    fn full(fixture: &Fixture) -> Findings {
        let (contexts, budget) = (fixture.contexts(), Budget::unlimited());
        findings(&fixture.snapshot, &fixture.path, &contexts, Tier::Full, &budget).unwrap()
    }

    fn check(text: &str) {
        let fixture = Fixture::new(text);
        let Findings { in_file, elsewhere } = full(&fixture);
        let all = in_file.iter().chain(elsewhere.values().flatten());
        fixture.assert_marked(all.map(|it| it.place(it.diagnostic.span)));
    }

    #[test]
    fn a_predicate_is_undefined_only_if_no_includer_defines_it() {
        check(
            "//- lib.mgtp\nq :- p, «nowhere».\n//- a.mgtp\n#include \"lib.mgtp\". p.\n\
             //- b.mgtp\n#include \"lib.mgtp\".",
        );
    }

    #[test]
    fn files_that_include_each_other_or_themselves_are_checked_once() {
        check(
            "//- a.mgtp\n#include \"b.mgtp\". #include \"a.mgtp\". p -> q(«X»).\n//- b.mgtp\n#include \"a.mgtp\". p.",
        );
    }

    #[test]
    fn a_namesake_in_another_folder_is_no_context() {
        check("//- x/lib.mgtp\nq :- «p».\n//- lib.mgtp\n\n//- a.mgtp\n#include \"lib.mgtp\". p.");
    }

    #[test]
    fn the_project_groups_files_and_sets_levels() {
        check(
            "//- a.mgtp\nq(X) :- p(X, Once).\n//- b.mgtp\np(1, 2). p(1, 2) -> r(«Y»).\n//- mgtp.toml\n\
             [lints]\nsingleton-variable = 'off'\n«typo» = 'off'\n[[program]]\nfiles = ['*.mgtp']",
        );
    }

    #[test]
    fn each_fix_removes_its_diagnostic_and_brings_no_other() {
        let cases = [
            (Code::RangeRestriction, "emp(ann).\nemp(E) -> boss(E, B) ; owner(E).\n"),
            (Code::RangeRestriction, "level(HIGH).\n?- level(X).\n"),
            (Code::UndefinedPredicate, "path(1, 2).\n#show paths/2.\n"),
            (Code::UndefinedPredicate, "edge(1, 2).\nq(X) :- egde(X, _).\n"),
            (Code::SingletonVariable, "e(1, 2). q(X) :- e(X, Y).\r\n"),
            (Code::Syntax, "p(a)\np(b).\n"),
            (
                Code::InfiniteSld,
                "e(a, b).\np(X, Y) :- p(X, Z), e(Z, Y).\np(X, Y) :- e(X, Y).\n?- p(a, Y).\n",
            ),
        ];
        for (code, text) in cases {
            let fixture = Fixture::new(text);
            let before = full(&fixture).in_file;
            let [finding @ Finding { diagnostic, .. }] = &before[..] else {
                panic!("not one report: {text}")
            };
            assert!(diagnostic.code == code && !diagnostic.fixes.is_empty(), "{diagnostic:?}");
            let fixes = finding.fixes(&fixture.contexts());
            assert_eq!(
                fixes.len() > diagnostic.fixes.len(),
                !diagnostic.is_error() && !text.contains("#show")
            );
            for fix in fixes {
                let fixed = apply(text, fix.edits.iter().map(|it| (it.span.range(), &*it.text)));
                let left: Vec<_> = full(&Fixture::new(&fixed))
                    .in_file
                    .into_iter()
                    .map(|it| it.diagnostic)
                    .collect();
                assert_eq!(left, [], "{}: {fixed}", fix.title);
            }
        }
    }
}
