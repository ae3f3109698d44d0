//! Cuts `.mata` text into logical lines and fields.

use std::borrow::Cow;

use crate::error::{Error, Result};
use crate::grammar::spelling::{is_blank, unquote};

/// The trimmed lines that are neither empty nor comments, joined at a final `\`, with their numbers.
pub(super) fn logical_lines(text: &str) -> impl Iterator<Item = (Cow<'_, str>, u32)> {
    let has_comments = text.contains('#');
    let mut lines =
        text.lines().map(move |line| trimmed(if has_comments { without_comment(line) } else { line })).zip(1..);
    std::iter::from_fn(move || {
        let (first, number) = lines.find(|(line, _)| !line.is_empty())?;
        let mut line = Cow::Borrowed(first);
        while line.ends_with('\\') {
            let joined = line.to_mut();
            joined.pop();
            joined.push(' ');
            joined.push_str(lines.next().map_or("", |(next, _)| next));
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

/// The source, the label and the target. A label may have several fields only if it is a formula.
#[inline]
pub(super) fn transition(line: &str, is_formula: bool) -> Result<[Cow<'_, str>; 3]> {
    // Nearly every line is three bare ASCII fields with single spaces.
    let mut breaks = line.bytes().enumerate().filter(|&(_, byte)| !byte.is_ascii_graphic() || byte == b'"');
    if let (Some((first, b' ')), Some((second, b' ')), None) = (breaks.next(), breaks.next(), breaks.next())
        && first + 1 < second
    {
        return Ok([line[..first].into(), line[first + 1..second].into(), line[second + 1..].into()]);
    }
    let malformed =
        || Error::new("a transition is a source state, a symbol and a target state").help("write `q0 a q1`");
    let (from, label, to) = split_ends(line)?.ok_or_else(malformed)?;
    let mut fields = fields(label);
    let label = if is_formula {
        label.into()
    } else {
        fields.next().filter(|_| fields.next().is_none()).ok_or_else(malformed)??
    };
    Ok([from, label, to])
}

type Ends<'t> = (Cow<'t, str>, &'t str, Cow<'t, str>);

/// The first field, the text in the middle and the last field, if there are all three.
#[inline]
fn split_ends(line: &str) -> Result<Option<Ends<'_>>> {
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
