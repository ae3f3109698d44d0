//! What an invariant can say about a word. This file checks nothing.

use serde::{Deserialize, Serialize};

use crate::grammar::Letter;

/// Each speaks of the word without its first `offset` letters, and is false if the word is shorter than that.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Fact {
    /// `(nonterminal, offset)`: the nonterminal derives it.
    Defined(u32, u32),
    /// `(nonterminal, offset, value)`: it has this capped value.
    Value(u32, u32, u32),
    /// `(letter, offset)`: it begins with this letter.
    Letter(Letter, u32),
    /// `(offset)`: it is empty.
    End(u32),
}

impl Fact {
    /// What this fact says of the word without its first letter, unless it speaks of the whole word.
    pub(crate) fn shifted(mut self) -> Option<Self> {
        let (Self::Defined(_, offset) | Self::Value(_, offset, _) | Self::Letter(_, offset) | Self::End(offset)) =
            &mut self;
        *offset = offset.checked_sub(1)?;
        Some(self)
    }
}

/// Facts with the truth values that no word gives them all at once.
pub(crate) type Exclusion = Vec<(Fact, bool)>;
