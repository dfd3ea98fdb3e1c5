//! One reader for each language: syntax tree to program.
