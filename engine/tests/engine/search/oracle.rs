//! Random programs with variables, and with constraint atoms, against clingo.

use fastrand::Rng;

use super::*;
use crate::clingo;

fn pick<'a>(random: &mut Rng, from: &[&'a str]) -> &'a str {
    from[random.usize(..from.len())]
}

fn atom(random: &mut Rng, terms: &[&str]) -> String {
    let (name, arity) =
        [("p", 1), ("q", 1), ("r", 2), ("s", 0), ("t", 1), ("-p", 1), ("e", 2)][random.usize(..7)];
    let arguments: Vec<_> = (0..arity).map(|_| pick(random, terms)).collect();
    if arity == 0 { name.into() } else { format!("{name}({})", arguments.join(",")) }
}

/// A rule that both languages read alike.
fn rule(random: &mut Rng, has_not: bool) -> String {
    let mut body: Vec<_> = (0..random.usize(..3))
        .map(|_| atom(random, &["X", "Y", "X", "Y", "1", "f(X)", "X+1"]))
        .collect();
    for _ in 0..random.usize(..if has_not { 3 } else { 1 }) {
        let negated = atom(random, &["X", "Y", "X", "2", "_"]);
        body.push(format!("not {}", negated.replace("-p(_)", "s")));
    }
    if random.u8(..4) == 0 {
        body.push(pick(random, &["X < Y", "X != Y", "Y = X + 1", "X = 1..2", "X = Y"]).into());
    }
    let mut head: Vec<_> = (0..[0, 1, 1, 1, 2, 2][random.usize(..6)])
        .map(|_| atom(random, &["X", "Y", "X", "1", "f(X)"]))
        .collect();
    if random.u8(..10) == 0 {
        head = vec![format!("{} : d(Z), Z != 2", atom(random, &["Z", "Z", "X"]))];
    }
    for variable in ["X", "Y"] {
        if body.iter().chain(&head).any(|part| part.contains(variable)) {
            body.insert(random.usize(..=body.len()), format!("d({variable})"));
        }
    }
    if body.is_empty() {
        body.push("d(1)".into());
    }
    format!("{} :- {}.\n", head.join(" ; "), body.join(", "))
}

#[test]
#[ignore = "needs clingo"]
fn programs_with_variables_have_clingos_models() {
    let mut random = Rng::with_seed(5);
    let programs = Vec::from_iter((0..500).map(|number| {
        let facts =
            format!("d(1..{}).\ne(1,2).\n{}.\n", random.u8(2..=3), atom(&mut random, &["1", "2"]));
        (0..random.usize(2..8)).fold(facts, |text, _| text + &rule(&mut random, number % 3 > 0))
    }));
    for (text, right) in programs.iter().zip(clingo::models(&programs)) {
        if right.len() < 500 {
            check_against(text, &right);
        }
    }
}

/// A constraint problem in MGTP, and the same on single values for clingo.
struct Problem {
    random: Rng,
    low: i64,
    high: i64,
    clauses: Vec<String>,
    rival: String,
}

impl Problem {
    fn value(&mut self) -> i64 {
        self.random.i64(self.low..=self.high)
    }

    /// A written subset, and the test that `variable` is in it.
    fn subset(&mut self, variable: &str, ends: Option<(String, String)>) -> (String, String) {
        let (one, other) = (self.value(), self.value());
        let (low, high) = ends.unwrap_or((one.min(other).to_string(), one.max(other).to_string()));
        let v = variable;
        match self.random.u8(..6) {
            0 => (
                format!("]{low}, {high}["),
                format!("#count {{ 1 : {v} < {low} ; 1 : {v} > {high} }} = 1"),
            ),
            1 => (format!("~{{{low}, {high}}}"), format!("{v} != {low}, {v} != {high}")),
            2 => (format!("{{{low}, {high}}}"), format!("({v} - ({low})) * ({v} - ({high})) = 0")),
            _ => (format!("[{low}, {high}]"), format!("{low} <= {v}, {v} <= {high}")),
        }
    }

    fn add_clause(&mut self, number: usize) {
        let [from, to, third] = [(); 3].map(|()| self.random.u8(1..=3));
        let (shift, high, low) = (self.random.i64(0..3), self.high, self.low);
        let (written, test) = self.subset("A", None);
        let (antecedent, test, ends) = match self.random.u8(..7) {
            0 => {
                ("[L, _]".into(), "L = A".into(), Some((format!("L + {shift}"), high.to_string())))
            }
            1 => ("[_, H]".into(), "H = A".into(), Some((low.to_string(), format!("H - {shift}")))),
            2 => (
                "[L, H]".into(),
                "L = A, H = A".into(),
                Some((format!("L - {shift}"), "H + 1".into())),
            ),
            3 => (
                "[L, H]".into(),
                "L = A, H = A".into(),
                Some((format!("{high} - H"), format!("{high} + 1 - L"))),
            ),
            4 => ("D".into(), "D = A".into(), Some(("D".into(), format!("D + {shift}")))),
            _ => (written, test, None),
        };
        let (mut written, mut holds) = self.subset("B", ends);
        if antecedent == "D" && self.random.bool() {
            (written, holds) = ("D".into(), "B = D".into());
        }
        let body = format!("x({from},A), {test}");
        let (other, other_holds) = self.subset("B", None);
        let (mut clause, mut rival) = (
            format!("x({from}, {antecedent})"),
            format!("ok({number}) :- {body}, x({to},B), {holds}.\n"),
        );
        let mut unless = "";
        match self.random.u8(..8) {
            0 => {
                clause += &format!(" -> x({to}, {written}) ; x({third}, {other}).");
                rival += &format!("ok({number}) :- x({third},B), {other_holds}.\n");
            }
            1 => {
                clause += &format!(", not x({third}, {other}) -> x({to}, {written}).");
                rival += &format!("ok({number}) :- x({third},B), {other_holds}.\n");
            }
            2 => {
                clause += &format!(", flag -> x({to}, {written}).");
                unless = ", flag";
            }
            _ => clause += &format!(" -> x({to}, {written})."),
        }
        self.clauses.push(clause);
        self.rival += &format!("{rival}:- {body}{unless}, not ok({number}).\n");
    }

    fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let (low, size) = (random.i64(0..=1), [3, 4, 5, 6, 64, 65, 200][random.usize(..7)]);
        let rival = "flag ; plain. #show flag/0. #show plain/0. #show x/2.\n".into();
        let mut problem = Self {
            random,
            low,
            high: low + size - 1,
            clauses: vec!["flag ; plain.".into()],
            rival,
        };
        for variable in 1..=3 {
            let first = problem.value();
            let (first, last) = ((first - 3).max(low), (first + 3).min(problem.high));
            problem.clauses.push(format!("true -> x({variable}, [{first}, {last}])."));
            problem.rival += &format!("{{ x({variable},{first}..{last}) }} = 1.\n");
        }
        (0..problem.random.usize(1..5)).for_each(|number| problem.add_clause(number));
        problem
    }

    fn shuffled(&mut self) -> String {
        self.random.shuffle(&mut self.clauses);
        format!("declare x(t, {}..{}).\n{}", self.low, self.high, self.clauses.join("\n"))
    }
}

#[test]
#[ignore = "needs clingo"]
fn definite_models_are_clingos_in_any_order() {
    let problems = Vec::from_iter((0..80).map(Problem::new));
    let rivals = Vec::from_iter(problems.iter().map(|problem| problem.rival.clone()));
    for (mut problem, right) in problems.into_iter().zip(clingo::models(&rivals)) {
        let as_set = |atom: String| atom.replace(',', ",{").replace(')', "})");
        let right =
            right.into_iter().map(|model| model.into_iter().map(as_set).collect()).collect();
        (0..2).for_each(|_| check_against(&problem.shuffled(), &right));
    }
}

#[test]
fn explanations_of_constraint_atoms_agree_with_the_definite_models() {
    let (mut refuted, mut missing) = (0, 0);
    for mut problem in (0..60).map(Problem::new).filter(|problem| problem.high < 10) {
        let text = problem.shuffled();
        let (definite, program) = (models(&text), program(&text));
        let conflict = task::conflict(&program, &task::ConflictOptions::default(), &budget());
        assert_eq!(conflict.unwrap().is_ok(), definite.is_empty(), "{text}");
        refuted += usize::from(definite.is_empty());
        for value in problem.low..=problem.high {
            let atom = format!("x(2,{{{value}}})");
            let report = task::why_not(&program, &atom, &Default::default(), &budget()).unwrap();
            let holds = definite.iter().any(|model| model.contains(&atom));
            assert_eq!(report.holds, Some(holds), "{atom} in {text}");
            missing += usize::from(!holds);
            match (report.model, report.conflict) {
                (Some(model), _) => {
                    assert!(definite.contains(&model.into_iter().collect()), "{text}")
                }
                (_, conflict) => {
                    assert!(conflict.is_some() || !report.attempts.is_empty(), "{text}")
                }
            }
        }
    }
    assert!(refuted >= 3 && missing >= 20, "{refuted} and {missing}");
}
