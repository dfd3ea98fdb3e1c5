//! The text of a saved proof, which `docs/proofs.md` describes.

mod parse;
mod save;
mod spelling;

use std::fmt::Write;

use sha2::{Digest, Sha256};

pub(super) use parse::{ProofLine, ProofParser};
pub(super) use spelling::Spelling;

use super::calculus::Signature;
use crate::program::{Position, Program};

pub(super) const MAGIC: &str = "mgtp-proof";
pub(super) const VERSION: usize = 1;

/// Changes with the clauses and domains of a prepared program, but not with its layout or comments.
pub(super) fn digest(program: &Program, signature: &Signature) -> String {
    let (mut hash, mut line) = (Sha256::new(), String::new());
    for clause in &program.clauses {
        line.clear();
        let _ = writeln!(line, "{clause}");
        hash.update(&line);
    }
    for relation in &signature.relations {
        for (at, position) in relation.positions.iter().enumerate() {
            if let Position::Domain(domain) = position {
                let (first, last) = (domain.start(), domain.end());
                hash.update(format!("{} {} {first}..{last}\n", relation.predicate, at + 1));
            }
        }
    }
    format!("{:x}", hash.finalize())
}
