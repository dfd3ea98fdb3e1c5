//! clingo confirms that the core of a random program is a contradiction which the whole has.

use fastrand::Rng;
use mgtp_engine::program::Language;
use mgtp_engine::task::Strategy;

use super::core;
use crate::clingo;
use crate::forms::expand;

const SCRIPT: &str = r#"
import clingo, json, sys
def has_model(text):
    control = clingo.Control(["--warn=none", "--eq=0"])
    control.add("base", [], text)
    control.ground([("base", [])])
    return control.solve().satisfiable
json.dump([has_model(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

/// `$m` is a statement in both languages, and `$s` one that only clingo's has. Bounds are in `«»`.
fn forms(letter: char) -> &'static [&'static str] {
    match letter {
        'k' => &["1", "2"],
        'p' => &["p", "q", "r"],
        'a' => &["a", "b", "c", "a", "b", "-a", "$p($k)", "$p($k)"],
        'l' => &["$a", "$a", "not $a"],
        'm' => &[
            "$a.",
            "d($k).",
            "d($k).",
            "$a ; $a.",
            "$a ; $a.",
            "$a :- $l.",
            "$a :- $a, $l.",
            "$p(X) :- d(X), $l.",
            "$p(X) : d(X) :- $a.",
            ":- $l.",
            ":- $l, $l.",
            ":- $p(X), $l.",
            ":- d(X), not $p(X).",
        ],
        's' => &[
            "$m",
            "$m",
            "$m",
            "{ $a ; $a }.",
            "«1» { $p(X) : d(X) } «$k» :- $l.",
            "«$k» #sum { 1,x : $a ; 1,y : $a }.",
            "$a :- #count { X : $p(X) } >= $k.",
            ":- #sum { X : $p(X) } != $k, $l.",
            ":- $p(X) : d(X).",
            "#edge ($k,$k) : $l.",
            "#edge (X,3-X) : $p(X).",
            "#external $p(3). [true]",
        ],
        _ => unreachable!("{letter}"),
    }
}

fn is_constraint(statement: &str) -> bool {
    statement.starts_with(":-") || statement.starts_with("#edge")
}

fn in_full(statement: &str) -> String {
    statement.replace(['«', '»'], "")
}

/// The statement without what it forbids.
fn lifted(statement: &str) -> String {
    if is_constraint(statement) {
        String::new()
    } else {
        statement.split(['«', '»']).step_by(2).collect()
    }
}

/// That clingo finds a model of `program` just if `has_model`.
struct Claim {
    program: String,
    has_model: bool,
    about: String,
}

fn claims(statements: &[String], core: &[usize], is_shrunk: bool, about: &str) -> Vec<Claim> {
    // The core without one of its lines, and with each other statement as `other` writes it.
    let variant = |left_out: usize, other: fn(&str) -> String| {
        let write = |(statement, line): (&String, usize)| {
            if core.contains(&line) && line != left_out {
                in_full(statement)
            } else {
                other(statement)
            }
        };
        Vec::from_iter(statements.iter().zip(1..).map(write)).join("\n")
    };
    let claim = |program, has_model, what: &str| Claim {
        program,
        has_model,
        about: format!("{what}: {about}"),
    };
    let mut claims = vec![
        claim(variant(0, |_| String::new()), false, "alone"),
        claim(variant(0, lifted), false, "with every rule and fact"),
    ];
    let has_no_not = statements
        .iter()
        .all(|it| !it.contains(['{', '#']) && !it.contains("not") && !it.contains(" : "));
    for &line in core.iter().filter(|_| is_shrunk) {
        let is_constraint = is_constraint(&statements[line - 1]);
        if is_constraint || has_no_not {
            claims.push(claim(
                variant(line, |_| String::new()),
                true,
                &format!("without line {line}"),
            ));
        }
        if is_constraint && !has_no_not {
            claims.push(claim(
                variant(line, lifted),
                true,
                &format!("with every rule, without line {line}"),
            ));
        }
    }
    claims
}

fn check(form: &str, language: Language, strategies: &[Strategy]) {
    let (mut random, mut all, mut smaller) = (Rng::with_seed(14), Vec::new(), 0);
    for _ in 0..500 {
        let count = random.usize(4..12);
        let statements = Vec::from_iter((0..count).map(|_| expand(form, forms, &mut random)));
        let text = in_full(&statements.join("\n"));
        for &strategy in strategies {
            let Some(found) = core(&text, language, strategy, false) else { break };
            let shrunk = core(&text, language, strategy, true).unwrap();
            smaller += usize::from(found.iter().any(|line| !shrunk.contains(line)));
            for (lines, is_shrunk) in [(found, false), (shrunk, true)] {
                let about = format!("{strategy:?}, shrunk {is_shrunk}, {lines:?} of\n{text}");
                all.extend(claims(&statements, &lines, is_shrunk, &about));
            }
        }
    }
    assert!(all.len() > 1000 && smaller >= 5, "{} claims, {smaller} smaller cores", all.len());
    let programs = Vec::from_iter(all.iter().map(|claim| claim.program.clone()));
    let verdicts: Vec<bool> = clingo::run(SCRIPT, &programs);
    let wrong = all.iter().zip(verdicts).filter(|(claim, verdict)| claim.has_model != *verdict);
    if let Some((claim, _)) = wrong.min_by_key(|(claim, _)| claim.about.len()) {
        panic!("clingo disagrees on the core {}", claim.about);
    }
}

#[test]
#[ignore = "needs clingo"]
fn cores_of_answer_set_programs_explain() {
    check("$s", Language::Asp, &[Strategy::Auto]);
}

#[test]
#[ignore = "needs clingo"]
fn cores_of_mgtp_programs_explain() {
    check("$m", Language::Mgtp, &[Strategy::Plain, Strategy::Sat]);
}
