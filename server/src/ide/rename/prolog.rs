//! In Prolog a name in data may be called, and a built-in may know a name by its spelling.

use mgtp_engine::program::Predicate;
use mgtp_engine::read::prolog::{self, Naming};
use mgtp_engine::read::{self, TokenKind};
use mgtp_engine::source::Span;
use mgtp_engine::symbols::{Occurrence, Symbol};
use mgtp_engine::term::split_module;

use super::caveat::SPELLING;
use super::outsiders::has_word;
use super::{Refusal, refuse};
use crate::ide::Unit;

/// The system calls these by name.
const HOOKS: &[(&str, usize)] = &[
    ("attr_portray_hook", 2),
    ("attr_unify_hook", 2),
    ("attribute_goals", 3),
    ("exception", 3),
    ("file_search_path", 2),
    ("goal_expansion", 2),
    ("goal_expansion", 4),
    ("message", 3),
    ("message_hook", 3),
    ("opt_help", 2),
    ("opt_meta", 2),
    ("opt_type", 3),
    ("portray", 1),
    ("project_attributes", 2),
    ("term_expansion", 2),
    ("term_expansion", 4),
];

const ARITHMETIC: &[&str] =
    &["is", "<", ">", "=<", ">=", "=:=", "=\\=", "#=", "#<", "#>", "#=<", "#>=", "#\\="];

/// A term that is passed to one of these goes no further.
const SINKS: &[&str] = &["write", "writeln", "writeq", "print", "format", "initialization"];

/// These treat the terms that they are given alike, whatever their names are.
const NEUTRAL: &[&str] = &[
    "=",
    "\\=",
    "==",
    "\\==",
    "=..",
    "@<",
    "@>",
    "@=<",
    "@>=",
    "arg",
    "assert",
    "asserta",
    "assertz",
    "bagof",
    "call",
    "catch",
    "clause",
    "compare",
    "copy_term",
    "dif",
    "findall",
    "forall",
    "functor",
    "keysort",
    "length",
    "memberchk",
    "msort",
    "nb_getval",
    "nb_setval",
    "phrase",
    "retract",
    "retractall",
    "setof",
    "sort",
    "throw",
];
const NEUTRAL_LIBRARIES: &[&str] = &["apply", "assoc", "lists", "ordsets", "pairs"];

pub(super) fn check(unit: &Unit, symbol: &Symbol, new_name: &str) -> Result<(), Refusal> {
    let naming = Naming::new(&unit.program);
    match symbol {
        Symbol::Predicate(name, arity) => {
            let predicate = Predicate::new(name.clone(), *arity);
            if prolog::standing(&unit.program, &predicate).is_known_outside {
                return refuse(format!("Code that was not read knows `{predicate}` by that name."));
            }
            let name = split_module(name).1;
            let mut names = [name, new_name.trim_matches('\'')].into_iter();
            if let Some(hook) = names.find(|&name| is_hook(unit, name, *arity)) {
                return refuse(format!("Prolog calls `{hook}/{arity}` by that name."));
            }
            check_conditions(unit, name)?;
            check_texts(unit, &naming, name)?;
            let is_closure = |it: &&Occurrence| matches!(&it.symbol, Symbol::Function(other, given) if other == name && given <= arity);
            let mut data = unit.symbols().all().iter().filter(is_closure);
            data.try_for_each(|it| check_uncalled(unit, &naming, name, it.span, true))
        }
        Symbol::Function(name, 0) if prolog::is_module(&unit.program, name) => {
            refuse(format!("`{name}` is also the name of a module."))
        }
        Symbol::Function(name, given) => {
            let is_callable = unit.symbols().all().iter().any(|it| {
                matches!(&it.symbol, Symbol::Predicate(other, arity) if split_module(other).1 == name && given <= arity)
            }) || (*given..*given + 3).any(|arity| prolog::builtin(&Predicate::new(name.clone(), arity)).is_some());
            for Occurrence { span, .. } in unit.symbols().of(symbol) {
                let receiver = naming.receiver(*span).map(|(predicate, _)| predicate);
                if receiver.is_some_and(|it| ARITHMETIC.contains(&it.name.as_str())) {
                    let place = unit.place(*span).describe();
                    return refuse(format!("`{name}` is an arithmetic function at {place}."));
                }
                if is_callable {
                    check_uncalled(unit, &naming, name, *span, false)?;
                }
            }
            Ok(())
        }
        Symbol::Variable(..) | Symbol::Sort(_) => Ok(()),
    }
}

fn is_hook(unit: &Unit, name: &str, arity: usize) -> bool {
    // The library's `main/0` calls `main/1`.
    let main = Symbol::Predicate("main".into(), 0);
    let calls_main = || {
        let first = unit.symbols().of(&main).next();
        first.is_some_and(|call| unit.symbols().definitions(call).is_empty())
    };
    let has_tests = || unit.program.sources.iter().any(|(_, it)| it.text().contains("begin_tests"));
    HOOKS.contains(&(name, arity))
        || matches!((name, arity), ("test", 1 | 2)) && has_tests()
        || (name, arity) == ("main", 1) && calls_main()
}

/// Refuses if the term at `span` may be called, or, with `is_strict`, looked up by a built-in.
fn check_uncalled(
    unit: &Unit,
    naming: &Naming,
    name: &str,
    span: Span,
    is_strict: bool,
) -> Result<(), Refusal> {
    if naming.labels.iter().any(|label| label.covers(span)) {
        return Ok(());
    }
    let receiver = naming.receiver(span);
    let caller = match (receiver, naming.open_call) {
        (Some((sink, _)), _) if is_sink(unit, sink) => return Ok(()),
        (Some((other, _)), _) if is_strict && !is_neutral(other) => format!("`{other}`"),
        (_, Some(call)) => format!("the goal at {}", unit.place(call).describe()),
        _ if unit.program.is_open => "code that was not read".into(),
        _ => return Ok(()),
    };
    refuse(format!(
        "`{name}` stands as data at {}, and {caller} may take it for the predicate. \
         Rename these by hand.",
        unit.place(span).describe()
    ))
}

fn is_sink(unit: &Unit, predicate: &Predicate) -> bool {
    let has_text = |text| unit.program.sources.iter().any(|(_, it)| it.text().contains(text));
    match predicate.name.as_str() {
        "format" => !may_make_atom(predicate) && !has_text("~@"),
        name if ARITHMETIC.contains(&name) => !has_text("arithmetic_function"),
        "char_type" | "code_type" => true,
        name => SINKS.contains(&name),
    }
}

fn may_make_atom(predicate: &Predicate) -> bool {
    let name = predicate.name.as_str();
    SPELLING.contains(&name) || (name, predicate.arity) == ("format", 3)
}

/// Refuses if the name is a word of a quoted text, and the program may make a goal of a text.
fn check_texts(unit: &Unit, naming: &Naming, name: &str) -> Result<(), Refusal> {
    if naming.open_call.is_none() || !naming.built_ins().any(|(it, _)| may_make_atom(it)) {
        return Ok(());
    }
    for (file, source) in unit.program.sources.iter().filter(|(_, it)| it.text().contains(name)) {
        for token in read::tokens(source.text(), unit.program.language) {
            let text = token.text(source.text());
            // The name alone in single quotes is an ordinary occurrence.
            let is_text = text.starts_with(['"', '`', '\'']) && text.trim_matches('\'') != name;
            if is_text && has_word(text, name) {
                check_uncalled(unit, naming, name, Span::new(file, token.range()), false)?;
            }
        }
    }
    Ok(())
}

pub(super) fn is_neutral(predicate: &Predicate) -> bool {
    let library = prolog::builtin(predicate).and_then(|builtin| builtin.library);
    let name = predicate.name.as_str();
    NEUTRAL.contains(&name)
        || SINKS.contains(&name)
        || library.is_some_and(|library| NEUTRAL_LIBRARIES.contains(&library))
}

/// Reading keeps nothing of some directives, such as `:- mode`, so the name would stay there.
fn check_conditions(unit: &Unit, name: &str) -> Result<(), Refusal> {
    for (file, source) in unit.program.sources.iter().filter(|(_, it)| it.text().contains(name)) {
        let text = source.text();
        let mut tokens = read::tokens(text, unit.program.language);
        tokens.retain(|token| token.kind != TokenKind::Comment);
        for statement in tokens.split_inclusive(|token| token.kind == TokenKind::FullStop) {
            let [neck, directive, rest @ ..] = statement else { continue };
            if neck.text(text) != ":-" || !matches!(directive.text(text), "mode" | "table") {
                continue;
            }
            let named = rest.iter().filter(|token| token.text(text).trim_matches('\'') == name);
            let mut spans = named.map(|token| Span::new(file, token.range()));
            if let Some(span) = spans.find(|&span| unit.symbols().within(span).is_empty()) {
                let (place, directive) = (unit.place(span).describe(), directive.text(text));
                return refuse(format!(
                    "`{name}` stands in `:- {directive}` at {place}. Rename it by hand."
                ));
            }
        }
    }
    Ok(())
}
