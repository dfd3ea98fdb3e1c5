//! The edits that `mgtp check --fix` would make in a file.

use std::ops::Range;

use mgtp_engine::budget::{Budget, Stop};

use super::{File, Place, Snapshot};
use crate::project::fixes::{Origin, fixed_text};

/// Empty unless all the file's `contexts` agree on them.
pub fn fix_all(
    snapshot: &Snapshot,
    contexts: &[File],
    budget: &Budget,
) -> Result<Vec<(Place, String)>, Stop> {
    let mut texts = Vec::new();
    for file in contexts {
        let (roots, settings) = (&file.unit.roots, &file.unit.settings);
        let origin = Origin { roots, settings, files: &snapshot.buffers };
        texts.push(fixed_text(file.program(), file.id, &origin, budget)?);
    }
    texts.dedup();
    let ([Some(fixed)], [file, ..]) = (&texts[..], contexts) else { return Ok(Vec::new()) };

    let (mut edits, mut line_start) = (Vec::new(), 0);
    let lines = |text| str::split_inclusive(text, ['\n', '\r']);
    for (old, new) in lines(file.text()).zip(lines(&fixed.text)) {
        if old != new {
            let (range, text) = difference(old, new);
            let range = line_start + range.start..line_start + range.end;
            edits.push((Place { source: file.source().clone(), range }, text.into()));
        }
        line_start += old.len();
    }
    Ok(edits)
}

/// The least that must be replaced in `old`, so that the cursor and the marks stay where they are.
fn difference<'a>(old: &str, new: &'a str) -> (Range<usize>, &'a str) {
    fn shared(one: impl Iterator<Item = char>, other: impl Iterator<Item = char>) -> usize {
        one.zip(other).take_while(|(a, b)| a == b).map(|(same, _)| same.len_utf8()).sum()
    }
    let start = shared(old.chars(), new.chars());
    let end = shared(old[start..].chars().rev(), new[start..].chars().rev());
    (start..old.len() - end, &new[start..new.len() - end])
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::{Fixture, apply};

    /// The text of the first file afterwards, if it changes.
    fn fixed(extension: &str, text: &str) -> Option<String> {
        let fixture = Fixture::new(&format!("//- a.{extension}\n{text}"));
        let edits = fix_all(&fixture.snapshot, &fixture.contexts(), &Budget::unlimited()).unwrap();
        let each = edits.iter().map(|(place, text)| (place.range.clone(), &**text));
        (!edits.is_empty()).then(|| apply(fixture.file().text(), each))
    }

    #[test]
    fn a_mistake_with_one_reading_is_mended() {
        for (extension, before, after) in [
            ("mgtp", "p(a)\r\np(b) % two\r\nq(X) :- p(X)", "p(a).\r\np(b). % two\r\nq(X) :- p(X)."),
            ("mgtp", "p(“é”) ∧ q → r ∨ s.", "p(\"é\") , q → r ; s."),
            ("lp", "q(X) :- p(X)\np(1).", "q(X) :- p(X).\np(1)."),
            ("lp", "a v b :- \\+ c, \\+d, 1 =< 2\nc.", "a ; b :- not c, not d, 1 <= 2.\nc."),
            ("pl", "p(X) :-\n    q(X)\nq(X) :- X = +\n", "p(X) :-\n    q(X).\nq(X) :- X = + .\n"),
            ("pl", "p :- !\np.", "p :- !.\np."),
            ("pl", "p :- write(‘a b’).", "p :- write('a b')."),
            (
                "p",
                "fof(a, axiom, p -> q)\nfof(b, axiom, ¬p).",
                "fof(a, axiom, p => q).\nfof(b, axiom, ~p).",
            ),
        ] {
            assert_eq!(fixed(extension, before).as_deref(), Some(after));
        }
    }

    #[test]
    fn a_full_stop_that_may_be_a_comma_is_left_to_the_user() {
        for text in [
            "p(X) :- q(X)\nr(X).",
            "p :-\nq,\nr\ns.",
            "p :- q\nr, s.",
            "p :- q\n  r.",
            "p(a) p(b).",
        ] {
            for extension in ["mgtp", "lp", "pl"] {
                assert_eq!(fixed(extension, text), None, "{extension}: {text}");
            }
        }
        assert_eq!(fixed("mgtp", "p(X)\nq(X) -> r(X)."), None);
    }

    #[test]
    fn a_file_that_the_fixes_do_not_make_whole_is_left_alone() {
        assert_eq!(fixed("lp", "p(a)\np(b).\nq(."), None);
        assert_eq!(fixed("pl", "use strict;\nsub f { 1 }\nf()\n"), None);
    }

    #[test]
    fn a_warning_is_never_fixed() {
        assert_eq!(fixed("pl", "p(X) :- memebr(1, [1]).\n"), None);
    }
}
