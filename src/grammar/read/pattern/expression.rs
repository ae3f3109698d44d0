//! What every syntax of patterns is read into.

use regex_syntax::hir::{Class, Hir, HirKind, Look};

use super::assertion::Assertion;
use super::class::{CharacterSet, set_of};

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Expression {
    /// One character of the set.
    Set(CharacterSet),
    Assert(Assertion),
    Sequence(Vec<Expression>),
    Choice(Vec<Expression>),
    Repeat {
        inner: Box<Expression>,
        least: u32,
        most: Option<u32>,
    },
}

impl Expression {
    pub const EMPTY_WORD: Self = Self::Sequence(Vec::new());
    pub const NO_WORD: Self = Self::Choice(Vec::new());

    pub fn letter(character: char) -> Self {
        Self::Set(vec![(character, character)])
    }

    pub fn look(look: Look) -> Self {
        Self::Assert(Assertion::Look(look))
    }

    pub fn repeated(self, least: u32, most: Option<u32>) -> Self {
        Self::Repeat { inner: Box::new(self), least, most }
    }

    /// The union, with no node of its own if there is one choice.
    pub fn any_of(mut choices: Vec<Self>) -> Self {
        if choices.len() == 1 { choices.remove(0) } else { Self::Choice(choices) }
    }

    pub fn parts(&self) -> &[Self] {
        match self {
            Self::Set(_) | Self::Assert(_) => &[],
            Self::Sequence(parts) | Self::Choice(parts) => parts,
            Self::Repeat { inner, .. } => std::slice::from_ref(inner),
        }
    }

    /// The parts that are read one after the other.
    pub fn as_sequence(&self) -> &[Self] {
        if let Self::Sequence(parts) = self { parts } else { std::slice::from_ref(self) }
    }

    pub fn has_anchor(&self) -> bool {
        matches!(self, Self::Assert(Assertion::Look(Look::Start | Look::End)))
            || self.parts().iter().any(Self::has_anchor)
    }

    /// A `^` at the very start and a `$` at the very end say nothing of a whole word.
    pub fn without_outer_anchors(mut self) -> Self {
        self.drop_anchors(true, true);
        self
    }

    fn drop_anchors(&mut self, is_first: bool, is_last: bool) {
        match self {
            Self::Assert(Assertion::Look(Look::Start)) if is_first => *self = Self::EMPTY_WORD,
            Self::Assert(Assertion::Look(Look::End)) if is_last => *self = Self::EMPTY_WORD,
            Self::Choice(choices) => choices.iter_mut().for_each(|choice| choice.drop_anchors(is_first, is_last)),
            Self::Sequence(parts) => {
                let count = parts.len();
                for (place, part) in parts.iter_mut().enumerate() {
                    part.drop_anchors(is_first && place == 0, is_last && place + 1 == count);
                }
            }
            _ => {}
        }
    }
}

impl From<&Hir> for Expression {
    fn from(hir: &Hir) -> Self {
        match hir.kind() {
            HirKind::Empty => Self::EMPTY_WORD,
            HirKind::Literal(literal) => {
                let mut letters: Vec<Self> = String::from_utf8_lossy(&literal.0).chars().map(Self::letter).collect();
                if letters.len() == 1 { letters.remove(0) } else { Self::Sequence(letters) }
            }
            HirKind::Class(Class::Unicode(class)) => Self::Set(set_of(class)),
            HirKind::Class(Class::Bytes(class)) => {
                Self::Set(class.iter().map(|range| (range.start().into(), range.end().into())).collect())
            }
            HirKind::Look(look) => Self::look(*look),
            HirKind::Capture(capture) => Self::from(&*capture.sub),
            HirKind::Concat(parts) => Self::Sequence(parts.iter().map(Self::from).collect()),
            HirKind::Alternation(choices) => Self::Choice(choices.iter().map(Self::from).collect()),
            HirKind::Repetition(repeat) => Self::from(&*repeat.sub).repeated(repeat.min, repeat.max),
        }
    }
}
