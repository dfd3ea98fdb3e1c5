//! Random programs with choices, aggregates and costs have clingo's models and optima.

use fastrand::Rng;

use super::{lines, optimum};
use crate::clingo;
use crate::forms::expand;

/// With equivalences clasp lets an unfounded loop through, and without them it repeats models.
const SCRIPT: &str = r#"
import clingo, json, sys
def solve(text):
    control = clingo.Control(["0", "--warn=none", "--opt-mode=enum,999", "--eq=0"])
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        models = [(m.cost, " ".join(sorted(map(str, m.symbols(shown=True))))) for m in found]
    return sorted({line for _, line in models}), min(models, default=([], ""))[0]
json.dump([solve(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

/// Each `$` and the letter after it stand for one of that letter's forms. `X` is global where a
/// statement has it, and `Y` is local.
fn forms(letter: char) -> &'static [&'static str] {
    match letter {
        'k' => &["0", "1", "1", "2", "2", "3", "-1"],
        'r' => &["=", "!=", "<", "<=", ">", ">=", ">="],
        'n' => &["", "", "", "", "not ", "not ", "not not "],
        'p' => &["p", "p", "q", "q", "-p"],
        'a' => &["a", "b", "c", "$p(X)", "$p(X)", "$p(1)", "$p(3-X)"],
        'l' => &["$n$a", "$n$a", "$n$a", "$n$a", "$n$a", "X $r $k", "not q(_)", "$p(1..2)"],
        'c' => &["$p(Y)", "$p(Y), $l", "d(Y), $n$p(Y)", "d(Y), Y $r X", "Y = $k, $l"],
        'f' => &["#count", "#sum", "#sum", "#sum+", "#min", "#max"],
        'e' => &["Y : $c", "Y : $c", "$k,Y : $c", "$k : $l", "-Y : $c", "$e ; $k,t : $l"],
        'g' => &["$f { $e } $r $k", "$k $r $f { $e }", "$k <= $f { $e } <= $k", "$k { $h } $k"],
        'h' => &[
            "$a",
            "$a : $c",
            "$a ; $a",
            "$p(Y) : d(Y)",
            "$p(Y) : $c",
            "$a : $l ; $a",
            "$p(1..X) ; $a",
        ],
        'm' => &["$l", "$l", "$l", "$l", "$n$g", "$n$g", "$n$p(Y) : $c"],
        'b' => &["d(X)", "d(X); $m", "d(X); $m", "d(X); $m; $m"],
        's' => &[
            "$a :- $b.",
            "$a :- $b.",
            "$a :- $b.",
            ":- $b; $m; $m.",
            "$h :- $b.",
            // clingo lets the bounds of a lone element's variables leak into the body's aggregates.
            "{ $h } :- d(X); $l.",
            "{ $h ; b } :- $b.",
            "$k { $h } $k :- $b.",
            // In a head, clingo's `#sum+` counts some negative weights.
            "$f { Y : $p(Y) : d(Y) ; |$k| : $a } $r $k :- $b.",
            "#sum { Y : $p(Y) : d(Y) ; -1 : $a } $r $k :- $b.",
            "v(V) :- V = $f { $e }; $b.",
            "#sum { $k : $a ; t : $a } $r $k :- $b.",
            "#edge (X,$k) : $b. #edge ($k,X ; X,3-X) : $b.",
            "#show t(X) : $b.",
            ":~ $b. [$k@0,X]",
            ":~ $b. [$k*X@1]",
        ],
        _ => unreachable!("{letter}"),
    }
}

/// Both priorities always have a tuple, so that costs are as long however well a grounder prunes.
const START: &str = "d(1..2). { c }. :~ d(1). [1@0..1,d] :~ c. [1@0,c] :~ not c. [1@1,c]\n";

/// With these clingo lets `q(1)` support itself. The right models are among the cases.
const CLINGO_ERRS: &str = "p(Y) : d(Y), Y = X :- d(X); not not q(Y) : q(Y), X != 0.
p(3-X) :- d(X); X <= 2.
{ q(Y) : d(Y) ; b } :- d(X); q(Y) : p(Y); p(1..2).";

pub fn programs(seed: u64, count: usize) -> Vec<String> {
    let mut random = Rng::with_seed(seed);
    let mut program =
        || START.to_owned() + &expand(&"$s\n".repeat(random.usize(2..7)), forms, &mut random);
    (0..count).map(|_| program()).filter(|it| !it.contains(CLINGO_ERRS)).collect()
}

#[test]
#[ignore = "needs clingo"]
fn random_programs_have_clingos_models_and_optima() {
    let programs = programs(9, 3000);
    let expected: Vec<(Vec<String>, Vec<i64>)> = clingo::run(SCRIPT, &programs);
    assert!(expected.iter().filter(|(models, _)| models.len() > 2).count() > 500);
    let differences = Vec::from_iter(programs.iter().zip(expected).filter_map(|(text, theirs)| {
        let ours = (lines(text, None), optimum(text).unwrap_or_default());
        (ours != theirs).then(|| format!("{text}ours: {ours:?}\nclingo: {theirs:?}\n"))
    }));
    let shortest = differences.iter().min_by_key(|it| it.len());
    assert!(shortest.is_none(), "{} differ, such as:\n{}", differences.len(), shortest.unwrap());
}

fn external_forms(letter: char) -> &'static [&'static str] {
    match letter {
        'v' => &["", "", "[true]", "[true]", "[false]", "[free]", "[free]", "[release]"],
        't' => &["1", "2", "1..2", "2..3", "1;3"],
        's' => &[
            "#external e($t). $v",
            "#external e($t). $v",
            "#external e(X) : d(X). $v",
            "#external f($t). $v",
            "#external f(X) : e(X). $v",
            "a(X) :- e(X).",
            "b :- not e($t).",
            "c :- a(2), f($t).",
            "{ g } :- e(2).",
            "#show t : e(1).",
        ],
        _ => unreachable!("{letter}"),
    }
}

pub fn programs_with_externals(seed: u64, count: usize) -> Vec<String> {
    let mut random = Rng::with_seed(seed);
    let mut program =
        || expand(&"$s\n".repeat(random.usize(2..6)), external_forms, &mut random) + "d(1..2).";
    (0..count).map(|_| program()).collect()
}

#[test]
#[ignore = "needs clingo"]
fn an_atom_that_is_external_several_times_has_clingos_value() {
    let programs = programs_with_externals(3, 600);
    let expected: Vec<(Vec<String>, Vec<i64>)> = clingo::run(SCRIPT, &programs);
    let differing =
        programs.iter().zip(expected).filter(|(text, (models, _))| lines(text, None) != *models);
    let differing = Vec::from_iter(differing);
    assert_eq!(differing.iter().min_by_key(|(text, _)| text.len()), None, "of {}", differing.len());
}
