//! Writes a method's refutation down as the steps of a derivation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Bank, Literal, Symbol, Term};
use crate::budget::{Budget, Stop};
use crate::proof::{DerivationStep, Premise, StepBasis};
use crate::sat::{self, Hint, Lit};
use crate::work::Effort;

/// An instance of a step, with its literals in the step's order.
#[derive(Clone)]
pub(crate) struct Use {
    pub step: usize,
    pub literals: Vec<Literal>,
    /// See [`Premise`].
    pub is_fold: bool,
}

impl Use {
    pub fn of(step: usize, literals: Vec<Literal>) -> Self {
        Self { step, literals, is_fold: false }
    }
}

/// A derivation whose inputs do not know their statements yet.
#[derive(Default)]
pub(crate) struct Steps {
    pub list: Vec<DerivationStep>,
    /// Each step that is an input, with the number of its clause in the problem.
    pub inputs: Vec<(usize, usize)>,
}

pub(crate) struct StepWriter {
    pub bank: Bank,
    budget: Budget,
    pub steps: Steps,
    /// The names of the symbols that the method has made up.
    names: FxHashMap<Symbol, String>,
    taken: FxHashSet<String>,
    bytes: usize,
}

impl StepWriter {
    pub fn new(bank: Bank, budget: &Budget) -> Self {
        let taken = bank.symbols().map(|symbol| bank.name(symbol).to_owned()).collect();
        let (steps, names) = Default::default();
        Self { bank, budget: budget.clone(), steps, names, taken, bytes: 0 }
    }

    fn push(&mut self, literals: &[Literal], basis: StepBasis) -> Result<usize, Stop> {
        let literals = self.texts(literals)?;
        self.steps.list.push(DerivationStep { literals, basis });
        Ok(self.steps.list.len() - 1)
    }

    /// The literals may be in another order than the problem's clause has them.
    pub fn input(&mut self, number: usize, literals: &[Literal]) -> Result<usize, Stop> {
        self.steps.inputs.push((self.steps.list.len(), number));
        self.push(literals, StepBasis::Input(None))
    }

    /// The first literal has the new predicate.
    pub fn define(&mut self, literals: &[Literal]) -> Result<usize, Stop> {
        let (mut seen, mut lists) = (FxHashSet::default(), [Vec::new(), Vec::new()]);
        for (at, literal) in literals.iter().enumerate() {
            self.bank.visit_variables(literal.atom(), &mut |number| {
                if seen.insert(number) {
                    lists[at.min(1)].push(format!("X{number}"));
                }
            });
        }
        let [parameters, locals] = lists;
        self.push(literals, StepBasis::Definition(parameters, locals))
    }

    pub fn infer(
        &mut self,
        rule: &'static str,
        literals: &[Literal],
        uses: &[Use],
    ) -> Result<usize, Stop> {
        let mut premises = Vec::new();
        for &Use { step, ref literals, is_fold } in uses {
            // What follows from nothing, such as `t = t`, is no help to the checker or to a reader.
            if matches!(&self.steps.list[step].basis, StepBasis::Inference(_, own) if own.is_empty())
            {
                continue;
            }
            premises.push(Premise { step, literals: self.texts(literals)?, is_fold });
        }
        self.push(literals, StepBasis::Inference(rule, premises))
    }

    /// Ends the derivation with a refutation of propositional clauses. `meaning` is that of a literal,
    /// and `given` is the instance that the clause with this number is. False if they have a model.
    pub fn refute(
        &mut self,
        clauses: &[&[Lit]],
        meaning: impl Fn(Lit) -> Literal,
        mut given: impl FnMut(&mut Self, usize) -> Result<Use, Stop>,
    ) -> Result<bool, Stop> {
        let lemmas = sat::refutation(clauses, &mut Effort::unlimited(&self.budget))?;
        let (mut earlier, mut known) = (Vec::<Use>::new(), FxHashMap::<usize, Use>::default());
        for lemma in lemmas.iter().flatten() {
            let mut uses = Vec::new();
            for &hint in &lemma.hints {
                uses.push(match hint {
                    Hint::Lemma(at) => earlier[at].clone(),
                    Hint::Given(at) if known.contains_key(&at) => known[&at].clone(),
                    Hint::Given(at) => known.entry(at).insert_entry(given(self, at)?).get().clone(),
                });
            }
            // A literal that no premise has is not needed, and its predicate may not be defined yet.
            let used =
                FxHashSet::from_iter(uses.iter().flat_map(|it| &it.literals).map(|it| it.atom()));
            let literals = lemma.clause.iter().map(|&lit| meaning(lit));
            let literals =
                Vec::from_iter(literals.filter(|literal| used.contains(&literal.atom())));
            earlier.push(Use::of(self.infer("unit propagation", &literals, &uses)?, literals));
        }
        Ok(lemmas.is_some())
    }

    fn texts(&mut self, literals: &[Literal]) -> Result<Vec<String>, Stop> {
        literals.iter().map(|&literal| self.literal(literal)).collect()
    }

    fn literal(&mut self, literal: Literal) -> Result<String, Stop> {
        let (atom, is_positive) = (literal.atom(), literal.is_positive());
        let text = match *self.bank.arguments(atom) {
            [left, right] if self.bank.name(self.bank.symbol(atom)) == "=" => {
                let sign = if is_positive { "=" } else { "!=" };
                format!("{} {sign} {}", self.term(left), self.term(right))
            }
            _ => format!("{}{}", if is_positive { "" } else { "~" }, self.term(atom)),
        };
        self.bytes += 40 + text.len();
        self.budget.tick()?;
        self.budget.check_memory(self.bytes)?;
        Ok(text)
    }

    /// It may be of any depth.
    fn term(&mut self, whole: Term) -> String {
        let (mut text, mut open) = (String::new(), vec![Ok(whole)]);
        while let Some(next) = open.pop() {
            match next.map(|term| (term, term.as_variable())) {
                Err(mark) => text.push(mark),
                Ok((_, Some(number))) => text += &format!("X{number}"),
                Ok((term, None)) => {
                    text += self.name(self.bank.symbol(term));
                    for (at, &argument) in self.bank.arguments(term).iter().enumerate().rev() {
                        if at + 1 == self.bank.arguments(term).len() {
                            open.push(Err(')'));
                        }
                        open.extend([Ok(argument), Err(if at == 0 { '(' } else { ',' })]);
                    }
                }
            }
        }
        text
    }

    fn name(&mut self, symbol: Symbol) -> &str {
        let stem = match self.bank.name(symbol) {
            "" => "split",
            "@1" => "element",
            own => return own,
        };
        let first = self.names.len() + 1;
        self.names.entry(symbol).or_insert_with(|| {
            let mut names = (first..).map(|number| format!("{stem}{number}"));
            names.find(|name| self.taken.insert(name.clone())).unwrap_or_default()
        })
    }
}
