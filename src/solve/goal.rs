//! The question that a run answers.

/// It prints as a command. Checkpoints hold that text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
pub(crate) enum Goal {
    #[display("max")]
    Max,
    /// Whether the maximum is this.
    #[display("decide {_0}")]
    Decide(u32),
    /// A word with exactly this value.
    #[display("witness {_0}")]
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
