//! The `sld` and `ranked` methods.
