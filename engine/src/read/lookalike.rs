//! Characters that come with text pasted from a paper, or typed in another input mode.

use crate::diagnostic::{Code, Diagnostic, Edit};
use crate::source::Span;

/// What `character` is called, and the text that was meant.
fn lookalike(character: char) -> Option<(&'static str, char)> {
    Some(match character {
        '‘' | '’' | '‚' | '‛' => ("a curly quote", '\''),
        '“' | '”' | '„' | '‟' => ("a curly quote", '"'),
        '。' | '｡' => ("an ideographic full stop", '.'),
        '、' | '､' => ("an ideographic comma", ','),
        '−' => ("a typeset minus sign", '-'),
        '‐' | '‑' | '‒' | '–' | '—' => ("a dash", '-'),
        '×' | '∗' => ("a typeset multiplication sign", '*'),
        '∼' | '˜' | '〜' => ("a typeset tilde", '~'),
        '！'..='～' => ("a full-width character", char::from_u32(character as u32 - 0xfee0)?),
        _ => return None,
    })
}

/// The ASCII character that `character` stands for, or else itself.
pub(super) fn plain(character: char) -> char {
    lookalike(character).map_or(character, |(_, plain)| plain)
}

/// The length of the text in quotes at the start of `rest`, if the first of them is curly.
pub(super) fn curly_quoted(rest: &str) -> Option<usize> {
    const LONGEST: usize = 1000;
    let mut line = rest.char_indices().take_while(|(_, next)| !matches!(next, '\n' | '\r'));
    let mark = Some(plain(line.next()?.1)).filter(|mark| matches!(mark, '"' | '\''))?;
    let (at, closer) = line.take(LONGEST).find(|&(_, next)| plain(next) == mark)?;
    Some(at + closer.len_utf8())
}

/// The look-alikes that make a token invalid. Between quotes, only the quotes count.
fn faults(span: Span, text: &str) -> impl Iterator<Item = (Span, char)> {
    let first = text.chars().next().map(plain);
    let is_quoted = matches!(first, Some('"' | '\''));
    let all = text.char_indices().filter(move |&(_, character)| Some(plain(character)) == first);
    let ends = all.clone().next().into_iter().chain(all.skip(1).last().filter(|_| is_quoted));
    ends.filter(|&(_, character)| lookalike(character).is_some()).map(move |(at, character)| {
        let start = span.start as usize + at;
        (Span::new(span.file, start..start + character.len_utf8()), character)
    })
}

/// The error for the first of a statement's invalid tokens, if a look-alike is its cause.
/// The fix mends them all.
pub(super) fn diagnostic(invalid: &[Span], text: &str) -> Option<Diagnostic> {
    let faults = |span: &Span| faults(*span, &text[span.range()]);
    let (span, character) = faults(invalid.first()?).next()?;
    let (name, meant) = lookalike(character)?;
    let code = u32::from(character);
    let message =
        format!("expected `{meant}`, found `{character}` (U+{code:04X}), which is {name}");
    let edits = invalid.iter().flat_map(faults).map(|(span, c)| Edit::replace(span, plain(c)));
    Some(
        Diagnostic::new(Code::Syntax, span, message)
            .with_help(format!("write `{meant}`"))
            .with_safe_fix(format!("Replace `{character}` with `{meant}`"), edits.collect()),
    )
}
