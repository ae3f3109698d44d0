//! Shows every claim to the property tests, also one on which the answer did not turn.

use super::Solver;
use super::bounds::Event;
use crate::automaton::Simplified;
use crate::checker::Claim;
use crate::proof::{Proved, write};

/// A claim of an engine, in a form that a test can check.
pub(crate) enum Audit {
    Certificate(Vec<u8>),
    NoShorterWord(std::ops::RangeInclusive<u32>, u64),
}

impl Solver<'_> {
    pub(super) fn audit(&self, event: &Event<'_, '_>, simplified: &Simplified<'_>) {
        let Some(audit) = &self.settings.audit else { return };
        match *event {
            Event::Improved(_) => {}
            Event::NoShorterWord(values, length) => audit(Audit::NoShorterWord(values.clone(), length)),
            Event::NoWord(values, evidence) => {
                let claim = match (*values.start(), *values.end()) {
                    (0, u32::MAX) => Claim::Empty,
                    (start, u32::MAX) => Claim::AtMost(start - 1),
                    (start, _) => Claim::NoValue(start),
                };
                let mut text = Vec::new();
                write(&mut text, Proved { simplified, claim, witness: None, evidence }, None, 1).unwrap();
                audit(Audit::Certificate(text));
            }
        }
    }
}
