//! Optimal models, projected models and incremental plans are clingo's.

use std::collections::BTreeSet;
use std::ops::ControlFlow;

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::read;
use mgtp_engine::task::{self, Model, ModelsOptions, QueryOptions};

use super::{program, random, run};
use crate::clingo;
use crate::forms::expand;

fn sorted_lines(models: Vec<Model>, is_kept: impl Fn(&str) -> bool) -> Vec<String> {
    let line = |mut model: Model| {
        model.atoms.retain(|atom| is_kept(atom));
        model.atoms.sort();
        model.atoms.join(" ")
    };
    let mut lines = Vec::from_iter(models.into_iter().map(line));
    lines.sort();
    lines
}

#[track_caller]
fn assert_same<T: PartialEq + std::fmt::Debug>(
    programs: &[String],
    theirs: Vec<T>,
    ours: impl Fn(&str) -> T,
) {
    let differences = Vec::from_iter(programs.iter().zip(theirs).filter_map(|(text, theirs)| {
        let ours = ours(text);
        (ours != theirs).then(|| format!("{text}\nours: {ours:?}\nclingo: {theirs:?}\n"))
    }));
    let shortest = differences.iter().min_by_key(|it| it.len());
    assert!(shortest.is_none(), "{} differ, such as:\n{}", differences.len(), shortest.unwrap());
}

/// Without equivalences clasp may repeat a model, so they are put in a set.
const OPTIMAL: &str = r#"
import clingo, json, sys
def solve(text):
    control = clingo.Control(["0", "--warn=none", "--opt-mode=optN", "--eq=0"])
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        models = {" ".join(sorted(map(str, m.symbols(shown=True)))) for m in found if m.optimality_proven}
    return sorted(models)
json.dump([solve(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

fn optimal_answers(text: &str, is_cautious: bool) -> BTreeSet<String> {
    let (mut program, mut options, mut found) =
        (program(text), QueryOptions::default(), BTreeSet::new());
    read::goal(&mut program, "p(X)");
    (options.optimal, options.cautious) = (true, is_cautious);
    let mut keep = |answer: task::Answer| {
        found.insert(format!("p({})", answer.values[0]));
        ControlFlow::Continue(())
    };
    task::query(&program, &program.queries[0], &options, &Budget::unlimited(), &mut keep).unwrap();
    found
}

#[test]
#[ignore = "needs clingo"]
fn optimal_models_and_their_answers_are_clingos() {
    // clingo loses its models, as the manual says of recursion through a condition in a head.
    const CLINGO_ERRS: &str = "2 { a : q(X) ; q(3-X) } 2 :- d(X).";
    let mut programs = random::programs(21, 600);
    programs.retain(|text| !text.contains(CLINGO_ERRS));
    let expected: Vec<Vec<String>> = clingo::run(OPTIMAL, &programs);
    assert!(expected.iter().filter(|models| models.len() > 1).count() > 100);
    let answers = |models: &Vec<String>| {
        let atoms =
            BTreeSet::from_iter(models.iter().flat_map(|it| it.split(' ')).map(String::from));
        let brave = BTreeSet::from_iter(atoms.into_iter().filter(|atom| atom.starts_with("p(")));
        let is_in_all =
            |atom: &&String| models.iter().all(|it| it.split(' ').any(|other| other == *atom));
        (brave.iter().filter(is_in_all).cloned().collect(), brave)
    };
    assert_same(&programs, expected.iter().map(answers).collect(), |text| {
        (optimal_answers(text, true), optimal_answers(text, false))
    });
    assert_same(&programs, expected, |text| {
        let mut options = ModelsOptions::default();
        options.optimal = true;
        sorted_lines(run(text, &options).0, |_| true)
    });
}

/// Of each model that `--project` gives: the atoms that the last line of the program is about.
const PROJECTED: &str = r##"
import clingo, json, sys
def solve(text):
    mode = "optN" if "%optimal" in text else "ignore"
    control = clingo.Control(["0", "--warn=none", "--project", "--opt-mode=" + mode, "--eq=0"])
    control.add("base", [], text)
    control.ground([("base", [])])
    starts = tuple(text.rsplit("%", 1)[1].split())
    with control.solve(yield_=True) as found:
        models = [map(str, m.symbols(shown=True)) for m in found if mode == "ignore" or m.optimality_proven]
    return sorted(" ".join(sorted(atom for atom in atoms if atom.startswith(starts))) for atoms in models)
json.dump([solve(text) for text in json.load(sys.stdin)], sys.stdout)
"##;

#[test]
#[ignore = "needs clingo"]
fn projected_models_are_clingos() {
    let endings = [
        "#project p/1. #project c/0. %p( c",
        "#project q(X) : d(X), X < 2. #project c. %q(1) c",
        "#show p/1. #show a/0. %p( a t(",
        "#show. #show s(X) : q(X), not a. %s( t(",
        "%optimal\n#project q(1..2). #project c. %q(1) q(2) c",
    ];
    let programs = random::programs(22, 750).into_iter().zip(endings.iter().cycle());
    let programs = Vec::from_iter(
        programs.map(|(text, ending)| format!("{text}{{ q(1..2) ; a }}.\n{ending}")),
    );
    let expected: Vec<Vec<String>> = clingo::run(PROJECTED, &programs);
    assert!(expected.iter().filter(|models| models.len() > 2).count() > 200);
    assert_same(&programs, expected, |text| {
        let mut options = ModelsOptions::default();
        (options.project, options.optimal) = (true, text.contains("%optimal"));
        options.no_optimize = !options.optimal;
        let starts = text.rsplit_once('%').unwrap().1;
        sorted_lines(run(text, &options).0, |atom| starts.split(' ').any(|it| atom.starts_with(it)))
    });
}

/// `incmode` belongs to clingo's application, which runs it only if it is given no `main`.
const INCREMENTAL: &str = r#"
import clingo, json, os, sys, tempfile
class Plain(clingo.Application):
    program_name = "clingo"
def solve(text):
    with tempfile.TemporaryDirectory() as folder:
        program, output = folder + "/a.lp", folder + "/out"
        with open(program, "w") as file:
            file.write(text)
        if os.fork() == 0:
            os.dup2(os.open(output, os.O_WRONLY | os.O_CREAT), 1)
            clingo.clingo_main(Plain(), [program, "0", "--outf=2", "--warn=none", "--eq=0"])
            os._exit(0)
        os.wait()
        with open(output) as file:
            calls = json.load(file)["Call"]
    return len(calls) - 1, sorted({" ".join(sorted(it["Value"])) for it in calls[-1].get("Witnesses", [])})
json.dump([solve(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

/// The base part and the checks also look at what only later steps derive.
fn incremental_forms(letter: char) -> &'static [&'static str] {
    match letter {
        'k' => &["1", "2", "3", "4"],
        'n' => &["", "not "],
        'b' => &[
            "",
            "#const imin = 3.",
            "early(D) :- go(D,_).",
            ":- go(1,2).",
            "{ key }.",
            "key :- not at($k,2).",
        ],
        'g' => &[
            "1 { go(D,t) : d(D) } 1.",
            "{ go(D,t) : d(D) } 1.",
            "go(1,t) ; go(2,t).",
            "1 { go(1,t) ; go(-1,t) } 1 :- $nkey.",
        ],
        's' => &[
            "",
            ":- go(D,t), go(D,t-1), D > 1.",
            ":- at($k,t), $nkey.",
            "lit(t) :- not lit(t-1).",
            "seen(P,t) :- at(P,T), T < t.",
            "last(t) :- not go(_,t+1).",
            "moves(N,t) :- N = #count { T : go(_,T) }.",
            "#show moved(t) : go(_,t).",
            "#edge (P,Q) : at(P,t-1), at(Q,t).",
            "-lit(t) :- go(1,t).",
        ],
        'c' => &[
            ":- query(t), not at($k,t).",
            ":- query(t), not at($k,t). :- query(t), $nlit(t).",
            ":- query(t), #count { P : at(P,_) } <= $k.",
            "#external query(t). done(t) :- at($k,t), query(t). :- query(t), not done(t).",
        ],
        _ => unreachable!("{letter}"),
    }
}

const PLAN: &str = "#include <incmode>. #const imax = 5. d(-1;1;2). at(0,0). $b
#program step(t). $g
at(P+D,t) :- at(P,t-1), go(D,t), P+D = 0..4.
at(P,t) :- at(P,t-1), not go(_,t). $s $s
#program check(t). $c
";

#[test]
#[ignore = "needs clingo"]
fn incremental_plans_are_clingos() {
    let mut random = Rng::with_seed(23);
    let programs = Vec::from_iter((0..200).map(|_| expand(PLAN, incremental_forms, &mut random)));
    let expected: Vec<(u32, Vec<String>)> = clingo::run(INCREMENTAL, &programs);
    assert!(expected.iter().filter(|(step, plans)| *step > 1 && plans.len() > 1).count() > 40);
    assert_same(&programs, expected, |text| {
        let (models, report) = run(text, &ModelsOptions::default());
        assert!(report.exhausted, "{report:?}\n{text}");
        (report.step.unwrap(), sorted_lines(models, |_| true))
    });
}

#[test]
fn steps_that_are_cut_short_or_look_ahead_give_no_verdict() {
    let endless = program("#include <incmode>. #program check(t). :- query(t).");
    let budget = Budget::unlimited().with_steps(20_000);
    let report = task::models(&endless, &ModelsOptions::default(), &budget, None).unwrap();
    assert!(!report.exhausted && report.reason.is_some() && report.step > Some(1), "{report:?}");

    let text = "#include <incmode>. #const imin = 3. #program step(t). a(t) :- not a(t+1).";
    let reason = run(text, &ModelsOptions::default()).1.reason.unwrap();
    assert!(reason.contains("an atom of `a/1` that an earlier step"), "{reason}");
}

#[test]
fn a_question_mark_ends_a_query_only_after_one_atom_at_the_end_of_a_line() {
    let read = program("p(1 ?\n 2). q :- 1 ?\n 2 = 3.\n-p(X)? % sure\nq?\np(3)?");
    assert_eq!(read.diagnostics, []);
    assert_eq!(
        Vec::from_iter(read.queries.iter().map(|it| read.goal_text(it))),
        ["-p(X)", "q", "p(3)"]
    );
}
