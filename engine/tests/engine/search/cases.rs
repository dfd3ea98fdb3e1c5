//! The worked cases and the benchmark families, at small sizes.

use super::*;

fn case(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../tests/{name}.mgtp", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

pub fn family(name: &str, size: usize) -> String {
    let resize = |line: &str| match line.starts_with("#const n ") {
        true => format!("#const n = {size}.\n"),
        false => format!("{line}\n"),
    };
    case(&format!("bench/{name}")).lines().map(resize).collect()
}

fn count(name: &str, size: usize, definite: bool) -> u64 {
    let mut options = ModelsOptions::default();
    options.definite = definite;
    let report = task::models(&program(&family(name, size)), &options, &budget(), None).unwrap();
    assert!(report.exhausted);
    report.count
}

#[test]
fn the_cases_have_the_models_in_their_headers() {
    assert_eq!(models(&case("cases/four-cycle")), expected("p(1) p(3) | p(2) p(4)"));
    assert_eq!(models(&case("cases/minimal-models")), expected("b | a c"));
    assert_eq!(prove(&case("cases/no-stable-model")).status, Status::Unsatisfiable);
    let report = prove(&case("cases/negative-literals"));
    assert_eq!((report.model.unwrap().join(" "), report.leaves), ("-a -b c".into(), Some(1)));
}

#[test]
fn domains_has_one_extended_model_and_sixteen_definite_ones() {
    let found = list(&case("cases/domains"), false, None);
    assert_eq!(found.len(), 1);
    assert_eq!(found[0].atoms.join(" "), "p({2}) q({1,2,5,6}) r({3,4}) s({1,2,5,6}) t({3,4,5})");
    assert!(found[0].is_extended);
    assert_eq!(models(&case("cases/domains")).len(), 16);
}

#[test]
fn the_families_have_their_known_counts() {
    assert_eq!([6, 8].map(|n| count("routing", n, false)), [312, 1784]);
    assert_eq!([6, 8].map(|n| count("routing", n, true)), [2928, 29216]);
    assert_eq!([7, 8, 9].map(|n| count("quasigroup", n, false)), [3, 1, 0]);
    assert_eq!([6, 8].map(|n| count("queens", n, false)), [4, 92]);
    assert_eq!([3, 4, 5, 6].map(|n| count("tours", n, false)), [2, 6, 24, 120]);
    assert_eq!(count("pigeons", 5, false), 0);
    assert_eq!(count("closure", 40, false), 1);
}
