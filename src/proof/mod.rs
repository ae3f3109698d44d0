//! Certificates: their format, how an answer becomes one, and the independent check.

mod check;
mod evidence;
mod format;
mod read;
mod write;

pub(crate) use check::{Requirement, Unchecked, Verdict, check};
pub use evidence::Proof;
pub(crate) use evidence::{Antichain, ClosedSet, Evidence, Inclusion, Simulation, StateVisitor};
pub use format::Claim;
pub(crate) use read::read;
pub(crate) use write::write;
