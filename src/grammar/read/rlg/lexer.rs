//! Cuts grammar text into tokens.

use std::borrow::Cow;

use crate::error::Result;
use crate::grammar::spelling::{self, ARROWS};

/// A `<` with no `>` within this many bytes is a terminal.
const BRACKETED_BYTES: usize = 4096;

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Token<'t> {
    /// Text without spaces: one name or several.
    Bare(&'t str),
    /// `<name>`, brackets included.
    Bracketed(&'t str),
    Quoted(Cow<'t, str>),
    /// `^count`.
    Run(u64),
    Arrow,
    Bar,
    Comma,
    Semicolon,
    /// Stays at the line's end until [`Lexer::next_line`].
    LineEnd,
}

#[derive(Clone)]
pub(super) struct Lexer<'t> {
    rest: &'t str,
    pub line: u32,
}

/// ASCII bytes that can neither end a bare token nor begin something that does.
const ORDINARY: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = b'!';
    while byte <= b'~' {
        table[byte as usize] = !matches!(byte, b'|' | b';' | b',' | b'#' | b'^' | b'"' | b'<' | b'-' | b':');
        byte += 1;
    }
    table
};

/// A single quote opens a terminal at the start of a token, also after operators of EBNF. Elsewhere it is a prime.
const OPENINGS: &[u8] = b"'()[]{}*+?";

fn after_arrow(text: &str) -> Option<&str> {
    ARROWS.iter().find_map(|arrow| text.strip_prefix(arrow))
}

/// The length of the `<name>` that `text` begins with.
fn bracketed_length(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<')?;
    let end = inner.bytes().take(BRACKETED_BYTES).position(|byte| b"<>|;\n".contains(&byte))?;
    let name = &inner[..end];
    let is_name = inner[end..].starts_with('>')
        && name.starts_with(|first: char| !spelling::is_blank(first))
        && !name.ends_with(['-', ' ']);
    is_name.then_some(end + 2)
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str) -> Self {
        Self { rest: text, line: 1 }
    }

    /// The bytes not yet read.
    pub fn left(&self) -> usize {
        self.rest.len()
    }

    /// The rest of the current line.
    pub fn line_text(&self) -> &'t str {
        self.rest.lines().next().unwrap_or("")
    }

    /// Skips to the next line; false at the end of the text.
    pub fn next_line(&mut self) -> bool {
        let Some((_, rest)) = self.rest.split_once('\n') else { return false };
        self.rest = rest;
        self.line += 1;
        true
    }

    #[inline]
    pub fn next(&mut self) -> Result<Token<'t>> {
        let bytes = self.rest.as_bytes();
        let start = usize::from(bytes.first() == Some(&b' '));
        let end = start + bytes[start..].iter().take_while(|&&byte| ORDINARY[usize::from(byte)]).count();
        if end > start && !OPENINGS.contains(&bytes[start]) && matches!(bytes.get(end), Some(b' ' | b'\n')) {
            let token = &self.rest[start..end];
            self.rest = &self.rest[end..];
            return Ok(Token::Bare(token));
        }
        if bytes.get(start) == Some(&b'|') {
            self.rest = &self.rest[start + 1..];
            return Ok(Token::Bar);
        }
        self.next_uncommon()
    }

    fn next_uncommon(&mut self) -> Result<Token<'t>> {
        let text = self.rest.trim_start_matches(|c| c != '\n' && spelling::is_blank(c));
        let (token, rest) = match text.chars().next() {
            None | Some('\n' | '#') => (Token::LineEnd, text),
            Some('|') => (Token::Bar, &text[1..]),
            Some(',') => (Token::Comma, &text[1..]),
            Some(';') => (Token::Semicolon, &text[1..]),
            Some('^') => spelling::run_length(&text[1..]).map(|(count, rest)| (Token::Run(count), rest))?,
            Some(first) if spelling::closing_quote(first).is_some() => {
                spelling::unquote(text).map(|(name, rest)| (Token::Quoted(name), rest))?
            }
            Some(_) => match (after_arrow(text), bracketed_length(text)) {
                (Some(rest), _) => (Token::Arrow, rest),
                (_, Some(length)) => (Token::Bracketed(&text[..length]), &text[length..]),
                _ => {
                    let operators = text.bytes().take_while(|byte| OPENINGS[1..].contains(byte)).count();
                    let ends_token = |&(place, character): &(usize, char)| {
                        let rest = &text[place..];
                        spelling::is_blank(character)
                            || "|;,#^\"“".contains(character)
                            || (place == operators && "'‘".contains(character) && spelling::unquote(rest).is_ok())
                            || after_arrow(rest).is_some()
                            || bracketed_length(rest).is_some()
                    };
                    let end = text.char_indices().skip(1).find(ends_token).map_or(text.len(), |(place, _)| place);
                    (Token::Bare(&text[..end]), &text[end..])
                }
            },
        };
        self.rest = rest;
        Ok(token)
    }

    /// Whether `Name ->` comes next, on this line or a later one.
    pub fn rule_follows(&self) -> bool {
        let mut ahead = self.clone();
        loop {
            match ahead.next() {
                Ok(Token::LineEnd) if ahead.next_line() => {}
                Ok(Token::Bare(_) | Token::Bracketed(_)) => return matches!(ahead.next(), Ok(Token::Arrow)),
                _ => return false,
            }
        }
    }
}
