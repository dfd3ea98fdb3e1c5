//! The real binaries, as people and editors run them.

mod architecture;
mod cli;
mod docs;
mod examples;
mod lsp;
