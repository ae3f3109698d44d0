//! The visited set: in memory, on disk, checkpointed, and across a cluster.

pub(crate) mod checkpoint;
pub(crate) mod cluster;
mod visited;

pub(crate) use visited::{Outbox, Store};
