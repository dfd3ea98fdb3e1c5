//! Divides a program into parts that can be proved apart.
//!
//! The top of the search tree is cut into many more cubes than there are parts, and the cubes are
//! dealt out, so that large and small ones even out.

use std::num::NonZeroUsize;

use super::prepared::{Prepared, admit_for, reason};
use super::solver::Backend;
use super::{Failure, Task, asp};
use crate::budget::{Budget, Halt};
use crate::program::{Clause, Program, Typing};
use crate::transform::{Confiner, Cube, clausify};
use crate::tree::{Found, Options, WORK_PER_STEP, cube};
use crate::work::Effort;

const CUBES_PER_PART: usize = 16;
/// A cut that gives more than so many times the cubes wanted, or more than the most, is given up.
const EXCESS: usize = 64;
const MOST_CUBES: usize = 1 << 18;
const MOST_DEPTH: usize = 256;

/// The work allowed for reaching the next cube, so that a search without end does not hold us up.
const PATIENCE: u64 = WORK_PER_STEP << 24;

/// Programs that stand alone, and are all unsatisfiable exactly when the original is.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SplitReport {
    pub cubes: usize,
    /// Why the tree could not be cut as finely as was wanted. The parts are right all the same.
    pub reason: Option<String>,
    /// What each part has of its own.
    starts: Vec<String>,
    common: String,
}

impl SplitReport {
    /// The text of each part, in the language of the original.
    pub fn parts(&self) -> impl ExactSizeIterator<Item = String> {
        self.starts.iter().map(|start| format!("{start}{}", self.common))
    }
}

/// Gives at most `parts` parts: fewer if the tree has fewer open branches.
pub fn split(
    program: &Program,
    parts: NonZeroUsize,
    budget: &Budget,
) -> Result<SplitReport, Failure> {
    admit_for(program, Task::Split)?;
    let wanted = if parts.get() == 1 { 1 } else { parts.get().saturating_mul(CUBES_PER_PART) };
    if program.dialect().is_answer_set {
        return split_statements(program, parts.get(), wanted.min(MOST_CUBES), budget);
    }
    let mut cubes = vec![Cube::default()];
    let reason = deepen(&Prepared::new(program), wanted, budget, &mut cubes)
        .err()
        .map(reason)
        .transpose()?;

    let is_tptp = program.dialect().is_classical;
    let clausal = is_tptp.then(|| Program {
        clauses: clausify(program),
        formulas: Vec::new(),
        typing: Typing::default(),
        ..program.clone()
    });
    let program = clausal.as_ref().unwrap_or(program);
    let lines = |clauses: &[Clause], stem: &str| -> String {
        let line = |(clause, number): (&Clause, usize)| {
            if is_tptp {
                format!("{}\n", clause.as_cnf(format!("{stem}{number}")))
            } else {
                format!("{clause}\n")
            }
        };
        clauses.iter().zip(1..).map(line).collect()
    };
    let confiner = Confiner::new(program);
    let start = |hand: &Vec<&Cube>| {
        if cubes.len() == 1 {
            String::new()
        } else {
            lines(&confiner.clauses(hand), "split") + "\n"
        }
    };
    Ok(SplitReport {
        cubes: cubes.len(),
        reason,
        starts: deal(&cubes, parts.get().min(cubes.len())).iter().map(start).collect(),
        common: if is_tptp {
            lines(&program.clauses, "clause")
        } else {
            program.as_mgtp().to_string()
        },
    })
}

fn split_statements(
    program: &Program,
    parts: usize,
    wanted: usize,
    budget: &Budget,
) -> Result<SplitReport, Failure> {
    let (cubes, reason) = match asp::cubes(program, wanted, budget) {
        Ok(cubes) => (cubes, None),
        Err(halt) => (vec![String::new()], Some(reason(halt)?)),
    };
    let start =
        |hand: &Vec<&String>| if cubes.len() == 1 { String::new() } else { asp::confinement(hand) };
    let starts = deal(&cubes, parts.min(cubes.len())).iter().map(start).collect();
    Ok(SplitReport { cubes: cubes.len(), reason, starts, common: asp::whole_text(program) })
}

/// Replaces `cubes` by those of deeper cuts for as long as that gives more.
fn deepen(
    prepared: &Prepared,
    wanted: usize,
    budget: &Budget,
    cubes: &mut Vec<Cube>,
) -> Result<(), Halt> {
    let most = wanted.saturating_mul(EXCESS).min(MOST_CUBES);
    let (mut depth, mut splits) = (1, 0);
    while cubes.len() < wanted && depth <= MOST_DEPTH {
        let options = Options {
            enumerate: true,
            definite: true,
            every_branch: true,
            depth: Some(depth),
            ..Options::default()
        };
        let mut solver = prepared.solver(options, Backend::Tree, budget)?;
        let (search, mut found) = (solver.tree(), Vec::new());
        loop {
            match search.run(&mut Effort::new(budget, PATIENCE))? {
                Found::Model if found.len() < if cubes.len() == 1 { MOST_CUBES } else { most } => {
                    found.push(cube(search.model()))
                }
                Found::Model => return Ok(()),
                Found::Paused => {
                    return Err(Halt::Undecided("the search takes too long between splits".into()));
                }
                Found::Exhausted => break,
            }
        }
        if found.len() > cubes.len() {
            *cubes = found;
        }
        if std::mem::replace(&mut splits, search.counts().splits) == splits {
            break;
        }
        depth += 1 + depth / 8;
    }
    Ok(())
}

/// Each round starts with another hand, or one hand could get the first child of every split.
fn deal<C>(cubes: &[C], hands: usize) -> Vec<Vec<&C>> {
    let mut dealt = vec![Vec::new(); hands];
    for (round, cubes) in cubes.chunks(hands).enumerate() {
        let first = (round as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
        cubes.iter().zip(first as usize..).for_each(|(cube, hand)| dealt[hand % hands].push(cube));
    }
    dealt
}
