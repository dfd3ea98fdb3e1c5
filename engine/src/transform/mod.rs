//! From program to program.

pub mod magic;
