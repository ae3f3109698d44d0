//! Verifies bounds that come from counting the moves that one word can offer.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::format::ValueSets;
use super::view::Kept;
use super::{Checked, require};
use crate::game::Replayer;
use crate::grammar::{Nonterminal, Symbol};
use crate::run::Control;

/// A bound for each word of a rule: on the words that begin with it and with no longer one,
/// or, with the flag, on that very word where a terminal rule spells it.
fn offers<'g>(kept: &Kept<'g>, member: Nonterminal, control: &Control) -> Checked<Vec<(&'g [Symbol], bool, u32)>> {
    let mut going_on: BTreeMap<&[Symbol], Vec<u32>> = BTreeMap::new();
    let mut cases = Vec::new();
    for (word, next) in kept.moves(member) {
        if let Some(next) = next {
            going_on.entry(word).or_default().push(kept.bound(next));
        }
        cases.push((word, next.is_none()));
    }
    cases.sort_unstable();
    cases.dedup();
    let mut lengths: Vec<usize> = going_on.keys().map(|word| word.len()).collect();
    lengths.sort_unstable();
    lengths.dedup();
    let bound = |(word, is_whole): (&'g [Symbol], bool)| {
        control.check()?;
        // After a move that goes on, some of the word must be left.
        let fitting = lengths.iter().take_while(|&&length| length + usize::from(is_whole) <= word.len());
        let mut bounds: Vec<u32> =
            fitting.filter_map(|&length| going_on.get(&word[..length])).flatten().copied().collect();
        bounds.sort_unstable();
        Ok((word, is_whole, bounds.iter().fold(u32::from(is_whole), |mex, &bound| mex + u32::from(bound >= mex))))
    };
    cases.into_iter().map(bound).collect()
}

/// If each bound follows from verified value sets or from the bounds of the successors,
/// all hold, by induction on the game.
pub(super) fn verify_bounds(kept: &Kept<'_>, verified: Option<&ValueSets>, control: &Control) -> Checked {
    kept.members().try_for_each(|member| {
        let holds = verified.is_some_and(|sets| sets.highest(member) <= kept.bound(member))
            || offers(kept, member, control)?.iter().all(|&(_, _, offer)| offer <= kept.bound(member));
        require(holds, "a nonterminal has moves enough to pass its bound")
    })
}

/// Only the words of terminal rules may have moves enough for an excluded value, and those are played.
pub(super) fn verify(kept: &Kept<'_>, excluded: &RangeInclusive<u32>, control: &Control) -> Checked {
    let replayer = Replayer::new(kept.grammar, kept.target);
    for (word, is_whole, _) in
        offers(kept, kept.target, control)?.into_iter().filter(|(.., offer)| offer >= excluded.start())
    {
        require(is_whole, "counting does not rule out the claimed values")?;
        let (value, _) = replayer.play(&word.iter().map(|letter| letter.number()).collect(), control)?;
        require(
            value.is_none_or(|value| !excluded.contains(&value)),
            "a terminal rule's word has a value that the claim rules out",
        )?;
    }
    Ok(())
}
