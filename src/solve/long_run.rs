//! Opens what a long run needs beyond memory: its checkpoint and its cluster.

use std::path::PathBuf;
use std::time::Duration;

use super::Solver;
use crate::automaton::packed::Layout;
use crate::automaton::{Rules, Slots};
use crate::engine::bfs::Setup;
use crate::engine::{cycle, sparse};
use crate::error::Result;
use crate::run::{Control, Halt};
use crate::store::checkpoint::{Checkpoint, Identity};
use crate::store::cluster::{Cluster, Hosts};

#[derive(Debug, Clone, Default)]
pub(crate) struct LongRun {
    pub spill: Option<PathBuf>,
    /// The folder, and the time between saves.
    pub checkpoint: Option<(PathBuf, Duration)>,
    pub hosts: Option<Hosts>,
}

impl Solver<'_> {
    fn identity(&self, question: &str) -> Result<Identity> {
        let query = format!("{question} -n {}", &self.grammar.nonterminals[self.target()?]);
        Ok(Identity {
            grammar: self.grammar.fingerprint(),
            query,
            processes: self.long_run.hosts.as_ref().map_or(1, |hosts| hosts.addresses.len()),
        })
    }

    pub(super) fn open_checkpoint(&self, question: &str, encoding: impl FnOnce() -> u32) -> Result<Option<Checkpoint>> {
        let Some((directory, interval)) = &self.long_run.checkpoint else { return Ok(None) };
        let directory = self
            .long_run
            .hosts
            .as_ref()
            .map_or(directory.clone(), |hosts| directory.join(format!("rank-{}", hosts.rank)));
        Checkpoint::open(&directory, self.identity(question)?, encoding(), *interval).map(Some)
    }

    pub(super) fn join_cluster(&self, question: &str, control: &Control) -> Result<Option<Cluster>, Halt> {
        let Some(hosts) = &self.long_run.hosts else { return Ok(None) };
        let word = |given: bool| if given { "with" } else { "without" };
        let options = format!(
            "{} --checkpoint, {} --certificate",
            word(self.long_run.checkpoint.is_some()),
            word(self.certificate.is_some())
        );
        Cluster::join(hosts, &self.identity(question)?, &options, control).map(Some)
    }

    /// Whether the one-letter search applies. It needs no slots.
    pub(super) fn follows_orbit(&self, rules: &Rules<'_>) -> bool {
        cycle::suits(rules) && self.tuning.sparse.is_none()
    }

    /// Only packed states can go to disk or to another process.
    pub(super) fn prefers_sparse(&self, slots: &Slots, layout: &Layout) -> bool {
        let LongRun { spill, checkpoint, hosts } = &self.long_run;
        let in_memory = spill.is_none() && checkpoint.is_none() && hosts.is_none();
        in_memory && self.tuning.sparse.unwrap_or_else(|| sparse::suits(slots, layout.width))
    }

    pub(super) fn bfs_setup<'a>(
        &'a self,
        checkpoint: Option<Checkpoint>,
        cluster: Option<&'a mut Cluster>,
    ) -> Setup<'a> {
        let (simd, state_bytes, spill) = (self.tuning.simd, self.tuning.budget, self.long_run.spill.as_deref());
        Setup { simd, state_bytes, spill, checkpoint, cluster }
    }
}
