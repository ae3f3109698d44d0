//! The alternatives of a rule while their marks have no meaning yet.

use crate::grammar::{Names, Nonterminal, Symbol};

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Element<'m> {
    Symbol(Symbol),
    Mark(&'m str),
    /// Any one of these letters.
    Class(Vec<char>),
}

/// The text between two bars. A bar within brackets cuts it too.
pub(super) struct RawAlternative<'m> {
    pub left: Nonterminal,
    pub line: u32,
    pub elements: Vec<Element<'m>>,
}

impl<'m> Element<'m> {
    pub fn mark(&self) -> Option<&'m str> {
        if let Self::Mark(mark) = self { Some(mark) } else { None }
    }

    pub fn nonterminal(&self) -> Option<Nonterminal> {
        if let Self::Symbol(symbol) = self { symbol.as_nonterminal() } else { None }
    }
}

pub(super) fn letter(letters: &mut Names, character: char) -> Symbol {
    Symbol::letter(letters.intern_character(character))
}
