//! The values of a constraint argument.

use mgtp_engine::program::{Position, Term, TermKind};

use super::{Markup, Target};
use crate::ide::wording::{count, list};

/// Runs of values with both ends included, in order and apart.
type Runs = Vec<(i64, i64)>;

pub fn subset(target: &Target, out: &mut Markup) -> Option<()> {
    let program = Some(target.file.program()).filter(|program| !program.declarations.is_empty())?;
    let atom = target.file.atom_at(target.offset)?;
    let at = atom.arguments.iter().position(|it| it.span.touches(target.file.id, target.offset))?;
    let Position::Domain(domain) = &program.declaration(atom)?.positions[at] else { return None };
    let (argument, (low, high)) = (&atom.arguments[at], (*domain.start(), *domain.end()));
    let text = |term: &Term| program.sources.text(term.span);
    out.heading(format!("Constraint argument {} of {}", at + 1, atom.predicate()));
    if let Some(runs) = values(argument, low, high) {
        let size: u64 = runs.iter().map(|&(from, to)| to.abs_diff(from) + 1).sum();
        out.code(program.language, [spell(&runs)], 1);
        out.text(format!("{} of `{low}..{high}`.", count(size, "value")));
        return Some(());
    }
    let meaning = match &argument.kind {
        TermKind::Interval(ends) => {
            format!("The values from `{}` to `{}`", text(&ends[0]), text(&ends[1]))
        }
        TermKind::Extraval(ends) => {
            format!("The values below `{}` or above `{}`", text(&ends[0]), text(&ends[1]))
        }
        TermKind::Complement(inner) => format!("The values that are not in `{}`", text(inner)),
        TermKind::Variable(_) => format!("The values that `{}` stands for", text(argument)),
        _ => format!("The values of `{}`", text(argument)),
    };
    out.text(format!("{meaning}, within `{low}..{high}`."));
    Some(())
}

/// None if they depend on a variable.
fn values(term: &Term, low: i64, high: i64) -> Option<Runs> {
    let mut runs = match &term.kind {
        TermKind::Interval(ends) => vec![(ends[0].integer_value()?, ends[1].integer_value()?)],
        TermKind::Extraval(ends) => vec![
            (low, ends[0].integer_value()?.checked_sub(1)?),
            (ends[1].integer_value()?.checked_add(1)?, high),
        ],
        TermKind::Set(items) => items
            .iter()
            .map(|item| item.integer_value().map(|it| (it, it)))
            .collect::<Option<_>>()?,
        TermKind::Complement(inner) => {
            let taken = values(inner, low, high)?;
            let starts =
                std::iter::once(low).chain(taken.iter().map(|(_, to)| to.saturating_add(1)));
            starts.zip(taken.iter().map(|(from, _)| from.saturating_sub(1)).chain([high])).collect()
        }
        _ => vec![term.integer_value().map(|it| (it, it))?],
    };
    runs.iter_mut().for_each(|(from, to)| (*from, *to) = (low.max(*from), high.min(*to)));
    runs.retain(|(from, to)| from <= to);
    runs.sort_unstable();
    runs.dedup_by(|(next_from, next_to), (_, to)| {
        let joins = *next_from <= to.saturating_add(1);
        if joins {
            *to = *next_to.max(to);
        }
        joins
    });
    Some(runs)
}

fn spell(runs: &Runs) -> String {
    let parts = runs.iter().flat_map(|&(from, to)| match to.abs_diff(from) {
        ..10 => (from..=to).map(|value| value.to_string()).collect(),
        _ => vec![format!("{from}, …, {to}")],
    });
    format!("{{{}}}", list(parts, ", ", 40))
}
