use super::*;
use crate::ide::fixture::Fixture;

fn items(text: &str) -> Vec<Item> {
    let fixture = Fixture::new(text);
    complete(&fixture.file(), fixture.offset).items
}

fn labels(text: &str, kind: Kind) -> Vec<String> {
    items(text).into_iter().filter(|item| item.kind == kind).map(|item| item.label).collect()
}

#[test]
fn a_predicate_comes_with_placeholders_and_its_comment() {
    let first = items("% A route.\npath(From, To) :- edge(From, To).\nq :- pa$0").remove(0);
    assert_eq!((&*first.label, first.comment.as_deref()), ("path/2", Some("A route.")));
    assert_eq!(first.template.unwrap(), ["path(", "From", ", ", "To", ")"]);
    assert_eq!(items("path(1). q :- pa$0(2).")[0].template, None);
}

#[test]
fn the_half_typed_word_is_not_offered() {
    assert_eq!(labels("path. q :- pa$0.", Kind::Predicate), ["path/0", "q/0", "succ/2", "pred/2"]);
    assert_eq!(labels("p(ann). q(an$0).", Kind::Constant), ["ann"]);
}

#[test]
fn arguments_are_the_clauses_variables_and_the_constants() {
    let text = "#const n = 2. p(a, f(b)). r(Other) :- p(Other, _). q(X, _) :- p(Y, X$0";
    assert_eq!(labels(text, Kind::Variable), ["X", "Y"]);
    assert_eq!(labels(text, Kind::Constant), ["n", "a", "f/1", "b"]);
    assert_eq!(labels(text, Kind::Predicate), [""; 0]);
}

#[test]
fn directives_and_what_they_take() {
    let fixture = Fixture::new("p.\n#sh$0");
    let found = complete(&fixture.file(), fixture.offset);
    assert_eq!(found.replace, 3..6);
    assert!(found.items.iter().any(|item| item.word == "#show"));
    assert_eq!(items("p(1, 2). #show $0")[0].word, "p/2");
    assert_eq!(labels("//- a.p\nfof(a, $0", Kind::Keyword)[0], "axiom");
}

#[test]
fn a_declared_position_offers_subsets_of_its_domain() {
    let forms = ["[0, 9]", "{0}", "~{0}", "]0, 0["];
    assert_eq!(labels("declare d(t, 0..9). true -> d(a, $0", Kind::Value), forms);
    assert_eq!(labels("declare d(t, 0..9). true -> d($0", Kind::Value), [""; 0]);
}

#[test]
fn include_paths_are_folders_and_files_of_the_language() {
    let words = |typed: &str| {
        let others = "//- b.mgtp\n\n//- c.pl\n\n//- lib/d.mgtp\n";
        let found = items(&format!("//- a.mgtp\n#include \"{typed}\n{others}"));
        found.into_iter().map(|item| item.word).collect::<Vec<_>>()
    };
    assert_eq!(words("$0"), ["b.mgtp", "lib/"]);
    assert_eq!(words("lib/$0\"."), ["d.mgtp"]);
}

#[test]
fn comments_and_strings_get_nothing() {
    for text in ["p. % p$0", "p. /* $0 */", "p(\"a$0\").", "p('a $0')."] {
        assert!(items(text).is_empty(), "{text}");
    }
}

#[test]
fn a_long_list_is_narrowed_by_what_was_typed() {
    let facts: String = (0..2000).map(|number| format!("p{number}. ")).collect();
    let fixture = Fixture::new(&format!("{facts}q :- p1999$0"));
    let found = complete(&fixture.file(), fixture.offset);
    assert!(found.is_partial && matches!(&found.items[..], [only] if only.word == "p1999"));
}

#[test]
fn prolog_offers_its_built_ins() {
    assert!(labels("//- a.pl\np(L) :- finda$0", Kind::Predicate).contains(&"findall/3".into()));
}

#[test]
fn a_prolog_module_offers_what_it_sees() {
    let stack = "//- stack.pl\n:- module(stack, [my_size/1]).\nmy_size(1). my_count(2).";
    let offered = |typed| {
        labels(&format!("//- a.pl\n:- use_module(stack).\n{typed}\n{stack}"), Kind::Predicate)
    };
    assert_eq!(offered("p :- my_$0"), ["my_size/1"]);
    assert_eq!(offered("p :- stack:my_$0"), ["my_size/1", "my_count/1"]);
}

const TYPES: &str = "//- a.p
tff(a, type, user: $tType). tff(b, type, role: $tType). tff(c, type, ann: user).
tff(d, type, nurse: role). tff(e, type, first: user > role). tff(f, type, has: (user * role) > $o).
";

#[test]
fn sorts_are_offered_where_a_type_is_wanted() {
    let sorts = |typed: &str| labels(&format!("{TYPES}{typed}"), Kind::Sort);
    for typed in ["tff(g, type, p: $0", "tff(g, type, p: (user * r$0", "tff(g, axiom, ![X: $$0"] {
        assert_eq!(sorts(typed), ["user", "role", "$o", "$i", "$tType"], "{typed}");
    }
    for typed in ["tff(g, axiom, ![X: user]: $0", "tff(g, axiom, ![X: user, $0", "tff(g, type, $0"]
    {
        assert_eq!(sorts(typed), [""; 0], "{typed}");
    }
}

#[test]
fn the_terms_of_the_wanted_sort_come_first() {
    let found = items(&format!("{TYPES}tff(g, axiom, ![U: user, R: role]: has(U, $0"));
    let described = found.iter().map(|it| format!("{}: {}", it.label, it.detail.as_ref().unwrap()));
    assert_eq!(
        Vec::from_iter(described.take(6)),
        [
            "R: role",
            "nurse: role",
            "first: user > role",
            "U: user",
            "ann: user",
            "has/2: has(user, role)"
        ]
    );
    assert_eq!(found[2].template.as_ref().unwrap(), &["first(", "user", ")"]);
}
