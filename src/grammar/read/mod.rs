//! Turns bytes into a grammar, choosing the reader by content.

mod decode;
mod jff;
mod mata;
mod rlg;
mod section;

use std::path::Path;
use std::str::FromStr;

pub(crate) use decode::Text;
pub(crate) use mata::LetterClasses;

use super::spelling::{has_arrow, is_blank};
use super::{Draft, Grammar};
use crate::error::{Error, Result};

impl Grammar {
    /// Reads a `.rlg`, `.mata` or JFLAP file, in any common encoding and gzipped or not.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Text::open(path.as_ref())?.to_game(false)
    }

    /// As [`Grammar::read`], for the content of such a file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Text::decode(bytes.to_vec(), None)?.to_game(false)
    }
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_bytes(text.as_bytes())
    }
}

enum Format {
    Rlg,
    Mata,
    Jff,
}

impl Text {
    fn format(&self) -> Format {
        let start = self.content.trim_start_matches(is_blank);
        let first_line =
            start.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or("");
        if ["<?xml", "<!--", "<!DOCTYPE"].iter().any(|opening| start.starts_with(opening))
            || (start.starts_with("<structure") && (!has_arrow(first_line) || first_line.contains("<type")))
        {
            Format::Jff
        } else if first_line.starts_with('@') && !has_arrow(first_line.split('#').next().unwrap_or("")) {
            Format::Mata
        } else {
            Format::Rlg
        }
    }

    pub fn to_game(&self, drop_epsilon: bool) -> Result<Grammar> {
        let draft = drafts(&[self])?.remove(0);
        draft.into_game(drop_epsilon).map_err(|error| self.locate(error))
    }
}

/// One draft for each text. Bit-vector automata among them get the same letter classes.
pub(crate) fn drafts(texts: &[&Text]) -> Result<Vec<Draft>> {
    let mut drafts: Vec<Option<Draft>> = Vec::new();
    let mut symbolic = Vec::new();
    for text in texts {
        let draft = match text.format() {
            Format::Rlg | Format::Jff if text.section.is_some() => {
                Err(Error::new("this format holds one grammar, so `#` chooses nothing"))
            }
            Format::Rlg => rlg::read(&text.content).map(Some),
            Format::Jff => jff::read(&text.content).map(Some),
            Format::Mata => mata::read(&text.content, text.section.as_deref()).map(|automaton| match automaton {
                mata::Automaton::Explicit(nfa) => Some(nfa.into_draft()),
                mata::Automaton::Symbolic(automaton) => {
                    symbolic.push(automaton);
                    None
                }
            }),
        };
        drafts.push(draft.map_err(|error| text.locate(error))?);
    }
    if !symbolic.is_empty() && symbolic.len() < texts.len() {
        return Err(Error::new("one file has a bit-vector alphabet and the other has explicit letters")
            .help("give both as @NFA-bits, or both with explicit letters"));
    }
    let mut drafts: Vec<Draft> = match symbolic.is_empty() {
        true => drafts.into_iter().flatten().collect(),
        false => mata::with_letter_classes(symbolic).map_err(|(culprit, error)| texts[culprit].locate(error))?,
    };
    drafts.iter_mut().zip(texts).for_each(|(draft, text)| draft.warnings.extend(text.warning.clone()));
    Ok(drafts)
}
