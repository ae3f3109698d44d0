//! Tries the best beginnings in front of the words of a walk, and learns from those words which are best.

use std::ops::Range;

use super::beginnings::{Beginning, Rater};
use super::odds::{Odds, UNDEFINED};
use crate::automaton::packed::{Program, Window};
use crate::automaton::{Cone, Slots};
use crate::run::{Budget, Halt};

/// The nodes that the first search for beginnings may rate. Rating beginnings and trying them take turns, and both
/// grow, since it is not known which of the two is lacking.
const FIRST_EFFORT: usize = 20_000;
const MOST_EFFORT: usize = 2_000_000;
/// Rating ends once more effort raises the odds by less than this factor.
const LEAST_GAIN: f64 = 1.1;
/// Operands read for each node rated, which leaves rating about a fifth of the time.
const READ_PER_RATED: f64 = 1500.0;
/// So many hits that were expected and did not come show that the odds are wrong.
const REFUTING_HITS: f64 = 10.0;
/// Below these odds for each operand read, a hit would take many hours. A thread reads some 10^11 operands a second,
/// counting each lane.
const LEAST_ODDS_PER_READ: f64 = 1e-15;
/// The values are counted on so many batches at first, and later only now and then. A count costs as much as ten steps.
const FIRST_TALLIES: u64 = 8;
const STEPS_PER_TALLY: u64 = 64;

/// Chooses and tries the beginnings for one wanted value.
pub(super) struct Guide<'a> {
    slots: &'a Slots,
    value: u32,
    lanes: usize,
    /// How often each slot had each value, in so many words.
    counts: Vec<Odds>,
    words: f64,
    steps: u64,
    effort: usize,
    /// Operands to read before the next rating.
    reads_left: f64,
    chosen: Vec<(Program, Beginning)>,
    /// The odds and the cost of all chosen beginnings together. The cost includes the walk's own step.
    odds: f64,
    cost: f64,
    expected_hits: f64,
}

/// A wanted value, the lane that has it, and the letters in front.
pub(super) type LaneHit<'g> = (u32, usize, &'g [u32]);

fn step_cost(slots: &Slots) -> f64 {
    (slots.steps.items().len() + slots.units.items().len() + 200) as f64
}

impl<'a> Guide<'a> {
    pub fn new(slots: &'a Slots, value: u32, lanes: usize) -> Self {
        Self {
            slots,
            value,
            lanes,
            counts: vec![UNDEFINED; slots.len()],
            words: 0.0,
            steps: 0,
            effort: FIRST_EFFORT,
            reads_left: FIRST_TALLIES as f64 * step_cost(slots),
            chosen: Vec::new(),
            odds: 0.0,
            cost: step_cost(slots),
            expected_hits: 0.0,
        }
    }

    pub fn bytes(slots: &Slots) -> u64 {
        (2 * slots.len() * size_of::<Odds>()) as u64
    }

    /// Whether the odds give a hit a chance within hours, and have not been shown wrong.
    pub fn is_promising(&self) -> bool {
        self.expected_hits < REFUTING_HITS
            && (self.effort <= 3 * FIRST_EFFORT || self.odds / self.cost > LEAST_ODDS_PER_READ)
    }

    /// Looks for one of the `values` with a beginning in front of the window's words.
    pub fn try_beginnings(
        &mut self,
        window: &mut Window,
        values: &Range<u32>,
        budget: &Budget<'_>,
    ) -> Result<Option<LaneHit<'_>>, Halt> {
        if self.effort <= MOST_EFFORT {
            if self.steps < FIRST_TALLIES || self.steps % STEPS_PER_TALLY == STEPS_PER_TALLY - 1 {
                window.tally(&mut |slot, value, count| self.counts[slot as usize][value as usize] += f64::from(count));
                self.words += self.lanes as f64;
            }
            (self.steps, self.reads_left) = (self.steps + 1, self.reads_left - self.cost);
            if self.reads_left < 0.0 {
                let before = self.odds / self.cost;
                self.choose(window, budget)?;
                if self.effort > 3 * FIRST_EFFORT
                    && self.odds / self.cost < LEAST_GAIN * before
                    && self.expected_hits < REFUTING_HITS
                {
                    self.effort = MOST_EFFORT;
                }
                (self.reads_left, self.effort) = (READ_PER_RATED * self.effort as f64, 3 * self.effort);
            }
        }
        self.expected_hits += self.lanes as f64 * self.odds;
        for (program, beginning) in &self.chosen {
            budget.control.check()?;
            if let Some((value, lane)) = window.look_ahead(program, values.clone()) {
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
                *odds = count.max(floor) / (self.words + 1.0);
                floor = if count > 0.0 { (count / 100.0).min(0.3) } else { floor / 100.0 };
            }
            odds
        };
        self.counts.iter().zip(&self.slots.caps).map(smoothed).collect()
    }

    /// Takes beginnings for as long as they raise the odds for each operand read.
    fn choose(&mut self, window: &Window, budget: &Budget<'_>) -> Result<(), Halt> {
        let (slots, typical) = (self.slots, &self.typical());
        // The pending slots of one word are far from independent, so the target must not read them.
        let sources = slots.letter_numbers().flat_map(|letter| slots.sources(slots.target, letter));
        let pending = sources.map(|source| slots.pending_letters(source).take(4).count()).max().unwrap_or(0);
        let rater = Rater { slots, typical, value: self.value, lanes: self.lanes };
        let mut all = rater.search(if pending > 0 { pending + 2 } else { 1 }, self.effort, budget)?;
        // Where the odds have proved wrong, their root spreads the bets.
        let power = if self.expected_hits < REFUTING_HITS { 1.0 } else { 0.4 };
        let worth = |beginning: &Beginning| beginning.odds.powf(power);
        all.sort_by(|a, b| (worth(b) / b.cost).total_cmp(&(worth(a) / a.cost)));
        let mut total = 0.0;
        (self.chosen, self.odds, self.cost) = (Vec::new(), 0.0, step_cost(slots));
        for beginning in all {
            // A beginning and its extension by one letter would often try the same word, a step apart.
            let repeats = |(_, other): &(Program, Beginning)| {
                let (ours, theirs) = (&beginning.letters, &other.letters);
                ours.len().abs_diff(theirs.len()) == 1 && ours.iter().zip(theirs).all(|(a, b)| a == b)
            };
            if worth(&beginning) / beginning.cost > total / self.cost && !self.chosen.iter().any(repeats) {
                budget.poll()?;
                (total, self.odds, self.cost) =
                    (total + worth(&beginning), self.odds + beginning.odds, self.cost + beginning.cost);
                let cone = Cone::new(slots, &beginning.letters, self.value + 1);
                self.chosen.push((window.compile(&cone, &beginning.gates, self.value.saturating_sub(1)), beginning));
            }
        }
        Ok(())
    }
}
