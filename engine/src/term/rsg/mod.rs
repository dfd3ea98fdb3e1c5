//! Stored non-ground literals: a shared shape and a flat row.
