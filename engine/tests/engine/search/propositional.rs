//! Random propositional programs, against the definition of a stable model.

use fastrand::Rng;

use super::*;

const ATOMS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "-a", "-b"];

/// Sets of atoms are bit masks.
struct Clause {
    head: Vec<u32>,
    positive: u32,
    negative: u32,
}

fn names(set: u32) -> impl Iterator<Item = &'static str> {
    (0..ATOMS.len()).filter(move |at| set >> at & 1 == 1).map(|at| ATOMS[at])
}

fn random_clause(random: &mut Rng, atoms: usize, has_not: bool) -> Clause {
    let set = |random: &mut Rng, sizes: &[usize]| {
        let size = sizes[random.usize(..sizes.len())];
        (0..size).fold(0, |set, _| set | 1 << random.usize(..atoms))
    };
    let width = [0, 1, 1, 1, 2, 2, 3][random.usize(..7)];
    Clause {
        head: (0..width).map(|_| set(random, &[1, 1, 1, 2])).collect(),
        positive: set(random, if width == 0 { &[1, 2, 2] } else { &[0, 0, 1, 1, 2] }),
        negative: set(random, if has_not { &[0, 0, 1, 1, 2] } else { &[0] }),
    }
}

fn write(clause: &Clause) -> String {
    let nots = names(clause.negative).map(|atom| format!("not {atom}"));
    let body: Vec<_> =
        ["true"].into_iter().chain(names(clause.positive)).map(String::from).chain(nots).collect();
    let head: Vec<_> =
        clause.head.iter().map(|&set| Vec::from_iter(names(set)).join(", ")).collect();
    format!("{} -> {}.\n", body.join(", "), head.join(" ; "))
}

fn stable_models(clauses: &[Clause]) -> Models {
    let satisfies_reduct = |set: u32, by: u32| {
        clauses.iter().all(|clause| {
            clause.negative & by != 0
                || clause.positive & !set != 0
                || clause.head.iter().any(|one| one & !set == 0)
        })
    };
    let is_stable = |&set: &u32| {
        set & set >> 6 == 0
            && satisfies_reduct(set, set)
            && !(0..set).any(|part| part & !set == 0 && satisfies_reduct(part, set))
    };
    (0..1 << ATOMS.len())
        .filter(is_stable)
        .map(|set| names(set).map(String::from).collect())
        .collect()
}

fn check_random(seed: u64, has_not: bool) {
    let (mut random, mut unsatisfiable) = (Rng::with_seed(seed), 0);
    for _ in 0..600 {
        let atoms = random.usize(3..=ATOMS.len());
        let clauses: Vec<_> =
            (0..random.usize(1..14)).map(|_| random_clause(&mut random, atoms, has_not)).collect();
        let right = stable_models(&clauses);
        unsatisfiable += usize::from(right.is_empty());
        check_against(&clauses.iter().map(write).collect::<String>(), &right);
    }
    assert!((40..560).contains(&unsatisfiable), "{unsatisfiable} is too one-sided");
}

#[test]
fn models_without_not_are_the_minimal_ones() {
    check_random(1, false);
}

#[test]
fn models_with_not_are_the_stable_ones() {
    check_random(2, true);
}

/// An antecedent of many atoms is watched rather than joined.
#[test]
fn repeating_the_atoms_of_antecedents_changes_no_model() {
    let mut random = Rng::with_seed(31);
    for number in 0..150 {
        let count = random.usize(3..10);
        let clauses =
            Vec::from_iter((0..count).map(|_| random_clause(&mut random, 8, number % 2 == 0)));
        let lengthened = |clause: &Clause| {
            let atoms = String::from_iter(names(clause.positive).map(|atom| format!("{atom}, ")));
            atoms.repeat(32) + &write(clause)
        };
        check_against(&String::from_iter(clauses.iter().map(lengthened)), &stable_models(&clauses));
    }
}
