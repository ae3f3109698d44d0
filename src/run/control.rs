//! The limits of a computation, and the handle through which it learns that it must stop.

use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::{Duration, Instant};

use crossbeam::atomic::AtomicCell;

use parking_lot::Mutex;

use super::memory;
use crate::error::{Error, ErrorKind, Limit};

/// How long past the time limit a result may still be written down.
const OVERTIME: Duration = Duration::from_millis(250);

/// So few bytes may always be taken. The watcher sees them soon enough.
pub(super) const SMALL_BYTES: u64 = 1 << 20;

/// Why a computation returned early.
#[derive(Debug)]
pub(crate) enum Halt {
    /// Its result is no longer needed.
    Settled,
    Limit(Limit),
    Failed(Error),
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

impl Halt {
    /// The limit that was reached, or the failure as an error. It is for work that runs alone, which nothing can call
    /// off.
    pub fn into_limit(self) -> Result<Limit, Error> {
        match self {
            Self::Limit(limit) => Ok(limit),
            Self::Failed(error) => Err(error),
            Self::Settled => Err(Error::internal("a search was called off without an answer")),
        }
    }
}

/// For a call that has no partial result.
impl From<Halt> for Error {
    fn from(halt: Halt) -> Self {
        let ended = |limit| Self::of(ErrorKind::Limit(limit), format!("{limit} ended the run"));
        halt.into_limit().map_or_else(|error| error, ended)
    }
}

/// How far a run has come.
#[derive(Debug, Clone, Copy, Default)]
#[non_exhaustive]
pub struct Progress {
    /// The length of the words that the search has reached.
    pub depth: u64,
    /// The states visited.
    pub states: u64,
    /// A value that some word has.
    pub lower: Option<u32>,
    /// No word has a higher value.
    pub upper: Option<u32>,
    /// Resident bytes of the process.
    pub memory: u64,
}

pub(crate) type Observer = Arc<dyn Fn(Progress) + Send + Sync>;

pub(crate) type Remarks = Arc<dyn Fn(&str) + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    /// Resident bytes; `None` is a safe share of the machine.
    pub memory: Option<u64>,
    pub interrupt: Option<Arc<AtomicBool>>,
    /// Set once the result is no longer needed.
    pub called_off: Option<Arc<AtomicBool>>,
    pub observer: Option<Observer>,
    pub warn: Option<Remarks>,
    pub log: Option<Remarks>,
    /// The number of other processes of a cluster on this machine. The default memory limit is divided among all of
    /// them.
    pub rivals: u64,
    /// Set by each call, from its solver.
    pub threads: usize,
}

thread_local! {
    /// The limit that the work of [`Control::stoppable`] on this thread has reached.
    static REACHED: RefCell<Option<Arc<AtomicCell<Option<Limit>>>>> = const { RefCell::new(None) };
}

/// Lets a limit stop a reader's inner loop, which has no result to return an error in. `count` is the number of steps
/// taken, and only every 4096th looks. At a limit this unwinds to the enclosing [`Control::stoppable`]. Outside one it
/// does nothing.
#[inline]
pub(crate) fn give_up_if_stopped(count: usize) {
    if cfg!(panic = "unwind")
        && count.is_multiple_of(4096)
        && let Some(limit) = REACHED.with_borrow(|reached| reached.as_ref()?.load())
    {
        resume_unwind(Box::new(limit));
    }
}

/// The handle through which a computation learns that it must stop.
#[derive(Default)]
pub(crate) struct Control {
    limits: Limits,
    deadline: Option<Instant>,
    /// The first limit reached; never cleared.
    reached: Arc<AtomicCell<Option<Limit>>>,
    settled: AtomicBool,
    /// When to stop with a limit, or with `None` to call off the work.
    alarms: Mutex<Vec<(Instant, Option<Limit>)>>,
    overtime_is_over: AtomicBool,
    short_of_memory: AtomicBool,
    /// By how many bytes the memory limit may be passed before the whole run ends.
    overrun: AtomicU64,
    pub depth: AtomicCell<u64>,
    pub states: AtomicCell<u64>,
    pub bounds: AtomicCell<(Option<u32>, Option<u32>)>,
}

impl Control {
    pub(super) fn new(limits: Limits) -> Self {
        Self { deadline: limits.time.and_then(|time| Instant::now().checked_add(time)), limits, ..Self::default() }
    }

    /// For work that must not be stopped, but may still be refused memory.
    pub fn memory_only(&self) -> Self {
        Self::new(Limits { memory: Some(self.memory_limit()), ..Limits::default() })
    }

    /// Runs work that builds grammars or automata and shares nothing, and ends it soon after a limit. Left behind, it
    /// would go on taking memory in a process that outlives the call.
    pub fn stoppable<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Halt> {
        REACHED.set(Some(self.reached.clone()));
        let outcome = catch_unwind(AssertUnwindSafe(work));
        REACHED.set(None);
        match outcome.map_err(|panic| panic.downcast::<Limit>()) {
            Ok(result) => Ok(result?),
            Err(Ok(limit)) => Err(Halt::Limit(*limit)),
            Err(Err(panic)) => resume_unwind(panic),
        }
    }

    fn is_interrupted(&self) -> bool {
        self.limits.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    pub(super) fn watch_clock_and_flags(&self, started: Instant) {
        if self.is_interrupted() {
            self.stop(Limit::Interrupt);
        }
        if self.limits.called_off.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            self.settle();
        }
        if let Some(overtime) = self.limits.time.and_then(|time| started.elapsed().checked_sub(time)) {
            self.stop(Limit::Time);
            self.overtime_is_over.fetch_or(overtime >= OVERTIME, Ordering::Relaxed);
        }
        for (_, limit) in self.alarms.lock().extract_if(.., |alarm| alarm.0 <= Instant::now()) {
            match limit {
                Some(limit) => self.stop(limit),
                None => self.settle(),
            }
        }
    }

    /// Returns the resident bytes.
    pub(super) fn measure_memory(&self) -> u64 {
        let (memory, limit) = (memory::resident(), self.memory_limit());
        self.short_of_memory.store(memory > limit, Ordering::Relaxed);
        if memory > limit.saturating_add(self.overrun.load(Ordering::Relaxed)) {
            self.stop(Limit::Memory);
        }
        memory
    }

    /// As [`Control::measure_memory`], with a report of progress.
    pub(super) fn watch_memory(&self) -> u64 {
        let memory = self.measure_memory();
        if let Some(observer) = &self.limits.observer {
            let (lower, upper) = self.bounds.load();
            observer(Progress { depth: self.depth.load(), states: self.states.load(), lower, upper, memory });
        }
        memory
    }

    pub fn memory_limit(&self) -> u64 {
        self.limits.memory.unwrap_or_else(|| memory::default_limit() / (1 + self.limits.rivals))
    }

    /// The bytes that may still be taken.
    pub fn memory_left(&self) -> u64 {
        self.memory_limit().saturating_sub(memory::resident())
    }

    /// Refuses an allocation of `bytes` that would pass the limit before the watcher could see it.
    /// It is for code that has no budget. An engine calls `Budget::reserve`.
    pub fn afford(&self, bytes: u64) -> Result<(), Halt> {
        if bytes > SMALL_BYTES && bytes > self.memory_left() { Err(Halt::Limit(Limit::Memory)) } else { Ok(()) }
    }

    /// Lets resident memory pass the limit by this `part` of it, for work that frees memory when it is short.
    pub(super) fn allow_overrun(&self, part: f64) {
        self.overrun.fetch_max((self.memory_limit() as f64 * part) as u64, Ordering::Relaxed);
    }

    pub(super) fn is_short_of_memory(&self) -> bool {
        self.short_of_memory.load(Ordering::Relaxed)
    }

    pub fn warn(&self, warning: &str) {
        if let Some(warn) = &self.limits.warn {
            warn(warning);
        }
    }

    /// The line is made only if somebody listens.
    pub fn log(&self, line: impl FnOnce() -> String) {
        if let Some(log) = &self.limits.log {
            log(&line());
        }
    }

    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// For work that has no budget, such as writing or checking a certificate.
    pub fn threads(&self) -> usize {
        self.limits.threads.max(1)
    }

    pub fn has_time_limit(&self) -> bool {
        self.limits.time.is_some()
    }

    pub fn stop(&self, limit: Limit) {
        let _ = self.reached.compare_exchange(None, Some(limit));
    }

    /// Calls off all remaining work.
    pub fn settle(&self) {
        self.settled.store(true, Ordering::Relaxed);
    }

    pub fn settle_after(&self, delay: Duration) {
        self.alarms.lock().push((Instant::now() + delay, None));
    }

    pub fn stop_after(&self, delay: Duration, limit: Limit) {
        self.alarms.lock().push((Instant::now() + delay, Some(limit)));
    }

    /// Allows more work after the question was settled.
    pub fn reopen(&self) {
        self.alarms.lock().clear();
        self.settled.store(false, Ordering::Relaxed);
    }

    pub fn reached(&self) -> Option<Limit> {
        self.reached.load()
    }

    pub(super) fn end_overtime(&self) {
        self.overtime_is_over.store(true, Ordering::Relaxed);
    }

    /// For work that goes on past a time limit, as a last save does.
    pub fn check_interrupt(&self) -> Result<(), Halt> {
        if self.is_interrupted() { Err(Halt::Limit(Limit::Interrupt)) } else { Ok(()) }
    }

    /// As [`Control::check`] for writing down a result, which may take a moment past the time limit.
    pub fn check_overtime(&self) -> Result<(), Halt> {
        self.check_interrupt()?;
        if self.overtime_is_over.load(Ordering::Relaxed) { Err(Halt::Limit(Limit::Time)) } else { Ok(()) }
    }

    /// Fails once the work is called off or a limit is reached. It is cheap enough for an inner loop.
    #[inline]
    pub fn check(&self) -> Result<(), Halt> {
        if self.settled.load(Ordering::Relaxed) {
            return Err(Halt::Settled);
        }
        self.reached().map_or(Ok(()), |limit| Err(Halt::Limit(limit)))
    }
}
