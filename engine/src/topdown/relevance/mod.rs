//! Relevant literals, and the selection policies that split only on relevant instances.
