use mgtp_engine::program::Language::{Mgtp, Tptp};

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
