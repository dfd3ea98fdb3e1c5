//! Constraint atoms.

use super::*;

fn extended(text: &str) -> Vec<String> {
    list(text, false, None).iter().map(|model| model.atoms.join(" ")).collect()
}

#[test]
fn an_extended_model_with_no_definite_one_is_no_model() {
    let text = "declare p(2).\ndeclare q(2).\ntrue -> p([1, 2]), q([1, 2]).\np(D) -> q(D).\np(D) -> q(~D).";
    assert_eq!(extended(text), ["p({1,2}) q({1,2})"]);
    check_against(text, &Models::new());
}

#[test]
fn a_clause_fires_on_a_wide_subset_only_if_it_can_only_tighten() {
    let after = |clause: &str| {
        extended(&format!("declare p(5). declare q(5). #show q/1. #show r/1. p([2, 3]). {clause}"))
    };
    assert_eq!(after("p([L, _]) -> q([L + 1, 5])."), ["q({3,4,5})"]);
    assert_eq!(after("p([_, H]) -> q([5 - H, 5])."), ["q({2,3,4,5})"]);
    for waits in ["q([1, L])", "r(L)", "q(]L, L[)", "q({L})"] {
        assert_eq!(after(&format!("p([L, _]) -> {waits}.")), [""], "{waits}");
    }
    assert_eq!(after("p([L, _]), L > 1 -> q([L, 5])."), [""]);
}

#[test]
fn an_end_that_something_else_binds_is_a_bound() {
    let text = "declare p(5). #show ok/1. p([3, 4]). n(1..5). n(T), p([T, 5]) -> ok(T).";
    assert_eq!(extended(text), ["ok(1) ok(2) ok(3)"]);
}

#[test]
fn an_end_that_is_compared_with_a_constant_is_the_value() {
    let text = "declare v(3).\nv([1, 3]).\nv([T, _]), T = 2 -> a.";
    check_against(text, &expected("v({1}) | a v({2}) | v({3})"));
    check_against(&format!("{text}\nv({{1, 3}}) -> false.\na -> false."), &Models::new());
}

#[test]
fn a_domain_may_have_a_million_values() {
    let text = "declare x(t, 1000000). x(a, [1, 1000000]). x(b, ]2, 999998[). x(b, ~{1, 2}).
        x(b, [L, _]) -> x(a, [L + 1, 1000000]). x(a, [_, H]) -> x(b, [1, H - 1]).";
    assert_eq!(extended(text), ["x(a,{1000000}) x(b,{999999})"]);
}

#[test]
fn not_on_a_constraint_atom_may_be_part_of_a_loop() {
    let text = "declare p(2).\nnot a -> p([1, 2]).\nnot p({1}) -> a.";
    check_against(text, &expected("a | p({1})"));
}
