//! The engine, tested through its public interface.

mod analysis;
mod clingo;
mod query;
mod first_order;
mod read;
mod relevance;
mod search;
mod termination;
