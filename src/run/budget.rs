//! One task's part of a run: its threads, its memory, and when it must stop.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use crossbeam::atomic::AtomicCell;
use parking_lot::Mutex;

use super::control::SMALL_BYTES;
use super::scheduler::{Request, TIME_SLICE};
use super::{Control, Halt, Scheduler, Workers};

/// What is left of a task's share while it shows no sign of closing the gap.
const STALLED_PART: f64 = 1.0 / 16.0;
/// A task that has just moved a bound gets this many times its share. That fades as the run goes on: by the time the
/// run is this many times as old, the task has its plain share again.
const REWARD: f64 = 4.0;
/// Stopping a task frees its memory only after a moment, in which the limit must not end the others.
const OVERRUN_WHILE_EVICTING: f64 = 1.0 / 8.0;
/// Writing states to disk takes longer still.
const OVERRUN_WHILE_SPILLING: f64 = 1.0 / 4.0;

/// When a task last moved a bound.
#[derive(Clone, Copy, Default)]
struct Success {
    /// The time of that success, in nanoseconds since the run began and since the task began.
    in_run: u64,
    in_task: u64,
}

pub(crate) struct Budget<'a> {
    pub control: &'a Control,
    scheduler: Arc<Scheduler>,
    task: usize,
    request: Mutex<Request>,
    held: AtomicCell<usize>,
    /// The most processors wanted since the last call to the scheduler, and at that call.
    wanted: AtomicCell<usize>,
    announced: AtomicCell<usize>,
    created: Instant,
    /// Nanoseconds after `created`.
    slice_began: AtomicCell<u64>,
    promising_until: AtomicCell<u64>,
    success: AtomicCell<Success>,
    preemptions: AtomicCell<u32>,
    /// Nanoseconds of all processors, in the slices that have ended.
    used: AtomicCell<u64>,
    /// Bytes that the task has reserved, and may not have taken yet.
    reserved: AtomicCell<u64>,
}

impl<'a> Budget<'a> {
    /// The task gets its first processor in its first [`Budget::poll`].
    pub fn new(scheduler: &Arc<Scheduler>, share: f64, control: &'a Control) -> Self {
        let request = Request { share, processors: 1, bytes: Some(0) };
        control.allow_overrun(OVERRUN_WHILE_EVICTING);
        Self {
            control,
            scheduler: scheduler.clone(),
            task: scheduler.add(request),
            request: Mutex::new(request),
            held: AtomicCell::new(0),
            wanted: AtomicCell::new(1),
            announced: AtomicCell::new(0),
            created: Instant::now(),
            slice_began: AtomicCell::new(0),
            promising_until: AtomicCell::new(u64::MAX),
            success: AtomicCell::default(),
            preemptions: AtomicCell::new(0),
            used: AtomicCell::new(0),
            reserved: AtomicCell::new(0),
        }
    }

    /// For work that shares its threads with no other.
    pub fn alone(threads: usize, control: &'a Control) -> Self {
        Self::new(&Arc::new(Scheduler::new(threads)), 1.0, control)
    }

    /// The most that [`Budget::threads`] can give.
    pub fn most_threads(&self) -> usize {
        self.scheduler.processors()
    }

    /// The threads that all tasks of the run share.
    pub fn workers(&self) -> Workers {
        self.scheduler.workers.clone()
    }

    /// How many of the `wanted` threads the task may use now. Wanting more counts from the next poll.
    pub fn threads(&self, wanted: usize) -> usize {
        self.wanted.store(self.wanted.load().max(wanted.min(self.most_threads())));
        self.held.load().min(wanted).max(1)
    }

    /// A task that shows no sign of closing the gap keeps only a part of its share.
    pub fn set_promising(&self, is_promising: bool) {
        self.promising_until.store(if is_promising { u64::MAX } else { 0 });
    }

    /// The task counts as promising for this long, unless it says more.
    pub fn set_promising_for(&self, time: Duration) {
        self.promising_until.store(self.now() + time.as_nanos() as u64);
    }

    /// Raises the task's share for a while, since it has moved a bound. `run_time` is the age of the whole run.
    pub fn reward(&self, run_time: Duration) {
        self.success.store(Success { in_run: run_time.as_nanos() as u64, in_task: self.now() });
    }

    /// The multiple of its share that the task gets now.
    fn standing(&self) -> f64 {
        let (now, Success { in_run, in_task }) = (self.now(), self.success.load());
        let by_own_word = if now > self.promising_until.load() { STALLED_PART } else { 1.0 };
        let run_time = in_run + now.saturating_sub(in_task);
        by_own_word.max(REWARD * in_run as f64 / run_time.max(1) as f64)
    }

    /// Since the task began.
    pub fn elapsed(&self) -> Duration {
        self.created.elapsed()
    }

    /// For how long the task has held processors, summed over them. Until its first poll it counts as holding one.
    pub fn processor_time(&self) -> Duration {
        Duration::from_nanos(self.used.load() + (self.now() - self.slice_began.load()) * self.held.load().max(1) as u64)
    }

    /// As [`Budget::poll`], for a task that now holds about so many bytes in all.
    /// When memory is short, the task that holds most is stopped first.
    pub fn poll_holding(&self, bytes: u64) -> Result<(), Halt> {
        if let Some(held) = &mut self.request.lock().bytes {
            *held = bytes;
        }
        self.poll()
    }

    /// As [`Budget::poll`], for a task that is about to take so many more bytes in one step. It fails if they would
    /// pass the limit. Until the task's next time slice, they also count against what other tasks reserve.
    pub fn reserve(&self, more: u64) -> Result<(), Halt> {
        let held = self.request.lock().bytes.unwrap_or(0);
        self.poll_holding(held + more)?;
        if more <= SMALL_BYTES {
            return Ok(());
        }
        self.control.afford(more + self.set_reserved(more))
    }

    /// Returns what the other tasks have reserved.
    fn set_reserved(&self, bytes: u64) -> u64 {
        let mut all = self.scheduler.reserved.lock();
        let others = *all - self.reserved.swap(bytes);
        *all = others + bytes;
        others
    }

    /// For a task that goes to disk as it nears the memory limit. It is never evicted.
    pub fn spills_to_disk(&self) {
        self.request.lock().bytes = None;
        self.control.allow_overrun(OVERRUN_WHILE_SPILLING);
    }

    fn now(&self) -> u64 {
        self.created.elapsed().as_nanos() as u64
    }

    /// Whether the task's threads should finish their round, so that it can poll.
    pub fn is_due(&self) -> bool {
        self.wanted.load() > self.announced.load()
            || self.scheduler.preemptions.load(Relaxed) != self.preemptions.load()
            || self.now() - self.slice_began.load() >= TIME_SLICE.as_nanos() as u64
            || (self.control.is_short_of_memory() && self.request.lock().bytes.is_some())
    }

    /// Lets other tasks run if it is their turn, then reports whether to go on.
    pub fn poll(&self) -> Result<(), Halt> {
        if self.is_due() {
            self.set_reserved(0);
            let used = Duration::from_nanos(self.now() - self.slice_began.load());
            self.announced.store(self.wanted.swap(1));
            let mut request = Request { processors: self.announced.load(), ..*self.request.lock() };
            request.share *= self.standing();
            self.used.store(self.processor_time().as_nanos() as u64);
            let granted = self.scheduler.call_in(self.task, used, request, self.control);
            self.slice_began.store(self.now());
            self.held.store(granted?);
            self.preemptions.store(self.scheduler.preemptions.load(Relaxed));
        }
        self.control.check()
    }
}

impl Drop for Budget<'_> {
    fn drop(&mut self) {
        if self.scheduler.workers.take_refusal() {
            self.control.warn("the system refused more threads, so each engine had only one");
        }
        self.set_reserved(0);
        self.scheduler.remove(self.task, self.control);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::run::{Limit, Limits};

    #[test]
    fn moving_a_bound_outweighs_a_lack_of_promise_until_it_fades() {
        let control = &Control::default();
        let budget = Budget::alone(1, control);
        assert_eq!(budget.standing(), 1.0);
        budget.set_promising(false);
        budget.reward(Duration::from_secs(1_000_000));
        assert!(budget.standing() > 0.99 * REWARD);
        budget.reward(Duration::from_nanos(1));
        std::thread::sleep(Duration::from_millis(1));
        assert_eq!(budget.standing(), STALLED_PART);
    }

    #[test]
    fn two_tasks_cannot_reserve_the_same_memory() {
        // So large that what the process really holds does not count.
        const TEBIBYTE: u64 = 1 << 40;
        let control = &Control::new(Limits { memory: Some(10 * TEBIBYTE), ..Limits::default() });
        let scheduler = &Arc::new(Scheduler::new(2));
        let [first, second] = [(); 2].map(|()| Budget::new(scheduler, 1.0, control));
        first.reserve(6 * TEBIBYTE).unwrap();
        first.reserve(7 * TEBIBYTE).unwrap();
        assert!(matches!(second.reserve(6 * TEBIBYTE), Err(Halt::Limit(Limit::Memory))));
        second.reserve(2 * TEBIBYTE).unwrap();
        drop(first);
        second.reserve(9 * TEBIBYTE).unwrap();
    }
}
