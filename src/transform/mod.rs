//! Rewriting programs into safe loops.
