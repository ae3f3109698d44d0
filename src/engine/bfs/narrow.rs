//! The breadth-first search for levels of a handful of states, which would leave the kernel's lanes empty.
//!
//! It runs on one thread, pays nothing for a level, and keeps each state's parent. A checkpoint holds only the parents and
//! their letters: stepping each state again is quicker than reading it from a disk.

use std::hash::BuildHasher;

use super::room;
use crate::automaton::packed::Layout;
use crate::automaton::{BitStepper, Slots};
use crate::engine::Unmet;
use crate::error::Result;
use crate::grammar::Word;
use crate::proof::{ClosedSet, StateVisitor};
use crate::run::{Budget, Halt, Limit};
use crate::store::Storage;
use crate::store::checkpoint::{Addition, Checkpoint, NarrowPlace, Snapshot, Stage};
use crate::store::table::Table;

/// With more states than this for each level, the packed search is the faster.
const WIDEST_LEVEL: u64 = 64;
const BATCH: usize = 8;
/// The states of one batch of its evidence.
const SPELLED_STATES: usize = 4096;
/// The one list of its checkpoint.
const PARENTS: u64 = 0;
const MOST_EDGES: usize = 200_000;
/// Words of states that are stepped between two polls. The tests need claims from within a small search.
const POLL_WORDS: usize = if cfg!(test) { 16 } else { 32_768 };

/// The states in the order of their discovery, each with its parent and letter.
struct Visited {
    stepper: BitStepper,
    states: Vec<u64>,
    parents: Vec<[u32; 2]>,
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
            self.parents.push(parent.into());
        }
    }

    /// The letter numbers from a step back to the empty word, which is game order.
    fn path(&self, last: (u32, u32)) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(last), |&(state, _)| (state > 0).then(|| self.parents[state as usize].into()))
            .map(|step| step.1)
    }

    fn bytes(&self) -> usize {
        8 * (self.states.len() + self.parents.len() + self.table.places())
    }

    /// Holds the states with these parents and letters. The first is that of the empty word.
    fn from_parents(
        mut stepper: BitStepper,
        parents: &[[u32; 2]],
        room: u64,
        budget: &Budget<'_>,
    ) -> Result<Self, Halt> {
        let (mut states, width) = (stepper.initial(), stepper.width());
        if (8 * (width + 4) * parents.len()) as u64 > room {
            return Err(Halt::Limit(Limit::Memory));
        }
        budget.reserve((8 * (width + 4) * parents.len()) as u64)?;
        states.resize(parents.len() * width, 0);
        let mut entries = vec![(hash(&states[..width]), 0)];
        for (number, &[parent, letter]) in parents.iter().enumerate().skip(1) {
            if number % 1024 == 0 {
                budget.threads(usize::MAX);
                budget.poll()?;
            }
            let (earlier, later) = states.split_at_mut(number * width);
            stepper.step(&earlier[parent as usize * width..][..width], letter, &mut later[..width]);
            entries.push((hash(&later[..width]), number as u32));
        }
        let mut table = Table::new(2)?;
        table.fill(&entries, budget.control)?;
        Ok(Self { stepper, states, parents: parents.to_vec(), table })
    }

    /// Polls, and makes room for the states that come before the next poll.
    fn poll(&mut self, more: usize, room: u64, budget: &Budget<'_>) -> Result<(), Halt> {
        if self.bytes() as u64 > room {
            return Err(Halt::Limit(Limit::Memory));
        }
        budget.holds(self.bytes());
        budget.poll()?;
        let places = (2 * (self.parents.len() + more)).next_power_of_two();
        if places > self.table.places() {
            budget.control.afford(8 * places as u64)?;
        }
        self.table.grow(places)
    }
}

impl ClosedSet for Visited {
    fn batches(&self) -> usize {
        self.parents.len().div_ceil(SPELLED_STATES)
    }

    fn for_each_in(&self, batch: usize, visit: &mut StateVisitor<'_>) -> Result<()> {
        let mut facts = Vec::new();
        (batch * SPELLED_STATES..self.parents.len()).take(SPELLED_STATES).try_for_each(|state| {
            self.stepper.facts(self.state(state), &mut facts);
            visit(&facts)
        })
    }
}

pub(super) fn suits(slots: &Slots) -> bool {
    slots.edges().count() <= MOST_EDGES && BitStepper::suits(slots)
}

struct Search<'s> {
    slots: &'s Slots,
    visited: Visited,
    place: NarrowPlace,
    /// The states between two polls.
    round: usize,
    /// The successors of a batch.
    successors: Vec<u64>,
}

impl Search<'_> {
    /// After a halt, `place` is before any state whose hit was not claimed.
    fn round(&mut self, unmet: &mut Unmet<'_, '_>, room: u64, budget: &Budget<'_>) -> Result<(), Halt> {
        let Self { slots, visited, place, successors, .. } = self;
        let width = visited.stepper.width();
        // Holding the processors that it cannot use keeps stalled engines from its cache and its memory bus.
        budget.threads(usize::MAX);
        budget.control.depth.fetch_max(place.depth);
        budget.control.states.fetch_max(visited.parents.len() as u64);
        visited.poll(self.round * slots.letters.len(), room, budget)?;
        let (mut wanted, mut notes) = (unmet.values(), Vec::new());
        let round_end = place.expanded + self.round;
        while place.expanded < round_end.min(visited.parents.len()) {
            // All successors of a batch are on their way from the table before the first is looked up.
            let batch = place.expanded..place.level_end.min(round_end).min(place.expanded + BATCH);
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
            place.expanded = batch.end;
            if place.expanded == place.level_end {
                (place.level_end, place.depth) = (visited.parents.len(), place.depth + 1);
            }
        }
        unmet.tried(place.depth);
        Ok(())
    }
}

/// Searches from the empty word, or from the last save, until no state is left, and returns them all.
/// `None` if the levels turn wide after `allowance` states.
pub(super) fn search(
    slots: &Slots,
    layout: &Layout,
    unmet: &mut Unmet<'_, '_>,
    allowance: u64,
    storage: &Storage<'_>,
    budget: &Budget<'_>,
) -> Result<Option<Box<dyn ClosedSet>>, Halt> {
    let open = |plan| Checkpoint::open(plan)?.holding(Stage::Narrow, layout.digest(slots));
    let mut checkpoint = storage.checkpoint.clone().map(open).transpose()?;
    let Snapshot { narrow, best, .. } = checkpoint.as_ref().map(Checkpoint::latest).unwrap_or_default();
    best.map_or(Ok(()), |best| unmet.restore(best))?;
    let lists = checkpoint.as_mut().map(|checkpoint| checkpoint.load_lists(|_| true, || budget.poll())).transpose()?;
    let saved_parents = lists.and_then(|mut lists| lists.remove(&PARENTS)).unwrap_or_default();
    let mut saved_states = saved_parents.len() / 2;
    let parents = if saved_states == 0 { &[[0, 0]] } else { saved_parents.as_chunks().0 };

    let room = room(storage, budget);
    let visited = Visited::from_parents(BitStepper::new(slots), parents, room, budget)?;
    drop(saved_parents);
    let successor_words = visited.stepper.width() * slots.letters.len();
    let mut search = Search {
        slots,
        visited,
        place: narrow.unwrap_or(NarrowPlace { expanded: 0, level_end: 1, depth: 0, allowance }),
        round: 1 + POLL_WORDS / (successor_words + slots.units.items().len() / 64 + 8),
        successors: vec![0; BATCH * successor_words],
    };
    while search.place.expanded as u64 <= search.place.allowance + WIDEST_LEVEL * search.place.depth {
        let outcome = search.round(unmet, room, budget);
        let parents = &search.visited.parents;
        let is_exhausted = outcome.is_ok() && search.place.expanded == parents.len();
        if let Some(checkpoint) = &mut checkpoint
            && (checkpoint.is_due_after(&outcome) || (is_exhausted && storage.saves_at_end))
        {
            let mut snapshot = Snapshot::default();
            snapshot.narrow = Some(search.place);
            snapshot.best = unmet.save();
            checkpoint
                .save_lists(snapshot, &[Addition { list: PARENTS, words: parents[saved_states..].as_flattened() }])?;
            saved_states = parents.len();
        }
        outcome?;
        if is_exhausted {
            budget.control.states.fetch_max(parents.len() as u64);
            return Ok(Some(Box::new(search.visited)));
        }
    }
    Ok(None)
}
