//! The name that was probably meant.

/// Longer names are not compared, since that takes time in the square of their length.
const LONGEST: usize = 100;

/// The edit distance between the names, if it is small enough for one to be a typo of the other.
pub(super) fn typos(written: &str, meant: &str) -> Option<usize> {
    let length = written.chars().count().max(meant.chars().count());
    let allowed = (length / 3).min(3);
    if length > LONGEST || written.chars().count().abs_diff(meant.chars().count()) > allowed {
        return None;
    }
    let distance = strsim::osa_distance(&written.to_lowercase(), &meant.to_lowercase());
    (distance <= allowed).then_some(distance)
}

/// The first of the closest names, other than the written one itself.
pub(crate) fn nearest<'a>(
    written: &str,
    names: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let others = names.into_iter().filter(|&name| name != written);
    let near = others.filter_map(|name| Some((typos(written, name)?, name)));
    near.min_by_key(|&(typos, _)| typos).map(|(_, name)| name)
}
