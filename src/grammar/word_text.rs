//! Reads and writes words over a grammar's letters.

use super::spelling::{self, Splitter};
use super::{Grammar, Letter, Run, Word, limits, marks};
use crate::error::Result;

/// Stands for any letter that the grammar does not have.
const FOREIGN: Letter = Letter::MAX;

/// A word as the user gave it.
#[derive(Default)]
pub(crate) struct ParsedWord {
    pub word: Word,
    /// Its first letter that is not in the alphabet; no nonterminal derives such a word.
    pub foreign: Option<String>,
}

/// Reads words over one grammar's letters. Make one for a whole list, since making it costs more than reading a short
/// word.
pub(crate) struct WordReader<'g> {
    grammar: &'g Grammar,
    /// Where every letter is one character, the letter of each ASCII character.
    ascii: Option<[Letter; 128]>,
    /// Whether a raised digit is the length of a run. It is not where a letter has one.
    takes_exponents: bool,
    splitter: Splitter<'g>,
    parsed: ParsedWord,
    /// The letter that a `^` would repeat.
    last: Option<Letter>,
}

impl<'g> WordReader<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let ascii = |code: usize| grammar.letters.find(&char::from(code as u8).to_string()).unwrap_or(FOREIGN);
        Self {
            grammar,
            ascii: grammar.has_only_characters().then(|| std::array::from_fn(ascii)),
            takes_exponents: !grammar
                .letters
                .iter()
                .flat_map(str::chars)
                .any(|c| marks::superscript_digit(c).is_some()),
            splitter: Splitter::new(vec![&grammar.letters]),
            parsed: ParsedWord::default(),
            last: None,
        }
    }

    /// Reads terminals with or without spaces, quoted or not, with runs such as `a^12` or `a¹²`.
    pub fn parse(&mut self, text: &str) -> Result<ParsedWord> {
        self.read(text, true)
    }

    fn read(&mut self, mut text: &str, splits: bool) -> Result<ParsedWord> {
        (self.parsed, self.last) = Default::default();
        let has_exponents = splits && self.takes_exponents && !text.is_ascii();
        let is_exponent = |character: char| has_exponents && marks::superscript_digit(character).is_some();
        while let Some(first) = text.chars().next() {
            if spelling::is_blank(first) {
                text = &text[first.len_utf8()..];
            } else if first == '^' || is_exponent(first) {
                let (count, rest) = match marks::superscript(text) {
                    Some((digits, rest)) => (spelling::run_length(&digits)?.0, rest),
                    None => spelling::run_length(&text[1..])?,
                };
                let letter = self.last.take().ok_or_else(spelling::misplaced_caret)?;
                let length = self.parsed.word.len().saturating_add(count - 1);
                limits::at_most(length, limits::WORD_LETTERS, "letters in a word")?;
                self.parsed.word.push(letter, count - 1);
                text = rest;
            } else if spelling::closing_quote(first).is_some() {
                let (name, rest) = spelling::unquote(text)?;
                self.push_name(&name);
                text = rest;
            } else {
                let end = text
                    .find(|c| c == '^' || c == '"' || spelling::is_blank(c) || is_exponent(c))
                    .unwrap_or(text.len());
                if splits {
                    self.push_token(&text[..end])?
                } else {
                    self.push_name(&text[..end])
                }
                text = &text[end..];
            }
        }
        if self.grammar.is_mirror() {
            self.parsed.word = self.parsed.word.reversed();
        }
        Ok(std::mem::take(&mut self.parsed))
    }

    fn find(&self, name: &str) -> Option<Letter> {
        self.grammar.letters.find(name).or_else(|| self.grammar.classes.as_ref()?.letter_of(name))
    }

    fn push_name(&mut self, name: &str) {
        let letter = self.find(name).unwrap_or_else(|| {
            self.parsed.foreign.get_or_insert_with(|| name.to_owned());
            FOREIGN
        });
        self.push(letter);
    }

    #[inline]
    fn push(&mut self, letter: Letter) {
        self.parsed.word.push(letter, 1);
        self.last = Some(letter);
    }

    fn push_token(&mut self, token: &str) -> Result<()> {
        if let Some(ascii) = self.ascii {
            for (place, character) in token.char_indices() {
                match ascii.get(character as usize) {
                    Some(&letter) if letter != FOREIGN => self.push(letter),
                    _ => self.push_name(&token[place..place + character.len_utf8()]),
                }
            }
        } else if self.grammar.classes.is_some() || self.find(token).is_some() {
            self.push_name(token);
        } else {
            self.splitter.split(token)?.into_iter().for_each(|piece| self.push_name(piece));
        }
        Ok(())
    }
}

impl Grammar {
    /// Whether each letter is one character, so that a word is a plain string.
    pub(crate) fn has_only_characters(&self) -> bool {
        self.classes.is_none() && self.letters.iter().all(|name| name.chars().count() == 1)
    }

    /// As [`WordReader::parse`].
    pub(crate) fn parse_word(&self, text: &str) -> Result<ParsedWord> {
        WordReader::new(self).parse(text)
    }

    /// As `spell_word` writes it, maybe for another grammar: text without spaces is one letter.
    pub(crate) fn parse_spelled_word(&self, text: &str) -> Result<ParsedWord> {
        WordReader::new(self).read(text, false)
    }

    /// Terminals separated by spaces, long runs as `a^12`: what a [`WordReader`] reads.
    pub(crate) fn spell_word(&self, word: &Word) -> String {
        let spelled: Vec<_> = self.letters.iter().map(spelling::quote_unless_plain).collect();
        let mut text = String::new();
        let push = |run: Run| spelling::push_run(&mut text, &spelled[run.letter as usize], run.count);
        if self.is_mirror() {
            word.runs().rev().for_each(push)
        } else {
            word.runs().for_each(push)
        }
        text
    }
}
