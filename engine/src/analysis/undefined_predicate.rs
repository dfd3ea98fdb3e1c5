//! `undefined-predicate`: a predicate that is used, and that nothing can derive.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::interface::Interface;
use super::near::{is_word_typo, typos};
use super::needs_instance::{inputs, needs_instance};
use super::wording::arguments;
use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::program::asp::Statement;
use crate::program::{Atom, Language, Mention, Predicate, Program};
use crate::source::Span;
use crate::term::write_name;

/// Near names are no longer looked for once this many pairs of names have been compared.
const MOST_COMPARISONS: usize = 300_000;

/// A predicate, and where this program first defines it.
type Known<'a> = (&'a Predicate, Option<Span>);

/// The inputs of an encoding get one `needs-instance` for them all.
pub(super) fn undefined_predicate(
    program: &Program,
    neighbours: &[Arc<Interface>],
) -> Vec<Diagnostic> {
    if program.dialect().is_top_down {
        return super::prolog::undefined_predicate(program);
    }
    if program.is_open || program.includes.iter().any(|include| include.file.is_none()) {
        return Vec::new();
    }
    let defined = definitions(program);
    let unread = unread_words(program);
    let mut uses = Vec::new();
    visit_uses(program, &mut |predicate, name_span| {
        if !defined.contains_key(&predicate)
            && !unread.contains(&*predicate.name)
            && !is_provided(program, &predicate)
        {
            uses.push((predicate, name_span));
        }
    });
    let mut counts = FxHashMap::<Predicate, usize>::default();
    uses.iter().for_each(|(predicate, _)| *counts.entry(predicate.clone()).or_default() += 1);
    let inputs = inputs(program, neighbours);
    if program.dialect().is_answer_set {
        // Each is reported once, since it may well stand all over the program.
        let mut seen = FxHashSet::from_iter(inputs.iter().map(|(input, _)| input.clone()));
        uses.sort_by_key(|&(_, span)| span);
        uses.retain(|(predicate, _)| seen.insert(predicate.clone()));
    }
    let mut known: Vec<Known> = defined.iter().map(|(it, &span)| (it, Some(span))).collect();
    known.sort_unstable_by_key(|&(predicate, span)| (span, predicate));
    let elsewhere = neighbours.iter().flat_map(|neighbour| &neighbour.signature.defined);
    known.extend(elsewhere.chain(inputs.iter().map(|(input, _)| input)).map(|it| (it, None)));
    let mut guesses = FxHashMap::default();
    let mut reports = Vec::from_iter(needs_instance(program, &inputs));
    for (predicate, span) in &uses {
        let can_guess = guesses.len() * known.len() <= MOST_COMPARISONS;
        let guess = || can_guess.then(|| nearest(predicate, &known)).flatten();
        let guess = *guesses.entry(predicate).or_insert_with(guess);
        // A first-order problem may leave a predicate without a positive literal on purpose.
        if !program.dialect().is_classical
            || guess.is_some_and(|(meant, _)| is_typo(predicate, meant))
        {
            let mut report = report(program.language, predicate, *span, guess);
            // A name that is written the same way twice is more likely defined elsewhere than mistyped.
            report.fixes.iter_mut().for_each(|fix| fix.is_preferred &= counts[predicate] == 1);
            reports.push(with_declaration(program, report, predicate));
        }
    }
    reports
}

/// Offers `#defined` in an answer-set program, at the end of the file.
fn with_declaration(program: &Program, report: Diagnostic, predicate: &Predicate) -> Diagnostic {
    let file = report.span.file;
    if !program.dialect().is_answer_set || program.queries.iter().any(|it| it.span.file == file) {
        return report;
    }
    let text = program.sources.get(file).text();
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let gap = if text.ends_with(['\n', '\r']) { "" } else { newline };
    let sign = if predicate.negative { "-" } else { "" };
    let directive = format!("#defined {sign}{}/{}.", predicate.name, predicate.arity);
    let edit = Edit::replace(
        Span::new(file, text.len()..text.len()),
        format!("{gap}{directive}{newline}"),
    );
    report.with_fix(format!("Add `{directive}`"), vec![edit])
}

/// With the first place that defines each.
fn definitions(program: &Program) -> FxHashMap<Predicate, Span> {
    let mut defined = FxHashMap::default();
    let mut define = |atom: &Atom| _ = defined.entry(atom.predicate()).or_insert(atom.span);
    let clauses = program.true_clauses().iter().chain(&program.abducibles);
    clauses.flat_map(|clause| clause.head_atoms()).for_each(&mut define);
    program.formulas.iter().for_each(|named| named.formula.visit_atoms(&mut define));
    for (head, _) in program.asp.all().flat_map(Statement::head_atoms) {
        head.predicates().for_each(|predicate| _ = defined.entry(predicate).or_insert(head.span));
    }
    for mention in &program.dynamic {
        defined.entry(mention.predicate.clone()).or_insert(mention.span);
    }
    defined
}

/// A statement that could not be read may define any name that stands in it.
fn unread_words(program: &Program) -> FxHashSet<&str> {
    let texts = program.broken.iter().map(|&span| program.sources.text(span));
    let is_break = |character: char| !character.is_alphanumeric() && character != '_';
    texts.flat_map(|text| text.split(is_break).chain(text.split('\''))).collect()
}

fn visit_uses(program: &Program, visit: &mut impl FnMut(Predicate, Span)) {
    let clauses = program.true_clauses().iter().chain(&program.abducibles);
    let literals = clauses.flat_map(|clause| clause.body.iter().chain(clause.conditions()));
    let [queries, _] = program.true_goals();
    for literal in literals.chain(queries.iter().flat_map(|query| &query.body)) {
        literal.visit_atoms(&mut |atom| visit(atom.predicate(), atom.name_span));
    }
    for atom in program.asp.all().chain(&program.asp.goals).flat_map(Statement::tested_atoms) {
        atom.distinct_predicates().for_each(|predicate| visit(predicate, atom.name_span));
    }
    let modes = program.modes.iter().map(|mode| &mode.mention);
    let named = [&program.shown, &program.deterministic];
    for Mention { predicate, name_span, .. } in named.into_iter().flatten().chain(modes) {
        visit(predicate.clone(), *name_span);
    }
}

fn is_provided(program: &Program, predicate: &Predicate) -> bool {
    match program.language {
        // A wrong number of arguments is already a `domain` error.
        Language::Mgtp => (program.declarations.iter())
            .any(|it| it.name == predicate.name && it.positions.len() != predicate.arity),
        Language::Tptp => predicate.name == Atom::EQUALITY || predicate.name.starts_with('$'),
        Language::Asp | Language::Prolog => false,
    }
}

/// The same name with another arity or sign is best, then a near name with the same arity.
fn nearest<'a>(used: &Predicate, known: &[Known<'a>]) -> Option<Known<'a>> {
    let distance = |other: &Predicate| {
        let arity = used.arity.abs_diff(other.arity);
        let is_same_shape = arity == 0 && used.negative == other.negative;
        match used.name == other.name {
            true => Some((0, arity)),
            false => Some((if is_same_shape { 1 } else { 2 }, typos(&used.name, &other.name)?)),
        }
    };
    let near = known.iter().filter_map(|&(other, span)| Some((distance(other)?, (other, span))));
    near.min_by_key(|&(distance, _)| distance).map(|(_, guess)| guess)
}

fn is_typo(used: &Predicate, meant: &Predicate) -> bool {
    used.arity == meant.arity && is_word_typo(&used.name, &meant.name)
}

fn report(language: Language, used: &Predicate, span: Span, guess: Option<Known>) -> Diagnostic {
    let (message, label, advice) = match language {
        Language::Asp => (
            format!("nothing can derive `{used}`"),
            "in no fact and no head, so it never holds",
            "if its facts are in another file, pair the two in `mgtp.toml`, or add `#defined`"
                .into(),
        ),
        _ => (
            format!("nothing can derive `{used}`"),
            "in no fact and no consequent, so it never holds",
            "add a fact or a clause that derives it".to_owned(),
        ),
    };
    let report = Diagnostic::new(Code::UndefinedPredicate, span, message).with_label(label);
    let Some((meant, place)) = guess else { return report.with_help(advice) };
    let report = match place {
        Some(place) => report.with_related(place, format!("`{meant}` is defined here")),
        None => report,
    };
    if meant.name == used.name && meant.arity != used.arity {
        return report.with_help(format!("there is `{meant}`, with {}", arguments(meant.arity)));
    }
    if meant.name == used.name {
        return report.with_help(format!(
            "`{used}` holds only where a clause derives it: for the absence of `{meant}`, use `not`"
        ));
    }
    let report = report.with_help(format!("did you mean `{meant}`?"));
    let mut name = String::new();
    match write_name(&mut name, &meant.name) {
        Ok(()) if (meant.arity, meant.negative) == (used.arity, used.negative) => {
            report.with_fix(format!("Change to `{name}`"), vec![Edit::replace(span, &name)])
        }
        _ => report,
    }
}
