//! Lists the literals and clause instances that can help to reach `false`.

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use super::Failure;
use super::clause_set::clause_set;
use super::prepared::admit_text;
use crate::budget::{Budget, Halt};
use crate::program::{Graph, Predicate, Program};
use crate::source::{Location, Span};
use crate::topdown::relevance::{Entry, Listing, Outlook, forms};
use crate::transform::magic::{Form, condition_cone};

/// How many literals, and how many instances, are shown of a set that was cut short.
const SAMPLE: usize = 1000;
/// The most text in a list: of a set that was cut short, and of any other.
const SAMPLE_TEXT: usize = 1 << 18;
const MAX_TEXT: usize = 1 << 27;

#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RelevantOptions {
    /// Stop growing the set as soon as a relevant instance is violated.
    pub extended: bool,
    /// For an editor: answer for the clauses that could be read, whatever is wrong with the text,
    /// and keep the instances of backward clauses too.
    pub for_editing: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct RelevantInstance {
    #[serde(flatten)]
    pub location: Location,
    pub instance: String,
}

/// Ordered from the most relevant to the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Relevance {
    /// Relevant for the empty candidate.
    Now,
    /// Not found relevant, but it may become so once the candidate has grown.
    Later,
    /// It only serves to expand a condition.
    Condition,
    Never,
}

/// The relevant set for the empty candidate.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct RelevantReport {
    pub exhausted: bool,
    /// Why the lists are not complete.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reason: Option<String>,
    pub literals: Vec<String>,
    /// The relevant instances of the forward set.
    pub clauses: Vec<RelevantInstance>,
    /// A relevant literal whose SLD tree is shown to be infinite.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub infinite_sld: Option<String>,
    /// The SLD trees did not end, so the literals are the goals of the magic sets. They cover the
    /// same instances, but some that others subsume are left out.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub by_magic_sets: bool,
    #[serde(skip)]
    statements: FxHashMap<Span, Statement>,
    /// For each literal, those that are called to solve it.
    #[serde(skip)]
    callees: Vec<Vec<usize>>,
    #[serde(skip)]
    predicates: Vec<(Predicate, Relevance)>,
}

#[derive(Clone, Debug)]
struct Statement {
    relevance: Relevance,
    instances: Vec<String>,
    /// The literals that its antecedent calls.
    callees: Vec<usize>,
}

impl RelevantReport {
    /// The literals in the SLD trees of the antecedent of the clause at `span`, and the others.
    pub fn literals_from(&self, span: Span) -> (Vec<&str>, Vec<&str>) {
        let mut is_own = vec![false; self.literals.len()];
        let first = self.statements.get(&span).map(|statement| &statement.callees);
        let mut open: Vec<usize> = first.into_iter().flatten().rev().copied().collect();
        let mut own = Vec::new();
        while let Some(next) = open.pop() {
            if !std::mem::replace(&mut is_own[next], true) {
                own.push(self.literals[next].as_str());
                open.extend(self.callees[next].iter().rev());
            }
        }
        let others = self.literals.iter().zip(is_own).filter(|(_, is_own)| !is_own);
        (own, others.map(|(literal, _)| literal.as_str()).collect())
    }

    /// The relevant instances of the clause at `span`.
    pub fn instances(&self, span: Span) -> Vec<&str> {
        let statement = self.statements.get(&span);
        statement.iter().flat_map(|it| &it.instances).map(String::as_str).collect()
    }

    /// Of a report that is cut short, `Later` may also mean that the run did not get so far.
    pub fn clause_relevance(&self, span: Span) -> Relevance {
        self.statements.get(&span).map_or(self.unlisted(), |statement| statement.relevance)
    }

    pub fn predicate_relevance(&self, predicate: &Predicate) -> Relevance {
        let entry = self.predicates.iter().find(|(other, _)| other == predicate);
        entry.map_or(self.unlisted(), |&(_, relevance)| relevance)
    }

    /// The predicates that have no relevant literal now, but may get one.
    pub fn later(&self) -> Vec<&Predicate> {
        let later = self.predicates.iter().filter(|(_, relevance)| *relevance == Relevance::Later);
        later.map(|(predicate, _)| predicate).collect()
    }

    fn unlisted(&self) -> Relevance {
        if self.literals.is_empty() { Relevance::Later } else { Relevance::Never }
    }
}

pub fn relevant(
    program: &Program,
    options: &RelevantOptions,
    budget: &Budget,
) -> Result<RelevantReport, Failure> {
    if !options.for_editing {
        admit_text(program)?;
    }
    let program = &*clause_set(program)?;
    let graph = Graph::new(&program.clauses);
    let report = forms(program, &graph, budget).map_err(Halt::from).and_then(|forms| {
        let listing = Listing::new((program, &graph, &forms), options.extended, budget)?;
        let reporter = Reporter { program, graph: &graph, forms: &forms, listing, budget };
        Ok(reporter.report(options.for_editing))
    });
    match report {
        Ok(report) => Ok(report),
        Err(Halt::Error(error)) => Err(Failure::Input(vec![*error])),
        Err(halt) => Ok(RelevantReport { reason: Some(halt.to_string()), ..Default::default() }),
    }
}

struct Reporter<'a> {
    program: &'a Program,
    graph: &'a Graph,
    forms: &'a [Form<'a>],
    listing: Listing<'a>,
    budget: &'a Budget,
}

impl Reporter<'_> {
    fn report(&self, with_backward: bool) -> RelevantReport {
        let Self { listing, forms, .. } = self;
        let mut report = RelevantReport {
            reason: listing.cut_short.clone(),
            infinite_sld: listing.looping_literal().map(|literal| listing.literal_text(literal)),
            by_magic_sets: listing.is_most_general(),
            ..RelevantReport::default()
        };
        let limit = if listing.cut_short.is_some() { SAMPLE } else { usize::MAX };
        let literals = listing.literals(limit);
        report.literals = self.texts(&literals, &mut report.reason, |it| listing.literal_text(it));
        self.judge(&literals, &mut report);
        self.link(&literals[..report.literals.len()], &mut report);

        let is_forward = |form: usize| !forms[form].clause.is_backward();
        let instances = listing.instances().filter(|&(form, _)| with_backward || is_forward(form));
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
        let outlook = Outlook::new(graph, forms);
        let serves_condition = condition_cone(graph, program.clauses.iter());
        let mut of_forms: Vec<_> = (forms.iter().zip(outlook.forms))
            .map(|(form, is_possible)| match is_possible {
                true => Relevance::Later,
                false if serves_condition(&form.clause) => Relevance::Condition,
                false => Relevance::Never,
            })
            .collect();
        listing.instances().for_each(|(form, _)| of_forms[form] = Relevance::Now);
        for (form, relevance) in forms.iter().zip(of_forms) {
            let Some(span) = form.clause.source() else { continue };
            let new = Statement { relevance, instances: Vec::new(), callees: Vec::new() };
            let statement = report.statements.entry(span).or_insert(new);
            statement.relevance = statement.relevance.min(relevance);
        }

        let of_predicate = |(number, predicate): (usize, &Predicate)| {
            let mut definitions = graph.definitions[number].iter().map(|&at| &program.clauses[at]);
            let relevance = match outlook.predicates[number] {
                true => Relevance::Later,
                false if definitions.any(&serves_condition) => Relevance::Condition,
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
