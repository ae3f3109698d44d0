//! How a batch runs its instances, and which earlier rows it may keep beside its own.

use std::time::Duration;

use itertools::Itertools;
use sdg::{Error, shorten};

use super::record::{Record, VERSION};
use crate::cli::options::{Engines, Limits};

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);

pub(super) struct Setup {
    /// The engines that the options choose, sorted, so that equal choices compare equal.
    engines: String,
    threads: u32,
    pub time_limit: Duration,
    memory_limit: Option<u64>,
}

impl Setup {
    pub fn new(engines: &Engines, threads: Option<u32>, limits: &Limits) -> Self {
        let list = |names: &[String]| names.iter().sorted().dedup().join(",");
        let without =
            if engines.without.is_empty() { String::new() } else { format!(" without {}", list(&engines.without)) };
        let cores = || std::thread::available_parallelism().map_or(1, |cores| cores.get() as u32);
        Self {
            engines: list(&engines.engine) + &without,
            threads: threads.unwrap_or_else(cores),
            time_limit: limits.time_limit.unwrap_or(DEFAULT_TIME_LIMIT),
            memory_limit: limits.memory_limit,
        }
    }

    /// The options that give a child these threads and limits.
    pub fn options(&self) -> Vec<String> {
        let mut options =
            vec![format!("--threads={}", self.threads), format!("--time-limit={}", self.time_limit.as_secs_f64())];
        options.extend(self.memory_limit.map(|bytes| format!("--memory-limit={bytes}")));
        options
    }

    pub fn stamp(&self, record: &mut Record) {
        record.version = Some(VERSION);
        record.engines = Some(self.engines.clone());
        record.threads = Some(self.threads);
        record.time_limit = Some(self.time_limit.as_secs_f64());
        record.memory_limit = self.memory_limit;
        record.release = Some(env!("CARGO_PKG_VERSION").into());
    }

    /// Fails if the row was run with other engines or threads, since its time would not compare with this run's.
    pub fn require_alike(&self, record: &Record) -> Result<(), Error> {
        let (Some(engines), Some(threads)) = (&record.engines, record.threads) else { return Ok(()) };
        if (engines, threads) == (&self.engines, self.threads) {
            return Ok(());
        }
        let (file, engines) = (shorten(&record.file), shorten(engines));
        let own = format!("this run has `{}` and --threads {}", self.engines, self.threads);
        Err(Error::new(format!("`{file}` was run with the engines `{engines}` and --threads {threads}, and {own}"))
            .help("give the same --engine, --without and --threads, or write to another file and --compare the two"))
    }

    /// Whether a limit left the row unknown, and this run has a higher one.
    pub fn could_do_better(&self, record: &Record) -> bool {
        let Some(seconds) = record.time_limit.filter(|_| record.status == "unknown") else { return false };
        // Nothing is known of the default's size, so it may be more or less than any other limit.
        let has_more_memory = match (record.memory_limit, self.memory_limit) {
            (Some(then), Some(now)) => now > then,
            (then, now) => then != now,
        };
        match record.limit.as_deref() {
            // Engines that lack memory step aside, and leave the others to meet the time limit.
            Some("time") => has_more_memory || self.time_limit.as_secs_f64() > seconds,
            Some("interrupt") => true,
            _ => has_more_memory,
        }
    }

    /// Whether the row was run with these very engines, threads and limits.
    pub fn made(&self, record: &Record) -> bool {
        let mut stamped = record.clone();
        self.stamp(&mut stamped);
        stamped == *record
    }
}
