//! Which files belong together, and their settings.
