//! Estimates how likely each value is, as if the values that a nonterminal moves to were independent.

use crate::automaton::Slots;
use crate::run::{Budget, Halt};

/// Higher values count as this one: the work doubles with each.
const HIGHEST: usize = 11;
const ROUNDS: usize = 8;

/// The probability of each value. What is missing from 1 is that of being undefined.
pub(super) type Odds = [f64; HIGHEST + 1];
pub(super) const UNDEFINED: Odds = [0.0; HIGHEST + 1];

/// The odds of a capped mex.
pub(super) fn mex(sources: &[&Odds], cap: u32) -> Odds {
    // With the number of sets as a constant, the common cases unroll.
    match (cap as usize).min(sources.len()).min(HIGHEST) {
        0 => mex_by_sets::<1>(sources, 0),
        1 => mex_by_sets::<2>(sources, 1),
        2 => mex_by_sets::<4>(sources, 2),
        3 => mex_by_sets::<8>(sources, 3),
        4 => mex_by_sets::<16>(sources, 4),
        top @ 5..=7 => mex_by_sets::<128>(sources, top),
        top => mex_by_sets::<{ 1 << HIGHEST }>(sources, top),
    }
}

/// That all values below k are offered is found by inclusion and exclusion, over at most `SETS` sets of values.
#[inline(always)]
fn mex_by_sets<const SETS: usize>(sources: &[&Odds], top: usize) -> Odds {
    // For each set of values, as bits, the probability that no source has one of them, and that one source has none.
    let (mut avoided, mut outside, mut undefined) = ([1.0; SETS], [1.0; SETS], 1.0);
    for source in sources {
        for value in 0..top {
            for set in 1 << value..2 << value {
                outside[set] = outside[set - (1 << value)] - source[value];
                avoided[set] *= outside[set];
            }
        }
        undefined *= 1.0 - source.iter().sum::<f64>();
    }
    let (mut odds, mut at_least, mut covered) = (UNDEFINED, 1.0 - undefined, 1.0);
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
pub(super) fn typical(slots: &Slots, budget: &Budget<'_>) -> Result<Vec<Odds>, Halt> {
    let mut guess = UNDEFINED;
    guess[..2].fill(0.5);
    let (mut old, mut new) = (vec![guess; slots.len()], vec![UNDEFINED; slots.len()]);
    let share = 1.0 / slots.letters.len() as f64;
    for _ in 0..ROUNDS {
        old[slots.end as usize] = UNDEFINED;
        let mut average = vec![UNDEFINED; slots.len()];
        for letter in slots.letter_numbers() {
            budget.poll()?;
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
