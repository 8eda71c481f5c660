//! Run-time loop checks.
