//! Values by the rules of the game. This is the oracle: it knows nothing of automata.

mod chart;
mod descent;
mod enumerate;
#[cfg(feature = "draw")]
mod graph;
mod heaps;
mod matcher;
mod parts;
mod replay;
mod shifts;
mod stream;

use std::ops::Range;

pub(crate) use enumerate::{best_up_to, move_bound};
#[cfg(feature = "draw")]
pub(crate) use graph::GameGraph;
pub(crate) use heaps::{HeapTable, stones_taken};
pub(crate) use replay::Replayer;

use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::{Control, Halt};

/// One application of a rule.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Move {
    /// The rule's number in the grammar.
    pub rule: usize,
    /// What is left to derive: each nonterminal with its places in the word.
    pub parts: Vec<(Nonterminal, Range<u64>)>,
    /// The value of the position that it leaves.
    pub value: u32,
}

/// The value of a nonterminal on a heap.
pub(crate) type SmallerHeaps<'h> = dyn Fn(Nonterminal, u64) -> Option<u32> + 'h;

/// A position's value, if its word is derivable, and all its moves.
type Played = (Option<u32>, Vec<Move>);

/// The position `(nonterminal, word)`, evaluated.
pub(crate) enum Position<'g> {
    Replayed(Option<u32>, Vec<Move>),
    Charted(Box<chart::Chart<'g>>, Nonterminal),
}

impl<'g> Position<'g> {
    pub fn new(grammar: &'g Grammar, nonterminal: Nonterminal, word: &Word, control: &Control) -> Result<Self, Halt> {
        if grammar.is_right_linear() {
            let (value, moves) = Replayer::new(grammar, nonterminal).play(word, control)?;
            return Ok(Self::Replayed(value, moves));
        }
        if let Ok(mirror) = grammar.right_linear() {
            let (value, mut moves) = Replayer::new(mirror, nonterminal).play(&word.reversed(), control)?;
            for (_, range) in moves.iter_mut().flat_map(|step| &mut step.parts) {
                *range = word.len() - range.end..word.len() - range.start;
            }
            return Ok(Self::Replayed(value, moves));
        }
        chart::require_short(word.len())?;
        let mut chart = chart::Chart::new(grammar, word.len() as usize);
        word.letters().rev().try_for_each(|letter| chart.prepend(letter, control))?;
        Ok(Self::Charted(Box::new(chart), nonterminal))
    }

    /// `None` where the word is not derivable.
    pub fn value(&self) -> Option<u32> {
        match self {
            Self::Replayed(value, _) => *value,
            Self::Charted(chart, nonterminal) => chart.value(*nonterminal),
        }
    }

    /// Up to `most` moves: those that leave the value `to`, or all.
    pub fn moves(&self, to: Option<u32>, most: usize) -> Vec<Move> {
        match self {
            Self::Replayed(_, moves) => {
                moves.iter().filter(|step| to.is_none_or(|to| step.value == to)).take(most).cloned().collect()
            }
            Self::Charted(chart, nonterminal) => chart.moves(*nonterminal, to, most),
        }
    }
}

/// Collects the values that a position can move to, and gives their mex.
#[derive(Clone, Default)]
pub(crate) struct Options {
    small: u64,
    large: Vec<u32>,
}

impl Options {
    #[inline]
    pub fn add(&mut self, value: u32) {
        if value < 64 { self.small |= 1 << value } else { self.large.push(value) }
    }

    /// The least value not added, or `None` if there is no move. Starts afresh.
    #[inline]
    pub fn take_mex(&mut self) -> Option<u32> {
        let small = std::mem::take(&mut self.small);
        let mut mex = small.trailing_ones();
        if self.large.is_empty() {
            return (small != 0).then_some(mex);
        }
        self.large.sort_unstable();
        self.large.drain(..).for_each(|value| mex += u32::from(value == mex));
        Some(mex)
    }
}
