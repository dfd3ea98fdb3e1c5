//! Seeded mutants of good programs: whatever the text, these properties hold.

use std::io;

use mgtp_engine::read::{Files, Text};
use mgtp_engine::task::{self, CheckCache};

use super::*;

const PIECES: &[&str] = &[
    "(", ")", "[", "]", "{", "}", ".", "..", ",", ";", ":", "|", "-", "~", "->", ":-", "?-", "=",
    "<", "&", "!", "/", "*", "'", "\"", "\\", "%", "/*", "*/", " ", "\n", "\r", "\r\n", "\n  ",
    "\u{a0}", "“", "。", "𝕀", "é", "#", "$", "_", "X", "1", "e", " not ", " mod ", " is ",
    "declare ", "#const ", "false", "succ", "\\x", "\0", "tff",
];

const TPTP: &str = "% A problem.\ninclude('a.ax', [a, 1]).\n\
    cnf(a, axiom,\n    ( ~ p(X, \"o\")\n    | f(X) != 'b c' ) ).\ncnf(u, axiom, q(a, 1)).\n\
    fof(b, conjecture, ! [X, Y] : (p(X) <=> ? [Z] : (q & $true)), file('x', y)).\n\
    tff(t, type, f: ($i * $i) > $o).\n";

pub fn mutate(text: &str, random: &mut fastrand::Rng) -> String {
    let mut text = text.to_owned();
    for _ in 0..random.usize(1..4) {
        let start = text.floor_char_boundary(random.usize(..=text.len()));
        let end = text.floor_char_boundary(start + [0, 0, 1, 1, 3, 12][random.usize(..6)]);
        text.replace_range(
            start..end,
            if random.u8(..4) == 0 { "" } else { PIECES[random.usize(..PIECES.len())] },
        );
    }
    text
}

/// The file `a`, with any extension, and no other.
struct Buffer<'a>(&'a str);

impl Files for Buffer<'_> {
    fn read(&self, path: &Path) -> io::Result<Text> {
        if path.with_extension("") == Path::new("a") {
            Ok(self.0.into())
        } else {
            Err(io::ErrorKind::NotFound.into())
        }
    }
}

fn content(program: &Program) -> impl PartialEq + std::fmt::Debug {
    (&program.clauses, &program.formulas, &program.queries, &program.diagnostics, &program.broken)
}

/// `reader` has read other texts before, so it must agree with a fresh one from its cache.
pub fn check(text: &str, language: Language, reader: &mut Reader) {
    let roots = [PathBuf::from("a").with_extension(language.extensions()[0])];
    let read = |reader: &mut Reader| {
        reader.read(&roots, &Settings::default(), &Buffer(text), &Budget::unlimited()).unwrap()
    };
    let (cached, fresh) = (read(reader), read(&mut Reader::default()));
    assert_eq!(content(&cached), content(&fresh), "{text:?}");

    let program = read::text(text, language);
    for fault in task::check(&program, &Budget::unlimited(), &mut CheckCache::default()) {
        let edits = fault.fixes.iter().flat_map(|fix| &fix.edits);
        let mut spans = edits.map(|edit| edit.span).chain([fault.span]);
        assert!(spans.all(|span| text.get(span.range()).is_some()), "{text:?}");
        assert!(!fault.message.contains(char::is_control), "{text:?}");
    }

    let ranges = read::enclosing(text, language, text.floor_char_boundary(text.len() / 2));
    assert!(
        ranges.is_sorted_by(|inner, outer| outer.start <= inner.start && inner.end <= outer.end),
        "{text:?}"
    );

    let formatted = read::format(text, language);
    assert_eq!(read::format(&formatted, language), formatted, "{text:?}");
    let ink = |text: &str| text.replace(char::is_whitespace, "");
    assert_eq!(ink(&formatted), ink(text));
    let again = read::text(&formatted, language);
    assert_eq!((clauses(&again), codes(&again)), (clauses(&program), codes(&program)), "{text:?}");
}

fn check_mutants(texts: &[String], language: Language, count: usize) {
    let (mut random, mut reader) = (fastrand::Rng::with_seed(7), Reader::default());
    for text in texts {
        for _ in 0..count.div_ceil(texts.len()) {
            check(&mutate(text, &mut random), language, &mut reader);
        }
    }
}

#[test]
fn mutants_of_mgtp() {
    check_mutants(&bundled_programs(), Language::Mgtp, 500);
}

#[test]
fn mutants_of_tptp() {
    check_mutants(&[TPTP.into()], Language::Tptp, 500);
}
