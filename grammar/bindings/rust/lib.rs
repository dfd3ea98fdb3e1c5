//! Tree-sitter grammars for clause programs.
