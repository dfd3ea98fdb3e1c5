//! What can be known only once every file is read: what each name means, the indirect calls, and
//! the predicates that change.

use std::mem::take;

use rustc_hash::FxHashMap;

use super::meta::{Goal, Walker};
use super::qualify::Qualifier;
use super::units::separate_clashing_units;
use crate::budget::{Budget, Stop};
use crate::program::{Clause, Import, Literal, Mention, Modules, Predicate, Program};
use crate::program::{Property, Provider, Query};
use crate::source::FileId;
use crate::term::split_module;

/// Records that the text does not tell all that the predicate does.
pub(super) fn mark_unknown(program: &mut Program, mention: Mention, reason: &'static str) {
    program.prolog.unresolved.push((mention, Property::Unknown(reason)));
}

pub(super) fn link(program: &mut Program, roots: &[FileId], budget: &Budget) -> Result<(), Stop> {
    separate_clashing_units(program);
    define(program, roots, budget)?;
    resolve(program, budget)?;
    let mut homes = FxHashMap::<Predicate, FileId>::default();
    let mut clashes = Vec::new();
    for head in program.clauses.iter().flat_map(Clause::head_atoms) {
        budget.tick()?;
        let (home, file) =
            (*homes.entry(head.predicate()).or_insert(head.span.file), head.span.file);
        if home != file
            && program.prolog.unit(home) != program.prolog.unit(file)
            && !program.tables.has(file)
            && !program.prolog.multifile.contains(&head.predicate())
        {
            clashes.push(Mention::from(head));
        }
        program.is_open |= is_expansion(&head.name);
    }
    let found = Survey::of(program);
    program.indirect_calls.extend(found.calls);
    program.mentions.extend(found.retracted.iter().cloned());
    program.dynamic.extend(found.asserted.iter().cloned());
    let modules = &mut program.prolog.modules;
    for Mention { predicate, .. } in &found.asserted {
        if modules.predicates.insert(predicate.clone()) && modules.is_flat() {
            modules.entry(Modules::USER).defined.insert(predicate.clone());
        }
    }

    for mention in clashes {
        apply(program, mention, Property::Unknown("several consulted files define it"));
    }
    if !program.directives.is_empty() {
        let changed = found.asserted.iter().chain(&found.retracted);
        let changed = changed.chain(program.dynamic.iter().filter(|_| found.changes_unknown));
        for mention in changed {
            let reason = crate::program::Prolog::IS_CHANGED;
            program.prolog.unrunnable.entry(mention.predicate.clone()).or_insert(reason);
        }
    }
    Ok(())
}

pub(crate) fn is_expansion(name: &str) -> bool {
    matches!(split_module(name).1, "term_expansion" | "goal_expansion")
}

/// Resolves the names of a query that is added to a linked program.
pub(super) fn link_query(program: &mut Program, query: &mut Query) {
    program.prolog.modules.add_library_modules();
    Qualifier { program }.body(&mut query.body);
    let (walker, mut survey) = (Walker::new(program), Survey::default());
    walker.goals(&query.body, &mut |goal| survey.note(walker, goal, false));
    program.dynamic.extend(survey.asserted);
}

/// Fills in what each module defines and imports.
fn define(program: &mut Program, roots: &[FileId], budget: &Budget) -> Result<(), Stop> {
    let modules = &mut program.prolog.modules;
    modules.top = modules.of_file.get(&FileId::default()).cloned();
    for &root in roots {
        if modules.declared_by(root).is_some() {
            let (provider, except) = (Provider::File(root), Vec::new());
            let import = Import { provider, only: None, except, is_reexport: false };
            modules.entry(Modules::USER).imports.push(import);
        }
    }
    let mut heads: Vec<Mention> = Vec::new();
    for head in program.clauses.iter().flat_map(Clause::head_atoms) {
        budget.tick()?;
        let is_repeat = heads.last().is_some_and(|last| {
            (&last.predicate.name, last.predicate.arity) == (&head.name, head.arguments.len())
                && modules.at(last.name_span) == modules.at(head.name_span)
        });
        if !is_repeat {
            heads.push(head.into());
        }
    }
    let unknown = program.prolog.unresolved.iter().filter_map(|(mention, property)| {
        matches!(property, Property::Unknown(_)).then_some(mention)
    });
    for mention in heads.iter().chain(&program.dynamic).chain(unknown) {
        let module = modules.at(mention.name_span).to_owned();
        modules.entry(&module).defined.insert(mention.predicate.clone());
    }
    modules.import_all(budget)?;
    if !modules.is_flat() {
        define_asserted(program);
        program.prolog.modules.import_all(budget)?;
    }
    let modules = &program.prolog.modules;
    let predicates = modules.all.iter().flat_map(|(name, module)| {
        module.defined.iter().map(|predicate| modules.resolve(name, predicate))
    });
    program.prolog.modules.predicates = predicates.collect();
    Ok(())
}

/// Asserting a predicate that the module does not import defines it there.
fn define_asserted(program: &mut Program) {
    let (walker, mut asserted) = (Walker::new(program), Vec::new());
    for body in bodies(program) {
        walker.goals(body, &mut |goal| {
            let head = changed_head(walker, goal).filter(|_| creates(goal.name));
            asserted.extend(head.map(|head| (head.module.to_owned(), head.written())));
        });
    }
    let modules = &mut program.prolog.modules;
    for (module, predicate) in asserted {
        if modules.local(&module, &predicate).is_none() {
            modules.entry(&module).defined.insert(predicate);
        }
    }
}

/// Those of the clauses, the queries and the directives.
pub(crate) fn bodies(program: &Program) -> impl Iterator<Item = &[Literal]> {
    let goals = program.queries.iter().chain(&program.directives).map(|query| &query.body[..]);
    program.clauses.iter().map(|clause| &clause.body[..]).chain(goals)
}

fn resolve(program: &mut Program, budget: &Budget) -> Result<(), Stop> {
    let mut unresolved = take(&mut program.prolog.unresolved);
    if !program.prolog.modules.is_flat() {
        unresolved.iter_mut().for_each(|(mention, _)| Qualifier { program }.mention(mention));
        update(program, |it| &mut it.dynamic, budget, |qualifier, it| qualifier.mention(it))?;
    }
    unresolved.into_iter().for_each(|(mention, property)| apply(program, mention, property));
    if program.prolog.modules.is_flat() {
        return Ok(());
    }
    type List<T> = fn(&mut Program) -> &mut Vec<T>;
    let mentions: [List<Mention>; 3] =
        [|it| &mut it.tabled, |it| &mut it.mentions, |it| &mut it.indirect_calls];
    for list in mentions {
        update(program, list, budget, |qualifier, mention| qualifier.mention(mention))?;
    }
    let clauses: [List<Clause>; 2] = [|it| &mut it.clauses, |it| &mut it.prolog.skipped_clauses];
    for list in clauses {
        update(program, list, budget, |qualifier, clause| qualifier.clause(clause))?;
    }
    let goals: [List<Query>; 3] =
        [|it| &mut it.queries, |it| &mut it.directives, |it| &mut it.prolog.skipped_goals];
    for list in goals {
        update(program, list, budget, |qualifier, query| qualifier.body(&mut query.body))?;
    }
    update(
        program,
        |it| &mut it.modes,
        budget,
        |qualifier, it| qualifier.mention(&mut it.mention),
    )?;
    update(
        program,
        |it| &mut it.prolog.documented,
        budget,
        |qualifier, it| {
            qualifier.mention(&mut it.mention);
        },
    )
}

fn apply(program: &mut Program, mention: Mention, property: Property) {
    let (prolog, predicate) = (&mut program.prolog, mention.predicate.clone());
    match property {
        Property::Dynamic => _ = prolog.declared_dynamic.insert(predicate),
        Property::Multifile => _ = prolog.multifile.insert(predicate),
        Property::Discontiguous => _ = prolog.discontiguous.insert(predicate),
        Property::Public => _ = prolog.public.insert(predicate),
        Property::Meta(marks) => _ = prolog.meta_predicates.insert(predicate, marks),
        Property::Unknown(reason) => {
            if prolog.unrunnable.insert(predicate, reason).is_none() {
                program.dynamic.push(mention);
            }
        }
    }
}

/// Takes the list out of the program while the qualifier reads the rest.
fn update<T>(
    program: &mut Program,
    list: fn(&mut Program) -> &mut Vec<T>,
    budget: &Budget,
    change: impl Fn(&Qualifier, &mut T),
) -> Result<(), Stop> {
    let mut items = take(list(program));
    for item in &mut items {
        budget.tick()?;
        change(&Qualifier { program }, item);
    }
    *list(program) = items;
    Ok(())
}

#[derive(Default)]
struct Survey {
    calls: Vec<Mention>,
    asserted: Vec<Mention>,
    retracted: Vec<Mention>,
    /// Whether a clause is added or removed whose predicate the text does not show.
    changes_unknown: bool,
}

impl Survey {
    fn of(program: &Program) -> Self {
        let (walker, mut survey) = (Walker::new(program), Self::default());
        let first_directive = program.clauses.len() + program.queries.len();
        for (at, body) in bodies(program).enumerate() {
            let is_directive = at >= first_directive;
            walker.goals(body, &mut |goal| survey.note(walker, goal, is_directive));
        }
        walker.test_options(&mut |goal| survey.note(walker, goal, true));
        survey
    }

    fn note<'a>(&mut self, walker: Walker<'a>, goal: &Goal<'a>, is_outside_clauses: bool) {
        let sources = &walker.program.sources;
        if is_outside_clauses || goal.is_in_argument() {
            self.calls.push(goal.mention(sources));
        }
        match changed_head(walker, goal) {
            Some(head) if creates(goal.name) => self.asserted.push(head.mention(sources)),
            Some(head) => self.retracted.push(head.mention(sources)),
            None => {
                self.changes_unknown |=
                    creates(goal.name) || matches!(goal.name, "retract" | "abolish")
            }
        }
    }
}

/// Whether the built-in makes a dynamic predicate, if there is none.
fn creates(name: &str) -> bool {
    matches!(name, "assert" | "asserta" | "assertz" | "retractall")
}

/// The head of the clauses that the goal adds or removes, if it is written out.
pub(crate) fn changed_head<'a>(walker: Walker<'a>, goal: &Goal<'a>) -> Option<Goal<'a>> {
    let clause = goal.arguments.first().filter(|_| creates(goal.name) || goal.name == "retract")?;
    walker.head(clause, goal.module)
}
