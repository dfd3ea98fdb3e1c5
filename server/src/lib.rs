//! The language server and the command line, over one shared view of a project.

pub mod cli;
pub mod ide;
pub mod lsp;
pub mod project;
