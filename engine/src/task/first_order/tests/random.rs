//! Small random problems, as TPTP text.

use fastrand::Rng;

#[derive(Clone, Copy, Debug)]
pub struct Kind {
    pub has_functions: bool,
    pub has_equality: bool,
    pub has_formulas: bool,
}

pub fn problems(count: u64) -> impl Iterator<Item = String> {
    (0..count).map(|seed| {
        let [has_functions, has_equality, has_formulas] = [1, 2, 4].map(|bit| seed & bit != 0);
        let kind = Kind { has_functions, has_equality, has_formulas };
        Writer { random: Rng::with_seed(seed), kind, variables: 0 }.problem()
    })
}

struct Writer {
    random: Rng,
    kind: Kind,
    /// How many are in scope.
    variables: usize,
}

impl Writer {
    fn problem(&mut self) -> String {
        let count = self.random.usize(if self.kind.has_formulas { 2..6 } else { 5..14 });
        let statement = |number| {
            if !self.kind.has_formulas {
                return format!("cnf(c{number}, axiom, {}).\n", self.clause());
            }
            if number == 1 && self.random.usize(0..3) == 0 {
                self.variables = 1;
                let body = self.formula(2);
                self.variables = 0;
                return format!("fof(definition, axiom, ![X0]: (q(X0) <=> {body})).\n");
            }
            let role = if number == 0 && self.random.bool() { "conjecture" } else { "axiom" };
            format!("fof(f{number}, {role}, {}).\n", self.formula(4))
        };
        (0..count).map(statement).collect()
    }

    fn clause(&mut self) -> String {
        self.variables = self.random.usize(0..5);
        let length = self.random.usize(1..5);
        let literal = |_| format!("{}{}", if self.random.bool() { "~ " } else { "" }, self.atom());
        (0..length).map(literal).collect::<Vec<_>>().join(" | ")
    }

    fn formula(&mut self, depth: usize) -> String {
        const CONNECTIVES: [&str; 11] =
            ["&", "&", "&", "|", "|", "=>", "<=", "<=>", "<~>", "~|", "~&"];
        match self.random.usize(0..12) {
            _ if depth == 0 => format!("({})", self.atom()),
            0 => self.formula(0),
            1 => format!("~ {}", self.formula(depth - 1)),
            2..7 if self.variables < 3 => {
                let quantifier = if self.random.usize(0..3) == 0 { '?' } else { '!' };
                self.variables += 1;
                let inner = self.formula(depth - usize::from(self.variables > 1));
                self.variables -= 1;
                format!("({quantifier} [X{}] : {inner})", self.variables)
            }
            _ => {
                let connective = CONNECTIVES[self.random.usize(..CONNECTIVES.len())];
                format!("({} {connective} {})", self.formula(depth - 1), self.formula(depth - 1))
            }
        }
    }

    fn atom(&mut self) -> String {
        match self.random.usize(0..if self.kind.has_equality { 60 } else { 31 }) {
            0 => (if self.random.bool() { "$true" } else { "$false" }).into(),
            1..4 => "s".into(),
            4..12 => format!("p({})", self.term(2)),
            12..18 => format!("q({})", self.term(2)),
            18..31 => format!("r({},{})", self.term(1), self.term(1)),
            _ => format!("{} = {}", self.term(2), self.term(1)),
        }
    }

    fn term(&mut self, depth: usize) -> String {
        let may_nest = self.kind.has_functions && depth > 0;
        match self.random.usize(0..10) {
            0..3 if may_nest => format!("f({})", self.term(depth - 1)),
            3 if may_nest => format!("g({},{})", self.term(depth - 1), self.term(0)),
            0..8 if self.variables > 0 => format!("X{}", self.random.usize(..self.variables)),
            _ => self.random.choice(["a", "b", "c"]).unwrap().into(),
        }
    }
}
