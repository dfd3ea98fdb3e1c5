//! `undefined-predicate` in Prolog: a call, an export or an import that finds no predicate.

use rustc_hash::FxHashMap;

use super::provided::Provided;
use super::wording::{directive_at_top, indicator, is_non_terminal};
use crate::analysis::near::typos;
use crate::analysis::wording::arguments;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::{Clause, Literal, Mention, Module, Predicate, Program, Provider};
use crate::read::prolog::is_library_predicate;
use crate::read::prolog::{
    Builtin, Goal, Walker, bodies, builtin, builtins, exports, infer_surely,
};
use crate::source::Span;
use crate::term::{is_plain_name, write_name};

/// Near names are looked for only for this many different predicates.
const MOST_GUESSED: usize = 50;

struct Use<'a> {
    written: Predicate,
    module: &'a str,
    span: Span,
    is_non_terminal: bool,
}

pub(in crate::analysis) fn undefined_predicate(program: &Program) -> Vec<Diagnostic> {
    let (provided, modules) = (Provided::new(program), &program.prolog.modules);
    let inferred = infer_surely(program);
    let walker = Walker::inferring(program, &inferred);
    let mut uses = Vec::new();
    let mut note = |goal: &Goal<'_>, module| {
        if !modules.predicates.contains(&goal.predicate)
            && !provided.has(goal.module, &goal.written())
        {
            let (written, span) = (goal.written(), goal.name_span(&program.sources));
            uses.push(Use {
                written,
                module,
                span,
                is_non_terminal: is_non_terminal(goal.arguments),
            });
        }
    };
    bodies(program).for_each(|body| walker.goals(body, &mut |goal| note(goal, goal.module)));
    walker.test_options(&mut |goal| note(goal, goal.module));
    for mention in program.tabled.iter().chain(program.modes.iter().map(|mode| &mode.mention)) {
        let (written, span) = (mention.predicate.unqualified(), mention.name_span);
        if !provided.has(modules.at(span), &written) {
            uses.push(Use { written, module: modules.at(span), span, is_non_terminal: false });
        }
    }
    // A library's expansion hook takes its own directives, whether or not they are imported.
    let is_declaration = |used: &Use| {
        let mut goals =
            program.directives.iter().flat_map(|it| &it.body).filter_map(Literal::positive);
        builtin(&used.written).is_some()
            && is_library_predicate(program, &used.written)
            && goals.any(|goal| goal.name_span == used.span)
    };
    uses.retain(|used| !provided.is_conditional(used.span) && !is_declaration(used));

    let mut reports = Vec::new();
    if !uses.is_empty() {
        let mut counts = FxHashMap::<&Predicate, usize>::default();
        uses.iter().for_each(|used| *counts.entry(&used.written).or_default() += 1);
        let mut guesser = Guesser::new(program);
        for used in &uses {
            let mut report = guesser.report(used);
            // A name that is written the same way twice is more likely defined elsewhere than mistyped.
            report.fixes.iter_mut().for_each(|fix| fix.is_preferred &= counts[&used.written] == 1);
            reports.push(report);
        }
    }
    for (name, module) in &modules.all {
        let is_missing = |export: &&Mention| !provided.has(name, &export.predicate);
        reports.extend(module.exports.iter().filter(is_missing).map(undefined_export));
        reports.extend(missing_imports(program, &provided, module));
    }
    reports
}

fn undefined_export(export: &Mention) -> Diagnostic {
    let message =
        format!("`{}` is exported, but is not defined", indicator(&export.predicate, false));
    Diagnostic::new(Code::UndefinedPredicate, export.name_span, message)
        .with_help("add a clause for it, or take it out of the list")
}

fn missing_imports(program: &Program, provided: &Provided, importer: &Module) -> Vec<Diagnostic> {
    let (modules, mut reports) = (&program.prolog.modules, Vec::new());
    for import in &importer.imports {
        for Mention { predicate, name_span, .. } in import.only.iter().flatten() {
            let provider = match &import.provider {
                // Other systems and versions keep a predicate in another library.
                Provider::Library(library) => (builtin(predicate).is_none()
                    && exports(library).next().is_some())
                .then(|| format!("`library({library})`")),
                Provider::File(file) => {
                    let name = modules.of(*file);
                    let lacks =
                        |it: &&Module| !it.exported.contains(predicate) && !it.exports_unknown;
                    let module = modules.declared_by(*file).filter(lacks);
                    module.map(|_| format!("the module `{name}`"))
                }
            };
            if let Some(provider) = provider.filter(|_| !provided.is_conditional(*name_span)) {
                let message =
                    format!("{provider} does not export `{}`", indicator(predicate, false));
                let report = Diagnostic::new(Code::UndefinedPredicate, *name_span, message);
                reports.push(report.with_help("check the name and the number of arguments"));
            }
        }
    }
    reports
}

#[derive(Clone)]
enum Guess {
    /// The predicate itself, in a module that does not give it to the caller.
    Hidden {
        module: String,
        place: Span,
    },
    Unimported(&'static str),
    /// With where it is defined, unless it is built in.
    Other(Predicate, Option<Span>),
}

struct Guesser<'a> {
    program: &'a Program,
    /// The resolved predicates, in the order of the text, with where each is first defined.
    defined: Vec<(Predicate, Span)>,
    builtins: Vec<&'static Builtin>,
    guesses: FxHashMap<(&'a str, Predicate), Option<Guess>>,
}

impl<'a> Guesser<'a> {
    fn new(program: &'a Program) -> Self {
        let heads = program.clauses.iter().flat_map(Clause::head_atoms).map(Mention::from);
        let mut first = FxHashMap::default();
        for mention in heads.chain(program.dynamic.iter().cloned()) {
            first.entry(mention.predicate).or_insert(mention.span);
        }
        let mut defined = Vec::from_iter(first);
        defined.sort_unstable_by(|one, other| (one.1, &one.0).cmp(&(other.1, &other.0)));
        Self { program, defined, builtins: builtins(program), guesses: FxHashMap::default() }
    }

    fn guess(&self, used: &Use) -> Option<Guess> {
        let (modules, written) = (&self.program.prolog.modules, &used.written);
        if let Some((_, place)) = self.defined.iter().find(|(it, _)| it.unqualified() == *written) {
            let owners = modules.all.iter().filter(|(_, it)| it.defined.contains(written));
            let module = owners.map(|(name, _)| name.to_string()).min()?;
            return Some(Guess::Hidden { module, place: *place });
        }
        let visible = self.defined.iter().map(|(it, place)| (it.unqualified(), Some(*place)));
        let visible = visible.filter(|(it, _)| modules.home(used.module, it).is_some());
        let library = self.builtins.iter().map(|it| (Predicate::new(it.name, it.arity), None));
        let distance = |(other, place): &(Predicate, Option<Span>)| {
            let (arity, is_built_in) = (written.arity.abs_diff(other.arity), place.is_none());
            if written.name == other.name {
                return (arity > 0).then_some((
                    if is_built_in { 2 } else { 0 },
                    arity,
                    is_built_in,
                ));
            }
            // Among thousands of built-ins, many a word has one that is a little like it.
            let allowed =
                if is_built_in { 1 + usize::from(written.name.len() > 8) } else { usize::MAX };
            let typos = typos(&written.name, &other.name).filter(|&typos| typos <= allowed)?;
            (arity == 0 || !is_built_in).then_some((
                if arity == 0 { 1 } else { 3 },
                typos,
                is_built_in,
            ))
        };
        let near = visible.chain(library).filter_map(|it| Some((distance(&it)?, it)));
        let nearest = near.min_by_key(|(distance, _)| *distance);
        let library = builtin(written).and_then(|it| it.library).filter(|it| !it.contains(' '));
        match (nearest, library) {
            (Some(((0 | 1, _, false), (meant, place))), _) | (Some((_, (meant, place))), None) => {
                Some(Guess::Other(meant, place))
            }
            (_, library) => library.map(Guess::Unimported),
        }
    }

    fn report(&mut self, used: &Use<'a>) -> Diagnostic {
        let key = (used.module, used.written.clone());
        if self.guesses.len() < MOST_GUESSED && !self.guesses.contains_key(&key) {
            self.guesses.insert(key.clone(), self.guess(used));
        }
        let Use { written, span, .. } = used;
        let shown = |it: &Predicate| indicator(it, used.is_non_terminal);
        let report = |message| {
            Diagnostic::new(Code::UndefinedPredicate, *span, message)
                .with_label("calling it raises an existence error")
        };
        let undefined = report(format!("`{}` is not defined", shown(written)));
        match self.guesses.get(&key).cloned().flatten() {
            None if used.is_non_terminal => undefined.with_help("add a grammar rule for it"),
            None => undefined
                .with_help(format!("add a clause for it, or declare `:- dynamic {written}.`")),
            Some(Guess::Hidden { module, place }) => {
                let is_exported =
                    self.program.prolog.modules.all[&*module].exported.contains(written);
                let help = match is_exported {
                    true => format!("`{module}` exports it, but it is not imported here"),
                    false => format!("it is private to `{module}`: export it there"),
                };
                let message =
                    format!("`{}` is not defined in the module `{}`", shown(written), used.module);
                let report =
                    report(message).with_help(help).with_related(place, "it is defined here");
                let is_bare = !self.program.sources.get(span.file).text()[..span.range().start]
                    .ends_with(':');
                if !(is_bare && is_plain_name(&module) && is_plain_name(&written.name)) {
                    return report;
                }
                let edit = Edit::insert_before(*span, format!("{module}:"));
                report.with_ranked_fix(
                    format!("Call `{module}:{}`", written.name),
                    vec![edit],
                    false,
                )
            }
            Some(Guess::Unimported(library)) => {
                let directive = format!(":- use_module(library({library})).");
                let edit = directive_at_top(self.program, span.file, &directive);
                undefined
                    .with_help(format!("it is in `library({library})`, which must be imported"))
                    .with_ranked_fix(format!("Add `{directive}`"), vec![edit], library == "clpfd")
            }
            Some(Guess::Other(meant, place)) => {
                let report = match place {
                    Some(place) => undefined
                        .with_related(place, format!("`{}` is defined here", shown(&meant))),
                    None => undefined,
                };
                if meant.name == written.name {
                    let count = arguments(meant.arity);
                    return report.with_help(format!(
                        "there is `{}`, with {count}",
                        indicator(&meant, false)
                    ));
                }
                let report = report.with_help(format!("did you mean `{}`?", shown(&meant)));
                let mut name = String::new();
                match write_name(&mut name, &meant.name) {
                    Ok(()) if meant.arity == written.arity => report
                        .with_fix(format!("Change to `{name}`"), vec![Edit::replace(*span, &name)]),
                    _ => report,
                }
            }
        }
    }
}
