//! Finds the beginnings of words that give the target the best odds of a high value for the least work.

use std::ops::Range;

use super::odds::{self, Odds};
use crate::automaton::{Cone, Operand, Slots};
use crate::run::{Budget, Halt};

const WIDEST_BEAM: usize = 200;
const LONGEST: usize = 24;
/// One length may take this part of the effort, so that a small effort still reaches long beginnings.
const PARTS: usize = 6;

struct Candidate {
    /// Letter numbers in game order.
    beginning: Vec<u32>,
    odds: f64,
    cost: usize,
}

fn rate(slots: &Slots, typical: &[Odds], beginning: Vec<u32>, values: &Range<u32>) -> Candidate {
    let cone = Cone::new(slots, &beginning);
    let mut rated: Vec<Odds> = Vec::with_capacity(cone.caps.len());
    for (&cap, node) in cone.caps.iter().zip(0..) {
        let source = |operand: &Operand| match *operand {
            Operand::Slot(slot) => &typical[slot as usize],
            Operand::Node(node) => &rated[node as usize],
        };
        let odds = odds::mex(&cone.operands[node].iter().map(source).collect::<smallvec::SmallVec<[_; 16]>>(), cap);
        rated.push(odds);
    }
    let odds = rated.last().map_or(0.0, |odds| odds.iter().take(values.end as usize).skip(values.start as usize).sum());
    Candidate { beginning, odds, cost: cone.caps.len() + 1 }
}

/// The best beginnings by a beam search that rates about `effort` nodes, as many as cost eight steps of the walk.
pub(super) fn beginnings(
    slots: &Slots,
    typical: &[Odds],
    values: &Range<u32>,
    effort: usize,
    budget: &Budget<'_>,
) -> Result<Vec<Vec<u32>>, Halt> {
    let most_cost = 8 * slots.len() * slots.letters.len() + 2_000;
    let (mut all, mut beam, mut work) = (Vec::new(), vec![Vec::new()], 0);
    for _ in 0..LONGEST {
        let mut longer = Vec::new();
        for (beginning, letter) in
            beam.iter().flat_map(|beginning: &Vec<u32>| slots.letter_numbers().map(move |letter| (beginning, letter)))
        {
            if work < effort {
                budget.poll()?;
                let candidate = rate(slots, typical, [&beginning[..], &[letter]].concat(), values);
                work += candidate.cost;
                longer.extend(Some(candidate).filter(|candidate| candidate.odds > 0.0 && candidate.cost < most_cost));
            }
        }
        longer.sort_by(|a, b| b.odds.total_cmp(&a.odds));
        let width = longer.first().map_or(0, |best| effort / PARTS / (2 * best.cost * slots.letters.len()));
        beam = longer.iter().take(width.clamp(1, WIDEST_BEAM)).map(|candidate| candidate.beginning.clone()).collect();
        all.append(&mut longer);
    }
    // A beginning is worth its odds over its cost and its share of the walk's. The odds are often wrong by orders
    // of magnitude, so their fourth root spreads the bets.
    let worth = |candidate: &Candidate| candidate.odds.sqrt().sqrt() / (candidate.cost + most_cost / 64) as f64;
    all.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
    let affordable = all.into_iter().scan(0, |spent, candidate| {
        *spent += candidate.cost;
        (*spent <= most_cost).then_some(candidate.beginning)
    });
    Ok(affordable.collect())
}
