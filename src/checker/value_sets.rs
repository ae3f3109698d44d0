//! Verifies sets of values by length: if those of the moves hold, so does each, by induction on the game.

use std::collections::BTreeMap;

use super::format::ValueSets;
use super::view::{Case, Kept};
use super::{Checked, require};
use crate::grammar::Nonterminal;
use crate::run::Control;

/// The lowest and the highest value.
type Set = (u32, u32);

impl ValueSets {
    fn at(&self, nonterminal: Nonterminal, residue: u32) -> Option<Set> {
        let sets = &self.sets[nonterminal as usize];
        sets.binary_search_by_key(&residue, |set| set.0).ok().map(|place| (sets[place].1, sets[place].2))
    }

    /// No value of the nonterminal is higher, once the sets are verified.
    pub(super) fn highest(&self, nonterminal: Nonterminal) -> u32 {
        self.sets[nonterminal as usize].iter().map(|set| set.2).max().unwrap_or(0)
    }
}

/// The lowest and highest mex of one value from each of some of the `offers`, and of 0 if the word `is_whole`.
fn mex(mut offers: Vec<Set>, is_whole: bool) -> Set {
    let lowest = u32::from(is_whole || offers.iter().all(|offer| offer.1 == 0));
    offers.sort_unstable_by_key(|offer| offer.1);
    if !is_whole {
        // Any offer of 0 will do, so the one with the least else to offer is taken.
        let Some(zero) = offers.iter().position(|offer| offer.0 == 0) else { return (lowest, 0) };
        offers.remove(zero);
    }
    (lowest, offers.iter().fold(1, |mex, offer| mex + u32::from(offer.1 >= mex)))
}

pub(super) fn verify(kept: &Kept<'_>, all: &ValueSets, control: &Control) -> Checked {
    let is_in_order = |sets: &Vec<(u32, u32, u32)>| {
        sets.is_sorted_by(|a, b| a.0 < b.0)
            && sets.iter().all(|&(residue, lowest, highest)| residue < all.modulus && lowest <= highest)
    };
    let fits = all.modulus > 0 && all.sets.len() == kept.grammar.nonterminals.len() && all.sets.iter().all(is_in_order);
    require(fits, "the value sets do not fit the grammar")?;
    let plus = |residue: u32, length: usize| ((u64::from(residue) + length as u64) % u64::from(all.modulus)) as u32;
    for member in kept.members() {
        kept.for_each_case(member, control, |Case { word, is_whole, moves }| {
            let mut offers = BTreeMap::<u32, Vec<Set>>::new();
            for &(length, next) in moves {
                for &(residue, lowest, highest) in &all.sets[next as usize] {
                    offers.entry(plus(residue, length)).or_default().push((lowest, highest));
                }
            }
            if is_whole {
                let residue = plus(0, word.len());
                offers = [(residue, offers.remove(&residue).unwrap_or_default())].into();
            }
            for (residue, offers) in offers {
                let (lowest, highest) = mex(offers, is_whole);
                let holds = all.at(member, residue).is_some_and(|set| set.0 <= lowest && highest <= set.1);
                require(holds, "a nonterminal's moves allow a value that its value set lacks")?;
            }
            Ok(())
        })?;
    }
    Ok(())
}
