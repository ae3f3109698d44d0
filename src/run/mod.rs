//! What every long computation shares: limits, cancellation, progress and turns on a thread.

mod control;
pub(crate) mod memory;
mod turns;

pub use control::Limit;
pub(crate) use control::{Control, Halt, Limits, Observer, Progress};
pub(crate) use turns::{Lane, Pace};
