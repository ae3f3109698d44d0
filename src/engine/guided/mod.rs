//! Guided random walks, for witnesses that lie deeper than the breadth-first search can reach.
//!
//! Each lane of the kernel reads a random word. In front of every word so reached, the walk tries
//! the beginnings with the best odds, which costs only the few nonterminals that each one involves.

mod guide;
mod odds;

use std::ops::Range;

use super::{Claims, Engine, Problem, Task};
use crate::automaton::packed::{Kernel, Layout, Lookahead, Simd};
use crate::automaton::{Cone, Slots};
use crate::grammar::Word;
use crate::random::Random;
use crate::run::{Budget, Halt};

/// The first walks have this many letters, so that a witness is not much longer than it must be.
const FIRST_LENGTH: usize = 8;
const LONGEST: usize = 512;
/// Nodes rated in a search for beginnings. Searching and walking take turns and grow, since either may be lacking.
const FIRST_EFFORT_PER_SLOT: usize = 40;
const MOST_EFFORT: usize = 25_000_000;
/// Slots stepped for each node rated, which gives the walk most of the time.
const WALKED_PER_RATED: usize = 50;

struct Walker<'a> {
    slots: &'a Slots,
    kernel: Kernel<'a>,
    simd: Simd,
    /// The initial state in every lane.
    start: Vec<u32>,
    random: Random,
    /// For each step so far, each lane's letter.
    history: Vec<u32>,
    masks: Vec<u32>,
}

pub(crate) struct Walks;

impl Engine for Walks {
    fn applies(&self, problem: &Problem<'_>) -> bool {
        problem.slots().is_some() && problem.gadget().is_none()
    }

    fn run(&self, Task { problem, claims, budget, .. }: Task<'_, '_>) -> Result<(), Halt> {
        problem.slots().map_or(Ok(()), |(slots, layout)| wander(slots, layout, problem.simd, claims, budget))
    }
}

/// Walks until the question is answered.
fn wander(
    slots: &Slots,
    layout: &Layout,
    simd: Simd,
    claims: &dyn Claims<'_>,
    budget: &Budget<'_>,
) -> Result<(), Halt> {
    budget.holds(4 * Kernel::bytes(layout, simd) as usize);
    budget.control.afford(4 * Kernel::bytes(layout, simd))?;
    let typical = odds::typical(slots, budget)?;
    let (kernel, start) = (Kernel::new(slots, layout, simd), layout.initial().repeat(simd.lanes()));
    let mut walker =
        Walker { slots, kernel, simd, start, random: Random::new(0), history: Vec::new(), masks: Vec::new() };
    let first_effort = (FIRST_EFFORT_PER_SLOT * slots.len()).clamp(30_000, 400_000);
    let (mut effort, mut length) = (first_effort, FIRST_LENGTH);
    while let open = claims.in_question()
        && !open.is_empty()
    {
        let values = open.range();
        let with_lookahead = |beginning: Vec<u32>| (Lookahead::new(&Cone::new(slots, &beginning), layout), beginning);
        let guides: Vec<_> =
            guide::beginnings(slots, &typical, &values, effort, budget)?.into_iter().map(with_lookahead).collect();
        let mut letters_left = match effort {
            // Another search would only find the same beginnings.
            MOST_EFFORT => usize::MAX,
            _ => WALKED_PER_RATED * effort / (slots.len() * slots.letters.len() + 1_000) + 1,
        };
        while claims.in_question() == open && letters_left > 0 {
            if let Some((value, word)) = walker.walk(length, &guides, &values, budget)? {
                claims.word(word, open.only(value))?;
            }
            letters_left = letters_left.saturating_sub(length);
            length = if length < LONGEST { length + length / 8 } else { FIRST_LENGTH };
        }
        if claims.in_question() == open {
            effort = (3 * effort).min(MOST_EFFORT);
        } else {
            (effort, length) = (first_effort, FIRST_LENGTH);
        }
    }
    Ok(())
}

impl Walker<'_> {
    fn walk(
        &mut self,
        length: usize,
        guides: &[(Lookahead, Vec<u32>)],
        values: &Range<u32>,
        budget: &Budget<'_>,
    ) -> Result<Option<(u32, Word)>, Halt> {
        self.kernel.load(&self.start);
        self.history.clear();
        let words = self.simd.words();
        for taken in 0..length {
            self.draw_letters();
            for letter in self.slots.letter_numbers() {
                budget.poll()?;
                self.kernel.step(letter);
                if let Some((value, lane)) = self.kernel.highest(self.slots.target, values.clone()) {
                    return Ok(Some((value, self.word(&[letter], taken, lane))));
                }
                self.kernel.choose(&self.masks[letter as usize * words..][..words]);
            }
            self.kernel.go_on();
            for (lookahead, beginning) in guides {
                if let Some((value, lane)) = self.kernel.look_ahead(lookahead, values.clone()) {
                    return Ok(Some((value, self.word(beginning, taken + 1, lane))));
                }
            }
        }
        Ok(None)
    }

    /// Draws each lane's next letter, and sets each letter's mask to its lanes.
    fn draw_letters(&mut self) {
        let (letters, words) = (self.slots.letters.len(), self.simd.words());
        self.masks.clear();
        self.masks.resize(letters * words, 0);
        for (bit, word) in (0..32).flat_map(|bit| (0..words).map(move |word| (bit, word))) {
            let letter = self.random.below(letters as u32);
            self.history.push(letter);
            self.masks[letter as usize * words + word] |= 1 << bit;
        }
    }

    /// The beginning, then the first `taken` letters of a lane, which it read from the end.
    fn word(&self, beginning: &[u32], taken: usize, lane: usize) -> Word {
        let rest = self.history.chunks(self.simd.lanes()).take(taken).rev().map(|letters| letters[lane]);
        beginning.iter().copied().chain(rest).map(|letter| self.slots.letters[letter as usize]).collect()
    }
}
