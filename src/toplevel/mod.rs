//! The command line and the toplevel.

mod transform;
