//! Guided searches for witnesses that lie deeper than the breadth-first search can reach.
//!
//! Each makes states on the kernel. In front of those it tries the beginnings with the best odds,
//! which costs only the few nonterminals that each one involves.

mod beam;
mod beginnings;
mod guide;
mod odds;
mod walker;

use std::time::{Duration, Instant};

use beam::Beam;
use guide::Guide;
use walker::Walker;

use super::{Claims, Engine, Problem, Task};
use crate::automaton::Slots;
use crate::automaton::packed::{Kernel, Layout, Lookahead, Score};
use crate::random::Random;
use crate::run::{Budget, Halt};

/// Steps of a walk after those whose words have all been tried. Some walks take a multiple.
const FRESH_STEPS: usize = 16;
const LONGEST_WALK: usize = 1024;
/// Slots stepped in shortening a word, which take some ten milliseconds.
const SHORTENING_WORK: usize = 1_000_000;

const FIRST_WIDTH: usize = 256;
const BEAM_DEPTH: usize = 120;
/// All beams together hold no more than this, or than this part of the memory limit.
const MOST_BEAM_BYTES: u64 = 256 << 20;
const MEMORY_PART: u64 = 8;
/// A beam counts as promising for this long after its start.
const TRIAL: Duration = Duration::from_secs(1);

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
            budget.set_promising(guide.is_promising());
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

/// High values beget high values, so a beam keeps the states that have the most.
pub(crate) struct Beams;

impl Engine for Beams {
    fn applies(&self, problem: &Problem<'_>) -> bool {
        applies(problem)
    }

    fn run(&self, Task { problem, claims, budget, copy, .. }: Task<'_, '_>) -> Result<(), Halt> {
        let Some((slots, layout)) = problem.slots() else { return Ok(()) };
        let layout = &Lookahead::layout(layout);
        let tools = 3 * Kernel::bytes(layout, problem.simd) + Guide::bytes(slots);
        budget.reserve(tools)?;
        let mut walker = Walker::new(slots, layout, Kernel::new(slots, layout, problem.simd));
        // A beam's states are far from independent, so the odds count for less.
        let mut guide = Guide::new(slots, layout, (3 * slots.edges().count() + 100) as f64, 0.5);
        let room = MOST_BEAM_BYTES.min(budget.control.memory_limit() / MEMORY_PART) / budget.most_threads() as u64;
        let (mut random, mut width, began, mut own_best) =
            (Random::new(copy.into()), FIRST_WIDTH, Instant::now(), None);
        loop {
            budget.holds((tools + Beam::bytes(layout, width, BEAM_DEPTH)) as usize);
            let mut beam = Beam::new(slots, layout, scores(slots, layout, &mut random, budget)?, width);
            for _ in 0..BEAM_DEPTH {
                let values = claims.in_question().range();
                if values.is_empty() {
                    return Ok(());
                }
                budget.set_promising(began.elapsed() < TRIAL || own_best >= values.start.checked_sub(1));
                if let Some(find) = beam.descend(&mut walker.kernel, &mut guide, &values, budget)? {
                    own_best = Some(find.value);
                    claim(find, &mut walker, slots, claims, budget)?;
                }
            }
            width = if Beam::bytes(layout, 2 * width, BEAM_DEPTH) <= room { 2 * width } else { width };
        }
    }
}

/// A slot's weight grows by a factor with its value. The factor and the slots' parts differ from run to run.
fn scores(slots: &Slots, layout: &Layout, random: &mut Random, budget: &Budget<'_>) -> Result<Vec<Score>, Halt> {
    let factor = 1.8 + random.below(100) as f32 / 80.0;
    let parts: Vec<f32> = (0..slots.len()).map(|_| 3.0 + random.below(100) as f32 / 50.0).collect();
    // Above this, weights grow slowly, so that sums fit.
    let steep = 8;
    let weight = |slot: u32, value: u32| {
        parts[slot as usize] * factor.powi(value.min(steep) as i32) * (1 + value.saturating_sub(steep)) as f32
    };
    slots.letter_numbers().map(|letter| budget.poll().map(|()| Score::new(slots, layout, letter, weight))).collect()
}
