//! Subtraction games: a move takes one of some numbers of stones.

use std::collections::BTreeSet;

use super::Instance;
use crate::error::{Error, Result};
use crate::grammar::{Draft, limits};

/// The subtraction game with these moves. The word `a^n` is a heap of n.
pub fn subtraction(moves: impl IntoIterator<Item = u32>) -> Result<Instance, Error> {
    let within_limit =
        |count| limits::at_most(u64::from(count) + 1, limits::RULE_SYMBOLS, "symbols in one rule").map(|()| count);
    let moves = Vec::from_iter(moves.into_iter().map(within_limit).collect::<Result<BTreeSet<u32>>>()?);
    let (Some(&least @ 1..), Some(&most)) = (moves.first(), moves.last()) else {
        return Err(Error::new("a subtraction game needs moves of at least 1"));
    };
    let symbols = moves.iter().map(|&letters| 2 * u64::from(letters)).sum();
    limits::at_most(symbols, limits::EXPANDED_SYMBOLS, "symbols in a generated grammar")?;
    let mut draft = Draft::default();
    let (heap, stone) = (draft.nonterminals.intern("H"), draft.letters.intern("a"));
    for next in [Some(heap), None] {
        moves.iter().for_each(|&count| draft.add_linear_rule(heap, std::iter::repeat_n(stone, count as usize), next));
    }
    give_value_0(&mut draft, heap, least - 1);
    // With the moves m, 2m, …, km a heap of n has the value floor(n / m) mod (k + 1).
    let is_progression = moves.iter().zip(1..).all(|(&step, factor)| u64::from(step) == factor * u64::from(least));
    Ok(Instance {
        grammar: draft.into_game(false)?,
        answer: is_progression.then_some((moves.len() as u32, most.into())),
    })
}

/// Lets `left` derive the heaps from 1 to `count` by a move to the value 1, which gives a heap without moves its 0.
fn give_value_0(draft: &mut Draft, mut left: u32, mut count: u32) {
    const MOST_LISTED: u32 = 16;
    while count > 0 {
        let small = draft.nonterminals.fresh("Z", |_| false);
        draft.add_linear_rule(left, [], Some(small));
        if count <= MOST_LISTED {
            return (1..=count)
                .for_each(|heap| draft.add_linear_rule(small, std::iter::repeat_n(0, heap as usize), None));
        }
        // Listing all would take symbols in the square of their number.
        left = draft.nonterminals.fresh("Y", |_| false);
        [0, count / 2]
            .into_iter()
            .for_each(|taken| draft.add_linear_rule(small, std::iter::repeat_n(0, taken as usize), Some(left)));
        count = count.div_ceil(2);
    }
}
