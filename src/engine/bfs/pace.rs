//! Tells the scheduler whether a breadth-first search looks like ending.

use std::time::Duration;

use crate::run::Budget;

/// A search that has run this long, and whose levels still grow by this factor, counts as far from its end.
const TRIAL: Duration = Duration::from_millis(600);
const FAST_GROWTH: f64 = 1.8;
/// The factor for the sparse search, which is higher. Its grammars have long rules, and on two letters the levels
/// double until the words are as long as the rules.
const FAST_SPARSE_GROWTH: f64 = 2.5;

pub(super) struct Pace {
    /// The states there were when each of the last two levels was closed.
    states: (u64, u64),
    fast_growth: f64,
    is_last_level_fast: bool,
    trial: Duration,
}

impl Pace {
    pub const PACKED: Self = Self { states: (0, 0), fast_growth: FAST_GROWTH, is_last_level_fast: false, trial: TRIAL };
    pub const SPARSE: Self =
        Self { states: (0, 0), fast_growth: FAST_SPARSE_GROWTH, is_last_level_fast: false, trial: TRIAL };

    /// Takes the number of states so far, and returns that of the new level.
    pub fn close_level(&mut self, states: u64, budget: &Budget<'_>) -> u64 {
        let new_level = states.saturating_sub(self.states.1);
        self.is_last_level_fast = self.grows_fast(states);
        self.states = (self.states.1, states);
        self.watch(states, budget);
        new_level
    }

    /// Judges the search in the middle of a level. On a large alphabet, one level can last longer than the whole run.
    pub fn watch(&self, states: u64, budget: &Budget<'_>) {
        budget.set_promising(!self.is_stalled(states, budget));
    }

    pub fn is_stalled(&self, states: u64, budget: &Budget<'_>) -> bool {
        budget.elapsed() >= self.trial && (self.is_last_level_fast || self.grows_fast(states))
    }

    /// For a search that resumes, and was stalled when it was saved.
    pub fn without_trial(self) -> Self {
        Self { trial: Duration::ZERO, is_last_level_fast: true, ..self }
    }

    fn grows_fast(&self, states: u64) -> bool {
        let last_level = self.states.1.saturating_sub(self.states.0);
        states.saturating_sub(self.states.1) as f64 > self.fast_growth * last_level as f64
    }
}
