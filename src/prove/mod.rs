//! Proofs of upper bounds: IC3, certificates, and circuits for other provers.

pub(crate) mod aiger;
pub(crate) mod certificate;
mod circuit;
mod fact;
pub(crate) mod ic3;
