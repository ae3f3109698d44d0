//! Opens what a long run needs beyond memory: its checkpoint and its cluster.

use std::path::PathBuf;
use std::time::Duration;

use super::Solver;
use crate::error::Result;
use crate::run::{Control, Halt};
use crate::store::Storage;
use crate::store::checkpoint::{Identity, Plan};
use crate::store::cluster::{Cluster, Hosts};

#[derive(Clone, Default)]
pub(crate) struct LongRun {
    pub spill: Option<PathBuf>,
    /// The folder, and the time between saves.
    pub checkpoint: Option<(PathBuf, Duration)>,
    pub hosts: Option<Hosts>,
}

impl LongRun {
    /// Whether this process writes the certificate.
    pub fn is_leader(&self) -> bool {
        self.hosts.as_ref().is_none_or(|hosts| hosts.rank() == 0)
    }

    pub fn is_in_memory(&self) -> bool {
        self.spill.is_none() && self.checkpoint.is_none() && self.hosts.is_none()
    }
}

impl Solver<'_> {
    fn identity(&self, question: &str) -> Result<Identity> {
        let query = format!("{question} -n {}", &self.subject.nonterminals[self.target()?]);
        Ok(Identity {
            grammar: self.subject.fingerprint(),
            query,
            processes: self.settings.long_run.hosts.as_ref().map_or(1, Hosts::processes),
        })
    }

    pub(super) fn storage<'s>(&'s self, question: &str, cluster: Option<&'s mut Cluster>) -> Result<Storage<'s>> {
        let LongRun { spill, checkpoint, hosts } = &self.settings.long_run;
        let plan = |(directory, interval): &(PathBuf, Duration)| {
            let directory =
                hosts.as_ref().map_or(directory.clone(), |hosts| directory.join(format!("rank-{}", hosts.rank())));
            self.identity(question).map(|identity| Plan { directory, identity, interval: *interval })
        };
        let checkpoint = checkpoint.as_ref().map(plan).transpose()?;
        Ok(Storage {
            state_bytes: self.settings.tuning.state_bytes,
            spill: spill.as_deref(),
            checkpoint,
            cluster,
            share: None,
        })
    }

    /// For an answer that needed no search, so that the processes still end together.
    pub(crate) fn meet_cluster(&self) -> Result<()> {
        let meet = |solver: &Solver<'_>, control: &Control| {
            if let Some(cluster) = solver.join_cluster("no search", control)? {
                cluster.leave();
            }
            Ok(())
        };
        self.supervise(meet).or_else(|halt| halt.into_limit().map(drop))
    }

    pub(super) fn join_cluster(&self, question: &str, control: &Control) -> Result<Option<Cluster>, Halt> {
        let Some(hosts) = &self.settings.long_run.hosts else { return Ok(None) };
        let word = |given: bool| if given { "with" } else { "without" };
        let options = format!(
            "{} --checkpoint, {} --certificate",
            word(self.settings.long_run.checkpoint.is_some()),
            word(self.settings.certificate.is_some())
        );
        Cluster::join(hosts, &self.identity(question)?, &options, control).map(Some)
    }
}
