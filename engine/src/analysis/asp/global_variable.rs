//! `global-variable`: braces that were meant to range over a variable which the body has fixed.

use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::asp::{
    Aggregate, AggregateFunction, Element, Head, Literal, Sign, Statement, StatementKind, Term,
    TermKind,
};
use crate::program::{Program, Variable};
use crate::source::Span;
use crate::term::Comparison;

pub(super) fn global_variable(program: &Program, statement: &Statement) -> Vec<Diagnostic> {
    let mut aggregates = statement.aggregates().peekable();
    if aggregates.peek().is_none() || matches!(statement.kind, StatementKind::Rule(Head::Theory(_)))
    {
        return Vec::new();
    }
    let mut is_global = statement.global_variables();
    if let StatementKind::Rule(Head::Literal(head)) = &statement.kind {
        variables_of(head).into_iter().for_each(|it| is_global[it.index()] = true);
    }
    let checker = Checker { program, statement, is_global };
    let report = |aggregate: &Aggregate| match &aggregate.elements[..] {
        [only] if aggregate.guards.is_empty() || has_several_values(only) => None,
        [only] if aggregate.function == AggregateFunction::Set => checker.set(aggregate, only),
        [only] => checker.tuple(aggregate, only),
        _ => None,
    };
    aggregates.filter_map(report).collect()
}

struct Checker<'a> {
    program: &'a Program,
    statement: &'a Statement,
    is_global: Vec<bool>,
}

impl Checker<'_> {
    /// `#count { N : works(N,D) }`, where the body has `N`.
    fn tuple(&self, aggregate: &Aggregate, element: &Element) -> Option<Diagnostic> {
        let mut counted = Vec::new();
        element
            .tuple
            .iter()
            .for_each(|it| it.visit_variables(&mut |it, span| counted.push((it, span))));
        let &(variable, span) = counted.last()?;
        let is_extremum =
            matches!(aggregate.function, AggregateFunction::Min | AggregateFunction::Max);
        if counted.iter().any(|(it, _)| !self.is_global[it.index()])
            || !is_extremum && tests_existence(aggregate)
        {
            return None;
        }
        let name = self.name(variable);
        let message = format!("`{name}` is global, so the aggregate has at most one tuple");
        let report = self.report(span, message, variable);
        let mut locals = Vec::from_iter(element.literals().flat_map(variables_of));
        locals.retain(|it| !self.is_global[it.index()] && self.name(*it) != "_");
        locals.sort_unstable();
        locals.dedup();
        let [local] = locals[..] else {
            return Some(match self.moved_inside(variable, element) {
                Some(edits) => with_move(report, edits),
                None => report.with_help("count a variable that stands only inside the braces"),
            });
        };
        let local = self.name(local);
        let report = report.with_help(format!("did you mean `{local}`, which is local?"));
        Some(report.with_ranked_fix(
            format!("Change to `{local}`"),
            vec![Edit::replace(span, local)],
            false,
        ))
    }

    /// `{ assign(N,S) } 1 :- nurse(N), shift(S).`, whose bound holds for one atom at a time.
    fn set(&self, aggregate: &Aggregate, element: &Element) -> Option<Diagnostic> {
        let atom = element.literal.as_ref()?;
        if element.literals().flat_map(variables_of).any(|it| !self.is_global[it.index()]) {
            return None;
        }
        let is_head = !self.statement.body.iter().any(|member| member.span() == aggregate.span);
        let bound = |comparison| {
            let mut guards = aggregate.guards.iter().filter(|guard| guard.comparison == comparison);
            guards.next().map(|guard| guard.term.integer_value())
        };
        // `0 { p(X) } 1` is how a free choice used to be written.
        if bound(Comparison::GreaterOrEqual) == Some(Some(0))
            || !is_head && tests_existence(aggregate)
        {
            return None;
        }
        let own = variables_of(atom);
        let in_condition = Vec::from_iter(element.condition.iter().flat_map(variables_of));
        let is_candidate =
            |it: &&Variable| element.condition.is_empty() || in_condition.contains(it);
        let mut candidates = own.iter().rev().filter(is_candidate);
        let (variable, edits) =
            candidates.find_map(|&it| Some((it, self.moved_inside(it, element)?)))?;
        if own.iter().all(|&it| it == variable) && element.condition.is_empty() {
            return None;
        }
        let message =
            format!("`{}` is global, so the bound counts at most one atom", self.name(variable));
        Some(with_move(self.report(atom.span, message, variable), edits))
    }

    fn report(&self, span: Span, message: String, variable: Variable) -> Diagnostic {
        let report = Diagnostic::new(Code::GlobalVariable, span, message)
            .with_label("it has one value in each instance of the rule");
        match self.statement.body_literals().find(|it| variables_of(it).contains(&variable)) {
            Some(binder) => report.with_related(binder.span, "this makes it global"),
            None => report,
        }
    }

    /// The edits that make the variable local, and the text that they move, if only its domain
    /// makes it global.
    fn moved_inside(&self, variable: Variable, element: &Element) -> Option<(String, Vec<Edit>)> {
        let mut outside = 0;
        self.statement.visit_terms(&mut |term| {
            term.visit_variables(&mut |it, span| {
                outside += usize::from(it == variable && !element.span.covers(span))
            });
        });
        let domain = self.statement.body_literals().find(|it| variables_of(it) == [variable])?;
        if outside != 1 || domain.sign != Sign::Plain || domain.atom().is_none() {
            return None;
        }
        let source = self.program.sources.get(domain.span.file).text();
        let (before, after) =
            (&source[..domain.span.range().start], &source[domain.span.range().end..]);
        let removed = if let Some(rest) = after.trim_start().strip_prefix([',', ';']) {
            before.len()..source.len() - rest.trim_start().len()
        } else {
            let rest = before.trim_end();
            rest.strip_suffix([',', ';']).or(rest.strip_suffix(":-"))?.trim_end().len()
                ..domain.span.range().end
        };
        let text = quote(self.program, domain.span);
        let mut edits = vec![Edit::replace(Span::new(domain.span.file, removed), "")];
        if !element.condition.iter().any(|it| quote(self.program, it.span) == text) {
            let joint = if element.condition.is_empty() { " : " } else { ", " };
            edits.push(Edit::insert_after(
                element.span,
                [joint, self.program.sources.text(domain.span)].concat(),
            ));
        }
        edits.sort_by_key(|edit| edit.span);
        Some((text, edits))
    }

    fn name(&self, variable: Variable) -> &str {
        &self.statement.variables[variable.index()]
    }
}

fn with_move(report: Diagnostic, (domain, edits): (String, Vec<Edit>)) -> Diagnostic {
    let report = report
        .with_help(format!("to range over its values, have `{domain}` only inside the braces"));
    report.with_ranked_fix(format!("Move `{domain}` into the braces"), edits, false)
}

/// Whether its guards only ask if there is any tuple at all.
pub(super) fn tests_existence(aggregate: &Aggregate) -> bool {
    use Comparison::*;
    !aggregate.guards.is_empty()
        && aggregate.guards.iter().all(|guard| {
            matches!(
                (guard.comparison, guard.term.integer_value()),
                (Greater | LessOrEqual | Equal | NotEqual, Some(0))
                    | (GreaterOrEqual | Less, Some(1))
            )
        })
}

fn has_several_values(element: &Element) -> bool {
    let is_several = |term: &Term| {
        matches!(term.kind, TermKind::Interval(_) | TermKind::Pool(_) | TermKind::External(..))
    };
    let mut found = element.tuple.iter().any(|term| term.any(&is_several));
    for literal in element.literals() {
        found |= literal.atom().is_some_and(|atom| atom.pool.len() > 1);
        literal.visit_terms(&mut |term| found |= term.any(&is_several) && literal.atom().is_some());
    }
    found
}

fn variables_of(literal: &Literal) -> Vec<Variable> {
    let mut variables = Vec::new();
    literal
        .visit_terms(&mut |term| term.visit_variables(&mut |variable, _| variables.push(variable)));
    variables
}
