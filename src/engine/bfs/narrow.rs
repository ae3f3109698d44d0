//! The breadth-first search for levels of a handful of states, which would leave the kernel's lanes empty.
//!
//! It runs on one thread, pays nothing for a level, and keeps each state's parent.

use std::hash::BuildHasher;

use crate::automaton::{BitStepper, Slots};
use crate::engine::Unmet;
use crate::error::Result;
use crate::grammar::Word;
use crate::proof::{ClosedSet, StateVisitor};
use crate::run::{Budget, Halt};
use crate::store::table::Table;

/// With more states than this for each level, the packed search is the faster.
const WIDEST_LEVEL: u64 = 64;
const BATCH: usize = 8;
const MOST_EDGES: usize = 200_000;
/// Words of states that are stepped between two polls. The tests need claims from within a small search.
const POLL_WORDS: usize = if cfg!(test) { 16 } else { 32_768 };

/// The states in the order of their discovery, each with its parent and letter.
struct Visited {
    stepper: BitStepper,
    states: Vec<u64>,
    parents: Vec<(u32, u32)>,
    table: Table,
}

fn hash(state: &[u64]) -> u32 {
    (foldhash::fast::FixedState::default().hash_one(state) >> 32) as u32
}

impl Visited {
    fn state(&self, number: usize) -> &[u64] {
        &self.states[number * self.stepper.width()..][..self.stepper.width()]
    }

    #[inline]
    fn insert(&mut self, state: &[u64], hash: u32, parent: (u32, u32)) {
        let is_same = |other: u32| self.states[other as usize * state.len()..][..state.len()].iter().eq(state);
        if self.table.insert(hash, self.parents.len() as u32, is_same).is_none() {
            self.states.extend_from_slice(state);
            self.parents.push(parent);
        }
    }

    /// The letter numbers from a step back to the empty word, which is game order.
    fn path(&self, last: (u32, u32)) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(last), |&(state, _)| (state > 0).then(|| self.parents[state as usize]))
            .map(|step| step.1)
    }

    /// Polls, and makes room for the states that come before the next poll.
    fn poll(&mut self, more: usize, budget: &Budget<'_>) -> Result<(), Halt> {
        budget.holds(8 * (self.states.len() + self.parents.len() + self.table.places()));
        budget.poll()?;
        let places = (2 * (self.parents.len() + more)).next_power_of_two();
        if places > self.table.places() {
            budget.control.afford(8 * places as u64)?;
        }
        self.table.grow(places)
    }
}

impl ClosedSet for Visited {
    fn for_each(&self, visit: &mut StateVisitor<'_>) -> Result<()> {
        (0..self.parents.len()).try_for_each(|state| visit(&self.stepper.facts(self.state(state)).collect::<Vec<_>>()))
    }
}

pub(super) fn suits(slots: &Slots) -> bool {
    slots.edges().count() <= MOST_EDGES && BitStepper::suits(slots)
}

/// Searches from the empty word until no state is left. `None` if the levels turn wide after `allowance` states.
pub(super) fn search(
    slots: &Slots,
    unmet: &mut Unmet<'_, '_>,
    allowance: u64,
    budget: &Budget<'_>,
) -> Result<Option<Box<dyn ClosedSet + Send>>, Halt> {
    let stepper = BitStepper::new(slots);
    let (initial, width, letters) = (stepper.initial(), stepper.width(), slots.letters.len());
    let mut visited = Visited { stepper, states: Vec::new(), parents: Vec::new(), table: Table::new(2)? };
    visited.insert(&initial, hash(&initial), (0, 0));
    let (mut successors, mut notes) = (vec![0; BATCH * letters * width], Vec::new());
    let round = 1 + POLL_WORDS / (width * letters + slots.units.items().len() / 64 + 8);
    let (mut expanded, mut level_end, mut depth) = (0, 1, 0);
    while expanded < visited.parents.len() {
        if expanded as u64 > allowance + WIDEST_LEVEL * depth {
            return Ok(None);
        }
        // Holding the processors that it cannot use keeps stalled engines from its cache and its memory bus.
        budget.threads(usize::MAX);
        budget.control.depth.fetch_max(depth);
        budget.control.states.fetch_max(visited.parents.len() as u64);
        visited.poll(round * letters, budget)?;
        let mut wanted = unmet.values();
        let round_end = expanded + round;
        while expanded < round_end.min(visited.parents.len()) {
            // All successors of a batch are on their way from the table before the first is looked up.
            let batch = expanded..level_end.min(round_end).min(expanded + BATCH);
            let steps =
                batch.clone().flat_map(|state| slots.letter_numbers().map(move |letter| (state as u32, letter)));
            notes.clear();
            for (step, next) in steps.zip(successors.chunks_exact_mut(width)) {
                let value = visited.stepper.step(&visited.states[step.0 as usize * width..][..width], step.1, next);
                let hash = hash(next);
                visited.table.prefetch(hash);
                notes.push((step, hash, value));
            }
            for (&(step, hash, value), next) in notes.iter().zip(successors.chunks_exact(width)) {
                visited.insert(next, hash, step);
                if let Some(value) = value.filter(|&value| wanted.contains(value)) {
                    let word: Word = visited.path(step).map(|letter| slots.letters[letter as usize]).collect();
                    budget.control.states.fetch_max(visited.parents.len() as u64);
                    unmet.met(word, value)?;
                    wanted = unmet.values();
                }
            }
            expanded = batch.end;
            if expanded == level_end {
                (level_end, depth) = (visited.parents.len(), depth + 1);
            }
        }
        unmet.tried(depth);
    }
    budget.control.states.fetch_max(expanded as u64);
    Ok(Some(Box::new(visited)))
}
