//! Claim: on every word, each member's value lies in the range that the value sets give for the word's length.
//!
//! If that is so for all positions that a word can move to, the checks below show it for the word. So it holds of all,
//! by induction on the game. `A -> aA | a` with the modulus 2 has the range 1..1 at residue 1, and 0..0 at residue 0.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use super::format::{ValueRange, ValueSets};
use super::view::{Kept, WordCase};
use super::{Checked, invalid, require};
use crate::grammar::Nonterminal;
use crate::run::Control;

impl ValueSets {
    /// In a list that is not sorted the search may miss a range. The certificate then fails, so no order is required.
    fn at(&self, nonterminal: Nonterminal, residue: u32) -> Option<ValueRange> {
        let ranges = &self.sets[nonterminal as usize];
        let place = ranges.binary_search_by_key(&residue, |range| range.residue).ok()?;
        Some(ranges[place])
    }

    /// No value of the nonterminal is higher, once the sets are verified.
    pub(super) fn highest(&self, nonterminal: Nonterminal) -> u32 {
        self.sets[nonterminal as usize].iter().map(|range| range.highest).max().unwrap_or(0)
    }

    /// The residue of a word that has `length` more letters than one of this residue.
    fn plus(&self, residue: u32, length: usize) -> u32 {
        ((u64::from(residue) + length as u64) % u64::from(self.modulus)) as u32
    }
}

/// The values that a position can have, if each move is illegal or leads to a value in its range.
/// `is_whole` adds a terminal rule, which is legal and leads to 0.
fn possible_values(mut moves: Vec<ValueRange>, is_whole: bool) -> RangeInclusive<u32> {
    // A position has a legal move. If that must lead to 0, the position's value is not 0.
    let must_reach_zero = is_whole || moves.iter().all(|range| range.highest == 0);
    let lowest = u32::from(must_reach_zero);

    moves.sort_unstable_by_key(|range| range.highest);
    if !is_whole {
        // Any move that can lead to 0 will do for it, so the one with the least else to offer is spent.
        match moves.iter().position(|range| range.lowest == 0) {
            Some(place) => moves.remove(place),
            None => return lowest..=0,
        };
    }
    // Each other move offers the next value, if its range goes so high.
    let mut highest = 1;
    for range in moves {
        if range.highest >= highest {
            highest += 1;
        }
    }
    lowest..=highest
}

fn verify_case(all: &ValueSets, member: Nonterminal, case: WordCase<'_, '_>) -> Checked {
    // For each residue of the whole word, the ranges of the moves that can be legal there.
    let mut moves_by_residue = BTreeMap::<u32, Vec<ValueRange>>::new();
    for step in case.moves {
        for &range in &all.sets[step.next as usize] {
            moves_by_residue.entry(all.plus(range.residue, step.length)).or_default().push(range);
        }
    }
    if case.is_whole {
        // The case is one word, so it has one residue, and a move there even if no other is legal.
        let residue = all.plus(0, case.word.len());
        let moves = moves_by_residue.remove(&residue).unwrap_or_default();
        moves_by_residue = BTreeMap::from([(residue, moves)]);
    }
    for (residue, moves) in moves_by_residue {
        let possible = possible_values(moves, case.is_whole);
        // A residue that is not listed counts as having no word, so moves into it would be forgotten.
        let listed = all.at(member, residue).ok_or_else(|| invalid("a value set lacks a residue that has a move"))?;
        // A range that wrongly lacks 0 would hide a winning move from the nonterminals above.
        require(listed.lowest <= *possible.start(), "a nonterminal's moves allow a value below its value set")?;
        // A range that ends too early would be a false bound.
        require(*possible.end() <= listed.highest, "a nonterminal's moves allow a value above its value set")?;
    }
    Ok(())
}

pub(super) fn verify(kept: &Kept<'_>, all: &ValueSets, control: &Control) -> Checked {
    // Lengths are divided by it.
    require(all.modulus > 0, "the value sets have the modulus 0")?;
    // Each member's sets are looked up by its number.
    require(all.sets.len() == kept.grammar.nonterminals.len(), "the value sets do not list every nonterminal")?;
    for member in kept.members() {
        kept.for_each_case(member, control, |case| verify_case(all, member, case))?;
    }
    Ok(())
}
