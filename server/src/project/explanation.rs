//! The manual's entry for each diagnostic.

use mgtp_engine::diagnostic::Code;

macro_rules! pages {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../explain/", $name, ".md")))),*]
    };
}

const PAGES: &[(&str, &str)] = pages![
    "arithmetic",
    "branch-singleton",
    "collapsed-tuple",
    "condition",
    "config",
    "discontiguous",
    "domain",
    "early-full-stop",
    "early-test",
    "encoding",
    "exception",
    "failed-test",
    "format-arguments",
    "free-variable",
    "global-variable",
    "ignored",
    "include",
    "infinite-sld",
    "irrelevant-clause",
    "large-grounding",
    "limit",
    "lone-name",
    "maybe-infinite-sld",
    "mismatched-values",
    "needs-instance",
    "never-succeeds",
    "nondeterministic",
    "not-evaluable",
    "range-restriction",
    "redefined-built-in",
    "singleton-variable",
    "static-predicate",
    "suspect-quantifier",
    "swapped-arguments",
    "symbol-clash",
    "syntax",
    "type",
    "table",
    "unbounded-terms",
    "undeclared",
    "undefined-predicate",
    "unevaluated-arithmetic",
    "unguarded-recursion",
    "unknown-value",
    "unused-head",
    "unsupported"
];

/// What the code means, an example and its fix, in Markdown.
pub fn explanation(code: Code) -> &'static str {
    PAGES.iter().find(|(name, _)| *name == code.name()).map_or("", |(_, page)| page)
}
