//! Verifies bounds that come from counting the moves that one word can offer.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::format::ValueSets;
use super::view::{Case, Kept};
use super::{Checked, require};
use crate::game::Replayer;
use crate::grammar::{Nonterminal, Symbol};
use crate::run::Control;

/// A bound on the value of the words of one [`Case`].
pub(super) struct Offer<'g> {
    pub word: &'g [Symbol],
    pub is_whole: bool,
    pub highest: u32,
}

/// A value of k needs k different moves that can have the values 0 to k − 1, given the bounds of the view.
pub(super) fn offers<'g>(kept: &Kept<'g>, member: Nonterminal, control: &Control) -> Checked<Vec<Offer<'g>>> {
    let mut offers = Vec::new();
    // The bound of each move of the last case, and how many of them have each bound.
    let mut bounds: Vec<u32> = Vec::new();
    let mut moves_with_bound: BTreeMap<u32, u32> = BTreeMap::new();
    kept.for_each_case(member, control, |Case { word, is_whole, moves }| {
        // The moves with shorter words stood first in the last case too. Counting them again would be quadratic.
        let shorter = moves.partition_point(|&(length, _)| length < word.len());
        for bound in bounds.drain(shorter..) {
            moves_with_bound.entry(bound).and_modify(|count| *count -= 1);
        }
        for &(_, next) in &moves[shorter..] {
            bounds.push(kept.bound(next));
            *moves_with_bound.entry(kept.bound(next)).or_default() += 1;
        }
        // A terminal rule offers 0. The other moves offer the next values, those with the lowest bounds first.
        let mut highest = u32::from(is_whole);
        for (&bound, &count) in &moves_with_bound {
            highest = highest.max((highest + count).min(bound.saturating_add(1)));
        }
        offers.push(Offer { word, is_whole, highest });
        Ok(())
    })?;
    Ok(offers)
}

/// If each bound follows from verified value sets or from the bounds of the successors,
/// all hold, by induction on the game.
pub(super) fn verify_bounds(kept: &Kept<'_>, verified: Option<&ValueSets>, control: &Control) -> Checked {
    kept.members().try_for_each(|member| {
        let holds = verified.is_some_and(|sets| sets.highest(member) <= kept.bound(member))
            || offers(kept, member, control)?.iter().all(|offer| offer.highest <= kept.bound(member));
        require(holds, "a nonterminal has moves enough to pass its bound")
    })
}

/// Only the words of terminal rules may have moves enough for an excluded value, and those are played.
pub(super) fn verify(kept: &Kept<'_>, excluded: &RangeInclusive<u32>, control: &Control) -> Checked {
    let replayer = Replayer::new(kept.grammar, kept.target);
    let offers = offers(kept, kept.target, control)?;
    for &Offer { word, is_whole, .. } in offers.iter().filter(|offer| offer.highest >= *excluded.start()) {
        require(is_whole, "counting does not rule out the claimed values")?;
        let value = replayer.value(&word.iter().map(|letter| letter.number()).collect(), control)?;
        require(
            value.is_none_or(|value| !excluded.contains(&value)),
            "a terminal rule's word has a value that the claim rules out",
        )?;
    }
    Ok(())
}
