//! The engine, tested through its public interface.

mod analysis;
mod asp_solving;
mod asp_text;
mod clingo;
mod first_order;
mod machine;
mod prolog;
mod query;
mod read;
mod relevance;
mod search;
mod termination;
