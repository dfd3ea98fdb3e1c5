//! Small seeded programs, of every kind that the calculus covers.

use fastrand::Rng;

/// The ingredients of one kind of program.
pub struct ProgramKind {
    pub name: &'static str,
    start: &'static str,
    /// What binds the variables, at the start of every antecedent.
    binder: &'static str,
    literals: &'static [&'static str],
    disjuncts: &'static [&'static str],
}

pub const KINDS: &[ProgramKind] = &[
    ProgramKind {
        name: "plain clauses",
        start: "d(1..2).",
        binder: "d(X)",
        literals: &["a", "b", "p(X)", "q(X)", "-p(X)", "p(2)", "X > 1"],
        disjuncts: &["a", "b", "-a", "p(X)", "q(X)", "-p(X)", "a, q(1)", "q(Y) : d(Y), Y != X"],
    },
    ProgramKind {
        name: "stable models",
        start: "",
        binder: "true",
        literals: &["a", "b", "c", "e", "not a", "not b", "not c", "not e", "not -a"],
        disjuncts: &["a", "b", "c", "e", "-a", "a, b", "c, -b"],
    },
    ProgramKind {
        name: "negation with variables",
        start: "d(1..2). k(2).",
        binder: "d(X)",
        literals: &[
            "a",
            "not a",
            "p(X)",
            "not p(X)",
            "not q(X, _)",
            "q(X, _)",
            "not q(X, X)",
            "not k(X)",
            "p(3 - X)",
            "not p(3 - X)",
            "succ(X, Z), p(Z)",
            "not p(_)",
        ],
        disjuncts: &["a", "p(X)", "p(3 - X)", "q(X, 1)", "q(2, X)", "q(X, Y) : d(Y), not k(Y)"],
    },
    ProgramKind {
        name: "constraint atoms",
        start: "declare v(t, 3). declare w(3). d(1..2). d(X) -> v(X, [1, 3]).",
        binder: "d(X), v(X, [L, H])",
        literals: &[
            "a",
            "not a",
            "w({1, 2})",
            "w([2, _])",
            "w([L, L])",
            "L = H",
            "L > 1",
            "v(3 - X, ~{2})",
            "not w({1})",
            "w([X, 3])",
        ],
        disjuncts: &[
            "a",
            "w([L, H])",
            "w([L + 1, 3])",
            "w([1, H - 1])",
            "w(]L, H[)",
            "w({1, 3})",
            "w(X)",
            "v(3 - X, [L + 1, 3])",
            "v(X, {2})",
            "v(X, [T, T]) : T = 1..2",
            "w({2}), v(1, ~{3})",
        ],
    },
    ProgramKind {
        name: "domain variables",
        start: "declare u(3). declare w(3). u({1, 3}) ; u([2, 3]).",
        binder: "u(D)",
        literals: &["a", "not a", "w(D)", "w({1, 2})", "D > 1", "p(D)", "not p(D)", "p(1)"],
        disjuncts: &["a", "w(D)", "w(~D)", "p(D)", "w({3})", "u([1, 2])"],
    },
    ProgramKind {
        name: "unbound variables and abducibles",
        start: "d(1). d(2). any(U). same(U, U). #abducible h(U) : d(U).",
        binder: "any(X)",
        literals: &["a", "not a", "h(X)", "not h(X)", "not d(X)", "same(X, 1)", "p(X)", "not p(2)"],
        disjuncts: &["a", "p(X)", "h(1)", "-p(X)"],
    },
];

impl ProgramKind {
    pub fn program(&self, random: &mut Rng) -> String {
        let mut text = format!("{}\n", self.start);
        for _ in 0..random.usize(2..8) {
            let mut body = vec![self.binder];
            body.extend(some(random, self.literals, &[0, 1, 1, 2]));
            let head = some(random, self.disjuncts, &[0, 1, 1, 1, 2, 3]);
            let (body, written) = (body.join(", "), head.join(" ; "));
            text += &match head.len() {
                0 => format!("false :- {body}.\n"),
                1 if random.bool() && !written.contains(':') => format!("{written} :- {body}.\n"),
                _ => format!("{body} -> {written}.\n"),
            };
        }
        text
    }
}

/// A problem with quantifiers and equality, but no function of its own.
pub fn tptp(random: &mut Rng) -> String {
    let literals = [
        "p(X)",
        "~p(X)",
        "q(X,a)",
        "~q(b,X)",
        "~p(a)",
        "X = a",
        "b != X",
        "p(b)",
        "(p(a) <=> q(X,X))",
    ];
    let formula = |number| {
        let quantifier = if random.u8(0..4) == 0 { '?' } else { '!' };
        format!(
            "fof(f{number}, axiom, {quantifier}[X]: ({})).\n",
            some(random, &literals, &[1, 2, 2]).join(" | ")
        )
    };
    (0..5).map(formula).collect()
}

fn some(random: &mut Rng, choices: &[&'static str], counts: &[usize]) -> Vec<&'static str> {
    (0..counts[random.usize(..counts.len())])
        .map(|_| choices[random.usize(..choices.len())])
        .collect()
}

/// How many programs of each kind to try: `usual`, unless `MGTP_PROGRAMS` asks for more.
pub fn seeds(usual: u64) -> impl Iterator<Item = Rng> {
    let asked = std::env::var("MGTP_PROGRAMS").ok().and_then(|count| count.parse().ok());
    (0..asked.unwrap_or(usual)).map(Rng::with_seed)
}
