//! Editor features as plain functions: a [`Snapshot`] or a [`File`] and an offset in, data out.
//!
//! Nothing here knows the protocol, and every offset counts bytes. Each feature reads the
//! program's symbols and tokens, so it serves every language.

pub mod basis;
pub mod call_hierarchy;
pub mod commands;
pub mod completion;
mod cursor;
pub mod diagnostics;
pub mod fix_all;
#[cfg(test)]
mod fixture;
pub mod folding;
pub mod hand_over;
pub mod hover;
pub mod inlay_hints;
pub mod instance;
pub mod marks;
pub mod markup;
pub mod navigation;
pub mod neighbours;
pub mod outline;
pub mod pairing;
mod pldoc;
mod predicate;
mod reference;
pub mod rename;
pub mod run;
pub mod semantic_tokens;
pub mod signature_help;
mod statement;
mod typing;
pub mod verdict;
pub mod wording;
mod workspace;

pub use workspace::{Buffers, File, Place, Snapshot, Unit, Workspace, identity};
