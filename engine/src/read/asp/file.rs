//! Reads one file, a statement at a time, so that an error cannot spread past its statement.

use std::path::PathBuf;
use std::sync::Arc;

use super::FRONTEND;
use super::faults::{invalid_token, rejected};
use super::item::Item;
use super::lexer::{Lexer, may_go_on};
use super::statement::simple_fact;
use super::term::Lowerer;
use crate::budget::Stop;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::asp::Part;
use crate::read::lexer::{indentation, next_line};
use crate::read::limits::{MAX_ERRORS, MAX_STATEMENT_TOKENS, too_long, too_many_errors};
use crate::read::reading::Reading;
use crate::read::statement::{Cache, Lowered, Parser, Shift, Statement, Statements, missing_stop};
use crate::read::{Token, TokenKind};
use crate::source::{FileId, Span};
use crate::term::Name;

/// About what one token adds to the program.
const BYTES_PER_TOKEN: usize = 100;

/// As in clingo, an included file starts in the part that is open, and `base` follows every file.
pub(super) fn read(reading: &mut Reading, file: FileId) -> Result<(), Stop> {
    read_statements(reading, file)?;
    reading.part = None;
    Ok(())
}

fn read_statements(reading: &mut Reading, file: FileId) -> Result<(), Stop> {
    let text = Arc::clone(reading.program.sources.get(file).text());
    let mut reader = FileReader { reading, parser: Parser::new(&FRONTEND) };
    let (mut tokens, mut offset, mut errors) = (Vec::new(), 0, 0);
    loop {
        offset = reader.take_known_lines(file, &text, offset)?;
        cut(&text, offset, &mut tokens);
        if tokens.is_empty() {
            return Ok(());
        }
        let mut statement = Statement { file, text: &text, tokens: &tokens };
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
                return Ok(());
            }
            program.diagnostics.push(*fault);
            program.broken.push(statement.span());
        }
        offset = statement.span().range().end;
    }
}

/// Puts the tokens from `offset` to the next full stop into `tokens`, without comments.
fn cut(text: &str, offset: usize, tokens: &mut Vec<Token>) {
    tokens.clear();
    for token in Lexer::new(text, offset).filter(|token| token.kind != TokenKind::Comment) {
        tokens.push(token);
        if token.kind == TokenKind::FullStop {
            break;
        }
    }
}

struct FileReader<'a, 'r> {
    reading: &'a mut Reading<'r>,
    parser: Parser,
}

/// Those of the `#program` part that is open.
fn parameters<'r>(reading: &'r Reading) -> &'r [Name] {
    reading.part.map_or(&[], |part| &reading.program.asp.parts[part].parameters)
}

impl FileReader<'_, '_> {
    /// None in a part with parameters, since they change what the same text means.
    fn cache(&mut self) -> Option<&mut Statements<Item>> {
        let has_parameters = !parameters(self.reading).is_empty();
        self.reading.cache.as_mut().filter(|_| !has_parameters).map(|cache| &mut cache.asp)
    }

    /// Takes the lines after `offset` that are each a statement that was read before, and says
    /// where they end.
    fn take_known_lines(
        &mut self,
        file: FileId,
        text: &str,
        mut offset: usize,
    ) -> Result<usize, Stop> {
        while let Some(cache) = self.cache()
            && let Some(line) = next_line(text, offset)
            && let Some((items, tokens)) = cache.get_whole(&text[line.clone()])
        {
            offset = line.end;
            self.reading.hold(tokens * BYTES_PER_TOKEN)?;
            self.add_all(Span::new(file, line), items)?;
        }
        Ok(offset)
    }

    fn take(&mut self, statement: Statement) -> Result<Lowered<()>, Stop> {
        let span = statement.span();
        if statement.tokens.len() > MAX_STATEMENT_TOKENS {
            return Ok(Err(too_long(span).into()));
        }
        if let Some(fault) = invalid_token(statement) {
            return Ok(Err(fault.into()));
        }
        if let [first, code, _] = statement.tokens
            && (first.text(statement.text), code.kind) == ("#script", TokenKind::String)
        {
            self.add(span, Item::Unsupported(statement.span_of(*first), "a script"))?;
            return self.add(span, Item::Script).map(Ok);
        }
        if statement.last().kind == TokenKind::FullStop
            && self.reading.part.is_none()
            && let Some(fact) = simple_fact(statement)
        {
            return self.add(span, Item::Statement(fact)).map(Ok);
        }
        match self.lower(statement)? {
            Ok(items) => self.add_all(span, items).map(Ok),
            Err(fault) => Ok(Err(fault)),
        }
    }

    /// The statement's items, with spans that count from its start.
    fn lower(&mut self, statement: Statement) -> Result<Lowered<Vec<Item>>, Stop> {
        let span = statement.span();
        let written = &statement.text[span.range()];
        if let Some(items) = self.cache().and_then(|cache| cache.get(written)) {
            return Ok(Ok(items));
        }
        let has_stop = statement.last().kind == TokenKind::FullStop;
        let node = match self.parser.parse(statement, rejected, self.reading.budget)? {
            Ok(_) if !has_stop => return Ok(Err(missing_stop(statement).into())),
            Ok(node) => node,
            Err(fault) => return Ok(Err(fault)),
        };
        let lowerer = Lowerer {
            text: written,
            parameters: parameters(self.reading),
            variables: Default::default(),
            warnings: Vec::new(),
            unsupported: None,
        };
        let mut lowered = lowerer.items(node);
        match (&mut lowered, self.cache()) {
            (Ok(items), Some(cache)) if statement.text.len() <= Cache::MAX_FILE_BYTES => {
                let is_whole =
                    !may_go_on(statement.tokens[0].text(statement.text)) || written.ends_with(']');
                cache.insert(written, items, is_whole.then_some(statement.tokens.len()));
            }
            (Ok(_), _) => {}
            (Err(fault), _) => Shift::to(span).diagnostic(fault),
        }
        Ok(lowered)
    }

    /// The lines up to the one with the fault, or the one before, if they lack only a full stop.
    fn before_missing_stop<'t>(
        &mut self,
        statement: Statement<'t>,
        fault: Span,
    ) -> Result<Option<Statement<'t>>, Stop> {
        let margin = |offset: u32| indentation(statement.text, offset as usize);
        let first_margin = margin(statement.tokens[0].start).unwrap_or(0);
        let reached = statement.tokens.partition_point(|token| token.start <= fault.start);
        let starts_line =
            |&at: &usize| margin(statement.tokens[at].start).is_some_and(|it| it <= first_margin);
        let Some(at) = (1..reached).rfind(starts_line) else { return Ok(None) };
        let first = Statement { tokens: &statement.tokens[..at], ..statement };
        let is_whole = first.last().kind.ends_operand()
            && at <= MAX_STATEMENT_TOKENS
            && self.parser.parse(first, missing_stop, self.reading.budget)?.is_ok();
        Ok(is_whole.then_some(first))
    }

    fn add_all(&mut self, statement: Span, items: Vec<Item>) -> Result<(), Stop> {
        items.into_iter().try_for_each(|mut item| {
            item.relocate(Shift::to(statement));
            self.add(statement, item)
        })
    }

    fn add(&mut self, span: Span, item: Item) -> Result<(), Stop> {
        let program = &mut self.reading.program;
        match item {
            Item::Statement(statement) => match self.reading.part {
                Some(part) => {
                    program.asp.parts[part].members.push(program.asp.other_parts.len());
                    program.asp.other_parts.push(statement);
                }
                None => self.reading.add_statement(statement),
            },
            Item::Query(goal) => program.asp.goals.push(goal),
            Item::Warning(warning) => program.diagnostics.push(*warning),
            Item::Unsupported(span, what) => program.unsupported.push(
                Diagnostic::new(Code::Unsupported, span, format!("{what} cannot be run here"))
                    .with_help("the file is still checked; run it with clingo"),
            ),
            Item::Show(mention) => {
                program.asp.hides_atoms = true;
                program.asp.shown.extend(mention.iter().map(|it| it.predicate.clone()));
                program.shown.extend(mention);
            }
            Item::Defined(mention) => program.dynamic.push(mention),
            Item::Projected(mention) => {
                program.asp.projected.push((mention.predicate.clone(), mention.span));
                program.mentions.push(mention);
            }
            Item::Constant(definition) => program.asp.definitions.push(definition),
            Item::Part(name, parameters) if name == "base" && parameters.is_empty() => {
                self.reading.part = None;
            }
            Item::Part(name, parameters) => {
                self.reading.part = Some(program.asp.parts.len());
                program.asp.parts.push(Part { span, name, parameters, members: Vec::new() });
            }
            Item::Incmode => _ = program.asp.incmode.get_or_insert(span),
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
