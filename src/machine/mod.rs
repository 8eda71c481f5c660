//! The bytecode machine.
