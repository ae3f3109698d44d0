//! What is known of the target's Grundy numbers, and what follows from it.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::Goal;
use crate::automaton::Simplified;
use crate::checker::Claim;
use crate::proof::Proof;
use crate::store::checkpoint::Found;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Findings {
    pub best: Option<Found>,
    /// No word has one of these values.
    pub excluded: RangeInclusive<u32>,
    pub proof: Proof,
    /// The engines behind `best` and `excluded`. Simplification is none.
    pub found_by: Option<String>,
    pub proved_by: Option<String>,
}

impl Findings {
    /// The least value that would beat the best word.
    pub fn next_value(&self) -> u32 {
        self.best.as_ref().map_or(0, |best| best.value + 1)
    }

    /// Whether no word has this value or a higher one.
    fn excludes_from(&self, value: u32) -> bool {
        self.excluded.contains(&value) && *self.excluded.end() == u32::MAX
    }

    /// No word has a higher value. `None` if there is no word, or only single values are excluded.
    pub fn upper(&self) -> Option<u32> {
        self.excluded
            .start()
            .checked_sub(1)
            .filter(|&upper| upper < Simplified::NO_BOUND && self.excludes_from(upper + 1))
    }

    /// The strongest claim that answers the goal, if there is one yet.
    pub fn answer(&self, goal: Goal) -> Option<Claim> {
        match (goal, self.best.as_ref().map(|best| best.value)) {
            _ if self.excludes_from(0) => Some(Claim::Empty),
            (Goal::Value(value), Some(_)) => Some(Claim::Value(value)),
            (Goal::Value(value), None) => self.excluded.contains(&value).then_some(Claim::NoValue(value)),
            (_, Some(best)) if self.excludes_from(best + 1) => Some(Claim::Max(best)),
            (Goal::Decide(value), Some(best)) if best > value => Some(Claim::AtLeast(best)),
            (Goal::Decide(value), _) if self.excludes_from(value) => self.upper().map(Claim::AtMost),
            _ => None,
        }
    }
}
