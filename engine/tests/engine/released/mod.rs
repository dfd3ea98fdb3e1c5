//! A program that was written against version 0.1.0 of the library, and must work as it is.

mod surface;

use std::io;
use std::num::NonZeroUsize;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

use mgtp_engine::budget::Budget;
use mgtp_engine::diagnostic::{Code, Severity};
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read::{self, Files, Reader, Settings, Text};
use mgtp_engine::task::{
    self, Answer, CheckCache, Failure, Model, ModelsOptions, ProveOptions, QueryOptions, Status,
    Strategy, TerminationVerdict,
};

const COLOURS: &str = "#include \"graph.mgtp\".
#const n = 2.
#show paint/2.
colour(1..n).
edge(X, _) -> paint(X, C) : colour(C).
edge(X, Y), paint(X, C), paint(Y, C) -> false.";

struct InMemory;

impl Files for InMemory {
    fn read(&self, path: &Path) -> io::Result<Text> {
        match path.to_str() {
            Some("colours.mgtp") => read::decode(COLOURS.as_bytes()),
            Some("graph.mgtp") => read::decode(b"edge(a, b). edge(b, c). edge(c, a)."),
            _ => Err(io::ErrorKind::NotFound.into()),
        }
    }
}

fn budget() -> Budget {
    Budget::unlimited().with_time(Duration::from_secs(120)).with_memory(1 << 30)
}

fn colours(count: u32) -> Program {
    let mut settings = Settings::default();
    settings.constants.push(("n".into(), count.to_string()));
    Reader::default().read(&["colours.mgtp".into()], &settings, &InMemory, &budget()).unwrap()
}

#[test]
fn it_proves_saves_and_verifies() {
    let (program, mut options) = (colours(2), ProveOptions::default());
    (options.strategy, options.tree) = (Strategy::Plain, true);
    let report = task::prove(&program, &options, &budget()).unwrap();
    assert_eq!(report.status, Status::Unsatisfiable);
    assert!(report.core.unwrap().iter().any(|clause| clause.location.file == "graph.mgtp"));
    let mut saved = Vec::new();
    report.tree.unwrap().outline(&budget()).unwrap().save(&mut saved).unwrap();
    assert!(mgtp_engine::proof::verify(&program, &saved[..], &budget()).unwrap().leaves > 1);
    assert!(mgtp_engine::proof::verify(&colours(3), &saved[..], &budget()).is_err());
    let parts = task::split(&program, NonZeroUsize::new(2).unwrap(), &budget()).unwrap();
    assert!((1..=2).contains(&parts.parts().len()));
}

#[test]
fn it_lists_models_and_explains_them() {
    let (program, mut found) = (colours(3), Vec::new());
    let mut keep = |model: Model| {
        found.push(model.atoms);
        ControlFlow::Continue(())
    };
    let report = task::models(&program, &ModelsOptions::default(), &budget(), Some(&mut keep));
    assert_eq!(report.map(|report| (report.count, report.exhausted)).unwrap(), (6, true));
    let why = task::why(&program, &found[4][0], Some(&found[4]), &budget()).unwrap();
    assert_eq!(why.derivation[0].location.as_ref().unwrap().line, 5);
}

#[test]
fn it_answers_a_goal_in_each_language_that_has_goals() {
    for language in [Language::Mgtp, Language::Prolog, Language::Asp] {
        let mut program = read::text("e(a, b). e(b, c). p(X, Z) :- e(X, Y), e(Y, Z).", language);
        assert_eq!(program.clauses[2].single_head().unwrap().name, "p");
        read::goal(&mut program, "p(a, Z)");
        let mut values = Vec::new();
        let mut keep = |answer: Answer| {
            values.extend(answer.values);
            ControlFlow::Continue(())
        };
        task::query(&program, &program.queries[0], &QueryOptions::default(), &budget(), &mut keep)
            .unwrap();
        assert_eq!(values, ["c"], "{language:?}");
    }
}

#[test]
fn it_checks_formats_and_transforms() {
    let faulty = read::text("a(1). a(X) -> b(X, Y).", Language::Mgtp);
    let found = task::check(&faulty, &budget(), &mut CheckCache::default());
    assert_eq!((found[0].code, found[0].severity), (Code::RangeRestriction, Severity::Error));
    assert_eq!(faulty.sources.text(found[0].span), "Y");
    assert!(matches!(
        task::prove(&faulty, &ProveOptions::default(), &budget()),
        Err(Failure::Input(_))
    ));
    assert_eq!(read::format("p:-q.\n", Language::Mgtp), "p :- q.\n");

    let looping = read::text("p :- p, q. q. ?- p.", Language::Prolog);
    let report = task::termination(&looping, &Default::default(), &budget()).unwrap();
    assert_eq!(report.verdict, TerminationVerdict::Infinite);

    let plain = read::text("true -> p ; q. p -> false. true -> r ; s.", Language::Mgtp);
    let relevant = task::relevant(&plain, &Default::default(), &budget()).unwrap();
    assert!(relevant.literals.contains(&"p".into()) && !relevant.literals.contains(&"r".into()));
    assert!(!task::magic(&plain, &Default::default(), &budget()).unwrap().clauses.is_empty());
}
