//! A damaged file is rejected, at the line where the damage shows.

use super::forgery::dressed;
use super::random::{KINDS, seeds};
use super::{check, program, proof_of, saved, search};
use crate::task::{Status, Strategy};

const PROGRAM: &str = "q(a). q(b).\nq(X) -> r(X) ; s(X).\nr(a) -> false.\ns(a) -> false.\n";
const PROOF: &[&str] =
    &["fire 1 gives q(a)", "split 3(a)", "case r(a)", "violated 4", "case s(a)", "violated 5"];

fn rejection(change: impl Fn(&str) -> String) -> String {
    let program = program(PROGRAM);
    let proof = dressed(&program, PROOF);
    assert!(check(&program, &proof).is_ok());
    check(&program, &change(&proof)).unwrap_err().to_string()
}

#[test]
fn a_changed_step() {
    let other_atom = rejection(|proof| proof.replace("gives q(a)", "gives q(b)"));
    assert_eq!(other_atom, "line 8: the instance may give this instead: `q(a)`");
    let other_value = rejection(|proof| proof.replace("split 3(a)", "split 3(b)"));
    assert_eq!(other_value, "line 9: the antecedent of the instance does not hold here");
    let other_clause = rejection(|proof| proof.replace("violated 5", "violated 4"));
    assert_eq!(other_clause, "line 13: the antecedent of the instance does not hold here");
}

#[test]
fn a_missing_branch() {
    let no_case = rejection(|proof| proof.replace("case r(a)\nviolated 4\n", ""));
    assert_eq!(no_case, "line 12: a branch is missing: the split on line 9 needs `case r(a)`");
    let no_leaf = rejection(|proof| proof.replace("violated 4\n", ""));
    assert_eq!(no_leaf, "line 11: the branch before this case has not been refuted");
}

#[test]
fn a_file_that_is_cut_off_or_runs_on() {
    let cut = rejection(|proof| proof[..proof.find("case s").unwrap()].into());
    assert_eq!(cut, "line 12: the file is cut off: it has no `end` line");
    assert_eq!(
        rejection(|proof| format!("{proof}\nviolated 4")),
        "line 16: nothing may follow the `end` line"
    );
    assert!(rejection(|_| String::new()).starts_with("line 1: this is not a proof"));
    assert_eq!(
        rejection(|proof| proof.replace("proof 1", "proof 3")),
        "line 1: only versions 1 and 2 of the format can be read"
    );
}

#[test]
fn a_different_program() {
    let proof = proof_of(PROGRAM);
    let against = |text: &str| check(&program(text), &proof).map_err(|error| error.to_string());
    let changed = against(&PROGRAM.replace("s(a) ->", "s(b) ->")).unwrap_err();
    assert!(changed.ends_with("here clause 5 is `s(b) -> false.`, at input.mgtp:4"), "{changed}");
    assert_eq!(
        against(&format!("{PROGRAM}t.")).unwrap_err(),
        "line 6: the proof is of a different program"
    );
    assert!(
        against(&format!("% Only the layout differs.\n{}", PROGRAM.replace(' ', "\n"))).is_ok()
    );
}

#[test]
fn line_ends_and_a_byte_order_mark_do_no_harm() {
    let proof = format!("\u{feff}{}", proof_of(PROGRAM).replace('\n', "\r\n"));
    assert!(check(&program(PROGRAM), &proof).is_ok());
}

#[test]
fn a_deeply_nested_term_is_refused() {
    let program = program("p(f(a)). p(X) -> false.");
    let line = format!("violated 2({})", "f(".repeat(200_000));
    let rejection = check(&program, &dressed(&program, &[&line])).unwrap_err();
    assert_eq!(rejection.to_string(), "line 5: a term nests more than 500 deep");
}

#[test]
fn no_line_and_no_ending_can_be_lost_and_no_mutant_causes_a_panic() {
    let mut tried = 0;
    for (kind, mut random) in
        KINDS.iter().flat_map(|kind| seeds(25).map(move |random| (kind, random)))
    {
        let program = program(&kind.program(&mut random));
        let Some((Status::Unsatisfiable, outline)) = search(&program, Strategy::Plain) else {
            continue;
        };
        let proof = saved(&outline);
        for _ in 0..20 {
            let mut lines: Vec<_> = proof.lines().collect();
            lines.remove(random.usize(..lines.len()));
            assert!(check(&program, &lines.join("\n")).is_err(), "{lines:#?}");
            let at = random.usize(..proof.len() - 1);
            assert!(check(&program, &proof[..at]).is_err(), "{}", &proof[..at]);
            let pieces =
                ["_", "0", "-1", "#1", "{", "(", "'", "é", "99999999999999999999", ", a", "\n"];
            let mutant =
                [&proof[..at], pieces[random.usize(..pieces.len())], &proof[at + 1..]].concat();
            tried += usize::from(check(&program, &mutant).is_err());
        }
    }
    assert!(tried > 500, "{tried}");
}
