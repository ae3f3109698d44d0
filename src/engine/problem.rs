//! The simplified grammar, its shape, and the tables that several engines share.

use once_cell::sync::OnceCell;

use crate::automaton::packed::{Layout, Simd};
use crate::automaton::{Gadget, Passes, Rules, Simplified, Slots};
use crate::run::{Control, Halt};

/// The values that the search on one letter can hold.
pub(crate) const HIGHEST_ON_ONE_LETTER: u32 = 8191;

/// Nonterminals from which stepping them all at every letter costs more than following the few that a word reaches.
const LARGE_ON_ONE_LETTER: usize = if cfg!(test) { 14 } else { 1000 };

/// Choices that the solver makes by itself, and that tests make for it.
#[derive(Clone, Copy)]
pub(crate) struct Tuning {
    pub passes: Passes,
    pub simd: Simd,
    /// Sparse states or packed ones, in place of whichever search suits the grammar.
    pub sparse: Option<bool>,
    /// Bytes for packed states.
    pub state_bytes: Option<u64>,
    /// After so many levels of a handful of states, the search takes one state at a time.
    pub narrow_levels: u32,
}

impl Default for Tuning {
    fn default() -> Self {
        Self { passes: Passes::ALL, simd: Simd::best(), sparse: None, state_bytes: None, narrow_levels: 64 }
    }
}

/// The kind of grammar, which decides the engines that are worth their time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Its states form a single path.
    OneLetter,
    /// The target's value depends only on which languages hold the word.
    Inclusion,
    /// Few nonterminals have many long rule words, as in a game on a dictionary.
    Lexicon,
    General,
}

fn is_lexicon(rules: &Rules<'_>) -> bool {
    let words = rules.words.len();
    words >= 64.max(8 * rules.len()) && rules.words.iter().map(|word| word.len()).sum::<usize>() >= 4 * words
}

pub(crate) struct Problem<'p> {
    pub simplified: &'p Simplified<'p>,
    pub shape: Shape,
    pub tuning: Tuning,
    /// Built by the first engine that asks, so that the others need not wait for them.
    paper_slots: OnceCell<Slots>,
    merged_slots: OnceCell<Slots>,
    layout: OnceCell<Layout>,
}

impl<'p> Problem<'p> {
    pub fn new(simplified: &'p Simplified<'p>, tuning: Tuning) -> Self {
        let rules = &simplified.rules;
        let has_small_values = rules.caps.iter().all(|&cap| cap <= HIGHEST_ON_ONE_LETTER);
        let shape = if rules.letters.len() == 1 && has_small_values && tuning.sparse.is_none() {
            Shape::OneLetter
        } else if simplified.gadget.is_some() {
            Shape::Inclusion
        } else if is_lexicon(rules) {
            Shape::Lexicon
        } else {
            Shape::General
        };
        Self {
            simplified,
            shape,
            tuning,
            paper_slots: OnceCell::new(),
            merged_slots: OnceCell::new(),
            layout: OnceCell::new(),
        }
    }

    /// The delay of an engine for general grammars, in milliseconds. On a lexicon it waits until the engines made for
    /// those have had their chance, since it seldom helps there and its tables are large. `None` on other shapes.
    pub fn general_delay(&self, delay: u64) -> Option<u64> {
        match self.shape {
            Shape::General => Some(delay),
            Shape::Lexicon => Some(delay + 1000 + self.moves() / 50),
            Shape::OneLetter | Shape::Inclusion => None,
        }
    }

    /// The letters of all rule words. The slots, the rule graph and the circuit each take about a microsecond for one.
    pub fn rule_letters(&self) -> u64 {
        self.simplified.rules.words.iter().map(|word| word.len() as u64).sum()
    }

    /// As [`Problem::general_delay`], for an engine that builds tables of the whole grammar and seldom answers at once.
    /// On a large grammar it waits until the others have built theirs, since all would otherwise crawl together.
    pub fn late_delay(&self, delay: u64) -> Option<u64> {
        Some(self.general_delay(delay)?.max((self.moves() + self.rule_letters()) / 200))
    }

    pub fn moves(&self) -> u64 {
        self.simplified.rules.moves.items().len() as u64
    }

    /// One slot for each pending suffix. Walks need these, since they find a slot's value by its letters.
    pub fn paper_slots(&self, control: &Control) -> Result<&Slots, Halt> {
        self.paper_slots.get_or_try_init(|| Slots::new(&self.simplified.rules, control))
    }

    /// The slots that states are made of.
    pub fn slots(&self, control: &Control) -> Result<&Slots, Halt> {
        let paper = self.paper_slots(control)?;
        if !self.tuning.passes.suffixes || paper.pending.len() < 2 {
            return Ok(paper);
        }
        self.merged_slots.get_or_try_init(|| paper.merged(control))
    }

    /// The slots, and where each lies in a packed state.
    pub fn packed(&self, control: &Control) -> Result<(&Slots, &Layout), Halt> {
        let slots = self.slots(control)?;
        Ok((slots, self.layout.get_or_try_init(|| Layout::new(slots, control))?))
    }

    /// The gadget, if the question is an inclusion between languages and should be treated as one. On one letter that
    /// is so only for large automata, since the engines for one letter are quicker on small ones.
    pub fn gadget(&self) -> Option<&Gadget> {
        let is_large = self.simplified.rules.len() >= LARGE_ON_ONE_LETTER;
        self.simplified.gadget.as_ref().filter(|_| self.shape == Shape::Inclusion || is_large)
    }
}
