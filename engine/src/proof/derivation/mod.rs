//! A refutation as a list of clauses, each of which follows from earlier ones. It is what saturation and
//! instantiation leave, and version 2 of the saved format.

mod check;
mod closure;
mod terms;
mod tstp;

use std::io::{self, Write};

pub(super) use check::StepChecker;

use super::format::MAGIC;
use crate::source::Span;

pub(super) const VERSION: usize = 2;

/// The clauses that a derivation starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Preparation {
    /// Those of all formulas, with the axioms of equality.
    Plain,
    /// Without those axioms, and without the directions of definitions that nothing uses.
    Reduced,
}

impl Preparation {
    fn name(self) -> &'static str {
        match self {
            Self::Plain => "plain",
            Self::Reduced => "reduced",
        }
    }
}

/// Its last step is the empty clause.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Derivation {
    pub(crate) preparation: Preparation,
    #[doc(hidden)]
    pub steps: Vec<DerivationStep>,
}

#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct DerivationStep {
    /// In TPTP's syntax, with the variables `X0`, `X1` and so on.
    pub literals: Vec<String>,
    pub basis: StepBasis,
}

#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum StepBasis {
    /// A clause of this statement, or else an axiom of equality.
    Input(Option<Span>),
    /// The first literal has a new predicate. It is false exactly where the others hold for all values
    /// of the variables that only they have, which are listed second.
    Definition(Vec<String>, Vec<String>),
    /// The name of the rule is only for readers.
    Inference(&'static str, Vec<Premise>),
}

/// An instance of an earlier step.
#[doc(hidden)]
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Premise {
    pub step: usize,
    pub(crate) literals: Vec<String>,
    /// Whether it is a definition, used to put its name in the place of its other literals.
    pub(crate) is_fold: bool,
}

fn disjunction(literals: &[String]) -> String {
    if literals.is_empty() { "$false".into() } else { literals.join(" | ") }
}

impl DerivationStep {
    pub fn clause(&self) -> String {
        disjunction(&self.literals)
    }

    /// The steps that it follows from, each once.
    pub fn parents(&self) -> Vec<usize> {
        let StepBasis::Inference(_, premises) = &self.basis else { return Vec::new() };
        let mut parents = Vec::from_iter(premises.iter().map(|premise| premise.step));
        parents.sort_unstable();
        parents.dedup();
        parents
    }
}

impl Derivation {
    /// Writes it as [`verify`](super::verify) reads it.
    pub fn save(&self, out: impl Write) -> io::Result<()> {
        let (mut out, mut lines) = (io::BufWriter::new(out), 2 + self.steps.len());
        writeln!(out, "{MAGIC} {VERSION}\nclauses {}", self.preparation.name())?;
        for (step, number) in self.steps.iter().zip(1..) {
            match &step.basis {
                StepBasis::Input(_) => writeln!(out, "input {number} {}", step.clause())?,
                StepBasis::Definition(..) => writeln!(out, "define {number} {}", step.clause())?,
                StepBasis::Inference(_, premises) => {
                    for Premise { step, literals, is_fold } in premises {
                        let word = if *is_fold { "fold" } else { "use" };
                        writeln!(out, " {word} {} {}", step + 1, disjunction(literals))?;
                    }
                    lines += premises.len();
                    writeln!(out, "infer {number} {}", step.clause())?;
                }
            }
        }
        writeln!(out, "end {lines}")?;
        out.flush()
    }
}
