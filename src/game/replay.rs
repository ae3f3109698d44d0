//! Plays words of a right-linear grammar, from whichever end is the cheaper.

use once_cell::sync::OnceCell;

use super::Played;
use super::descent::{Allowance, Descent};
use super::parts::Parts;
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::{Control, Halt};

/// A position of the descent costs about as much as this many that are read from the end.
const COST_RATIO: u64 = 64;
/// So short a descent is quicker than building the tables for the other way.
const LEAST_ALLOWANCE: u64 = if cfg!(test) { 24 } else { 256 };

/// Each way's tables are built when a word first needs them.
pub(crate) struct Replayer<'g> {
    grammar: &'g Grammar,
    target: Nonterminal,
    descent: OnceCell<Descent<'g>>,
    parts: OnceCell<Parts<'g>>,
}

impl<'g> Replayer<'g> {
    pub fn new(grammar: &'g Grammar, target: Nonterminal) -> Self {
        Self { grammar, target, descent: OnceCell::new(), parts: OnceCell::new() }
    }

    /// The value of `(target, word)` and all its moves.
    pub fn play(&self, word: &Word, control: &Control) -> Result<Played, Halt> {
        let Self { grammar, target, .. } = *self;
        let (rules, letters) = (grammar.rules().len() as u64, grammar.letters.len().max(1) as u64);
        let for_a_letter = (grammar.nonterminals.len() as u64 + rules / letters) / COST_RATIO;
        let allowance = Allowance { at_first: LEAST_ALLOWANCE + rules / 4, for_a_letter };
        let descent = self.descent.get_or_try_init(|| Descent::new(grammar, control))?;
        match descent.play(target, word, allowance, control)? {
            Some(played) => Ok(played),
            None => self.parts.get_or_try_init(|| Parts::new(grammar, target, control))?.play(word, control),
        }
    }
}
