//! Random problems with three sorts, some of them bounded by equations.

use std::io::Write;
use std::process::{Command, Stdio};

use fastrand::Rng;
use mgtp_engine::budget::Budget;
use mgtp_engine::program::Language;
use mgtp_engine::task::{self, ProveReport, Status, Strategy};
use mgtp_engine::{proof, read};

use super::options;

const SORTS: [&str; 3] = ["s", "t", "$i"];
/// Each with the sorts of its arguments, and last of its value.
const FUNCTIONS: [(&str, &[usize]); 12] = [
    ("a", &[0]),
    ("b", &[0]),
    ("c", &[0]),
    ("d", &[1]),
    ("e", &[1]),
    ("k", &[1]),
    ("m", &[2]),
    ("n", &[2]),
    ("f", &[0, 1]),
    ("g", &[1, 0]),
    ("h", &[2, 2]),
    ("j", &[0, 2, 1]),
];
const PREDICATES: [(&str, &[usize]); 4] =
    [("p", &[0]), ("q", &[1]), ("r", &[0, 1]), ("u", &[2, 0])];

const STEPS: u64 = 10_000;

#[derive(Clone, Copy, PartialEq)]
enum Spelling {
    Typed,
    /// Each sort as a predicate on every variable, which plainly means the same.
    Relativised,
    /// With no sorts, which may not.
    Erased,
}

fn problem(seed: u64, spelling: Spelling) -> String {
    let random = Rng::with_seed(seed);
    Writer { random, spelling, has_functions: !seed.is_multiple_of(3), scope: Vec::new() }.problem()
}

struct Writer {
    random: Rng,
    spelling: Spelling,
    has_functions: bool,
    /// The sort of each variable.
    scope: Vec<usize>,
}

impl Writer {
    fn problem(&mut self) -> String {
        let mut formulas = Vec::new();
        for sort in 0..SORTS.len() {
            match self.random.usize(0..5) {
                0 | 1 => formulas.push(self.bound(sort)),
                2 | 3 => formulas.push(format!("{} != {}", self.term(sort, 1), self.term(sort, 0))),
                _ => {}
            }
        }
        for _ in 0..self.random.usize(1..4) {
            formulas.push(self.formula(3));
        }
        let form = if self.spelling == Spelling::Typed { "tff" } else { "fof" };
        let conjecture = self.random.bool().then(|| formulas.len() - 1);
        let statements = formulas.iter().enumerate().map(|(at, formula)| {
            let role = if conjecture == Some(at) { "conjecture" } else { "axiom" };
            format!("{form}(f{at}, {role}, {formula}).\n")
        });
        self.declarations() + &String::from_iter(statements)
    }

    fn declarations(&self) -> String {
        let declare = |name: &str, arguments: &[usize], result: &str| {
            let rank = match &Vec::from_iter(arguments.iter().map(|&it| SORTS[it]))[..] {
                [] => result.to_owned(),
                [only] => format!("{only} > {result}"),
                several => format!("({}) > {result}", several.join(" * ")),
            };
            format!("tff({name}_type, type, {name}: {rank}).\n")
        };
        let mut text = String::new();
        if self.spelling == Spelling::Typed {
            text.extend(SORTS[..2].iter().map(|sort| declare(sort, &[], "$tType")));
            text.extend(PREDICATES.map(|(name, arguments)| declare(name, arguments, "$o")));
        }
        for (name, rank) in FUNCTIONS {
            let (&value, arguments) = rank.split_last().unwrap();
            let (prefix, list) =
                [("", ""), ("![X]: ", "(X)"), ("![X,Y]: ", "(X,Y)")][arguments.len()];
            text += &match self.spelling {
                Spelling::Typed => declare(name, arguments, SORTS[value]),
                Spelling::Relativised => {
                    format!("fof({name}_type, axiom, {prefix}sort{value}({name}{list})).\n")
                }
                Spelling::Erased => String::new(),
            };
        }
        text
    }

    /// That the sort has at most one or two elements.
    fn bound(&mut self, sort: usize) -> String {
        let values = Vec::from_iter((0..self.random.usize(1..3)).map(|_| self.term(sort, 1)));
        let cases = Vec::from_iter(values.iter().map(|value| format!("X0 = {value}")));
        self.quantified('!', sort, &format!("({})", cases.join(" | ")))
    }

    /// Binds the next variable.
    fn quantified(&self, quantifier: char, sort: usize, scope: &str) -> String {
        let variable = format!("X{}", self.scope.len());
        let connective = if quantifier == '!' { "=>" } else { "&" };
        match self.spelling {
            Spelling::Typed => format!("({quantifier}[{variable}: {}]: {scope})", SORTS[sort]),
            Spelling::Relativised => {
                format!("({quantifier}[{variable}]: (sort{sort}({variable}) {connective} {scope}))")
            }
            Spelling::Erased => format!("({quantifier}[{variable}]: {scope})"),
        }
    }

    fn formula(&mut self, depth: usize) -> String {
        match self.random.usize(0..10) {
            _ if depth == 0 => self.atom(),
            0 => format!("(~ {})", self.formula(depth - 1)),
            1..6 if self.scope.len() < 3 => {
                let (quantifier, sort) =
                    (['!', '!', '?'][self.random.usize(..3)], self.random.usize(..3));
                self.scope.push(sort);
                let scope = self.formula(depth - usize::from(self.scope.len() > 1));
                self.scope.pop();
                self.quantified(quantifier, sort, &scope)
            }
            _ => {
                let connective = self.random.choice(["&", "&", "|", "=>", "<=>", "<~>"]).unwrap();
                format!("({} {connective} {})", self.formula(depth - 1), self.formula(depth - 1))
            }
        }
    }

    fn atom(&mut self) -> String {
        if self.random.bool() {
            let (name, arguments) = self.random.choice(PREDICATES).unwrap();
            return self.application(name, arguments, 1);
        }
        let sort = self.scope.last().copied().unwrap_or_else(|| self.random.usize(..3));
        let operator = if self.random.bool() { "=" } else { "!=" };
        format!("({} {operator} {})", self.term(sort, 1), self.term(sort, 0))
    }

    fn term(&mut self, sort: usize, depth: usize) -> String {
        let variables = Vec::from_iter((0..self.scope.len()).filter(|&at| self.scope[at] == sort));
        if let Some(variable) = self.random.choice(variables).filter(|_| self.random.usize(..3) > 0)
        {
            return format!("X{variable}");
        }
        let may_nest = self.has_functions && depth > 0;
        let fits =
            |(_, rank): &(&str, &[usize])| rank.ends_with(&[sort]) && (may_nest || rank.len() == 1);
        let (name, rank) =
            self.random.choice(Vec::from_iter(FUNCTIONS.into_iter().filter(fits))).unwrap();
        self.application(name, &rank[..rank.len() - 1], 0)
    }

    fn application(&mut self, name: &str, sorts: &[usize], depth: usize) -> String {
        let arguments = Vec::from_iter(sorts.iter().map(|&sort| self.term(sort, depth)));
        if arguments.is_empty() { name.into() } else { format!("{name}({})", arguments.join(",")) }
    }
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("MGTP_RANDOM_PROBLEMS").map_or(usual, |count| count.parse().unwrap())
}

fn report(text: &str, strategy: Strategy, wants_derivation: bool) -> ProveReport {
    let (program, mut options) = (read::text(text, Language::Tptp), options(strategy));
    options.derivation = wants_derivation;
    task::prove(&program, &options, &Budget::unlimited().with_steps(STEPS)).expect(text)
}

fn is_satisfiable(text: &str, strategy: Strategy) -> Option<bool> {
    let status = report(text, strategy, false).status;
    (status != Status::Unknown).then_some(status == Status::Satisfiable)
}

fn is_satisfiable_for_e(text: &str) -> Option<bool> {
    let mut prover = Command::new("eprover")
        .args(["--auto", "--silent", "--tstp-in", "--processed-clauses-limit=500", "--cpu-limit=1"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("E is installed");
    prover.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    let output = String::from_utf8(prover.wait_with_output().unwrap().stdout).unwrap();
    match output.split_once("SZS status ")?.1.split_whitespace().next()? {
        "Satisfiable" | "CounterSatisfiable" => Some(true),
        "Unsatisfiable" | "Theorem" | "ContradictoryAxioms" => Some(false),
        _ => None,
    }
}

/// Most problems must be compared, with both verdicts, and some must need their sorts.
fn compare(seeds: std::ops::Range<u64>, oracle: impl Fn(u64) -> Option<bool>) {
    let (mut compared, mut needing_sorts) = ([0; 2], 0);
    for seed in seeds.clone() {
        let (text, Some(expected)) = (problem(seed, Spelling::Typed), oracle(seed)) else {
            continue;
        };
        let verdicts =
            [Strategy::Sat, Strategy::Saturation].map(|strategy| is_satisfiable(&text, strategy));
        assert!(!verdicts.contains(&Some(!expected)), "{verdicts:?}\n{text}");
        if verdicts.contains(&Some(expected)) {
            compared[usize::from(expected)] += 1;
            let erased = is_satisfiable(&problem(seed, Spelling::Erased), Strategy::Sat);
            needing_sorts += u64::from(erased == Some(!expected));
        }
    }
    println!("{compared:?} compared, of which {needing_sorts} need their sorts");
    assert!(compared.iter().all(|&count| count > seeds.end / 5) && needing_sorts > seeds.end / 20);
    assert!(compared[0] + compared[1] > seeds.end * 3 / 4);
}

#[test]
fn sorts_mean_what_predicates_for_them_would() {
    compare(seeds(60), |seed| is_satisfiable(&problem(seed, Spelling::Relativised), Strategy::Sat));
}

#[test]
#[ignore = "needs E"]
fn every_strategy_agrees_with_e() {
    compare(seeds(100), |seed| is_satisfiable_for_e(&problem(seed, Spelling::Typed)));
}

#[test]
fn a_typed_refutation_verifies() {
    let mut verified = 0;
    for text in seeds(60).map(|seed| problem(seed, Spelling::Typed)) {
        let Some(derivation) = report(&text, Strategy::Saturation, true).derivation else {
            continue;
        };
        let (program, mut saved) = (read::text(&text, Language::Tptp), Vec::new());
        derivation.save(&mut saved).unwrap();
        assert_eq!(proof::verify(&program, &saved[..], &Budget::unlimited()).err(), None, "{text}");
        verified += 1;
    }
    assert!(verified > 20, "{verified}");
}

/// What a TSTP proof assumes must be refutable. Without its last formula, it must have a model
/// whenever the typed problem has one without that formula.
#[test]
#[ignore = "needs E"]
fn e_confirms_what_a_tstp_proof_starts_from() {
    let (mut refuted, mut consistent) = (0, 0);
    for text in seeds(60).map(|seed| problem(seed, Spelling::Typed)) {
        let Some(derivation) = report(&text, Strategy::Saturation, true).derivation else {
            continue;
        };
        let tstp = derivation.tstp(&read::text(&text, Language::Tptp));
        let is_leaf = |line: &&str| line.contains("erase_sorts") || line.contains("theory(sorts)");
        let leaves = Vec::from_iter(tstp.lines().filter(is_leaf)).join("\n");
        let verdict = is_satisfiable_for_e(&leaves);
        assert_ne!(verdict, Some(true), "{text}{tstp}");
        refuted += u64::from(verdict.is_some());
        let name = leaves.rsplit_once("',").unwrap().1.split(')').next().unwrap();
        let without = |all: &str, mark: String| {
            let rest = all.lines().filter(|line| !line.contains(&mark));
            is_satisfiable_for_e(&Vec::from_iter(rest).join("\n"))
        };
        if without(&text, format!("({name},")) == Some(true) {
            assert_ne!(without(&leaves, format!("',{name})")), Some(false), "{text}{tstp}");
            consistent += 1;
        }
    }
    assert!(refuted > 20 && consistent > 3, "{refuted}, {consistent}");
}

#[test]
fn in_a_typed_model_each_axiom_holds_and_the_conjecture_fails() {
    let (mut asked, unlimited, mut checked) = (options(Strategy::Sat), Budget::unlimited(), 0);
    asked.counter_model = true;
    for text in seeds(60).map(|seed| problem(seed, Spelling::Typed)) {
        let program = read::text(&text, Language::Tptp);
        let report = task::prove(&program, &asked, &Budget::unlimited().with_steps(3 * STEPS));
        let Some(model) = report.unwrap().counter_model else { continue };
        for named in &program.formulas {
            let (_, truth) =
                model.truth_at(named.span.file, named.span.range().start, &unlimited).unwrap();
            assert_eq!(truth, (!named.is_conjecture).to_string(), "{}\n{text}", named.name);
        }
        assert!(model.tables.iter().all(|table| !table.symbol.starts_with("is_")));
        checked += 1;
    }
    assert!(checked > 12, "{checked}");
}
