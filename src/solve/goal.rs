//! The question that a run answers.

use std::fmt;

/// It prints as a command. Checkpoints hold that text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Goal {
    Max,
    /// Whether the maximum is this.
    Decide(u32),
    /// A word with exactly this value.
    Value(u32),
}

impl fmt::Display for Goal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Max => out.write_str("max"),
            Self::Decide(value) => write!(out, "decide {value}"),
            Self::Value(value) => write!(out, "witness {value}"),
        }
    }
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
