//! What the languages provide, in a line each: Prolog's common predicates, and clingo's directives and
//! aggregates.

pub mod installed;

use std::sync::LazyLock;

use mgtp_engine::program::Predicate;
use rustc_hash::FxHashMap;

pub struct Entry {
    /// Those that a grammar rule adds are not here.
    pub parameters: Vec<&'static str>,
    pub summary: &'static str,
}

/// A line has a head, `//` if it is a non-terminal, a tab and the summary.
static PROLOG: LazyLock<FxHashMap<Predicate, Entry>> = LazyLock::new(|| {
    let lines = include_str!("prolog.txt").lines().filter_map(|line| line.split_once('\t'));
    let entry = |(head, summary): (&'static str, &'static str)| {
        let (head, states) = head.strip_suffix("//").map_or((head, 0), |head| (head, 2));
        let (name, inside) = head.split_once('(').unwrap_or((head, ""));
        let parameters = Vec::from_iter(inside.trim_end_matches(')').split_terminator(", "));
        (Predicate::new(name, parameters.len() + states), Entry { parameters, summary })
    };
    lines.map(entry).collect()
});

pub fn prolog(predicate: &Predicate) -> Option<&'static Entry> {
    PROLOG.get(&predicate.unqualified())
}

pub struct Keyword {
    /// Each way to write it, with its parts named.
    pub forms: Vec<&'static str>,
    pub summary: &'static str,
}

/// For a word such as `#sum`.
pub fn clingo(word: &str) -> Option<Keyword> {
    include_str!("clingo.txt").lines().find_map(|line| {
        let (forms, summary) = line.strip_prefix(word)?.strip_prefix('\t')?.split_once('\t')?;
        Some(Keyword { forms: forms.split("  ").collect(), summary })
    })
}

#[cfg(test)]
mod tests {
    use mgtp_engine::read::prolog::builtin;

    use super::PROLOG;

    #[test]
    fn each_line_is_of_a_predicate_that_exists() {
        let unknown = Vec::from_iter(PROLOG.keys().filter(|it| builtin(it).is_none()));
        let mut unknown = Vec::from_iter(unknown.iter().map(ToString::to_string));
        // The reader takes these itself, and they are no predicates.
        unknown.retain(|name| !matches!(&**name, "module/2" | "include/1"));
        assert_eq!(unknown, [""; 0]);
        assert_eq!(PROLOG.len(), include_str!("prolog.txt").lines().count());
    }
}
