//! Colours that need the program: a grammar cannot tell a `#const` from a plain constant.

use std::ops::Range;

use mgtp_engine::read::TokenKind;
use mgtp_engine::symbols::{Occurrence, Role, Symbol};
use rustc_hash::FxHashSet;

use super::{File, predicate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Predicate,
    Function,
    Constant,
    /// A name that stands for a value.
    NamedValue,
    Variable,
    Number,
    String,
    Comment,
    Keyword,
    Operator,
    Sort,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Colour {
    /// Within one line.
    pub range: Range<usize>,
    pub class: Class,
    pub is_definition: bool,
    pub is_built_in: bool,
}

/// The tokens that overlap `range`, in order.
pub fn colours(file: &File, range: Range<usize>) -> Vec<Colour> {
    let program = file.program();
    let constants = program.constants.iter().map(|constant| &*constant.name);
    let named: FxHashSet<_> =
        constants.chain(program.constant_uses.iter().map(|(name, _)| &**name)).collect();
    let skipped = file.tokens().partition_point(|token| token.range().end <= range.start);
    let mut colours = Vec::new();
    for token in file.tokens()[skipped..].iter().take_while(|it| it.range().start < range.end) {
        let name = file.unit.symbols().starting_in(file.id, token.range()).first();
        let name = name.filter(|name| name.span.range() == token.range());
        let text = token.text(file.text());
        let Some(class) = classify(token.kind, text, name, &named) else { continue };
        let is_definition = name.is_some_and(|name| name.role == Role::Definition);
        let is_built_in = name.and_then(Occurrence::predicate).is_some_and(|called| {
            predicate::built_in(program, &called).is_some()
                && !file.unit.symbols().has_clauses(&called)
        });
        let mut start = token.range().start;
        for line in text.split(['\n', '\r']) {
            if !line.is_empty() {
                colours.push(Colour {
                    range: start..start + line.len(),
                    class,
                    is_definition,
                    is_built_in,
                });
            }
            start += line.len() + 1;
        }
    }
    colours
}

fn classify(
    kind: TokenKind,
    text: &str,
    name: Option<&Occurrence>,
    named_values: &FxHashSet<&str>,
) -> Option<Class> {
    use TokenKind::*;
    Some(match (kind, name.map(|name| &name.symbol)) {
        (Name, Some(Symbol::Predicate(..))) => Class::Predicate,
        (Name, Some(Symbol::Function(name, 0))) if named_values.contains(&**name) => {
            Class::NamedValue
        }
        (Name, Some(Symbol::Function(_, 0))) => Class::Constant,
        (Name, Some(Symbol::Function(..))) => Class::Function,
        (Name, Some(Symbol::Sort(_))) => Class::Sort,
        (Name, None) if BUILT_IN_SORTS.contains(&text) => Class::Sort,
        (Name, _) if KEYWORDS.contains(&text) => Class::Keyword,
        (Variable, _) => Class::Variable,
        (Number, _) => Class::Number,
        (String, _) => Class::String,
        (Comment, _) => Class::Comment,
        (Directive, _) => Class::Keyword,
        (Prefix | Operator | Connective, _) if text.starts_with(char::is_alphabetic) => {
            Class::Keyword
        }
        (Prefix | Operator | Connective | Arrow, _) => Class::Operator,
        _ => return None,
    })
}

const KEYWORDS: &[&str] = &[
    "true",
    "false",
    "⊤",
    "⊥",
    "$true",
    "$false",
    "$distinct",
    "cnf",
    "fof",
    "tff",
    "tcf",
    "thf",
    "include",
];

const BUILT_IN_SORTS: &[&str] = &["$i", "$o", "$tType", "$int", "$rat", "$real"];

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture::Fixture;

    fn check(text: &str, expected: &str) {
        let file = Fixture::new(text).file();
        let describe = |it: Colour| {
            let marks = ["", "!"][usize::from(it.is_definition)].to_owned()
                + ["", "*"][usize::from(it.is_built_in)];
            format!("{}={:?}{marks}", &file.text()[it.range], it.class)
        };
        let found: Vec<_> = colours(&file, 0..usize::MAX).into_iter().map(describe).collect();
        assert_eq!(found.join(" "), expected);
    }

    #[test]
    fn one_spelling_gets_the_colour_of_each_role() {
        check(
            "#const n = 1. p(p, n, p(X)) :- not n.",
            "#const=Keyword n=NamedValue! ==Operator 1=Number p=Predicate! p=Constant n=NamedValue \
             p=Function X=Variable :-=Operator not=Keyword n=Predicate",
        );
    }

    #[test]
    fn a_sort_and_a_function_may_share_a_name() {
        check(
            "//- a.p\ntff(a, type, list: $tType). tff(b, type, list: $i > list).",
            "tff=Keyword list=Sort :=Operator $tType=Sort tff=Keyword list=Function :=Operator \
             $i=Sort >=Operator list=Sort",
        );
    }

    #[test]
    fn a_token_never_spans_lines() {
        check("/* a\r\n\r\nb */", "/* a=Comment b */=Comment");
    }

    #[test]
    fn prolog_built_ins_are_marked() {
        check("//- a.pl\np :- nl, q.", "p=Predicate! :-=Operator nl=Predicate* q=Predicate");
    }
}
