//! Upper bounds on values, by counting the moves that one word can offer.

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
    let mut counter = Counter::default();
    for _ in 0..ROUNDS {
        let mut changed = false;
        for nonterminal in rules.nonterminals() {
            control.check()?;
            let mut bound = 0;
            counter.for_each_offer(rules, nonterminal, &bounds, |_, offer| bound = bound.max(offer));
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
    Counter::default().for_each_offer(rules, rules.target, bounds, |whole_word, offer| match whole_word {
        Some(length) => whole_words.push((length, offer)),
        None => long = long.max(offer),
    });
    (long, whole_words.iter().filter(|&&(_, offer)| offer > long).map(|&(length, _)| length as u64).max().unwrap_or(0))
}

#[derive(Default)]
struct Counter {
    /// The moves whose words begin the current word, shortest first.
    chain: Vec<Move>,
}

impl Counter {
    /// Gives a bound for each set of moves that a word can offer together.
    /// A set with a terminal rule comes with that rule's length, since the word is then the rule's.
    fn for_each_offer(
        &mut self,
        rules: &Rules<'_>,
        nonterminal: u32,
        bounds: &[u32],
        mut visit: impl FnMut(Option<usize>, u32),
    ) {
        self.chain.clear();
        for alike in rules.moves[nonterminal].chunk_by(|a, b| a.word == b.word) {
            let word = rules.word(alike[0]);
            while self.chain.last().is_some_and(|&last| !word.starts_with(rules.word(last))) {
                self.chain.pop();
            }
            let going_on = &alike[..alike.partition_point(|step| step.next != END)];
            if going_on.len() < alike.len() {
                visit(Some(word.len()), self.highest_mex(bounds, true));
            }
            if !going_on.is_empty() {
                self.chain.extend(going_on);
                visit(None, self.highest_mex(bounds, false));
            }
        }
    }

    /// A mex of k needs k different moves that can have the values 0 to k - 1.
    fn highest_mex(&self, bounds: &[u32], with_end: bool) -> u32 {
        if self.chain.len() > MOST_MATCHED {
            return self.chain.len() as u32 + u32::from(with_end);
        }
        let mut sorted: smallvec::SmallVec<[u32; 16]> =
            self.chain.iter().map(|step| bounds[step.next as usize]).collect();
        sorted.sort_unstable();
        sorted.iter().fold(u32::from(with_end), |mex, &bound| mex + u32::from(bound >= mex))
    }
}
