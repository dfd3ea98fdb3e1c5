//! Random programs, run here and by SWI-Prolog.

use std::io::{Seek, Write};
use std::process::Command;

use fastrand::Rng;
use mgtp_engine::budget::Halt;
use mgtp_engine::program::Language;
use mgtp_engine::task::SldTreeOptions;

use super::{Setup, tree};

/// As in `oracle.pl`.
const MOST_ANSWERS: usize = 20;

/// T is any term, L a list, N a small integer, E an expression, V a variable, G a goal, K a ground
/// term, and O a term with operators.
const BUILTINS: &[&str] = &[
    "T = T",
    "V = T",
    "T \\= T",
    "T == T",
    "T \\== T",
    "var(T)",
    "nonvar(T)",
    "atom(T)",
    "integer(T)",
    "atomic(T)",
    "compound(T)",
    "callable(T)",
    "is_list(T)",
    "ground(T)",
    "between(N, N, V)",
    "between(0, 2, V)",
    "member(V, L)",
    "V is E",
    "E < E",
    "E =:= E",
    "E >= E",
    "true",
    "!",
    "!",
];

const CONTROL: &[&str] = &[
    "(G ; G)",
    "(G, G ; G ; G)",
    "(G -> G ; G)",
    "(G, G -> G)",
    "\\+ G",
    "\\+ (G, G)",
    "call((G, G))",
    "call((G -> G ; G))",
    "findall(T, G, V)",
    "findall(V, (G ; G), V)",
    "once(G)",
    "forall(G, G)",
    "(member(V, L) *-> V = T ; V = T)",
];

const LIBRARY: &[&str] = &[
    "append(L, L, L)",
    "append([L, L], L)",
    "member(T, L)",
    "memberchk(T, L)",
    "length(L, V)",
    "length(L, N)",
    "reverse(L, L)",
    "nth0(V, L, T)",
    "nth1(N, L, T)",
    "nth0(N, L, T, L)",
    "nth1(V, L, T, L)",
    "last(L, T)",
    "select(T, L, L)",
    "select(T, L, T, L)",
    "selectchk(T, L, L)",
    "permutation(L, L)",
    "nextto(T, T, L)",
    "delete(L, T, L)",
    "subtract(L, L, L)",
    "union(L, L, L)",
    "intersection(L, L, L)",
    "subset(L, L)",
    "flatten(L, L)",
    "sum_list([N, E], V)",
    "numlist(N, N, L)",
    "max_list([N, N], V)",
    "min_list([N, N, N], V)",
    "same_length(L, L)",
    "prefix(L, L)",
    "msort([K, K, K, K], L)",
    "sort([K, K, K, K], L)",
    "sort(0, @>=, [K, K, K], V)",
    "keysort([K - T, K - T, K - T], V)",
    "list_to_set([K, K, K, K], V)",
    "max_member(V, [K, K, K])",
    "min_member(V, [K, K])",
    "is_set([K, K, K])",
    "compare(V, K, K)",
    "K @< K",
    "functor(T, V, V)",
    "functor(V, f, N)",
    "arg(I, g(T, T), T)",
    "T =.. L",
    "copy_term(T, T)",
    "T =@= T",
    "succ(N, V)",
    "succ(V, N)",
    "plus(N, V, N)",
    "term_variables(T, V)",
    "pairs_keys_values(V, L, L)",
    "pairs_keys([T - T], L)",
    "maplist(=(T), L)",
    "maplist(member, L, [L, L])",
    "include(atom, L, L)",
    "exclude(=(a), L, L)",
    "partition(var, L, L, L)",
    "foldl(plus, [N, N], N, V)",
    "bagof(A, member(B-A, [K - K, K - K, K - K]), V)",
    "setof(A, B^member(A-B, [K - K, K - K]), V)",
    "aggregate_all(count, member(T, L), V)",
    "aggregate_all(max(A), member(A, [N, N]), V)",
    "phrase(([T], (L ; [])), L, L)",
    "V is E",
    "V is E",
    "V is E",
    "V = O",
    "V = O",
];

const OPERATORS: &[&str] =
    &["+", "-", "*", "//", "mod", "rem", "div", "/", ">>", "<<", "/\\", "\\/", "xor", "**", "^"];

struct Generator {
    random: Rng,
    /// With no predicates there are only library goals. Their variables are all different, since
    /// SWI-Prolog can hang there on a cyclic term.
    arities: Vec<usize>,
    /// The first predicate that may be called.
    callable: usize,
}

impl Generator {
    fn pick(&mut self, templates: &[&str], depth: usize) -> String {
        let template = templates[self.random.usize(..templates.len())];
        let deeper = depth + 1;
        let piece = |letter| match letter {
            'V' if self.arities.is_empty() => format!("X{}", self.random.u32(..)),
            'V' => self.pick(&["A", "B", "C", "D"], depth),
            'N' => self.random.i32(-1..5).to_string(),
            'K' => self.pick(
                &["a", "b", "N", "N", "[]", "\"s\"", "f(N)", "[N]", "g(a, N)", "'Z'"],
                deeper,
            ),
            'T' if depth > 2 => self.pick(&["V", "V", "a", "b", "N"], deeper),
            'T' => self.pick(&["V", "V", "V", "V", "a", "b", "N", "f(T)", "g(T, T)", "L"], deeper),
            'L' => self.pick(&["V", "V", "[]", "[T]", "[T, T]", "[T, T, T]", "[T|V]"], deeper),
            'E' if depth > 2 || self.random.bool() => {
                self.pick(&["N", "N", "N", "N", "N", "N", "V"], deeper)
            }
            'E' => {
                let operator = OPERATORS[self.random.usize(..OPERATORS.len())];
                self.pick(
                    &[&format!("((E) {operator} (E))"), "min(E, E)", "abs(E)", "-(E)"],
                    deeper,
                )
            }
            'O' if depth > 3 => self.pick(&["a", "N", "V", "[a]"], deeper),
            'O' => self.pick(
                &["(O + O)", "(O - O)", "(O * O)", "-(O)", "(O = O)", "(O, O)", "f(O)", "[O]"],
                deeper,
            ),
            'G' => self.goal(deeper),
            _ => letter.to_string(),
        };
        template.chars().map(piece).collect()
    }

    fn atom(&mut self, predicate: usize) -> String {
        let arguments = vec!["T"; self.arities[predicate]].join(", ");
        self.pick(&[&format!("p{predicate}({arguments})")], 1)
    }

    fn goal(&mut self, depth: usize) -> String {
        match self.random.u8(..10) {
            0..5 if self.callable < self.arities.len() => {
                let predicate = self.random.usize(self.callable..self.arities.len());
                self.atom(predicate)
            }
            5..7 if depth < 2 => self.pick(CONTROL, depth),
            _ => self.pick(BUILTINS, 1),
        }
    }

    fn program(&mut self) -> (String, String) {
        self.arities = (0..4).map(|_| self.random.usize(1..4)).collect();
        let mut text = String::new();
        for predicate in 0..self.arities.len() {
            let clauses = if self.random.u8(..8) == 0 { 12 } else { self.random.usize(2..5) };
            for _ in 0..clauses {
                self.callable = if self.random.u8(..6) == 0 { 0 } else { predicate + 1 };
                let body: Vec<String> = (0..self.random.usize(..4)).map(|_| self.goal(0)).collect();
                let neck = if body.is_empty() { "" } else { " :- " };
                text += &format!("{}{neck}{}.\n", self.atom(predicate), body.join(", "));
            }
        }
        (text, format!("p0({})", ["A", "B", "C"][..self.arities[0]].join(", ")))
    }
}

/// SWI-Prolog's first answers to each case, and the line that says how its run ended.
fn by_swipl(cases: &[(String, String)]) -> Vec<(Vec<String>, String)> {
    let mut input = tempfile::tempfile().unwrap();
    cases.iter().for_each(|(text, goal)| writeln!(input, "case({text:?}, {goal:?}).").unwrap());
    input.rewind().unwrap();
    let driver = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/engine/machine/oracle.pl");
    let output =
        Command::new("swipl").arg(driver).stdin(input).output().expect("swipl should be on PATH");
    let output = String::from_utf8(output.stdout).unwrap();
    let mut lines = output.lines();
    let next_case = |_| {
        let mut answers = Vec::new();
        loop {
            let line = lines.next().expect("swipl should answer every case");
            let Some(answer) = line.strip_prefix("answer") else { return (answers, line.into()) };
            answers.push(answer.trim_start().into());
        }
    };
    cases.iter().map(next_case).collect()
}

fn is_cut_short(end: &str) -> bool {
    matches!(end, "end inference_limit_exceeded" | "end cut_short")
}

/// Returns how many cases ran to their end in both, with at least one answer.
fn compare(cases: &[(String, String)]) -> usize {
    let (mut agreed, mut wrong) = (0, String::new());
    for ((text, goal), (expected, end)) in cases.iter().zip(by_swipl(cases)) {
        let is_cut_short = is_cut_short(&end);
        if is_cut_short && expected.is_empty() {
            continue;
        }
        let most = if is_cut_short { expected.len() } else { MOST_ANSWERS };
        let (answers, outcome) = Setup::prolog().at_most(most).within_mib(2).run(text, goal);
        let is_right = match outcome.halt {
            None => answers == expected && end != "end error",
            Some(Halt::Stopped(_)) => false,
            Some(_) => answers.iter().eq(expected.iter().take(answers.len())),
        };
        if !is_right {
            wrong += &format!("{text}?- {goal}.\n{expected:?} {end}\n{answers:?} {outcome:?}\n\n");
        }
        agreed += usize::from(outcome.halt.is_none() && !answers.is_empty());
    }
    assert!(wrong.is_empty(), "{wrong}");
    agreed
}

fn generator(seed: u64) -> Generator {
    Generator { random: Rng::with_seed(seed), arities: Vec::new(), callable: 0 }
}

#[test]
#[ignore = "needs swipl"]
fn programs_give_the_same_answers_in_the_same_order() {
    let mut generator = generator(1);
    let cases: Vec<_> = (0..1000).map(|_| generator.program()).collect();
    let agreed = compare(&cases);
    assert!(agreed > cases.len() / 3, "{agreed}");
}

#[test]
#[ignore = "needs swipl"]
fn the_library_gives_the_same_answers_in_the_same_order() {
    let mut generator = generator(2);
    let cases: Vec<_> = (0..3000).map(|_| (String::new(), generator.pick(LIBRARY, 0))).collect();
    let agreed = compare(&cases);
    assert!(agreed > cases.len() / 3, "{agreed}");
}

#[test]
#[ignore = "needs swipl"]
fn sld_trees_have_the_same_answers_in_the_same_order() {
    let mut generator = generator(3);
    let cases: Vec<_> = (0..1000).map(|_| generator.program()).collect();
    let mut options = SldTreeOptions::default();
    options.answers = Some(MOST_ANSWERS as u64);
    let (mut complete, mut with_cut, mut endless) = (0, 0, 0);
    for ((text, goal), (expected, end)) in cases.iter().zip(by_swipl(&cases)) {
        options.nodes = if is_cut_short(&end) { 60 } else { 1500 };
        let tree = tree::draw(Language::Prolog, text, goal, &options);
        let answers = tree::answers(&tree);
        let context =
            format!("{text}?- {goal}.\n{expected:?} {end}\n{answers:?} {:?}", tree.reason);
        assert!(answers.iter().zip(&expected).all(|(ours, theirs)| ours == theirs), "{context}");
        if is_cut_short(&end) {
            endless += usize::from(tree.is_endless());
        } else if tree.reason.is_none() {
            assert!(answers == expected && end != "end error", "{context}");
            complete += usize::from(!answers.is_empty());
            with_cut += usize::from(tree.lines().iter().any(|line| line.contains("by the cut")));
        } else {
            let ends = end != "end error" && expected.len() < MOST_ANSWERS;
            assert!(answers.len() <= expected.len() && !(ends && tree.is_endless()), "{context}");
        }
    }
    assert!(complete > 300 && with_cut > 50 && endless > 5, "{complete} {with_cut} {endless}");
}
