//! All that is particular to one language. A new language is one more [`Frontend`].

use super::Token;
use super::reading::Reading;
use super::statement::Statement;
use crate::budget::Stop;
use crate::program::{Language, Program};
use crate::source::FileId;

pub(super) struct Frontend {
    pub grammar: fn() -> tree_sitter::Language,
    pub tokens: fn(&str) -> Vec<Token>,
    /// Gives the text for the grammar, if that differs from the language. Tokens keep their places.
    pub respell: Option<fn(Statement) -> String>,
    /// Adds the statements of one of the program's sources to the program.
    pub read: fn(&mut Reading, FileId) -> Result<(), Stop>,
    /// Resolves what depends on the whole program, once every file is read.
    pub link: fn(&mut Reading) -> Result<(), Stop>,
    /// Adds the query that is the whole of a source to a program that is already linked.
    pub goal: fn(&mut Program, FileId),
}

impl Frontend {
    pub fn parser(&self) -> tree_sitter::Parser {
        let mut parser = tree_sitter::Parser::new();
        parser
            .set_language(&(self.grammar)())
            .expect("the grammars are built for this tree-sitter");
        parser
    }

    /// The statement as the grammar is given it.
    pub fn parsable(&self, statement: Statement) -> String {
        match self.respell {
            Some(respell) => respell(statement),
            None => statement.text[statement.span().range()].into(),
        }
    }

    pub fn of(language: Language) -> &'static Frontend {
        match language {
            Language::Mgtp => &super::mgtp::FRONTEND,
            Language::Tptp => &super::tptp::FRONTEND,
            Language::Asp => &super::asp::FRONTEND,
            Language::Prolog => &super::prolog::FRONTEND,
        }
    }
}
