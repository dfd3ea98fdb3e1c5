//! The parts of an answer-set program: each is the whole, with one constraint that confines it to some cubes.

use super::{effort_for, ground};
use crate::budget::{Budget, Halt};
use crate::program::Program;
use crate::program::asp::Sign;
use crate::stable::{self, Solver};

/// Each is the text of a conjunction. There is always one, which may be empty.
pub(in crate::task) fn cubes(
    program: &Program,
    wanted: usize,
    budget: &Budget,
) -> Result<Vec<String>, Halt> {
    let ground = ground(program, budget)?;
    let mut effort = effort_for(&ground, u64::MAX, budget);
    let mut solver = Solver::exact(&ground, &mut effort)?;
    let mut texts = Vec::new();
    for cube in stable::cubes(&ground, &mut solver, wanted, &mut effort)? {
        let mut text = String::new();
        for (literal, atom) in cube.iter().filter_map(|literal| Some((literal, literal.as_atom()?)))
        {
            text += if text.is_empty() { "" } else { ", " };
            text += if literal.sign() == Sign::Not { "not " } else { "" };
            ground.write_atom(&mut text, atom, budget, 0)?;
        }
        texts.push(text);
    }
    if texts.len() < 2 {
        texts = vec![String::new()];
    }
    Ok(texts)
}

/// It adds no atom, so the models of the parts are those of the whole, each in one part.
pub(in crate::task) fn confinement(cubes: &[&String]) -> String {
    let elements = Vec::from_iter(cubes.iter().map(|cube| format!("  1 : {cube}")));
    format!(":- #count {{\n{}\n}} = 0.\n\n", elements.join(";\n"))
}

/// With its includes written in, and each constant's value in its place.
pub(in crate::task) fn whole_text(program: &Program) -> String {
    let asp = &program.asp;
    let mut text =
        String::from_iter(asp.statements.iter().map(|statement| format!("{statement}\n")));
    if asp.hides_atoms && asp.shown.is_empty() {
        text += "#show.\n";
    }
    text.extend(asp.shown.iter().map(|predicate| format!("#show {predicate}.\n")));
    text
}
