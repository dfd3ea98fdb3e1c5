//! The lines by which TPTP's tools read a result.

use std::collections::BTreeMap;
use std::path::Path;

use mgtp_engine::budget::Stop;
use mgtp_engine::diagnostic::Code;
use mgtp_engine::program::Program;
use mgtp_engine::task::{ModelKind, ProveReport};

use super::outcome::Abort;

/// The name of the first file, without its extension.
pub fn problem(program: &Program) -> String {
    program.sources.iter().next().map(|(_, first)| stem(first.path())).unwrap_or_default()
}

pub fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().display().to_string()
}

pub fn status_line(status: &str, problem: &str) -> String {
    format!("% SZS status {status} for {problem}")
}

/// The status of a run that has no report.
pub fn status_of(abort: &Abort) -> &'static str {
    match abort {
        Abort::Usage(_) => "UsageError",
        Abort::File(_) => "InputError",
        Abort::Crashed => "Error",
        Abort::Input(_, faults) if faults.iter().any(|it| it.code == Code::Syntax) => "SyntaxError",
        Abort::Input(_, faults) => {
            let mut errors = faults.iter().filter(|it| it.is_error());
            if errors.clone().all(|it| it.code == Code::Unsupported) {
                "Inappropriate"
            } else if errors.any(|it| matches!(it.code, Code::Type | Code::Undeclared)) {
                "TypeError"
            } else {
                "InputError"
            }
        }
        Abort::CutShort(reason) => {
            [(Stop::Time, "Timeout"), (Stop::Memory, "MemoryOut"), (Stop::Cancelled, "User")]
                .into_iter()
                .find(|(stop, _)| stop.to_string() == *reason)
                .map_or("GaveUp", |(_, status)| status)
        }
    }
}

/// In words, whether the conjecture follows, and the answers if it is a question.
pub fn meaning(report: &ProveReport) -> Vec<String> {
    let sentence = match report.szs {
        _ if report.contradictory_axioms => {
            "Warning: the axioms contradict each other, so any conjecture follows."
        }
        Some("Theorem") => "The conjecture follows from the axioms.",
        Some("CounterSatisfiable") => "The conjecture does not follow from the axioms.",
        _ => return Vec::new(),
    };
    let mut lines = vec![sentence.to_owned()];
    lines.extend(report.written_answers().map(|answer| format!("Answer: {answer}")));
    if report.answers.as_ref().is_some_and(Vec::is_empty) {
        lines.push("No answer was found among the terms that the problem names.".into());
    }
    lines
}

/// The proof or the model between its two `SZS output` lines, if there is one.
pub fn output(report: &ProveReport, program: &Program) -> Option<String> {
    let (form, body) = match (&report.derivation, &report.model) {
        (Some(derivation), _) => ("Refutation", derivation.tstp(program)),
        (None, Some(atoms)) if program.has_types() => ("FiniteModel", typed_model(atoms, program)),
        (None, Some(atoms)) => model(atoms, report.model_kind == Some(ModelKind::Partial)),
        (None, None) => return None,
    };
    let line = |edge| format!("% SZS output {edge} {form} for {}\n", problem(program));
    Some(line("start") + &body + &line("end"))
}

/// The true atoms, and the values of functions. An element such as `@1` becomes the object `"@1"`.
fn model(atoms: &[String], is_partial: bool) -> (&'static str, String) {
    let is_element = |atom: &&String| atom.starts_with("$element(");
    let elements = atoms.iter().filter(is_element).count();
    let note =
        if is_partial { "Only a part is listed" } else { "An atom that is not listed is false" };
    let mut text = format!("% {note}.\n");
    if elements > 0 {
        let cases = Vec::from_iter((1..=elements).map(|number| format!("X = \"@{number}\"")));
        text += &format!("fof(domain, fi_domain, ![X]: ({})).\n", cases.join(" | "));
    }
    for (atom, number) in atoms.iter().filter(|atom| !is_element(atom)).zip(1..) {
        let (atom, role) = with_quoted_elements(atom, '"');
        text += &format!("fof(m{number}, {role}, {atom}).\n");
    }
    (if elements > 0 { "FiniteModel" } else { "Model" }, text)
}

/// After the problem's declarations. An element becomes a constant of its sort, such as `'@1'`.
fn typed_model(atoms: &[String], program: &Program) -> String {
    let mut text = String::from("% An atom that is not listed is false.\n");
    for declaration in program.typing.declarations() {
        text += &format!("{}\n", program.sources.text(declaration.span));
    }
    let (mut sorts, mut others) = (BTreeMap::<&str, Vec<String>>::new(), Vec::new());
    for atom in atoms {
        match atom
            .strip_prefix("$element(")
            .and_then(|rest| rest.strip_suffix(')')?.rsplit_once(",@"))
        {
            Some((sort, number)) => {
                text += &format!("tff(element_{number}, type, '@{number}': {sort}).\n");
                sorts.entry(sort).or_default().push(format!("'@{number}'"));
            }
            None => others.push(with_quoted_elements(atom, '\'')),
        }
    }
    for ((sort, elements), number) in sorts.iter().zip(1..) {
        let cases = Vec::from_iter(elements.iter().map(|element| format!("X = {element}")));
        text +=
            &format!("tff(domain_{number}, fi_domain, ![X: {sort}]: ({})).\n", cases.join(" | "));
        if elements.len() > 1 {
            text +=
                &format!("tff(apart_{number}, fi_domain, $distinct({})).\n", elements.join(","));
        }
    }
    for ((atom, role), number) in others.iter().zip(1..) {
        text += &format!("tff(m{number}, {role}, {atom}).\n");
    }
    text
}

/// With its role, which depends on whether it has a `=` outside quotes.
fn with_quoted_elements(atom: &str, mark: char) -> (String, &'static str) {
    let (mut text, mut quote, mut is_equation) = (String::new(), None, false);
    let mut rest = atom.chars().peekable();
    while let Some(next) = rest.next() {
        match (next, quote) {
            ('@', None) => {
                let digits =
                    String::from_iter(std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)));
                text += &format!("{mark}@{digits}{mark}");
                continue;
            }
            ('\\', Some(_)) => {
                text.extend([next].into_iter().chain(rest.next()));
                continue;
            }
            ('\'' | '"', None) => quote = Some(next),
            (_, Some(mark)) if next == mark => quote = None,
            _ => is_equation |= next == '=' && quote.is_none(),
        }
        text.push(next);
    }
    (text, if is_equation { "fi_functors" } else { "fi_predicates" })
}
