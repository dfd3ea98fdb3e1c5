//! Checks a saved refutation against a program, one line at a time.

use std::io::{BufRead, Read};

use super::calculus::{Alternative, Flaw, Fork, Inference, ProofChecker, Sequel, Signature};
use super::derivation::{self, StepChecker};
use super::format::{MAGIC, ProofLine, ProofParser, Spelling, VERSION, digest};
use crate::budget::{Budget, Halt};
use crate::program::Program;
use crate::term::Terms;
use crate::{analysis, transform};

const MAX_LINE_BYTES: u64 = 1 << 28;

/// The size of a proof that was accepted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verified {
    pub inferences: u64,
    pub leaves: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// The file is no refutation of this program. Lines count from 1.
    #[error("line {line}: {reason}")]
    Invalid { line: usize, reason: String },
    /// The program has an error, or the budget ran out.
    #[error(transparent)]
    Halted(#[from] Halt),
}

/// Succeeds only if `proof` shows that `program` has no model.
pub fn verify(
    program: &Program,
    proof: impl BufRead,
    budget: &Budget,
) -> Result<Verified, Rejection> {
    let errors = analysis::errors(program).into_iter().chain(program.unsupported.iter().cloned());
    if let Some(error) = errors.chain(program.mirror_refusal()).find(|found| found.is_error()) {
        return Err(Halt::from(error).into());
    }
    let mut lines = Lines { proof, line: 0 };
    match lines.read()?.unwrap_or_default().split_once(' ') {
        Some((MAGIC, version)) if version == VERSION.to_string() => {}
        Some((MAGIC, version)) if version == derivation::VERSION.to_string() => {
            return verify_derivation(program, lines, budget);
        }
        Some((MAGIC, _)) => return lines.reject("only versions 1 and 2 of the format can be read"),
        _ => return lines.reject(format!("this is not a proof: it does not begin with `{MAGIC}`")),
    }
    let program = transform::prepare(program);
    let signature = Signature::new(&program);
    let mut verifier = Verifier {
        lines,
        parser: ProofParser::default(),
        checker: ProofChecker::new(&program, &signature, Terms::default(), budget),
        forks: Vec::new(),
        is_on_branch: true,
        size: Verified::default(),
    };
    verifier.head()?;
    verifier.body()
}

fn verify_derivation(
    program: &Program,
    mut lines: Lines<impl BufRead>,
    budget: &Budget,
) -> Result<Verified, Rejection> {
    let Some(mut checker) = StepChecker::new(program, &lines.next()?) else {
        return lines.reject("expected the `clauses` line of a TPTP problem");
    };
    loop {
        let line = lines.next()?;
        if let Some(count) = line.strip_prefix("end ") {
            if count != (lines.line - 1).to_string() {
                return lines.reject("the file has not as many lines as its `end` line says");
            } else if !checker.is_finished() {
                return lines.reject("the last step is not the empty clause");
            }
            while let Some(rest) = lines.read()? {
                if !rest.is_empty() {
                    return lines.reject("nothing may follow the `end` line");
                }
            }
            return Ok(Verified { inferences: checker.inferences, leaves: 1 });
        } else if let Err(fault) = checker.line(&line, budget).map_err(Halt::from)? {
            return lines.reject(fault);
        }
    }
}

struct Lines<R> {
    proof: R,
    /// The number of the last that was read.
    line: usize,
}

impl<R: BufRead> Lines<R> {
    fn reject<T>(&self, reason: impl Into<String>) -> Result<T, Rejection> {
        Err(Rejection::Invalid { line: self.line, reason: reason.into() })
    }

    fn read(&mut self) -> Result<Option<String>, Rejection> {
        self.line += 1;
        let mut text = String::new();
        match self.proof.by_ref().take(MAX_LINE_BYTES).read_line(&mut text) {
            Ok(0) => Ok(None),
            Ok(_) => Ok(Some(text.trim_start_matches('\u{feff}').trim_ascii().into())),
            Err(error) => self.reject(format!("cannot read the proof: {error}")),
        }
    }

    fn next(&mut self) -> Result<String, Rejection> {
        self.read()?.map_or_else(|| self.reject("the file is cut off: it has no `end` line"), Ok)
    }
}

struct Verifier<'a, R> {
    lines: Lines<R>,
    parser: ProofParser,
    checker: ProofChecker<'a>,
    /// The splits above this point that have cases left, each with its line.
    forks: Vec<(Fork, usize)>,
    /// False after a leaf or a split, until a case begins.
    is_on_branch: bool,
    size: Verified,
}

impl<R: BufRead> Verifier<'_, R> {
    fn reject<T>(&self, reason: impl Into<String>) -> Result<T, Rejection> {
        self.lines.reject(reason)
    }

    fn next(&mut self) -> Result<String, Rejection> {
        self.checker.tick().map_err(Halt::from)?;
        self.lines.next()
    }

    fn head(&mut self) -> Result<(), Rejection> {
        loop {
            match self.next()?.split_once(' ') {
                Some(("clause", numbered)) => self.clause(numbered)?,
                Some(("program", stated))
                    if stated == digest(self.checker.program, self.checker.signature) =>
                {
                    return Ok(());
                }
                Some(("program", _)) => return self.reject("the proof is of a different program"),
                _ => return self.reject("expected a `clause` line or the `program` line"),
            }
        }
    }

    fn clause(&mut self, numbered: &str) -> Result<(), Rejection> {
        let (number, text) = numbered.split_once(' ').unwrap_or((numbered, ""));
        let Ok(number) = number.parse::<usize>() else {
            return self.reject("expected the number of a clause");
        };
        let program = self.checker.program;
        let Some(clause) = program.clauses.get(number.wrapping_sub(1)) else {
            return self.reject(format!(
                "the proof is of a different program: this one has no clause {number}"
            ));
        };
        if clause.to_string() != text {
            let place = clause.source().map(|span| program.sources.location(span));
            let place = place.map(|at| format!(", at {}:{}", at.file, at.line)).unwrap_or_default();
            return self.reject(format!(
                "the proof is of a different program: here clause {number} is `{clause}`{place}"
            ));
        }
        self.parser.listed.insert(number - 1);
        Ok(())
    }

    fn body(&mut self) -> Result<Verified, Rejection> {
        loop {
            let text = self.next()?;
            match self.parser.line(&text, &mut self.checker) {
                Ok(ProofLine::Term) => {}
                Ok(ProofLine::Inference(inference)) => self.infer(&inference)?,
                Ok(ProofLine::Case(case)) => self.enter(&case)?,
                Ok(ProofLine::End(lines)) => return self.end(lines),
                Err(reason) => return self.reject(reason),
            }
        }
    }

    fn infer(&mut self, inference: &Inference) -> Result<(), Rejection> {
        if !self.is_on_branch {
            return self
                .reject(self.missing_case().unwrap_or("every branch is already refuted".into()));
        }
        self.size.inferences += 1;
        match self.checker.check(inference).or_else(|flaw| self.explain(flaw))? {
            Sequel::GoOn => return Ok(()),
            Sequel::Refuted => self.size.leaves += 1,
            Sequel::Cases(fork) => self.forks.push((fork, self.lines.line)),
        }
        self.is_on_branch = false;
        Ok(())
    }

    fn enter(&mut self, case: &Alternative) -> Result<(), Rejection> {
        if self.is_on_branch {
            return self.reject("the branch before this case has not been refuted");
        }
        let Some((fork, _)) = self.forks.last_mut() else {
            return self.reject("no split is waiting for a case");
        };
        if !fork.enter(case, &mut self.checker.branch) {
            return self.reject(self.missing_case().unwrap_or_default());
        }
        self.forks.pop_if(|(fork, _)| fork.next_case().is_none());
        self.is_on_branch = true;
        Ok(())
    }

    fn end(&mut self, lines: usize) -> Result<Verified, Rejection> {
        if self.is_on_branch {
            return self.reject("the last branch has not been refuted");
        } else if let Some(missing) = self.missing_case() {
            return self.reject(missing);
        } else if lines != self.lines.line - 1 {
            return self.reject(format!("the proof was saved with {lines} lines before this one"));
        }
        while let Some(text) = self.lines.read()? {
            if !text.is_empty() {
                return self.reject("nothing may follow the `end` line");
            }
        }
        Ok(self.size)
    }

    fn spelling(&self) -> Spelling<'_> {
        let ProofChecker { program, signature, terms, .. } = &self.checker;
        Spelling { program, signature, terms, numbers: None }
    }

    fn missing_case(&self) -> Option<String> {
        let (fork, line) = self.forks.last()?;
        let case = self.spelling().alternative(fork.next_case()?);
        Some(format!("a branch is missing: the split on line {line} needs `case {case}`"))
    }

    fn explain(&self, flaw: Flaw) -> Result<Sequel, Rejection> {
        let spelling = self.spelling();
        self.reject(match flaw {
            Flaw::Stopped(stop) => return Err(Halt::from(stop).into()),
            Flaw::Invalid(reason) => reason.into(),
            Flaw::Overlooked(reason, other) => {
                format!("{reason}: `{}`", spelling.alternative(&other))
            }
            Flaw::Counterexample(reason, instance) => {
                format!("{reason}: `{}`", spelling.instance(&instance))
            }
            Flaw::Wide(atom, at) => {
                format!(
                    "constraint argument {} of `{}` has no single value",
                    at + 1,
                    spelling.atom(&atom)
                )
            }
        })
    }
}
