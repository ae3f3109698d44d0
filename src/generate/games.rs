//! Families that are games in their own right.

use super::{Instance, letter_names, numbered_names};
use crate::error::{Error, Result};
use crate::grammar::{Draft, limits};
use crate::random::Random;

const TERMINAL_RULE_PERCENT: u32 = 60;
const UNIT_RULE_PERCENT: u32 = 10;

pub(crate) struct RandomShape {
    pub nonterminals: u32,
    pub letters: u32,
    /// Rules drawn for each nonterminal; one drawn twice counts once.
    pub rules: u32,
    /// The most letters in a rule.
    pub width: u32,
}

/// Beside its `rules`, a nonterminal may get one terminal rule, and one unit rule to a later nonterminal.
pub(crate) fn random_grammar(shape: &RandomShape, seed: u64) -> Result<Instance> {
    let &RandomShape { nonterminals, letters, rules, width } = shape;
    let symbols = (u64::from(nonterminals) * (u64::from(rules) + 2)).saturating_mul(u64::from(width) + 1);
    limits::at_most(symbols, limits::EXPANDED_SYMBOLS, "symbols in a generated grammar")?;
    let mut draft = Draft::default();
    (draft.nonterminals, draft.letters) = (numbered_names("N", nonterminals), letter_names(letters));
    let mut random = Random::new(seed);
    let word = |random: &mut Random| (0..=random.below(width)).map(|_| random.below(letters)).collect::<Vec<_>>();
    for left in 0..nonterminals {
        for _ in 0..rules {
            draft.add_linear_rule(left, word(&mut random), Some(random.below(nonterminals)));
        }
        if random.chance(TERMINAL_RULE_PERCENT) {
            draft.add_linear_rule(left, word(&mut random), None);
        }
        if random.chance(UNIT_RULE_PERCENT) && left + 1 < nonterminals {
            draft.add_linear_rule(left, [], Some(left + 1 + random.below(nonterminals - left - 1)));
        }
    }
    Ok(Instance { grammar: draft.into_game(false)?, answer: None })
}

/// A heap below the least move is not derivable, so a move that leaves one is a terminal rule.
pub(crate) fn subtraction(mut moves: Vec<u32>) -> Result<Instance> {
    moves.sort_unstable();
    moves.dedup();
    let (Some(&least @ 1..), Some(&most)) = (moves.first(), moves.last()) else {
        return Err(Error::new("a subtraction game needs moves of at least 1"));
    };
    limits::at_most(u64::from(most) + u64::from(least), limits::RULE_SYMBOLS, "symbols in one rule")?;
    let ends_game = |heap: &u32| heap - moves[moves.partition_point(|step| step <= heap) - 1] < least;
    let last_heaps: Vec<u32> = (least..most + least).filter(ends_game).collect();
    let symbols = moves.iter().chain(&last_heaps).map(|&letters| u64::from(letters)).sum();
    limits::at_most(symbols, limits::EXPANDED_SYMBOLS, "symbols in a generated grammar")?;
    let mut draft = Draft::default();
    let (heap, stone) = (draft.nonterminals.intern("H"), draft.letters.intern("a"));
    for (counts, next) in [(&moves, Some(heap)), (&last_heaps, None)] {
        counts.iter().for_each(|&count| draft.add_linear_rule(heap, std::iter::repeat_n(stone, count as usize), next));
    }
    // With the moves m, 2m, …, km a heap of n has the value floor(n / m) mod (k + 1).
    let is_progression = moves.iter().zip(1..).all(|(&step, factor)| u64::from(step) == factor * u64::from(least));
    Ok(Instance {
        grammar: draft.into_game(false)?,
        answer: is_progression.then_some((moves.len() as u32, most.into())),
    })
}
