//! Each question as the inclusions that must hold.

use serde::{Deserialize, Serialize};

use crate::error::Result;
use crate::generate::reduce;
use crate::grammar::Grammar;
use crate::grammar::read::Language;

/// What can be asked of languages. The empty word counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Question {
    /// Every word of the first language is one of the second.
    #[default]
    Include,
    /// The two languages have the same words.
    Equal,
    /// The one language has every word over its alphabet.
    Universal,
}

/// Every word of `small`, or where there is none every word, is one of `big`.
#[derive(Clone, Copy)]
pub(super) struct Inclusion<'l> {
    pub small: Option<&'l Language>,
    pub big: &'l Language,
}

impl Question {
    /// The answer as a sentence.
    pub(crate) fn statement(self, answer: bool) -> &'static str {
        match (self, answer) {
            (Self::Include, true) => "every word of the first language is a word of the second",
            (Self::Include, false) => "the first language has a word that the second lacks",
            (Self::Equal, true) => "the languages have the same words",
            (Self::Equal, false) => "one language has a word that the other lacks",
            (Self::Universal, true) => "the language has every word over its alphabet",
            (Self::Universal, false) => "the language lacks a word over its alphabet",
        }
    }

    pub(crate) fn languages(self) -> usize {
        if self == Self::Universal { 1 } else { 2 }
    }

    /// All of these hold exactly if the answer is yes.
    pub(super) fn inclusions(self, languages: &[Language]) -> Vec<Inclusion<'_>> {
        let inclusion = |small: Option<usize>, big: usize| Inclusion {
            small: small.map(|small| &languages[small]),
            big: &languages[big],
        };
        match self {
            Self::Include => vec![inclusion(Some(0), 1)],
            Self::Equal => vec![inclusion(Some(0), 1), inclusion(Some(1), 0)],
            Self::Universal => vec![inclusion(None, 0)],
        }
    }
}

impl Inclusion<'_> {
    pub fn fails_for_empty_word(self) -> bool {
        !self.big.has_empty_word && self.small.is_none_or(|small| small.has_empty_word)
    }

    /// Whether there is any nonempty word that could be a counterexample.
    pub fn has_letters(self) -> bool {
        !self.small.unwrap_or(self.big).grammar.letters.is_empty()
    }

    /// A grammar that gives the value 1 to the nonempty counterexamples. `None` if there is no letter for one.
    pub fn reduction(self) -> Result<Option<Grammar>> {
        let small = self.small.map(|small| &small.grammar);
        self.has_letters().then(|| reduce(&self.big.grammar, small)).transpose()
    }
}
