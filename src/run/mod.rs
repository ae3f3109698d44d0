//! What every long computation shares: limits, cancellation, progress, and the sharing of processors and memory.

pub(crate) mod allocator;
mod budget;
mod control;
mod footprint;
pub(crate) mod memory;
mod scheduler;
mod supervisor;
mod workers;

pub use allocator::Allocator;
pub(crate) use budget::Budget;
pub use control::Progress;
pub(crate) use control::{Control, Halt, Limits, give_up_if_stopped};
pub(crate) use footprint::{Footprint, list_bytes, table_bytes};
pub(crate) use scheduler::Scheduler;
pub(crate) use supervisor::supervise;
pub(crate) use workers::Workers;

pub use crate::error::Limit;
