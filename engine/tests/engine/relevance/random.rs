//! Seeded random clause sets.

use fastrand::Rng;

const PREDICATES: usize = 7;

#[derive(Clone, Copy, Default)]
pub struct Features {
    /// Backward clauses may call themselves, so that SLD trees can be infinite.
    pub recursion: bool,
    /// Backward clauses need not be range restricted.
    pub loose_variables: bool,
    /// Backward clauses may use a function symbol.
    pub functions: bool,
    /// Negative literals, comparisons and conditions.
    pub extras: bool,
}

struct Writer {
    random: Rng,
    features: Features,
}

impl Writer {
    fn term(&mut self, variables: &[&str]) -> String {
        match self.random.choice(variables) {
            Some(variable) if self.random.u8(..4) > 0 => variable.to_string(),
            _ => self.random.choice(["a", "b"]).unwrap().into(),
        }
    }

    fn atom(&mut self, predicate: usize, variables: &[&str], may_nest: bool) -> String {
        let sign = if self.features.extras && self.random.u8(..9) == 0 { "-" } else { "" };
        let arguments: Vec<String> = (0..predicate % 3)
            .map(|_| match self.term(variables) {
                term if may_nest && self.random.u8(..5) == 0 => format!("f({term})"),
                term => term,
            })
            .collect();
        match arguments.is_empty() {
            true => format!("{sign}p{predicate}"),
            false => format!("{sign}p{predicate}({})", arguments.join(",")),
        }
    }

    /// An antecedent over the predicates from `first` on, and the variables that it binds.
    fn body(&mut self, first: usize, least: usize) -> (String, Vec<&'static str>) {
        let count = if first < PREDICATES { self.random.usize(least..3) } else { 0 };
        let mut literals = Vec::new();
        for _ in 0..count {
            let predicate = self.random.usize(first..PREDICATES);
            literals.push(self.atom(predicate, &["X", "Y"], false));
        }
        let bound: Vec<_> =
            ["X", "Y"].into_iter().filter(|name| literals.concat().contains(name)).collect();
        let may_compare = self.features.extras && !self.features.loose_variables;
        if may_compare && !bound.is_empty() && self.random.u8(..4) == 0 {
            let operator = self.random.choice(["!=", "<", "="]).unwrap();
            let test = format!("{} {operator} {}", self.term(&bound), self.term(&bound));
            literals.insert(self.random.usize(..=count), test);
        }
        (if literals.is_empty() { "true".into() } else { literals.join(", ") }, bound)
    }

    fn backward(&mut self) -> String {
        let head = self.random.usize(..PREDICATES);
        let (body, mut bound) = self.body(if self.features.recursion { 0 } else { head + 1 }, 0);
        if self.features.loose_variables && self.random.bool() {
            bound.push("Z");
        }
        let may_nest = self.features.functions && body == "true";
        format!("{} :- {body}.", self.atom(head, &bound, may_nest))
    }

    fn disjunct(&mut self, bound: &[&str]) -> String {
        let predicate = self.random.usize(..PREDICATES);
        match self.random.u8(..10) {
            0 => {
                let other = self.random.usize(..PREDICATES);
                [predicate, other].map(|it| self.atom(it, bound, false)).join(", ")
            }
            1 if self.features.extras => {
                format!("{} : link({},C)", self.atom(predicate, &["C"], false), self.term(bound))
            }
            _ => self.atom(predicate, bound, false),
        }
    }

    fn forward(&mut self) -> String {
        let (body, bound) = match self.random.u8(..3) {
            0 => ("item(X)".into(), vec!["X"]),
            _ => self.body(0, 0),
        };
        let count = self.random.choice([1, 2, 2, 2, 3]).unwrap();
        let head: Vec<_> = (0..count).map(|_| self.disjunct(&bound)).collect();
        format!("{body} -> {}.", head.join(" ; "))
    }

    fn goal(&mut self) -> String {
        let body = self.body(0, 1).0;
        if self.random.u8(..4) == 0 {
            format!("{body} -> false.")
        } else {
            format!("false :- {body}.")
        }
    }
}

/// One clause on each line.
pub fn clause_set(seed: u64, features: Features) -> String {
    let mut writer = Writer { random: Rng::with_seed(seed), features };
    let mut lines = vec!["item(a).".to_string(), "item(b).".into()];
    if features.extras {
        lines.extend(["link(a,a).", "link(a,b)."].map(String::from));
    }
    lines.extend((0..writer.random.usize(2..7)).map(|_| writer.goal()));
    lines.extend((0..writer.random.usize(1..5)).map(|_| writer.backward()));
    lines.extend((0..writer.random.usize(3..9)).map(|_| writer.forward()));
    writer.random.shuffle(&mut lines);
    lines.join("\n")
}
