//! `domain`: a constraint argument that does not fit its declaration.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use super::wording::{arguments, quote};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Atom, Declaration, Literal, Position, Program, Term, TermKind};

pub(super) fn domain(program: &Program) -> Vec<Diagnostic> {
    if !program.dialect().has_constraint_atoms {
        return Vec::new();
    }
    let mut checker =
        DomainChecker { program, declared: FxHashMap::default(), reports: Vec::new() };
    program.declarations.iter().for_each(|declaration| checker.declare(declaration));
    program.visit_atoms(&mut |atom| checker.atom(atom));
    let clauses = program.clauses.iter().chain(&program.abducibles);
    let literals = clauses.flat_map(|clause| clause.body.iter().chain(clause.conditions()));
    let queries = program.queries.iter().flat_map(|query| &query.body);
    literals.chain(queries).for_each(|literal| checker.built_in(literal));
    checker.reports
}

struct DomainChecker<'a> {
    program: &'a Program,
    declared: FxHashMap<&'a str, Vec<&'a Declaration>>,
    reports: Vec<Diagnostic>,
}

impl<'a> DomainChecker<'a> {
    fn declare(&mut self, declaration: &'a Declaration) {
        let earlier = self.declared.entry(&declaration.name).or_default();
        if let Some(first) = earlier.first().filter(|it| it.positions != declaration.positions) {
            let message = format!("`{}` is already declared in another way", declaration.name);
            let first_text = quote(self.program, first.span);
            let report = Diagnostic::new(Code::Domain, declaration.name_span, message)
                .with_label(format!("disagrees with `{first_text}`"))
                .with_help("keep one of the declarations, or give this one a name of its own")
                .with_related(first.span, "first declared here");
            self.reports.push(report);
        }
        if earlier.iter().all(|other| other.positions.len() != declaration.positions.len()) {
            earlier.push(declaration);
        }
    }

    fn atom(&mut self, atom: &Atom) {
        let Some(declarations) = self.declared.get(&*atom.name) else {
            return atom.arguments.iter().for_each(|term| self.ordinary(term, Some(atom)));
        };
        let fitting = declarations.iter().find(|it| it.positions.len() == atom.arguments.len());
        let Some(&declaration) = fitting else {
            return self.reports.push(wrong_arity(atom, declarations[0]));
        };
        let before = self.reports.len();
        for (term, position) in atom.arguments.iter().zip(&declaration.positions) {
            match position {
                Position::Term => self.ordinary(term, Some(atom)),
                Position::Domain(domain) => self.subset(term, domain),
            }
        }
        for report in &mut self.reports[before..] {
            *report = report.clone().with_related(declaration.span, "declared here");
        }
    }

    fn built_in(&mut self, literal: &Literal) {
        if literal.atom().is_none() {
            literal.terms().iter().for_each(|term| self.ordinary(term, None));
        }
    }

    fn ordinary(&mut self, term: &Term, owner: Option<&Atom>) {
        if !is_subset(term) {
            return term.children().for_each(|child| self.ordinary(child, owner));
        }
        let help = match owner {
            Some(atom) if !self.declared.contains_key(&*atom.name) => {
                format!("declare `{}` first, as in `{}`", atom.name, declaration_for(atom))
            }
            _ => "a subset must be a whole argument, at a position that is given a domain".into(),
        };
        let text = quote(self.program, term.span);
        let message = format!("`{text}` is a subset, but no domain is declared for this position");
        self.reports.push(Diagnostic::new(Code::Domain, term.span, message).with_help(help));
    }

    fn subset(&mut self, term: &Term, domain: &RangeInclusive<i64>) {
        match &term.kind {
            TermKind::Complement(inner) => self.subset(inner, domain),
            TermKind::Range(ends) => {
                let [low, high] = ends.each_ref().map(|end| self.program.sources.text(end.span));
                let interval = format!("[{low}, {high}]");
                let report = Diagnostic::new(Code::Domain, term.span, "a range is not a subset")
                    .with_help(format!("write the interval `{interval}`"));
                let edits = vec![Edit::replace(term.span, &interval)];
                self.reports.push(report.with_fix(format!("Change to `{interval}`"), edits));
            }
            _ if is_subset(term) => term.children().for_each(|value| self.value(value, domain)),
            _ => self.value(term, domain),
        }
    }

    fn value(&mut self, term: &Term, domain: &RangeInclusive<i64>) {
        let fault = match &term.kind {
            TermKind::Integer(value) if domain.contains(value) => return,
            TermKind::Variable(_) => return,
            TermKind::Integer(_) => "is outside the domain",
            _ if term.is_arithmetic() => return self.ordinary(term, None),
            _ => "is not an integer of the domain",
        };
        let (text, low, high) = (quote(self.program, term.span), domain.start(), domain.end());
        let message = format!("`{text}` {fault} {low}..{high}");
        let help = format!("use a value from {low} to {high}, or change the declaration");
        self.reports.push(Diagnostic::new(Code::Domain, term.span, message).with_help(help));
    }
}

pub(crate) fn is_subset(term: &Term) -> bool {
    matches!(
        term.kind,
        TermKind::Set(_) | TermKind::Interval(_) | TermKind::Extraval(_) | TermKind::Complement(_)
    )
}

fn wrong_arity(atom: &Atom, declaration: &Declaration) -> Diagnostic {
    let (declared, given) = (arguments(declaration.positions.len()), atom.arguments.len());
    let message = format!("`{}` is declared with {declared}, but has {given} here", atom.name);
    Diagnostic::new(Code::Domain, atom.span, message)
        .with_help("give it one argument for each position of its declaration")
        .with_related(declaration.span, "declared here")
}

/// A declaration that the atom would fit.
fn declaration_for(atom: &Atom) -> String {
    let position = |term: &Term| {
        let mut greatest = 1;
        term.visit(&mut |inner| {
            if let TermKind::Integer(value) = inner.kind {
                greatest = greatest.max(value);
            }
        });
        if is_subset(term) { greatest.to_string() } else { "t".into() }
    };
    let positions: Vec<String> = atom.arguments.iter().map(position).collect();
    format!("declare {}({}).", atom.name, positions.join(", "))
}
