//! Why a variable is unsafe, and how to mend it.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;

use super::scope::{Occurrence, Role};
use super::statement::Local;
use crate::analysis::range_restriction::Domains;
use crate::analysis::variable_fix::{constant_for, replace_all, variable_near};
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::asp::{
    BodyLiteral, Element, Head, Literal, Sign, Statement, StatementKind, Term, TermKind,
};
use crate::program::{Clause, Program, Variable};
use crate::source::Span;

/// Advice reads the whole statement for each variable. After this many bytes it is left out.
const MOST_WORK: usize = 5_000_000;

pub(super) struct Adviser<'a> {
    program: &'a Program,
    domains: OnceCell<(Domains<'a>, FxHashMap<Span, &'a Clause>)>,
    work: usize,
}

impl<'a> Adviser<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, domains: OnceCell::new(), work: 0 }
    }

    /// `own` has the occurrences of one variable in its scope, in the order of the text.
    pub fn report(
        &mut self,
        statement: &Statement,
        own: &[Occurrence],
        local: Option<Local>,
    ) -> Diagnostic {
        let variable = Variable(own[0].variable as u32);
        let name = statement.variables[variable.index()].as_str();
        let message = format!("`{name}` is unsafe: nothing gives it a value");
        let mut report = Diagnostic::new(Code::RangeRestriction, own[0].span, message);
        self.work += statement.span.range().len();
        if self.work > MOST_WORK {
            return report;
        }
        let (place, reason) = reason(statement, own, local, name);
        if place != report.span {
            report = report.with_related(place, &reason);
        }
        report = report.with_label(reason);
        if name == "_" {
            return report.with_help("put a constant or a bound variable in its place");
        }
        let spans: Vec<Span> = own.iter().map(|occurrence| occurrence.span).collect();
        let is_alone = spans.len() == 1;
        let mut helps = Vec::new();
        if let Some(meant) = variable_near(variable, &statement.variables, |_| is_alone) {
            helps.push(format!("write `{meant}` if that was meant"));
            report = report.with_fix(format!("Change to `{meant}`"), replace_all(&spans, meant));
        }
        let part = if local.is_some() { "condition" } else { "body" };
        let atom = self.binder(statement, variable, local.is_none());
        helps.push(match &atom {
            Some(atom) => format!("add an atom that binds it to the {part}, such as `{atom}`"),
            None => format!("add a positive atom that lists the values of `{name}` to the {part}"),
        });
        if let Some(atom) = atom {
            let edit = self.insertion(statement, local, &atom);
            report = report.with_fix(format!("Bind `{name}` with `{atom}`"), vec![edit]);
        }
        if is_alone && own[0].role == Role::Negated && is_plain_argument(statement, spans[0]) {
            helps.push("write `_` to mean \"for no value\"".into());
            report = report.with_fix("Change to `_`", replace_all(&spans, "_"));
        } else if let Some(constant) = constant_for(name).filter(|_| is_alone && name.len() > 2) {
            helps.push(format!("write `{constant}` if it is a constant"));
            report =
                report.with_fix(format!("Change to `{constant}`"), replace_all(&spans, &constant));
        }
        report.with_help(helps.join(", or "))
    }

    /// An atom that would bind the variable.
    fn binder(&self, statement: &Statement, variable: Variable, is_global: bool) -> Option<String> {
        let (domains, mirrors) = self.domains.get_or_init(|| {
            let rules = self.program.clauses.iter().filter(|it| !it.variables.is_empty());
            (Domains::new(self.program), rules.map(|clause| (clause.span, clause)).collect())
        });
        let clause = mirrors.get(&statement.span).copied();
        let ranging = |domain| format!("{domain}({})", statement.variables[variable.index()]);
        let evident = clause.and_then(|clause| domains.evident(clause, variable)).map(ranging);
        (evident.or_else(|| lifted(statement, variable).filter(|_| is_global)))
            .or_else(|| domains.fitting(clause?, variable).map(ranging))
    }

    fn insertion(&self, rule: &Statement, local: Option<Local>, atom: &str) -> Edit {
        let after = |span: Span, neck: &str| match self.program.sources.text(span).trim_end() {
            text if text.ends_with(neck) => Edit::insert_after(span, format!(" {atom}")),
            _ => Edit::insert_after(span, format!(" {neck} {atom}")),
        };
        match (local, rule.body.first(), &rule.kind) {
            (Some(Local { condition: [first, ..], .. }), ..) => {
                Edit::insert_before(first.span, format!("{atom}, "))
            }
            (Some(local), ..) => after(local.span, ":"),
            // The span of an aggregate leaves out its sign, so the atom goes after it.
            (None, Some(BodyLiteral::Aggregate(_, own) | BodyLiteral::Theory(own)), _) => {
                Edit::insert_after(own.span, format!(", {atom}"))
            }
            (None, Some(first), _) => Edit::insert_before(first.span(), format!("{atom}, ")),
            (None, None, StatementKind::External(own, _)) => after(own.span, ":"),
            (None, None, _) => after(Span { end: rule.span.end - 1, ..rule.span }, ":-"),
        }
    }
}

/// The occurrence that most seems to bind the variable, and why it does not.
fn reason(
    statement: &Statement,
    own: &[Occurrence],
    local: Option<Local>,
    name: &str,
) -> (Span, String) {
    let inside = local.is_none().then(|| bound_locally(statement, own[0].variable)).flatten();
    if let Some((span, local)) = inside {
        let what = if local.is_element { "an element in braces" } else { "a conditional literal" };
        return (span, format!("{what} binds nothing outside itself, and `{name}` is global"));
    }
    let likeliest = own.iter().min_by_key(|occurrence| occurrence.role).unwrap_or(&own[0]);
    let in_pool = || binding_occurrence(premises(statement, local), own[0].variable);
    let reason = match likeliest.role {
        Role::Matched => format!("clingo cannot solve this term for `{name}`"),
        Role::Negated => "`not` only tests values, and binds none".into(),
        Role::Equation => {
            format!("`=` binds `{name}` only if it can be solved for it from a bound side")
        }
        Role::Comparison => format!("comparisons bind `{name}` only between two integer bounds"),
        Role::Assigned => {
            "the aggregate has no value until the global variables in it have theirs".into()
        }
        Role::Guard => "an aggregate binds a variable only with `=`, and not under `not`".into(),
        Role::Result => match (in_pool(), local) {
            (Some(span), _) => return (span, "not every alternative of the pool binds it".into()),
            (None, Some(_)) => "it is local, and in no positive atom of its condition".into(),
            (None, None) => "it is in no positive atom of the body".into(),
        },
    };
    (likeliest.span, reason)
}

fn premises<'a>(statement: &'a Statement, local: Option<Local<'a>>) -> Vec<&'a Literal> {
    match local {
        Some(local) => local.condition.iter().collect(),
        None => statement.body_literals().collect(),
    }
}

/// Where the variable stands in a positive atom.
fn binding_occurrence<'a>(
    literals: impl IntoIterator<Item = &'a Literal>,
    variable: usize,
) -> Option<Span> {
    let mut found = None;
    for literal in literals.into_iter().filter(|it| it.sign == Sign::Plain && it.atom().is_some()) {
        literal.visit_terms(&mut |term| {
            term.visit_variables(&mut |own, span| {
                found = found.or((own.index() == variable).then_some(span))
            });
        });
    }
    found
}

/// Where a local scope would bind the variable, were it not global.
fn bound_locally(statement: &Statement, variable: usize) -> Option<(Span, Local<'_>)> {
    let disjuncts = match &statement.kind {
        StatementKind::Rule(Head::Disjunction(parts)) => &parts[..],
        _ => &[],
    };
    let in_head = disjuncts
        .iter()
        .find_map(|own| Some((binding_occurrence(&own.condition, variable)?, Local::of(own))));
    let in_body = statement.body.iter().find_map(|member| match member {
        BodyLiteral::Conditional(own) => {
            Some((binding_occurrence(own.literals(), variable)?, Local::of(own)))
        }
        _ => None,
    });
    let mut elements = statement.aggregates().flat_map(|aggregate| &aggregate.elements);
    let in_braces = elements.find_map(|own| {
        let local = Local { span: own.span, condition: &own.condition, is_element: true };
        Some((binding_occurrence(&own.condition, variable)?, local))
    });
    in_body.or(in_braces).or(in_head)
}

/// An atom of a local scope in the body that has the variable as an argument, with `_` for the rest.
fn lifted(statement: &Statement, variable: Variable) -> Option<String> {
    let literals = statement.body.iter().flat_map(|member| match member {
        BodyLiteral::Conditional(own) => Vec::from_iter(own.literals()),
        BodyLiteral::Aggregate(_, own) => own.elements.iter().flat_map(Element::literals).collect(),
        _ => Vec::new(),
    });
    let is_own = |term: &Term| matches!(term.kind, TermKind::Variable(it) if it == variable);
    let mut atoms = literals.filter(|own| own.sign == Sign::Plain).filter_map(Literal::atom);
    let atom = atoms.find(|atom| !atom.negative && atom.pool[0].iter().any(is_own))?;
    let name = statement.variables[variable.index()].as_str();
    let arguments =
        Vec::from_iter(atom.pool[0].iter().map(|it| if is_own(it) { name } else { "_" }));
    Some(format!("{}({})", atom.name, arguments.join(",")))
}

/// Whether the span is a whole argument of a body atom that has no classical negation.
fn is_plain_argument(statement: &Statement, span: Span) -> bool {
    let atoms = statement.body_literals().filter_map(Literal::atom).filter(|atom| !atom.negative);
    atoms.flat_map(|atom| atom.pool.iter().flatten()).any(|argument| argument.span == span)
}
