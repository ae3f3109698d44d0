//! Lets several engines share one thread's worth of processor time by passing a baton.

use std::cell::{Cell, RefCell};
use std::time::{Duration, Instant};

use parking_lot::{Mutex, MutexGuard};

use super::{Control, Halt};

/// Of the engines in one lane, one runs at a time.
#[derive(Default)]
pub(crate) struct Lane(Mutex<()>);

/// An engine's view of the run: whether to stop, and when to let the others of its lane go.
pub(crate) struct Pace<'a> {
    pub control: &'a Control,
    /// Owns the baton, and lets a waiting engine have it once.
    pass: Box<dyn Fn() + 'a>,
    turn: Duration,
    turn_began: Cell<Instant>,
    /// Time used past earlier turns, paid back by passing, so that long steps win no larger share.
    debt: Cell<Duration>,
}

impl Lane {
    /// Waits for the baton. Engines get time in proportion to their `turn`.
    pub fn enter<'a>(&'a self, control: &'a Control, turn: Duration) -> Pace<'a> {
        let baton = RefCell::new(self.0.lock());
        let pass = Box::new(move || MutexGuard::bump(&mut baton.borrow_mut()));
        Pace { control, pass, turn, turn_began: Cell::new(Instant::now()), debt: Cell::default() }
    }
}

impl Pace<'_> {
    /// Passes the baton if the turn is over, then reports whether to go on.
    pub fn poll(&self) -> Result<(), Halt> {
        let mut used = self.turn_began.get().elapsed() + self.debt.get();
        if used >= self.turn {
            while used >= self.turn {
                self.control.check()?;
                (self.pass)();
                used -= self.turn;
            }
            self.debt.set(used);
            self.turn_began.set(Instant::now());
        }
        self.control.check()
    }
}
