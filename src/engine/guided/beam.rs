//! A beam search: of each level it keeps the states with the highest scores.

use std::ops::Range;

use super::Find;
use super::history::{History, Origin};
use crate::automaton::Slots;
use crate::automaton::packed::{Kernel, Layout, Score, hash};
use crate::run::{Budget, Halt};

/// One run from the empty word.
pub(super) struct Beam<'a> {
    slots: &'a Slots,
    layout: &'a Layout,
    /// One for each letter.
    scores: Vec<Score>,
    width: usize,
    history: History,
    level: Vec<u32>,
    /// Candidates for the next level, and the score that one more would need.
    next: Vec<u32>,
    ranks: Vec<(u32, Origin)>,
    threshold: u32,
    /// Parts of the hashes of recent states. A collision costs a candidate, and never an answer.
    seen: Vec<u32>,
}

impl<'a> Beam<'a> {
    pub fn new(slots: &'a Slots, layout: &'a Layout, scores: Vec<Score>, width: usize) -> Self {
        let (history, next, ranks) = Default::default();
        let seen = vec![0; (8 * width).next_power_of_two()];
        Self { slots, layout, scores, width, history, level: layout.initial(), next, ranks, threshold: 0, seen }
    }

    /// An upper bound on what a run holds.
    pub fn bytes(layout: &Layout, width: usize, depth: usize) -> u64 {
        ((width + 512) * (16 * layout.width + size_of::<Origin>() * depth + 128)) as u64
    }

    /// Goes down one level, and returns the best word with one of the `values` that it met.
    pub fn descend(
        &mut self,
        kernel: &mut Kernel<'_>,
        values: &Range<u32>,
        budget: &Budget<'_>,
    ) -> Result<Option<Find>, Halt> {
        let (words, level, mut scores, mut lanes) =
            (self.layout.width, std::mem::take(&mut self.level), Vec::new(), Vec::new());
        let mut best: Option<Find> = None;
        for (batch, first) in level.chunks(kernel.lanes() * words).zip((0..).step_by(kernel.lanes())) {
            let count = batch.len() / words;
            let wanted = |best: &Option<Find>| best.as_ref().map_or(values.start, |best| best.value + 1)..values.end;
            kernel.load(batch);
            for letter in self.slots.letter_numbers() {
                budget.poll()?;
                kernel.step(letter);
                if let Some((value, lane)) = kernel.highest(self.slots.target, wanted(&best)) {
                    let letters = self.history.letters(Origin { parent: (first + lane) as u32, letter });
                    best = Some(Find { value, letters });
                }
                kernel.scores(&self.scores[letter as usize], &mut scores);
                lanes.clear();
                lanes.extend((0..count as u32).filter(|&lane| scores[lane as usize] >= self.threshold));
                if !lanes.is_empty() {
                    kernel.successors_of(&lanes, &mut self.next);
                    self.admit(
                        lanes
                            .iter()
                            .map(|&lane| (scores[lane as usize], Origin { parent: first as u32 + lane, letter })),
                    );
                }
                if self.ranks.len() >= 2 * self.width {
                    self.keep_best();
                }
            }
        }
        self.keep_best();
        self.history.push(self.ranks.drain(..).map(|rank| rank.1));
        (self.level, self.threshold) = (std::mem::replace(&mut self.next, level), 0);
        self.next.clear();
        Ok(best)
    }

    /// Of the states just appended to `next`, keeps those that are new.
    fn admit(&mut self, ranks: impl Iterator<Item = (u32, Origin)>) {
        let (words, mask) = (self.layout.width, self.seen.len() - 1);
        for (rank, place) in ranks.zip(self.ranks.len()..) {
            let hash = hash(&self.next[place * words..][..words]);
            if std::mem::replace(&mut self.seen[hash as usize & mask], (hash >> 32) as u32) != (hash >> 32) as u32 {
                self.next.copy_within(place * words..(place + 1) * words, self.ranks.len() * words);
                self.ranks.push(rank);
            }
        }
        self.next.truncate(self.ranks.len() * words);
    }

    fn keep_best(&mut self) {
        let Some(surplus) = self.ranks.len().checked_sub(self.width + 1) else { return };
        let mut scores: Vec<u32> = self.ranks.iter().map(|rank| rank.0).collect();
        let (_, &mut least, better) = scores.select_nth_unstable(surplus + 1);
        let mut ties = self.width - better.iter().filter(|&&score| score > least).count();
        let (words, mut kept) = (self.layout.width, 0);
        for place in 0..self.ranks.len() {
            let score = self.ranks[place].0;
            if score > least || (score == least && ties > 0) {
                ties -= usize::from(score == least);
                self.next.copy_within(place * words..(place + 1) * words, kept * words);
                self.ranks[kept] = self.ranks[place];
                kept += 1;
            }
        }
        self.next.truncate(kept * words);
        self.ranks.truncate(kept);
        self.threshold = least + 1;
    }
}
