//! `^`, `$`, `\b` and their kin, which look at the kinds of the characters on both sides of a place.

use regex_syntax::hir::Look;

use super::class::{CharacterSet, named_class, set_of};

/// What stands on one side of a place in a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Neighbour {
    /// Nothing: the word begins or ends here.
    Edge,
    LineFeed,
    /// A line feed that is the last character of the word. It occurs only as what follows a place. An assertion that
    /// holds before any line feed holds before this one too.
    LastLineFeed,
    Return,
    AsciiWord,
    OtherWord,
    Other,
}

/// A set of kinds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Kinds(u8);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Assertion {
    /// As in the regex crate.
    Look(Look),
    /// PCRE's `$`: at the end, or before a line feed that ends the word.
    EndOfLastLine,
    /// PCRE's `^` under `m`, for which no line begins after a line feed that ends the word.
    StartOfLine,
    NotBeforeLineFeed,
}

/// `Look` has no hash of its own.
impl std::hash::Hash for Assertion {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        std::mem::discriminant(self).hash(state);
    }
}

impl Neighbour {
    pub const ALL: [Self; 7] =
        [Self::Edge, Self::LineFeed, Self::LastLineFeed, Self::Return, Self::AsciiWord, Self::OtherWord, Self::Other];

    pub fn of(character: char) -> Self {
        match character {
            '\n' => Self::LineFeed,
            '\r' => Self::Return,
            _ if !regex_syntax::is_word_character(character) => Self::Other,
            _ if character.is_ascii() => Self::AsciiWord,
            _ => Self::OtherWord,
        }
    }
}

impl Kinds {
    pub const ANY: Self = Self(u8::MAX);
    const EDGE: Self = Self(1 << Neighbour::Edge as u8);

    pub fn has(self, kind: Neighbour) -> bool {
        self.0 >> kind as u8 & 1 == 1
    }

    /// Those that may follow, if the assertion must hold too.
    pub fn and(self, assertion: Assertion, before: Neighbour) -> Option<Self> {
        let refused = Neighbour::ALL.into_iter().filter(|&after| !assertion.holds(before, after));
        let kinds = Self(refused.fold(self.0, |kinds, after| kinds & !(1 << after as u8)));
        Neighbour::ALL.into_iter().any(|kind| kinds.has(kind)).then_some(kinds)
    }

    /// Those that may follow a character of this kind, if it may come here at all.
    pub fn after(self, kind: Neighbour) -> Option<Self> {
        if self.has(kind) {
            Some(Self::ANY)
        } else {
            (kind == Neighbour::LineFeed && self.has(Neighbour::LastLineFeed)).then_some(Self::EDGE)
        }
    }
}

impl Assertion {
    fn holds(self, before: Neighbour, after: Neighbour) -> bool {
        use Neighbour::{AsciiWord, Edge, LastLineFeed, LineFeed, OtherWord, Return};
        let is_before_line_feed = matches!(after, LineFeed | LastLineFeed);
        let look = match self {
            Self::Look(look) => look,
            Self::EndOfLastLine => return matches!(after, Edge | LastLineFeed),
            Self::StartOfLine => return before == Edge || (before == LineFeed && after != Edge),
            Self::NotBeforeLineFeed => return !is_before_line_feed,
        };
        let is_word = |kind: Neighbour| kind == AsciiWord || (kind == OtherWord && self.knows_unicode());
        match look {
            Look::Start => before == Edge,
            Look::End => after == Edge,
            Look::StartLF => matches!(before, Edge | LineFeed),
            Look::EndLF => after == Edge || is_before_line_feed,
            Look::StartCRLF => matches!(before, Edge | LineFeed) || (before == Return && !is_before_line_feed),
            Look::EndCRLF => matches!(after, Edge | Return) || (is_before_line_feed && before != Return),
            Look::WordAscii | Look::WordUnicode => is_word(before) != is_word(after),
            Look::WordAsciiNegate | Look::WordUnicodeNegate => is_word(before) == is_word(after),
            Look::WordStartAscii | Look::WordStartUnicode => !is_word(before) && is_word(after),
            Look::WordEndAscii | Look::WordEndUnicode => is_word(before) && !is_word(after),
            Look::WordStartHalfAscii | Look::WordStartHalfUnicode => !is_word(before),
            Look::WordEndHalfAscii | Look::WordEndHalfUnicode => !is_word(after),
        }
    }

    fn knows_unicode(self) -> bool {
        matches!(self, Self::Look(look) if regex_syntax::hir::LookSet::singleton(look).contains_word_unicode())
    }

    /// The sets of characters that it tells from the rest, which no letter may straddle.
    pub fn sets(self) -> Vec<CharacterSet> {
        let spellings: &[&str] = match self {
            Self::Look(Look::Start | Look::End) => &[],
            Self::Look(Look::StartCRLF | Look::EndCRLF) => &[r"\n", r"\r"],
            Self::Look(Look::StartLF | Look::EndLF) => &[r"\n"],
            Self::Look(_) if self.knows_unicode() => &[r"\w"],
            Self::Look(_) => &["[[:word:]]"],
            Self::EndOfLastLine | Self::StartOfLine | Self::NotBeforeLineFeed => &[r"\n"],
        };
        spellings.iter().filter_map(|spelling| named_class(spelling)).map(|class| set_of(&class)).collect()
    }
}
