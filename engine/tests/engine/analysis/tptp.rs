use mgtp_engine::program::Language;

use super::{check_in, reports};

pub fn fixed(text: &str) -> Option<String> {
    let reports = reports(text, Language::Tptp);
    let mut edits = reports[0].fixes.first()?.edits.clone();
    edits.sort_by_key(|edit| std::cmp::Reverse(edit.span));
    let mut text = text.to_owned();
    edits.iter().for_each(|edit| text.replace_range(edit.span.range(), &edit.text));
    assert_eq!(super::reports(&text, Language::Tptp), []);
    Some(text)
}

#[test]
fn the_usual_slips_are_marked() {
    check_in(
        Language::Tptp,
        "
fof(a, axiom, ![B]: bird(B) => flies(B)).
                    ^^^^ warning symbol-clash: is a predicate here
                                     ^ warning free-variable: only the next atom
fof(b, axiom, bird(emu) & heavy(bird)).
                                ^^^^ warning symbol-clash: is a constant here
fof(c, axiom, ![X]: (fish(X) & swims(X))).
                             ^ warning suspect-quantifier: holds of everything
fof(d, axiom, fish(cod) & swimms(cod)).
                          ^^^^^^ warning lone-name: did you mean `swims`?
fof(e, conjecture, ?[X]: (fish(X) => flies(X))).
                                  ^^ warning suspect-quantifier: lacks `fish`",
    );
}

#[test]
fn what_is_meant_is_left_alone() {
    check_in(
        Language::Tptp,
        "
cnf(a, conjecture, p(X) | q(X)).
fof(b, axiom, p(one) & ![X]: (r(X) & q(X))).
fof(c, axiom, ?[X]: (p(X) => ![Y]: p(Y))).
fof(d, axiom, member1(one) & member2(one)).
fof(e, axiom, thing(node_a) & thing(node_b) & thing(node_b)).
fof(f, axiom, ![X]: (thing(X) & ~nothing(X))).",
    );
}

#[test]
fn a_free_variable_gets_brackets_or_the_near_name() {
    for (written, meant) in [
        ("![B]: p(B) => q(B)", Some("![B]: (p(B) => q(B))")),
        (
            "r => (?[B] : /* ) */ p(B,')') & q(B) ), s",
            Some("r => (?[B] : /* ) */ (p(B,')') & q(B)) ), s"),
        ),
        ("![Owner]: (p(Owner) => q(Ownr,Ownr))", Some("![Owner]: (p(Owner) => q(Owner,Owner))")),
        ("(![B]: p(B)) => q(B)", None),
        ("(![Owner]: p(Owner)) => q(Ownr)", None),
    ] {
        let statement = |formula| format!("fof(a, axiom, {formula}).");
        assert_eq!(fixed(&statement(written)), meant.map(statement));
    }
}
