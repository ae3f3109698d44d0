//! Estimates how likely each value is, as if the values that a nonterminal moves to were independent.

use crate::automaton::packed::Program;

const HIGHEST: usize = Program::HIGHEST_VALUE as usize;
/// Inclusion and exclusion serves up to this value. Beyond it, rounding errors outgrow the odds.
const HIGHEST_CHEAP: usize = 4;

/// The probability of each value. What is missing from 1 is that of being undefined.
pub(super) type Odds = [f64; HIGHEST + 1];
pub(super) const UNDEFINED: Odds = [0.0; HIGHEST + 1];

/// The odds of a capped mex. Those of values above `precise` may be rough.
pub(super) fn mex(sources: &[&Odds], cap: u32, precise: u32) -> Odds {
    let top = (cap as usize).min(sources.len()).min(HIGHEST);
    // For each value, the probability that the mex is at least that.
    let mut at_least = [0.0; HIGHEST + 2];
    at_least[0] = 1.0 - sources.iter().map(|source| 1.0 - source.iter().sum::<f64>()).product::<f64>();
    let exact = top.min((precise as usize).max(HIGHEST_CHEAP));
    if exact > HIGHEST_CHEAP {
        by_subsets(sources, &mut at_least[..=exact])
    } else {
        by_inclusion_and_exclusion(sources, &mut at_least[..=exact])
    }
    for value in exact..top {
        // The sources that offer the lower values are not free to offer this one.
        let free = 1.0 - value as f64 / (sources.len() as f64 + 1.0);
        let offered = 1.0 - sources.iter().map(|source| 1.0 - source[value]).product::<f64>();
        at_least[value + 1] = at_least[value] * offered * free;
    }
    std::array::from_fn(|value| (at_least[value] - at_least[value + 1]).max(0.0))
}

fn by_inclusion_and_exclusion(sources: &[&Odds], at_least: &mut [f64]) {
    // For each set of values, as bits, the probability that no source has one of them, and that one source has none.
    let (mut avoided, mut outside) = ([1.0; 1 << HIGHEST_CHEAP], [1.0; 1 << HIGHEST_CHEAP]);
    for source in sources {
        for value in 0..HIGHEST_CHEAP {
            for set in 1 << value..2 << value {
                outside[set] = outside[set - (1 << value)] - source[value];
                avoided[set] *= outside[set];
            }
        }
    }
    let mut covered = 1.0;
    for (value, at_least) in at_least.iter_mut().enumerate().skip(1) {
        let signed = |set: usize| if set.count_ones() % 2 == 1 { -avoided[set] } else { avoided[set] };
        covered += (1 << (value - 1)..1 << value).map(signed).sum::<f64>();
        *at_least = if covered < 1e-14 { 0.0 } else { covered };
    }
}

/// Follows the probability of each set of offered values through the sources. Nothing cancels, so tiny odds are right.
fn by_subsets(sources: &[&Odds], at_least: &mut [f64]) {
    let top = at_least.len() - 1;
    let (mut sets, mut next) = (vec![0.0; 1 << top], vec![0.0; 1 << top]);
    sets[0] = 1.0;
    for source in sources {
        let other = (1.0 - source[..top].iter().sum::<f64>()).max(0.0);
        next.iter_mut().zip(&sets).for_each(|(next, set)| *next = set * other);
        for (value, &odds) in source[..top].iter().enumerate().filter(|(_, odds)| **odds > 0.0) {
            for (next, sets) in next.chunks_exact_mut(2 << value).zip(sets.chunks_exact(2 << value)) {
                let (without, with) = sets.split_at(1 << value);
                next[1 << value..]
                    .iter_mut()
                    .zip(without.iter().zip(with))
                    .for_each(|(next, (a, b))| *next += odds * (a + b));
            }
        }
        std::mem::swap(&mut sets, &mut next);
    }
    for (value, at_least) in at_least.iter_mut().enumerate().skip(1) {
        *at_least = sets.iter().skip((1 << value) - 1).step_by(1 << value).sum();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mex_of_two_coins() {
        let mut coin = UNDEFINED;
        coin[..2].fill(0.5);
        assert_eq!(mex(&[&coin, &coin], 5, 0)[..4], [0.25, 0.25, 0.5, 0.0]);
        assert_eq!(mex(&[&coin, &coin], 1, 0)[..3], [0.25, 0.75, 0.0]);
        assert_eq!(mex(&[&UNDEFINED], 1, 0), UNDEFINED);
    }

    #[test]
    fn six_dice_show_all_their_faces_in_720_of_46656_throws() {
        let mut die = UNDEFINED;
        die[..6].fill(1.0 / 6.0);
        let (precise, rough) = (mex(&[&die; 6], 6, 6), mex(&[&die; 6], 6, 0));
        assert!((precise[6] - 720.0 / 46656.0).abs() < 1e-12);
        assert!((0..4).all(|value| (precise[value] - rough[value]).abs() < 1e-12));
    }
}
