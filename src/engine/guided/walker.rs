//! Reads a word of its own in each lane of the kernel.

use std::ops::Range;

use super::{Find, Guide};
use crate::automaton::Slots;
use crate::automaton::packed::{Kernel, Layout};
use crate::random::Random;
use crate::run::{Budget, Halt};

pub(super) struct Walker<'a> {
    slots: &'a Slots,
    pub kernel: Kernel<'a>,
    /// The initial state in every lane.
    start: Vec<u32>,
    /// For each step so far and each letter, the lanes that read it.
    history: Vec<u32>,
}

impl<'a> Walker<'a> {
    pub fn new(slots: &'a Slots, layout: &'a Layout, kernel: Kernel<'a>) -> Self {
        Self { slots, start: layout.initial().repeat(kernel.lanes()), kernel, history: Vec::new() }
    }

    fn words(&self) -> usize {
        self.kernel.lanes() / 32
    }

    /// Takes `length` steps, and stops at the first of `values`. `draw` sets each letter's lanes for a step.
    /// A guide tries its beginnings after each step from the given one on.
    fn walk(
        &mut self,
        length: usize,
        mut draw: impl FnMut(usize, &mut [u32]),
        mut guide: Option<(&mut Guide<'_>, usize)>,
        values: &Range<u32>,
        budget: &Budget<'_>,
    ) -> Result<Option<Find>, Halt> {
        self.kernel.load(&self.start);
        self.history.clear();
        let (words, lanes) = (self.words(), self.kernel.lanes());
        for taken in 0..length {
            let masks = self.history.len();
            self.history.resize(masks + self.slots.letters.len() * words, 0);
            draw(taken, &mut self.history[masks..]);
            for letter in self.slots.letter_numbers() {
                budget.poll()?;
                self.kernel.step(letter);
                if let Some((value, lane)) = self.kernel.highest(self.slots.target, values.clone()) {
                    return Ok(Some(self.find(value, &[letter], taken, lane)));
                }
                self.kernel.choose(&self.history[masks + letter as usize * words..][..words]);
            }
            self.kernel.go_on();
            if let Some((guide, _)) = guide.as_mut().filter(|guide| taken >= guide.1)
                && let Some((value, lane, beginning)) = guide.try_beginnings(&mut self.kernel, lanes, values, budget)?
            {
                return Ok(Some(self.find(value, beginning, taken + 1, lane)));
            }
        }
        Ok(None)
    }

    /// The beginning, then the first `taken` letters of a lane, which it read from the end.
    fn find(&self, value: u32, beginning: &[u32], taken: usize, lane: usize) -> Find {
        let words = self.words();
        let letter = |masks: &[u32]| masks.chunks(words).position(|mask| mask[lane % words] >> (lane / words) & 1 == 1);
        let rest = self.history.chunks(self.slots.letters.len() * words).take(taken).rev().filter_map(letter);
        Find { value, letters: beginning.iter().copied().chain(rest.map(|letter| letter as u32)).collect() }
    }

    /// Reads random words. The guide works on the `steps`.
    pub fn wander(
        &mut self,
        steps: Range<usize>,
        random: &mut Random,
        guide: &mut Guide<'_>,
        values: &Range<u32>,
        budget: &Budget<'_>,
    ) -> Result<Option<Find>, Halt> {
        let (words, letters) = (self.words(), self.slots.letters.len() as u32);
        let draw = |_, masks: &mut [u32]| {
            for word in 0..words {
                // One number has enough chance for several lanes, each a digit of it.
                let mut digits = 0;
                for bit in 0..32 {
                    if bit % 4 == 0 {
                        digits = random.bits();
                    }
                    let product = u128::from(digits) * u128::from(letters);
                    masks[(product >> 64) as usize * words + word] |= 1 << bit;
                    digits = product as u64;
                }
            }
        };
        self.walk(steps.end, draw, Some((guide, steps.start)), values, budget)
    }

    /// Cuts factors out of the word while some beginning of the rest keeps its value, for about `steps` steps.
    pub fn shorten(&mut self, mut find: Find, mut steps: usize, budget: &Budget<'_>) -> Result<Find, Halt> {
        let (words, values) = (self.words(), find.value..find.value + 1);
        'shorter: loop {
            let length = find.letters.len();
            // Cuts at the word's end come first, since its value depends on that least. Then the longest.
            let ends = (1..length).map(|cut| (0, cut));
            let mut cuts = ends.chain((1..length).rev().flat_map(|cut| (1..length - cut).map(move |kept| (kept, cut))));
            loop {
                let batch: Vec<(usize, usize)> = cuts.by_ref().take(self.kernel.lanes()).collect();
                if batch.is_empty() || steps == 0 {
                    return Ok(find);
                }
                let longest = batch.iter().map(|&(_, cut)| length - cut).max().unwrap_or(0);
                steps = steps.saturating_sub(longest);
                let draw = |taken: usize, masks: &mut [u32]| {
                    for (lane, &(kept, cut)) in batch.iter().cycle().take(32 * words).enumerate() {
                        let read = if taken < kept { taken } else { taken + cut };
                        let letter = find.letters[length.saturating_sub(read + 1)];
                        masks[letter as usize * words + lane % words] |= 1 << (lane / words);
                    }
                };
                if let Some(shorter) = self.walk(longest, draw, None, &values, budget)? {
                    find = shorter;
                    continue 'shorter;
                }
            }
        }
    }
}
