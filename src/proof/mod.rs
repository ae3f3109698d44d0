//! Certificates: their format, how an answer becomes one, and the independent check.

mod check;
mod format;
mod write;

pub(crate) use check::{Verdict, check};
pub(crate) use format::Claim;
pub(crate) use write::{Evidence, write};
