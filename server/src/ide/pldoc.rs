//! The PlDoc comment of a Prolog predicate. It is found by its mode line, wherever that stands.

use mgtp_engine::program::{Predicate, Program};
use mgtp_engine::read::prolog::documentation;

pub struct Comment<'a> {
    /// None where the mode line has a type or a pattern, and no name.
    pub parameters: Vec<Option<&'a str>>,
    /// With its comment marks.
    pub text: &'a str,
}

pub fn comment<'a>(program: &'a Program, predicate: &Predicate) -> Option<Comment<'a>> {
    let line = documentation(program, predicate).next()?;
    let span = line.mention.span;
    let rest = &program.sources.get(span.file).text()[span.range().start..];
    let length = match rest.starts_with('%') {
        true => rest
            .split_inclusive('\n')
            .take_while(|line| line.trim_start_matches([' ', '\t']).starts_with('%'))
            .map(str::len)
            .sum(),
        false => rest.find("*/").unwrap_or(0),
    };
    Some(Comment {
        parameters: line.parameters.iter().map(|it| name(it)).collect(),
        text: &rest[..length],
    })
}

/// `Items` in `+Items:list`.
fn name(parameter: &str) -> Option<&str> {
    let named = parameter.trim_start_matches(['+', '-', '?', ':', '@', '!', ' ']);
    let name = named.split(|it: char| !it.is_alphanumeric() && it != '_').next()?;
    name.starts_with(char::is_uppercase).then_some(name)
}
