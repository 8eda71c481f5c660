//! Prolog, run on sets of goals. The checker trusts this module, which searches for nothing.
//!
//! A term may hold unknown parts (`terms`, `kind`), of which linear `facts` are known. The
//! `interpreter` follows every way in which a run on any of those terms could go, and gives up at
//! whatever might be an error or an effect. It takes a recursive call on the word of a lemma.

mod arithmetic;
mod builtins;
mod calls;
mod constraints;
mod database;
mod facts;
mod interpreter;
mod kind;
mod limits;
mod pattern;
mod store;
mod terms;
mod transfer;
mod unify;

pub use database::{Callee, Database, Key, with_calls};
pub use facts::{Linear, unknown};
pub use interpreter::{Lemmas, explore_lemma, explore_stage};
pub use kind::{Axis, Kind, Link};
pub use pattern::{Part, Pattern};
pub use terms::{Id, Node, Step, Stuck, Terms};
