//! Is an SLD tree finite?
