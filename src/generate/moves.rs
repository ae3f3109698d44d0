//! Reads the moves of a subtraction game as its players write them.

use std::ops::RangeInclusive;

use crate::error::{Error, Result, shorten};
use crate::grammar::limits;
use crate::grammar::marks::Meaning;

/// The text within `{…}`, `[…]` or `(…)`, which may have a name such as `S` or `S =` in front.
fn unwrapped(text: &str) -> &str {
    let set = text.trim().trim_start_matches(|c: char| c.is_alphabetic() || c.is_whitespace() || c == '=');
    let inner = [('{', '}'), ('[', ']'), ('(', ')')]
        .into_iter()
        .find_map(|(opening, closing)| set.strip_prefix(opening)?.strip_suffix(closing));
    inner.unwrap_or(text)
}

/// The moves in a text such as `2,5,7`, `{2, 5, 7}`, `S(2,5,7)`, `1..300` or `2, 4, ..., 20`.
///
/// ```
/// assert_eq!(sdg::generate::moves("{1..3, 7}")?, [1..=3, 7..=7]);
/// # Ok::<(), sdg::Error>(())
/// ```
pub fn moves(text: &str) -> Result<Vec<RangeInclusive<u32>>, Error> {
    let malformed = |part: &str| {
        Error::new(format!("`{}` is no move", shorten(part)))
            .help("write a move from 1 up, or a range such as 1..300 or `1, 3, ..., 9`")
    };
    let number = |part: &str| part.parse::<u32>().ok().filter(|&number| number > 0);
    // Spaces separate moves, except around the sign of a range.
    let mut list = Vec::from_iter(unwrapped(unwrapped(text)).split_whitespace()).join(" ");
    for sign in [" .. ", " - "] {
        list = list.replace(sign, "..");
    }
    let (mut parts, mut moves) =
        (list.split([',', ';', ' ']).filter(|part| !part.is_empty()), Vec::<RangeInclusive<u32>>::new());
    while let Some(part) = parts.next() {
        if Meaning::of(part) != Some(Meaning::Ellipsis) {
            let (first, last) =
                ["...", "..", "-", "–", "…"].into_iter().find_map(|sign| part.split_once(sign)).unwrap_or((part, part));
            let range = number(first).zip(number(last)).map(|(first, last)| first..=last);
            moves.push(range.filter(|range| !range.is_empty()).ok_or_else(|| malformed(part))?);
            continue;
        }
        // The last three moves before an ellipsis give its step, and must keep it.
        let known = Vec::from_iter(moves.iter().rev().take(3).map(|range| i64::from(*range.end())));
        let step = if let [last, before, ..] = known[..] { last - before } else { 1 };
        let is_steady = step > 0 && known.windows(2).all(|pair| pair[0] - pair[1] == step);
        let ends = known.first().zip(parts.next().and_then(number)).map(|(&from, last)| (from + step, i64::from(last)));
        let (next, last) = ends
            .filter(|(next, last)| is_steady && next <= last && (last - next) % step == 0)
            .ok_or_else(|| malformed(part))?;
        limits::at_most(last as u64 + 1, limits::RULE_SYMBOLS, "symbols in one rule")?;
        moves.extend((next as u32..=last as u32).step_by(step as usize).map(|count| count..=count));
    }
    Ok(moves)
}
