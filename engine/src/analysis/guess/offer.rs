//! Guesses as the help and the fixes of a report.

use std::mem::discriminant;

use super::{CLEAR, CLEAR_LEAD, Guess, Meaning, Quantification, Stray};
use crate::analysis::variable_fix::replace_all;
use crate::diagnostic::{Diagnostic, Edit};
use crate::program::Program;

const MOST_IN_HELP: usize = 3;

/// How a language puts a missing atom into a clause.
pub(in crate::analysis) struct Insertion {
    /// Such as "before the arrow". Not used for a choice.
    pub place: &'static str,
    pub is_choice: bool,
    pub edits: Vec<Edit>,
}

/// Adds the guesses to the report, as its help and its fixes.
pub(in crate::analysis) fn offer(
    mut report: Diagnostic,
    stray: &Stray,
    guesses: &[Guess],
    program: &Program,
    insert: impl Fn(&str, Quantification) -> Insertion,
) -> Diagnostic {
    let name = &stray.clause.variables[stray.variable.index()];
    let is_clear = match guesses {
        [best, ..] if best.is_doubtful => false,
        [best, next, ..] => best.points >= CLEAR.max(next.points + CLEAR_LEAD),
        [Guess { meaning: Meaning::Constant(_), points, .. }] => *points >= CLEAR,
        [only] => only.is_plausible(),
        [] => false,
    };
    let general_help = format!("add a positive atom that lists the values of `{name}`");
    let mut helps: Vec<(_, String)> = Vec::new();
    for guess in guesses {
        let (title, help, edits) = match &guess.meaning {
            Meaning::Variable(meant) => (
                format!("Change `{name}` to `{meant}`"),
                format!("write `{meant}` if you meant that variable"),
                replace_all(stray.spans, meant),
            ),
            Meaning::Constant(constant) => (
                format!("Change to the constant `{constant}`"),
                format!("write `{constant}` if you meant a constant"),
                replace_all(stray.spans, constant),
            ),
            Meaning::Anonymous => (
                format!("Replace `{name}` with `_`"),
                "write `_` to say \"for no value\"".into(),
                replace_all(stray.spans, "_"),
            ),
            Meaning::Misspelt(spans) => {
                let written = program.sources.text(spans[0]);
                let title = format!("Change `{written}` to `{name}`");
                (title, format!("write `{name}` in place of `{written}`"), replace_all(spans, name))
            }
            Meaning::Bound(atom, quantifier) => match insert(atom, *quantifier) {
                Insertion { is_choice: true, edits, .. } => (
                    format!("Choose `{name}` with the condition `{atom}`"),
                    format!("choose its value with the condition `: {atom}`"),
                    edits,
                ),
                Insertion { place, edits, .. } => (
                    format!("Bind `{name}` with `{atom}` {place}"),
                    format!("add an atom that binds it, such as `{atom}`"),
                    edits,
                ),
            },
        };
        // The help names the best guess of each kind, but makes no example of a doubtful one.
        let help = if guess.is_doubtful { general_help.clone() } else { help };
        let quantifier = match guess.meaning {
            Meaning::Bound(_, quantifier) => Some(quantifier),
            _ => None,
        };
        let kind = (discriminant(&guess.meaning), quantifier);
        if helps.len() < MOST_IN_HELP
            && helps.iter().all(|(said, text)| *said != kind && *text != help)
        {
            helps.push((kind, help));
        }
        report = report.with_ranked_fix(title, edits, is_clear);
    }
    let mut helps: Vec<String> = helps.into_iter().map(|(_, help)| help).collect();
    if !is_clear && !guesses.iter().any(|guess| matches!(guess.meaning, Meaning::Bound(..))) {
        helps.insert(0, general_help);
    }
    report.with_help(helps.join(", or "))
}
