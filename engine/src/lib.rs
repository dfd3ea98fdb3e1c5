//! Clause programs, their analysis and their proofs.
