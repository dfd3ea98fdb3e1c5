//! Reads a language whose statements stand alone, one statement at a time.
//!
//! The lexer cuts the text at full stops, tree-sitter parses each piece, and the language lowers
//! the tree. So an error cannot spread past its statement, and what an edit left unchanged comes
//! from the cache.

mod cache;
mod cut;
mod data;
mod faults;
mod item;
mod probe;
mod tree;

use std::path::PathBuf;
use std::sync::Arc;

pub(super) use cache::{Cache, Statements};
pub(super) use data::Data;
pub(super) use faults::{missing_stop, nearest, quote, syntax};
pub(super) use item::{Item, Selection, Shift, Unlinked};
pub(super) use probe::rejection;
pub(super) use tree::{Node, Parser, Variables};

use super::lexer::{Classify, indentation};
use super::limits::{MAX_ERRORS, too_many_errors};
use super::reading::Reading;
use super::{Frontend, Token, TokenKind};
use crate::budget::Stop;
use crate::diagnostic::Diagnostic;
use crate::program::Clause;
use crate::source::{FileId, Span};
use cut::{Cutter, Ending};

pub(super) type Lowered<T> = Result<T, Box<Diagnostic>>;

/// What is particular to one such language.
pub(super) struct Dialect {
    pub frontend: &'static Frontend,
    pub classify: Classify,
    /// Whether statements are literals joined by commas, as against one term with a full stop.
    pub is_infix: bool,
    /// Reads a ground fact straight from its tokens, if it is plain enough.
    pub fact: fn(&mut Data) -> Option<Clause>,
    pub lower: fn(Node) -> Lowered<Vec<Item>>,
    /// What was probably meant by text that is no token.
    pub advice: fn(&str) -> Option<Advice>,
    /// A better error than the parser's own for a statement that it rejects.
    pub explain: fn(Statement) -> Option<Diagnostic>,
    /// Where to look for an included file.
    pub locate: fn(&Reading, FileId, &str) -> Vec<PathBuf>,
}

pub(super) enum Advice {
    Write(&'static str),
    Help(&'static str),
}

/// Some tokens of a file, without comments. There is at least one.
#[derive(Clone, Copy)]
pub(super) struct Statement<'a> {
    pub file: FileId,
    /// The whole file.
    pub text: &'a str,
    pub tokens: &'a [Token],
}

impl<'a> Statement<'a> {
    pub fn span_of(self, token: Token) -> Span {
        Span::new(self.file, token.range())
    }

    pub fn last(self) -> Token {
        self.tokens[self.tokens.len() - 1]
    }

    pub fn span(self) -> Span {
        self.span_of(self.tokens[0]).to(self.span_of(self.last()))
    }

    /// The first token that ends after `offset`, counted from the statement's start.
    fn token_at(self, offset: usize) -> Token {
        let offset = self.tokens[0].start + offset as u32;
        let index = self.tokens.partition_point(|token| token.end <= offset);
        self.tokens.get(index).copied().unwrap_or(self.last())
    }

    fn with(self, tokens: &'a [Token]) -> Self {
        Self { tokens, ..self }
    }

    /// Whether `token` starts a line, no further in than the statement does.
    fn is_in_margin(self, token: Token) -> bool {
        let margin = || indentation(self.text, self.tokens[0].start as usize).unwrap_or(0);
        indentation(self.text, token.start as usize).is_some_and(|depth| depth <= margin())
    }
}

/// About what one token adds to the program, with its share of the clause.
const BYTES_PER_TOKEN: usize = 72;

pub(super) fn read(reading: &mut Reading, file: FileId, dialect: &Dialect) -> Result<(), Stop> {
    let text = Arc::clone(reading.program.sources.get(file).text());
    let parser = Parser::new(dialect.frontend);
    let mut reader = FileReader { reading, dialect, parser };
    let mut cutter = Cutter::new(file, &text, dialect);
    let mut errors = 0;
    loop {
        reader.take_known_lines(&text, &mut cutter)?;
        let Some((statement, ending)) = cutter.next_statement() else { break };
        reader.reading.hold(statement.tokens.len() * BYTES_PER_TOKEN)?;
        let Some((span, fault)) = reader.take(statement, ending)? else { continue };
        let program = &mut reader.reading.program;
        errors += 1;
        if errors > MAX_ERRORS {
            program.diagnostics.push(too_many_errors(statement.span_of(statement.tokens[0])));
            program.broken.push(Span::new(file, span.start as usize..text.len()));
            break;
        }
        program.diagnostics.push(*fault);
        program.broken.push(span);
        cutter.resume(span.end as usize);
    }
    Ok(())
}

struct FileReader<'a, 'r> {
    reading: &'a mut Reading<'r>,
    dialect: &'a Dialect,
    parser: Parser,
}

/// The text that is at fault, and why. Reading goes on after it.
type Fault = (Span, Box<Diagnostic>);

impl FileReader<'_, '_> {
    /// Most lines of a file that is being edited are each a statement that was read before.
    fn take_known_lines(&mut self, text: &str, cutter: &mut Cutter) -> Result<(), Stop> {
        while let Some(cache) = &mut self.reading.cache
            && let Some(line) = cutter.next_line()
            && let Some((items, tokens)) = cache.clauses.get_whole(&text[line.range()])
        {
            self.reading.hold(tokens * BYTES_PER_TOKEN)?;
            self.add(line, items)?;
            cutter.resume(line.end as usize);
        }
        Ok(())
    }

    fn take(&mut self, statement: Statement, ending: Ending) -> Result<Option<Fault>, Stop> {
        let fault = match ending {
            Ending::FullStop => None,
            Ending::Missing => Some((statement.span(), faults::missing_stop(statement).into())),
            Ending::Broken(span, fault) => return Ok(Some((span, fault))),
        };
        let mut data = Data::new(statement);
        if data.may_be_fact()
            && let Some(fact) = (self.dialect.fact)(&mut data)
        {
            self.reading.add_clause(fact);
            return Ok(fault);
        }
        match self.lower(statement, fault.is_none())? {
            Ok(items) => self.add(statement.span(), items).map(|()| fault),
            Err(fault) => Ok(self.split(statement)?.or(Some((statement.span(), fault)))),
        }
    }

    /// Takes a rejected statement as two, if a full stop at the end of a line makes both good.
    fn split(&mut self, statement: Statement) -> Result<Option<Fault>, Stop> {
        const MOST_TRIALS: usize = 8;
        let tokens = statement.tokens;
        let mut depth = 0;
        let outermost = (1..tokens.len()).filter(|&at| {
            depth += i32::from(tokens[at - 1].kind == TokenKind::Open);
            depth -= i32::from(tokens[at - 1].kind == TokenKind::Close);
            depth == 0 && statement.is_in_margin(tokens[at])
        });
        for at in outermost.take(MOST_TRIALS) {
            let written = statement.with(&tokens[..at]);
            let (first, fault) = match written.last().text(statement.text) {
                "," | ".." | ";" if at > 1 => {
                    (statement.with(&tokens[..at - 1]), faults::mistyped_stop(written))
                }
                _ if written.last().kind.ends_operand() => (written, faults::missing_stop(written)),
                _ => continue,
            };
            if let Ok(items) = self.lower(first, false)?
                && self.lower(statement.with(&tokens[at..]), false)?.is_ok()
            {
                self.add(first.span(), items)?;
                return Ok(Some((written.span(), fault.into())));
            }
        }
        Ok(None)
    }

    /// The statement's items, with spans that count from its start. It is whole if it was cut
    /// out as it stands, with its full stop.
    fn lower(&mut self, statement: Statement, is_whole: bool) -> Result<Lowered<Vec<Item>>, Stop> {
        let span = statement.span();
        let written = &statement.text[span.range()];
        if let Some(items) =
            self.reading.cache.as_mut().and_then(|cache| cache.clauses.get(written))
        {
            return Ok(Ok(items));
        }
        let Dialect { explain, frontend, .. } = self.dialect;
        let explain = |it: Statement| explain(it).unwrap_or_else(|| rejection(it, frontend));
        let mut lowered = match self.parser.parse(statement, explain, self.reading.budget)? {
            Ok(node) => (self.dialect.lower)(node),
            Err(fault) => return Ok(Err(fault)),
        };
        match (&mut lowered, &mut self.reading.cache) {
            (Ok(items), Some(cache)) if statement.text.len() <= Cache::MAX_FILE_BYTES => {
                cache.clauses.insert(written, items, is_whole.then_some(statement.tokens.len()));
            }
            (Ok(_), _) => {}
            (Err(fault), _) => Shift::to(span).diagnostic(fault),
        }
        Ok(lowered)
    }

    fn add(&mut self, statement: Span, items: Vec<Item>) -> Result<(), Stop> {
        items.into_iter().try_for_each(|mut item| {
            item.relocate(Shift::to(statement));
            item.add_to(self.reading, self.dialect)
        })
    }
}
