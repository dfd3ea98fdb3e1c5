//! What the lints share: each predicate's clauses, and the goals of the program.

use rustc_hash::FxHashSet;

use super::provided::Provided;
use super::terms::has_variable;
use crate::budget::Budget;
use crate::program::{Atom, Clause, Graph, Literal, Origin, Predicate, Program, Term, Variable};
use crate::program::{Control, LiteralKind};
use crate::read::prolog::{Goal, Walker, unit_at, units};
use crate::source::Span;
use crate::term::split_module;

pub(super) struct Definitions<'a> {
    pub program: &'a Program,
    pub budget: &'a Budget,
    pub graph: Graph,
    pub walker: Walker<'a>,
    pub provided: Provided<'a>,
    /// The clauses that are written with a body, but for tests, which go wrong on purpose.
    pub rules: Vec<Rule<'a>>,
    /// At any depth, with those of the queries.
    pub directive_goals: Vec<Goal<'a>>,
    /// Those that may have clauses that the text does not show.
    open: FxHashSet<&'a Predicate>,
    units: Vec<(Span, &'a str)>,
}

pub(super) struct Rule<'a> {
    pub clause: &'a Clause,
    pub head: &'a Atom,
    /// At any depth, but for those that a `catch/3` or an `assertion/1` expects to go wrong.
    pub goals: Vec<Goal<'a>>,
}

impl<'a> Definitions<'a> {
    pub fn new(program: &'a Program, budget: &'a Budget) -> Self {
        let mut definitions = Self {
            program,
            budget,
            graph: Graph::new(&program.clauses),
            walker: Walker::new(program),
            provided: Provided::new(program),
            rules: Vec::new(),
            directive_goals: Vec::new(),
            open: program.dynamic.iter().map(|mention| &mention.predicate).collect(),
            units: units(program),
        };
        let written = definitions.written().filter(|(clause, _)| !clause.body.is_empty());
        let rules = written.filter(|(_, head)| !definitions.is_test(head));
        definitions.rules = rules
            .map(|(clause, head)| Rule { clause, head, goals: definitions.goals(&clause.body) })
            .collect();
        let bodies = program.directives.iter().chain(&program.queries).map(|it| &it.body);
        definitions.directive_goals = bodies.flat_map(|body| definitions.goals(body)).collect();
        definitions
    }

    fn goals(&self, body: &'a [Literal]) -> Vec<Goal<'a>> {
        let (mut goals, mut guarded) = (Vec::new(), None::<Span>);
        self.walker.goals(body, &mut |goal| {
            if guarded.is_some_and(|guarded| guarded.covers(goal.span)) {
                return;
            }
            if let ("catch", [tried, _, _]) | ("assertion", [tried]) = (goal.name, goal.arguments) {
                guarded = Some(tried.span);
            }
            goals.push(goal.clone());
        });
        goals
    }

    /// The clauses that stand in the text, with their heads.
    pub fn written(&self) -> impl Iterator<Item = (&'a Clause, &'a Atom)> + use<'a> {
        let written = self.program.clauses.iter().filter(|it| it.origin == Origin::Written);
        written.filter_map(|clause| Some((clause, clause.single_head()?)))
    }

    /// A number for the plunit unit that the place is in.
    pub fn test_unit(&self, place: Span) -> Option<usize> {
        unit_at(&self.units, place)
    }

    pub fn is_test(&self, head: &Atom) -> bool {
        split_module(&head.name).1 == "test" && self.test_unit(head.span).is_some()
    }

    pub fn clauses(
        &self,
        predicate: &Predicate,
    ) -> impl Iterator<Item = (&'a Clause, &'a Atom)> + Clone + use<'a, '_> {
        let numbers =
            self.graph.number(predicate).map_or(&[][..], |it| &self.graph.definitions[it]);
        let clauses = &self.program.clauses;
        numbers.iter().filter_map(move |&at| Some((&clauses[at], clauses[at].single_head()?)))
    }

    /// Whether the predicate has clauses, and no others than those in the text.
    pub fn is_closed(&self, predicate: &Predicate) -> bool {
        let Some((_, head)) = self.clauses(predicate).next() else { return false };
        let module = self.program.prolog.modules.at(head.name_span);
        !self.open.contains(predicate)
            && !self.provided.may_generate(module, split_module(&head.name).1)
    }

    /// Whether the predicate is closed and, going by its first clauses, a table of ground facts.
    pub fn is_table(&self, predicate: &Predicate) -> bool {
        const SAMPLE: usize = 100;
        let mut sample = self.clauses(predicate).take(SAMPLE);
        sample.all(|(it, _)| it.body.is_empty() && it.variables.is_empty())
            && self.is_closed(predicate)
    }

    /// The name and arguments of a goal that is written out in full and that the program does not define.
    pub fn built_in(&self, goal: &Goal<'a>) -> Option<(&'a str, &'a [Term])> {
        let is_defined = self.program.prolog.modules.predicates.contains(&goal.predicate);
        (!is_defined && !goal.is_closure()).then_some((goal.name, goal.arguments))
    }
}

impl Rule<'_> {
    pub fn name_of(&self, variable: Variable) -> &str {
        &self.clause.variables[variable.index()]
    }

    /// Whether the variable stands in the head, or in a goal on the way to the place.
    pub fn occurs_before(&self, variable: Variable, place: Span) -> bool {
        self.head.arguments.iter().any(|it| has_variable(it, variable))
            || occurs_on_way(&self.clause.body, variable, place)
    }

    pub fn occurrences(&self, variable: Variable) -> Vec<Span> {
        let mut spans = Vec::new();
        self.clause.visit_terms(&mut |term| {
            term.visit_variables(&mut |other, span| {
                if other == variable {
                    spans.push(span);
                }
            });
        });
        spans
    }

    /// A name for a new variable: the stem, and the first number that is free.
    pub fn fresh_name(&self, stem: &str) -> String {
        let mut names = (1..).map(|number| format!("{stem}{number}"));
        names
            .find(|name| !self.clause.variables.iter().any(|taken| taken == name))
            .unwrap_or_default()
    }

    /// The argument of the head that is this variable alone.
    pub fn position_of(&self, variable: Variable) -> Option<usize> {
        self.head.arguments.iter().position(|argument| argument.as_variable() == Some(variable))
    }

    /// The goals that must all succeed: those outside any disjunction, condition or negation.
    pub fn conjuncts(&self) -> impl Iterator<Item = &Atom> + Clone {
        self.clause.body.iter().filter_map(Literal::positive)
    }

    /// The lints that compare a clause's goals with each other pass over generated giants.
    pub fn is_small(&self) -> bool {
        const MOST_GOALS: usize = 200;
        self.goals.len() <= MOST_GOALS && self.clause.span.range().len() <= 100 * MOST_GOALS
    }
}

fn occurs_on_way(body: &[Literal], variable: Variable, place: Span) -> bool {
    let is_earlier =
        |term: &Term| term.as_variable() == Some(variable) && term.span.end <= place.start;
    body.iter().any(|literal| match &literal.kind {
        LiteralKind::Control(control, parts) => {
            let around = parts.iter().position(|part| part.iter().any(|it| it.span.covers(place)));
            let on_way = match around {
                Some(1) if *control == Control::IfThenElse => &parts[..2],
                Some(at) => &parts[at..=at],
                None => parts,
            };
            on_way.iter().any(|part| occurs_on_way(part, variable, place))
        }
        _ => literal.terms().iter().any(|term| term.any(&is_earlier)),
    })
}
