//! Constraints on integers: what is known of their answers, and random problems beside SWI-Prolog.

use std::fmt::Write;
use std::ops::ControlFlow;

use fastrand::Rng;
use mgtp_engine::budget::{Budget, Halt, Stop};
use mgtp_engine::program::Language;
use mgtp_engine::prolog::{Machine, Rule};
use mgtp_engine::read;

use super::Setup;
use crate::termination::swipl;

const IMPORT: &str = ":- use_module(library(clpfd)).\n";
const PUZZLES: &str = include_str!("../../../../tests/bench/constraints.pl");

/// Each answer as its values, and then its constraints.
fn shown(goal: &str) -> Vec<String> {
    let mut program = read::text(IMPORT, Language::Prolog);
    read::goal(&mut program, goal);
    let mut answers = Vec::new();
    let outcome = Machine::new(&program, Rule::Leftmost).run(
        &program.queries[0],
        &Budget::unlimited(),
        &mut |answer| {
            let values = answer.bindings.into_iter().map(|(_, value)| value);
            answers.push(values.chain(answer.residuals).collect::<Vec<_>>().join(", "));
            ControlFlow::Continue(())
        },
    );
    assert_eq!(outcome.halt, None, "{goal}");
    answers
}

#[test]
fn an_answer_shows_the_domains_and_the_constraints_that_wait() {
    for (goal, expected) in [
        ("X #> 3", "_1, _1 in 4..sup"),
        ("X in 1..5, X #\\= 3", "_1, _1 in 1..2\\/4..5"),
        ("X #= Y + 2, Y in 1\\/3", "_1, _2, _1 in 3\\/5, _1#=_2+2, _2 in 1\\/3"),
        ("X #< Y, X in 1..2, Y in 5..6", "_1, _2, _1 in 1..2, _2 in 5..6"),
        ("X #= 1 #<==> B", "_1, _2, _1#=1#<==>_2, _2 in 0..1"),
        ("3 #= X + 1", "2"),
        ("X #\\= Y, X #< Z, fd_degree(X, D), [X, Y, Z] = [1, 2, 3]", "1, 2, 3, 2"),
        (
            "X in 1\\/3..4, fd_inf(X, L), fd_sup(X, H), fd_size(X, S), fd_dom(X, D), X = 1",
            "1, 1, 4, 3, 1\\/3..4",
        ),
        ("2 ^ X #= 1024", "10"),
        ("X in 1..2, freeze(X, Y = woken), X #> 1", "2, woken"),
        ("X in 1..2, dif(X, 1), label([X])", "2"),
        ("zcompare(O, X, 2), X = 3", ">, 3"),
    ] {
        assert_eq!(shown(goal), [expected], "{goal}");
    }
    for goal in [
        "X #> X",
        "X #\\= Y, X = Y",
        "2 * X #= 2 * Y + 1",
        "X #= 1 // 0",
        "Xs = [_, _, _], Xs ins 1..2, all_distinct(Xs)",
    ] {
        assert_eq!(shown(goal), [""; 0], "{goal}");
    }
}

#[test]
fn integers_have_any_size() {
    let text = format!("{IMPORT}f(0, 1). f(N, F) :- N #> 0, M #= N - 1, F #= N * G, f(M, G).");
    let factorial = "265252859812191058636308480000000";
    assert_eq!(Setup::prolog().answers(&text, "f(30, F)"), [factorial]);
    assert_eq!(Setup::prolog().at_most(1).answers(&text, &format!("f(N, {factorial})")), ["30"]);
}

#[test]
fn propagation_ends_or_keeps_the_limits() {
    assert_eq!(shown("X #> Y, Y #> X, X #> 0").len(), 1);
    for goal in ["[X, Y] ins 0..10000000000000, X #> Y, Y #> X", "X #= 7 ^ 7 ^ 7 ^ 7"] {
        let setup = Setup { budget: Budget::unlimited().with_steps(100_000), ..Setup::prolog() };
        let (_, outcome) = setup.run(IMPORT, &format!("catch(({goal}), _, true)"));
        assert!(
            matches!(outcome.halt, Some(Halt::Stopped(Stop::Time | Stop::Memory))),
            "{outcome:?}"
        );
    }
}

#[test]
fn puzzles_have_their_known_solutions() {
    assert_eq!(Setup::prolog().answers(PUZZLES, "aggregate_all(count, queens(7, _), N)"), ["40"]);
    let first_row = Setup::prolog().answers(PUZZLES, "sudoku([Row|_])");
    assert_eq!(first_row, ["[8,1,2,7,5,3,6,4,9]"]);
}

struct Generator(Rng);

impl Generator {
    fn pick(&mut self, options: &[&str]) -> String {
        options[self.0.usize(..options.len())].into()
    }

    /// Fills in a template: V is a variable, N an integer, T either, E an expression, R a relation,
    /// D a domain, and F a formula.
    fn fill(&mut self, options: &[&str], depth: usize) -> String {
        let less = depth.saturating_sub(1);
        let template = self.pick(options);
        let part = |letter| match letter {
            'V' => self.pick(&["X", "Y", "Z"]),
            'N' => format!("({})", self.0.i32(-3..6)),
            'T' => self.fill(&["V", "V", "V", "N"], 0),
            'E' if depth == 0 => self.fill(&["T"], 0),
            'E' => format!("({})", self.fill(EXPRESSIONS, less)),
            'R' => self.pick(&["#=", "#=", "#\\=", "#<", "#=<", "#>", "#>="]),
            'D' => self.fill(&["-3..4", "0..5", "-4.. -1\\/1..3", "N\\/N\\/0..3", "N..5"], 0),
            'F' if depth == 0 => format!("({})", self.fill(&["E R E", "E R T", "V in D"], 1)),
            'F' => format!("({})", self.fill(FORMULAS, less)),
            other => other.into(),
        };
        template.chars().map(part).collect()
    }

    /// A template, the constraints, and the search.
    fn problem(&mut self) -> String {
        // The choice of a variable by its domain depends on how much propagation removes.
        let is_simple = self.0.usize(..4) == 0;
        let mut goals: Vec<_> =
            ["X", "Y", "Z"].map(|it| format!("{it} in {}", self.fill(&["D"], 0))).into();
        for _ in 0..self.0.usize(1..4) {
            let depth = self.0.usize(1..3);
            goals.push(self.fill(if is_simple { SIMPLE } else { CONSTRAINTS }, depth));
        }
        self.0.shuffle(&mut goals);
        let selections = ["leftmost", "ff", "min", "max"];
        let options = [
            self.pick(&selections[..if is_simple { 4 } else { 1 }]),
            self.pick(&["up", "down"]),
            self.pick(&["step", "enum", "bisect"]),
            self.fill(&["", "", "", "min(V + V)", "max(V * V)", "max(V), min(abs(V))"], 0),
        ];
        // A copy has only the constraints that an answer shows. A cost would be one of the original.
        let is_copied = options[3].is_empty() && self.0.bool();
        let copy = if is_copied { "copy_term([X, Y, Z], Vs)" } else { "Vs = [X, Y, Z]" };
        let options = options.join(", ");
        format!(
            "[X, Y, Z]-Vs, ({}), ({copy}, labeling([{}], Vs))",
            goals.join(", "),
            options.trim_end_matches(", ")
        )
    }
}

const EXPRESSIONS: &[&str] = &[
    "T",
    "E + E",
    "E - E",
    "E * E",
    "N * E",
    "- E",
    "E // E",
    "E div E",
    "E mod E",
    "E rem E",
    "abs(E)",
    "min(E, E)",
    "max(E, E)",
    "E ^ 2",
    "T ^ 3",
    "2 ^ abs(T)",
    "T ^ abs(T)",
    "T /\\ T",
    "T \\/ T",
    "T xor T",
    "T >> 1",
    "T << 2",
];

const FORMULAS: &[&str] =
    &["F #\\/ F", "F #/\\ F", "F #==> F", "F #<== F", "F #<==> F", "F #\\ F", "#\\ F", "F #<==> _"];

const SIMPLE: &[&str] = &[
    "V #\\= T",
    "V #\\= V + N",
    "X #< Y",
    "Y #>= Z",
    "abs(X - Z) #\\= 2",
    "X #= Z + 1",
    "all_different([X, Y, Z])",
    "all_distinct([X, Y, Z])",
    "tuples_in([[Y, Z]], [[N, N], [1, 2], [2, 0], [N, 1]])",
];

const CONSTRAINTS: &[&str] = &[
    "E R E",
    "E R E",
    "E R E",
    "E R T",
    "V #= E",
    "F",
    "F",
    "V = T",
    "all_different([T, T, T])",
    "all_distinct([X, Y, Z, N])",
    "sum([T, T, T], R, T)",
    "scalar_product([N, N, N], [T, T, T], R, E)",
    "element(V, [T, T, T], T)",
    "tuples_in([[T, V]], [[N, N], [1, 2], [2, 2], [N, 1]])",
    "chain([T, T, T], #=<)",
    "lex_chain([[T, T], [T, T]])",
    "global_cardinality([X, Y, Z], [0-_, 1-1, 3-_])",
    "circuit([X, Y, Z])",
];

const WRONG: &[&str] = &[
    "_ #= a",
    "_ #= 1.5",
    "_ #< 6 / 2",
    "_ #= #(a)",
    "_ in a",
    "_ in 1.._",
    "_ in sup..inf",
    "_ in inf",
    "a in 1..3",
    "a ins 1..3",
    "[_|_] ins 1..3",
    "[] ins a",
    "X in 1..3, X = a",
    "X #> 1, label([X])",
    "label([a])",
    "label(a)",
    "labeling([a], [])",
    "labeling([_], [])",
    "labeling([ff, ff], [])",
    "labeling([up, down], [])",
    "X in 1..2, labeling([min(_)], [X])",
    "indomain(_)",
    "all_different(a)",
    "all_distinct([a])",
    "sum([_], foo, 1)",
    "sum([a], #=, 1)",
    "scalar_product([_], [_], #=, 1)",
    "scalar_product([1, 2], [_], #=, 1)",
    "element(_, a, _)",
    "element(a, [1], _)",
    "element(_, [], _)",
    "tuples_in([[_]], [[a]])",
    "tuples_in([_], [[1]])",
    "tuples_in(a, [[1]])",
    "a #<==> _",
    "_ #\\/ 2",
    "_ #= a #<==> _",
    "fd_dom(a, _)",
    "chain([_], foo)",
];

/// SWI-Prolog's propagation is wrong, or endless, now and then. `excuses` says whether it is, and whether these are
/// the right solutions, by trying the constraints on all values.
const HARNESS: &str = "
    main :- forall(case(_-Vs, Goal, Search), (result(Vs, (Goal, Search), Result), writeq(Result), nl)).
    result(Vs, Goal, Result) :- catch(bounded(findall(Vs, Goal, Result)), error(Result, _), true).
    excuses(Number, Ours) :-
        findall(Xs-Vs-Goal-Search, case(Xs-Vs, Goal, Search), Cases), nth0(Number, Cases, Xs-Vs-Goal-Search),
        findall(Xs, (maplist(between(-4, 5), Xs), Goal), Right),
        result(Vs, (Goal, Search), Theirs),
        is_list(Ours), msort(Ours, Right), \\+ (is_list(Theirs), msort(Theirs, Right)).
";

const BOUNDED: &str = "bounded(Goal) :- call_with_inference_limit(Goal, 2000000, End),
    ( End == inference_limit_exceeded -> throw(error(End, _)) ; true ).\n";

#[test]
#[ignore = "needs swipl"]
fn random_problems_have_the_solutions_and_errors_of_swi_prolog_in_its_order() {
    let count = std::env::var("MGTP_RANDOM_PROGRAMS").map_or(300, |count| count.parse().unwrap());
    let mut cases: Vec<_> =
        (0..count).map(|seed| Generator(Rng::with_seed(seed)).problem()).collect();
    cases.extend(WRONG.iter().map(|goal| format!("[]-yes, ({goal}), true")));
    let mut text = format!("{IMPORT}{HARNESS}");
    cases.iter().for_each(|case| writeln!(text, "case({case}).").unwrap());

    let (mut program, mut ours) =
        (read::text(&format!("{text}bounded(Goal) :- Goal."), Language::Prolog), String::new());
    text += BOUNDED;
    read::goal(&mut program, "main");
    assert_eq!(program.diagnostics, []);
    let outcome = Machine::new(&program, Rule::Leftmost).run(
        &program.queries[0],
        &Budget::unlimited(),
        &mut |answer| {
            ours += &answer.output;
            ControlFlow::Continue(())
        },
    );
    assert_eq!(outcome.halt, None);
    let theirs = swipl::run(&text, "main");
    assert_eq!([ours.lines().count(), theirs.lines().count()], [cases.len(); 2]);
    let results = cases.iter().zip(ours.lines().zip(theirs.lines()));
    let differing: Vec<_> =
        results.enumerate().filter(|(_, (_, (ours, theirs)))| ours != theirs).collect();
    println!("{} of {} differ", differing.len(), cases.len());
    assert!(differing.len() <= cases.len() / 50);
    let checks = differing.iter().map(|(at, (_, (ours, _)))| format!("differs({at}, {ours}).\n"));
    let excused = swipl::run(
        &format!(":- dynamic differs/2.\n{text}{}", String::from_iter(checks)),
        "forall((differs(Number, Ours), excuses(Number, Ours)), writeln(Number))",
    );
    let differences: Vec<_> = differing
        .iter()
        .filter(|(at, _)| !excused.lines().any(|line| line == at.to_string()))
        .map(|(_, (case, (ours, theirs)))| format!("{case}\n  here:  {ours}\n  there: {theirs}"))
        .collect();
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(ours.lines().filter(|line| line.starts_with("[[")).count() > cases.len() / 3);
}
