//! Non-Horn magic sets (Ohta, Inoue and Hasegawa): clauses that fire only when a goal wants them.
//!
//! Each clause is first brought into a [`Form`]. [`Plain`] then writes the paper's clauses, whose
//! goals may hold variables, and [`adorn`] writes range-restricted ones.

mod adorn;
mod form;
mod names;
mod opening;
mod plain;
mod scope;
mod stages;

pub(crate) use adorn::adorn;
pub(crate) use form::{Form, clash_goals, global_variables, substitute, test_cone, variable};
pub(crate) use plain::{Plain, Role};
pub(crate) use scope::{constraint_obstacle, has_not, obstacle, settled, unsettled_not};
pub(crate) use stages::Stages;
