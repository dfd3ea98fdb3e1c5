//! The reader for answer-set programs.
//!
//! The lexer cuts the text into statements, and `tree-sitter-clingo` parses each. That grammar
//! follows a later clingo than 5.8, so [`parsable`] and [`term`] make up for the differences.

mod constants;
mod faults;
mod file;
mod lexer;
mod link;
mod literal;
mod mirror;
mod parsable;
mod plain;
mod statement;
mod term;

use super::frontend::Frontend;

pub(super) static FRONTEND: Frontend = Frontend {
    grammar: || tree_sitter_clingo::LANGUAGE.into(),
    tokens: lexer::tokens,
    read: file::read,
    link: link::link,
    goal: link::goal,
};
