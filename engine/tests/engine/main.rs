//! The engine, tested through its public interface.

mod analysis;
mod clingo;
mod read;
mod relevance;
mod search;
mod termination;
