//! The options of a cluster, and what its launcher says about this process.

use std::path::PathBuf;

use clap::{Args, ValueHint};
use sdg::{Error, Hosts};

use crate::cli::Console;

const OPEN_MPI_RANK: &str = "OMPI_COMM_WORLD_RANK";

#[derive(Args)]
#[command(next_help_heading = "Long runs")]
pub(super) struct Cluster {
    /// Share the search among the processes listed, one host[:port] a line. The traffic is not encrypted
    #[arg(long = "cluster", value_name = "HOSTFILE", value_hint = ValueHint::FilePath)]
    pub hosts: Option<PathBuf>,
    /// This process's line in the host file, from 0 [default: from Open MPI or Slurm]
    #[arg(long, value_name = "I", requires = "hosts")]
    rank: Option<usize>,
    /// Listen on this address, with or without a port [default: where the other hosts reach this one]
    #[arg(long, value_name = "ADDRESS", requires = "hosts")]
    listen: Option<String>,
    /// Admit only processes that have the secret in this file [default: $SDG_CLUSTER_SECRET, or none]
    #[arg(long, value_name = "PATH", requires = "hosts", value_hint = ValueHint::FilePath)]
    secret_file: Option<PathBuf>,
}

/// The processors that this process may use, and those of the machine, where Linux says.
fn processors() -> Option<(u32, u32)> {
    let count = |list: &str| {
        let size = |range: &str| {
            let (first, last) = range.split_once('-').unwrap_or((range, range));
            (last.parse::<u32>().ok()? + 1).checked_sub(first.parse().ok()?)
        };
        list.trim().split(',').map(size).sum::<Option<u32>>()
    };
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let allowed = count(status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:"))?)?;
    Some((allowed, count(&std::fs::read_to_string("/sys/devices/system/cpu/online").ok()?)?))
}

fn warn_of_binding(threads: Option<u32>, console: &Console) {
    let is_too_few = |&(allowed, all): &(u32, u32)| allowed < all && threads.is_none_or(|threads| allowed < threads);
    if let Some((allowed, all)) = std::env::var_os(OPEN_MPI_RANK).and_then(|_| processors()).filter(is_too_few) {
        console.warn(format!(
            "this rank is bound to {allowed} of the machine's {all} processors; `mpirun --bind-to none` lifts that"
        ));
    }
}

impl Cluster {
    /// The hosts of `--cluster`, if it is given. The console keeps a copy, so that the process waits for the others once
    /// it has printed everything.
    pub fn join(&self, threads: Option<u32>, console: &Console) -> Result<Option<Hosts>, Error> {
        let Some(path) = &self.hosts else { return Ok(None) };
        console.protect(Some(path));
        console.protect(self.secret_file.as_deref());
        let hosts = Hosts::open(path, self.rank)?;
        let hosts = if let Some(address) = &self.listen { hosts.listen(address) } else { hosts };
        let hosts = if let Some(path) = &self.secret_file { hosts.secret_file(path)? } else { hosts };
        warn_of_binding(threads, console);
        *console.hosts.lock() = Some(hosts.clone());
        Ok(Some(hosts))
    }
}
