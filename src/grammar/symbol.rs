//! Letters and nonterminals, by their numbers.

pub(crate) type Letter = u32;
pub(crate) type Nonterminal = u32;

/// A letter or a nonterminal, told apart by the top bit.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Symbol(pub(super) u32);

impl Symbol {
    const NONTERMINAL: u32 = 1 << 31;

    pub fn letter(letter: Letter) -> Self {
        Self(letter)
    }

    pub fn nonterminal(nonterminal: Nonterminal) -> Self {
        Self(nonterminal | Self::NONTERMINAL)
    }

    pub fn as_letter(self) -> Option<Letter> {
        (self.0 & Self::NONTERMINAL == 0).then_some(self.0)
    }

    pub fn as_nonterminal(self) -> Option<Nonterminal> {
        (self.0 & Self::NONTERMINAL != 0).then_some(self.number())
    }

    /// The number of the letter or nonterminal.
    pub fn number(self) -> u32 {
        self.0 & !Self::NONTERMINAL
    }
}
