//! The breadth-first search on sparse states, for automata that are wide and mostly undefined.
//!
//! In a game on a dictionary, a few of the 24,000 slots are defined at a time: those whose letters the word begins
//! with. A state lists just these, and a step costs what they cost. The same search lists the shortest words of a
//! value.

use roaring::RoaringBitmap;

use crate::automaton::{Capped, Slot, Slots, SparseBuffers, SparseStepper};
use crate::engine::Unmet;
use crate::error::Result;
use crate::proof::{ClosedSet, Evidence, StateVisitor};
use crate::run::{Budget, Halt};
use crate::store::frontier::{Frontier, Lister, Order, Outbox, Paths, Space};

/// The automaton, and the target's values to look out for.
pub(crate) struct Automaton<'s> {
    stepper: SparseStepper<'s>,
    wanted: Capped,
}

impl Space for Automaton<'_> {
    type Scratch = SparseBuffers;
    const READS_BACKWARDS: bool = true;

    fn start(&self, out: &mut Outbox) -> Result<(), Halt> {
        out.successor(0, &self.stepper.initial())
    }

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

fn frontier<'s>(slots: &'s Slots, wanted: Capped, budget: &Budget<'_>) -> Result<Frontier<Automaton<'s>>, Halt> {
    Frontier::new(Automaton { stepper: SparseStepper::new(slots)?, wanted }, Order::ByLength, budget)
}

pub(crate) fn listing<'s>(
    slots: &'s Slots,
    wanted: Capped,
    budget: &Budget<'_>,
) -> Result<impl Lister + use<'s>, Halt> {
    Paths::new(Automaton { stepper: SparseStepper::new(slots)?, wanted }, budget)
}

impl ClosedSet for Frontier<Automaton<'_>> {
    fn for_each(&self, visit: &mut StateVisitor<'_>) -> Result<()> {
        let mut facts = Vec::new();
        self.states().try_for_each(|state| {
            facts.clear();
            facts.extend(state.iter().map(|&fact| self.space.stepper.unpack(fact)));
            visit(&facts)
        })
    }
}

pub(super) fn search<'p>(slots: &'p Slots, mut unmet: Unmet<'_, 'p>, budget: &Budget<'_>) -> Result<(), Halt> {
    let mut search = frontier(slots, unmet.values(), budget)?;
    let mut pace = super::Pace::SPARSE;
    while !search.is_exhausted() {
        let depth = search.depth;
        if let Some(hit) = search.round(0, budget)?.into_iter().rev().max_by_key(|hit| hit.value) {
            unmet.met(search.word(hit), hit.value)?;
        }
        search.space.wanted = unmet.values();
        if search.depth > depth {
            unmet.tried(search.depth);
            pace.close_level(search.len() as u64, budget);
        } else {
            pace.watch(search.len() as u64, budget);
        }
    }
    unmet.exhausted(Evidence::States(slots, Box::new(search)));
    Ok(())
}

/// Visits every state, and strikes each `(slot, value)` that it sees from `unseen`.
pub(crate) fn explore(slots: &Slots, unseen: &mut Vec<(Slot, u32)>, budget: &Budget<'_>) -> Result<(), Halt> {
    let (mut search, mut outcome) = (frontier(slots, Capped::NONE, budget)?, Ok(()));
    while outcome.is_ok() && !search.is_exhausted() {
        outcome = search.round(0, budget).map(drop);
    }
    let stepper = &search.space.stepper;
    let of_nonterminals = |fact: &&u32| stepper.unpack(**fact).0 < slots.end;
    let seen: RoaringBitmap = search.states().flat_map(|state| state.iter().take_while(of_nonterminals)).collect();
    unseen.retain(|&(slot, value)| !seen.contains(stepper.pack(slot, value)));
    outcome
}
