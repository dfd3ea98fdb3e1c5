//! The relevant literals of clauses, as the relevance machine finds them.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Relevance, RelevantInstance, RelevantOptions, RelevantReport, SAMPLE, Statement};
use crate::budget::{Budget, Halt};
use crate::program::{Clause, Graph, Origin, Predicate, Program, Style};
use crate::relevance::{Entry, Listing, Outlook, forms};
use crate::source::Span;
use crate::task::Failure;
use crate::task::clause_set::clause_set;
use crate::transform::magic::{Form, test_cone, unsettled_not};

/// The most text in a list: of a set that was cut short, and of any other.
const SAMPLE_TEXT: usize = 1 << 18;
const MAX_TEXT: usize = 1 << 27;

pub(super) fn relevant(
    program: &Program,
    options: &RelevantOptions,
    budget: &Budget,
) -> Result<RelevantReport, Failure> {
    let mut program = clause_set(program);
    if let Some(goal) = options.of {
        keep_one_goal(&mut program, goal);
    }
    let program = &*program;
    let graph = Graph::new(&program.clauses);
    let report = forms(program, &graph, budget).map_err(Halt::from).and_then(|mut forms| {
        // The clash of `p` with `-p` is another goal.
        forms.retain(|form| options.of.is_none() || form.index < program.clauses.len());
        let listing = Listing::new((program, &graph, &forms), options.extended, budget)?;
        let reporter = Reporter { program, graph: &graph, forms: &forms, listing, budget };
        Ok(reporter.report(options))
    });
    match report {
        Ok(report) => Ok(report),
        Err(Halt::Error(error)) => Err(Failure::Input(vec![*error])),
        Err(halt) => Ok(RelevantReport { reason: Some(halt.to_string()), ..Default::default() }),
    }
}

/// Leaves the statement or the query at `goal` as the only goal, and drops the axioms of equality,
/// which would make every equation relevant.
fn keep_one_goal(program: &mut Cow<Program>, goal: Span) {
    let is_kept = |clause: &&Clause| match clause.source() {
        Some(span) => span == goal || !clause.is_negative(),
        None => false,
    };
    let mut clauses: Vec<_> = program.clauses.iter().filter(is_kept).cloned().collect();
    for query in program.queries.iter().filter(|query| query.span == goal) {
        let asking = Clause::axiom(query.body.clone(), Vec::new(), query.variables.clone());
        clauses.push(Clause {
            span: goal,
            origin: Origin::Derived,
            style: Style::Backward,
            ..asking
        });
    }
    let abducibles = program.abducibles.clone();
    *program = Cow::Owned(Program { abducibles, ..program.with_clauses(clauses) });
}

struct Reporter<'a> {
    program: &'a Program,
    graph: &'a Graph,
    forms: &'a [Form<'a>],
    listing: Listing<'a>,
    budget: &'a Budget,
}

impl Reporter<'_> {
    fn report(&self, options: &RelevantOptions) -> RelevantReport {
        let Self { listing, forms, .. } = self;
        let mut report = RelevantReport {
            reason: listing.cut_short.clone(),
            infinite_sld: listing.looping_literal().map(|literal| listing.literal_text(literal)),
            by_magic_sets: listing.is_most_general(),
            ..RelevantReport::default()
        };
        let limit = if listing.cut_short.is_some() { SAMPLE } else { usize::MAX };
        let mut literals = listing.literals(limit);
        if options.of.is_some() {
            literals = listing.most_general(&literals, self.budget);
        }
        report.literals = self.texts(&literals, &mut report.reason, |it| listing.literal_text(it));
        self.judge(&literals, &mut report);
        self.link(&literals[..report.literals.len()], &mut report);

        let is_forward = |form: usize| !forms[form].clause.is_backward();
        let instances =
            listing.instances().filter(|&(form, _)| options.for_editing || is_forward(form));
        let mut instances: Vec<_> = instances.take(limit).collect();
        instances.sort_by_key(|&(form, _)| form);
        let text = |(form, instance)| listing.instance_text(form, instance);
        let texts = self.texts(&instances, &mut report.reason, text);
        let mut seen = FxHashSet::default();
        for (&(form, _), text) in instances.iter().zip(&texts) {
            let source = forms[form].clause.source().filter(|&span| seen.insert((span, text)));
            let Some(span) = source else { continue };
            report.statements.entry(span).and_modify(|it| it.instances.push(text.clone()));
            if is_forward(form) {
                let location = self.program.sources.location(span);
                report.clauses.push(RelevantInstance { location, instance: text.clone() });
            }
        }
        RelevantReport { exhausted: report.reason.is_none(), ..report }
    }

    /// Prints as many items as the limits allow. If that is not all, `reason` says why.
    fn texts<T: Copy>(
        &self,
        items: &[T],
        reason: &mut Option<String>,
        text: impl Fn(T) -> String,
    ) -> Vec<String> {
        let (mut texts, mut bytes) = (Vec::new(), 0);
        for &item in items {
            if texts.len() >= SAMPLE || bytes > SAMPLE_TEXT {
                let stop = self.budget.check().and(self.budget.check_memory(2 * bytes)).err();
                let is_long = (bytes > MAX_TEXT).then(|| "the list is too long to print".into());
                *reason = reason.take().or(stop.map(|stop| stop.to_string())).or(is_long);
                if reason.is_some() {
                    break;
                }
            }
            let text = text(item);
            bytes += text.len();
            texts.push(text);
        }
        texts
    }

    fn judge(&self, literals: &[Entry], report: &mut RelevantReport) {
        let Self { program, graph, forms, listing, .. } = self;
        let outlook = Outlook::new(graph, forms, unsettled_not(program, graph).is_some());
        let serves_test = test_cone(graph, program.clauses.iter());
        let mut of_forms: Vec<_> = (forms.iter().zip(outlook.forms))
            .map(|(form, is_possible)| match is_possible {
                true => Relevance::Later,
                false if serves_test(&form.clause) => Relevance::Condition,
                false => Relevance::Never,
            })
            .collect();
        listing.instances().for_each(|(form, _)| of_forms[form] = Relevance::Now);
        for (form, relevance) in forms.iter().zip(of_forms) {
            let Some(span) = form.clause.source() else { continue };
            let statement = report.statements.entry(span).or_insert(Statement::new(relevance));
            statement.relevance = statement.relevance.min(relevance);
        }

        let of_predicate = |(number, predicate): (usize, &Predicate)| {
            let mut definitions = graph.definitions[number].iter().map(|&at| &program.clauses[at]);
            let relevance = match outlook.predicates[number] {
                true => Relevance::Later,
                false if definitions.any(&serves_test) => Relevance::Condition,
                false => Relevance::Never,
            };
            (predicate.clone(), relevance)
        };
        report.predicates = graph.predicates.iter().enumerate().map(of_predicate).collect();
        for number in literals.iter().filter_map(|&literal| listing.predicate(literal)) {
            report.predicates[number].1 = Relevance::Now;
        }
    }

    /// Records which literal and which clause calls which literal.
    fn link(&self, literals: &[Entry], report: &mut RelevantReport) {
        let places: FxHashMap<Entry, usize> = literals.iter().copied().zip(0..).collect();
        let mut note = |(form, callee): (usize, Entry)| {
            let callee = *places.get(&callee)?;
            let span = self.forms[form].clause.source();
            if let Some(statement) = span.and_then(|span| report.statements.get_mut(&span)) {
                statement.callees.push(callee);
            }
            Some(callee)
        };
        self.listing.forward_calls().for_each(|call| _ = note(call));
        let callees = |&literal| self.listing.calls(literal).filter_map(&mut note).collect();
        report.callees = literals.iter().map(callees).collect();
    }
}
