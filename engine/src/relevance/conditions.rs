//! Expands conditions into plain disjuncts, since an empty disjunction is a goal.
//!
//! If a condition uses variables of the antecedent, the clause is copied for each value that the
//! fixed part of the antecedent allows. Failing that, it is copied for each value that meets a
//! condition, and once more for all other values. Where neither is possible the condition stays,
//! and its disjunct is taken to be possibly empty, which only makes more clauses relevant.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::absence::lower_strata;
use super::compile::Compiler;
use super::machine::{Machine, Suspension};
use crate::analysis::binding::{Selection, order};
use crate::budget::{Budget, Halt, Stop};
use crate::program::{
    Clause, Disjunct, Graph, Literal, LiteralKind, MAX_NESTING, Program, Term, TermKind,
};
use crate::source::Span;
use crate::term::rsg::Part;
use crate::term::{Comparison, Ground, Symbol, TermId, Terms};
use crate::transform::magic::{Form, clash_goals, global_variables, substitute, variable};

/// The work after which a condition is left as it is.
const QUOTA: u64 = 2_000_000;
/// The most rows of values that one clause may be made to leave out, by a test for each.
const MAX_EXCEPTIONS: usize = 256;
/// The most symbols in a value that is written into a clause.
const MAX_VALUE: usize = 100_000;

/// The forms of all clauses, then the implicit goals.
pub(crate) fn forms<'a>(
    program: &'a Program,
    graph: &Graph,
    budget: &Budget,
) -> Result<Vec<Form<'a>>, Stop> {
    let mut forms = forms_of(program, graph, 0..program.clauses.len(), budget)?;
    forms.extend(clash_goals(graph, program.clauses.len()));
    Ok(forms)
}

/// The forms of the clauses at these places.
pub(crate) fn forms_of<'a>(
    program: &'a Program,
    graph: &Graph,
    places: impl Iterator<Item = usize>,
    budget: &Budget,
) -> Result<Vec<Form<'a>>, Stop> {
    let (mut forms, mut solver) = (Vec::new(), None);
    for index in places {
        budget.tick()?;
        let clause = &program.clauses[index];
        let mut copies = None;
        if clause.conditions().next().is_some() {
            let solver = match &mut solver {
                Some(solver) => solver,
                None => solver.insert(FixedPart::new(program, graph, budget)?),
            };
            copies = solver.expand(index, clause)?;
        }
        match copies {
            Some(copies) => forms.extend(copies),
            None => forms.push(Form::new(index, clause)),
        }
    }
    Ok(forms)
}

/// Answers conjunctions of fixed predicates.
struct FixedPart<'a> {
    program: &'a Program,
    graph: &'a Graph,
    budget: &'a Budget,
    machine: Machine,
    terms: Terms,
}

type Row = Vec<TermId>;

impl<'a> FixedPart<'a> {
    fn new(program: &'a Program, graph: &'a Graph, budget: &'a Budget) -> Result<Self, Stop> {
        let (mut machine, mut terms) = (Machine::default(), Terms::default());
        let mut compiler = Compiler::new((program, graph), &mut machine, &mut terms, budget);
        let is_fixed = |number| graph.component(number).is_fixed;
        for (index, clause) in program.clauses.iter().enumerate() {
            let [only] = &clause.head[..] else { continue };
            for atom in
                only.atoms.iter().filter(|it| graph.number(&it.predicate()).is_some_and(is_fixed))
            {
                let horn = clause.derive(clause.body.clone(), vec![atom.clone().into()]);
                compiler.top_down(index, &Form::new(index, &horn), true)?;
            }
        }
        machine.memory.lower = lower_strata((program, graph), &mut terms, budget)?;
        machine.seek_false(&mut terms);
        // Each rule takes its first turn, so that no query pays for that. None fires yet.
        if let Err(Halt::Stopped(stop)) = machine.run(&mut terms, budget, u64::MAX) {
            return Err(stop);
        }
        Ok(Self { program, graph, budget, machine, terms })
    }

    fn is_fixed(&self, literal: &Literal) -> bool {
        let number = literal.atom().and_then(|atom| self.graph.number(&atom.predicate()));
        number.is_none_or(|number| self.graph.component(number).is_fixed)
    }

    /// The part of the antecedent that can be solved before any split.
    fn context(&self, clause: &Clause) -> Vec<Literal> {
        let fixed: Vec<_> = clause.body.iter().filter(|it| self.is_fixed(it)).cloned().collect();
        let mut bound = vec![false; clause.variables.len()];
        let runnable = order(&fixed, &clause.variables, &mut bound, Selection::Leftmost);
        runnable.into_iter().map(|at| fixed[at].clone()).collect()
    }

    fn expand<'f>(&mut self, index: usize, clause: &Clause) -> Result<Option<Vec<Form<'f>>>, Stop> {
        if !clause.conditions().all(|literal| self.is_fixed(literal)) {
            return Ok(None);
        }
        let is_global = global_variables(clause);
        let shared = variables_in(clause.conditions(), |at| is_global[at]);
        let context = if shared.is_empty() { Vec::new() } else { self.context(clause) };
        let allowed = self.solve(clause, context.clone(), &shared)?;
        // The disjuncts for each row of shared values, each with the place of the written one.
        let mut heads: FxHashMap<Row, Vec<(usize, Disjunct)>> =
            allowed.iter().flatten().map(|row| (row.clone(), Vec::new())).collect();
        let written = clause.head.iter().cloned().enumerate();
        let (plain, conditional): (Vec<_>, Vec<_>) =
            written.partition(|(_, disjunct)| disjunct.condition.is_empty());
        for (place, Disjunct { span, atoms, condition }) in conditional {
            let wanted =
                [shared.clone(), variables_in(condition.iter(), |at| !is_global[at])].concat();
            let query = [context.clone(), condition].concat();
            let Some(answers) = self.solve(clause, query, &wanted)? else { return Ok(None) };
            for answer in answers {
                self.budget.tick()?;
                let Some(values) = self.values(clause, &wanted, &answer) else { return Ok(None) };
                let mut atoms = atoms.clone();
                let arguments = atoms.iter_mut().flat_map(|atom| &mut atom.arguments);
                arguments.for_each(|argument| substitute(argument, &values));
                let disjunct = Disjunct { span, atoms, condition: Vec::new() };
                heads.entry(answer[..shared.len()].to_vec()).or_default().push((place, disjunct));
            }
        }
        if allowed.is_none() && heads.len() > MAX_EXCEPTIONS {
            return Ok(None);
        }
        let mut heads = Vec::from_iter(heads);
        heads.sort_by(|(left, _), (right, _)| self.terms.compare_all(left, right));
        let (mut copies, mut remainder) = (Vec::new(), clause.clone());
        for (row, mut head) in heads {
            self.budget.tick()?;
            let Some(values) = self.values(clause, &shared, &row) else { return Ok(None) };
            head.extend_from_slice(&plain);
            head.sort_by_key(|&(place, _)| place);
            copies.push(Form::expanded(
                index,
                clause,
                head.into_iter().map(|(_, disjunct)| disjunct).collect(),
                &values,
            ));
            if allowed.is_none() {
                remainder.body.push(differs_from(&values, clause.span));
            }
        }
        if allowed.is_none() {
            let head = plain.into_iter().map(|(_, disjunct)| disjunct).collect();
            copies.push(Form::expanded(index, &remainder, head, &[]));
        }
        if copies.len() > 1 {
            copies.iter_mut().zip(1..).for_each(|(form, number)| form.copy = Some(number));
        }
        Ok(Some(copies))
    }

    /// The values of the `wanted` variables, in order. None if they are not all known and ground.
    fn solve(
        &mut self,
        clause: &Clause,
        query: Vec<Literal>,
        wanted: &[usize],
    ) -> Result<Option<Vec<Row>>, Stop> {
        let Self { program, graph, budget, machine, terms } = self;
        let (before, first) = (machine.memory.mark(), machine.memory.ready.len());
        let goal = clause.derive(query, Vec::new());
        let mut compiler = Compiler::new((program, graph), machine, terms, budget);
        compiler.top_down(0, &Form::new(usize::MAX, &goal), false)?;
        let limit = machine.memory.work + QUOTA;
        let is_complete = loop {
            match machine.run(terms, budget, limit.saturating_sub(machine.memory.work)) {
                Ok(Suspension::Saturated) => break machine.memory.stuck.is_none(),
                Ok(Suspension::Interrupted) if machine.memory.work < limit => {}
                Err(Halt::Stopped(stop)) => return Err(stop),
                // An error counts only if the rest of the antecedent holds: the search will see.
                Ok(Suspension::Interrupted) | Err(_) => break false,
            }
        };
        if !is_complete {
            machine.memory.restore(before);
            return Ok(None);
        }
        let literals = &machine.memory.literals;
        let rows = machine.memory.ready[first..].iter().map(|answer| {
            let values: Vec<Part> = literals.arguments(literals.root(answer.bindings)).collect();
            let ground = |&at: &usize| match values[at] {
                Part::Ground(term) => Some(term),
                _ => None,
            };
            wanted.iter().map(ground).collect()
        });
        Ok(rows.collect::<Option<Vec<Row>>>().map(|mut rows| {
            rows.sort_by(|left, right| terms.compare_all(left, right));
            rows.dedup();
            rows
        }))
    }

    fn values(&self, clause: &Clause, wanted: &[usize], row: &Row) -> Option<Vec<Option<Term>>> {
        let mut values = vec![None; clause.variables.len()];
        for (&at, &value) in wanted.iter().zip(row) {
            values[at] = Some(written(&self.terms, value, MAX_NESTING / 2, &mut { MAX_VALUE })?);
        }
        Some(values)
    }
}

fn variables_in<'a>(
    literals: impl Iterator<Item = &'a Literal>,
    keep: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let mut found = BTreeSet::new();
    for term in literals.flat_map(Literal::terms) {
        term.visit_variables(&mut |variable, _| _ = found.insert(variable.index()));
    }
    found.into_iter().filter(|&at| keep(at)).collect()
}

/// The test that the variables do not all have these values.
fn differs_from(values: &[Option<Term>], span: Span) -> Literal {
    let pairs =
        values.iter().enumerate().filter_map(|(at, it)| Some((variable(span, at), it.clone()?)));
    let sides = <[Vec<Term>; 2]>::from(pairs.unzip()).map(|terms| match &terms[..] {
        [only] => only.clone(),
        _ => Term::new(span, TermKind::List(terms.into(), None)),
    });
    Literal::new(span, LiteralKind::Compare(Comparison::NotEqual, Box::new(sides)))
}

/// The term as the program form has it, unless it is too deep or too large for that.
fn written(terms: &Terms, term: TermId, depth: usize, room: &mut usize) -> Option<Term> {
    let depth = depth.checked_sub(1)?;
    *room = room.checked_sub(1)?;
    let kind = match terms.get(term) {
        Ground::Integer(value) => TermKind::Integer(value),
        Ground::String(text) => TermKind::String(terms.name(text).clone()),
        Ground::Function(Symbol::NIL, []) | Ground::Function(Symbol::CONS, [_, _]) => {
            let (mut items, mut rest) = (Vec::new(), term);
            while let Ground::Function(Symbol::CONS, &[item, tail]) = terms.get(rest) {
                items.push(written(terms, item, depth, room)?);
                rest = tail;
            }
            let tail = match rest {
                TermId::NIL => None,
                _ => Some(Box::new(written(terms, rest, depth, room)?)),
            };
            TermKind::List(items.into(), tail)
        }
        Ground::Function(symbol, arguments) => {
            let arguments = arguments.iter().map(|&it| written(terms, it, depth, room));
            TermKind::Function(terms.name(symbol).clone(), arguments.collect::<Option<_>>()?)
        }
    };
    Some(Term::new(Span::default(), kind))
}
