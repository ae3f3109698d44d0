//! The two bounds that all engines share: the best witness, and the values proved impossible.

use std::ops::Range;
use std::sync::OnceLock;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::automaton::Simplified;
use crate::error::Error;
use crate::game::Replayer;
use crate::grammar::{Grammar, Nonterminal, Word};
use crate::proof::Proof;
use crate::run::{Control, Halt};

/// Once the answer is certain, the search may go on this long for a shortest witness.
const GRACE: Duration = Duration::from_secs(3);

/// The question asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Max,
    /// Whether the maximum is this.
    Decide(u32),
    /// A word with exactly this value.
    Value(u32),
}

impl Goal {
    /// Values from here up are all the same to the question.
    pub fn ceiling(self) -> u32 {
        match self {
            Self::Max => u32::MAX,
            Self::Decide(value) | Self::Value(value) => value.saturating_add(1),
        }
    }
}

/// A word whose value the game's rules have confirmed.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Found {
    pub value: u32,
    pub word: Word,
    /// No shorter word has this value.
    pub shortest: bool,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Findings {
    pub best: Option<Found>,
    /// No word has this value or a higher one. For [`Goal::Value`] this speaks of that value alone.
    pub impossible: u32,
    pub proof: Proof,
}

impl Findings {
    /// The least value that a new witness would have to have.
    fn next_value(&self) -> u32 {
        self.best.as_ref().map_or(0, |best| best.value + 1)
    }

    pub fn answers(&self, goal: Goal) -> bool {
        let closed = self.next_value() >= self.impossible;
        match goal {
            Goal::Max => closed,
            Goal::Decide(value) => closed || self.impossible <= value || self.next_value() > goal.ceiling(),
            Goal::Value(value) => self.best.is_some() || self.impossible <= value,
        }
    }
}

pub(crate) struct Board<'a> {
    pub goal: Goal,
    simplified: &'a Simplified<'a>,
    control: &'a Control,
    replayer: Replayer<'a>,
    findings: Mutex<Findings>,
    answered_at: OnceLock<Instant>,
}

impl<'a> Board<'a> {
    pub fn new(
        goal: Goal,
        grammar: &'a Grammar,
        target: Nonterminal,
        simplified: &'a Simplified<'a>,
        control: &'a Control,
    ) -> Self {
        let impossible = if simplified.is_empty { 0 } else { simplified.bound + 1 };
        let findings = Mutex::new(Findings { best: None, impossible, proof: Proof::Counting });
        let board = Self {
            goal,
            simplified,
            control,
            replayer: Replayer::new(grammar, target),
            findings,
            answered_at: OnceLock::new(),
        };
        board.update(|_| {});
        board
    }

    pub fn findings(&self) -> Findings {
        self.findings.lock().clone()
    }

    pub fn saved_witness(&self) -> Option<crate::store::checkpoint::SavedWitness> {
        self.findings().best.map(|Found { value, word, shortest }| crate::store::checkpoint::SavedWitness {
            value,
            word,
            shortest,
        })
    }

    pub fn is_answered(&self) -> bool {
        self.answered_at.get().is_some()
    }

    pub fn grace_is_over(&self) -> bool {
        self.answered_at.get().is_some_and(|time| time.elapsed() > GRACE)
    }

    fn update(&self, change: impl FnOnce(&mut Findings)) {
        let mut findings = self.findings.lock();
        change(&mut findings);
        if !matches!(self.goal, Goal::Value(_)) {
            self.control
                .bounds
                .store((findings.best.as_ref().map(|best| best.value), findings.impossible.checked_sub(1)));
        }
        if findings.answers(self.goal) {
            self.answered_at.get_or_init(Instant::now);
            if matches!(self.goal, Goal::Decide(_)) || findings.best.as_ref().is_none_or(|best| best.shortest) {
                self.control.settle();
            }
        }
    }

    fn cap(&self) -> u32 {
        self.simplified.rules.cap(self.simplified.rules.target)
    }

    /// From `least` up to the target's cap, so that a proof about them leans on no other proof.
    fn values_from(&self, least: u32) -> Range<u32> {
        let end = self.cap() + 1;
        match self.goal {
            Goal::Value(value) => least.max(value)..end.min(value.saturating_add(1)),
            _ => least..end,
        }
    }

    /// The capped values whose shortest word would be news.
    pub fn worth_finding(&self) -> Range<u32> {
        let findings = self.findings.lock();
        self.values_from(findings.best.as_ref().map_or(0, |best| best.value + u32::from(best.shortest)))
    }

    /// The capped values on which the answer now turns.
    pub fn in_question(&self) -> Range<u32> {
        let least = if let Goal::Decide(value) = self.goal { value } else { 0 };
        self.values_from(least.max(self.findings.lock().next_value()))
    }

    /// Plays the word by the game's rules, and fails unless its capped value is among `claimed`.
    pub fn confirm(&self, word: Word, claimed: Range<u32>, shortest: bool) -> Result<Found, Halt> {
        match self.replayer.play(&word, self.control)?.0 {
            Some(value) if value <= self.simplified.bound && claimed.contains(&value.min(self.cap())) => {
                Ok(Found { value, word, shortest })
            }
            value => Err(Error::internal(format!(
                "an engine claimed a value in {claimed:?} for a word whose value is {value:?}"
            ))
            .into()),
        }
    }

    /// With `shortest`, the engine knows that no shorter word has the value that this one has.
    pub fn offer(&self, word: Word, claimed: Range<u32>, shortest: bool) -> Result<(), Halt> {
        self.adopt(self.confirm(word, claimed, shortest)?);
        Ok(())
    }

    /// Takes a word that is already confirmed.
    pub fn adopt(&self, found: Found) {
        let merit = |found: &Found| (found.value, found.shortest, std::cmp::Reverse(found.word.len()));
        self.update(|findings| {
            if findings.best.as_ref().is_none_or(|best| merit(&found) > merit(best)) {
                findings.best = Some(found);
            }
        });
    }

    /// No word has a value of the goal's from `least` up.
    pub fn refute(&self, least: u32, proof: Proof) {
        self.update(|findings| {
            // The cap stands for all higher values, so an engine knows nothing of those above it.
            if least < findings.impossible && least <= self.cap() {
                (findings.impossible, findings.proof) = (least, proof);
            }
        });
    }

    /// All words of up to `length` letters were tried for the values `watched`, and each find was offered.
    pub fn cleared(&self, length: u64, watched: Range<u32>) {
        let Simplified { long_bound, horizon, .. } = *self.simplified;
        self.update(|findings| {
            if let Some(best) = findings.best.as_mut().filter(|best| watched.contains(&best.value)) {
                best.shortest |= best.word.len() <= length + 1;
            }
            // A value that was found capped stands for unknown higher ones.
            let least = findings.next_value().max(long_bound + 1);
            if length >= horizon && least < findings.impossible && findings.next_value() <= self.goal.ceiling() {
                let least = if let Goal::Value(value) = self.goal { least.max(value) } else { least };
                (findings.impossible, findings.proof) = (least, Proof::Counting);
            }
        });
    }
}
