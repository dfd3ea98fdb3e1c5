//! Small pieces of English, and keeping text short.

use std::fmt::Display;

use mgtp_engine::program::Position;

/// "1 branch", "3 branches".
pub fn count(number: impl TryInto<u64>, noun: &str) -> String {
    match number.try_into().unwrap_or(u64::MAX) {
        1 => format!("1 {noun}"),
        many if noun.ends_with("ch") => format!("{many} {noun}es"),
        many => format!("{many} {noun}s"),
    }
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 {
        format!("{} ms", (seconds * 1000.0).ceil().max(1.0))
    } else {
        format!("{seconds:.1} s")
    }
}

/// The first `most` items, and how many more there are.
pub fn list(items: impl IntoIterator<Item: Display>, separator: &str, most: usize) -> String {
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(most).map(|item| item.to_string()).collect();
    match items.count() {
        0 => shown.join(separator),
        rest => format!("{} and {rest} more", shown.join(separator)),
    }
}

/// At most `most` characters and an ellipsis, on one line.
pub fn clip(text: &str, most: usize) -> String {
    let mut words = text.split_whitespace();
    let first = words.next().unwrap_or_default().chars();
    let mut characters =
        first.chain(words.flat_map(|word| std::iter::once(' ').chain(word.chars())));
    let mut clipped: String = characters.by_ref().take(most).collect();
    clipped.extend(characters.next().map(|_| '…'));
    visible(&clipped)
}

/// Spells out the characters that would steer a display rather than show in it.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        let reorders = matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
        if reorders || (character.is_control() && !matches!(character, '\n' | '\t')) {
            shown.extend(character.escape_unicode());
        } else {
            shown.push(character);
        }
    }
    shown
}

/// "(i, o)": which arguments of a call are ground.
pub fn mode(inputs: &[bool]) -> String {
    let letters = inputs.iter().map(|&ground| if ground { "i" } else { "o" });
    format!("({})", list(letters, ", ", 30))
}

pub fn domain(position: &Position) -> Option<String> {
    let Position::Domain(values) = position else { return None };
    Some(format!("{}..{}", values.start(), values.end()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_things_are_cut_and_say_so() {
        assert_eq!(list(1..=5, ", ", 2), "1, 2 and 3 more");
        assert_eq!(list(1..=2, ", ", 2), "1, 2");
        assert_eq!(clip("p :-\n    q, r.", 6), "p :- q…");
        assert_eq!(clip("a\u{1b}[2J", 9), "a\\u{1b}[2J");
    }
}
