//! Lets engines, each on a thread of its own, share a given number of processors by taking turns.

use std::cell::Cell;
use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crossbeam::sync::{Parker, Unparker};
use parking_lot::Mutex;

use super::{Control, Halt, Loan};

const NAP: Duration = Duration::from_millis(1);

/// Of the engines in one lane, only so many run at a time.
pub(crate) struct Lane {
    queue: Mutex<Queue>,
    /// While it is recalled, none runs.
    pub loan: Loan,
}

struct Queue {
    free: usize,
    waiting: VecDeque<Unparker>,
}

/// An engine's view of the run: whether to stop, and when to let the others of its lane go.
pub(crate) struct Pace<'a> {
    pub control: &'a Control,
    lane: &'a Lane,
    parker: Parker,
    turn: Duration,
    turn_began: Cell<Instant>,
    /// Time used past earlier turns, paid back by passing, so that long steps win no larger share.
    debt: Cell<Duration>,
}

impl Lane {
    pub fn new(processors: usize) -> Self {
        Self::on_loan(processors, Loan::default())
    }

    pub fn on_loan(processors: usize, loan: Loan) -> Self {
        Self { queue: Mutex::new(Queue { free: processors, waiting: VecDeque::new() }), loan }
    }

    /// Waits for a processor. Engines get time in proportion to their `turn`.
    pub fn enter<'a>(&'a self, control: &'a Control, turn: Duration) -> Pace<'a> {
        let (parker, mut queue) = (Parker::new(), self.queue.lock());
        match queue.free.checked_sub(1) {
            Some(left) => queue.free = left,
            None => {
                queue.waiting.push_back(parker.unparker().clone());
                drop(queue);
                parker.park();
            }
        }
        Pace { control, lane: self, parker, turn, turn_began: Cell::new(Instant::now()), debt: Cell::default() }
    }
}

impl Pace<'_> {
    /// Lets others run if the turn is over, then reports whether to go on.
    pub fn poll(&self) -> Result<(), Halt> {
        while self.lane.loan.is_recalled() {
            self.control.check()?;
            let paused = Instant::now();
            std::thread::sleep(NAP);
            self.turn_began.set(self.turn_began.get() + paused.elapsed());
        }
        let mut used = self.turn_began.get().elapsed() + self.debt.get();
        if used >= self.turn {
            while used >= self.turn {
                self.control.check()?;
                self.pass();
                used -= self.turn;
            }
            self.debt.set(used);
            self.turn_began.set(Instant::now());
        }
        self.control.check()
    }

    fn pass(&self) {
        let mut queue = self.lane.queue.lock();
        let Some(next) = queue.waiting.pop_front() else { return };
        queue.waiting.push_back(self.parker.unparker().clone());
        drop(queue);
        next.unpark();
        self.parker.park();
    }
}

impl Drop for Pace<'_> {
    fn drop(&mut self) {
        let mut queue = self.lane.queue.lock();
        match queue.waiting.pop_front() {
            Some(next) => next.unpark(),
            None => queue.free += 1,
        }
    }
}
