//! The relevant literals of an answer-set program: the goals of its magic sets, once they are ground.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Relevance, RelevantInstance, RelevantOptions, RelevantReport, SAMPLE, Statement as Entry,
};
use crate::analysis;
use crate::budget::{Budget, Halt};
use crate::ground::asp::instantiate;
use crate::program::asp::{Atom, BodyLiteral, Head, Literal, LiteralKind, Sign};
use crate::program::asp::{Statement, StatementKind, Term, TermKind};
use crate::program::{Program, Variable};
use crate::source::Span;
use crate::stable::Consequences;
use crate::term::Name;
use crate::term::rsg::variable_name;
use crate::transform::asp::{Adornment, MagicSets, Purpose, magic_sets};

/// No statement can write this name.
const LISTED: &str = "listed goal";

/// The part of the time that deriving the values may take. The rest is for a listing without them.
const SHARE_FOR_VALUES: f64 = 0.6;

type Rows = Vec<Vec<String>>;

pub(super) fn relevant(
    program: &Program,
    options: &RelevantOptions,
    budget: &Budget,
) -> RelevantReport {
    let is_goal = |statement: &&Statement| match options.of {
        Some(span) => {
            span.file == statement.span.file && span.range().contains(&statement.span.range().start)
        }
        None => statement.is_constraint() || matches!(statement.kind, StatementKind::Edge(_)),
    };
    let asked = program.asp.goals.iter().filter(|goal| options.of == Some(goal.span));
    let goals: Vec<_> = program.asp.statements.iter().filter(is_goal).chain(asked).collect();
    let can_ground = program.unsupported.is_empty()
        && !(options.for_editing && analysis::errors(program).iter().any(|it| it.is_error()));
    let mut reason = None;
    if can_ground {
        let time = budget.remaining().map(|time| time.mul_f64(SHARE_FOR_VALUES));
        let share = time.map_or_else(|| budget.clone(), |time| budget.clone().with_time(time));
        match list(program, &goals, true, &share) {
            Ok(report) => return report,
            Err(halt) => reason = Some(format!("{halt}, so only written constants were passed on")),
        }
    }
    match list(program, &goals, false, budget) {
        Ok(report) => RelevantReport { exhausted: reason.is_none(), reason, ..report },
        Err(halt) => RelevantReport { reason: Some(halt.to_string()), ..RelevantReport::default() },
    }
}

fn list(
    program: &Program,
    goals: &[&Statement],
    passes_values: bool,
    budget: &Budget,
) -> Result<RelevantReport, Halt> {
    let sets =
        magic_sets(&program.asp.statements, goals, Purpose::Listing { passes_values }, budget)?;
    let most_general = |adornment: &Adornment| {
        let count = adornment.is_bound.iter().filter(|&&is_bound| is_bound).count();
        let arguments = (0..count as u32).map(|number| variable(Variable(number))).collect();
        (Atom::new(Span::default(), adornment.name.clone(), arguments), numbered_names(count))
    };
    let guards =
        sets.guarded.iter().filter_map(|it| Some((guard(it)?.clone(), it.variables.clone())));
    let patterns: Vec<_> = sets.adornments.iter().map(most_general).chain(guards).collect();
    let mut rows = matches(program, &sets, &patterns, budget)?;
    let instance_rows = rows.split_off(sets.adornments.len());

    let mut report =
        RelevantReport { exhausted: true, literals: vec!["false".into()], ..Default::default() };
    add_literals(&sets, &rows, &mut report);
    // Where all of a statement is relevant, its instances add nothing.
    let is_general = |statement: &Statement| {
        guard(statement)
            .is_some_and(|guard| named_variables(guard, &statement.variables).is_empty())
    };
    let reached = sets.guarded.iter().zip(&instance_rows).filter(|(_, rows)| !rows.is_empty());
    let general: FxHashSet<_> = reached
        .clone()
        .filter(|(statement, _)| is_general(statement))
        .map(|(statement, _)| statement.span)
        .collect();
    for (statement, rows) in reached {
        if is_general(statement) || !general.contains(&statement.span) {
            add_instances(program, statement, rows, &mut report);
        }
    }
    // A fact is relevant if its predicate is, since no guard says for which of its atoms.
    let asked: FxHashSet<_> =
        report.predicates.iter().map(|(predicate, _)| predicate.clone()).collect();
    for fact in program.asp.statements.iter().filter(|it| it.body.is_empty()) {
        budget.tick()?;
        if fact.head_atoms().flat_map(|(atom, _)| atom.predicates()).any(|it| asked.contains(&it)) {
            report.statements.entry(fact.span).or_insert(Entry::new(Relevance::Now));
        }
    }
    report.clauses.sort_by_key(|instance| instance.location.span);
    Ok(report)
}

fn guard(statement: &Statement) -> Option<&Atom> {
    statement.body_literals().next()?.atom()
}

fn variable(variable: Variable) -> Term {
    Term::new(Span::default(), TermKind::Variable(variable))
}

fn numbered_names(count: usize) -> Vec<Name> {
    (0..count as u32).map(variable_name).collect()
}

/// Those that are not `_`, each once.
fn named_variables(atom: &Atom, names: &[Name]) -> Vec<Variable> {
    let mut found = Vec::new();
    for argument in &atom.pool[0] {
        argument.visit_variables(&mut |variable, _| {
            if names[variable.index()] != "_" && !found.contains(&variable) {
                found.push(variable);
            }
        });
    }
    found
}

/// For each pattern, the values of its named variables in each goal that it matches.
fn matches(
    program: &Program,
    sets: &MagicSets,
    patterns: &[(Atom, Vec<Name>)],
    budget: &Budget,
) -> Result<Vec<Rows>, Halt> {
    let span = Span::default();
    let named: Vec<_> = patterns.iter().map(|(atom, names)| named_variables(atom, names)).collect();
    let width = 1 + named.iter().map(Vec::len).max().unwrap_or(0);
    let integer = |value: usize| Term::new(span, TermKind::Integer(value as i32));
    let statement = |head: Literal, body: Atom, variables| Statement {
        variables,
        ..Statement::new(
            span,
            StatementKind::Rule(Head::Literal(head)),
            vec![BodyLiteral::Literal(body.into())],
        )
    };
    let mut rules = Vec::new();
    for (number, ((atom, names), named)) in patterns.iter().zip(&named).enumerate() {
        let mut row = vec![integer(number)];
        row.extend(named.iter().copied().map(variable));
        row.resize(width, integer(0));
        rules.push(statement(
            Atom::new(span, LISTED, row.into()).into(),
            atom.clone(),
            names.clone(),
        ));
    }
    let any_row = Atom::new(span, LISTED, (0..width as u32).map(Variable).map(variable).collect());
    let falsity = Literal { span, sign: Sign::Plain, kind: LiteralKind::Truth(false) };
    let query = statement(falsity, any_row, numbered_names(width));

    // With `p` and `-p` the settled atoms may clash, which is no reason to list nothing.
    let statements: Vec<_> =
        sets.statements.iter().map(|it| without_signs(&it.statement)).collect();
    let ground = instantiate(
        program,
        statements.iter().map(|it| &**it).chain(&rules),
        Some(&query),
        budget,
    )?;
    let mut rows = vec![Rows::new(); patterns.len()];
    let Some(mut consequences) = Consequences::new(&ground, budget)? else {
        return Err(Halt::Undecided("the goals depend on each other through `not`".into()));
    };
    loop {
        let found = consequences.more_brave()?;
        if found.is_empty() {
            return Ok(rows);
        }
        for answer in found {
            let mut row = ground.answer(answer, budget)?;
            let pattern: usize = row.remove(0).parse().unwrap_or_default();
            row.truncate(named[pattern].len());
            rows[pattern].push(row);
        }
    }
}

/// The statement with each `-p` as a predicate of its own.
fn without_signs(statement: &Statement) -> Cow<'_, Statement> {
    let mut statement = Cow::Borrowed(statement);
    if statement.literals().any(|literal| literal.atom().is_some_and(|atom| atom.negative)) {
        statement.to_mut().visit_literals_mut(&mut |literal| {
            if let LiteralKind::Atom(atom @ Atom { negative: true, .. }) = &mut literal.kind {
                (atom.name, atom.negative) = (format!("negative {}", atom.name).into(), false);
            }
        });
    }
    statement
}

/// Each goal as an atom with variables for its free arguments, unless a more general one is there.
fn add_literals(sets: &MagicSets, rows: &[Rows], report: &mut RelevantReport) {
    let mut of_predicate = FxHashMap::<_, Vec<_>>::default();
    for (adornment, rows) in sets.adornments.iter().zip(rows) {
        let rows: FxHashSet<Vec<&str>> =
            rows.iter().map(|row| row.iter().map(|it| &**it).collect()).collect();
        of_predicate.entry(&adornment.predicate).or_default().push((&adornment.is_bound, rows));
    }
    for (adornment, rows) in sets.adornments.iter().zip(rows).filter(|(_, rows)| !rows.is_empty()) {
        let predicate = &adornment.predicate;
        for row in rows {
            let mut values = row.iter().map(String::as_str);
            let arguments: Vec<_> = adornment
                .is_bound
                .iter()
                .map(|&it| if it { values.next() } else { None })
                .collect();
            let is_subsumed = of_predicate[predicate].iter().any(|(is_bound, goals)| {
                let bound = arguments.iter().zip(*is_bound).filter(|(_, is_bound)| **is_bound);
                let general: Option<Vec<&str>> = bound.map(|(value, _)| *value).collect();
                **is_bound != adornment.is_bound && general.is_some_and(|it| goals.contains(&it))
            });
            if is_subsumed {
                continue;
            }
            let mut free = (0..).map(variable_name);
            let texts =
                arguments.iter().filter_map(|value| value.map(Name::from).or_else(|| free.next()));
            let mut text =
                format!("{}{}", if predicate.negative { "-" } else { "" }, predicate.name);
            if predicate.arity > 0 {
                text += &format!("({})", texts.collect::<Vec<_>>().join(","));
            }
            report.literals.push(text);
        }
        report.predicates.push((predicate.clone(), Relevance::Now));
    }
}

/// The statement without its guard, with the values of each goal that meets that.
fn add_instances(program: &Program, guarded: &Statement, rows: &Rows, report: &mut RelevantReport) {
    let Some(guard) = guard(guarded) else { return };
    let named = named_variables(guard, &guarded.variables);
    let statement = Statement { body: guarded.body[1..].to_vec(), ..guarded.clone() };
    let is_normal = matches!(statement.kind, StatementKind::Rule(Head::Literal(_)));
    let entry = report.statements.entry(statement.span).or_insert(Entry::new(Relevance::Now));
    let mut seen: FxHashSet<_> = entry.instances.iter().cloned().collect();
    for row in rows.iter().take(if is_normal { SAMPLE } else { usize::MAX }) {
        let mut texts = statement.variables.clone();
        named.iter().zip(row).for_each(|(variable, value)| texts[variable.index()] = value.into());
        let instance = statement.display(&texts).to_string().trim_end_matches('.').to_owned();
        if seen.insert(instance.clone()) {
            entry.instances.push(instance.clone());
            if !is_normal {
                let location = program.sources.location(statement.span);
                report.clauses.push(RelevantInstance { location, instance });
            }
        }
    }
}
