//! Reads a file with one pattern on each line.

use std::collections::BTreeSet;

use encoding_rs::Encoding;
use itertools::Itertools;

use super::{Dialect, Patterns, pcre};
use crate::error::{Result, shorten};
use crate::grammar::marks::Guesses;
use crate::grammar::spelling::is_blank;

/// The pattern and the flags of a line `/PATTERN/FLAGS`.
fn between_slashes(line: &str) -> Option<(&str, &str)> {
    let (pattern, flags) = line.trim_matches(is_blank).strip_prefix('/')?.rsplit_once('/')?;
    flags.bytes().all(|flag| flag.is_ascii_alphabetic()).then_some((pattern, flags))
}

/// Snort's own flags are capitals. They choose the buffer that is searched, and say nothing of the match.
fn is_snorts(flag: char) -> bool {
    flag.is_ascii_uppercase() && !pcre::FLAGS.contains(flag)
}

impl Patterns {
    pub fn list(text: &str, encoding: &'static Encoding, dialect: Dialect) -> Result<Self> {
        let (mut patterns, mut guesses) = (Self::default(), Guesses::default());
        let (mut ignored, mut skipped) = (BTreeSet::new(), Vec::new());
        for (line, number) in text.lines().zip(1..).filter(|(line, _)| !line.chars().all(is_blank)) {
            guesses.line = number;
            let parsed = match between_slashes(line) {
                Some((pattern, flags)) if flags.chars().all(|flag| pcre::FLAGS.contains(flag) || is_snorts(flag)) => {
                    ignored.extend(flags.chars().filter(|&flag| is_snorts(flag)));
                    pcre::parse(pattern, flags, encoding, &mut guesses)
                        .map(|parsed| patterns.contained.push((number, parsed)))
                }
                other => {
                    if other.is_some() {
                        let advice =
                            r"the flags of /PATTERN/FLAGS are i, s, m, x and Snort's, and `\/` begins a plain line";
                        guesses.add("/", format_args!("a letter, since no flags follow the last one; {advice}"));
                    }
                    if !dialect.is_textbook && line.trim_matches(is_blank) != line {
                        let advice = "remove it, or write `[ ]` for the letter";
                        guesses
                            .warn("margin", format_args!("a blank at the line's edge was read as a letter; {advice}"));
                    }
                    let parsed = dialect.parse(line, &mut guesses);
                    parsed.map(|parsed| patterns.whole.push((number, parsed.without_outer_anchors())))
                }
            };
            match parsed {
                Ok(()) => {}
                Err(fault) if !fault.is_unsupported => return Err(fault.error.at(number)),
                Err(_) if dialect.skips_unsupported => skipped.push(number.to_string()),
                Err(fault) => return Err(fault.error.at(number).help("--skip-unsupported leaves such lines out")),
            }
        }
        patterns.warnings = guesses.into_warnings();
        if !ignored.is_empty() {
            patterns.warnings.push(format!("Snort's own flags were ignored: {}", ignored.iter().join(", ")));
        }
        if !skipped.is_empty() {
            let (count, lines) = (skipped.len(), shorten(&skipped.join(", ")));
            let subject = if count == 1 { "line was" } else { "lines were" };
            patterns.warnings.push(format!("{count} unsupported {subject} skipped: {lines}"));
        }
        if patterns.expressions().next().is_none() {
            patterns.warnings.push("the list has no pattern, so its language has no word".into());
        }
        Ok(patterns)
    }
}
