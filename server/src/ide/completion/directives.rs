//! The fixed words of each language.

use mgtp_engine::program::Language;

use super::{Item, Kind};
use crate::ide::reference;

pub fn keywords(words: &'static [&str]) -> impl Iterator<Item = Item> {
    words.iter().map(|&word| Item::new(word, Kind::Keyword))
}

pub const ROLES: &[&str] = &[
    "axiom",
    "hypothesis",
    "definition",
    "lemma",
    "theorem",
    "conjecture",
    "negated_conjecture",
    "question",
    "type",
];

pub const TPTP_WORDS: &[&str] = &["$true", "$false", "$distinct"];

pub fn directives(language: Language) -> impl Iterator<Item = Item> {
    let forms: &[(&str, &str, &str)] = match language {
        Language::Mgtp => &[
            ("#include", "#include \"‹file.mgtp›\".", "read another file"),
            ("#const", "#const ‹name› = ‹value›.", "name a value"),
            ("#show", "#show ‹name›/‹arity›.", "print only these predicates"),
            ("#mode", "#mode ‹name›(‹i, o›).", "how outside callers call a predicate"),
            ("#deterministic", "#deterministic ‹name›/‹arity›.", "check that it never backtracks"),
            ("#abducible", "#abducible ‹atom› : ‹condition›.", "queries may assume these atoms"),
            ("declare", "declare ‹name›(‹t, 3›).", "a constraint atom and its domains"),
        ],
        Language::Asp => &[
            ("#include", "#include \"‹file.lp›\".", "read another file"),
            ("#const", "#const ‹name› = ‹value›.", "name a value"),
            ("#show", "#show ‹name›/‹arity›.", "print only these predicates"),
            ("#defined", "#defined ‹name›/‹arity›.", "its facts may be in another file"),
            ("#external", "#external ‹atom›.", "an atom whose truth is set from outside"),
            ("#minimize", "#minimize { ‹Weight,X› : ‹condition› }.", "prefer a smaller sum"),
            ("#maximize", "#maximize { ‹Weight,X› : ‹condition› }.", "prefer a larger sum"),
            ("#count", "#count { ‹X› : ‹condition› }", "the number of different tuples"),
            ("#sum", "#sum { ‹Weight,X› : ‹condition› }", "the sum over different tuples"),
            ("#min", "#min { ‹X› : ‹condition› }", "the least value, or #sup"),
            ("#max", "#max { ‹X› : ‹condition› }", "the greatest value, or #inf"),
        ],
        Language::Tptp => &[
            ("fof", "fof(‹name›, ‹axiom›, ‹formula›).", "a first-order formula"),
            ("tff", "tff(‹name›, ‹axiom›, ‹formula›).", "a typed formula"),
            ("type", "tff(‹name›, type, ‹symbol›: ‹type›).", "declare a type or a symbol"),
            ("cnf", "cnf(‹name›, ‹axiom›, ‹clause›).", "a clause"),
            ("include", "include('‹file.ax›').", "read another file"),
        ],
        _ => &[
            ("dynamic", ":- dynamic ‹name›/‹arity›.", "clauses may be added while running"),
            ("table", ":- table ‹name›/‹arity›.", "remember answers, which ends left recursion"),
            ("discontiguous", ":- discontiguous ‹name›/‹arity›.", "clauses stand apart"),
            ("use_module", ":- use_module(library(‹lists›)).", "load a library"),
            ("module", ":- module(‹name›, [‹exports›]).", "keep all but these predicates private"),
            ("meta_predicate", ":- meta_predicate ‹name›(‹0›).", "these arguments are goals"),
        ],
    };
    forms.iter().map(move |(word, template, detail)| {
        let keyword = reference::clingo(word).filter(|_| language == Language::Asp);
        let comment = keyword.map(|it| format!("{}\n{}", it.forms.join("\n"), it.summary));
        Item { comment, ..Item::snippet(word, Kind::Keyword, template, detail) }
    })
}
