//! Collects the occurrences of names, and those in the directives that all languages share.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Occurrence, Role, Symbol, Usage};
use crate::program::{Constant, Documented, Mention, Predicate, Program, Variable};
use crate::read::prolog::Naming;
use crate::read::{self, TokenKind};
use crate::source::Span;
use crate::term::{Name, split_module};

/// How many heads of a predicate are searched for the names of its arguments.
const HEADS_SEARCHED: usize = 20;

pub(super) struct Builder<'a> {
    pub program: &'a Program,
    /// The one whose names are being added.
    pub statement: Span,
    /// In no order. One place may stand more than once.
    pub found: Vec<Occurrence>,
    pub usage: Usage,
    substituted: FxHashSet<Span>,
}

impl<'a> Builder<'a> {
    pub fn new(program: &'a Program) -> Self {
        let substituted = program.constant_uses.iter().map(|&(_, span)| span).collect();
        let (statement, found, usage) = Default::default();
        Self { program, statement, found, usage, substituted }
    }

    /// Whether the term there is a constant's value, and not what the text says.
    pub fn is_substituted(&self, span: Span) -> bool {
        self.substituted.contains(&span)
    }

    pub fn head(
        &mut self,
        predicate: Predicate,
        arguments: impl Iterator<Item = Option<Variable>> + Clone,
        names: &[Name],
    ) {
        let heads = self.usage.heads.entry(predicate).or_default();
        if heads.len() < HEADS_SEARCHED && arguments.clone().any(|argument| argument.is_some()) {
            let name = |variable: Variable| names[variable.index()].clone();
            heads.push(arguments.map(|argument| argument.map(name)).collect());
        }
    }

    /// A row of a table defines its predicate as a whole. Its cells are data, and name nothing.
    pub fn row(&mut self, predicate: &Predicate) {
        self.add(self.statement, Symbol::of(predicate), Role::Definition, false);
    }

    pub fn variable(&mut self, span: Span, variable: Variable, role: Role) {
        self.add(span, Symbol::Variable(self.statement, variable.index()), role, false);
    }

    pub fn directives(&mut self) {
        let program = self.program;
        let modes = program.modes.iter().map(|mode| &mode.mention);
        modes.chain(&program.dynamic).for_each(|it| self.mention(it, Role::Declaration));
        let naming = Naming::new(program);
        naming.calls.iter().for_each(|it| self.mention(it, Role::Call));
        naming.mentions.iter().for_each(|it| self.mention(it, Role::Mention));
        program.indirect_calls.iter().for_each(|it| self.mention(it, Role::Call));
        let others = [&program.shown, &program.deterministic, &program.tabled, &program.mentions];
        others.into_iter().flatten().for_each(|it| self.mention(it, Role::Mention));
        for Documented { mention, .. } in &program.prolog.documented {
            if program.prolog.modules.predicates.contains(&mention.predicate) {
                self.mention(mention, Role::Mention);
            }
        }
        for declaration in &program.declarations {
            self.statement = declaration.span;
            let symbol = Symbol::Predicate(declaration.name.clone(), declaration.positions.len());
            self.add(declaration.name_span, symbol, Role::Declaration, false);
        }
        for constant in &program.constants {
            self.statement = constant.span;
            let symbol = Symbol::Function(constant.name.clone(), 0);
            self.add(constant.name_span, symbol, Role::Definition, false);
            self.names_in_value(constant);
        }
        for (name, span) in &program.constant_uses {
            self.statement = *span;
            self.add(*span, Symbol::Function(name.clone(), 0), Role::Mention, false);
        }
    }

    /// The program has only the evaluated value, so its names are taken from the tokens.
    fn names_in_value(&mut self, constant: &Constant) {
        let start = constant.name_span.range().end;
        let rest = Span::new(constant.span.file, start..constant.span.range().end);
        let text = self.program.sources.text(rest);
        let mut tokens = read::tokens(text, self.program.language).into_iter().peekable();
        // For each open bracket, the function whose arguments it holds.
        let mut open: Vec<Option<usize>> = Vec::new();
        let mut function = None;
        while let Some(token) = tokens.next() {
            let has_arguments = tokens.peek().is_some_and(|next| next.text(text) == "(");
            match token.kind {
                TokenKind::Name if !(has_arguments && token.text(text) == "abs") => {
                    let Range { start: from, end: to } = token.range();
                    let name = token.text(text).trim_matches('\'').into();
                    function = has_arguments.then_some(self.found.len());
                    let symbol = Symbol::Function(name, usize::from(has_arguments));
                    self.add(
                        Span::new(rest.file, start + from..start + to),
                        symbol,
                        Role::Mention,
                        false,
                    );
                }
                TokenKind::Open => open.push(function.take()),
                TokenKind::Close => _ = open.pop(),
                TokenKind::Comma => {
                    if let Some(&Some(at)) = open.last()
                        && let Symbol::Function(_, arity) = &mut self.found[at].symbol
                    {
                        *arity += 1;
                    }
                }
                _ => {}
            }
        }
    }

    fn mention(&mut self, mention: &Mention, role: Role) {
        self.statement = mention.span;
        if let Some(span) = self.name_in(mention.name_span, &mention.predicate.name) {
            self.add(span, Symbol::of(&mention.predicate), role, mention.predicate.negative);
        }
    }

    /// None for what a reader made up, such as the unifications of a grammar rule.
    pub fn name_in(&self, span: Span, name: &str) -> Option<Span> {
        let (whole, name) = (self.program.sources.text(span), split_module(name).1);
        let text = whole.trim_start_matches(|it: char| it.is_whitespace() || "()".contains(it));
        let length = if text.starts_with('\'') {
            text.rfind('\'').filter(|&close| close > 0)? + 1
        } else if matches!((text, name), ("⊤", "true") | ("⊥", "false")) {
            text.len()
        } else {
            text.starts_with(name).then_some(name.len())?
        };
        let start = span.range().start + whole.len() - text.len();
        Some(Span::new(span.file, start..start + length))
    }

    pub fn add(&mut self, span: Span, symbol: Symbol, role: Role, is_negative: bool) {
        if span.start < span.end {
            let statement = self.statement;
            self.found.push(Occurrence { span, statement, symbol, role, is_negative });
        }
    }
}
