//! Blanks out what other notations put around rules: comments, weights, full stops and signs for the empty word.
//!
//! Each could also be letters, so each comes with a warning. Names that are quoted, declared or have rules stay.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::HashSet;

use super::lexer::{Lexer, Token, WholeNames};
use crate::grammar::spelling::COMMENTS;

const EMPTY_WORDS: [&str; 4] = ["$", "empty", "nil", "null"];

/// A token with its bytes in the text.
type Placed<'t> = (Token<'t>, Range<usize>);

/// The tokens of each line, up to its end or to one that is malformed, with the line's number.
fn lines<'t>(text: &'t str, whole_names: &'t WholeNames) -> impl Iterator<Item = (Vec<Placed<'t>>, u32)> {
    let (mut lexer, mut has_more) = (Lexer::new(text, whole_names), true);
    std::iter::from_fn(move || {
        let (mut tokens, line) = (Vec::new(), has_more.then_some(lexer.line)?);
        loop {
            let start = text.len() - lexer.left();
            let Some(token) = lexer.next().ok().filter(|token| *token != Token::LineEnd) else { break };
            let end = text.len() - lexer.left();
            let start = if let Token::Bare(bare) = token { end - bare.len() } else { start };
            tokens.push((token, start..end));
        }
        has_more = lexer.next_line();
        Some((tokens, line))
    })
}

/// Where a weight such as `[0.25]` or `(0.25)` begins, if the text ends in one.
fn weight_in(text: &str) -> Option<usize> {
    let (opening, inner) =
        text.strip_suffix(']').map(|inner| ('[', inner)).or(text.strip_suffix(')').map(|inner| ('(', inner)))?;
    let (before, number) = inner.rsplit_once(opening)?;
    let is_number = number.starts_with(|c: char| c.is_ascii_digit() || c == '.') && number.parse::<f64>().is_ok();
    (is_number && (number.contains('.') || (before.is_empty() && opening == '['))).then_some(before.len())
}

struct Cleaner<'t> {
    text: Cow<'t, str>,
    whole_names: &'t WholeNames,
    known: HashSet<String>,
    warnings: Vec<String>,
}

impl Cleaner<'_> {
    /// Line ends stay, so that line numbers do.
    fn blank(&mut self, spans: Vec<Range<usize>>, warning: Option<String>) {
        let (mut text, mut copied) = (String::new(), 0);
        for span in spans {
            text.extend([&self.text[copied..span.start], " "]);
            text.extend(self.text[span.clone()].matches('\n'));
            copied = span.end;
        }
        if copied > 0 {
            self.text = (text + &self.text[copied..]).into();
        }
        self.warnings.extend(warning);
    }

    /// The token's text, unless it is a name.
    fn unknown<'x>(&self, token: &Token<'x>) -> Option<&'x str> {
        if let Token::Bare(bare) = *token { Some(bare).filter(|&bare| !self.known.contains(bare)) } else { None }
    }

    fn comments(&mut self) {
        let (mut spans, mut first) = (Vec::<Range<usize>>::new(), None);
        'lines: for (tokens, line) in lines(&self.text, self.whole_names) {
            for (token, place) in &tokens {
                let Token::Bare(bare) = *token else { continue };
                for (opening, closing) in COMMENTS {
                    let Some(offset) = bare.find(opening).filter(|&offset| offset == 0 || closing == "\n") else {
                        continue;
                    };
                    let start = place.start + offset;
                    if self.known.contains(&opening[..1])
                        || self.known.contains(bare)
                        || spans.last().is_some_and(|last| start < last.end)
                    {
                        continue;
                    }
                    // Without a closing mark, the rest of the text has no such comment.
                    let end = match (self.text[start + 2..].find(closing), closing) {
                        (length, "\n") => length.map_or(self.text.len(), |length| start + 2 + length),
                        (Some(length), _) => start + 4 + length,
                        (None, _) => break 'lines,
                    };
                    spans.push(start..end);
                    first.get_or_insert((line, opening));
                }
            }
        }
        let warning = |(line, opening)| {
            format!(
                "line {line}: `{opening}` was read as opening a comment; write # for a comment, or quote these letters"
            )
        };
        self.blank(spans, first.map(warning));
    }

    fn weights(&mut self) {
        let (mut spans, mut first) = (Vec::new(), None);
        for (tokens, line) in lines(&self.text, self.whole_names) {
            for (number, (token, place)) in tokens.iter().enumerate() {
                let is_edge = |neighbour: Option<&Placed<'_>>| {
                    neighbour.is_none_or(|(token, _)| matches!(token, Token::Bar | Token::Arrow | Token::Semicolon))
                };
                let Some(offset) = self.unknown(token).and_then(weight_in) else { continue };
                let stands_apart = is_edge(tokens.get(number + 1)) || (offset == 0 && is_edge(tokens[..number].last()));
                if stands_apart && !self.known.contains(&self.text[place.start + offset..][..1]) {
                    spans.push(place.start + offset..place.end);
                    first.get_or_insert(line);
                }
            }
        }
        let warning = |line| {
            format!(
                "line {line}: a number in brackets was read as a weight and dropped; quote the brackets if they are letters"
            )
        };
        self.blank(spans, first.map(warning));
    }

    /// They are taken for the ends of rules if every rule has one, after something else.
    fn full_stops(&mut self) {
        let (mut spans, mut first, mut rules) = (Vec::new(), None, 0);
        for (tokens, line) in lines(&self.text, self.whole_names) {
            rules += tokens.iter().filter(|(token, _)| *token == Token::Arrow).count();
            let [.., (before, _), (last, place)] = &tokens[..] else { continue };
            if let Some(bare) = self.unknown(last).filter(|bare| bare.ends_with('.') && rules > 0) {
                first.get_or_insert(line);
                spans.extend(
                    (bare != "." || !matches!(before, Token::Bar | Token::Arrow)).then_some(place.end - 1..place.end),
                );
            }
        }
        let (is_mark, advice) = (spans.len() == rules, "leave it out, or quote it as \".\" if it is a letter");
        let reading = if is_mark { "the end of the rule" } else { "a letter, since not every rule ends in one" };
        spans.retain(|_| is_mark);
        self.blank(
            spans,
            first.map(|line| format!("line {line}: the closing full stop was read as {reading}; {advice}")),
        );
    }

    /// A sign is the empty word if it only ever stands as a whole alternative.
    fn empty_word(&mut self, sign: &str) {
        let (mut spans, mut first, mut is_letter) = (Vec::new(), None, false);
        for (tokens, line) in lines(&self.text, self.whole_names) {
            for (number, (token, place)) in tokens.iter().enumerate().skip(1) {
                let Some(bare) =
                    self.unknown(token).filter(|bare| *bare == sign || (sign == "$" && bare.matches('$').count() == 1))
                else {
                    continue;
                };
                let is_last = tokens
                    .get(number + 1)
                    .is_none_or(|(next, _)| matches!(next, Token::Bar | Token::Semicolon | Token::Comma));
                if bare == sign && is_last && matches!(tokens[number - 1].0, Token::Bar | Token::Arrow) {
                    spans.push(place.clone());
                    first.get_or_insert(line);
                } else {
                    is_letter = true;
                }
            }
        }
        spans.retain(|_| !is_letter);
        let reading = if is_letter { "text, since it also stands beside other symbols" } else { "the empty word" };
        let warning = |line| {
            format!(
                "line {line}: a lone `{sign}` was read as {reading}; write ε for the empty word, or \"{sign}\" for a terminal"
            )
        };
        self.blank(spans, first.map(warning));
    }
}

pub(super) fn clean<'t>(text: &'t str, whole_names: &'t WholeNames) -> (Cow<'t, str>, Vec<String>) {
    let has = |mark: &str| memchr::memmem::find(text.as_bytes(), mark.as_bytes()).is_some();
    // A first line of comment, as sdg writes it, must not cost a large file more passes.
    let has = |mark: &str| has(mark) && text.lines().any(|line| !line.starts_with('#') && line.contains(mark));
    let (has_comments, has_stops, has_weights) = (COMMENTS.iter().any(|(opening, _)| has(opening)), has("."), has("]"));
    let signs: Vec<&str> = EMPTY_WORDS.into_iter().filter(|sign| has(sign)).collect();
    let mut cleaner = Cleaner { text: text.into(), whole_names, known: HashSet::default(), warnings: Vec::new() };
    if has_comments || has_stops || has_weights || !signs.is_empty() {
        for (tokens, _) in lines(text, whole_names) {
            let is_alphabet =
                matches!(tokens.first(), Some((Token::Bare(first), _)) if first.eq_ignore_ascii_case("%alphabet"));
            for (number, (token, _)) in tokens.iter().enumerate() {
                match token {
                    Token::Bare(name)
                        if COMMENTS.iter().any(|(opening, _)| name.starts_with(opening)) && !is_alphabet =>
                    {
                        break;
                    }
                    Token::Bare(name)
                        if is_alphabet || tokens.get(number + 1).is_some_and(|next| next.0 == Token::Arrow) =>
                    {
                        cleaner.known.insert((*name).to_owned());
                    }
                    _ => {}
                }
            }
        }
    }
    if has_comments {
        cleaner.comments();
    }
    if has_stops && !cleaner.known.contains(".") {
        cleaner.full_stops();
    }
    if has_stops || has_weights {
        cleaner.weights();
    }
    signs.into_iter().for_each(|sign| cleaner.empty_word(sign));
    (cleaner.text, cleaner.warnings)
}
