//! Verifies bounds that come from counting the moves that one word can offer.

use std::ops::RangeInclusive;

use itertools::Itertools;

use super::format::ValueSets;
use super::view::Kept;
use super::{Checked, require};
use crate::game::Replayer;
use crate::grammar::{Nonterminal, Symbol};
use crate::run::Control;

/// A bound for each word of a rule: on the words that begin with it and with no longer one,
/// or, with the flag, on that very word where a terminal rule spells it.
fn offers<'g>(kept: &Kept<'g>, member: Nonterminal, control: &Control) -> Checked<Vec<(&'g [Symbol], bool, u32)>> {
    let mut offers = Vec::new();
    kept.for_each_case(member, control, |word, is_whole, moves| {
        let bounds = moves.iter().map(|&(_, next)| kept.bound(next)).sorted_unstable();
        offers.push((word, is_whole, bounds.fold(u32::from(is_whole), |mex, bound| mex + u32::from(bound >= mex))));
        Ok(())
    })?;
    Ok(offers)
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
