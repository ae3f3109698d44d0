//! Turns bytes into a grammar, choosing the reader by content.

mod ba;
mod decode;
mod encoding;
mod jflap;
mod mata;
mod pattern;
mod rlg;
mod section;
mod timbuk;

use std::path::Path;
use std::str::FromStr;

pub use decode::Text;
pub(crate) use encoding::utf8_stream;
pub(crate) use mata::LetterClasses;

use super::spelling::{has_arrow, is_blank};
use super::{Draft, Grammar, Nfa};
use crate::error::{Error, Result};

impl Grammar {
    /// Reads a `.rlg`, `.mata`, `.vtf`, Timbuk, `.ba` or JFLAP file, in any common encoding and gzipped or not.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Text::open(path)?.to_grammar()
    }

    /// As [`Grammar::read`], for the content of such a file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Text::from_bytes(bytes)?.to_grammar()
    }
}

impl FromStr for Grammar {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::from_bytes(text.as_bytes())
    }
}

/// The grammar as `.rlg` text. Unlike a file that it may have come from, it never has the empty word.
impl From<&Grammar> for Text {
    fn from(grammar: &Grammar) -> Self {
        Self { content: grammar.to_string(), name: None, section: None, is_pattern: false, warning: None }
    }
}

enum Format {
    Rlg,
    Mata,
    Jff,
    Timbuk,
    Ba,
    Regex,
    /// What the text seems to be.
    Foreign(&'static str),
}

/// The name of a format that sdg does not read, although its arrows might pass for those of rules.
fn foreign_format(text: &str, first_line: &str) -> Option<&'static str> {
    const OPENINGS: [(&str, &str); 10] = [
        ("digraph", "a Graphviz graph"),
        ("strict digraph", "a Graphviz graph"),
        ("HOA:", "an automaton on infinite words in the HOA format"),
        ("never", "a never claim of Spin"),
        ("stateDiagram", "a Mermaid diagram"),
        ("flowchart", "a Mermaid diagram"),
        ("graph LR", "a Mermaid diagram"),
        ("graph TD", "a Mermaid diagram"),
        ("aag", "an AIGER circuit"),
        ("{\"", "JSON"),
    ];
    let line = if first_line.starts_with("//") {
        text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with("//"))?
    } else {
        first_line
    };
    let opens = |opening: &str| {
        let rest = line
            .strip_prefix(opening)
            .filter(|rest| opening.ends_with('"') || !rest.starts_with(char::is_alphanumeric));
        rest.is_some_and(|rest| {
            !has_arrow(rest.split('{').next().unwrap_or("")) && (opening != "never" || rest.contains('{'))
        })
    };
    OPENINGS.into_iter().find(|(opening, _)| opens(opening)).map(|(_, name)| name).or((line == "{").then_some("JSON"))
}

impl Text {
    fn format(&self) -> Format {
        let start = self.content.trim_start_matches(is_blank);
        let first_line =
            start.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or("");
        if self.is_pattern {
            Format::Regex
        } else if ["<?xml", "<!--", "<!DOCTYPE"].iter().any(|opening| start.starts_with(opening))
            || (start.starts_with("<structure") && (!has_arrow(first_line) || first_line.contains("<type")))
        {
            Format::Jff
        } else if first_line.starts_with('@') && !has_arrow(first_line.split('#').next().unwrap_or("")) {
            Format::Mata
        } else if timbuk::suits(start) {
            Format::Timbuk
        } else if let Some(name) = foreign_format(start, first_line) {
            Format::Foreign(name)
        } else if ba::suits(start) {
            Format::Ba
        } else {
            Format::Rlg
        }
    }

    /// The grammar, in whichever format the content shows.
    pub fn to_grammar(&self) -> Result<Grammar, Error> {
        self.to_game(false)
    }

    /// As [`Text::to_grammar`] with the empty rules removed, which keeps the nonempty words and changes the game.
    pub fn to_grammar_without_epsilon(&self) -> Result<Grammar, Error> {
        self.to_game(true)
    }

    pub(crate) fn to_game(&self, drop_epsilon: bool) -> Result<Grammar> {
        let draft = drafts(&[self])?.remove(0);
        draft.into_game(drop_epsilon).map_err(|error| self.locate(error))
    }
}

/// A regular language: a right-linear grammar of its nonempty words, and whether it has the empty one.
#[derive(Debug, Clone)]
pub(crate) struct Language {
    pub grammar: Grammar,
    pub has_empty_word: bool,
}

/// The language of each text. That of the first is taken from `nonterminal`, if one is given.
pub(crate) fn languages(texts: &[Text], nonterminal: Option<&str>) -> Result<Vec<Language>> {
    let mut drafts = drafts(&texts.iter().collect::<Vec<_>>())?;
    if let Some(name) = nonterminal {
        drafts[0].start = drafts[0].nonterminals.nonterminal(name).map_err(|error| texts[0].locate(error))?;
    }
    let language = |(draft, text): (Draft, &Text)| {
        let (grammar, has_empty_word) = draft.into_language().map_err(|error| text.locate(error))?;
        let why = "this question is decided for regular languages: give a regular grammar or an automaton";
        grammar.require_regular().map_err(|error| text.locate(error.help(why)))?;
        if grammar.is_right_linear() {
            return Ok(Language { grammar, has_empty_word });
        }
        let draft = Draft { warnings: grammar.warnings.clone(), ..Nfa::from_grammar(&grammar)?.into_draft() };
        Ok(Language { grammar: draft.into_language()?.0, has_empty_word })
    };
    drafts.into_iter().zip(texts).map(language).collect()
}

/// One draft for each text. Bit-vector automata among them get the same letter classes, and so do regular expressions.
pub(crate) fn drafts(texts: &[&Text]) -> Result<Vec<Draft>> {
    let mut drafts: Vec<Option<Draft>> = Vec::new();
    let (mut symbolic, mut expressions) = (Vec::new(), Vec::new());
    for text in texts {
        let draft = match text.format() {
            Format::Rlg | Format::Jff | Format::Ba if text.section.is_some() => {
                Err(Error::new("this format holds one grammar, so `#` chooses nothing"))
            }
            Format::Rlg => rlg::read(&text.content).map(Some),
            Format::Jff => jflap::read(&text.content).map(Some),
            Format::Timbuk => timbuk::read(&text.content, text.section.as_deref()).map(|nfa| Some(nfa.into_draft())),
            Format::Ba => ba::read(&text.content).map(|nfa| Some(nfa.into_draft())),
            Format::Foreign(name) => Err(Error::new(format!("this seems to be {name}, which sdg does not read"))
                .help("it reads grammar text, .mata, .vtf, Timbuk, .ba and JFLAP files")),
            Format::Regex => pattern::parse(&text.content)
                .map(|expression| expressions.push((drafts.len(), expression)))
                .map(|()| None),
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
    if !expressions.is_empty() {
        let others =
            drafts.iter().flatten().flat_map(|draft| draft.letters.iter()).filter_map(|name| name.parse().ok());
        let alphabet =
            pattern::Alphabet::new(&expressions.iter().map(|(_, expression)| expression).collect::<Vec<_>>(), others)?;
        for (place, expression) in &expressions {
            drafts[*place] =
                Some(alphabet.automaton(expression).map_err(|error| texts[*place].locate(error))?.into_draft());
        }
    }
    let mut drafts: Vec<Draft> = match symbolic.is_empty() {
        true => drafts.into_iter().flatten().collect(),
        false => mata::with_letter_classes(symbolic).map_err(|(culprit, error)| texts[culprit].locate(error))?,
    };
    drafts.iter_mut().zip(texts).for_each(|(draft, text)| draft.warnings.extend(text.warning.clone()));
    Ok(drafts)
}
