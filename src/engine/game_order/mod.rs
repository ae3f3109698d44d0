//! Looks for witnesses from the target on, in the order of play.
//!
//! Take an automaton that waits for a signature of 200 letters. From the word's end, every set of its states is reached
//! before any word is derivable. From the target, one simply follows the rules: the shortest way to the end gives a
//! word, and the shortest of the other parity gives one with the other value. Value sets say which lengths are worth
//! deriving, and the replay decides each word's value.
//!
//! It starts a few milliseconds after the search, costs one run of Dijkstra's algorithm for each residue, and ends
//! after 64 words that bring no news. It proves no upper bound.

mod lengths;

use lengths::{Lengths, NO_WORD};

use super::{EngineSpec, Problem, Role, Schedule, Task};
use crate::automaton::{Rhythm, ValueSets};
use crate::random::Random;
use crate::run::Halt;

/// Words tried for each residue since the last that was news.
const TRIES: u64 = 64;
/// Longer words are left to the searches.
const LONGEST: u64 = 1 << 24;

inventory::submit!(EngineSpec {
    name: "game-order",
    summary: "Derives words from the target on, at the lengths that can have the next value",
    schedule,
    run,
});

fn schedule(problem: &Problem<'_>) -> Option<Schedule> {
    Some(Schedule::new(Role::Helps, 4).after(problem.general_delay(10)?))
}

fn run(Task { problem, claims, budget, .. }: Task<'_, '_>) -> Result<(), Halt> {
    let (rules, Rhythm { modulus, is_steady }) = (&problem.simplified.rules, Rhythm::new(&problem.simplified.rules));
    // Merging keeps the capped values, so these sets hold for them.
    let sets = is_steady.then(|| ValueSets::new(rules, modulus, u32::MAX, || budget.poll())).transpose()?.flatten();
    let lengths = Lengths::new(rules, if sets.is_some() { modulus as u64 } else { 2 }, budget)?;
    let highest = |residue: u64| {
        sets.as_ref().map_or(Some(u32::MAX), |sets| Some(*sets.of(rules.target, residue as usize)?.end()))
    };
    // The lengths of the shortest words of those residues at which a value this high is possible.
    let starts = |value: u32| {
        let residues = (0..lengths.modulus).filter(move |&residue| highest(residue) >= Some(value));
        residues.map(|residue| lengths.shortest(rules.target, residue)).filter(|&length| length != NO_WORD)
    };
    let (mut random, mut tries, mut wanted) = (Random::new(0), 0, claims.wanted());
    while !wanted.is_empty() && tries < TRIES {
        let least = wanted.range().start;
        if let Some(length) = starts(least).min() {
            claims.no_shorter_word(length, wanted);
        }
        for length in starts(least).filter(|&length| length <= LONGEST) {
            budget.poll()?;
            claims.word(lengths.derive(length + tries / 4 * lengths.modulus, &mut random), claims.all())?;
        }
        tries = if claims.wanted() == wanted { tries + 1 } else { 0 };
        wanted = claims.wanted();
        budget.set_promising(sets.is_some() && tries == 0);
    }
    Ok(())
}
