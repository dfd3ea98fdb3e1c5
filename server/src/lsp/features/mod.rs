//! Each request as a function from its parameters to its result. They run on a worker.

pub mod actions;
pub mod colours;
pub mod diagnostics;
pub mod hover;
pub mod navigation;
pub mod symbols;
pub mod writing;

/// The result of a request that may have nothing to say.
pub type Reply<T> = tower_lsp::jsonrpc::Result<Option<T>>;
