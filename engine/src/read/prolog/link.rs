//! What can be known only once every file is read: indirect calls, and predicates that change.

use rustc_hash::FxHashMap;

use super::meta::{Called, Goal, library_marks, visit_goals};
use crate::budget::{Budget, Stop};
use crate::program::{Atom, Literal, Mention, Predicate, Program, Term, TermKind};
use crate::source::{FileId, Sources};

/// Records that the text does not tell all that the predicate does.
pub(super) fn mark_unknown(program: &mut Program, mention: Mention, reason: &'static str) {
    if program.prolog.unrunnable.insert(mention.predicate.clone(), reason).is_none() {
        program.dynamic.push(mention);
    }
}

pub(super) fn link(program: &mut Program, budget: &Budget) -> Result<(), Stop> {
    let mut homes = FxHashMap::<Predicate, FileId>::default();
    let mut clashes = Vec::new();
    for head in program.clauses.iter().flat_map(|clause| clause.head_atoms()) {
        budget.tick()?;
        let (home, file) =
            (*homes.entry(head.predicate()).or_insert(head.span.file), head.span.file);
        if home != file && program.prolog.unit(home) != program.prolog.unit(file) {
            clashes.push(Mention::from(head));
        }
        program.is_open |= matches!(&*head.name, "term_expansion" | "goal_expansion");
    }
    let found = Survey::of(program, &homes);
    program.indirect_calls.extend(found.calls);
    program.mentions.extend(found.retracted.iter().cloned());
    program.dynamic.extend(found.asserted.iter().cloned());

    for mention in clashes {
        mark_unknown(program, mention, "several modules or consulted files define it");
    }
    // Outside a directive nothing can change a predicate, since a run stops where it would.
    if !program.directives.is_empty() {
        let changed = found.asserted.iter().chain(&found.retracted);
        let changed = changed.chain(program.dynamic.iter().filter(|_| found.changes_unknown));
        for mention in changed {
            let reason = "a directive may change it, and directives are never run";
            program.prolog.unrunnable.entry(mention.predicate.clone()).or_insert(reason);
        }
    }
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
    fn of(program: &Program, defined: &FxHashMap<Predicate, FileId>) -> Self {
        let marks = |name: &str, arity| {
            let predicate = Predicate::new(name, arity);
            match program.prolog.meta_predicates.get(&predicate) {
                Some(marks) => Some(marks.as_str()),
                None => library_marks(name, arity).filter(|_| !defined.contains_key(&predicate)),
            }
        };
        let mut survey = Survey::default();
        let sources = &program.sources;
        let mut inspect = |body: &[Literal], is_directive: bool| {
            let mut inspect_atom = |atom: &Atom| {
                if is_directive {
                    survey.calls.push(Mention::from(atom));
                }
                survey.change(&atom.name, &atom.arguments, sources);
                visit_goals(&atom.name, &atom.arguments, 0, &marks, &mut |called| {
                    let Called::Goal(goal) = called else { return };
                    survey.calls.push(goal.mention(sources));
                    survey.change(goal.name, goal.arguments, sources);
                });
            };
            body.iter().for_each(|literal| literal.visit_atoms(&mut inspect_atom));
        };
        program.clauses.iter().for_each(|clause| inspect(&clause.body, false));
        program.queries.iter().for_each(|query| inspect(&query.body, false));
        program.directives.iter().for_each(|directive| inspect(&directive.body, true));
        survey
    }

    /// Notes the predicate whose clauses this goal adds or removes, if it does.
    fn change(&mut self, name: &str, arguments: &[Term], sources: &Sources) {
        let changed = match name {
            "assert" | "asserta" | "assertz" | "retractall" => &mut self.asserted,
            "retract" | "abolish" => &mut self.retracted,
            _ => return,
        };
        match arguments.first().and_then(head).filter(|_| name != "abolish") {
            Some(head) => changed.push(head.mention(sources)),
            None => self.changes_unknown = true,
        }
    }
}

pub(super) fn head(clause: &Term) -> Option<Goal<'_>> {
    let TermKind::Function(name, arguments) = &clause.kind else { return None };
    match (name.as_str(), &arguments[..]) {
        (":-", [inner, _]) | (":", [_, inner]) => head(inner),
        _ => Some(Goal { term: clause, name, arguments, extra: 0 }),
    }
}
