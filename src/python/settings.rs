//! The keyword arguments of a call, as python/sdg/_options.py has checked and converted them.

use std::path::PathBuf;
use std::time::Duration;

use pyo3::prelude::*;

use crate::{Error, Hosts, Solver};

#[derive(FromPyObject)]
pub(super) struct Settings {
    pub nonterminal: Option<String>,
    time_limit: Option<f64>,
    memory_limit: Option<u64>,
    threads: Option<usize>,
    engine: Vec<String>,
    without: Vec<String>,
    certificate: Option<PathBuf>,
    spill: Option<PathBuf>,
    checkpoint: Option<PathBuf>,
    checkpoint_interval: f64,
    cluster: Option<PathBuf>,
    rank: Option<usize>,
    listen: Option<String>,
    secret_file: Option<PathBuf>,
}

/// Infinity is no limit.
fn duration(seconds: f64) -> Duration {
    Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX)
}

impl Settings {
    pub fn apply<Subject>(self, solver: Solver<'_, Subject>) -> Result<Solver<'_, Subject>, Error> {
        let solver = solver.engines(self.engine).without(self.without).threads(self.threads.unwrap_or(0));
        let solver = self.time_limit.map(duration).into_iter().fold(solver, Solver::time_limit);
        let solver = self.memory_limit.into_iter().fold(solver, Solver::memory_limit);
        let solver = self.certificate.into_iter().fold(solver, Solver::certificate);
        let (solver, interval) =
            (self.spill.into_iter().fold(solver, Solver::spill), duration(self.checkpoint_interval));
        let solver = self.checkpoint.into_iter().fold(solver, |solver, folder| solver.checkpoint(folder, interval));
        let Some(path) = self.cluster else { return Ok(solver) };
        let hosts = self.listen.into_iter().fold(Hosts::open(path, self.rank)?, Hosts::listen);
        Ok(solver.cluster(&self.secret_file.into_iter().try_fold(hosts, Hosts::secret_file)?))
    }
}
