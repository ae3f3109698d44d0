//! Claim: no member of the view has a value above its bound. With the evidence `counting`, also that the target has no
//! excluded value.
//!
//! A value of k needs k different moves, to the values 0 to k − 1. In `A -> aA | aaA | a | aa` no word has more than two
//! moves, so no value is above 2.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::format::ValueSets;
use super::view::{Kept, WordCase};
use super::{Checked, require};
use crate::game::Replayer;
use crate::grammar::{Nonterminal, Symbol};
use crate::run::Control;

/// The highest value that counting allows on the words of one [`WordCase`].
struct CaseBound<'g> {
    word: &'g [Symbol],
    is_whole: bool,
    highest: u32,
}

/// The bound for each case of the member, given that its successors keep to the bounds of the view.
fn case_bounds<'g>(kept: &Kept<'g>, member: Nonterminal, control: &Control) -> Checked<Vec<CaseBound<'g>>> {
    let mut case_bounds = Vec::new();
    // The bound of each move of the last case, and how many of them have each bound.
    let mut bounds: Vec<u32> = Vec::new();
    let mut moves_with_bound: BTreeMap<u32, u32> = BTreeMap::new();
    kept.for_each_case(member, control, |WordCase { word, is_whole, moves }| {
        // The moves with shorter words stood first in the last case too. Counting them again would be quadratic.
        let shorter = moves.partition_point(|step| step.length < word.len());
        for bound in bounds.drain(shorter..) {
            moves_with_bound.entry(bound).and_modify(|count| *count -= 1);
        }
        for step in &moves[shorter..] {
            let bound = kept.bound(step.next);
            bounds.push(bound);
            *moves_with_bound.entry(bound).or_default() += 1;
        }

        // A terminal rule offers 0. Each other move offers the next value, if its bound lets it.
        // Taking the lowest bounds first wastes none.
        let mut highest = u32::from(is_whole);
        for (&bound, &count) in &moves_with_bound {
            let with_these = (highest + count).min(bound.saturating_add(1));
            highest = highest.max(with_these);
        }
        case_bounds.push(CaseBound { word, is_whole, highest });
        Ok(())
    })?;
    Ok(case_bounds)
}

/// If each bound follows from the `verified` value sets or from the bounds of the successors, all hold, by induction on
/// the game.
pub(super) fn verify_bounds(kept: &Kept<'_>, verified: Option<&ValueSets>, control: &Control) -> Checked {
    for member in kept.members() {
        let bound = kept.bound(member);
        if verified.is_some_and(|sets| sets.highest(member) <= bound) {
            continue;
        }
        // A bound that is too low would hide values, from the count below and behind a cap.
        let holds = case_bounds(kept, member, control)?.iter().all(|case| case.highest <= bound);
        require(holds, "a nonterminal has moves enough to pass its bound")?;
    }
    Ok(())
}

/// Only the words of terminal rules may have moves enough for an excluded value, and those are played.
pub(super) fn verify(kept: &Kept<'_>, excluded: &RangeInclusive<u32>, control: &Control) -> Checked {
    let replayer = Replayer::new(kept.grammar, kept.target);
    for case in case_bounds(kept, kept.target, control)? {
        if case.highest < *excluded.start() {
            continue;
        }
        // Any other case has endless words, and playing one says nothing of the rest.
        require(case.is_whole, "counting does not rule out the claimed values")?;

        // Such a word would refute the claim.
        let word = case.word.iter().map(|letter| letter.number()).collect();
        let is_excluded = replayer.value(&word, control)?.is_some_and(|value| excluded.contains(&value));
        require(!is_excluded, "a terminal rule's word has a value that the claim rules out")?;
    }
    Ok(())
}
