//! The engine, tested through its public interface.

mod analysis;
mod read;
mod relevance;
