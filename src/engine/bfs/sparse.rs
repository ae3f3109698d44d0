//! The breadth-first search on sparse states, for automata that are wide and mostly undefined.
//!
//! In a game on a dictionary, a few of the 24,000 slots are defined at a time: those whose letters the word begins
//! with. A state lists just these, and a step costs what they cost. With several visits to each state, the same
//! search lists the shortest words of a value.

use roaring::RoaringBitmap;

use crate::automaton::{Capped, Slot, Slots, SparseBuffers, SparseStepper};
use crate::engine::Unmet;
use crate::error::Result;
use crate::grammar::Word;
use crate::proof::{ClosedSet, Evidence, StateVisitor};
use crate::run::{Budget, Halt, Workers};
use crate::store::frontier::{Frontier, Hit, Order, Outbox, Space};

/// Packed states of fewer words are always the faster.
const LEAST_WIDTH: usize = 24;
const SAMPLE_STATES: usize = 64;
const SAMPLE_SUCCESSORS: usize = 4096;
const SAMPLE_FACTS: usize = 10_000;

/// Whether a sample of the first states has so few facts that following them beats stepping every slot.
pub(crate) fn suits(slots: &Slots, width: usize) -> bool {
    let is_sparse = |facts: usize, successors: usize| 4 * facts < width * successors;
    let first_facts = || slots.steps.items().iter().filter(|step| step.1 == slots.end).count();
    if width < LEAST_WIDTH || !is_sparse(first_facts(), slots.letters.len()) {
        return false;
    }
    let Ok(stepper) = SparseStepper::new(slots) else { return false };
    let (mut state, mut facts, mut successors) = (stepper.initial(), 0, 0);
    // Following the fullest successor reaches the typical size in a few steps.
    for _ in 0..SAMPLE_STATES.min(1 + SAMPLE_SUCCESSORS / slots.letters.len().max(1)) {
        let next = stepper.successors(&state);
        facts += next.iter().map(Vec::len).sum::<usize>();
        successors += next.len();
        state = next.into_iter().max_by_key(Vec::len).unwrap_or_default();
        if state.is_empty() || facts > SAMPLE_FACTS {
            break;
        }
    }
    is_sparse(facts, successors)
}

/// The automaton, and the target's values to look out for.
struct Automaton<'s> {
    stepper: SparseStepper<'s>,
    wanted: Capped,
}

impl Space for Automaton<'_> {
    type Scratch = SparseBuffers;

    fn expand(&self, state: &[u32], buffers: &mut SparseBuffers, out: &mut Outbox) -> Result<(), Halt> {
        let has_dead_letter = self.stepper.step(state, buffers, |number, successor, value| {
            let letter = self.stepper.slots.letters[number as usize];
            if let Some(value) = value.filter(|&value| self.wanted.contains(value)) {
                out.hit(letter, value);
            }
            out.successor(letter, successor)
        })?;
        // The state with nothing defined counts too. No word goes through it, so its letter does not matter.
        if has_dead_letter { out.successor(0, &[]) } else { Ok(()) }
    }
}

struct Search<'s> {
    automaton: Automaton<'s>,
    frontier: Frontier<SparseBuffers>,
    workers: Workers,
}

impl<'s> Search<'s> {
    fn new(slots: &'s Slots, wanted: Capped, visits: usize, budget: &Budget<'_>) -> Result<Self, Halt> {
        let automaton = Automaton { stepper: SparseStepper::new(slots)?, wanted };
        let workers = budget.workers();
        let start = |out: &mut Outbox| out.successor(0, &automaton.stepper.initial());
        let frontier = Frontier::new(Order::ByLength { visits }, &automaton, &workers, start)?;
        Ok(Self { automaton, frontier, workers })
    }

    fn round(&mut self, budget: &Budget<'_>) -> Result<Vec<Hit>, Halt> {
        budget.holds(self.frontier.bytes());
        budget.poll()?;
        let hits = self.frontier.round(&self.automaton, &self.workers, budget)?;
        budget.control.depth.fetch_max(self.frontier.depth);
        Ok(hits)
    }

    /// The automaton reads backwards, so the last letter read comes first.
    fn word(&self, hit: Hit) -> Word {
        self.frontier.letters(hit).into_iter().collect()
    }
}

impl ClosedSet for Search<'_> {
    fn for_each(&self, visit: &mut StateVisitor<'_>) -> Result<()> {
        let mut facts = Vec::new();
        self.frontier.states().try_for_each(|state| {
            facts.clear();
            facts.extend(state.iter().map(|&fact| self.automaton.stepper.unpack(fact)));
            visit(&facts)
        })
    }
}

pub(super) fn search<'p>(slots: &'p Slots, mut unmet: Unmet<'_, 'p>, budget: &Budget<'_>) -> Result<(), Halt> {
    let mut search = Search::new(slots, unmet.values(), 1, budget)?;
    let mut pace = super::Pace::SPARSE;
    while !search.frontier.is_exhausted() {
        let depth = search.frontier.depth;
        if let Some(hit) = search.round(budget)?.into_iter().rev().max_by_key(|hit| hit.value) {
            unmet.met(search.word(hit), hit.value)?;
        }
        search.automaton.wanted = unmet.values();
        if search.frontier.depth > depth {
            unmet.tried(search.frontier.depth);
            pace.close_level(search.frontier.len() as u64, budget);
        }
    }
    unmet.exhausted(Evidence::States(slots, Box::new(search)));
    Ok(())
}

/// Visits every state, and strikes each `(slot, value)` that it sees from `unseen`.
pub(crate) fn explore(slots: &Slots, unseen: &mut Vec<(Slot, u32)>, budget: &Budget<'_>) -> Result<(), Halt> {
    let (mut search, mut outcome) = (Search::new(slots, Capped::NONE, 1, budget)?, Ok(()));
    while outcome.is_ok() && !search.frontier.is_exhausted() {
        outcome = search.round(budget).map(drop);
    }
    let stepper = &search.automaton.stepper;
    let of_nonterminals = |fact: &&u32| stepper.unpack(**fact).0 < slots.end;
    let seen: RoaringBitmap =
        search.frontier.states().flat_map(|state| state.iter().take_while(of_nonterminals)).collect();
    unseen.retain(|&(slot, value)| !seen.contains(stepper.pack(slot, value)));
    outcome
}

/// Gives `found` words with one of the values, shortest first, while it returns true. The first `count` are the
/// shortest of all: each reaches its states by one of their `count` shortest words.
pub(crate) fn list(
    slots: &Slots,
    values: Capped,
    count: usize,
    budget: &Budget<'_>,
    mut found: impl FnMut(Word) -> Result<bool, Halt>,
) -> Result<(), Halt> {
    let mut search = Search::new(slots, values, count, budget)?;
    while !search.frontier.is_exhausted() {
        for hit in search.round(budget)? {
            if !found(search.word(hit))? {
                return Ok(());
            }
        }
    }
    Ok(())
}
