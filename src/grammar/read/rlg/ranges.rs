//! Ranges of letters: `[a-f0-9]`, `"a".."z"` and `0 | 1 | ... | 9`.

use super::element::{Element, RawAlternative};
use crate::error::{Error, Result};
use crate::grammar::marks::{self, Guesses, Meaning};
use crate::grammar::{Names, Symbol, limits};

/// The characters from `first` to `last`, if both are of one kind and in that order.
fn range(first: char, last: char, step: usize) -> Result<Option<Vec<char>>> {
    let kind = |c: char| (c.is_lowercase(), c.is_uppercase(), c.is_numeric(), c.is_ascii());
    if first >= last || kind(first) != kind(last) || !marks::is_plain_letter(first) {
        return Ok(None);
    }
    limits::at_most(u64::from(last) - u64::from(first) + 1, limits::RANGE_LETTERS, "letters in one range")?;
    Ok(Some(Vec::from_iter((first..=last).step_by(step))).filter(|all| all.last() == Some(&last)))
}

/// The length of the class that `text` begins with: plain letters in brackets, and a range among them.
pub(super) fn class_length(text: &str) -> Option<usize> {
    let inner = text.strip_prefix('[')?;
    let end = inner.find(|c| c != '-' && c != '_' && !marks::is_plain_letter(c))?;
    (inner[end..].starts_with(']') && inner[..end].trim_matches('-').contains('-')).then_some(end + 2)
}

/// The letters of a class that [`class_length`] found.
pub(super) fn class(text: &str) -> Result<Vec<char>> {
    let (characters, mut letters) = (Vec::from_iter(text[1..text.len() - 1].chars()), Vec::new());
    let mut rest = &characters[..];
    loop {
        rest = match *rest {
            [] => return Ok(letters),
            [first, '-', last, ..] => {
                let malformed = || {
                    Error::new(format!("`{first}-{last}` is no range")).help("quote the brackets if they are letters")
                };
                letters.extend(range(first, last, 1)?.ok_or_else(malformed)?);
                limits::at_most(letters.len() as u64, limits::RANGE_LETTERS, "letters in one range")?;
                &rest[3..]
            }
            [single, ..] => {
                letters.push(single);
                &rest[1..]
            }
        };
    }
}

fn is_ellipsis(element: &Element<'_>) -> bool {
    matches!(element, Element::Mark(mark) if Meaning::of(mark) == Some(Meaning::Ellipsis))
}

fn character(element: &Element<'_>, letters: &Names) -> Option<char> {
    let Element::Symbol(symbol) = element else { return None };
    letters[Symbol::as_letter(*symbol)?].parse().ok()
}

/// The one place where two alternatives differ, and their letters there.
fn difference(first: &RawAlternative<'_>, second: &RawAlternative<'_>, letters: &Names) -> Option<(usize, char, char)> {
    let pairs = first.elements.iter().zip(&second.elements).enumerate();
    let mut unequal = pairs.filter(|(_, (a, b))| a != b);
    let (place, (a, b)) =
        unequal.next().filter(|_| first.left == second.left && first.elements.len() == second.elements.len())?;
    unequal.next().is_none().then_some((place, character(a, letters)?, character(b, letters)?))
}

/// Replaces each `0 ... 9` and `0-9` within an alternative by its class. `charge` is told each class's size.
pub(super) fn within(
    rule: &mut RawAlternative<'_>,
    letters: &Names,
    guesses: &mut Guesses,
    charge: &mut impl FnMut(usize) -> Result<()>,
) -> Result<()> {
    let mut elements = Vec::with_capacity(rule.elements.len());
    for element in rule.elements.drain(..) {
        elements.push(element);
        if let [.., first, sign, last] = &elements[..]
            && (is_ellipsis(sign) || *sign == Element::Mark("-"))
            && let (Some(first), Some(last), Element::Mark(sign)) = (character(first, letters), character(last, letters), sign)
            && let Some(class) = range(first, last, 1)?
            // `a-b` is more likely a difference.
            && (*sign != "-" || class.len() > 3)
        {
            guesses.warn(
                "range",
                format_args!("`{sign}` was read as the range from {first} to {last}; quote it if it is a letter"),
            );
            charge(class.len())?;
            elements.truncate(elements.len() - 3);
            elements.push(Element::Class(class));
        }
    }
    rule.elements = elements;
    Ok(())
}

/// Fills in each alternative `...` from the two or three around it.
pub(super) fn between(
    rules: &mut [RawAlternative<'_>],
    letters: &Names,
    charge: &mut impl FnMut(usize) -> Result<()>,
) -> Result<()> {
    for gap in 0..rules.len() {
        let [ellipsis @ Element::Mark(mark)] = &rules[gap].elements[..] else { continue };
        if !is_ellipsis(ellipsis) {
            continue;
        }
        let line = rules[gap].line;
        let unclear = || {
            let help =
                format!("a range is written `0 | 1 | ... | 9`; write any other list out, or \"{mark}\" for a terminal");
            Error::new(format!("it is not clear which alternatives `{mark}` leaves out")).at(line).help(help)
        };
        let step_to =
            |from: usize, to: usize| difference(rules.get(gap.checked_sub(from)?)?, rules.get(gap + 1 - to)?, letters);
        let (place, first, last) = step_to(1, 0).ok_or_else(unclear)?;
        // `0 | 2 | ... | 8` goes in steps of two, and `z | 0 | ... | 9` in steps of one.
        let before =
            step_to(2, 2).filter(|step| step.0 == place).map(|(_, before, _)| range(before, first, 1)).transpose();
        let step = before.ok().flatten().flatten().map_or(1, |passed| passed.len() - 1);
        let class = range(first, last, step).map_err(|error| error.at(line))?.ok_or_else(unclear)?;
        let mut elements = rules[gap - 1].elements.clone();
        charge(class.len() + elements.len()).map_err(|error| error.at(line))?;
        elements[place] = Element::Class(class);
        rules[gap].elements = elements;
    }
    Ok(())
}
