//! What the processes of a search tell each other between two rounds.

use serde::{Deserialize, Serialize};

use super::sweep::Hit;
use crate::automaton::Capped;
use crate::run::{Halt, Limit};

#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(super) enum Stop {
    Settled,
    Limit(Limit),
}

impl Stop {
    /// Separates the halts that all processes make together from failures, which end this one at once.
    pub fn of<T>(outcome: Result<T, Halt>) -> Result<Option<Self>, Halt> {
        match outcome {
            Ok(_) => Ok(None),
            Err(Halt::Settled) => Ok(Some(Self::Settled)),
            Err(Halt::Limit(limit)) => Ok(Some(Self::Limit(limit))),
            Err(failure) => Err(failure),
        }
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Settled => Self::Settled,
            Stop::Limit(limit) => Self::Limit(limit),
        }
    }
}

/// What a process tells the others after a round, and, merged, what they all then act on.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Report {
    pub frontier_empty: bool,
    pub level_done: bool,
    /// Some successors of the round were dropped.
    pub broken_off: bool,
    pub save_is_due: bool,
    pub is_saving: bool,
    pub hit: Option<Hit>,
    pub stop: Option<Stop>,
    pub states: u64,
    pub wanted: Capped,
}

impl Report {
    /// Whether all processes now begin a save. None may get two saves ahead of another, since a checkpoint keeps only
    /// the last two.
    pub fn saves(&self) -> bool {
        self.save_is_due && !self.is_saving
    }

    pub fn merge(self, other: Self) -> Self {
        Self {
            frontier_empty: self.frontier_empty && other.frontier_empty,
            level_done: self.level_done && other.level_done,
            broken_off: self.broken_off || other.broken_off,
            save_is_due: self.save_is_due || other.save_is_due,
            is_saving: self.is_saving || other.is_saving,
            hit: self.hit.max(other.hit),
            stop: self.stop.or(other.stop),
            states: self.states + other.states,
            wanted: self.wanted,
        }
    }
}
