//! Reads a file statement by statement, and finds its feet again after a mistake.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::chunks::{tokenize, tokenize_window};
use super::clause::Builder;
use super::conditional::Conditionals;
use super::mistake::{Mistake, syntax};
use super::parser::{Parser, Place};
use super::token::{Kind, Token};
use super::tree::{NodeId, Tree};
use super::{link, mode_comment, pldoc};
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::program::{Atom, Literal, Modules, Program, Term};
use crate::read::limits::{MAX_ERRORS, too_many_errors};
use crate::read::lookalike;
use crate::read::reading::Reading;
use crate::read::statement::Cache;
use crate::source::{FileId, Span};
use crate::term::Name;

/// A quote that is not closed turns the rest of the file inside out, so the rest is read anew.
/// That takes time, and is done only so often.
const MAX_RESTARTS: usize = 20;

/// The tokens of a whole file would take four times the memory of its text.
const WINDOW_BYTES: usize = 1 << 17;

pub(super) struct File<'r, 'a> {
    pub reading: &'r mut Reading<'a>,
    pub id: FileId,
    pub conditionals: Conditionals,
    /// What `"text"` was read as before the unit of tests that is open.
    pub outer_quotes: Option<crate::program::DoubleQuotes>,
    text: Arc<str>,
    /// A window on the file, without comments.
    tokens: Vec<Token>,
    /// The byte at which the next window starts.
    window_end: usize,
    comments: Vec<Token>,
    at: usize,
    restarts: usize,
}

pub(super) fn read(reading: &mut Reading, id: FileId) -> Result<(), Stop> {
    let text = reading.program.sources.get(id).text().clone();
    let (tokens, comments) = (Vec::new(), Vec::new());
    let mut file = File {
        reading,
        id,
        conditionals: Conditionals::default(),
        outer_quotes: None,
        text,
        tokens,
        window_end: 0,
        comments,
        at: 0,
        restarts: 0,
    };
    match file.reading.program.prolog.loading {
        Some(loader) => file.enter_module(file.reading.program.prolog.modules.of(loader).into()),
        None => file.load_tested_file()?,
    }
    file.detect_gnu_prolog();
    let mut tree = Tree::default();
    let broken_before = file.reading.program.broken.len();
    while file.look_ahead()? {
        if file.reading.program.broken.len() - broken_before >= MAX_ERRORS {
            file.give_up();
            break;
        }
        let first = file.at;
        if let Err(mistake) = file.statement(&mut tree)? {
            file.recover(first, mistake)?;
        }
        file.reading.hold(file.at.saturating_sub(first) * size_of::<Term>())?;
    }
    for &comment in &file.comments {
        let (span, written) = (file.span(comment), comment.text(&file.text));
        let program = &mut file.reading.program;
        if written.strip_prefix("/*").is_some_and(|inside| !inside.ends_with("*/")) {
            let opening = Span { end: span.start + 2, ..span };
            program.diagnostics.push(syntax(opening, "expected `*/` to close this comment"));
            program.broken.push(span);
        }
        program.modes.extend(mode_comment::mode(span, written));
        program.prolog.documented.extend(pldoc::mode_line(span, &file.text[span.range().start..]));
    }
    let undecided = file.conditionals.into_undecided(Span::new(id, 0..file.text.len()));
    file.reading.program.prolog.undecided.extend(undecided);
    Ok(())
}

/// The one term of a text, with or without a full stop, and the names of its variables.
pub(crate) fn term(
    text: &str,
    prolog: &crate::program::Prolog,
    budget: &Budget,
) -> Result<Option<(Term, Vec<crate::term::Name>)>, Stop> {
    // The parser looks back at the token before a mistake.
    let text = &format!("?- {}", if text.trim().is_empty() { "end_of_file" } else { text });
    let mut tokens = tokenize(text, 0, None, budget)?;
    tokens.retain(|token| token.kind != Kind::Comment);
    let (mut tree, file) = (Tree::default(), FileId::default());
    let mut parser =
        Parser { text, file, tokens: &tokens, at: 1, prolog, tree: &mut tree, depth: 0 };
    let root = parser.term(Place::Alone).ok();
    let root = root.filter(|_| matches!(parser.peek(0).kind, Kind::FullStop | Kind::End));
    let mut builder = Builder::new(&tree);
    Ok(root.and_then(|root| builder.term(root).ok()).map(|term| (term, builder.variables)))
}

pub(super) fn goal(program: &mut Program, file: FileId) {
    let text = program.sources.get(file).text().clone();
    let mut tokens = tokenize(&text, 0, None, &Budget::unlimited()).unwrap_or_default();
    tokens.retain(|token| token.kind != Kind::Comment);
    let mut tree = Tree::default();
    let (tokens, prolog) = (&tokens[..], &program.prolog);
    // The first token is the `?-`.
    let mut parser = Parser { text: &text, file, tokens, at: 1, prolog, tree: &mut tree, depth: 0 };
    let goal = parser.term(Place::Alone).and_then(|goal| match parser.peek(0).kind {
        Kind::FullStop | Kind::End if parser.peek(1).kind == Kind::End => Ok(goal),
        Kind::FullStop => {
            Err(syntax(parser.span(parser.peek(1)), "expected one goal; join goals with `,`")
                .into())
        }
        _ => Err(parser.expected_end()),
    });
    let span = Span::new(file, 0..text.len());
    let modules = &mut program.prolog.modules;
    modules.of_file.extend(modules.top.clone().map(|top| (file, top)));
    match goal.and_then(|goal| Ok((goal, Builder::new(&tree).query(span, &[goal])?))) {
        Ok((goal, mut query)) => {
            note_qualifiers(modules, &tree, goal, || name_starts(None, &query.body));
            link::link_query(program, &mut query);
            program.queries.push(query);
        }
        Err(mistake) => program.diagnostics.push(*mistake.diagnostic),
    }
    if tree.has_extension {
        program.unsupported.push(extension_in_query(span));
    }
}

/// Keeps the modules of the names that are `wanted`. Most terms with a colon are only data.
pub(super) fn note_qualifiers(
    modules: &mut Modules,
    tree: &Tree,
    root: NodeId,
    wanted: impl FnOnce() -> Option<FxHashSet<u32>>,
) {
    let qualified = tree.qualified(root);
    if qualified.is_empty() {
        return;
    }
    let wanted = wanted();
    for (span, module) in qualified {
        if wanted.as_ref().is_none_or(|starts| starts.contains(&span.start)) {
            modules.qualifiers.insert((span.file, span.start), module.into());
        }
    }
}

/// Where the names of the atoms start.
fn name_starts(head: Option<&Atom>, body: &[Literal]) -> Option<FxHashSet<u32>> {
    let mut starts = FxHashSet::from_iter(head.map(|head| head.name_span.start));
    for literal in body {
        literal.visit_atoms(&mut |atom| _ = starts.insert(atom.name_span.start));
    }
    Some(starts)
}

fn extension_in_query(span: Span) -> Diagnostic {
    Diagnostic::new(
        Code::Unsupported,
        span,
        "a query with a dict or a quasi quotation cannot be run",
    )
}

impl File<'_, '_> {
    fn span(&self, token: Token) -> Span {
        Span::new(self.id, token.range())
    }

    /// What follows in the file belongs to this module.
    pub fn enter_module(&mut self, name: Name) {
        let of_file = &mut self.reading.program.prolog.modules.of_file;
        if name == Modules::USER {
            of_file.remove(&self.id);
        } else {
            of_file.insert(self.id, name);
        }
    }

    fn tokenize_from(&mut self, offset: usize) -> Result<(), Stop> {
        self.comments.retain(|comment| comment.range().end <= offset);
        self.tokens.clear();
        (self.at, self.window_end) = (0, offset);
        self.look_ahead().map(drop)
    }

    /// Moves the window on until it holds two full stops, so that a statement can be read and the
    /// token after it seen. Says whether any token is left.
    fn look_ahead(&mut self) -> Result<bool, Stop> {
        let is_stop = |token: &&Token| token.kind == Kind::FullStop;
        while self.window_end < self.text.len()
            && self.tokens[self.at..].iter().filter(is_stop).nth(1).is_none()
        {
            self.tokens.drain(..std::mem::take(&mut self.at));
            let cache =
                self.reading.cache.as_mut().filter(|_| self.text.len() <= Cache::MAX_FILE_BYTES);
            let cache = cache.map(|cache| &mut cache.prolog);
            let window = self.window_end..self.window_end + WINDOW_BYTES;
            let (mut tokens, end) =
                tokenize_window(&self.text, window, cache, self.reading.budget)?;
            self.comments.extend(tokens.extract_if(.., |token| token.kind == Kind::Comment));
            self.tokens.append(&mut tokens);
            self.window_end = end;
        }
        Ok(self.at < self.tokens.len())
    }

    fn statement(&mut self, tree: &mut Tree) -> Result<Result<(), Mistake>, Stop> {
        let (root, span) = match self.term(tree) {
            Ok(read) => read,
            Err(mistake) => return Ok(Err(mistake)),
        };
        let added = match tree.compound(root) {
            Some(("end_of_file", [])) => {
                self.skip_rest(span);
                Ok(())
            }
            Some((":-", &[goal])) => self.directive(tree, span, goal)?,
            Some(("?-", &[goal])) => self.query(tree, span, goal)?,
            _ => self.clause(tree, span, root),
        };
        if let Err(mistake) = added {
            self.report(span, mistake);
        }
        Ok(Ok(()))
    }

    /// One term, and its span with the full stop.
    fn term(&mut self, tree: &mut Tree) -> Result<(NodeId, Span), Mistake> {
        tree.clear();
        let (text, tokens, first) = (&*self.text, &self.tokens[..], self.tokens[self.at]);
        let Program { prolog, diagnostics, broken, .. } = &mut self.reading.program;
        let mut parser =
            Parser { text, file: self.id, tokens, at: self.at, prolog, tree, depth: 0 };
        let read = parser.term(Place::Alone).and_then(|root| {
            let (start, next) = (parser.span(first), parser.peek(0));
            let starts_clause = next.kind.is_name() && next.starts_line(text);
            if next.kind == Kind::FullStop {
                Ok((root, start.to(parser.take())))
            } else if next.kind == Kind::End || starts_clause && !prolog.has_unknown_operators {
                let span = start.to(parser.tree.node(root).outer);
                diagnostics.push(parser.missing_full_stop());
                broken.push(span);
                Ok((root, span))
            } else {
                Err(parser.expected_end())
            }
        });
        self.at = parser.at;
        read
    }

    fn clause(&mut self, tree: &Tree, span: Span, root: NodeId) -> Result<(), Mistake> {
        let program = &mut self.reading.program;
        let clause = Builder::new(tree).clause(span, root)?;
        let names = || name_starts(clause.single_head(), &clause.body);
        note_qualifiers(&mut program.prolog.modules, tree, root, names);
        let is_taken = self.conditionals.is_taken();
        if is_taken == Some(false) {
            program.prolog.skipped_clauses.push(clause);
            return Ok(());
        }
        let reason = if tree.has_extension {
            Some("it uses a dict or a quasi quotation")
        } else {
            is_taken.is_none().then_some("it has a clause under an `:- if` that cannot be decided")
        };
        if let Some((reason, head)) = reason.zip(clause.single_head()) {
            link::mark_unknown(program, head.into(), reason);
        }
        // A packed fact would keep its name as it is written.
        if program.prolog.modules.is_flat() {
            self.reading.add_clause(clause);
        } else {
            program.clauses.push(clause);
        }
        Ok(())
    }

    /// Prolog takes `?-` as it takes `:-`. Here all but a declaration is a query.
    fn query(
        &mut self,
        tree: &Tree,
        span: Span,
        goal: NodeId,
    ) -> Result<Result<(), Mistake>, Stop> {
        if self.conditionals.is_taken() == Some(false) {
            return self.directive(tree, span, goal);
        }
        note_qualifiers(&mut self.reading.program.prolog.modules, tree, goal, || None);
        if self.declare(tree, span, goal)? {
            return Ok(Ok(()));
        }
        let program = &mut self.reading.program;
        if tree.has_extension {
            program.unsupported.push(extension_in_query(span));
        }
        let query = Builder::new(tree).query(span, &[goal]);
        Ok(query.map(|query| program.queries.push(query)))
    }

    /// What follows `end_of_file.` is not Prolog.
    fn skip_rest(&mut self, last: Span) {
        self.comments.retain(|comment| comment.start < last.end);
        self.window_end = self.text.len();
        if self.at < self.tokens.len() {
            let rest = Span::new(self.id, last.range().end..self.text.len());
            self.reading.program.broken.push(rest);
            self.at = self.tokens.len();
        }
    }

    fn give_up(&mut self) {
        let next = self.span(self.tokens[self.at]);
        self.reading.program.diagnostics.push(too_many_errors(next));
        self.reading.program.broken.push(Span { end: self.text.len() as u32, ..next });
    }

    /// Skips the rest of the statement that began with token number `first`.
    fn recover(&mut self, first: usize, mistake: Mistake) -> Result<(), Stop> {
        let start = self.span(self.tokens[first]);
        let read = &self.tokens[first..self.tokens.len().min(self.at + 1)];
        let open_quote = read.iter().filter(|token| token.kind.is_quoted()).find_map(|&token| {
            token.text(&self.text).find(['\n', '\r']).map(|length| (self.span(token), length))
        });
        if let Some((quote, length)) = open_quote
            && self.restarts < MAX_RESTARTS
            && !self.reading.program.prolog.has_unknown_operators
        {
            self.restarts += 1;
            let line = Span { end: quote.start + length as u32, ..quote };
            self.tokenize_from(line.range().end)?;
            let unindented = self.tokens.iter().position(|token| token.starts_line(&self.text));
            self.at = unindented.unwrap_or(self.tokens.len());
            let last = self.tokens[..self.at].last().map_or(line, |&token| self.span(token));
            self.report(start.to(last), syntax(line, "expected a quote to close this one").into());
            return Ok(());
        }
        let stop = self.tokens[self.at..].iter().position(|token| token.kind == Kind::FullStop);
        self.at = stop.map_or(self.tokens.len(), |stop| self.at + stop + 1);
        let mistake = self.lookalike(first).map_or(mistake, Mistake::from);
        self.report(start.to(self.span(self.tokens[self.at - 1])), mistake);
        Ok(())
    }

    /// A curly quote or the like in the statement, which is then the likely cause of its mistake.
    fn lookalike(&self, first: usize) -> Option<Diagnostic> {
        let is_suspect = |token: &&Token| {
            let written = token.text(&self.text);
            token.kind == Kind::Symbol
                && written.starts_with(|first| lookalike::plain(first) != first)
                && !self.reading.program.prolog.operators.contains(written)
        };
        let suspects = self.tokens[first..self.at].iter().filter(is_suspect);
        let spans: Vec<Span> = suspects.map(|&token| self.span(token)).collect();
        lookalike::diagnostic(&spans, &self.text)
    }

    /// Text that may be right, for all that the reader knows, is no syntax error.
    fn report(&mut self, statement: Span, Mistake { diagnostic, may_be_operator }: Mistake) {
        let program = &mut self.reading.program;
        program.broken.push(statement);
        let doubt = if self.conditionals.are_open() && diagnostic.code == Code::Syntax {
            "it stands under `:- if`, and may be meant for another Prolog system"
        } else if may_be_operator && program.prolog.has_unknown_operators {
            "it may use an operator of code that was not read"
        } else {
            return program.diagnostics.push(*diagnostic);
        };
        let message = format!("this statement is not read: {}", diagnostic.message);
        let unread = Diagnostic::new(Code::Unsupported, diagnostic.span, message).with_help(doubt);
        program.diagnostics.push(unread.clone().with_severity(Severity::Information));
        if self.conditionals.is_taken() != Some(false) {
            program.unsupported.push(unread);
            program.is_open = true;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::WINDOW_BYTES;
    use crate::program::Language;
    use crate::read;

    #[test]
    fn no_statement_is_lost_between_windows() {
        let rule = |number| format!("p({number}) :- % Not the end.\n  q({number}).\nr(.\n");
        let filler = format!("% {}.\n", "x".repeat(WINDOW_BYTES / 150));
        let text = String::from_iter((0..500).map(|number| rule(number) + &filler));
        let program = read::text(&text, Language::Prolog);
        assert_eq!((program.clauses.len(), program.diagnostics.len()), (500, 500));
        assert!(program.clauses.iter().all(|clause| clause.body.len() == 1));
        let ended = read::text(&format!("a.\nend_of_file.\n{text}"), Language::Prolog);
        assert_eq!((ended.clauses.len(), ended.diagnostics.len()), (1, 0));
    }
}
