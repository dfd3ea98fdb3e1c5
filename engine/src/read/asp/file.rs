//! Reads one file, a statement at a time, so that an error cannot spread past its statement.

use std::path::PathBuf;
use std::sync::Arc;

use super::faults::{invalid_token, rejected};
use super::parsable::parsable;
use super::statement::{Item, simple_fact};
use super::term::Lowerer;
use super::{FRONTEND, lexer};
use crate::budget::Stop;
use crate::diagnostic::{Code, Diagnostic};
use crate::read::TokenKind;
use crate::read::lexer::indentation;
use crate::read::limits::{MAX_ERRORS, MAX_STATEMENT_TOKENS, too_long, too_many_errors};
use crate::read::reading::Reading;
use crate::read::statement::{Lowered, Parser, Statement, missing_stop};
use crate::source::{FileId, Span};
use crate::term::Name;

/// About what one token adds to the program, in its statement and in the clause that mirrors it.
const BYTES_PER_TOKEN: usize = 200;

pub(super) fn read(reading: &mut Reading, file: FileId) -> Result<(), Stop> {
    let written = Arc::clone(reading.program.sources.get(file).text());
    let mut tokens = lexer::tokens(&written);
    let text = parsable(&written, &tokens);
    tokens.retain(|token| token.kind != TokenKind::Comment);
    let parser = Parser::new(&FRONTEND);
    let mut reader = FileReader { reading, written: &written, parser, part: None };
    let (mut rest, mut errors) = (&tokens[..], 0);
    while !rest.is_empty() {
        let stop = rest.iter().position(|token| token.kind == TokenKind::FullStop);
        let tokens = &rest[..stop.map_or(rest.len(), |at| at + 1)];
        let mut statement = Statement { file, text: &text, tokens };
        reader.reading.hold(tokens.len() * BYTES_PER_TOKEN)?;
        if let Err(mut fault) = reader.take(statement)? {
            if let Some(first) = reader.before_missing_stop(statement, fault.span)? {
                (statement, *fault) = (first, missing_stop(first));
            }
            let program = &mut reader.reading.program;
            errors += 1;
            if errors > MAX_ERRORS {
                program.diagnostics.push(too_many_errors(statement.span_of(tokens[0])));
                program.broken.push(Span::new(file, tokens[0].range().start..text.len()));
                break;
            }
            program.diagnostics.push(*fault);
            program.broken.push(statement.span());
        }
        rest = &rest[statement.tokens.len()..];
    }
    Ok(())
}

struct FileReader<'a, 'r> {
    reading: &'a mut Reading<'r>,
    written: &'a str,
    parser: Parser,
    /// The parameters of the `#program` part, unless it is `base`.
    part: Option<Vec<Name>>,
}

impl FileReader<'_, '_> {
    fn take(&mut self, statement: Statement) -> Result<Lowered<()>, Stop> {
        let span = statement.span();
        if statement.tokens.len() > MAX_STATEMENT_TOKENS {
            return Ok(Err(too_long(span).into()));
        }
        if let Some(fault) = invalid_token(Statement { text: self.written, ..statement }) {
            return Ok(Err(fault.into()));
        }
        let has_stop = statement.last().kind == TokenKind::FullStop;
        if let [first, code, _] = statement.tokens
            && (first.text(self.written), code.kind) == ("#script", TokenKind::String)
        {
            self.refuse(statement.span_of(*first), "a script");
            return self.add(span, Item::Script).map(Ok);
        }
        if has_stop
            && self.part.is_none()
            && let Some(fact) = simple_fact(statement)
        {
            self.reading.program.asp.statements.push(fact);
            return Ok(Ok(()));
        }
        let explain = |statement: Statement| rejected(statement, self.written);
        let node = match self.parser.parse(statement, explain, self.reading.budget)? {
            Ok(_) if !has_stop => return Ok(Err(missing_stop(statement).into())),
            Ok(node) => node,
            Err(fault) => return Ok(Err(fault)),
        };
        let mut lowerer = Lowerer {
            text: self.written,
            statement: span,
            parameters: self.part.as_deref().unwrap_or_default(),
            variables: Default::default(),
            warnings: Vec::new(),
            unsupported: None,
        };
        let item = match lowerer.item(node) {
            Ok(item) => item,
            Err(fault) => return Ok(Err(fault)),
        };
        self.reading.program.diagnostics.append(&mut lowerer.warnings);
        if let Some((span, what)) = lowerer.unsupported {
            self.refuse(span, what);
        }
        self.add(span, item).map(Ok)
    }

    /// The lines up to the one with the fault, or the one before, if they lack only a full stop.
    fn before_missing_stop<'t>(
        &mut self,
        statement: Statement<'t>,
        fault: Span,
    ) -> Result<Option<Statement<'t>>, Stop> {
        let margin = |offset: u32| indentation(statement.text, offset as usize);
        let own = margin(statement.tokens[0].start).unwrap_or(0);
        let reached = statement.tokens.partition_point(|token| token.start <= fault.start);
        let starts_line =
            |&at: &usize| margin(statement.tokens[at].start).is_some_and(|it| it <= own);
        let Some(at) = (1..reached).rfind(starts_line) else { return Ok(None) };
        let first = Statement { tokens: &statement.tokens[..at], ..statement };
        let is_whole = first.last().kind.ends_operand()
            && at <= MAX_STATEMENT_TOKENS
            && self.parser.parse(first, missing_stop, self.reading.budget)?.is_ok();
        Ok(is_whole.then_some(first))
    }

    fn refuse(&mut self, span: Span, what: &str) {
        let refusal =
            Diagnostic::new(Code::Unsupported, span, format!("{what} cannot be run here"));
        let refusal = refusal.with_help("the file is still checked; run it with clingo");
        self.reading.program.unsupported.push(refusal);
    }

    fn add(&mut self, span: Span, item: Item) -> Result<(), Stop> {
        let program = &mut self.reading.program;
        match item {
            Item::Statements(new) if self.part.is_some() => program.asp.other_parts.extend(new),
            Item::Statements(new) => program.asp.statements.extend(new),
            Item::Show(mention) => {
                program.asp.hides_atoms = true;
                program.asp.shown.extend(mention.iter().map(|it| it.predicate.clone()));
                program.shown.extend(mention);
            }
            Item::Defined(mention) => program.dynamic.push(mention),
            Item::Projected(mention) => program.mentions.push(mention),
            Item::Constant(definition) => program.asp.definitions.push(definition),
            Item::Part(parameters) => self.part = parameters,
            Item::Script => program.is_open = true,
            Item::Include(path, path_span) => {
                // clingo looks in the working folder too.
                let places = [self.reading.folder(span.file).join(&*path), PathBuf::from(&*path)];
                self.reading.include(span, path_span, &places)?;
            }
        }
        Ok(())
    }
}
