//! The real binaries, as people and editors run them.

mod cli;
mod docs;
//! Tests that run the real binaries.

mod lsp;
