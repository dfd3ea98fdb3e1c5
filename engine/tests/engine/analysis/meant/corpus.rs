//! Other people's answer-set programs, each rule broken in two ways.

use std::path::Path;

use mgtp_engine::analysis;
use mgtp_engine::diagnostic::{Code, Diagnostic};
use mgtp_engine::program::{Clause, Language, Literal};
use mgtp_engine::read;

use crate::analysis::fixes::apply;

const LONGEST_FILE: usize = 6000;
const MOST_PER_FILE: usize = 6;

#[derive(Debug, Default)]
struct Tally {
    cases: usize,
    offered: usize,
    first: usize,
    rightly_preferred: usize,
    wrongly_preferred: usize,
}

impl Tally {
    /// Counts a broken text if it has just one unsafe variable. `is_right` judges a fix's title.
    fn add(&mut self, broken: &str, is_right: impl Fn(&str) -> bool) {
        let [report] = &errors(broken)[..] else { return };
        if report.code != Code::RangeRestriction {
            return;
        }
        for fix in &report.fixes {
            let fixed = apply(broken, fix);
            assert_eq!(errors(&fixed), [], "{}\n{fixed}", fix.title);
        }
        let rank = report.fixes.iter().position(|fix| is_right(&fix.title));
        let is_preferred = report.fixes.first().is_some_and(|fix| fix.is_preferred);
        self.cases += 1;
        self.offered += usize::from(rank.is_some());
        self.first += usize::from(rank == Some(0));
        self.rightly_preferred += usize::from(is_preferred && rank == Some(0));
        self.wrongly_preferred += usize::from(is_preferred && rank != Some(0));
    }
}

fn errors(text: &str) -> Vec<Diagnostic> {
    let mut errors = analysis::errors(&read::text(text, Language::Asp));
    errors.retain(Diagnostic::is_error);
    errors
}

fn programs(folder: &Path, texts: &mut Vec<String>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            programs(&path, texts);
        } else if Language::from_path(&path) == Some(Language::Asp) {
            let text = std::fs::read_to_string(path).unwrap_or_default();
            if text.len() < LONGEST_FILE && errors(&text).is_empty() {
                texts.push(text);
            }
        }
    }
}

/// The last variable of the head gets a name that is like no other.
fn rename_one(text: &str, rule: &Clause, tally: &mut Tally) {
    let mut last = None;
    for term in rule.head_atoms().flat_map(|atom| &atom.arguments) {
        term.visit_variables(&mut |_, span| last = Some(span.range()));
    }
    let Some(range) = last else { return };
    let broken = format!("{}Qq{}", &text[..range.start], &text[range.end..]);
    tally.add(&broken, |title| title == format!("Change `Qq` to `{}`", &text[range.clone()]));
}

/// The body loses an atom of one argument.
fn drop_a_domain(text: &str, rule: &Clause, tally: &mut Tally) {
    let atoms = rule.body.iter().filter_map(Literal::positive);
    for atom in
        atoms.filter(|it| matches!(&it.arguments[..], [only] if only.as_variable().is_some()))
    {
        let range = atom.span.range();
        let broken = format!("{}#true{}", &text[..range.start], &text[range.end..]);
        let wanted = format!("`{}` in the body", text[range].replace(' ', ""));
        tally.add(&broken, |title| title.ends_with(&wanted));
    }
}

#[test]
#[ignore = "needs the corpus"]
fn the_fixes_mend_broken_corpus_programs() {
    let corpus = std::env::var("MGTP_CORPUS").expect("MGTP_CORPUS names the corpus");
    let mut texts = Vec::new();
    programs(&Path::new(&corpus).join("asp"), &mut texts);
    let (mut renamed, mut dropped) = (Tally::default(), Tally::default());
    for text in &texts {
        let program = read::text(text, Language::Asp);
        let rules = program.clauses.iter().filter(|rule| !rule.variables.is_empty());
        for rule in rules.take(MOST_PER_FILE) {
            rename_one(text, rule, &mut renamed);
            drop_a_domain(text, rule, &mut dropped);
        }
    }
    println!("{renamed:?}\n{dropped:?}");
    assert!(renamed.offered >= 375 && renamed.first >= 360 && renamed.rightly_preferred >= 255);
    assert!(dropped.offered >= 215 && dropped.first >= 170 && dropped.rightly_preferred >= 120);
    // Some of these are right, and differ only in spelling. Others lost the only clue to their meaning.
    assert!(renamed.wrongly_preferred <= 4 && dropped.wrongly_preferred <= 9);
}
