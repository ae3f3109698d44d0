//! Runs one job on several threads, which are started only when first needed.

use std::sync::OnceLock;

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::run::Halt;

pub(crate) struct Workers {
    size: usize,
    /// `None` inside where the system refused the threads.
    pool: OnceLock<Option<ThreadPool>>,
}

impl Workers {
    pub fn new(size: usize) -> Self {
        Self { size, pool: OnceLock::new() }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Calls `job` with each of `0..members`, 0 on this thread, and returns the gravest halt.
    pub fn run(&self, members: usize, job: impl Fn(usize) -> Result<(), Halt> + Sync) -> Result<(), Halt> {
        let start = || ThreadPoolBuilder::new().num_threads(self.size - 1).build().ok();
        let Some(pool) = (members > 1).then(|| self.pool.get_or_init(start).as_ref()).flatten() else { return job(0) };
        let outcome = Mutex::new(Ok(()));
        let work = |member: usize| {
            if let Err(halt) = job(member) {
                let mut outcome = outcome.lock();
                if !matches!(*outcome, Err(Halt::Failed(_))) {
                    *outcome = Err(halt);
                }
            }
        };
        pool.in_place_scope(|scope| {
            (1..members).for_each(|member| scope.spawn(move |_| work(member)));
            work(0);
        });
        outcome.into_inner()
    }
}
