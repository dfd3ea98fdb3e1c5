//! The only place that knows protocol types and UTF-16.
