//! Picks the variable of the cone that has lately been in the most conflicts.

use std::collections::BinaryHeap;

const DECAY: f32 = 0.95;

#[derive(Default)]
pub(super) struct VariableOrder {
    activities: Vec<f32>,
    /// A bump adds one more than this to a variable's activity. It grows, so that old conflicts count for less and
    /// less.
    step: f32,
    /// Activities as bits, which for positive numbers have the same order. A bump leaves an outdated entry behind.
    heap: BinaryHeap<(u32, u32)>,
    /// For each variable, the activity of its entry that counts.
    entries: Vec<Option<u32>>,
}

impl VariableOrder {
    pub fn add_variable(&mut self) {
        self.activities.push(0.0);
        self.entries.push(None);
    }

    pub fn clear(&mut self) {
        self.heap.drain().for_each(|(_, variable)| self.entries[variable as usize] = None);
    }

    pub fn insert(&mut self, variable: usize) {
        let activity = self.activities[variable].to_bits();
        if self.entries[variable].replace(activity) != Some(activity) {
            self.heap.push((activity, variable as u32));
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        loop {
            let (activity, variable) = self.heap.pop()?;
            if self.entries[variable as usize].take_if(|entry| *entry == activity).is_some() {
                return Some(variable as usize);
            }
        }
    }

    /// The variable is assigned, so it gets its new place when it is inserted again.
    pub fn bump(&mut self, variable: usize) {
        self.activities[variable] += 1.0 + self.step;
    }

    pub fn decay(&mut self) {
        self.step = (1.0 + self.step) / DECAY - 1.0;
        if self.step > 1e30 || self.heap.len() > 4 * self.entries.len() {
            self.activities.iter_mut().for_each(|activity| *activity /= 1.0 + self.step);
            self.step = 0.0;
            let waiting: Vec<usize> = std::iter::from_fn(|| self.pop()).collect();
            waiting.into_iter().for_each(|variable| self.insert(variable));
        }
    }
}
