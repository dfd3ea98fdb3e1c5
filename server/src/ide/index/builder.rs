//! Collects the occurrences of names from the program form.

use std::ops::Range;

use mgtp_engine::program::{
    Atom, Clause, Connective, Constant, Formula, Language, Literal, Mention, Program, Query, Term,
    TermKind,
};
use mgtp_engine::read::prolog::Naming;
use mgtp_engine::read::{self, TokenKind};
use mgtp_engine::source::Span;
use rustc_hash::FxHashSet;

use super::{Occurrence, Role, Symbol};

/// In no order. One place may stand more than once.
pub fn occurrences(program: &Program) -> Vec<Occurrence> {
    let substituted = program.constant_uses.iter().map(|&(_, span)| span).collect();
    let statement = Span::default();
    let mut builder = Builder { program, substituted, statement, found: Vec::new() };
    builder.statements();
    builder.directives();
    builder.found
}

struct Builder<'a> {
    program: &'a Program,
    /// Where the term is a constant's value, and not what the text says.
    substituted: FxHashSet<Span>,
    statement: Span,
    found: Vec<Occurrence>,
}

impl Builder<'_> {
    fn statements(&mut self) {
        let program = self.program;
        program.clauses.iter().chain(&program.abducibles).for_each(|clause| self.clause(clause));
        program.queries.iter().chain(&program.directives).for_each(|query| self.query(query));
        for named in &program.formulas {
            self.statement = named.span;
            self.formula(&named.formula, if named.is_conjecture { None } else { Some(true) });
        }
    }

    fn directives(&mut self) {
        let program = self.program;
        let modes = program.modes.iter().map(|mode| &mode.mention);
        modes.chain(&program.dynamic).for_each(|it| self.mention(it, Role::Declaration));
        if program.language == Language::Prolog {
            let naming = Naming::new(program);
            naming.calls.iter().for_each(|it| self.mention(it, Role::Call));
            naming.mentions.iter().for_each(|it| self.mention(it, Role::Mention));
        }
        program.indirect_calls.iter().for_each(|it| self.mention(it, Role::Call));
        let others = [&program.shown, &program.deterministic, &program.tabled, &program.mentions];
        others.into_iter().flatten().for_each(|it| self.mention(it, Role::Mention));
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

    fn clause(&mut self, clause: &Clause) {
        self.statement = clause.span;
        clause.head_atoms().for_each(|atom| self.atom(atom, Role::Definition));
        clause.conditions().chain(&clause.body).for_each(|literal| self.literal(literal));
    }

    fn query(&mut self, query: &Query) {
        self.statement = query.span;
        query.body.iter().for_each(|literal| self.literal(literal));
    }

    fn literal(&mut self, literal: &Literal) {
        literal.visit(&mut |inner| match inner.positive().or(inner.negated()) {
            Some(atom) => self.atom(atom, Role::Call),
            None => inner.terms().iter().for_each(|term| self.term(term)),
        });
    }

    /// An axiom defines the atoms that it can make true. `polarity` is None in a conjecture.
    fn formula(&mut self, formula: &Formula, polarity: Option<bool>) {
        let opposite = polarity.map(|positive| !positive);
        match formula {
            Formula::Atom(atom) if polarity == Some(true) => self.atom(atom, Role::Definition),
            Formula::Atom(atom) => self.atom(atom, Role::Call),
            Formula::Not(inner) => self.formula(inner, opposite),
            Formula::Connected(connective, parts) => {
                for (at, part) in parts.iter().enumerate() {
                    let is_premise = *connective == Connective::Implies && at == 0;
                    self.formula(part, if is_premise { opposite } else { polarity });
                }
            }
            Formula::Quantified(_, bound, inner) => {
                for (variable, span) in bound {
                    let symbol = Symbol::Variable(self.statement, variable.index());
                    self.add(*span, symbol, Role::Definition, false);
                }
                self.formula(inner, polarity);
            }
            _ => {}
        }
    }

    fn atom(&mut self, atom: &Atom, role: Role) {
        if let Some(span) = self.name_in(atom.name_span, &atom.name) {
            self.add(span, Symbol::of(&atom.predicate()), role, atom.negative);
        }
        atom.arguments.iter().for_each(|term| self.term(term));
    }

    fn mention(&mut self, mention: &Mention, role: Role) {
        self.statement = mention.span;
        if let Some(span) = self.name_in(mention.name_span, &mention.predicate.name) {
            self.add(span, Symbol::of(&mention.predicate), role, mention.predicate.negative);
        }
    }

    fn term(&mut self, term: &Term) {
        if self.substituted.contains(&term.span) {
            return;
        }
        match &term.kind {
            TermKind::Variable(variable) => {
                let symbol = Symbol::Variable(self.statement, variable.index());
                self.add(term.span, symbol, Role::Mention, false);
            }
            TermKind::Function(name, arguments) => {
                if let Some(span) = self.functor(term.span, name, arguments) {
                    let symbol = Symbol::Function(name.clone(), arguments.len());
                    self.add(span, symbol, Role::Mention, false);
                }
            }
            _ => {}
        }
        term.children().for_each(|child| self.term(child));
    }

    /// The name stands before the first argument or, as a Prolog operator, after it.
    fn functor(&self, whole: Span, name: &str, arguments: &[Term]) -> Option<Span> {
        let gap = |start: u32, end: u32| {
            self.name_in(Span::new(whole.file, start as usize..end as usize), name)
        };
        let Some(first) = arguments.first() else { return gap(whole.start, whole.end) };
        let next = arguments.get(1).map_or(whole.end, |second| second.span.start);
        gap(whole.start, first.span.start).or_else(|| gap(first.span.end, next))
    }

    /// None for what a reader made up, such as the unifications of a grammar rule.
    fn name_in(&self, span: Span, name: &str) -> Option<Span> {
        let whole = self.program.sources.text(span);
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

    fn add(&mut self, span: Span, symbol: Symbol, role: Role, is_negative: bool) {
        if span.start < span.end {
            let statement = self.statement;
            self.found.push(Occurrence { span, statement, symbol, role, is_negative });
        }
    }
}
