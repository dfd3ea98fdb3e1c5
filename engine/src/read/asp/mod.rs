//! The reader for answer-set programs.
//!
//! The lexer cuts the text into statements, and `tree-sitter-clingo` parses each. That grammar
//! follows a later clingo than 5.8, so [`parsable`] and [`term`] make up for the differences:
//!
//! | Text | The grammar | clingo 5.8, and this reader |
//! |---|---|---|
//! | `a :- .`, `X == Y`, `0o10`, `#const a = @f.`, a `#!` line | rejects | accept |
//! | `%*! … *%` | documentation, with its own syntax | a comment |
//! | `-2**2` | `-(2**2)` | `(-2)**2` |
//! | `^`, `?`, `&` | one precedence | each binds tighter than the one before |
//! | `p(*)`, `f"…"`, `#sort` | accepts | reject |

mod constants;
mod faults;
mod file;
mod item;
mod lexer;
mod link;
mod literal;
mod parsable;
mod settings;
mod statement;
mod term;

pub(super) use lexer::Lexer;

use super::frontend::Frontend;
pub(super) use item::Item;

pub(super) static FRONTEND: Frontend = Frontend {
    grammar: || tree_sitter_clingo::LANGUAGE.into(),
    tokens: |text| lexer::Lexer::new(text, 0).collect(),
    respell: Some(parsable::parsable),
    read: file::read,
    link: link::link,
    goal: link::goal,
};
