//! Chooses between packed states and lists of facts.

use super::{Slots, SparseStepper};

/// Packed states of fewer words are always the faster.
const LEAST_WIDTH: usize = 24;
const SAMPLE_STATES: usize = 64;
const SAMPLE_SUCCESSORS: usize = 4096;
const SAMPLE_FACTS: usize = 10_000;

/// Whether a sample of the first states has so few facts that following them beats stepping every slot.
pub(crate) fn is_sparse(slots: &Slots, width: usize) -> bool {
    let are_few = |facts: usize, successors: usize| 4 * facts < width * successors;
    let first_facts = || slots.steps.items().iter().filter(|step| step.1 == slots.end).count();
    if width < LEAST_WIDTH || !are_few(first_facts(), slots.letters.len()) {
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
    are_few(facts, successors)
}
