//! Magic sets and relevant literals of answer-set programs.

use std::ops::ControlFlow;
use std::path::PathBuf;

use fastrand::Rng;
use mgtp_engine::program::{Language, Program};
use mgtp_engine::read;
use mgtp_engine::task::{self, QueryOptions, QueryReport, RelevantOptions};

use super::ample;
use crate::clingo;

fn with_goal(text: &str, goal: &str) -> Program {
    let mut program = read::text(text, Language::Asp);
    read::goal(&mut program, goal);
    program
}

#[track_caller]
fn magic(program: &Program) -> String {
    let report = task::magic_in_clingo(program, program.queries.first(), &ample());
    report.unwrap_or_else(|failure| panic!("{failure:?}")).to_string()
}

fn query(program: &Program, cautious: bool) -> (Vec<String>, QueryReport) {
    let (mut answers, mut options) = (Vec::new(), QueryOptions::default());
    options.cautious = cautious;
    let mut keep = |answer: task::Answer| {
        answers.push(answer.values.join(","));
        ControlFlow::Continue(())
    };
    let report = task::query(program, &program.queries[0], &options, &ample(), &mut keep).unwrap();
    answers.sort();
    (answers, report)
}

/// Those of the last constraint.
fn literals(text: &str) -> String {
    let program = read::text(text, Language::Asp);
    let mut options = RelevantOptions::default();
    options.of = task::goals(&program).last();
    let report = task::relevant(&program, &options, &ample()).unwrap();
    assert!(report.exhausted, "{report:?}");
    report.literals[1..].join(" ")
}

const CLOSURE: &str = "edge(X,X+1) :- X = 1..300.  closed(7).
    reach(X,Y) :- edge(X,Y), not closed(Y).
    reach(X,Z) :- reach(X,Y), edge(Y,Z), not closed(Z).
    { lit(X) } :- reach(1,X).  :- lit(2), lit(3).";

#[test]
fn one_nodes_closure_does_not_ground_everybodys() {
    let (answers, report) = query(&with_goal(CLOSURE, "reach(295,Y)"), false);
    assert_eq!(answers, ["296", "297", "298", "299", "300", "301"]);
    assert!(report.statistics.atoms < 700, "{:?}", report.statistics);
}

#[test]
fn goals_never_grow_where_the_program_does_not() {
    for text in [
        "p(3). p(X) :- p(X+1), X > 0.",
        "p(f(f(1))). p(X) :- p(f(X)).",
        "p(3). p(X) :- Y = X+1, p(Y), X > 0.",
        "d(1..3). p(3). p(X) :- d(X), not q(X+1). q(X) :- d(X), not p(X+1), not q(X-1), X > 5.",
    ] {
        let (answers, report) = query(&with_goal(text, "p(1)"), false);
        assert!(answers == [""] && report.exhausted, "{text}");
    }
}

#[test]
fn a_goal_brings_no_note_that_the_program_does_not_have() {
    let program = with_goal("d(1). e(2). p(X) :- d(X), e(X+1). e(3) :- d(1).", "p(a)");
    assert_eq!(query(&program, false).1.notes, []);
    let program = with_goal("d(a). p(X) :- d(X), Y = X+1, d(Y).", "p(a)");
    assert_eq!(query(&program, false).1.notes.len(), 1);
}

#[test]
fn relevant_literals_go_through_negation_choices_conditions_and_aggregates() {
    for (text, expected) in [
        ("d(1..2). { a(X) } :- d(X). { c }. :- not a(2).", "a(2) d(2)"),
        ("d(1..2). 1 { a(X) : d(X) } 1. :- a(2).", "a(1) a(2) d(X)"),
        ("d(1..2). { a(1..3) }. :- #count { X : a(X), d(X) } > 1.", "d(X) a(1) a(2)"),
        ("d(1..2). { a(1..3) }. ok :- a(X) : d(X). :- not ok.", "ok d(X) a(1) a(2)"),
        ("a(1) ; b(1). a(2) ; b(2). :- a(1), a(X).", "a(X) b(1) b(2)"),
        ("q(1). -q(1). { a(1) }. :- q(X), -q(X), a(X).", "q(X) -q(1) a(1)"),
        // No instance has said yet what the edges are.
        ("{ on(X) } :- edge(X,_). :- edge(X,Y), on(X).", "edge(X,Y) on(X)"),
    ] {
        assert_eq!(literals(text), expected, "{text}");
    }
}

/// Each `$` and the letter after it stand for one of that letter's forms. `s` and `t` are mostly
/// settled, and `p`, `q` and `r` mostly not.
fn forms(letter: char) -> &'static [&'static str] {
    match letter {
        'k' => &["0", "1", "1", "2", "2", "3"],
        'v' => &["X", "X", "X", "Y", "Y", "1", "2", "X+1", "3-Y"],
        'w' => &["X", "X", "Y", "2"],
        'n' => &["", "", "", "", "not ", "not ", "not not "],
        'A' => &["s($v)", "t($v,$v)", "t(X,Y)", "e($w,$w)", "f(g($w),(Y,))"],
        'a' => &["p($v)", "p($w)", "q($w)", "r($w,$w)", "r(X,Y)", "-p($w)", "a", "b", "$A"],
        'L' => &["$n$A", "$A", "$A", "X < Y", "Y = X+1", "not t(X,_)", "s(X;Y)", "s(1..X)"],
        'l' => &["$n$a", "$n$a", "$n$a", "$L", "not r(_,X)"],
        'C' => &["s(Z)", "t(X,Z)", "e(Z,Y), $ns(Z)", "d(Z), not t(Z,X)"],
        'c' => &["p(Z)", "r(X,Z)", "e(X,Z), $nq(Z)", "$C"],
        'G' => &["#count { Z : $C } $r $k", "#sum { Z,X : $C ; 1 : $L } $r $k", "s(Z) : $C"],
        'g' => &["#count { Z : $c } $r $k", "$k { p(Z) : $c } 2", "$nq(Z) : $c", "$G"],
        'r' => &["=", "!=", "<", ">="],
        'B' => {
            &["$d; $L", "$L; $d; $L", "$d; $L", "$G; $d", "t(X,Y); $L", "e(X,Y)", "e(X,V); t(V,Y)"]
        }
        'b' => &["$d", "$l; $d", "$d; $l; $l", "$d; $g", "$B", "r(X,Y); $l"],
        'd' => &["d(X); d(Y)", "e(X,Y)", "s(X); e(Y,_)"],
        'S' => &[
            "s($w) :- $B.",
            "t($w,$w) :- $B.",
            "f(g(X),(Y,)) :- $B.",
            "s(N) :- N = #count { Z : $C }; $d; N < 4.",
            "s(2;X) :- $B.",
        ],
        's' => &[
            "$S",
            "$S",
            "$S",
            "$h :- $b.",
            "$h :- $b.",
            "$h :- $b.",
            "{ $h } :- $b.",
            "{ p(Z) : $C ; $h } :- $b.",
            "$h ; $h :- $b.",
            "q(Z) : e(X,Z) ; $h :- $b.",
            "$k { r(X,Z) : d(Z) } 2 :- d(X); $ns(X).",
            ":- $b; $l; $l.",
            "not $h :- $b; $l.",
            "#external x(X) : s(X). [true]\nq(X) :- x(X).",
            "#edge (X,Y) : r(X,Y), X < Y. #edge (3,1) : a.",
            ":~ $b. [1@0,X]",
        ],
        'h' => &[
            "p($w)", "q($w)", "q($w)", "r($w,$w)", "r(X,Y)", "-p($w)", "a", "b", "q(1..X)",
            "p(|X-2|)",
        ],
        'q' => &[
            "p(X)",
            "q(X)",
            "r(2,X)",
            "r(X,X)",
            "t(1,X)",
            "t(X,2)",
            "X = 2, $nq(X)",
            "e(1,X), $np(X)",
            "s(X), not t(X,3)",
            "X = #count { Z : r(1,Z) }",
            "f(g(1),(X,))",
        ],
        _ => unreachable!("{letter}"),
    }
}

fn expand(form: &str, random: &mut Rng) -> String {
    let (mut text, mut rest) = (String::new(), form.chars());
    while let Some(next) = rest.next() {
        match next {
            '$' => text += &expand(random.choice(forms(rest.next().unwrap())).unwrap(), random),
            _ => text.push(next),
        }
    }
    text
}

/// The brave and the cautious atoms of `answer/1`, as their arguments. None if there is no model.
const CONSEQUENCES: &str = r#"
import clingo, json, sys
def consequences(text, mode):
    control = clingo.Control(["0", "--warn=none", "--opt-mode=ignore", "--eq=0", "--enum-mode=" + mode])
    control.add("base", [], text + "\n#show answer/1.")
    control.ground([("base", [])])
    last = None
    with control.solve(yield_=True) as found:
        for model in found:
            last = sorted(str(atom.arguments[0]) for atom in model.symbols(shown=True))
    return last
json.dump([[consequences(text, mode) for mode in ("brave", "cautious")] for text in json.load(sys.stdin)], sys.stdout)
"#;

type Consequences = [Option<Vec<String>>; 2];

#[test]
#[ignore = "needs clingo"]
fn random_programs_keep_their_answers_in_clingo_and_in_a_query() {
    let rounds = 1000;
    let random = &mut Rng::with_seed(13);
    let mut sample = |_| {
        let rules = expand(&"$s\n".repeat(random.usize(3..10)), random);
        let text = format!("d(1..3). e(1,2). e(2,3). e(3,2). s(1). t(1,1).\n{rules}");
        (text, expand("$q", random))
    };
    let samples: Vec<_> = (0..rounds).map(&mut sample).collect();
    let programs: Vec<_> = samples.iter().map(|(text, goal)| with_goal(text, goal)).collect();
    let mut texts = Vec::new();
    for ((text, goal), program) in samples.iter().zip(&programs) {
        texts.extend([text.clone(), magic(program)].map(|it| format!("{it}answer(X) :- {goal}.")));
    }
    let found: Vec<Consequences> = clingo::run(CONSEQUENCES, &texts);
    let (mut disputed, mut wrong) = (0, Vec::new());
    for ((pair, texts), program) in found.chunks(2).zip(texts.chunks(2)).zip(&programs) {
        let ours = [false, true].map(|cautious| {
            let (answers, report) = query(program, cautious);
            (!report.no_model).then_some(answers)
        });
        if pair[0] != pair[1] || pair[0] != ours {
            wrong.push(format!("{}\n\n{}\n{pair:?}\nours: {ours:?}", texts[0], texts[1]));
        }
        disputed += usize::from(pair[0][0] != pair[0][1]);
    }
    let shortest = wrong.iter().min_by_key(|it| it.len());
    assert!(shortest.is_none(), "{} differ, such as:\n{}", wrong.len(), shortest.unwrap());
    assert!(disputed > rounds / 20, "{disputed}");
}

/// Whether there is a model. None if clingo cannot tell soon.
const SATISFIABLE: &str = r#"
import clingo, json, sys
def satisfiable(text):
    control = clingo.Control(["1", "--warn=none", "--opt-mode=ignore", "--solve-limit=3000"])
    control.add("base", [], text)
    control.ground([("base", [])])
    return control.solve().satisfiable
json.dump([satisfiable(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

#[test]
#[ignore = "needs clingo and the corpus"]
fn clingo_runs_the_magic_sets_of_the_corpus_with_the_same_verdict() {
    let folder = PathBuf::from(std::env::var_os("MGTP_CORPUS").unwrap()).join("asp");
    let table = std::fs::read_to_string(folder.join("expected.tsv")).unwrap();
    let rows: Vec<Vec<_>> = table.lines().skip(1).map(|line| line.split('\t').collect()).collect();
    let transformed = rows.iter().map(|row| {
        let text = read::decode(&std::fs::read(folder.join(row[0])).unwrap()).unwrap().text;
        magic(&read::text(&text, Language::Asp))
    });
    let verdicts: Vec<Option<bool>> = clingo::run(SATISFIABLE, &transformed.collect::<Vec<_>>());
    for (row, verdict) in rows.iter().zip(&verdicts) {
        assert!(verdict.is_none_or(|has_model| has_model == (row[3] != "0")), "{}", row[0]);
    }
    assert!(verdicts.iter().flatten().count() >= 175, "{}", verdicts.iter().flatten().count());
}
