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

/// Whether one name is the other with a slip of the finger. Short names, and those that differ in
/// their digits or in a letter that marks a variant, as `posX` and `posY` do, differ on purpose.
pub(super) fn is_slip(written: &str, meant: &str) -> bool {
    let letters = |name: &str| name.replace(|it: char| it.is_ascii_digit() || it == '\'', "");
    let (one, other) = (letters(written), letters(meant));
    let length = one.len().max(other.len());
    let is_variant = |(a, b): (char, char)| a != b && a.is_uppercase() && b.is_uppercase();
    let differs_at =
        |end: fn(&str) -> Option<char>| one.len() == other.len() && end(&one) != end(&other);
    let is_marked = differs_at(|it| it.chars().next()) || differs_at(|it| it.chars().last());
    if one == other || length > LONGEST || one.chars().zip(other.chars()).any(is_variant) {
        return false;
    }
    match typos(written, meant) {
        Some(0) => true,
        Some(1) if strsim::levenshtein(&one, &other) == 2 => true,
        Some(1) => length >= 4 && (!is_marked || length >= 7),
        _ => false,
    }
}

/// Whether one letter was dropped, added or swapped in a real word. Generated names, and pairs
/// such as `member1` and `member2`, are near each other by design. So are `node_a` and `node_b`.
pub(super) fn is_word_typo(written: &str, meant: &str) -> bool {
    let is_word = |name: &str| name.len() > 4 && !name.contains(|it: char| it.is_ascii_digit());
    let is_tag = |part: &str| part.chars().filter(|it| it.is_lowercase()).count() < 3;
    let mut parts = written.split('_').zip(meant.split('_'));
    let differs_in_tag = parts
        .find(|(one, other)| one != other)
        .is_some_and(|(one, other)| is_tag(one) && is_tag(other));
    is_word(written) && is_word(meant) && !differs_in_tag && typos(written, meant) == Some(1)
}
