//! Looks for witnesses from the target on, in the order of play.
//!
//! Take an automaton that waits for a signature of 200 letters. From the word's end, every set of its states is reached
//! before any word is derivable. From the target, one simply follows the rules: the shortest way to the end gives a
//! word, and the shortest of the other parity gives one with the other value. Value sets say which lengths are worth
//! deriving, and the replay decides each word's value.
//!
//! It starts a few milliseconds after the search, costs one run of Dijkstra's algorithm for each residue, and ends
//! after 64 words that bring no news. It proves no upper bound.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{EngineSpec, Problem, Role, Schedule, Task};
use crate::automaton::{END, Move, Rhythm, Rules, ValueSets};
use crate::grammar::Word;
use crate::groups::Groups;
use crate::random::Random;
use crate::run::{Budget, Halt};

const NO_WORD: u64 = u64::MAX;
/// Words tried for each residue since the last that was news.
const TRIES: u64 = 64;
/// Longer words are left to the searches.
const LONGEST: u64 = 1 << 24;

/// For each nonterminal and each residue, the length of the shortest such word that it derives.
struct Lengths<'r> {
    rules: &'r Rules<'r>,
    modulus: u64,
    shortest: Vec<u64>,
}

impl<'r> Lengths<'r> {
    /// By Dijkstra's algorithm, from the terminal rules.
    fn new(rules: &'r Rules<'r>, modulus: u64, budget: &Budget<'_>) -> Result<Self, Halt> {
        budget.reserve(24 * (rules.moves.items().len() as u64 + rules.len() as u64 * modulus))?;
        let uses = rules
            .moves
            .pairs()
            .map(|(user, &step)| (step.next.min(rules.len() as u32), (user, rules.word(step).len() as u32)));
        let users = Groups::from_pairs(rules.len() + 1, uses);
        let mut lengths = Self { rules, modulus, shortest: vec![NO_WORD; rules.len() * modulus as usize] };
        let mut open = BinaryHeap::from([Reverse((0, rules.len() as u32))]);
        while let Some(Reverse((length, next))) = open.pop() {
            if next.is_multiple_of(64) {
                budget.poll()?;
            }
            for &(user, letters) in &users[next] {
                let longer = length + u64::from(letters);
                let known = &mut lengths.shortest[user as usize * modulus as usize + (longer % modulus) as usize];
                if longer < *known {
                    *known = longer;
                    open.push(Reverse((longer, user)));
                }
            }
        }
        Ok(lengths)
    }

    fn shortest(&self, nonterminal: u32, residue: u64) -> u64 {
        match nonterminal {
            END => {
                if residue == 0 {
                    0
                } else {
                    NO_WORD
                }
            }
            _ => self.shortest[nonterminal as usize * self.modulus as usize + residue as usize],
        }
    }

    /// A random word of the target, of `most` letters or a multiple of the modulus fewer. There must be one.
    fn derive(&self, mut most: u64, random: &mut Random) -> Word {
        let (mut word, mut nonterminal) = (Word::default(), self.rules.target);
        while nonterminal != END {
            let fits = |step: &&Move| {
                let rest = most.checked_sub(self.rules.word(**step).len() as u64);
                rest.is_some_and(|rest| self.shortest(step.next, rest % self.modulus) <= rest)
            };
            let moves: Vec<&Move> = self.rules.moves[nonterminal].iter().filter(fits).collect();
            let step = *moves[random.below(moves.len() as u32) as usize];
            self.rules.word(step).iter().for_each(|letter| word.push(letter.number(), 1));
            (nonterminal, most) = (step.next, most - self.rules.word(step).len() as u64);
        }
        word
    }
}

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
