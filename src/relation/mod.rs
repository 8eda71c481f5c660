//! Pure relations between flat terms.
