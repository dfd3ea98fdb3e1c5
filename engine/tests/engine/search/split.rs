//! The parts of a split are all unsatisfiable exactly when the program is.

use fastrand::Rng;

use super::*;

fn parts_of(program: &Program, count: usize) -> Vec<String> {
    let report = task::split(program, count.try_into().unwrap(), &budget()).unwrap();
    assert!((1..=count).contains(&report.parts().len()));
    report.parts().collect()
}

fn has_model(text: &str, language: Language) -> bool {
    let report = task::prove(&read::text(text, language), &ProveOptions::default(), &budget());
    let status = report.unwrap_or_else(|why| panic!("{why:?}\n{text}")).status;
    assert_ne!(status, Status::Unknown, "{text}");
    status == Status::Satisfiable
}

/// Says how many parts there were.
fn check(text: &str, language: Language, count: usize, is_satisfiable: bool) -> usize {
    let parts = parts_of(&read::text(text, language), count);
    let some = parts.iter().filter(|part| has_model(part, language)).count() > 0;
    assert_eq!(some, is_satisfiable, "{text}\n{}", parts.join("\n----\n"));
    parts.len()
}

/// Holds the parts to the models that are known to be right. None may be lost, since the one that
/// is lost might have been the only one.
pub fn check_parts(text: &str, right: &Models) {
    let parts = parts_of(&program(text), 3);
    let listed = parts.iter().flat_map(|part| list_by(part, Strategy::Plain, true, None));
    let found: Models = listed.map(|model| model.atoms.into_iter().collect()).collect();
    assert!(right.is_subset(&found), "{text}\n{}", parts.join("\n----\n"));
    assert_eq!(found.is_empty(), right.is_empty(), "{text}\n{}", parts.join("\n----\n"));
}

#[test]
fn a_part_holds_all_that_the_program_says() {
    let text = "#const n = 3. declare at(t, -1..1). item(1..n). 'odd name'([a, \"b\"], 'abs'(1)).
                item(I) -> at(I, [-1, 0]) ; at(I, {1}). at(I, {0}), pred(I, J), at(J, _) -> -near(J).
                #abducible lost(I) : item(I), I > 2. 'odd name'(L, A) -> has([A | L]) ; lacks(L).";
    check_parts(text, &models(text));
    assert_eq!(check(text, Language::Mgtp, 4, true), 4);
}

#[test]
fn supposing_an_atom_does_not_derive_it_under_not() {
    let text = "n(1..3). n(X) -> a(X) ; b(X). n(X) -> b(X) ; c(X). n(X), not a(X) -> false. n(X), not b(X) -> false.
                n(X) -> u(X) ; v(X).";
    assert!(check(text, Language::Mgtp, 2, false) > 1);
}

#[test]
fn a_program_with_nothing_to_split_is_its_own_part() {
    assert_eq!(check("p. p -> false.", Language::Mgtp, 4, false), 1);
    assert_eq!(check("", Language::Mgtp, 4, true), 1);
    assert_eq!(check("p ; q.", Language::Mgtp, 1, true), 1);
    assert_eq!(check("p ; q.", Language::Mgtp, usize::MAX, true), 2);
}

#[test]
fn the_parts_are_balanced_and_together_no_larger_than_twice_the_whole() {
    let text = "pigeon(1..7). hole(1..6). pigeon(P) -> in(P, H) : hole(H). in(P, H), in(Q, H), P < Q -> false.";
    let leaves = |text: &str| prove_by(text, Strategy::Plain).leaves.unwrap();
    let sizes = Vec::from_iter(parts_of(&program(text), 4).iter().map(|part| leaves(part)));
    assert!(sizes.len() == 4 && sizes.iter().all(|&size| 2 * size <= leaves(text)), "{sizes:?}");
}

#[test]
fn parts_of_first_order_problems_keep_the_verdict() {
    let literals = [
        "p(X)",
        "~p(X)",
        "'Q \\''(X,a)",
        "~'Q \\''(\"b\",X)",
        "r",
        "~r",
        "X = a",
        "1 != X",
        "(p(a) <=> r)",
        "$false",
    ];
    let mut divided = 0;
    for mut random in (0..80).map(Rng::with_seed) {
        let formula = |number: usize| {
            let parts = Vec::from_iter(
                (0..random.usize(2..4)).map(|_| literals[random.usize(..literals.len())]),
            );
            let (role, quantifier) = if number == 0 {
                ("conjecture", '!')
            } else {
                ("axiom", ['!', '!', '?'][number % 3])
            };
            format!("fof(f{number}, {role}, {quantifier}[X]: ({})).\n", parts.join(" | "))
        };
        let text: String = (0..6).map(formula).collect();
        divided +=
            usize::from(check(&text, Language::Tptp, 2, has_model(&text, Language::Tptp)) > 1);
    }
    assert!(divided > 10, "{divided}");
}
