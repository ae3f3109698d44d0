//! The visited set: in memory, on disk, checkpointed, and across a cluster.

pub(crate) mod checkpoint;
#[cfg_attr(not(feature = "cluster"), path = "no_cluster.rs")]
pub(crate) mod cluster;
pub(crate) mod frontier;
pub(crate) mod pages;
pub(crate) mod table;
mod visited;

pub(crate) use visited::{Outbox, Store};

/// Where a search may keep its states. The default is this process's memory.
#[derive(Default)]
pub(crate) struct Storage<'s> {
    /// Bytes for states, in place of what the memory limit leaves.
    pub state_bytes: Option<u64>,
    pub spill: Option<&'s std::path::Path>,
    pub checkpoint: Option<checkpoint::Plan>,
    pub cluster: Option<&'s mut cluster::Cluster>,
    /// Where the ranks after 0 leave the states of a finished search, for a certificate.
    pub share: Option<&'s mut Option<Store>>,
}

impl Storage<'_> {
    pub fn is_in_memory(&self) -> bool {
        self.spill.is_none() && self.checkpoint.is_none() && self.cluster.is_none()
    }
}
