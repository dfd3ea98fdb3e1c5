//! The engine, tested through its public interface.

mod analysis;
mod clingo;
mod query;
mod read;
mod relevance;
mod search;
mod termination;
