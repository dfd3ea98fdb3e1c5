//! Editor features as plain functions: snapshot and offset in, plain data out.
