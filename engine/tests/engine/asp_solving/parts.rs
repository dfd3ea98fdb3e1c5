//! Dividing a program among parts or threads loses no model, and repeats none.

use super::*;

#[test]
fn the_parts_of_a_split_have_each_model_once() {
    let mut divided = 0;
    for text in random::programs(21, 150) {
        let report = task::split(&program(&text), 3.try_into().unwrap(), &Budget::unlimited());
        let parts = Vec::from_iter(report.unwrap().parts());
        let mut found = Vec::from_iter(parts.iter().flat_map(|part| lines(part, None)));
        found.sort();
        assert_eq!(found, lines(&text, None), "{text}\n{}", parts.join("----\n"));
        let best = parts.iter().filter_map(|part| optimum(part)).min();
        assert_eq!(best, optimum(&text), "{text}");
        divided += usize::from(parts.len() > 1);
    }
    assert!(divided > 60, "{divided}");
}

#[test]
fn threads_give_the_same_count_and_optimum() {
    let queens = include_str!("../../../../tests/bench/queens.lp").replace("n = 12", "n = 8");
    let mut options = ModelsOptions::default();
    options.threads = 3;
    let (mut models, report) = run(&queens, &options);
    models.sort_by(|one, other| one.atoms.cmp(&other.atoms));
    models.dedup();
    assert_eq!((models.len(), report.count, report.exhausted), (92, 92, true));
    let counted = task::models(&program(&queens), &options, &Budget::unlimited(), None).unwrap();
    assert_eq!((counted.count, counted.exhausted), (92, true));
    let cover = include_str!("../../../../tests/trials/speed/big-weights.lp");
    assert_eq!(run(cover, &options).1.optimum, Some(vec![16815958]));
}
