//! Random ground programs have clingo's models and optima, whichever techniques are forced on or off.

use std::collections::BTreeSet;
use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;

use super::tuning::Tuning;
use super::{Enumeration, Model, Progress, Search, list_on_threads, optimize};
use crate::budget::Budget;
use crate::ground::asp::{Output, instantiate};
use crate::program::Language;
use crate::read;
use crate::work::Effort;

/// With equivalences clasp lets an unfounded loop through, and without them it repeats models.
const SCRIPT: &str = r#"
import clingo, json, sys
def solve(text):
    control = clingo.Control(["500", "--warn=none", "--opt-mode=enum,2000000000", "--eq=0"])
    control.add("base", [], text)
    control.ground([("base", [])])
    with control.solve(yield_=True) as found:
        models = [(m.cost, " ".join(sorted(map(str, m.symbols(shown=True))))) for m in found]
    if len(models) == 500:
        return None
    return sorted({line for _, line in models}), min(models, default=([], ""))[0]
json.dump([solve(text) for text in json.load(sys.stdin)], sys.stdout)
"#;

/// The models in order, and the least cost.
type Solution = (Vec<String>, Vec<i64>);

/// None for a program with too many models to compare.
fn clingo(programs: &[String]) -> Vec<Option<Solution>> {
    let mut python = Command::new("python3");
    let python = python.args(["-c", SCRIPT]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut python = python.spawn().expect("python3 runs");
    python.stdin.take().unwrap().write_all(&serde_json::to_vec(programs).unwrap()).unwrap();
    serde_json::from_slice(&python.wait_with_output().unwrap().stdout).expect("clingo is installed")
}

fn solve(text: &str, tuning: Tuning, threads: usize) -> Solution {
    let (program, budget) = (read::text(text, Language::Asp), Budget::unlimited());
    let ground = instantiate(&program, &program.asp.statements, None, &budget).unwrap();
    let (output, effort) =
        (Output::new(&ground, &budget).unwrap(), &mut Effort::unlimited(&budget));
    let line = |model: Model| {
        let mut atoms = output.texts(|literal| model.holds(literal), &budget).unwrap();
        atoms.sort();
        atoms.join(" ")
    };
    let mut search = Search::tuned(&ground, tuning, None, effort).unwrap();
    if !search.find(&ground, threads, effort).unwrap() {
        return Solution::default();
    }
    let (mut met, mut best, mut bounds) = (vec![line(search.model())], Vec::new(), Vec::new());
    let (solver, mut models) = (search.into_solver(), Vec::new());
    let note = |progress: Progress| {
        match progress {
            Progress::Better(model, cost) => {
                assert!(best.is_empty() || *cost < *best, "{text}");
                met.push(line(model));
                best = cost.to_vec();
            }
            Progress::LowerBound(bound) => bounds.push(bound.to_vec()),
        }
        Ok(true)
    };
    assert_eq!(optimize(&ground, solver.clone(), threads, effort, note), Ok(true));
    assert!(bounds.iter().all(|bound| *bound <= best), "{bounds:?} {best:?}\n{text}");
    if threads > 1 {
        let mut keep = |model: Model| {
            models.push(line(model));
            Ok(true)
        };
        assert_eq!(
            list_on_threads(&ground, solver, threads, effort, &mut 0, Some(&mut keep)),
            Ok(true)
        );
    } else {
        let mut all = Enumeration::new(solver);
        while all.advance(effort).unwrap() {
            models.push(line(all.solver.model()));
        }
    }
    models.sort();
    assert!(met.iter().all(|model| models.contains(model)), "{met:?}\n{text}");
    (models, best)
}

/// Guesses `g`, derives `d` from them through loops, and constrains both until few models are left.
struct Generator {
    random: Rng,
    guesses: usize,
    derived: usize,
}

impl Generator {
    fn derived(&mut self) -> String {
        format!("d({})", self.random.usize(..self.derived))
    }

    fn guess(&mut self) -> String {
        format!("{}g({})", ["", "not "][self.random.usize(..2)], self.random.usize(..self.guesses))
    }

    fn literal(&mut self) -> String {
        match self.random.u8(..10) {
            0 => format!("not {}", self.derived()),
            1..5 => self.derived(),
            _ => self.guess(),
        }
    }

    fn some(&mut self, count: usize, separator: &str, make: fn(&mut Self) -> String) -> String {
        Vec::from_iter((0..count).map(|_| make(self))).join(separator)
    }

    fn weight(&mut self, scale: i32) -> i32 {
        self.random.i32(-scale / 3..=scale)
    }

    fn sum(&mut self, relations: &[&str]) -> String {
        let (scale, length) = ([1, 3, 9, 900_000][self.random.usize(..4)], self.random.i32(2..12));
        let term = |at| format!("{},{at} : {}", self.weight(scale), self.literal());
        let terms = Vec::from_iter((0..length).map(term)).join(" ; ");
        let bound = self.random.i32(0..=scale * length / 3);
        format!("#sum {{ {terms} }} {} {bound}", self.random.choice(relations).unwrap())
    }

    fn rule(&mut self, has_disjunctions: bool) -> String {
        let (heads, length) = (self.random.usize(2..6), self.random.usize(1..3));
        let body = self.some(length, ", ", Self::literal);
        match self.random.u8(..12) {
            0 => format!("{{ {} }} :- {body}.", self.derived()),
            1 | 2 if has_disjunctions => {
                format!("{} :- {body}.", self.some(heads, " ; ", Self::derived))
            }
            3 => {
                format!("{} :- {}.", self.derived(), self.sum(&[">=", ">=", ">", "<=", "=", "!="]))
            }
            _ => format!("{} :- {body}.", self.derived()),
        }
    }

    fn program(mut self) -> String {
        let mut lines = vec![format!("{{ g(0..{}) }}.", self.guesses - 1)];
        let has_disjunctions = self.random.bool();
        lines.extend((0..2 * self.derived).map(|_| self.rule(has_disjunctions)));
        for _ in 0..(self.guesses - 4) * 7 / 2 {
            let last = if self.random.u8(..5) == 0 { self.literal() } else { self.guess() };
            lines.push(format!(":- {}, {last}.", self.some(2, ", ", Self::guess)));
        }
        lines.push(format!(":- {}, {}.", self.sum(&[">", "<"]), self.guess()));
        lines.push(format!(":- 2 {{ {} }}.", self.some(4, " ; ", Self::guess)));
        for priority in 0..self.random.usize(1..4) {
            let scale = [1, 9, 900_000][self.random.usize(..3)];
            lines.push(format!(":~ g(0). [1@{priority}] :~ not g(0). [2@{priority}]"));
            for tuple in 0..self.random.usize(..2 * self.guesses) {
                lines.push(format!(
                    ":~ {}. [{}@{priority},{tuple}]",
                    self.literal(),
                    self.weight(scale)
                ));
            }
        }
        lines.join("\n")
    }
}

/// Values that are alike, positive disjunctions and opposites, with something that may spoil each shortcut.
fn program_for_shortcuts(random: &mut Rng) -> String {
    let optional = [
        "in(P,H) : h(H) :- p(P).",
        "1 { in(P,H) : h(H) } 1 :- p(P).",
        "in(P,1) ; in(P,2) :- p(P).",
        ":- in(P,H), in(Q,H), P < Q.",
        ":- h(H), #count { P : in(P,H) } > 2.",
        "-in(P,H) :- in(Q,H), p(P), P != Q.",
        "-in(P,1) :- -in(P,2).",
        "in(P,2) :- in(P,1).",
        "out(P) :- -in(P,H).",
        ":- out(1), out(2).",
        ":- in(1,1).",
        ":- not in(2,2).",
        "used(H) :- in(P,H). free(H) :- h(H), not used(H).",
        ":- free(1).",
        "a ; b. c :- not a.",
        "odd :- not odd, in(1,2).",
        "{ -in(2,1) }.",
    ];
    let (pigeons, holes) = (random.u8(2..5), random.u8(2..4));
    let chosen = Vec::from_iter(optional.into_iter().filter(|_| random.u8(..3) == 0));
    let start = "in(1,1) ; in(1,2). { z }. :~ z. [1] :~ in(P,H). [H,P]";
    format!("p(1..{pigeons}). h(1..{holes}). {start}\n{}", chosen.join("\n"))
}

fn tunings() -> Vec<(Tuning, usize)> {
    let usual = Tuning::default();
    let native = Tuning { longest_pairwise: 0, small_diagram: 0, ..usual };
    let eager = Tuning { symmetry_patience: 0, partial_minimality: 100_000, ..usual };
    vec![
        (usual, 1),
        (Tuning { sum_patience: u64::MAX / 2, shares: [1, 0, 0], ..native }, 1),
        (Tuning { sum_patience: 0, diagram_room: 100_000, shares: [0, 1, 0], ..native }, 1),
        (Tuning { small_diagram: 5000, shares: [0, 1, 1000], ..eager }, 1),
        (Tuning { propagates_loops: false, partial_minimality: 0, ..usual }, 1),
        (eager, 3),
    ]
}

#[track_caller]
fn compare(programs: &[String]) {
    let expected = clingo(programs);
    let sizes = BTreeSet::from_iter(expected.iter().flatten().map(|(models, _)| models.len()));
    assert!(sizes.contains(&0) && sizes.len() > 15, "{sizes:?}");
    assert!(expected.iter().flatten().count() > programs.len() / 2);
    for (text, theirs) in programs.iter().zip(expected) {
        let Some(theirs) = theirs else { continue };
        for (tuning, threads) in tunings() {
            assert_eq!(solve(text, tuning, threads), theirs, "{tuning:?} on {threads}\n{text}");
        }
    }
}

#[test]
#[ignore = "needs clingo"]
fn loops_head_cycles_sums_and_priorities_agree_with_clingo() {
    let program = |seed: u64| {
        let mut random = Rng::with_seed(seed);
        let guesses =
            if seed.is_multiple_of(8) { random.usize(30..45) } else { random.usize(5..14) };
        Generator { derived: random.usize(3..14), guesses, random }.program()
    };
    compare(&Vec::from_iter((0..400).map(program)));
}

#[test]
#[ignore = "needs clingo"]
fn shortcuts_and_symmetry_agree_with_clingo() {
    let mut random = Rng::with_seed(1);
    compare(&Vec::from_iter((0..400).map(|_| program_for_shortcuts(&mut random))));
}
