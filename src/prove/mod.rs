//! Proofs of upper bounds: IC3, certificates, and circuits for other provers.

pub(crate) mod certificate;
pub(crate) mod ic3;
