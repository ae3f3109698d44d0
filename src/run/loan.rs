//! The threads that the search lends to the engines beside it.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

/// The search has its threads back for the end of each period. With only half of them all the time,
/// it would take more than twice as long as alone.
const PERIOD_MS: u128 = 100;
const RECALLED_MS: u128 = 25;

#[derive(Default)]
pub(crate) struct Loan {
    threads: AtomicUsize,
    /// When the periods began; `None` if the loan is never recalled.
    began: Option<Instant>,
    recalled: AtomicBool,
}

impl Loan {
    pub fn recallable() -> Self {
        Self { began: Some(Instant::now()), ..Self::default() }
    }

    pub fn lend(&self, threads: usize) {
        self.threads.store(threads, Relaxed);
    }

    /// The threads that the search must leave alone now.
    pub fn threads(&self) -> usize {
        if self.is_recalled() { 0 } else { self.threads.load(Relaxed) }
    }

    /// The search calls this between two rounds, so that the threads change hands with no wait.
    pub fn review(&self) {
        let is_due = self.began.is_some_and(|began| began.elapsed().as_millis() % PERIOD_MS >= PERIOD_MS - RECALLED_MS);
        if is_due != self.is_recalled() {
            self.recalled.store(is_due, Relaxed);
        }
    }

    /// For a search that has ended.
    pub fn release(&self) {
        self.recalled.store(false, Relaxed);
    }

    pub(super) fn is_recalled(&self) -> bool {
        self.recalled.load(Relaxed)
    }
}
