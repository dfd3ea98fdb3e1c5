//! `undefined-predicate` for one atom: a constant that its predicate never has, as in `n(x)`.

use super::places::{Places, places};
use crate::analysis::variable_fix::replace_all;
use crate::analysis::wording::quote;
use crate::diagnostic::{Code, Diagnostic};
use crate::program::Program;
use crate::program::asp::{Sign, Statement};
use crate::term::Name;

/// Each fix reads the whole statement, so a statement gets no more reports than this.
const MOST_REPORTS: usize = 20;

pub(super) fn never_holds(
    program: &Program,
    statement: &Statement,
    known: &Places,
    reports: &mut Vec<Diagnostic>,
) {
    let positive = statement.premises().filter(|literal| literal.sign == Sign::Plain);
    let atoms = positive.filter_map(|literal| literal.atom()).filter(|atom| atom.pool.len() == 1);
    let found = atoms.filter_map(|atom| {
        places(atom).find_map(|(place, term)| {
            let is_written = |name: &&Name| *name == program.sources.text(term.span);
            let name = term.as_constant().filter(is_written)?;
            (!known.is_parameter(name) && known.never_has(&place, name)).then(|| {
                let message = format!("`{}` can never hold", quote(program, atom.span));
                let label =
                    format!("no fact or rule gives `{}` the constant `{name}` here", place.0);
                advise(
                    Diagnostic::new(Code::UndefinedPredicate, term.span, message).with_label(label),
                    statement,
                    name,
                    known,
                )
            })
        })
    });
    reports.extend(found.take(MOST_REPORTS));
}

fn advise(
    report: Diagnostic,
    statement: &Statement,
    constant: &Name,
    known: &Places,
) -> Diagnostic {
    let Some(at) = constant.find(|it: char| it.is_ascii_lowercase()) else { return report };
    let mut variable = constant.to_string();
    variable[at..=at].make_ascii_uppercase();
    let mut spans = Vec::new();
    statement.visit_terms(&mut |outer| {
        outer.visit(&mut |term| {
            let is_written = term.span.range().len() == constant.len();
            if is_written && term.as_constant().is_some_and(|name| name == constant) {
                spans.push(term.span);
            }
        });
    });
    // A variable links two places of one statement. A constant that `-c` gives is used in several.
    let is_clear = known.is_in_one_statement(constant)
        && (spans.len() > 1 || statement.variables.iter().any(|name| *name == variable));
    let mut help = format!("a variable starts with a capital letter: did you mean `{variable}`?");
    if !is_clear {
        help += &format!(
            " If `-c {constant}=…` gives its value, add `#const {constant} = …` as a default"
        );
    }
    let title = format!("Change `{constant}` to the variable `{variable}`");
    report.with_help(help).with_ranked_fix(title, replace_all(&spans, &variable), is_clear)
}
