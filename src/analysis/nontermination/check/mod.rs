//! The checker. A verdict rests on this module alone, and it uses nothing from the search.

mod definite;
mod execution;
mod harmless;
mod recurrence;
mod run;

pub use definite::{Alternative, Definite, Goal};
pub use execution::{check_execution, has_mode};
pub use harmless::Harmless;
pub use recurrence::{Diverges, case_closes, check_recurrence};
pub use run::Run;
