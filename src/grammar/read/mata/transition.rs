//! Cuts a transition into its source, its label and its targets.

use std::borrow::Cow;

use smallvec::{SmallVec, smallvec};

use super::lines::first_field;
use crate::error::{Error, Result};
use crate::grammar::spelling::{is_blank, unquote};

pub(super) enum Label<'t> {
    Bare(&'t str),
    Quoted(Cow<'t, str>),
    Formula(&'t str),
}

pub(super) struct Transition<'t> {
    pub from: Cow<'t, str>,
    pub label: Label<'t>,
    pub targets: SmallVec<[Cow<'t, str>; 1]>,
}

enum Token<'t> {
    Name(Cow<'t, str>),
    Sign(char),
}

fn malformed() -> Error {
    Error::new("a transition is a source state, a symbol and a target state")
        .help("write `q0 a q1`, or `q0 a (q1 | q2)`")
}

/// A state may stand in parentheses. Those around a tuple belong to its name.
fn state(name: &str) -> &str {
    name.strip_prefix('(')
        .and_then(|inner| inner.strip_suffix(')'))
        .filter(|inner| !inner.is_empty() && !inner.contains([',', '(', ')']))
        .unwrap_or(name)
}

fn label(text: &str) -> Result<Label<'_>> {
    if text.starts_with('"')
        && let (name, "") = unquote(text)?
    {
        return Ok(Label::Quoted(name));
    }
    let is_formula =
        text.len() > 1 && (text.contains(['|', '&', '"']) || text.contains(is_blank) || text.starts_with(['!', '\\']));
    Ok(if is_formula { Label::Formula(text) } else { Label::Bare(state(text)) })
}

/// Each with its place in the text.
fn tokens(text: &str) -> Result<Vec<(usize, Token<'_>)>> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let place = text.len() - rest.len();
        let token;
        (token, rest) = match first {
            '"' => unquote(rest).map(|(name, rest)| (Some(Token::Name(name)), rest))?,
            _ => match rest.find(|c| is_blank(c) || "&|!()".contains(c)).unwrap_or(rest.len()) {
                0 => ((!is_blank(first)).then_some(Token::Sign(first)), &rest[first.len_utf8()..]),
                length => (Some(Token::Name(rest[..length].into())), &rest[length..]),
            },
        };
        tokens.extend(token.map(|token| (place, token)));
    }
    Ok(tokens)
}

#[inline]
pub(super) fn parse(line: &str) -> Result<Transition<'_>> {
    // Nearly every line is three plain ASCII fields with single spaces.
    let mut breaks = line.bytes().enumerate().filter(|&(_, byte)| !byte.is_ascii_alphanumeric() && byte != b'_');
    if let (Some((first, b' ')), Some((second, b' ')), None) = (breaks.next(), breaks.next(), breaks.next())
        && first + 1 < second
    {
        let (label, targets) = (Label::Bare(&line[first + 1..second]), smallvec![line[second + 1..].into()]);
        return Ok(Transition { from: line[..first].into(), label, targets });
    }
    let (from, rest) = first_field(line)?.ok_or_else(malformed)?;
    let from = if line.starts_with('"') { from } else { state(&line[..line.len() - rest.len()]).into() };
    let rest = rest.trim_matches(is_blank);
    // One field may be a label whatever it holds, and a plain last field is the target.
    if let Some((middle, last)) =
        rest.rsplit_once(is_blank).map(|(middle, last)| (middle.trim_end_matches(is_blank), last))
        && !middle.contains(is_blank)
        && !last.contains(['|', '&', '"', '!'])
        && (middle.len() == 1 || !middle.ends_with(['|', '&']))
    {
        return Ok(Transition { from, label: label(middle)?, targets: smallvec![state(last).into()] });
    }
    // The targets begin where an operand follows another, or else after the last `&` outside parentheses.
    let (tokens, mut depth, mut split) = (tokens(rest)?, 0, None);
    for (number, pair) in tokens.windows(2).enumerate() {
        depth += i32::from(matches!(pair[0].1, Token::Sign('('))) - i32::from(matches!(pair[0].1, Token::Sign(')')));
        match (&pair[0].1, &pair[1].1) {
            (Token::Name(_) | Token::Sign(')'), Token::Name(_) | Token::Sign('(')) if depth == 0 => {
                split = Some((pair[1].0, number + 1));
                break;
            }
            (Token::Sign('&'), _) if depth == 0 => split = Some((pair[0].0, number + 1)),
            _ => {}
        }
    }
    let (label_end, first_target) = split.ok_or_else(malformed)?;
    let (mut targets, mut wants_name, mut depth) = (SmallVec::new(), true, 0);
    for (_, token) in tokens.into_iter().skip(first_target) {
        match (token, wants_name) {
            (Token::Name(name), true) => {
                targets.push(name);
                wants_name = false;
            }
            (Token::Sign('|'), false) => wants_name = true,
            (Token::Sign('('), true) => depth += 1,
            (Token::Sign(')'), false) if depth > 0 => depth -= 1,
            (Token::Sign('&' | '!'), _) => return Err(alternating()),
            _ => return Err(malformed()),
        }
    }
    if wants_name || depth > 0 {
        return Err(malformed());
    }
    Ok(Transition { from, label: label(rest[..label_end].trim_end_matches(is_blank))?, targets })
}

pub(super) fn alternating() -> Error {
    Error::new("a transition to several states at once makes this an alternating automaton, which sdg does not read")
        .help("write `q0 a (q1 | q2)` for a choice of targets")
}
