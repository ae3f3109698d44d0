//! The evidence that engines give for an upper bound, and how it becomes a certificate.

mod evidence;
mod write;

pub use evidence::Proof;
pub(crate) use evidence::{ClosedSet, Evidence, StateVisitor};
pub(crate) use write::write;
