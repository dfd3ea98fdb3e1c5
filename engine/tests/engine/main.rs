//! The engine, tested through its public interface.

mod analysis;
mod asp_solving;
mod asp_text;
mod clingo;
mod cores;
mod explain;
mod first_order;
mod forms;
mod ground;
mod imports;
mod machine;
mod packed;
mod profile;
mod prolog;
mod query;
mod read;
mod released;
mod relevance;
mod search;
mod steps;
mod termination;
