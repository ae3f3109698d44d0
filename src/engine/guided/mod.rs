//! Guided searches for witnesses that lie deeper than the breadth-first search can reach.
//!
//! Each makes states on the kernel. In front of those it tries the beginnings with the best odds,
//! which costs only the few nonterminals that each one involves.

mod beginnings;
mod guide;
mod odds;
mod walker;

use guide::Guide;
use walker::Walker;

use super::{Claims, Engine, Problem, Task};
use crate::automaton::Slots;
use crate::automaton::packed::{Kernel, Lookahead};
use crate::random::Random;
use crate::run::{Budget, Halt};

/// Steps of a walk after those whose words have all been tried. Some walks take a multiple.
const FRESH_STEPS: usize = 16;
const LONGEST_WALK: usize = 1024;
/// Slots stepped in shortening a word, which take some ten milliseconds.
const SHORTENING_WORK: usize = 1_000_000;

/// A word as letter numbers in game order. Its value is this or, where it is not the last wanted, maybe higher.
struct Find {
    value: u32,
    letters: Vec<u32>,
}

/// Shortens the word, and claims it.
fn claim(
    find: Find,
    walker: &mut Walker<'_>,
    slots: &Slots,
    claims: &dyn Claims<'_>,
    budget: &Budget<'_>,
) -> Result<(), Halt> {
    let steps = SHORTENING_WORK / (slots.len() * slots.letters.len()) + 1;
    let Find { value, letters } = walker.shorten(find, steps, budget)?;
    let word = letters.into_iter().map(|letter| slots.letters[letter as usize]).collect();
    claims.word(word, claims.all().at_least(value)).map(drop)
}

fn applies(problem: &Problem<'_>) -> bool {
    problem.slots().is_some_and(|(slots, _)| !slots.letters.is_empty()) && problem.gadget().is_none()
}

/// Each lane reads a random word.
pub(crate) struct Walks;

impl Engine for Walks {
    fn applies(&self, problem: &Problem<'_>) -> bool {
        applies(problem)
    }

    fn run(&self, Task { problem, claims, budget, copy, .. }: Task<'_, '_>) -> Result<(), Halt> {
        let Some((slots, layout)) = problem.slots() else { return Ok(()) };
        let layout = &Lookahead::layout(layout);
        budget.reserve(2 * Kernel::bytes(layout, problem.simd) + Guide::bytes(slots))?;
        let mut walker = Walker::new(slots, layout, Kernel::new(slots, layout, problem.simd));
        let mut guide = Guide::new(slots, layout, (3 * slots.edges().count() + 100) as f64, 1.0);
        let (mut random, mut walks) = (Random::new(copy.into()), 0u64);
        while let values = claims.in_question().range()
            && !values.is_empty()
        {
            walks += 1;
            let words = (walks * problem.simd.lanes() as u64) as f64;
            let tried = words.log(slots.letters.len().max(2) as f64) as usize;
            let length = (tried + (FRESH_STEPS << (walks.trailing_zeros() / 2))).min(LONGEST_WALK);
            if let Some(find) = walker.wander(tried..length, &mut random, &mut guide, &values, budget)? {
                claim(find, &mut walker, slots, claims, budget)?;
            }
        }
        Ok(())
    }
}
