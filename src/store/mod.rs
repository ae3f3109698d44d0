//! The visited set: in memory, on disk, checkpointed, and across a cluster.

pub(crate) mod checkpoint;
#[cfg_attr(not(feature = "cluster"), path = "no_cluster.rs")]
pub(crate) mod cluster;
pub(crate) mod frontier;
pub(crate) mod pages;
pub(crate) mod table;
mod visited;

pub(crate) use visited::{Outbox, Store};

use crate::run::Control;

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

    /// Builds a search's tables under those limits that may keep it from starting.
    pub fn prepare<T>(&self, control: &Control, build: impl FnOnce(&Control) -> T) -> T {
        match (&self.cluster, &self.checkpoint) {
            // Its peers wait for it.
            (Some(_), _) => build(&Control::default()),
            // It reports the saved bounds even where no time is left.
            (None, Some(_)) => build(&control.memory_only()),
            (None, None) => build(control),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::checkpoint::{Identity, Plan};
    use super::*;
    use crate::run::{Limit, Limits, supervise};

    #[test]
    fn a_long_run_prepares_under_the_memory_limit() {
        const LIMIT: u64 = 1 << 50;
        let seen = supervise(&Limits { memory: Some(LIMIT), ..Limits::default() }, true, |control| {
            control.stop(Limit::Time);
            let identity = Identity { grammar: String::new(), query: String::new(), processes: 1 };
            let plan = Plan { directory: "saved".into(), identity, interval: Default::default() };
            let spilled = Storage { spill: Some("scratch".as_ref()), ..Storage::default() };
            let saved = Storage { checkpoint: Some(plan), ..Storage::default() };
            [spilled, saved].map(|storage| storage.prepare(control, |own| (own.memory_limit(), own.check().is_ok())))
        });
        assert_eq!(seen, Ok([(LIMIT, false), (LIMIT, true)]));
    }
}
