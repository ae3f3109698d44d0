//! Cuts `.mata` text into logical lines and fields.

use std::borrow::Cow;

use crate::error::Result;
use crate::grammar::spelling::{is_blank, unquote};

/// The trimmed lines that are neither empty nor comments, joined at a final `\`, with their numbers.
pub(super) fn logical_lines(text: &str) -> impl Iterator<Item = (Cow<'_, str>, u32)> {
    let mut lines = text.lines().map(|line| without_comment(line).trim_matches(is_blank)).zip(1..);
    std::iter::from_fn(move || {
        let (first, number) = lines.find(|(line, _)| !line.is_empty())?;
        let mut line = Cow::Borrowed(first);
        while line.ends_with('\\') {
            let joined = line.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(next, _)| next));
        }
        Some((line, number))
    })
}

/// A `#` opens a comment at the start of a line, or after its third field or its key's values.
/// Elsewhere it is a symbol, as in `q0 # q1`.
#[inline]
fn without_comment(line: &str) -> &str {
    if memchr::memchr(b'#', line.as_bytes()).is_none() {
        return line;
    }
    let line = line.trim_start_matches(is_blank);
    let least_fields = match line.chars().next() {
        Some('#') => return "",
        Some('%') if line.to_ascii_lowercase().starts_with("%alphabet") && !line.contains("-auto") => return line,
        Some('%' | '@') => 1,
        _ => 3,
    };
    let mut rest = line;
    for count in 1.. {
        let Ok(Some((_, after))) = first_field(rest) else { break };
        rest = after;
        if count >= least_fields && rest.trim_start().starts_with('#') {
            return &line[..line.len() - rest.len()];
        }
    }
    line
}

#[inline]
fn first_field(text: &str) -> Result<Option<(Cow<'_, str>, &str)>> {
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

type Ends<'t> = (Cow<'t, str>, &'t str, Cow<'t, str>);

/// The first field, the text in the middle and the last field, if there are all three.
#[inline]
pub(super) fn split_ends(line: &str) -> Result<Option<Ends<'_>>> {
    let Some((first, rest)) = first_field(line)? else { return Ok(None) };
    let rest = rest.trim_matches(is_blank);
    if !rest.ends_with('"') {
        let ends = rest.rsplit_once(is_blank);
        return Ok(ends.map(|(middle, last)| (first, middle.trim_end_matches(is_blank), last.into())));
    }
    let mut remaining = rest;
    while let Some((last, after)) = first_field(remaining)? {
        if after.is_empty() {
            let middle = &rest[..rest.len() - remaining.len()];
            return Ok((!middle.is_empty()).then_some((first, middle, last)));
        }
        remaining = after;
    }
    Ok(None)
}
