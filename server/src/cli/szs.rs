//! The lines by which TPTP's tools read a result.

use mgtp_engine::program::Program;
use mgtp_engine::task::{ModelKind, ProveReport};

/// The name of the first file, without its extension.
pub fn problem(program: &Program) -> String {
    let stem = program.sources.iter().next().and_then(|(_, first)| first.path().file_stem());
    stem.unwrap_or_default().display().to_string()
}

/// The proof or the model between its two `SZS output` lines, if there is one.
pub fn output(report: &ProveReport, program: &Program) -> Option<String> {
    let (form, body) = match (&report.derivation, &report.model) {
        (Some(derivation), _) => ("Refutation", derivation.tstp(program)),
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
        let (atom, is_equation) = with_objects(atom);
        let role = if is_equation { "fi_functors" } else { "fi_predicates" };
        text += &format!("fof(m{number}, {role}, {atom}).\n");
    }
    (if elements > 0 { "FiniteModel" } else { "Model" }, text)
}

/// With whether it has a `=` outside quotes.
fn with_objects(atom: &str) -> (String, bool) {
    let (mut text, mut quote, mut is_equation) = (String::new(), None, false);
    let mut rest = atom.chars().peekable();
    while let Some(next) = rest.next() {
        match (next, quote) {
            ('@', None) => {
                let digits =
                    String::from_iter(std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)));
                text += &format!("\"@{digits}\"");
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
    (text, is_equation)
}
