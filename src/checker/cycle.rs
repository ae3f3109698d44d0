//! Claim: on a quotient with one letter, no length gives the target an excluded value.
//!
//! Past the longest rule, the values at a length depend only on those at the last few lengths. If these are the same at
//! `start` and a period later, everything after repeats, so the lengths up to there are all that need computing.

use super::quotient::Quotient;
use super::{Checked, invalid, require};
use crate::run::{Control, list_bytes};

/// The latest values of one class, as far back as a move reads them.
struct RecentValues {
    /// The most letters that a move to this class takes.
    reach: usize,
    /// A ring, whose size is a power of two above the reach.
    values: Vec<Option<u32>>,
}

impl RecentValues {
    fn ring_size(reach: usize) -> usize {
        (reach + 1).next_power_of_two()
    }

    fn place(&self, length: u64) -> usize {
        length as usize & (self.values.len() - 1)
    }

    fn at(&self, length: u64) -> Option<u32> {
        self.values[self.place(length)]
    }

    fn set(&mut self, length: u64, value: Option<u32>) {
        let place = self.place(length);
        self.values[place] = value;
    }
}

/// All values up to this length that a longer word can still read.
fn still_read(classes: &[RecentValues], length: u64) -> Vec<Option<u32>> {
    let mut values = Vec::new();
    for class in classes {
        values.extend((0..class.reach as u64).map(|age| class.at(length - age)));
    }
    values
}

pub(super) fn verify(quotient: &Quotient<'_>, start: u64, period: u64, control: &Control) -> Checked {
    let mut longest_rule = 0;
    let mut reaches = vec![0; quotient.moves.len()];
    for step in quotient.moves.iter().flatten() {
        longest_rule = longest_rule.max(step.word.len() as u64);
        if let Some(next) = step.next {
            reaches[next as usize] = reaches[next as usize].max(step.word.len());
        }
    }
    // Only the lengths of rule words are compared below, so two letters would be taken for one.
    require(quotient.letters.len() <= 1, "a cycle needs a grammar with one letter")?;
    // Anything repeats after no steps.
    require(period > 0, "the cycle has the period 0")?;
    // A terminal rule applies at one length only, so one that lies ahead would break the repetition.
    require(start >= longest_rule, "the cycle starts before the longest rule")?;
    let end = start.checked_add(period).ok_or_else(|| invalid("the cycle ends past the largest number"))?;

    // The rings are held, and two copies of what is still read.
    let places: usize = reaches.iter().map(|&reach| RecentValues::ring_size(reach) + 2 * reach).sum();
    control.afford(list_bytes::<Option<u32>>(places))?;
    let empty = |reach: usize| RecentValues { reach, values: vec![None; RecentValues::ring_size(reach)] };
    let mut classes: Vec<RecentValues> = reaches.into_iter().map(empty).collect();

    let mut at_start = Vec::new();
    for length in 1..=end {
        control.check()?;
        for class in 0..classes.len() {
            let value = quotient.value_at(class as u32, length, |next, rest| classes[next as usize].at(rest));
            classes[class].set(length, value);
        }
        // The word of this length would refute the claim.
        let value = classes[quotient.target as usize].at(length);
        require(!quotient.excludes(value), "a word before the repeat has a value that the claim rules out")?;
        if length == start {
            at_start = still_read(&classes, length);
        }
    }
    // Otherwise a longer word could have a value that has not been seen.
    require(at_start == still_read(&classes, end), "the values do not repeat with this period")
}
