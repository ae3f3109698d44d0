//! Plays words of a right-linear grammar, from whichever end is the cheaper, and the heaps of a heap game.

use once_cell::sync::OnceCell;
use parking_lot::Mutex;

use super::descent::{Allowance, Descent};
use super::heaps::{self, HeapTable};
use super::parts::PartStreams;
use super::{Played, SmallerHeaps};
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::run::{Control, Halt};

/// A position of the descent costs about as much as this many that are read from the end.
const COST_RATIO: u64 = 64;
/// So short a descent is quicker than building the tables for the other way.
const LEAST_ALLOWANCE: u64 = if cfg!(test) { 24 } else { 256 };

/// The largest heap that is replayed from nothing.
const SMALL_HEAP: u64 = 2000;

/// Gives the value of a word, by reading it from its end or by descending from the target. The tables for each way are
/// built when a word first needs them.
pub(crate) struct Replayer<'g> {
    grammar: &'g Grammar,
    target: Nonterminal,
    descent: OnceCell<Descent<'g>>,
    parts: OnceCell<PartStreams<'g>>,
    heaps: Mutex<Option<HeapTable>>,
    /// Whether so many words will come that the cost of building tables does not count.
    expects_many: bool,
}

impl<'g> Replayer<'g> {
    pub fn new(grammar: &'g Grammar, target: Nonterminal) -> Self {
        Self {
            grammar,
            target,
            descent: OnceCell::new(),
            parts: OnceCell::new(),
            heaps: Mutex::default(),
            expects_many: false,
        }
    }

    /// For a list of words.
    pub fn for_many(grammar: &'g Grammar, target: Nonterminal) -> Self {
        Self { expects_many: true, ..Self::new(grammar, target) }
    }

    /// The value of a heap. To replay a large one in full would take longer than finding it did, so its own moves are
    /// replayed on the values that the engine gives for `smaller` positions.
    pub fn play_heap(&self, heap: u64, smaller: &SmallerHeaps<'_>, control: &Control) -> Result<Option<u32>, Halt> {
        let Self { grammar, target, .. } = *self;
        if heap > SMALL_HEAP && grammar.rules_of(target).all(|rule| rule.nonterminals().count() <= 2) {
            return Ok(heaps::from_smaller(grammar, target, heap, smaller));
        }
        let mut table = self.heaps.lock();
        let table = table.get_or_insert_with(|| HeapTable::new(grammar, target));
        table.extend_to(heap, control)?;
        Ok(table.value(target, heap))
    }

    /// The value of `(target, word)` and all its moves.
    pub fn play(&self, word: &Word, control: &Control) -> Result<Played, Halt> {
        self.evaluate(word, true, control)
    }

    /// The value of `(target, word)`, or `None` if the word is not derivable.
    pub fn value(&self, word: &Word, control: &Control) -> Result<Option<u32>, Halt> {
        Ok(self.evaluate(word, false, control)?.0)
    }

    /// The work up to which the descent is the cheaper way.
    fn allowance(&self) -> Allowance {
        let (nonterminals, rules) = (self.grammar.nonterminals.len() as u64, self.grammar.rules().len() as u64);
        if self.expects_many {
            return Allowance { at_first: nonterminals / COST_RATIO, for_a_letter: nonterminals / COST_RATIO };
        }
        let for_a_letter = (nonterminals + rules / self.grammar.letters.len().max(1) as u64) / COST_RATIO;
        let for_tables = if self.parts.get().is_none() { 2 * rules } else { 0 };
        Allowance { at_first: LEAST_ALLOWANCE + for_tables, for_a_letter }
    }

    fn evaluate(&self, word: &Word, needs_moves: bool, control: &Control) -> Result<Played, Halt> {
        let Self { grammar, target, .. } = *self;
        let descent = self.descent.get_or_try_init(|| Descent::new(grammar, control))?;
        match descent.play(target, word, self.allowance(), control)? {
            Some(played) => Ok(played),
            None => self.parts.get_or_try_init(|| PartStreams::new(grammar, target, control))?.play(
                word,
                needs_moves,
                control,
            ),
        }
    }
}
