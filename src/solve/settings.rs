//! What a caller may set before a question.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{Engine, Solver};

impl Solver<'_> {
    /// Keeps this many threads busy; 0 is one for each core.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: NonZeroUsize::new(threads), ..self }
    }

    /// Chooses the engines.
    #[must_use]
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// Ends each call after this long.
    #[must_use]
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.limits.time = Some(limit);
        self
    }

    /// Ends a call before the whole process has more than this many resident bytes.
    #[must_use]
    pub fn memory_limit(mut self, bytes: u64) -> Self {
        self.limits.memory = Some(bytes);
        self
    }

    /// Ends a call once the flag is set, from another thread or a signal handler.
    #[must_use]
    pub fn interrupt(mut self, flag: Arc<AtomicBool>) -> Self {
        self.limits.interrupt = Some(flag);
        self
    }

    /// Writes the evidence for a certain answer to this file, for `sdg check`.
    #[must_use]
    pub fn certificate(self, path: impl Into<PathBuf>) -> Self {
        Self { certificate: Some(path.into()), ..self }
    }

    pub(crate) fn without_certificate(self) -> Self {
        Self { certificate: None, ..self }
    }
}
