//! The real binaries, as people and editors run them.

mod cli;
mod docs;
mod examples;
mod lsp;
