use mgtp_engine::program::Language::{Asp, Mgtp, Prolog, Tptp};

use super::*;

#[track_caller]
fn check(language: Language, text: &str, formatted: &str) {
    assert_eq!(read::format(text, language), formatted);
    assert_eq!(read::format(formatted, language), formatted);
}

#[test]
fn space_within_a_line_is_tidied() {
    check(Mgtp, "  p( X,Y ):-q (X) ,not  - r(Y),X<Y .", "p(X, Y) :- q(X), not -r(Y), X < Y.\n");
    check(Mgtp, "a-->b;c(X):d(X)|¬ e.f→.", "a --> b ; c(X) : d(X) | ¬e. f → .\n");
    check(
        Mgtp,
        "p(0 .. n-1,X +1,[ H|T ],] 1,2 [,~ { 1 }).",
        "p(0..n-1, X + 1, [H|T], ]1, 2[, ~{1}).\n",
    );
    check(
        Mgtp,
        "#const   n=8.\n#show  p/2.\n?-p.\n:-q.",
        "#const n = 8.\n#show p/2.\n?- p.\n:- q.\n",
    );
    check(
        Tptp,
        "fof(a,axiom,![X]:(p(X)=>~q(X,a))).",
        "fof(a, axiom, ![X] : (p(X) => ~q(X, a))).\n",
    );
}

#[test]
fn lines_stay_and_are_indented() {
    check(
        Mgtp,
        "\n\np :-  \nq(\n1\n),\n\t r.\n\n\n\n\n s.\n\n",
        "p :-\n    q(\n        1\n    ),\n    r.\n\n\ns.\n",
    );
    let aligned = "cnf(a, axiom,\n    ( ~ p(X)\n    | q(X) ) ).\n";
    check(Tptp, aligned, aligned);
    check(Mgtp, " \n", "");
}

#[test]
fn commas_follow_the_file() {
    let tight = "e(1,2). e(2,3).\np(X,Y) :- e(X,Z), p(Z,Y).\n";
    for language in [Mgtp, Asp, Prolog] {
        check(
            language,
            &format!("{tight}q(X, Y):-e(X,Y)."),
            &format!("{tight}q(X,Y) :- e(X,Y).\n"),
        );
    }
    let spaced = tight.replace(", ", ",").replace(',', ", ");
    check(Asp, &format!("{spaced}e(3,4)."), &format!("{spaced}e(3, 4).\n"));
    let mixed = format!("{tight}{spaced}");
    check(Asp, &mixed, &mixed);
}

#[test]
fn columns_and_aligned_lines_stay() {
    let table = "   at(R,T) :- move(R,T),    robot(R).\nwaits(R,T) :- idle(R,T,_), robot(R).\n"
        .replace(",    r", ",   r");
    check(Asp, &table, &table);
    check(Asp, "p(X,Y):-a(X),\n        b(Y).", "p(X, Y) :- a(X),\n           b(Y).\n");
    check(Prolog, "p:-q([a,\n      b]).", "p :- q([a,\n        b]).\n");
    check(Mgtp, "p:-q.     % a\nr :- s.   % b", "p :- q.   % a\nr :- s.   % b\n");
    check(
        Asp,
        include_str!("../../../../tests/trials/projects/layout.lp"),
        "pair(X,Y) :- left(X),\n             right(Y).\np(X,T) :- q(X,T).\n",
    );
}

#[test]
fn a_crooked_body_is_straightened() {
    let text = include_str!("../../../../tests/trials/projects/layout.pl");
    let start = &text[..text.find("wrap").unwrap()];
    let rest = "wrap(X, plain, X).\nfirst(X) :-\n    member(X, [1, 2]),\n    X > 1,\n    (   X = 2 -> true\n    ; fail ).\nsecond(X) :- first(X), first(Y), X = Y.\n";
    check(Prolog, text, &format!("{start}{rest}"));
    check(Asp, "a:-\n  b,\n     c,\n  d.", "a :-\n  b,\n  c,\n  d.\n");
}

#[test]
fn the_indentation_that_is_asked_for_is_used() {
    for language in [Mgtp, Asp, Prolog] {
        for (width, has_tabs, level) in [(2, false, "  "), (4, true, "\t")] {
            let asked = Some(read::Indentation::new(width, has_tabs));
            let formatted = read::format_indented("a :-\nb,\nc.\nd :-\n    e.\n", language, asked);
            assert_eq!(formatted, format!("a :-\n{level}b,\n{level}c.\nd :-\n{level}e.\n"));
        }
    }
}

#[test]
fn what_the_first_release_left_stays_unless_it_is_selected() {
    let text = "p(X ) :-\n    a,\n      b,\n    c.\n";
    check(Prolog, text, text);
    assert_eq!(
        apply(text, &read::format_range(text, Prolog, 0..1)),
        "p(X) :-\n    a,\n    b,\n    c.\n"
    );
}

#[test]
fn comments_and_line_endings_are_kept() {
    check(
        Mgtp,
        "% a  \r\np:-% b\r\n% c\r\nq/*d*/,r.   % e",
        "% a  \r\np :- % b\r\n    % c\r\n    q /*d*/, r.   % e\r\n",
    );
    check(Mgtp, "a.\rb:-\rc.", "a.\rb :-\r    c.\r");
}

#[test]
fn a_broken_clause_is_left_alone() {
    check(
        Mgtp,
        "a:-b.\n  p( X  :-q .\nc:-d.\nr:-s;t.\ne:-f\ng:-h.",
        "a :- b.\n  p( X  :-q .\nc :- d.\nr:-s;t.\ne:-f\ng :- h.\n",
    );
}

#[test]
fn a_full_stop_does_not_become_a_decimal_point() {
    let text = "p(X) :- X = 1 .2, q.\n";
    check(Language::Mgtp, text, text);
}

#[test]
fn a_range_formats_the_statements_that_it_touches() {
    let text = "a:-b.\nc:-d.\ne:-f.";
    for range in [7..8, 6..12, 11..11] {
        assert_eq!(apply(text, &read::format_range(text, Mgtp, range)), "a:-b.\nc :- d.\ne:-f.");
    }
}

#[test]
fn the_cases_and_benchmarks_are_already_formatted() {
    bundled_programs().iter().for_each(|text| check(Mgtp, text, text));
}
