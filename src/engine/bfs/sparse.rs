//! The breadth-first search on sparse states, for automata that are wide and mostly undefined.
//! With several visits to each state, it also lists the shortest words of a value.

use std::hash::{Hash, Hasher};
use std::ops::Range;

use foldhash::HashSet;
use hashbrown::HashTable;
use parking_lot::Mutex;
use roaring::RoaringBitmap;

use crate::automaton::{Capped, Slot, Slots, SparseStepper};
use crate::engine::Unmet;
use crate::error::Result;
use crate::grammar::{Letter, Word};
use crate::proof::{ClosedSet, Evidence, StateVisitor};
use crate::run::{Budget, Halt, Limit, Workers};

/// Packed states of fewer words are always the faster.
const LEAST_WIDTH: usize = 24;
const SAMPLE_STATES: usize = 64;
const SAMPLE_FACTS: usize = 10_000;
/// Successors that are computed between two checks.
const ROUND_SUCCESSORS: usize = 4096;

/// Whether a sample of the first states has so few facts that following them beats stepping every slot.
pub(crate) fn suits(slots: &Slots, width: usize) -> bool {
    let is_sparse = |facts: usize, successors: usize| 4 * facts < width * successors;
    if width < LEAST_WIDTH
        || !is_sparse(slots.steps.items().iter().filter(|step| step.1 == slots.end).count(), slots.letters.len())
    {
        return false;
    }
    let Ok(stepper) = SparseStepper::new(slots) else { return false };
    let (mut state, mut facts, mut successors) = (stepper.initial(), 0, 0);
    // Following the fullest successor reaches the typical size in a few steps.
    for _ in 0..SAMPLE_STATES.min(1 + ROUND_SUCCESSORS / slots.letters.len().max(1)) {
        let next: Vec<RoaringBitmap> = stepper.successors(&state).map(|successor| successor.state).collect();
        facts += next.iter().map(|state| state.len() as usize).sum::<usize>();
        successors += next.len();
        state = next.into_iter().max_by_key(RoaringBitmap::len).unwrap_or_default();
        if state.is_empty() || facts > SAMPLE_FACTS {
            break;
        }
    }
    is_sparse(facts, successors)
}

fn digest(state: &RoaringBitmap) -> u64 {
    let mut hasher = std::hash::BuildHasher::build_hasher(&foldhash::fast::FixedState::default());
    state.iter().for_each(|fact| fact.hash(&mut hasher));
    hasher.finish()
}

/// One way to reach a state.
struct Visit {
    state: u32,
    /// The visit that it extends, and the letter put in front.
    parent: u32,
    letter: Letter,
}

struct Known {
    state: RoaringBitmap,
    digest: u64,
    visits: usize,
}

struct Search<'a> {
    stepper: SparseStepper<'a>,
    /// Each real letter with its number in the automaton.
    letters: Vec<(Letter, u32)>,
    workers: Workers,
    states: Vec<Known>,
    numbers: HashTable<u32>,
    /// In the order of their words' lengths.
    visits: Vec<Visit>,
    most_visits: usize,
    /// About what the states hold.
    bytes: usize,
}

/// What the search reports as it goes.
enum Event<'w> {
    /// A word has this value; the word is spelled only on request.
    Value(u32, &'w dyn Fn() -> Word),
    /// All words of this length are tried.
    Cleared(u64),
}

impl<'a> Search<'a> {
    fn new(slots: &'a Slots, threads: usize) -> Result<Self> {
        let stepper = SparseStepper::new(slots)?;
        let initial = stepper.initial();
        let letters = slots.letters.iter().copied().zip(0..).collect();
        let mut search = Self {
            stepper,
            letters,
            workers: Workers::new(threads),
            states: Vec::new(),
            numbers: HashTable::new(),
            visits: Vec::new(),
            most_visits: 1,
            bytes: 0,
        };
        search.visit(&initial, digest(&initial), 0, 0);
        Ok(search)
    }

    fn visit(&mut self, state: &RoaringBitmap, digest: u64, parent: u32, letter: Letter) {
        let states = &mut self.states;
        let entry = self.numbers.entry(
            digest,
            |&known| states[known as usize].state == *state,
            |&known| states[known as usize].digest,
        );
        let number = *entry.or_insert(states.len() as u32).get();
        if number as usize == states.len() {
            self.bytes += 2 * state.len() as usize + 4 * size_of::<Known>();
            states.push(Known { state: state.clone(), digest, visits: 0 });
        }
        if states[number as usize].visits < self.most_visits {
            states[number as usize].visits += 1;
            self.visits.push(Visit { state: number, parent, letter });
        }
    }

    fn word(&self, first: Letter, visit: u32) -> Word {
        let path = std::iter::successors(Some(visit), |&visit| Some(self.visits[visit as usize].parent))
            .take_while(|&visit| visit != 0);
        std::iter::once(first).chain(path.map(|visit| self.visits[visit as usize].letter)).collect()
    }

    /// Runs until no visit is left.
    fn run(&mut self, budget: &Budget<'_>, mut report: impl FnMut(Event<'_>) -> Result<(), Halt>) -> Result<(), Halt> {
        let (mut next, mut level_end, mut depth) = (0, 1, 0);
        while next < self.visits.len() {
            budget.holds(self.bytes + self.visits.len() * size_of::<Visit>());
            budget.poll()?;
            budget
                .control
                .afford((self.numbers.len() == self.numbers.capacity()) as u64 * 16 * self.numbers.len() as u64)?;
            if self.visits.len() > u32::MAX as usize / 2 {
                return Err(Halt::Limit(Limit::Memory));
            }
            let round = next..level_end.min(next + 1 + ROUND_SUCCESSORS / self.letters.len().max(1));
            for (parent, successors) in (round.start as u32..).zip(self.successors(round.clone(), budget)?) {
                for place in 0..self.letters.len() {
                    let (letter, number) = self.letters[place];
                    let (state, digest, value) = &successors[number as usize];
                    if let Some(value) = *value {
                        report(Event::Value(value, &|| self.word(letter, parent)))?;
                    }
                    self.visit(state, *digest, parent, letter);
                }
            }
            next = round.end;
            budget.control.states.fetch_max(self.states.len() as u64);
            if next == level_end {
                (level_end, depth) = (self.visits.len(), depth + 1);
                budget.control.depth.fetch_max(depth);
                report(Event::Cleared(depth))?;
            }
        }
        Ok(())
    }

    /// For each visit and letter: the next state, its digest and the target's value.
    fn successors(&self, visits: Range<usize>, budget: &Budget<'_>) -> Result<Vec<Successors>, Halt> {
        let results: Vec<Mutex<Successors>> = visits.clone().map(|_| Mutex::default()).collect();
        let next = std::sync::atomic::AtomicUsize::new(0);
        self.workers.run(budget.threads(visits.len() / 16), |_| {
            let places = std::iter::repeat_with(|| next.fetch_add(1, std::sync::atomic::Ordering::Relaxed));
            for place in places.take_while(|&place| place < results.len()) {
                let state = &self.states[self.visits[visits.start + place].state as usize].state;
                let successors = self.stepper.successors(state).map(|next| (digest(&next.state), next));
                *results[place].lock() = successors.map(|(digest, next)| (next.state, digest, next.value)).collect();
            }
            Ok(())
        })?;
        Ok(results.into_iter().map(Mutex::into_inner).collect())
    }
}

pub(super) fn search<'p>(slots: &'p Slots, mut unmet: Unmet<'_, 'p>, budget: &Budget<'_>) -> Result<(), Halt> {
    let mut search = Search::new(slots, budget.most_threads())?;
    let mut wanted = unmet.values();
    search.run(budget, |event| {
        match event {
            Event::Value(value, _) if !wanted.contains(value) => return Ok(()),
            Event::Value(value, word) => unmet.met(word(), value)?,
            Event::Cleared(depth) => unmet.tried(depth),
        }
        wanted = unmet.values();
        budget.control.check()
    })?;
    unmet.exhausted(Evidence::States(slots, Box::new(search)));
    Ok(())
}

/// Visits every state, and strikes each `(slot, value)` that it sees from `unseen`.
pub(crate) fn explore(slots: &Slots, unseen: &mut Vec<(Slot, u32)>, budget: &Budget<'_>) -> Result<(), Halt> {
    let mut search = Search::new(slots, budget.most_threads())?;
    let outcome = search.run(budget, |_| Ok(()));
    let all = roaring::MultiOps::union(search.states.iter().map(|known| &known.state));
    let seen: HashSet<(Slot, u32)> = search.stepper.facts(&all).collect();
    unseen.retain(|value| !seen.contains(value));
    outcome
}

/// Gives `found` the `count` shortest words with one of the values. Each of them reaches its states by one of
/// their `count` shortest words, so that many visits to a state are enough.
/// `stand_ins` gives the automaton's letter for each letter of the grammar.
pub(crate) fn list(
    slots: &Slots,
    values: Capped,
    count: usize,
    stand_ins: &[Option<Letter>],
    budget: &Budget<'_>,
    mut found: impl FnMut(Word) -> Result<(), Halt>,
) -> Result<(), Halt> {
    let mut search = Search::new(slots, budget.most_threads())?;
    let number = |stand_in: Letter| slots.letters.partition_point(|&letter| letter < stand_in) as u32;
    search.letters =
        (0..).zip(stand_ins).filter_map(|(letter, stand_in)| Some((letter, number((*stand_in)?)))).collect();
    search.most_visits = count;
    let mut left = count;
    let outcome = search.run(budget, |event| {
        if let Event::Value(value, word) = event
            && values.contains(value)
        {
            found(word())?;
            left -= 1;
        }
        if left > 0 { Ok(()) } else { Err(Halt::Settled) }
    });
    if left == 0 { Ok(()) } else { outcome }
}

type Successors = Vec<(RoaringBitmap, u64, Option<u32>)>;

impl ClosedSet for Search<'_> {
    fn for_each(&self, visit: &mut StateVisitor<'_>) -> Result<()> {
        self.states.iter().try_for_each(|known| visit(&self.stepper.facts(&known.state).collect::<Vec<_>>()))
    }
}
