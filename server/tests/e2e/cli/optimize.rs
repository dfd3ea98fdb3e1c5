use serde_json::json;

use super::Folder;

const SHIFTS: &str = "1 { on(1..4, D) } :- D = 1..3.
:~ on(P, D). [P@2,P,D]
:~ on(P, D), on(P, D+1). [5@1,P,D]
:~ not on(4, 1). [1@1]
";

#[test]
fn the_best_model_comes_alone_with_the_cost_of_each_weak_constraint() {
    let folder = Folder::with(&[("shifts.lp", SHIFTS)]);
    let report = folder.json("models shifts.lp --best", 0);
    assert_eq!(report["models"], json!([["on(1,1)", "on(1,2)", "on(1,3)"]]));
    assert_eq!((&report["count"], &report["optimum"]), (&json!(1), &json!([3, 11])));
    let shares = report["constraint_costs"].as_array().unwrap().iter();
    let shares = Vec::from_iter(shares.map(|it| json!([it["line"], it["priority"], it["cost"]])));
    assert_eq!(shares, [json!([2, 2, 3]), json!([3, 1, 10]), json!([4, 1, 1])]);
    assert!(report.get("lower_bound").is_none());
}

#[test]
fn a_search_that_is_cut_short_gives_both_bounds() {
    let text =
        "n(1..150). e(A,B) :- n(A), n(B), A < B, (A*A*13+B*B*7+A*B*3)\\29 < 9. { left(A) } :- n(A).
                :~ e(A,B), left(A), left(B). [1,A,B]  :~ e(A,B), not left(A), not left(B). [1,A,B]";
    let report = Folder::with(&[("cut.lp", text)]).json("models cut.lp --best --time-limit 3", 3);
    assert_eq!((&report["count"], &report["reason"]), (&json!(1), &json!("time limit")));
    let [lower, upper] = ["lower_bound", "cost"].map(|key| report[key][0].as_i64().unwrap());
    assert!(0 <= lower && lower < upper, "{report}");
    assert!(report.get("optimum").is_none());
}

#[test]
fn a_run_says_that_it_ignores_a_heuristic() {
    let folder = Folder::with(&[("steered.lp", "{ a }.\n#heuristic a. [1,true]\n")]);
    let run = folder.run("models steered.lp").ends_with(0);
    assert!(run.err.contains("`#heuristic` is ignored") && run.err.contains("steered.lp:2"));
}
