//! Random texts from a grammar.

use fastrand::Rng;

/// The forms that a `$` and this letter after it may stand for.
pub type Grammar = fn(char) -> &'static [&'static str];

pub fn expand(form: &str, grammar: Grammar, random: &mut Rng) -> String {
    let (mut text, mut rest) = (String::new(), form.chars());
    while let Some(next) = rest.next() {
        if next == '$' {
            let inner = random.choice(grammar(rest.next().unwrap())).unwrap();
            text += &expand(inner, grammar, random);
        } else {
            text.push(next);
        }
    }
    text
}
