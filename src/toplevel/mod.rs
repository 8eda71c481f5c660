//! The command line and the toplevel.
