//! One element of a right side, in four bytes, since a large file has tens of millions.

use crate::grammar::Symbol;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum ItemKind {
    /// Unquoted text, by its number among the spellings.
    Spelling,
    /// A quoted terminal, by its number among the declared ones.
    Quoted,
    /// The symbol before stands this many times.
    Run,
    /// The next three are what a spelling turns out to be.
    Letter,
    Nonterminal,
    Sequence,
}

const KINDS: [ItemKind; 6] =
    [ItemKind::Spelling, ItemKind::Quoted, ItemKind::Run, ItemKind::Letter, ItemKind::Nonterminal, ItemKind::Sequence];

/// The limit on a file's size keeps every number within the 29 bits that the kind leaves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Item(u32);

impl Item {
    pub fn new(kind: ItemKind, number: u32) -> Self {
        Self(number << 3 | kind as u32)
    }

    pub fn of_symbol(symbol: Symbol) -> Self {
        Self::new(if symbol.as_letter().is_some() { ItemKind::Letter } else { ItemKind::Nonterminal }, symbol.number())
    }

    pub fn kind(self) -> ItemKind {
        KINDS[self.0 as usize & 7]
    }

    pub fn number(self) -> u32 {
        self.0 >> 3
    }
}
