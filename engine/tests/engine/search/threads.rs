//! Verdicts, counts and sets of models do not depend on the number of threads.

use super::cases::family;
use super::*;

fn list_on(threads: usize, text: &str) -> Vec<Vec<String>> {
    let (mut options, mut found) = (ModelsOptions::default(), Vec::new());
    (options.threads, options.strategy, options.definite) = (threads, Strategy::Plain, true);
    let mut keep = |model: Model| {
        found.push(model.atoms);
        ControlFlow::Continue(())
    };
    assert!(task::models(&program(text), &options, &budget(), Some(&mut keep)).unwrap().exhausted);
    let counted = task::models(&program(text), &options, &budget(), None).unwrap();
    assert_eq!(counted.count as usize, found.len());
    found.sort();
    found
}

#[test]
fn threads_list_the_same_models() {
    for text in
        [family("queens", 9), family("routing", 6), family("tours", 5), family("pigeons", 6)]
    {
        let alone = list_on(1, &text);
        [2, 5].into_iter().for_each(|threads| assert_eq!(list_on(threads, &text), alone));
    }
}

#[test]
fn threads_agree_on_random_programs() {
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..10 {
        let mut text = String::from("n(1..6). n(X) -> a(X) ; b(X) ; c(X), d(X).\n");
        for shape in
            ["P, Q -> false.", "P, Q -> R.", "P, not Q -> R.", "P, Q -> -R.", "P, Q -> R ; e."]
        {
            let mut atom = || format!("{}({})", random.char('a'..='d'), random.u8(1..=6));
            text += &shape.replace('P', &atom()).replace('Q', &atom()).replace('R', &atom());
        }
        text += "f ; g. h ; i.";
        assert_eq!(list_on(3, &text), list_on(1, &text), "{text}");
    }
}

#[test]
fn a_sink_can_stop_the_threads() {
    let mut options = ModelsOptions::default();
    options.threads = 3;
    let mut refuse = |_| ControlFlow::Break(());
    let report =
        task::models(&program(&family("routing", 12)), &options, &budget(), Some(&mut refuse))
            .unwrap();
    assert_eq!((report.count, report.exhausted), (1, false));
}

#[test]
fn a_portfolio_gives_the_same_verdict() {
    let mut options = ProveOptions::default();
    options.threads = 4;
    for (text, status) in [
        (family("pigeons", 9), Status::Unsatisfiable),
        (family("tours", 5), Status::Satisfiable),
        ("n(z). n(X) -> n(s(X)).".into(), Status::Satisfiable),
    ] {
        assert_eq!(task::prove(&program(&text), &options, &budget()).unwrap().status, status);
    }
}
