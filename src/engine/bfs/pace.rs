//! Tells the scheduler whether a breadth-first search looks like ending.

use std::time::Duration;

use crate::run::Budget;

/// After this long, a search whose levels grow by this factor is far from its end.
const TRIAL: Duration = Duration::from_millis(600);
const FAST_GROWTH: f64 = 1.8;

/// The states there were when each of the last two levels was closed.
#[derive(Default)]
pub(super) struct Pace(u64, u64);

impl Pace {
    /// Takes the number of states so far, and returns that of the new level.
    pub fn close_level(&mut self, states: u64, budget: &Budget<'_>) -> u64 {
        let (last_level, new_level) = (self.1.saturating_sub(self.0), states.saturating_sub(self.1));
        *self = Self(self.1, states);
        budget.set_promising(budget.elapsed() < TRIAL || new_level as f64 <= FAST_GROWTH * last_level as f64);
        new_level
    }
}
