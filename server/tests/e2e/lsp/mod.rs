//! The `mgtp-lsp` binary, driven as an editor would drive it.

mod commands;
mod editor;
mod features;
mod pitfalls;
mod random;
mod runs;
mod transport;
mod workspace;
