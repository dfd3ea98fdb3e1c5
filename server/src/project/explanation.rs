//! The manual's entry for each diagnostic.

use mgtp_engine::diagnostic::Code;

macro_rules! pages {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../explain/", $name, ".md")))),*]
    };
}

const PAGES: &[(&str, &str)] = pages![
    "arithmetic",
    "config",
    "condition",
    "domain",
    "irrelevant-clause",
    "range-restriction",
    "singleton-variable",
    "unbounded-terms",
    "undefined-predicate"
];

/// What the code means, an example and its fix, in Markdown.
pub fn explanation(code: Code) -> &'static str {
    PAGES.iter().find(|(name, _)| *name == code.name()).map_or("", |(_, page)| page)
}
