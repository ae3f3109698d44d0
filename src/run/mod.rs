//! What every long computation shares: limits, cancellation, progress and turns on a thread.

mod control;
mod loan;
pub(crate) mod memory;
mod turns;
mod workers;

pub use control::Limit;
pub(crate) use control::{Control, Halt, Limits, Observer, Progress};
pub(crate) use loan::Loan;
pub(crate) use turns::{Lane, Pace};
pub(crate) use workers::Workers;
