//! Termination analysis.
