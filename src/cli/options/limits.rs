//! The limits on time and memory, and the signals that end a run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use clap::Args;
use sdg::{Error, Solver};
use sdg::{ErrorKind, Limit};
use signal_hook::consts::{SIGINT, SIGTERM};

use crate::cli::Console;

/// A bare number is seconds.
pub(super) fn parse_duration(text: &str) -> Result<Duration, String> {
    let seconds = text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds
        .or_else(|| humantime::parse_duration(text).ok())
        .ok_or_else(|| "write a time such as 90, 90s, 500ms, 10m or 2h".into())
}

/// Units are powers of 1024, as schedulers have them.
fn parse_bytes(text: &str) -> Result<u64, String> {
    let bytes = parse_size::Config::new().with_binary().parse_size(text.trim()).ok();
    bytes.filter(|&bytes| bytes >= 1 << 20).ok_or_else(|| "write a size of at least 1M, such as 256M or 4G".into())
}

#[derive(Args, Default)]
#[command(next_help_heading = "Limits")]
pub(crate) struct Limits {
    /// Stop after this long: 90s, 10m, 2h; a bare number is seconds
    #[arg(long, value_name = "TIME", value_parser = parse_duration)]
    pub time_limit: Option<Duration>,
    /// Stop before using more than this: 256M, 4G [default: 3/4 of what the machine or cgroup has free]
    #[arg(long, value_name = "SIZE", value_parser = parse_bytes)]
    pub memory_limit: Option<u64>,
}

/// A flag that SIGINT and SIGTERM raise from now on, in place of ending the process.
pub(crate) fn catch_signals() -> Arc<AtomicBool> {
    let flag = Arc::new(AtomicBool::new(false));
    // Where a handler is refused, the signal keeps its usual effect.
    [SIGINT, SIGTERM].into_iter().for_each(|signal| _ = signal_hook::flag::register(signal, flag.clone()));
    // Passing a limit on file size then fails the write, as a full disk does.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    flag
}

/// The limit that this error reports. Any other error is passed on.
pub(crate) fn limit_of(error: Error) -> Result<Limit, Error> {
    if let ErrorKind::Limit(limit) = error.kind() { Ok(limit) } else { Err(error) }
}

impl Limits {
    /// Gives the solver these limits, less the time that the command has already spent.
    fn set<'g, Subject>(&self, mut solver: Solver<'g, Subject>, console: &Console) -> Solver<'g, Subject> {
        if let Some(limit) = self.time_limit {
            solver = solver.time_limit(limit.saturating_sub(console.began.elapsed()));
        }
        if let Some(bytes) = self.memory_limit {
            solver = solver.memory_limit(bytes);
        }
        let console = console.clone();
        solver.on_warning(move |warning| console.warn(warning))
    }

    /// Does work that has no solver, such as reading, within these limits. A signal ends the process meanwhile.
    pub fn hold<T: Send + 'static>(
        &self,
        console: &Console,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> Result<T, Error> {
        self.set(Solver::default(), console).hold(work)
    }

    pub fn apply<'g, Subject>(&self, solver: Solver<'g, Subject>, console: &Console) -> Solver<'g, Subject> {
        console.follow(self.set(solver, console).interrupt(catch_signals()))
    }
}
