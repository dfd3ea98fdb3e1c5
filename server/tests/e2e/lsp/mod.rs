//! The `mgtp-lsp` binary, driven as an editor would drive it.

mod abilities;
mod buttons;
mod commands;
pub mod editor;
mod explanations;
mod features;
mod freshness;
mod ground;
#[cfg(unix)]
mod hand_over;
mod instance;
mod links;
mod memory;
mod pitfalls;
mod plunit;
mod profile;
mod random;
mod runs;
mod sld_tree;
mod tables;
mod transport;
mod workspace;
