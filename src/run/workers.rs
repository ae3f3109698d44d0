//! Runs one job on several threads. All tasks of a run share one pool, which starts when it is first needed.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use parking_lot::Mutex;
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Halt;

#[derive(Default)]
struct SharedThreads {
    /// The callers' own threads count too, so the pool has one less.
    size: usize,
    /// `None` inside where the system refused the threads.
    threads: OnceLock<Option<ThreadPool>>,
    is_refusal_news: AtomicBool,
}

#[derive(Clone, Default)]
pub(crate) struct Workers {
    size: usize,
    pool: Arc<SharedThreads>,
}

impl Workers {
    pub fn new(size: usize) -> Self {
        Self { size, pool: Arc::new(SharedThreads { size, ..SharedThreads::default() }) }
    }

    /// The same pool, for a task that can use only so many threads.
    pub fn at_most(self, size: usize) -> Self {
        Self { size: self.size.min(size), ..self }
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// True once, if the system refused the pool's threads.
    pub(super) fn take_refusal(&self) -> bool {
        self.pool.is_refusal_news.swap(false, Relaxed)
    }

    /// Calls `job` with each number below `members`, all at once, and with 0 on this thread. If several halt, a failure
    /// is returned before a limit. The jobs must take their work from a shared supply, since only 0 runs where the
    /// system refuses threads.
    pub fn run(&self, members: usize, job: impl Fn(usize) -> Result<(), Halt> + Sync) -> Result<(), Halt> {
        let start = || {
            let threads = ThreadPoolBuilder::new().num_threads(self.pool.size - 1).build().ok();
            self.pool.is_refusal_news.store(threads.is_none(), Relaxed);
            threads
        };
        let Some(pool) = (members > 1).then(|| self.pool.threads.get_or_init(start).as_ref()).flatten() else {
            return job(0);
        };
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
