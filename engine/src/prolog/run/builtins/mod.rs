//! The built-ins that are written in Rust. Each succeeds once, fails or throws. Those with `$` are
//! for the library, which checks their arguments.
//!
//! None of them reaches outside the machine's own memory: that is the sandbox.

mod arguments;
mod characters;
mod clpfd;
mod format;
mod lists;
mod output;
mod state;
mod terms;
mod text;

use super::{Execution, Proceeds};
use crate::prolog::store::Cell;

pub(super) use lists::Bag;

/// Resolved. Those beyond the arity mean nothing.
pub type Arguments = [Cell; 6];

pub type Native = fn(&mut Execution, Arguments) -> Proceeds;

/// The name, the arity and the code of each.
type Natives = &'static [(&'static str, usize, Native)];

/// By the library file beside whose predicates the manual lists them.
pub const NATIVES: &[(&str, Natives)] = &[
    ("control", state::CONTROL),
    ("terms", terms::NATIVES),
    ("lists", lists::NATIVES),
    ("text", text::NATIVES),
    ("text", characters::NATIVES),
    ("output", output::NATIVES),
    ("database", state::DATABASE),
    ("tabling", state::TABLING),
    ("coroutines", state::ATTRIBUTES),
    ("clpfd", clpfd::CONSTRAINTS),
    ("clpfd", clpfd::REFLECTION),
];
