//! Relevancy testing (Ohta, Inoue and Hasegawa): what can help to reach `false`.
//!
//! One [`machine`] saturates Horn rules over literals with variables. It is given either the
//! clauses themselves, which it then solves top-down with tables, or their magic sets. On top of it
//! stand the [`Listing`] of relevant literals and the policies that steer the search.

mod absence;
mod answers;
mod built_in;
mod compile;
mod conditions;
mod extended;
mod inference;
mod items;
mod listing;
mod machine;
mod offer;
mod outlook;
mod rule;
mod universe;
mod weak;

pub(crate) use answers::answers;
pub(crate) use conditions::{forms, forms_of};
pub(crate) use extended::Extended;
pub(crate) use listing::{Entry, Listing};
pub(crate) use outlook::Outlook;
pub(crate) use weak::{GoalMethod, Weak};
