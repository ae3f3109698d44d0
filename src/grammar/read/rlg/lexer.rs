//! Cuts grammar text into tokens.

use std::borrow::Cow;

use foldhash::HashSet;
use memchr::memmem::find_iter;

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
    /// `None` while they are being sought, and then no bare token is cut at a quote.
    whole_names: Option<&'t WholeNames>,
    /// The bytes that were left after the last quoted terminal.
    left_after_quote: usize,
    /// The last line with a `‘` that nothing closes.
    unclosed_line: Option<u32>,
}

/// Names such as `{'q'}`, which would be operators around a terminal if they had no rule or place in `%alphabet`.
pub(super) struct WholeNames(HashSet<String>);

impl WholeNames {
    pub fn of(text: &str) -> Self {
        let follows_operator = |place: usize| place > 0 && OPENINGS[1..].contains(&text.as_bytes()[place - 1]);
        let mut has_more = ["'", "‘"].iter().any(|quote| find_iter(text.as_bytes(), quote).any(follows_operator));
        let (mut names, mut lexer) = (HashSet::default(), Lexer::at_start(text));
        while has_more {
            let (mut is_alphabet, mut opens_rule) = (false, true);
            while let Some(token) = lexer.next().ok().filter(|token| *token != Token::LineEnd) {
                if let Token::Bare(name) = token {
                    let is_left_side = opens_rule && matches!(lexer.clone().next(), Ok(Token::Arrow));
                    if (is_alphabet || is_left_side) && quote_after_operators(name).is_some() {
                        names.insert(name.to_owned());
                    }
                    is_alphabet |= opens_rule && name.eq_ignore_ascii_case("%alphabet");
                }
                opens_rule = token == Token::Semicolon;
            }
            has_more = lexer.next_line();
        }
        Self(names)
    }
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

/// Where a single quote follows the operators that `text` begins with.
fn quote_after_operators(text: &str) -> Option<usize> {
    let operators = text.bytes().take_while(|byte| OPENINGS[1..].contains(byte)).count();
    (operators > 0 && text[operators..].starts_with(['\'', '‘'])).then_some(operators)
}

fn after_arrow(text: &str) -> Option<&str> {
    ARROWS.iter().find_map(|arrow| text.strip_prefix(arrow))
}

/// The length of the `<name>` that `text` begins with.
pub(super) fn bracketed_length(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('<')?;
    let end = inner.bytes().take(BRACKETED_BYTES).position(|byte| b"<>|;\n".contains(&byte))?;
    let name = &inner[..end];
    let is_name = inner[end..].starts_with('>')
        && name.starts_with(|first: char| !spelling::is_blank(first))
        && !name.ends_with(['-', ' ']);
    is_name.then_some(end + 2)
}

impl<'t> Lexer<'t> {
    pub fn new(text: &'t str, whole_names: &'t WholeNames) -> Self {
        Self { whole_names: Some(whole_names), ..Self::at_start(text) }
    }

    pub fn at_start(text: &'t str) -> Self {
        Self { rest: text, line: 1, whole_names: None, left_after_quote: 0, unclosed_line: None }
    }

    /// Whether the line ends here with a comment.
    pub fn is_at_comment(&self) -> bool {
        self.rest.starts_with('#')
    }

    /// Moves on to the next line that has a token, if that line is the rest of an alternative.
    pub fn enter_continuation(&mut self) -> bool {
        let mut ahead = self.clone();
        while ahead.next_line() {
            let first = ahead.clone().next();
            if matches!(first, Ok(Token::LineEnd)) {
                continue;
            }
            let is_directive = matches!(first, Ok(Token::Bare(first)) if first.starts_with('%') && first != "%empty");
            let mut line = ahead.clone();
            let mut tokens = std::iter::from_fn(|| line.next().ok().filter(|token| *token != Token::LineEnd));
            if is_directive
                || matches!(first, Ok(Token::Bar | Token::Semicolon))
                || tokens.any(|token| token == Token::Arrow)
            {
                break;
            }
            *self = ahead;
            return true;
        }
        false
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
        // Tested before the scan, which would run to the end of `('a')('b')…` from each of its tokens.
        if bytes.get(start).is_some_and(|first| !OPENINGS.contains(first)) {
            let end = start + bytes[start..].iter().take_while(|&&byte| ORDINARY[usize::from(byte)]).count();
            if end > start && matches!(bytes.get(end), Some(b' ' | b'\n')) {
                let token = &self.rest[start..end];
                self.rest = &self.rest[end..];
                return Ok(Token::Bare(token));
            }
        }
        if bytes.get(start) == Some(&b'|') {
            self.rest = &self.rest[start + 1..];
            return Ok(Token::Bar);
        }
        let mut characters = self.rest[start..].chars();
        if characters.next().is_some_and(char::is_alphabetic) && characters.as_str().starts_with([' ', '\n']) {
            let token;
            (token, self.rest) = self.rest[start..].split_at(self.rest.len() - start - characters.as_str().len());
            return Ok(Token::Bare(token));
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
                let (name, rest) = spelling::unquote(text)?;
                self.left_after_quote = rest.len();
                (Token::Quoted(name), rest)
            }
            Some(_) => match (after_arrow(text), bracketed_length(text)) {
                (Some(rest), _) => (Token::Arrow, rest),
                (_, Some(length)) => (Token::Bracketed(&text[..length]), &text[length..]),
                _ => {
                    let end = self.bare_length(text);
                    (Token::Bare(&text[..end]), &text[end..])
                }
            },
        };
        self.rest = rest;
        Ok(token)
    }

    /// The length of the bare token that `text` begins with.
    fn bare_length(&mut self, text: &str) -> usize {
        let ends_token = |&(place, character): &(usize, char)| {
            let rest = &text[place..];
            spelling::is_blank(character)
                || "|;,#^\"“".contains(character)
                || after_arrow(rest).is_some()
                || bracketed_length(rest).is_some()
        };
        let whole = || text.char_indices().skip(1).find(ends_token).map_or(text.len(), |(place, _)| place);
        // A name never begins right after a terminal, which keeps `('a')('b')…` linear.
        let is_name = |names: &WholeNames| text.len() != self.left_after_quote && names.0.contains(&text[..whole()]);
        let quote = quote_after_operators(text).filter(|_| !self.whole_names.is_none_or(is_name));
        quote.filter(|&place| self.is_closed(&text[place..])).unwrap_or_else(whole)
    }

    /// Whether the quote that `text` begins with is closed. A line is searched in vain for `’` only once.
    fn is_closed(&mut self, text: &str) -> bool {
        let is_curly = text.starts_with('‘');
        let is_closed = !(is_curly && self.unclosed_line == Some(self.line)) && spelling::unquote(text).is_ok();
        if is_curly && !is_closed {
            self.unclosed_line = Some(self.line);
        }
        is_closed
    }

    /// Whether the next token is a bar that begins a later line.
    pub fn bar_follows(&self) -> bool {
        let (mut ahead, mut has_moved) = (self.clone(), false);
        loop {
            match ahead.next() {
                Ok(Token::LineEnd) if ahead.next_line() => has_moved = true,
                token => return has_moved && matches!(token, Ok(Token::Bar)),
            }
        }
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
