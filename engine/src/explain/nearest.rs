//! What to say of an atom that no head matches: the atom or the predicate that may be meant.

use super::attempts::Target;
use super::instances::Instances;
use crate::analysis::near;
use crate::budget::Stop;
use crate::ground::AtomId;

/// Of the atoms that share the most arguments with it, so many are compared letter by letter.
const MOST_COMPARED: usize = 200;
const LONGEST_COMPARED: usize = 200;

pub(super) fn note(target: &Target, instances: &Instances) -> Result<String, Stop> {
    let wanted = &target.predicate;
    let mut defined = Vec::from_iter(instances.definitions.predicates());
    let nearest = if defined.contains(&wanted) {
        nearest_atom(target, instances)?
    } else {
        defined.sort_unstable_by_key(|it| (it.arity.abs_diff(wanted.arity), *it));
        let names = defined.iter().map(|predicate| predicate.name.as_str());
        let near_name = near::nearest(&wanted.name, names);
        let named = |name: &str| defined.iter().find(|predicate| predicate.name == name);
        named(&wanted.name).or_else(|| named(near_name?)).map(ToString::to_string)
    };
    let hint = nearest.map(|nearest| format!("; the nearest is `{nearest}`"));
    Ok(format!("no fact or rule gives `{}`{}", target.text, hint.unwrap_or_default()))
}

fn nearest_atom(target: &Target, instances: &Instances) -> Result<Option<String>, Stop> {
    let atoms = instances.within.atoms();
    let Some(predicate) = atoms.number(&target.predicate) else { return Ok(None) };
    let shared = |&atom: &AtomId| {
        atoms.arguments(atom).iter().zip(&target.known).filter(|(has, is)| has == is).count()
    };
    let rows = &atoms.relations[predicate].rows;
    let most = rows.iter().map(shared).max();
    let closest = rows.iter().filter(|atom| Some(shared(atom)) == most).take(MOST_COMPARED);
    let texts = closest.map(|&atom| instances.speller().atom(atom));
    let distance = |text: &String| match text.len().max(target.text.len()) {
        ..=LONGEST_COMPARED => strsim::osa_distance(text, &target.text),
        _ => usize::MAX,
    };
    Ok(texts.collect::<Result<Vec<_>, _>>()?.into_iter().min_by_key(distance))
}
