//! The table of a heap game, for the questions that need more of it than its bounds.

use super::Solver;
use crate::engine::heaps::{HeapRules, Heaps};
use crate::error::{Error, ErrorKind, Result};
use crate::run::{Control, Halt, Workers};

/// What a checkpoint of a heap game says it is for. Every question shares it.
pub(super) const QUESTION: &str = "heaps";

impl Solver<'_> {
    /// Set for a grammar on one letter that is not regular. A left-linear one counts too where there is a checkpoint,
    /// which may hold its heaps.
    pub(super) fn heap_rules(&self, target: u32) -> Option<HeapRules> {
        let is_mirrored = self.subject.is_regular() && self.settings.long_run.checkpoint.is_none();
        if self.subject.is_right_linear() || is_mirrored { None } else { HeapRules::new(self.subject, target) }
    }

    pub(super) fn require_heaps_in_memory(&self) -> Result<()> {
        if self.settings.long_run.spill.is_some() || self.settings.long_run.hosts.is_some() {
            return Err(Error::of(ErrorKind::Unsupported, "--spill and --cluster need a right-linear grammar"));
        }
        Ok(())
    }

    /// Computes heaps until a period is proved or it `is_enough`.
    pub(super) fn compute_heaps<'r>(
        &self,
        rules: &'r HeapRules,
        is_enough: impl FnMut(&Heaps<'_>) -> bool,
        control: &Control,
    ) -> (Heaps<'r>, Result<(), Halt>) {
        let mut heaps = Heaps::new(rules, Workers::new(self.thread_count()));
        let storage = self.require_heaps_in_memory().and_then(|()| self.storage(QUESTION, None));
        let outcome = storage.map_err(Halt::from).and_then(|storage| heaps.run(storage.checkpoint, is_enough, control));
        (heaps, outcome)
    }

    /// A table that has the value of every heap of up to `longest` stones.
    pub(super) fn heaps_up_to<'r>(
        &self,
        rules: &'r HeapRules,
        longest: u64,
        control: &Control,
    ) -> Result<Heaps<'r>, Halt> {
        let (heaps, outcome) = self.compute_heaps(rules, |heaps| heaps.len() >= longest, control);
        outcome.map(|()| heaps)
    }
}
