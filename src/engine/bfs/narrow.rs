//! The breadth-first search for levels of a handful of states, which would leave the kernel's lanes empty.
//!
//! It runs on one thread, pays nothing for a level, and keeps each state's parent.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use crate::automaton::{BitStepper, Slots};
use crate::engine::Unmet;
use crate::error::Result;
use crate::grammar::Word;
use crate::proof::{ClosedSet, StateVisitor};
use crate::run::{Budget, Halt, Limit};

/// With more states than this for each level, the packed search is the faster.
const WIDEST_LEVEL: u64 = 64;
const MOST_EDGES: usize = 200_000;
/// Words of states that are stepped between two polls.
const POLL_WORDS: usize = 8192;

/// The states in the order of their discovery, each with its parent and letter.
struct Visited {
    stepper: BitStepper,
    states: Vec<u64>,
    parents: Vec<(u32, u32)>,
    /// Each state's number with half of its hash, so that growing reads no state.
    numbers: HashTable<(u32, u32)>,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Visited {
    fn state(&self, number: usize) -> &[u64] {
        &self.states[number * self.stepper.width()..][..self.stepper.width()]
    }

    #[inline]
    fn insert(&mut self, state: &[u64], parent: (u32, u32)) {
        let hash = foldhash::fast::FixedState::default().hash_one(state) as u32;
        let is_same = |known: &(u32, u32)| known.1 == hash && self.state(known.0 as usize).iter().eq(state);
        if self.numbers.find(spread(hash), is_same).is_none() {
            self.numbers.insert_unique(spread(hash), (self.parents.len() as u32, hash), |known| spread(known.1));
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
        budget.holds(8 * (self.states.len() + self.parents.len()) + 10 * self.numbers.capacity());
        budget.poll()?;
        if self.numbers.len() + more > u32::MAX as usize / 2 {
            return Err(Halt::Limit(Limit::Memory));
        }
        if self.numbers.len() + more > self.numbers.capacity() {
            budget.control.afford(21 * self.numbers.capacity() as u64)?;
            self.numbers.reserve(more, |known| spread(known.1));
        }
        Ok(())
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
) -> Result<Option<Box<dyn ClosedSet>>, Halt> {
    let stepper = BitStepper::new(slots);
    let (mut next, width) = (stepper.initial(), stepper.width());
    let mut visited = Visited { stepper, states: Vec::new(), parents: Vec::new(), numbers: HashTable::new() };
    visited.insert(&next, (0, 0));
    let round = 1 + POLL_WORDS / (width * slots.letters.len() + slots.units.items().len() / 64 + 8);
    let (mut expanded, mut level_end, mut depth) = (0, 1, 0);
    while expanded < visited.parents.len() {
        if expanded as u64 > allowance + WIDEST_LEVEL * depth {
            return Ok(None);
        }
        // Holding the processors that it cannot use keeps stalled engines from its cache and its memory bus.
        budget.threads(usize::MAX);
        budget.control.depth.fetch_max(depth);
        budget.control.states.fetch_max(visited.parents.len() as u64);
        visited.poll(round * slots.letters.len(), budget)?;
        let mut wanted = unmet.values();
        for _ in 0..round {
            for letter in slots.letter_numbers() {
                let value = visited.stepper.step(&visited.states[expanded * width..][..width], letter, &mut next);
                visited.insert(&next, (expanded as u32, letter));
                if let Some(value) = value.filter(|&value| wanted.contains(value)) {
                    let word: Word =
                        visited.path((expanded as u32, letter)).map(|letter| slots.letters[letter as usize]).collect();
                    budget.control.states.fetch_max(visited.parents.len() as u64);
                    unmet.met(word, value)?;
                    wanted = unmet.values();
                }
            }
            expanded += 1;
            if expanded == level_end {
                (level_end, depth) = (visited.parents.len(), depth + 1);
            }
            if expanded == visited.parents.len() {
                break;
            }
        }
        unmet.tried(depth);
    }
    budget.control.states.fetch_max(expanded as u64);
    Ok(Some(Box::new(visited)))
}
