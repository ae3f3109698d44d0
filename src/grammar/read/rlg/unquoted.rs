//! The closing rule for a grammar that quotes its terminals: what is unquoted is a nonterminal, an operator or a range.
//!
//! Anything else is likely the notation of another tool. `"x"{3}` would be read as x and any number of 3s, and `[01]+`
//! as `(01)*`. So every such token is refused or named in a warning.

use crate::error::{Error, Result, shorten};
use crate::grammar::marks::{self, Guesses};

const COUNTED: &str = "a counted repeat is written `\"x\"^3`, or with its copies written out";
const CLASS: &str = "a class is written with a range, as `[0-1]`, or as `(\"0\" | \"1\")`";
const PREFIXED: &str = "a repeat stands after its symbol, as `x+` or `x^4`, and not before it as in ABNF";

/// The plain letters and digits that stand alone between the first pair of these brackets.
fn enclosed(token: &str, opening: char, closing: char) -> Option<&str> {
    let (_, rest) = token.split_once(opening)?;
    let (inner, _) = rest.split_once(closing)?;
    inner.chars().all(marks::is_plain_letter).then_some(inner)
}

/// For unquoted text in which `letter` is no nonterminal, no operator, and not listed in `%alphabet`.
pub(super) fn judge(token: &str, letter: &str, guesses: &mut Guesses) -> Result<()> {
    let (shown, letter) = (shorten(token), shorten(letter));
    let refuse = |notation: &str, advice: &str| {
        let cause = format!("`{shown}` seems to be {notation}, which rules do not have");
        Err(Error::new(cause).help(format!("{advice}; write \"{letter}\" for the letter")))
    };
    if enclosed(token, '{', '}').is_some_and(|inner| inner.parse::<u64>().is_ok()) {
        return refuse("a counted repeat", COUNTED);
    }
    if enclosed(token, '[', ']').is_some_and(|inner| inner.chars().count() > 1) {
        return refuse("a class without a range", CLASS);
    }
    let advice = match token.chars().next() {
        _ if token.contains('{') => COUNTED,
        _ if token.contains('[') => CLASS,
        Some('0'..='9') => PREFIXED,
        _ => "a nonterminal needs a rule",
    };
    let place = if shown == letter { String::new() } else { format!(" in `{shown}`") };
    let reading = format!("`{letter}`{place} was read as a letter, although other terminals are quoted");
    guesses.warn(advice, format_args!("{reading}; write \"{letter}\" for that; {advice}"));
    Ok(())
}
