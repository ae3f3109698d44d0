//! Cuts `.mata` text into logical lines and fields.

use std::borrow::Cow;

use crate::error::Result;
use crate::grammar::spelling::{is_blank, unquote};

/// The trimmed lines that are neither empty nor comments, joined at a final `\`, with their numbers.
pub(super) fn logical_lines(text: &str) -> impl Iterator<Item = (Cow<'_, str>, u32)> {
    let has_comments = text.contains('#');
    let hash_is_letter = has_comments && text.lines().any(|line| hash_label(line).is_some());
    let content =
        move |line, goes_on| trimmed(if has_comments { without_comment(line, goes_on, hash_is_letter) } else { line });
    let mut lines = text.lines().zip(1..).peekable();
    std::iter::from_fn(move || {
        let (first, number) =
            lines.by_ref().map(|(line, number)| (content(line, None), number)).find(|(line, _)| !line.is_empty())?;
        let mut line = Cow::Borrowed(first);
        while line.ends_with('\\') {
            let joined = line.to_mut();
            joined.pop();
            let same_line = std::iter::from_fn(|| lines.next_if(|(next, _)| !trimmed(next).starts_with(['%', '@'])));
            joined.extend([
                " ",
                same_line.map(|(next, _)| content(next, Some(first))).find(|next| !next.is_empty()).unwrap_or(""),
            ]);
        }
        Some((if let Cow::Owned(joined) = line { trimmed(&joined).to_owned().into() } else { line }, number))
    })
}

#[inline]
fn trimmed(line: &str) -> &str {
    match line.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => line,
        _ => line.trim_matches(is_blank),
    }
}

/// Where the `#` stands, if it is the symbol of a transition such as `q0 # q1`.
fn hash_label(line: &str) -> Option<usize> {
    let (before, after) = line.split_once('#')?;
    let is_one_field = |text: &str| text.split_whitespace().count() == 1;
    let stands_alone =
        before.ends_with(is_blank) && after.starts_with(is_blank) && !trimmed(before).starts_with(['%', '@']);
    (stands_alone && is_one_field(before) && !before.contains('\\') && is_one_field(after.split('#').next()?))
        .then_some(before.len())
}

/// A `#` outside quotes opens a comment, unless it is the symbol of a transition or, where some transition has it, the
/// first lone one in the alphabet. `first` is the line that this one continues.
#[inline]
fn without_comment<'t>(line: &'t str, first: Option<&str>, hash_is_letter: bool) -> &'t str {
    if memchr::memchr(b'#', line.as_bytes()).is_none() {
        return line;
    }
    let mut letter = hash_label(line).filter(|_| first.is_none());
    if hash_is_letter && trimmed(first.unwrap_or(line)).to_ascii_lowercase().starts_with("%alphabet") {
        let is_lone =
            |&place: &usize| line[..place].ends_with(is_blank) && line[place + 1..].chars().next().is_none_or(is_blank);
        letter = line.find('#').filter(is_lone);
    }
    let mut place = 0;
    while let Some(offset) = line[place..].find(['#', '"']) {
        place += offset;
        place = match line.as_bytes()[place] {
            b'#' if letter == Some(place) => place + 1,
            b'#' => return &line[..place],
            _ => unquote(&line[place..]).map_or(line.len(), |(_, rest)| line.len() - rest.len()),
        };
    }
    line
}

#[inline]
pub(super) fn first_field(text: &str) -> Result<Option<(Cow<'_, str>, &str)>> {
    let text = text.trim_start_matches(is_blank);
    if text.starts_with('"') {
        return unquote(text).map(Some);
    }
    let (field, rest) = text.split_at(text.find(is_blank).unwrap_or(text.len()));
    Ok((!field.is_empty()).then_some((field.into(), rest)))
}

/// The fields of `text`, without their quotes.
#[inline]
pub(super) fn fields(mut text: &str) -> impl Iterator<Item = Result<Cow<'_, str>>> {
    std::iter::from_fn(move || {
        let field = first_field(std::mem::take(&mut text)).transpose()?;
        Some(field.map(|(field, rest)| {
            text = rest;
            field
        }))
    })
}
