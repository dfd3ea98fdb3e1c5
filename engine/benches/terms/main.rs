//! Repeats the comparison of Yamaguchi and others: tree copying, structure sharing and RSG.
//!
//! Each representation builds the whole SLD tree of a problem, with the occurs check, and keeps
//! every resolvent, as a theorem prover does. All three must find the same tree and answers.

mod copying;
mod problem;
mod rsg;
mod shapes;
mod sharing;

// The engine does not export its term stores, so they are compiled in.
#[expect(unused, reason = "the benchmark needs only a part of the module")]
#[path = "../../src/term/mod.rs"]
mod term;

use std::hint::black_box;
use std::time::{Duration, Instant};

use problem::{Clause, Problem};

const PROBLEMS: [(&str, &str); 3] = [
    ("sorting", include_str!("sorting.mgtp")),
    ("parsing", include_str!("parsing.mgtp")),
    ("queens", include_str!("queens.mgtp")),
];
const RUNS: usize = 30;

/// A resolvent is an answer term followed by the atoms that are left to solve.
trait Representation {
    type Resolvent: Copy;

    /// The clauses of the problem, and the root of its tree.
    fn new(problem: &Problem) -> (Self, Self::Resolvent)
    where
        Self: Sized;

    /// The predicate of the leftmost atom. None if all are solved.
    fn predicate(&self, resolvent: Self::Resolvent) -> Option<u32>;

    fn resolve(&mut self, resolvent: Self::Resolvent, clause: usize) -> Option<Self::Resolvent>;

    fn answer(&mut self, resolvent: Self::Resolvent, problem: &Problem) -> String;

    /// The size of what is stored, without spare capacity or the allocator's own records.
    fn bytes(&self) -> usize;
}

struct Run {
    time: Duration,
    bytes: usize,
    resolvents: usize,
    answers: Vec<String>,
}

type Runner = fn(&Problem) -> Run;

fn run<R: Representation>(problem: &Problem) -> Run {
    run_watching::<R>(problem, |_, _| {})
}

/// `watch` sees each resolvent.
fn run_watching<R: Representation>(
    problem: &Problem,
    mut watch: impl FnMut(&R, R::Resolvent),
) -> Run {
    let mut definitions = vec![Vec::new(); problem.names.len()];
    for (at, Clause { head, .. }) in problem.clauses.iter().enumerate() {
        definitions[head.symbol() as usize].push(at);
    }
    let (mut store, root) = R::new(problem);
    let (mut open, mut solved, mut resolvents) = (vec![root], Vec::new(), 0);
    let (start, bytes) = (Instant::now(), store.bytes());
    while let Some(resolvent) = black_box(open.pop()) {
        resolvents += 1;
        watch(&store, resolvent);
        match store.predicate(resolvent) {
            None => solved.push(resolvent),
            Some(predicate) => {
                let clauses = definitions[predicate as usize].iter().rev();
                open.extend(clauses.filter_map(|&clause| store.resolve(resolvent, clause)));
            }
        }
    }
    let (time, bytes) = (start.elapsed(), store.bytes() - bytes);
    let answers = solved.into_iter().map(|resolvent| store.answer(resolvent, problem)).collect();
    Run { time, bytes, resolvents, answers }
}

fn print_shapes() {
    println!("problem  shapes  literals  shapes  per shape  commonest");
    for (name, text) in PROBLEMS {
        for (form, has_ground_cells) in [("paper", false), ("engine", true)] {
            let mut census = shapes::Census::default();
            run_watching::<rsg::Rsg>(&Problem::read(text), |store, resolvent| {
                store.count_shapes(resolvent, has_ground_cells, &mut census);
            });
            census.print(name, form);
        }
    }
}

fn main() {
    print_shapes();
    if std::env::args().any(|argument| argument == "shapes") {
        return;
    }
    let rivals: [(&str, Runner); 3] = [
        ("rsg", run::<rsg::Rsg>),
        ("copying", run::<copying::Copying>),
        ("sharing", run::<sharing::Sharing>),
    ];
    println!("\nproblem  resolvents  representation  time (ms)  to rsg  memory (KiB)  to rsg");
    for (name, text) in PROBLEMS {
        let problem = Problem::read(text);
        let mut best = rivals.map(|(_, run)| run(&problem));
        // Taking turns spreads any other load on the machine evenly.
        for (at, (_, run)) in rivals.iter().enumerate().cycle().take(RUNS * rivals.len()) {
            best[at].time = best[at].time.min(run(&problem).time);
        }
        let own = &best[0];
        assert!(!own.answers.is_empty());
        for (run, (rival, _)) in best.iter().zip(rivals) {
            assert_eq!((run.resolvents, &run.answers), (own.resolvents, &own.answers), "{rival}");
            println!(
                "{name:8} {:10}  {rival:14} {:10.2} {:7.2} {:13} {:7.2}",
                run.resolvents,
                run.time.as_secs_f64() * 1000.0,
                run.time.div_duration_f64(own.time),
                run.bytes / 1024,
                run.bytes as f64 / own.bytes as f64,
            );
        }
    }
}
