//! What a statement is lowered to, and how that joins the program.

use super::Dialect;
use crate::budget::Stop;
use crate::diagnostic::Diagnostic;
use crate::program::{Atom, Clause, Constant, Formula, Literal, LiteralKind, Mention, Mode};
use crate::program::{Declared, NamedFormula, Query, Sketch, Term, TypeDeclaration};
use crate::read::reading::Reading;
use crate::source::{FileId, Span};
use crate::term::Name;

#[derive(Clone)]
pub(in crate::read) enum Item {
    Clause(Clause),
    Formula(NamedFormula),
    /// Beside a TPTP clause or formula with this role.
    NegatedConjecture(Span),
    Type(Box<TypeDeclaration>),
    Sketch(Box<Sketch>),
    Query(Query),
    Abducible(Clause),
    /// Its value is not yet evaluated.
    Constant(Constant),
    Shown(Mention),
    Deterministic(Mention),
    Mode(Mode),
    Declaration(Span, Atom),
    Include {
        span: Span,
        path_span: Span,
        path: Name,
        names: Option<Vec<(Name, Span)>>,
    },
    /// A named formula that cannot be run.
    Unsupported(Name, Box<Diagnostic>),
}

/// What has been read but can join the program only when all of it is known.
#[derive(Default)]
pub(in crate::read) struct Unlinked {
    pub declarations: Vec<(Span, Atom)>,
    pub selections: Vec<Selection>,
    pub unsupported: Vec<(Name, Diagnostic)>,
}

/// An include, and the formulas that it takes if not all.
pub(in crate::read) struct Selection {
    pub from: FileId,
    pub included: FileId,
    pub names: Option<Vec<(Name, Span)>>,
}

impl Item {
    pub(super) fn add_to(self, reading: &mut Reading, dialect: &Dialect) -> Result<(), Stop> {
        let Reading { program, unlinked, .. } = reading;
        match self {
            Item::Clause(clause) => program.clauses.push(clause),
            Item::Formula(formula) => program.formulas.push(formula),
            Item::NegatedConjecture(span) => program.negated_conjectures.push(span),
            Item::Type(declaration) => program.typing.declare(*declaration),
            Item::Sketch(sketch) => program.typing.sketches.push(*sketch),
            Item::Query(query) => program.queries.push(query),
            Item::Abducible(clause) => program.abducibles.push(clause),
            Item::Constant(constant) => program.constants.push(constant),
            Item::Shown(mention) => program.shown.push(mention),
            Item::Deterministic(mention) => program.deterministic.push(mention),
            Item::Mode(mode) => program.modes.push(mode),
            Item::Declaration(span, shape) => unlinked.declarations.push((span, shape)),
            Item::Unsupported(name, fault) => unlinked.unsupported.push((name, *fault)),
            Item::Include { span, path_span, path, names } => {
                let candidates = (dialect.locate)(reading, span.file, &path);
                if let Some(included) = reading.include(span, path_span, &candidates)? {
                    reading.unlinked.selections.push(Selection {
                        from: span.file,
                        included,
                        names,
                    });
                }
            }
        }
        Ok(())
    }

    pub(super) fn relocate(&mut self, shift: Shift) {
        match self {
            Item::Clause(clause) | Item::Abducible(clause) => shift.clause(clause),
            Item::Formula(named) => {
                shift.span(&mut named.span);
                shift.formula(&mut named.formula);
                shift.spans(named.sorts.iter_mut().flatten().flatten().map(|it| &mut it.span));
            }
            Item::Type(declaration) => {
                let TypeDeclaration { span, name_span, type_span, declared, .. } =
                    &mut **declaration;
                shift.spans([span, name_span, type_span]);
                if let Declared::Symbol(rank) = declared {
                    shift.spans(rank.arguments.iter_mut().map(|it| &mut it.span));
                    shift.span(&mut rank.result.span);
                }
            }
            Item::Sketch(sketch) => {
                shift.span(&mut sketch.span);
                shift.spans(sketch.names.iter_mut().map(|it| &mut it.span));
                shift.spans(sketch.formula_arguments.iter_mut().map(|it| &mut it.span));
            }
            Item::NegatedConjecture(span) => shift.span(span),
            Item::Query(query) => {
                shift.span(&mut query.span);
                shift.literals(&mut query.body);
            }
            Item::Constant(Constant { span, name_span, value, .. }) => {
                shift.spans([span, name_span]);
                shift.term(value);
            }
            Item::Shown(mention)
            | Item::Deterministic(mention)
            | Item::Mode(Mode { mention, .. }) => {
                shift.spans([&mut mention.span, &mut mention.name_span]);
            }
            Item::Declaration(span, shape) => {
                shift.span(span);
                shift.atom(shape);
            }
            Item::Include { span, path_span, names, .. } => {
                shift.spans([span, path_span]);
                shift.spans(names.iter_mut().flatten().map(|(_, span)| span));
            }
            Item::Unsupported(_, fault) => shift.diagnostic(fault),
        }
    }
}

/// Makes spans that count from the start of a statement count from the start of its file.
#[derive(Clone, Copy)]
pub(in crate::read) struct Shift {
    file: FileId,
    start: u32,
}

impl Shift {
    pub fn to(statement: Span) -> Self {
        Self { file: statement.file, start: statement.start }
    }

    pub fn diagnostic(self, fault: &mut Diagnostic) {
        self.span(&mut fault.span);
        self.spans(fault.related.iter_mut().map(|related| &mut related.span));
        let edits = fault.fixes.iter_mut().flat_map(|fix| &mut fix.edits);
        self.spans(edits.map(|edit| &mut edit.span));
    }

    pub fn span(self, span: &mut Span) {
        let Self { file, start } = self;
        *span = Span { file, start: span.start + start, end: span.end + start };
    }

    pub fn spans<'a>(self, spans: impl IntoIterator<Item = &'a mut Span>) {
        spans.into_iter().for_each(|span| self.span(span));
    }

    fn term(self, term: &mut Term) {
        self.span(&mut term.span);
        term.children_mut().for_each(|child| self.term(child));
    }

    fn atom(self, atom: &mut Atom) {
        self.spans([&mut atom.span, &mut atom.name_span]);
        atom.arguments.iter_mut().for_each(|term| self.term(term));
    }

    fn literals(self, literals: &mut [Literal]) {
        for literal in literals {
            self.span(&mut literal.span);
            match &mut literal.kind {
                LiteralKind::Atom(atom) | LiteralKind::Not(atom) => self.atom(atom),
                _ => literal.terms_mut().iter_mut().for_each(|term| self.term(term)),
            }
        }
    }

    fn clause(self, clause: &mut Clause) {
        self.span(&mut clause.span);
        self.spans(&mut clause.arrow);
        self.literals(&mut clause.body);
        for disjunct in &mut clause.head {
            self.span(&mut disjunct.span);
            disjunct.atoms.iter_mut().for_each(|atom| self.atom(atom));
            self.literals(&mut disjunct.condition);
        }
    }

    fn formula(self, formula: &mut Formula) {
        match formula {
            Formula::Truth(_) => {}
            Formula::Atom(atom) => self.atom(atom),
            Formula::Not(inner) => self.formula(inner),
            Formula::Connected(_, parts) => parts.iter_mut().for_each(|part| self.formula(part)),
            Formula::Quantified(_, variables, inner) => {
                self.spans(variables.iter_mut().map(|(_, span)| span));
                self.formula(inner);
            }
        }
    }
}
