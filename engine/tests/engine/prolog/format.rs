//! Formatting, where white space can change what a text means.

use mgtp_engine::program::Language;
use mgtp_engine::read;

use super::{clauses, valid};

#[test]
fn clauses_are_tidied() {
    let text = "p(X,[H|T]):-X=H,q(T) ,\nY is X+1,\n    (   Y>2\n    ->  true\n    ;   fail\n    ).  \n:-dynamic q/1.";
    let tidy = "p(X, [H|T]) :- X = H, q(T),\n    Y is X+1,\n    (   Y > 2\n    ->  true\n    ;   fail\n    ).\n:- dynamic q/1.\n";
    assert_eq!(read::format(text, Language::Prolog), tidy);
}

#[test]
fn space_that_has_a_meaning_stays() {
    for text in [
        "t(- 1, -1, - (1), -(1), -(1, 2), - (1, 2), 1 - 1, 1 -1, a- -1).",
        "t(\\+ (a, b), \\+(a, b), \\+ =(a, b), - ;(a, b)).",
        ":-(a, b). t(X) :- X = + . t(0' ). t(0' , 1 000).",
        ":- op(900, fy, no). t(no =(a, b), no (a, b), no{a: 1}, - {a}).",
        "t(X, Y) :- Y = X.a.b(1), X = _{a: 1}.",
    ] {
        let formatted = read::format(text, Language::Prolog);
        assert_eq!(clauses(&valid(&formatted)), clauses(&valid(text)));
        assert_eq!(read::format(&formatted, Language::Prolog), formatted);
    }
}
