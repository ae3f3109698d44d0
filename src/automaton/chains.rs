//! The sets of moves that one word can offer together.
//!
//! Two rules apply to the same word only if the letters of one begin those of the other. So in
//! `S -> aS | abS | bS | ab`, a word that begins with `aa` has one move, a longer word that begins with `ab` has two,
//! and the word `ab` itself has the moves of `aS` and of the terminal rule. Each such set is a *chain*.

use smallvec::SmallVec;

use super::{END, Move, Rules};
use crate::grammar::Symbol;

#[derive(Clone, Copy)]
pub(crate) struct Chain<'c, 'g> {
    /// The moves to nonterminals, by the length of their words.
    pub moves: &'c [Move],
    /// The longest rule word in it.
    pub word: &'g [Symbol],
    /// Whether a terminal rule spells `word`. If so, the chain is about that one word. If not, it is about the longer
    /// words that begin with it.
    pub is_whole: bool,
}

impl<'g> Rules<'g> {
    /// Visits each chain of a nonterminal, in the order of their words.
    pub fn for_each_chain(&self, nonterminal: u32, mut visit: impl FnMut(Chain<'_, 'g>)) {
        let mut moves = SmallVec::<[Move; 32]>::new();
        for alike in self.moves[nonterminal].chunk_by(|a, b| a.word == b.word) {
            let word = self.word(alike[0]);
            while let Some(&last) = moves.last().filter(|&&last| !word.starts_with(self.word(last))) {
                moves.truncate(moves.partition_point(|step| step.word < last.word));
            }
            let going_on = &alike[..alike.partition_point(|step| step.next != END)];
            if going_on.len() < alike.len() {
                visit(Chain { moves: &moves, word, is_whole: true });
            }
            if !going_on.is_empty() {
                moves.extend_from_slice(going_on);
                visit(Chain { moves: &moves, word, is_whole: false });
            }
        }
    }

    /// Visits each chain with the highest mex that it allows, where `bounds` bounds the value of each nonterminal.
    pub fn for_each_offer(&self, nonterminal: u32, bounds: &[u32], mut visit: impl FnMut(Chain<'_, 'g>, u32)) {
        // Neighbouring chains share their first moves, which stay in the tally.
        let mut tallied = SmallVec::<[Move; 32]>::new();
        let mut tally = Tally::default();
        self.for_each_chain(nonterminal, |chain| {
            while let Some(&last) = tallied.last().filter(|&last| chain.moves.get(tallied.len() - 1) != Some(last)) {
                tally.remove(bounds[last.next as usize]);
                tallied.pop();
            }
            for &step in &chain.moves[tallied.len()..] {
                tally.add(bounds[step.next as usize]);
                tallied.push(step);
            }
            visit(chain, tally.highest_mex(chain.is_whole));
        });
    }
}

/// How many moves have each bound, ascending by the bound. A long chain has few different bounds.
#[derive(Default)]
struct Tally(SmallVec<[(u32, u32); 16]>);

impl Tally {
    fn add(&mut self, bound: u32) {
        match self.0.binary_search_by_key(&bound, |&(other, _)| other) {
            Ok(place) => self.0[place].1 += 1,
            Err(place) => self.0.insert(place, (bound, 1)),
        }
    }

    fn remove(&mut self, bound: u32) {
        let place = self.0.partition_point(|&(other, _)| other < bound);
        self.0[place].1 -= 1;
        if self.0[place].1 == 0 {
            self.0.remove(place);
        }
    }

    /// As [`highest_mex`](super::mex::highest_mex), taking the moves with one bound together.
    fn highest_mex(&self, has_terminal_rule: bool) -> u32 {
        self.0.iter().fold(u32::from(has_terminal_rule), |mex, &(bound, moves)| mex.max((mex + moves).min(bound + 1)))
    }
}
