//! The type checker of TPTP, and the syntax errors of typed formulas.

use mgtp_engine::program::Language;

use super::tptp::fixed;
use super::{check_in, reports};

const TYPES: &str = "
tff(t1, type, user: $tType). tff(t2, type, role: $tType).
tff(t3, type, ann: user). tff(t4, type, nurse: role). tff(t5, type, first: user > role).
tff(t6, type, has_role: (user * role) > $o). tff(t7, type, admin: user > $o).
";

#[track_caller]
fn check(text: &str) {
    check_in(Language::Tptp, &format!("{TYPES}{}", text.trim_start()));
}

#[test]
fn a_term_of_another_sort_is_marked() {
    check(
        "
tff(a, axiom, has_role(ann, ann)).
                            ^^^ error type: `ann` has type `user`, where `has_role` wants `role`
tff(b, axiom, ![U: user]: admin(first(U))).
                                ^^^^^^^^ error type: `first(U)` has type `role`
tff(c, axiom, ann = nurse).
              ^^^^^^^^^^^ error type: `ann` has type `user`, and `nurse` has type `role`
tff(d, axiom, $distinct(nurse, first(ann), ann)).
                                           ^^^ error type: and `ann` has type `user`
fof(e, axiom, ![U]: admin(U)).
                          ^ error type: only a `tff` or `tcf` formula can give `U` a type
cnf(f, axiom, admin(\"Ann\")).
                    ^^^^^ error type: has type `$i`
tff(g, axiom, admin(3)).
                    ^ error type: has type `$int`",
    );
}

#[test]
fn a_symbol_keeps_to_its_declaration() {
    check(
        "
tff(a, axiom, has_role(ann)).
              ^^^^^^^^ error type: takes 2 arguments, and has 1 argument here
tff(b, axiom, first(ann)).
              ^^^^^ error type: where a formula is wanted
tff(c, axiom, admin(admin(ann))).
                    ^^^^^^^^^^ error type: is a formula, where `admin` wants `user`
tff(d, axiom, admin(ann & ann)).
                    ^^^^^^^^^ error type: is a formula, where `admin` wants `user`
tff(e, type, ann: role).
             ^^^ error type: already has another type
tff(f, type, nurse: role).",
    );
}

#[test]
fn what_is_not_declared_is_marked_once() {
    check(
        "
tff(a, type, open: (door * user) > $o).
                    ^^^^ error undeclared: the type `door` is not declared
tff(b, axiom, ![D: door]: (open(D, bob) & admin(bob))).
                                   ^^^ error undeclared: tff(bob_type, type, bob: user).
tff(c, axiom, ![U: user]: (happy(U) | happy(ann))).
                           ^^^^^ error undeclared: happy: user > $o
tff(d, axiom, ![U: user]: admin(U) => has_role(U, nurse)).
                                               ^ error undeclared: no quantifier binds `U`",
    );
}

#[test]
fn what_is_well_typed_or_beyond_the_checker_is_left_alone() {
    check(
        r#"
tff(a, axiom, ![X, Y: $i]: (p(X, f(Y), "it") | X = c)).
fof(b, axiom, admin(ann) & p(c, c, 1)).
tcf(c, axiom, ![U: user]: (~admin(U) | first(U) = nurse)).
tff(d, type, (user: role > user)).
tff(e, type, '$i': $tType). tff(f, type, 'a b': '$i').
tff(g, type, age: user > $int). tff(h, axiom, ![U: user]: $less($sum(age(U), 1), 200)).
tff(i, type, nil: !>[A: $tType]: A). tff(j, axiom, admin(nil(user))).
tff(k, type, holds: $o > $o). tff(l, axiom, holds(admin(ann)) & holds(~admin(ann))).
thf(m, axiom, admin @ ann)."#,
    );
}

#[test]
fn each_fix_leaves_a_problem_without_reports() {
    for (written, meant) in [
        ("axiom, has_role(first(ann), ann)", "axiom, has_role(ann, first(ann))"),
        ("axiom, ![U]: admin(U)", "axiom, ![U: user]: admin(U)"),
        ("axiom, ![U: usr]: admin(U)", "axiom, ![U: user]: admin(U)"),
        ("axiom, has_role(ann, nruse)", "axiom, has_role(ann, nurse)"),
        ("axiom, admn(ann)", "axiom, admin(ann)"),
        ("axiom, p & admin(ann) = admin(ann)", "axiom, p & (admin(ann) <=> admin(ann))"),
        ("axiom, ?[U: user]: admin(U) & U = ann", "axiom, ?[U: user]: (admin(U) & U = ann)"),
        ("axiom, ann == ann", "axiom, ann = ann"),
        ("axiom, bob: user", "type, bob: user"),
        ("type, p: user * role > $o", "type, p: (user * role) > $o"),
        ("type, p: user > role > $o", "type, p: (user * role) > $o"),
    ] {
        let problem = |formula| format!("{TYPES}tff(a, {formula}).");
        assert_eq!(fixed(&problem(written)), Some(problem(meant)));
    }
    let formula = "tff(a, axiom, last(ann, nurse) = ann).";
    let declaration = "tff(last_type, type, last: (user * role) > user).\n";
    assert_eq!(fixed(&format!("{TYPES}{formula}")), Some(format!("{TYPES}{declaration}{formula}")));
}

#[test]
fn a_typed_formula_gets_real_syntax_errors() {
    for (text, marked, message) in [
        ("tff(a, type, p: > $o).", ">", "expected a type"),
        ("tff(a, type, p: (t * ) > $o).", ")", "expected a type"),
        ("tff(a, type, p: t * u).", "t * u", "expected `>` and a result"),
        ("tff(a, type, p: (t > u) > $o).", "t > u", "is higher order"),
        ("tff(a, type, p).", "p", "expected a declaration"),
        ("tff(a, axiom, ![X: t] p(X)).", "p", "expected `:`"),
        ("tff(a, axiom, ![X: t]: X).", "X", "expected a formula"),
        ("tff(a, axiom, p(a: t)).", "a: t", "expected a formula or a term"),
        ("tff(a, axiom, p & q | r).", "|", "expected brackets"),
        ("tff(a, axiom, p -> q).", "->", "found `->`"),
        ("tff(a, axiom, p @ a).", "@", "is higher order"),
        ("tff(a, axiom, ![X: $int]: (X > 1)).", ">", "expected a connective"),
        ("tff(a, axim, p).", "axim", "expected a role"),
        ("tcf(a, axiom, ![X: t]: (p(X) & q)).", "&", "in a `tcf` clause"),
        ("thf(a, axiom, p @ a & q).", "&", "expected brackets"),
        ("thf(a, axiom, ^[X: $i]: (p @ )).", ")", "expected a formula or a term"),
        ("thf(a, axiom, ^[x: $i]: p).", "x", "expected a variable"),
    ] {
        let [only] = &reports(text, Language::Tptp)[..] else { panic!("{text}") };
        assert_eq!((only.code.name(), &text[only.span.range()]), ("syntax", marked), "{text}");
        assert!(only.message.contains(message), "{text}: {}", only.message);
    }
}

#[test]
fn a_broken_declaration_gives_one_report() {
    let text = format!("{TYPES}tff(a, type, happy: user >). tff(b, axiom, happy(ann)).");
    assert_eq!(reports(&text, Language::Tptp).len(), 1);
}
