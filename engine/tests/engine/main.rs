//! The engine, tested through its public interface.

mod read;
mod relevance;
