//! Cuts Timbuk text into names, the signs `(`, `)` and `,`, and arrows.

use crate::grammar::spelling::is_blank;

#[derive(Clone)]
pub(super) struct Tokens<'t> {
    rest: &'t str,
    line: u32,
    begins_line: bool,
    /// Whether a lone `#` is a symbol. Otherwise it opens a comment.
    has_hash_symbol: bool,
    /// Set once a comment was never closed, so that no later one is searched in vain.
    lacks_closing: bool,
}

impl<'t> Tokens<'t> {
    /// Every `#` opens a comment, which costs no look at the whole text.
    pub fn first_of(text: &'t str) -> Self {
        Self { rest: text, line: 1, begins_line: true, has_hash_symbol: false, lacks_closing: false }
    }

    pub fn of(text: &'t str) -> Self {
        let is_symbol = |(place, _): (usize, &str)| match text.as_bytes()[place + 1..] {
            [b':', arity, ..] => arity.is_ascii_digit(),
            [b'(', ..] => text[..place].trim_end_matches([' ', '\t']).ends_with('\n'),
            _ => false,
        };
        Self { has_hash_symbol: text.match_indices('#').any(is_symbol), ..Self::first_of(text) }
    }

    /// The length of the comment that the text begins with.
    fn comment_length(&mut self) -> Option<usize> {
        let text = self.rest;
        for (opening, closing) in [("(*", "*)"), ("/*", "*/")] {
            if let Some(inner) = text.strip_prefix(opening).filter(|_| !self.lacks_closing) {
                let length = inner.find(closing).map(|length| length + 4);
                self.lacks_closing = length.is_none();
                return length;
            }
        }
        let after = text
            .strip_prefix('#')
            .or(text.strip_prefix("//"))
            .or(text.strip_prefix('%').filter(|_| self.begins_line))?;
        let is_symbol = match text.as_bytes()[0] {
            b'#' if !self.has_hash_symbol => false,
            // Among other symbols, `#` has no word after it.
            b'#' if !after.starts_with([':', '(']) => {
                let mut words = after.lines().next().unwrap_or("").split_whitespace();
                after.starts_with(is_blank)
                    && if self.begins_line {
                        words.next() == Some("->")
                    } else {
                        words.take(100).all(|word| word.chars().count() < 3)
                    }
            }
            _ => after.starts_with([':', '(']),
        };
        (!is_symbol).then(|| text.find('\n').unwrap_or(text.len()))
    }

    fn skip(&mut self, length: usize) -> &'t str {
        let skipped;
        (skipped, self.rest) = self.rest.split_at(length);
        let line_ends = skipped.bytes().filter(|&byte| byte == b'\n').count();
        (self.line, self.begins_line) = (self.line + line_ends as u32, self.begins_line || line_ends > 0);
        skipped
    }
}

/// The length of the name that `text` begins with, together with an arity that spaces set apart: `a: 1` or `a : 1`.
fn with_spaced_arity(text: &str, name_length: usize) -> usize {
    let rest = text[text[..name_length].trim_end_matches(':').len()..].trim_start_matches([' ', '\t']);
    let Some(arity) = rest.strip_prefix(':').map(|rest| rest.trim_start_matches([' ', '\t'])) else {
        return name_length;
    };
    let after = arity.trim_start_matches(|c: char| c.is_ascii_digit());
    let is_arity = after.len() < arity.len() && after.chars().next().is_none_or(|next| is_blank(next) || next == ',');
    if is_arity { text.len() - after.len() } else { name_length }
}

impl<'t> Iterator for Tokens<'t> {
    /// A token and its line.
    type Item = (&'t str, u32);

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            self.skip(self.rest.len() - self.rest.trim_start_matches(is_blank).len());
            let Some(length) = self.comment_length() else { break };
            self.skip(length);
        }
        let text = Some(self.rest).filter(|text| !text.is_empty())?;
        let ends = |&(place, c): &(usize, char)| is_blank(c) || "(),".contains(c) || text[place..].starts_with("->");
        let length = match text.char_indices().find(ends) {
            Some((0, '-')) => 2,
            Some((0, _)) => 1,
            end => with_spaced_arity(text, end.map_or(text.len(), |(place, _)| place)),
        };
        let token = self.skip(length);
        self.begins_line = false;
        Some((token, self.line))
    }
}
