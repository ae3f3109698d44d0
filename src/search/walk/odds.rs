//! Estimates how likely each value is, as if the values that a nonterminal moves to were independent.

use crate::automaton::Slots;
use crate::run::{Halt, Pace};

/// Higher values count as this one: the work doubles with each.
const HIGHEST: usize = 11;
const ROUNDS: usize = 8;

/// The probability of each value. What is missing from 1 is that of being undefined.
pub(super) type Odds = [f64; HIGHEST + 1];
pub(super) const UNDEFINED: Odds = [0.0; HIGHEST + 1];

/// The odds of a capped mex. That all values below k are offered is found by inclusion and exclusion.
pub(super) fn mex(sources: &[&Odds], cap: u32) -> Odds {
    let top = (cap as usize).min(sources.len()).min(HIGHEST);
    // For each set of values, as bits, the probability that no source has one of them.
    let mut avoided = smallvec::SmallVec::<[f64; 32]>::from_elem(1.0, 1 << top);
    let mut outside = avoided.clone();
    for source in sources {
        for set in 1..avoided.len() {
            outside[set] = outside[set & (set - 1)] - source[set.trailing_zeros() as usize];
            avoided[set] *= outside[set];
        }
    }
    let mut odds = UNDEFINED;
    let mut at_least = 1.0 - sources.iter().map(|source| 1.0 - source.iter().sum::<f64>()).product::<f64>();
    let mut covered = 1.0;
    for (value, odds) in odds.iter_mut().enumerate().take(top) {
        covered += (1usize << value..2 << value)
            .map(|set| if set.count_ones() % 2 == 1 { -avoided[set] } else { avoided[set] })
            .sum::<f64>();
        // Below this the sum is rounding error.
        let above = if covered < 1e-14 { 0.0 } else { covered.min(at_least) };
        (*odds, at_least) = (at_least - above, above);
    }
    odds[top] = at_least;
    odds
}

/// Each slot's odds after a long random word.
pub(super) fn typical(slots: &Slots, pace: &Pace<'_>) -> Result<Vec<Odds>, Halt> {
    let mut guess = UNDEFINED;
    guess[..2].fill(0.5);
    let (mut old, mut new) = (vec![guess; slots.len()], vec![UNDEFINED; slots.len()]);
    let share = 1.0 / slots.letters.len() as f64;
    for _ in 0..ROUNDS {
        old[slots.end as usize] = UNDEFINED;
        let mut average = vec![UNDEFINED; slots.len()];
        for letter in slots.letter_numbers() {
            pace.poll()?;
            new.fill(UNDEFINED);
            for slot in 0..slots.end {
                let sources = slots.sources(slot, letter).map(|source| &old[source as usize]);
                let sources: smallvec::SmallVec<[&Odds; 16]> =
                    sources.chain(slots.units[slot].iter().map(|&unit| &new[unit as usize])).collect();
                let odds = mex(&sources, slots.caps[slot as usize]);
                drop(sources);
                new[slot as usize] = odds;
            }
            slots.shifts[letter].iter().for_each(|&(slot, source)| new[slot as usize] = old[source as usize]);
            average.as_flattened_mut().iter_mut().zip(new.as_flattened()).for_each(|(sum, odds)| *sum += share * odds);
        }
        old = average;
    }
    Ok(old)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mex_of_two_coins() {
        let mut coin = UNDEFINED;
        coin[..2].fill(0.5);
        assert_eq!(mex(&[&coin, &coin], 5)[..4], [0.25, 0.25, 0.5, 0.0]);
        assert_eq!(mex(&[&coin, &coin], 1)[..3], [0.25, 0.75, 0.0]);
        assert_eq!(mex(&[&UNDEFINED], 1), UNDEFINED);
    }
}
