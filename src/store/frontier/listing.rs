//! Lists the wanted words of a breadth-first search, shortest first, and still expands each state only once.
//!
//! The search keeps every way into each state, and a word is a path to a hit. The first way into a state is a shortest
//! one. So going back from a hit by first ways gives its shortest word, and each later way that the path passes gives a
//! longer one, of a known length. Those wait in a queue. A word costs only the letters that it shares with no earlier one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::shard::Revisit;
use super::{Frontier, Order, Space, Visit};
use crate::grammar::{Letter, Word};
use crate::run::{Budget, Footprint, Halt};

/// Gets a word's length and a way to spell it, and says whether more words are wanted.
pub(crate) type WordVisitor<'v> = dyn FnMut(u64, &dyn Fn() -> Word) -> Result<bool, Halt> + 'v;

/// A search for many words.
pub(crate) trait Lister {
    /// Searches for a few milliseconds. Now and then it shows `visit` all words that it knows, shortest first, and no
    /// word is missing that is shorter than one shown. False once there are no more words, or none is wanted.
    fn advance(&mut self, budget: &Budget<'_>, visit: &mut WordVisitor<'_>) -> Result<bool, Halt>;
}

pub(crate) struct Paths<S: Space> {
    frontier: Frontier<S>,
    /// The last steps of the wanted words, by their length.
    hits: Vec<Revisit>,
    /// The work of the frontier when the words were last shown.
    shown_at: u64,
}

/// The letters at the end of a path. The first run stands here, and the others in a list of closed tails.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct WordEnd {
    length: u64,
    letter: Letter,
    count: u64,
    rest: usize,
}

impl WordEnd {
    fn prepended(self, letter: Letter, closed: &mut Vec<Self>) -> Self {
        if self.length == 0 || self.letter == letter {
            return Self { length: self.length + 1, letter, count: self.count + 1, rest: self.rest };
        }
        closed.push(self);
        Self { length: self.length + 1, letter, count: 1, rest: closed.len() - 1 }
    }

    fn spell(self, closed: &[Self]) -> Word {
        let mut word = Word::default();
        let runs = std::iter::successors(Some(self), |tail| (tail.count < tail.length).then(|| closed[tail.rest]));
        runs.for_each(|run| word.push(run.letter, run.count));
        word
    }
}

impl<S: Space> Paths<S> {
    pub fn new(space: S, budget: &Budget<'_>) -> Result<Self, Halt> {
        Ok(Self { frontier: Frontier::new(space, Order::EveryWay, budget)?, hits: Vec::new(), shown_at: 0 })
    }

    /// False if `visit` wants no more.
    fn show(&self, longest: u64, budget: &Budget<'_>, visit: &mut WordVisitor<'_>) -> Result<bool, Halt> {
        // Each entry stands for the words that take one of some ways and then the letters of a tail. It begins with the
        // length of the shortest of them, which takes the first way.
        let mut queue: BinaryHeap<Reverse<(u64, WordEnd, usize)>> = BinaryHeap::new();
        let (mut queued_ways, mut closed) = (Vec::new(), Vec::new());
        let mut found = vec![(&self.hits[..], WordEnd::default())];
        loop {
            for (ways, tail) in found.drain(..) {
                if let Some(length) =
                    ways.first().map(|way| way.depth + tail.length).filter(|&length| length <= longest)
                {
                    queue.push(Reverse((length, tail, queued_ways.len())));
                    queued_ways.push(ways);
                }
            }
            let Some(Reverse((length, mut tail, number))) = queue.pop() else { return Ok(true) };
            budget.poll()?;
            let ways: &[Revisit] = queued_ways[number];
            found.push((&ways[1..], tail));
            let (mut state, mut letter) = (Visit(ways[0].parent), ways[0].letter);
            while state != Visit::NONE {
                tail = tail.prepended(letter, &mut closed);
                let shard = &self.frontier.shards[state.shard()];
                found.extend(Some((shard.repeats_of(state.offset()), tail)).filter(|(ways, _)| !ways.is_empty()));
                let record = shard.record(state.offset());
                (state, letter) = (Visit::parent_in(record), record[2]);
            }
            let spell = || if S::READS_BACKWARDS { tail.spell(&closed).reversed() } else { tail.spell(&closed) };
            if !visit(length, &spell)? {
                return Ok(false);
            }
        }
    }
}

impl<S: Space> Lister for Paths<S> {
    fn advance(&mut self, budget: &Budget<'_>, visit: &mut WordVisitor<'_>) -> Result<bool, Halt> {
        let depth = self.frontier.depth + 1;
        let hits = self.frontier.round(self.hits.footprint(), budget)?;
        self.hits.extend(hits.iter().map(|hit| Revisit { state: 0, letter: hit.letter, parent: hit.visit.0, depth }));
        let is_exhausted = self.frontier.is_exhausted();
        // Showing starts from the shortest word each time, so it waits until the search has grown by a quarter.
        if self.hits.is_empty() || (!is_exhausted && self.frontier.work < self.shown_at + self.shown_at / 4) {
            return Ok(!is_exhausted);
        }
        self.shown_at = self.frontier.work;
        self.frontier.shards.iter_mut().for_each(|shard| shard.sort_repeats());
        let longest = if is_exhausted { u64::MAX } else { self.frontier.depth + 1 };
        Ok(self.show(longest, budget, visit)? && !is_exhausted)
    }
}
