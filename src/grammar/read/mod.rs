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

use decode::Kind;
pub use decode::Text;
pub(crate) use encoding::utf8_stream;
pub(crate) use mata::LetterClasses;
use pattern::{Alphabet, Patterns};

use super::spelling::{has_arrow, is_blank, quote_unless_plain};
use super::{Draft, Grammar, Nfa};
use crate::error::{Error, Result, shorten};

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
        Self::of(Kind::File, grammar.to_string(), None)
    }
}

enum Format {
    Rlg,
    Mata,
    Jff,
    Timbuk,
    Ba,
    Pattern,
    PatternList,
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
        if self.kind == Kind::Pattern {
            Format::Pattern
        } else if self.kind == Kind::PatternList {
            Format::PatternList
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
    /// For a pattern, the characters that its letters stand for, as a class.
    pub characters: Option<String>,
}

impl Language {
    /// Its letters, for a person to read.
    pub fn alphabet(&self) -> String {
        let (count, names) =
            (self.grammar.letters.len(), self.grammar.letters.iter().take(100).map(quote_unless_plain));
        match (&self.characters, shorten(&Vec::from_iter(names).join(" "))) {
            (Some(class), _) => class.clone(),
            _ if count == 0 => "no letter".into(),
            _ if self.grammar.classes.is_some() => "every assignment of the bits".into(),
            (_, list) if count > 20 => format!("{count} letters: {list}"),
            (_, list) => list,
        }
    }
}

/// The language of each text. That of the first is taken from `nonterminal`, if one is given.
pub(crate) fn languages(texts: &[Text], nonterminal: Option<&str>) -> Result<Vec<Language>> {
    let mut drafts = drafts(&texts.iter().collect::<Vec<_>>())?;
    if let Some(name) = nonterminal {
        drafts[0].start = drafts[0].nonterminals.nonterminal(name).map_err(|error| texts[0].locate(error))?;
    }
    let language = |(mut draft, text): (Draft, &Text)| {
        let characters = draft.characters.take();
        let (grammar, has_empty_word) = draft.into_language().map_err(|error| text.locate(error))?;
        let why = "this question is decided for regular languages: give a regular grammar or an automaton";
        grammar.require_regular().map_err(|error| text.locate(error.help(why)))?;
        if grammar.is_right_linear() {
            return Ok(Language { grammar, has_empty_word, characters });
        }
        let draft = Draft { warnings: grammar.warnings.clone(), ..Nfa::from_grammar(&grammar)?.into_draft() };
        Ok(Language { grammar: draft.into_language()?.0, has_empty_word, characters })
    };
    drafts.into_iter().zip(texts).map(language).collect()
}

/// An input that is read, and whose letters may still depend on the other inputs.
enum Read {
    Draft(Draft),
    Patterns(Patterns),
    BitVectors(mata::Symbolic),
}

impl From<Draft> for Read {
    fn from(draft: Draft) -> Self {
        Self::Draft(draft)
    }
}

impl Text {
    fn read(&self) -> Result<Read> {
        let (content, section) = (&self.content, self.section.as_deref());
        Ok(match self.format() {
            Format::Timbuk => timbuk::read(content, section)?.into_draft().into(),
            Format::Mata => match mata::read(content, section)? {
                mata::Automaton::Explicit(nfa) => nfa.into_draft().into(),
                mata::Automaton::Symbolic(automaton) => Read::BitVectors(automaton),
            },
            Format::Foreign(name) => {
                return Err(Error::new(format!("this seems to be {name}, which sdg does not read"))
                    .help("it reads grammar text, .mata, .vtf, Timbuk, .ba and JFLAP files"));
            }
            _ if section.is_some() => return Err(Error::new("this format holds one grammar, so `#` chooses nothing")),
            Format::Rlg => rlg::read(content)?.into(),
            Format::Jff => jflap::read(content)?.into(),
            Format::Ba => ba::read(content)?.into_draft().into(),
            Format::Pattern => Read::Patterns(Patterns::single(content, self.dialect)?),
            Format::PatternList => Read::Patterns(Patterns::list(content, self.dialect)?),
        })
    }
}

/// One draft for each text. Bit-vector automata among them get the same letter classes, and so do patterns.
pub(crate) fn drafts(texts: &[&Text]) -> Result<Vec<Draft>> {
    let (mut drafts, mut patterns, mut symbolic) = (Vec::new(), Vec::new(), Vec::new());
    for (place, text) in texts.iter().enumerate() {
        match text.read().map_err(|error| text.locate(error))? {
            Read::Draft(draft) => drafts.push(draft),
            Read::Patterns(own) => patterns.push((place, own)),
            Read::BitVectors(automaton) => symbolic.push(automaton),
        }
    }
    if symbolic.len() == texts.len() {
        drafts = mata::with_letter_classes(symbolic).map_err(|(culprit, error)| texts[culprit].locate(error))?;
    } else if !symbolic.is_empty() {
        return Err(Error::new("one file has a bit-vector alphabet and the other has explicit letters")
            .help("give both as @NFA-bits, or both with explicit letters"));
    } else if !patterns.is_empty() {
        let others = drafts.iter().flat_map(|draft| draft.letters.iter()).filter_map(|name| name.parse().ok());
        let alphabet = Alphabet::new(&Vec::from_iter(patterns.iter().map(|(_, own)| own)), others)?;
        for (place, own) in patterns {
            drafts.insert(place, own.into_draft(&alphabet).map_err(|error| texts[place].locate(error))?);
        }
    }
    drafts.iter_mut().zip(texts).for_each(|(draft, text)| draft.warnings.extend(text.warning.clone()));
    Ok(drafts)
}
