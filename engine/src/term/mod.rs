//! Symbols, hash-consed ground terms, and the operations that every method agrees on.

mod grid;
mod ground;
mod operator;
pub(crate) mod rsg;
mod spelling;
mod table;

pub(crate) use grid::Grid;
pub(crate) use ground::{Ground, Symbol, TermId, Terms};
pub(crate) use operator::ArithmeticFault;
pub use operator::{BinaryOperator, Comparison, UnaryOperator};
pub use spelling::is_plain_name;
#[doc(hidden)]
pub use spelling::split_module;
pub(crate) use spelling::{continues_name, qualified_name, write_name, write_string};
pub(crate) use table::{IdTable, hash_words};

/// The name of a predicate, function or variable, without quotes.
pub type Name = smol_str::SmolStr;
