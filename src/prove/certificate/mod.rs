//! Certificates: their format, how an answer becomes one, and the independent check.

mod build;
mod check;
mod format;

pub(crate) use build::{Evidence, write};
pub(crate) use check::{Verdict, check};
pub(crate) use format::Claim;
