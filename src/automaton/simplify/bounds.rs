//! Upper bounds on values, by counting the moves that one word can offer.
//!
//! For `A -> aA | aaA | bA | a | aa | b`, the paper's m_A counts three moves on words that begin with `a`. But `aaA`
//! needs three letters or more, and the terminal rules at most two, so no word has all three: the bound is 2. In
//! general, rules apply together only if their words begin each other, and a mex of k needs k of those moves that can
//! have the values 0 to k − 1, given their own bounds.
//!
//! Terminal rules apply only to short words, so longer words get a bound of their own. A round reads each rule once.

use crate::automaton::mex::highest_mex;
use crate::automaton::{END, Move, Rules};
use crate::run::{Control, Halt};

/// Every round is sound by itself, and few gain anything after these.
const ROUNDS: usize = 3;
/// More moves than this are only counted, which keeps the work linear.
const MOST_MATCHED: usize = 64;

/// The paper's m_A.
pub(super) fn by_first_letter(rules: &Rules<'_>) -> Vec<u32> {
    let bound = |nonterminal: u32| {
        let moves = &rules.moves[nonterminal];
        let (units, others) = moves.split_at(moves.partition_point(|step| step.is_unit()));
        let count = |alike: &[Move]| {
            let terminal = alike.iter().filter(|step| step.next == END).count();
            alike.len() - terminal + terminal.min(1)
        };
        (units.len() + others.chunk_by(|a, b| rules.word(*a)[0] == rules.word(*b)[0]).map(count).max().unwrap_or(0))
            as u32
    };
    rules.nonterminals().map(bound).collect()
}

pub(super) fn tight(rules: &Rules<'_>, control: &Control) -> Result<Vec<u32>, Halt> {
    let mut bounds = by_first_letter(rules);
    for _ in 0..ROUNDS {
        let mut changed = false;
        for nonterminal in rules.nonterminals() {
            control.check()?;
            let mut bound = 0;
            for_each_offer(rules, nonterminal, &bounds, |_, offer| bound = bound.max(offer));
            changed |= bound < std::mem::replace(&mut bounds[nonterminal as usize], bound);
        }
        if !changed {
            break;
        }
    }
    Ok(bounds)
}

/// The target's bound without its terminal rules, and the length past which that bound holds.
pub(super) fn for_long_words(rules: &Rules<'_>, bounds: &[u32]) -> (u32, u64) {
    let (mut long, mut whole_words) = (0, Vec::new());
    for_each_offer(rules, rules.target, bounds, |whole_word, offer| match whole_word {
        Some(length) => whole_words.push((length, offer)),
        None => long = long.max(offer),
    });
    (long, whole_words.iter().filter(|&&(_, offer)| offer > long).map(|&(length, _)| length as u64).max().unwrap_or(0))
}

/// Gives a bound for each set of moves that a word can offer together, with the length of its terminal rule.
fn for_each_offer(rules: &Rules<'_>, nonterminal: u32, bounds: &[u32], mut visit: impl FnMut(Option<usize>, u32)) {
    rules.for_each_chain(nonterminal, |chain, whole_word| {
        let (next_bounds, terminal) = (chain.iter().map(|step| bounds[step.next as usize]), whole_word.is_some());
        let counted = chain.len() as u32 + u32::from(terminal);
        visit(whole_word, if chain.len() > MOST_MATCHED { counted } else { highest_mex(next_bounds, terminal) });
    });
}
