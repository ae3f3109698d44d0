//! The evidence that engines give for an upper bound, and how it becomes a certificate.

mod evidence;
mod write;

pub use evidence::Proof;
pub(crate) use evidence::{Antichain, ClosedSet, Evidence, Inclusion, Simulation, StateVisitor};
pub(crate) use write::write;
