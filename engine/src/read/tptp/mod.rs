//! The reader for TPTP problems.

mod declaration;
mod forms;
mod formula;
mod input;
mod lexer;
mod selection;
mod sketch;

use std::path::{Path, PathBuf};

use super::frontend::Frontend;
use super::lexer::Lexer;
use super::reading::Reading;
use super::statement::{self, Advice, Data, Dialect, Statement, nearest, quote, syntax};
use crate::diagnostic::{Diagnostic, Edit};
use crate::program::Clause;
use crate::source::FileId;

pub(super) static FRONTEND: Frontend = Frontend {
    grammar: || tree_sitter_mgtp::LANGUAGE_TPTP.into(),
    tokens: |text| Lexer::new(text, lexer::classify).collect(),
    respell: None,
    read: |reading, file| statement::read(reading, file, &DIALECT),
    link: selection::link,
    // TPTP has no queries of its own.
    goal: super::mgtp::goal,
};

static DIALECT: Dialect = Dialect {
    frontend: &FRONTEND,
    classify: lexer::classify,
    is_infix: false,
    fact,
    lower: input::lower,
    advice,
    explain,
    locate,
};

fn fact(data: &mut Data) -> Option<Clause> {
    data.take("cnf").and_then(|()| data.take("("))?;
    let name = data.name()?;
    data.take(",")?;
    input::ASSUMED_ROLES.iter().find_map(|role| data.take(role))?;
    data.take(",")?;
    let atom = data.atom()?;
    data.take(")")?;
    data.finish(Some(name), atom)
}

/// Beside the file, under the library's root, then in the library that the problem lies in.
fn locate(reading: &Reading, file: FileId, path: &str) -> Vec<PathBuf> {
    let folder = reading.folder(file);
    let absolute = std::path::absolute(folder.join(".")).unwrap_or_default();
    let is_part = |it: &&Path| it.ends_with("Problems") || it.ends_with("Axioms");
    let own_library = absolute.ancestors().find(is_part).and_then(Path::parent);
    let problem = reading.roots.last().map(|&root| reading.folder(root));
    let roots =
        [Some(&*folder), problem.as_deref(), reading.settings.tptp_root.as_deref(), own_library];
    roots.into_iter().flatten().map(|root| root.join(path)).collect()
}

fn advice(found: &str) -> Option<Advice> {
    Some(match found {
        "->" | "→" | "⇒" => Advice::Write("=>"),
        "<->" | "↔" | "⇔" => Advice::Write("<=>"),
        "&&" | "∧" => Advice::Write("&"),
        "||" | "∨" | ";" => Advice::Write("|"),
        "¬" => Advice::Write("~"),
        "==" => Advice::Write("="),
        "≠" => Advice::Write("!="),
        "∀" => Advice::Write("!"),
        "∃" => Advice::Write("?"),
        "#" => Advice::Help("a comment starts with `%`"),
        _ if found.starts_with(|first: char| first.is_alphabetic() || first == '_') => {
            Advice::Help(
                "a plain name has ASCII letters only, and starts with one; quote any other",
            )
        }
        _ => return None,
    })
}

fn explain(statement: Statement) -> Option<Diagnostic> {
    let span = statement.span_of(statement.tokens[0]);
    let word = &statement.text[span.range()];
    if lexer::KEYWORDS.contains(&word) {
        return None;
    }
    let fault =
        syntax(span, format!("expected `cnf`, `fof`, `tff` or `include`, found {}", quote(word)));
    Some(match nearest(word, &["cnf", "fof", "tff", "include"]).filter(|_| word.len() > 2) {
        Some(near) => fault.with_fix(format!("Write `{near}`"), vec![Edit::replace(span, near)]),
        None => fault.with_help("a formula is written `fof(name, axiom, formula).`"),
    })
}
