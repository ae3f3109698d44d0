//! Tries the best beginnings in front of the states of a search, and learns from those states which are best.

use std::ops::Range;

use super::beginnings::{Beginning, Rater};
use super::odds::{Odds, UNDEFINED};
use crate::automaton::packed::{Kernel, Layout, Lookahead};
use crate::automaton::{Cone, Slots};
use crate::run::{Budget, Halt};

/// Nodes rated in a search for beginnings. Rating and trying take turns and grow, since either may be lacking.
const FIRST_EFFORT: usize = 30_000;
const MOST_EFFORT: usize = 1_000_000;
/// Nodes evaluated for each node rated, which leaves rating about a fifth of the time.
const TRIED_PER_RATED: f64 = 300.0;
/// So many hits that were expected and did not come show that the odds are wrong.
const REFUTING_HITS: f64 = 10.0;
/// A thread evaluates some 10^10 nodes a second, counting each lane.
const LEAST_ODDS_PER_NODE: f64 = 1e-14;
/// Counting the values of every batch would cost as much as stepping it.
const BATCHES_PER_TALLY: u64 = 8;

pub(super) struct Guide<'a> {
    slots: &'a Slots,
    layout: &'a Layout,
    /// What the search pays for one batch, in nodes.
    batch_cost: f64,
    /// The power to which the odds are taken. Below 1 it spreads the bets.
    trust: f64,
    /// By the odds, since the wanted value last changed.
    expected_hits: f64,
    /// How often each slot had each value, in so many states.
    counts: Vec<Odds>,
    states: f64,
    batches: u64,
    value: u32,
    effort: usize,
    /// Nodes to evaluate before the next rating.
    work_left: f64,
    chosen: Vec<(Lookahead, Beginning)>,
}

/// A wanted value, the lane that has it, and the letters in front.
pub(super) type Hit<'g> = (u32, usize, &'g [u32]);

impl<'a> Guide<'a> {
    pub fn new(slots: &'a Slots, layout: &'a Layout, batch_cost: f64, trust: f64) -> Self {
        let counts = vec![UNDEFINED; slots.len()];
        Self {
            slots,
            layout,
            batch_cost,
            trust,
            expected_hits: 0.0,
            counts,
            states: 0.0,
            batches: 0,
            value: u32::MAX,
            effort: 0,
            work_left: 0.0,
            chosen: Vec::new(),
        }
    }

    pub fn bytes(slots: &Slots) -> u64 {
        (2 * slots.len() * size_of::<Odds>()) as u64
    }

    fn odds(&self) -> f64 {
        self.chosen.iter().map(|(_, beginning)| beginning.odds).sum()
    }

    /// Whether the odds give a hit a chance within hours, and have not been shown wrong.
    pub fn is_promising(&self) -> bool {
        let cost = self.batch_cost + self.chosen.iter().map(|(_, beginning)| beginning.cost).sum::<f64>();
        self.expected_hits < REFUTING_HITS
            && (self.batches < BATCHES_PER_TALLY || self.odds() / cost > LEAST_ODDS_PER_NODE)
    }

    /// Looks for one of the `values` with a beginning in front of the kernel's `count` states.
    pub fn try_beginnings(
        &mut self,
        kernel: &mut Kernel<'_>,
        count: usize,
        values: &Range<u32>,
        budget: &Budget<'_>,
    ) -> Result<Option<Hit<'_>>, Halt> {
        if values.start >= Lookahead::HIGHEST_VALUE {
            return Ok(None);
        }
        if self.batches < BATCHES_PER_TALLY
            || self.batches.is_multiple_of(BATCHES_PER_TALLY) && self.effort <= MOST_EFFORT
        {
            let counts = &mut self.counts;
            kernel.tally(&mut |slot, value, count| {
                counts[slot as usize][value.min(Lookahead::HIGHEST_VALUE) as usize] += f64::from(count)
            });
            self.states += count as f64;
        }
        self.batches += 1;
        if self.value != values.start {
            let effort = (40 * self.slots.end as usize).clamp(FIRST_EFFORT, 10 * FIRST_EFFORT);
            (self.value, self.effort, self.work_left) = (values.start, effort, 4.0 * self.batch_cost);
            self.chosen.clear();
            self.expected_hits = 0.0;
        }
        self.expected_hits += count as f64 * self.odds();
        self.work_left -= self.batch_cost + self.chosen.iter().map(|(_, beginning)| beginning.cost).sum::<f64>();
        if self.work_left < 0.0 && self.effort <= MOST_EFFORT {
            self.choose(kernel.lanes(), budget)?;
            (self.work_left, self.effort) = (TRIED_PER_RATED * self.effort as f64, 3 * self.effort);
        }
        for (lookahead, beginning) in &self.chosen {
            budget.control.check()?;
            if let Some((value, lane)) = kernel.look_ahead(lookahead, values.clone()) {
                return Ok(Some((value, lane, &beginning.letters)));
            }
        }
        Ok(None)
    }

    /// A value that was not seen is taken to be rare, and ever rarer the higher it is.
    fn typical(&self) -> Vec<Odds> {
        let smoothed = |(counts, &cap): (&Odds, &u32)| {
            let (mut odds, mut floor) = (UNDEFINED, 0.1);
            for (odds, &count) in odds.iter_mut().zip(counts).take(cap as usize + 1) {
                *odds = count.max(floor) / (self.states + 1.0);
                floor = if count > 0.0 { (count / 100.0).min(0.3) } else { floor / 100.0 };
            }
            odds
        };
        self.counts.iter().zip(&self.slots.caps).map(smoothed).collect()
    }

    /// Takes beginnings for as long as they raise the odds for each node evaluated.
    fn choose(&mut self, lanes: usize, budget: &Budget<'_>) -> Result<(), Halt> {
        let (slots, typical) = (self.slots, &self.typical());
        // The pending slots of one state are far from independent, so the target must not read them.
        let shortest = (slots.longest_move(slots.target) + 1).min(6) - usize::from(slots.pending.is_empty());
        let mut all = Rater { slots, typical, value: self.value, lanes }.search(shortest, self.effort, budget)?;
        let power = if self.expected_hits < REFUTING_HITS { self.trust } else { self.trust / 2.0 };
        let worth = |beginning: &Beginning| beginning.odds.powf(power);
        all.sort_by(|a, b| (worth(b) / b.cost).total_cmp(&(worth(a) / a.cost)));
        let (mut total, mut cost) = (0.0, self.batch_cost);
        self.chosen.clear();
        for beginning in all {
            // A beginning and its extension by one letter would often try the same word, a step apart.
            let repeats = |(_, other): &(Lookahead, Beginning)| {
                let (ours, theirs) = (&beginning.letters, &other.letters);
                ours.len().abs_diff(theirs.len()) == 1 && ours.iter().zip(theirs).all(|(a, b)| a == b)
            };
            if worth(&beginning) / beginning.cost > total / cost && !self.chosen.iter().any(repeats) {
                budget.poll()?;
                (total, cost) = (total + worth(&beginning), cost + beginning.cost);
                let cone = Cone::new(slots, &beginning.letters, self.value + 1);
                self.chosen.push((
                    Lookahead::new(&cone, &beginning.gates, self.value.saturating_sub(1), self.layout),
                    beginning,
                ));
            }
        }
        Ok(())
    }
}
