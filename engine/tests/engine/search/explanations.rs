//! Cores, derivations and the comparison of strategies.

use super::*;

#[test]
fn a_shrunk_core_has_no_spare_clause() {
    let mut random = fastrand::Rng::with_seed(4);
    let mut shrunk = 0;
    for _ in 0..150 {
        let mut atom = || format!("p{}", random.u8(..5));
        let shapes = ["true -> A ; B.", "A, B -> false.", "A -> B ; C.", "A -> B."];
        let mut write =
            |shape: &str| shape.replace('A', &atom()).replace('B', &atom()).replace('C', &atom());
        let lines = Vec::from_iter(shapes.repeat(4).into_iter().map(&mut write));
        let mut options = ProveOptions::default();
        options.minimal_core = true;
        let report = task::prove(&program(&lines.join("\n")), &options, &budget()).unwrap();
        let core = core_lines(&report);
        let status_without = |left_out| {
            let rest = core.iter().filter(|&&line| line != left_out).map(|line| &*lines[line - 1]);
            prove(&rest.collect::<Vec<_>>().join("\n")).status
        };
        if report.status == Status::Unsatisfiable {
            assert_eq!(
                (status_without(0), report.core_minimal),
                (Status::Unsatisfiable, Some(true))
            );
            assert!(core.iter().all(|&line| status_without(line) == Status::Satisfiable));
            shrunk += usize::from(core.len() < core_lines(&prove(&lines.join("\n"))).len());
        }
    }
    assert!(shrunk > 0);
}

#[test]
fn why_gives_the_instances_that_derive_an_atom() {
    let text = "edge(a, b).\nedge(b, c).\npath(X, Y) :- edge(X, Y), not cut(X).\npath(X, Z) :- path(X, Y), edge(Y, Z).";
    let report = task::why(&program(text), "path(a, c)", None, &budget()).unwrap();
    let steps = report.derivation.iter().map(|step| {
        format!(
            "{} {} {:?} {:?}",
            step.location.as_ref().unwrap().line,
            step.instance,
            step.premises,
            step.absent
        )
    });
    let right = [
        "4 path(a,c) :- path(a,b), edge(b,c) [1, 2] []",
        r#"3 path(a,b) :- edge(a,b), not cut(a) [3] ["cut(a)"]"#,
        "2 edge(b,c) [] []",
        "1 edge(a,b) [] []",
    ];
    assert_eq!(steps.collect::<Vec<_>>(), right);
    assert_eq!(
        task::why(&program(text), "path(c, a)", None, &budget()).unwrap().holds,
        Some(false)
    );
}

#[test]
fn why_keeps_to_the_model_that_is_meant() {
    let program = program("a ; b. a -> c. b -> c.");
    for cause in ["a", "b"] {
        let report =
            task::why(&program, "c", Some(&[cause.into(), "c".into()]), &budget()).unwrap();
        assert_eq!(report.derivation[0].instance, format!("{cause} -> c"));
    }
}

#[test]
fn compare_says_which_strategies_do_not_apply() {
    let report = task::compare(&program("p :- not p."), &budget()).unwrap();
    let statuses = Vec::from_iter(report.strategies.iter().map(|trial| trial.status));
    assert_eq!(statuses, [Some(Status::Unsatisfiable), None, None, None]);
}
