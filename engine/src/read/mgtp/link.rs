//! What depends on the whole program: constants, declarations, intervals, `succ` and `pred`.

use std::mem::take;
use std::ops::RangeInclusive;

use rustc_hash::{FxHashMap, FxHashSet};

use super::constants::{Constants, bare_name, fold};
use super::successor::Successors;
use crate::budget::{Budget, Stop};
use crate::diagnostic::{Code, Diagnostic};
use crate::program::{Atom, Clause, Constant, Declaration, Language, Literal, LiteralKind};
use crate::program::{Position, Program, Query, Term, TermKind, Variable};
use crate::read::reading::Reading;
use crate::read::statement::{Lowered, quote, syntax};
use crate::read::{Settings, Token, TokenKind};
use crate::source::{FileId, Source, Sources, Span};
use crate::term::Name;

pub(super) fn link(reading: &mut Reading) -> Result<(), Stop> {
    let program = &mut reading.program;
    for (name, value) in &reading.settings.constants {
        let given = given_constant(program, name, value);
        program.given_constants.extend(given);
    }
    let mut constants = Constants::evaluate(&mut program.constants, &mut program.given_constants);
    for (span, shape) in take(&mut reading.unlinked.declarations) {
        match declaration(span, shape, &mut constants) {
            Ok(declaration) => program.declarations.push(declaration),
            Err(fault) => program.diagnostics.push(*fault),
        }
    }
    let mut linker = Linker::new(program, constants);
    if !linker.is_idle() {
        let constants = program.constants.iter().chain(&program.given_constants);
        let names = FxHashSet::from_iter(constants.map(|constant| constant.name.clone()));
        program.unpack_for_constants(|name| names.contains(name));
        // Each constraint atom is checked against its domains.
        if !program.declarations.is_empty() {
            program.unpack();
        }
        for clause in program.clauses.iter_mut().chain(&mut program.abducibles) {
            reading.budget.tick()?;
            if !program.tables.has(clause.span.file) {
                linker.clause(clause);
            }
        }
    }
    linker.finish(program);
    Ok(())
}

pub(in crate::read) fn goal(program: &mut Program, file: FileId) {
    let mut read = unlinked(program.sources.clone(), file);
    program.diagnostics.append(&mut read.diagnostics);
    program.broken.append(&mut read.broken);
    if let Some(query) = read.queries.first() {
        let tokens = (super::FRONTEND.tokens)(program.sources.get(file).text());
        let is_code = |token: &&Token| token.kind != TokenKind::Comment;
        if let Some(extra) = tokens.iter().filter(is_code).find(|it| it.start >= query.span.end) {
            let span = Span::new(file, extra.range());
            program.diagnostics.push(syntax(span, "expected one goal; join its parts with `,`"));
        }
        program.queries.push(query.clone());
    }
    let constants = Constants::of(program.constants.iter().chain(&program.given_constants));
    Linker::new(program, constants).finish(program);
}

/// The statements of one of `sources`, on their own.
fn unlinked(sources: Sources, file: FileId) -> Program {
    let (settings, budget) = (Settings::default(), Budget::unlimited());
    let mut reading = Reading::new(Language::Mgtp, &settings, None, &budget);
    reading.program.sources = sources;
    (super::FRONTEND.read)(&mut reading, file).expect("an unlimited budget does not run out");
    reading.program
}

/// Reads `-c name=value` as the source `<constant>`, so that its faults have a place.
fn given_constant(program: &mut Program, name: &str, value: &str) -> Option<Constant> {
    let text = format!("#const {name} = {value}.");
    let length = text.len();
    let file = program.sources.add(Source::new("<constant>", text));
    let mut read = unlinked(program.sources.clone(), file);
    let whole = Span::new(file, 0..length);
    let constant = read.constants.pop().filter(|constant| constant.span == whole);
    if constant.is_none() || !read.diagnostics.is_empty() {
        let message = format!("expected one term as the value of {}", quote(name));
        let fault = read.diagnostics.into_iter().next().unwrap_or_else(|| syntax(whole, message));
        program.diagnostics.push(Diagnostic { fixes: Vec::new(), ..fault });
    }
    constant
}

fn declaration(span: Span, shape: Atom, constants: &mut Constants) -> Lowered<Declaration> {
    if shape.negative {
        return Err(syntax(shape.span, "expected a name without a sign in a declaration").into());
    }
    let position = |mut term: Term| {
        if bare_name(&term).is_some_and(|name| name == "t") {
            return Ok(Position::Term);
        }
        constants.substitute(&mut term);
        domain(term).map(Position::Domain)
    };
    let positions = shape.arguments.into_iter().map(position).collect::<Lowered<_>>()?;
    Ok(Declaration { span, name_span: shape.name_span, name: shape.name, positions })
}

fn domain(mut term: Term) -> Lowered<RangeInclusive<i64>> {
    let span = term.span;
    let refuse = |code, message: String| Box::new(Diagnostic::new(code, span, message));
    fold(&mut term).map_err(|(_, fault)| {
        refuse(Code::Domain, format!("cannot compute this domain: {fault}"))
    })?;
    let ends = match &term.kind {
        TermKind::Range(ends) => (&ends[0].kind, &ends[1].kind),
        size => (&TermKind::Integer(1), size),
    };
    let (&TermKind::Integer(low), &TermKind::Integer(high)) = ends else {
        let message = "expected `t`, a size such as `3`, or a range such as `0..9`";
        return Err(refuse(Code::Domain, message.into()));
    };
    if low > high {
        Err(refuse(Code::Domain, format!("the domain `{low}..{high}` has no values")))
    } else if high.abs_diff(low) >= Position::MAX_DOMAIN as u64 {
        Err(refuse(Code::Limit, format!("a domain has at most {} values", Position::MAX_DOMAIN)))
    } else {
        Ok(low..=high)
    }
}

struct Linker {
    constants: Constants,
    successors: Successors,
    shapes: FxHashMap<(Name, usize), Vec<Position>>,
}

impl Linker {
    fn new(program: &Program, constants: Constants) -> Self {
        let shape =
            |it: &Declaration| ((it.name.clone(), it.positions.len()), it.positions.clone());
        // Backwards, so that the first of two declarations holds.
        let shapes = program.declarations.iter().rev().map(shape).collect();
        Self { constants, successors: Successors::of(program), shapes }
    }

    fn is_idle(&self) -> bool {
        self.constants.is_empty() && self.shapes.is_empty() && self.successors.is_empty()
    }

    fn clause(&mut self, Clause { head, body, variables, .. }: &mut Clause) {
        let mut is_rewritten = self.literals(body, variables);
        for disjunct in head.iter_mut() {
            disjunct.atoms.iter_mut().for_each(|atom| self.atom(atom));
            is_rewritten |= self.literals(&mut disjunct.condition, variables);
        }
        if is_rewritten {
            let in_head = head.iter_mut().flat_map(|disjunct| {
                let atoms = disjunct.atoms.iter_mut().flat_map(|atom| &mut atom.arguments);
                atoms.chain(disjunct.condition.iter_mut().flat_map(Literal::terms_mut))
            });
            drop_unused(variables, in_head.chain(body.iter_mut().flat_map(Literal::terms_mut)));
        }
    }

    /// Whether a `not` became a comparison, which may leave an `_` unused.
    fn literals(&mut self, literals: &mut [Literal], variables: &[Name]) -> bool {
        let mut is_rewritten = false;
        for literal in literals {
            match &mut literal.kind {
                LiteralKind::Atom(atom) | LiteralKind::Not(atom) => self.atom(atom),
                _ => literal.terms_mut().iter_mut().for_each(|it| self.constants.substitute(it)),
            }
            let was_negated = literal.negated().is_some();
            self.successors.resolve(literal, variables);
            is_rewritten |= was_negated && literal.negated().is_none();
        }
        is_rewritten
    }

    fn atom(&mut self, atom: &mut Atom) {
        if !self.constants.is_empty() {
            atom.arguments.iter_mut().for_each(|term| self.constants.substitute(term));
        }
        if !self.shapes.is_empty()
            && let Some(shape) = self.shapes.get(&(atom.name.clone(), atom.arguments.len()))
        {
            let pairs = atom.arguments.iter_mut().zip(shape);
            pairs.filter(|(_, it)| **it != Position::Term).for_each(|(term, _)| as_subset(term));
        }
    }

    /// Links the queries, and hands over what was found on the way.
    fn finish(mut self, program: &mut Program) {
        for Query { body, variables, .. } in &mut program.queries {
            if self.literals(body, variables) {
                drop_unused(variables, body.iter_mut().flat_map(Literal::terms_mut));
            }
        }
        self.constants.uses.sort_by_key(|(_, span)| *span);
        program.constant_uses.append(&mut self.constants.uses);
        program.diagnostics.append(&mut self.constants.faults);
    }
}

fn as_subset(term: &mut Term) {
    match &mut term.kind {
        TermKind::Complement(inner) => as_subset(inner),
        TermKind::List(items, None) => {
            if let [low, high] = &items[..] {
                term.kind = TermKind::Interval(Box::new([low.clone(), high.clone()]));
            }
        }
        _ => {}
    }
}

/// Renumbers the variables of `terms`, leaving out those that do not occur.
fn drop_unused<'a>(names: &mut Vec<Name>, terms: impl Iterator<Item = &'a mut Term>) {
    fn renumber(term: &mut Term, used: &[Variable]) {
        if let TermKind::Variable(variable) = &mut term.kind {
            *variable = Variable(used.partition_point(|other| other < variable) as u32);
        }
        term.children_mut().for_each(|child| renumber(child, used));
    }
    let terms: Vec<&mut Term> = terms.collect();
    let mut used = Vec::new();
    terms.iter().for_each(|term| term.visit_variables(&mut |variable, _| used.push(variable)));
    used.sort_unstable();
    used.dedup();
    *names = used.iter().map(|variable| names[variable.index()].clone()).collect();
    terms.into_iter().for_each(|term| renumber(term, &used));
}
