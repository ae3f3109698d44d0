//! Finds the beginnings of words that give the target the best odds of a value for the least work.

use super::odds::{self, Odds};
use crate::automaton::{Cone, Operand, Slots};
use crate::run::{Budget, Halt};

const WIDEST_BEAM: usize = 400;
const LONGEST: usize = 24;
/// The beginnings of one length get at most the effort divided by this, so that even a small effort reaches long ones.
const PARTS: usize = 8;
/// Gates are added until they let through at least this part of the words that have the wanted value.
const GATED_ODDS: f64 = 0.7;
/// By a node's distance from the target, up to which value it is rated precisely.
const PRECISE_VALUES: [u32; 4] = [12, 8, 7, 6];

pub(super) struct Beginning {
    /// Letter numbers in game order.
    pub letters: Vec<u32>,
    /// The estimated probability that the target has at least the wanted value, and that a gate lets the word through.
    pub odds: f64,
    /// The operands of the target that are the likeliest to offer the value below the wanted one.
    pub gates: Vec<Operand>,
    /// The operands read for an average batch.
    pub cost: f64,
}

pub(super) struct Rater<'a> {
    pub slots: &'a Slots,
    pub typical: &'a [Odds],
    pub value: u32,
    pub lanes: usize,
}

impl Rater<'_> {
    /// Estimates the odds and the cost of a beginning. Also returns the work that this took.
    fn rate(&self, letters: Vec<u32>) -> (Beginning, usize) {
        let cone = Cone::new(self.slots, &letters, self.value);
        let target = cone.caps.len() - 1;
        let mut depths = vec![u32::MAX; target + 1];
        depths[target] = 0;
        for node in (0..=target).rev() {
            for operand in cone.operands[node as u32].iter().filter_map(|operand| operand.node()) {
                depths[operand as usize] = depths[operand as usize].min(depths[node] + 1);
            }
        }
        let (mut rated, mut work): (Vec<Odds>, usize) = (Vec::with_capacity(target + 1), target + 1);
        let odds_of = |operand: Operand, rated: &[Odds]| match operand {
            Operand::Slot(slot) => self.typical[slot as usize],
            Operand::Node(node) => rated[node as usize],
        };
        for (node, &cap) in cone.caps.iter().enumerate().take_while(|_| cone.caps[target] == self.value) {
            let source = |operand: &Operand| match *operand {
                Operand::Slot(slot) => &self.typical[slot as usize],
                Operand::Node(node) => &rated[node as usize],
            };
            let sources: smallvec::SmallVec<[&Odds; 16]> = cone.operands[node as u32].iter().map(source).collect();
            let precise = cap.min(PRECISE_VALUES.get(depths[node] as usize).copied().unwrap_or(0));
            work += (sources.len() << precise) / 64;
            let odds = odds::mex(&sources, cap, precise);
            drop(sources);
            rated.push(odds);
        }
        let odds = rated.get(target).map_or(0.0, |odds| odds[self.value as usize]);
        let mut beginning =
            Beginning { letters, odds, gates: Vec::new(), cost: cone.operands.items().len() as f64 + 32.0 };
        if let Some(needed) = self.value.checked_sub(1).filter(|_| odds > 0.0) {
            let offers = cone.operands[target as u32]
                .iter()
                .map(|&operand| (odds_of(operand, &rated)[needed as usize], operand));
            self.add_gates(&mut beginning, &cone, offers.collect());
        }
        (beginning, work)
    }

    /// `offers` has each operand of the target with its odds of the value below the wanted one.
    fn add_gates(&self, beginning: &mut Beginning, cone: &Cone, mut offers: Vec<(f64, Operand)>) {
        offers.sort_by(|a, b| b.0.total_cmp(&a.0));
        let (all, mut passed): (f64, f64) = (offers.iter().map(|offer| offer.0).sum(), 0.0);
        let mut gates = Vec::new();
        for &(odds, operand) in offers.iter() {
            if passed < GATED_ODDS * all {
                passed += odds;
                gates.push(operand);
            }
        }
        let is_early = cone.below(&gates);
        let early = cone.operands.pairs().filter(|&(node, _)| is_early[node as usize]).count() as f64 + 16.0;
        let cost = early + (beginning.cost - early) * (passed * self.lanes as f64).min(1.0);
        if cost < beginning.cost * passed / all {
            (beginning.gates, beginning.cost, beginning.odds) = (gates, cost, beginning.odds * passed / all);
        }
    }

    /// All that a beam search of about `effort` nodes has met, of at least `shortest` letters.
    pub fn search(&self, shortest: usize, effort: usize, budget: &Budget<'_>) -> Result<Vec<Beginning>, Halt> {
        let (mut all, mut beam, mut work) = (Vec::new(), vec![Vec::new()], 0);
        for length in 1..=LONGEST {
            let (mut longer, before, mut tried) = (Vec::new(), work, 0);
            let extensions = beam.iter().flat_map(|letters: &Vec<u32>| {
                self.slots.letter_numbers().map(move |letter| [&letters[..], &[letter]].concat())
            });
            for letters in extensions {
                if work < effort || (length <= shortest && longer.is_empty()) {
                    budget.poll()?;
                    let (beginning, spent) = self.rate(letters);
                    (work, tried) = (work + spent, tried + 1);
                    longer.extend(Some(beginning).filter(|beginning| beginning.odds > 0.0));
                }
            }
            longer.sort_by(|a, b| b.odds.total_cmp(&a.odds));
            let width = effort / PARTS * tried / (2 * (work - before) * self.slots.letters.len() + 1);
            beam = longer.iter().take(width.clamp(1, WIDEST_BEAM)).map(|beginning| beginning.letters.clone()).collect();
            all.extend(longer.into_iter().filter(|_| length >= shortest));
        }
        Ok(all)
    }
}
