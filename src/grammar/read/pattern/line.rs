//! The closing rule for a list of patterns: no line with `/…/` in it or `#` before it is a plain pattern in silence.

use super::{Fault, Parsed, pcre};
use crate::error::shorten;
use crate::grammar::marks::Guesses;

/// The flags that PCRE lacks, with what other tools mean by them.
const IGNORED_FLAGS: [(&str, &str); 9] = [
    ("BIKMSUYZ", "in Snort or Suricata it chooses the buffer that is searched"),
    ("R", "in Snort it begins the search where the match before ended"),
    ("O", "in Snort it lifts the limits on backtracking"),
    ("D", "in Snort it chooses a buffer, and in PHP it keeps `$` to the very end, as `E` does here"),
    ("HVL", "in Hyperscan it says which matches are reported, and in Snort or Suricata H and V choose a buffer"),
    ("CPQ", "in Snort or Suricata it chooses a buffer; in Hyperscan C combines patterns, P loosens and Q mutes one"),
    ("W", "in Suricata it chooses a buffer, and in Hyperscan it gives classes their Unicode meaning"),
    ("g", "in JavaScript and Perl it asks for every match"),
    ("FJNTX", "sdg knows no tool in which it changes the words that match"),
];
/// Those that ask for characters in place of bytes, and for layout within classes.
const UNSUPPORTED_FLAGS: [&str; 3] = ["u", "8", "xx"];

/// The pattern and the flags of `/PATTERN/FLAGS`.
pub(super) fn between_slashes(text: &str) -> Option<(&str, &str)> {
    let (pattern, flags) = text.strip_prefix('/')?.rsplit_once('/')?;
    let is_flag = |flag: char| pcre::FLAGS.contains(flag) || "u8".contains(flag) || meaning_of(flag).is_some();
    flags.chars().all(is_flag).then_some((pattern, flags))
}

fn meaning_of(flag: char) -> Option<&'static str> {
    IGNORED_FLAGS.iter().find(|(flags, _)| flags.contains(flag)).map(|&(_, meaning)| meaning)
}

pub(super) fn judge_flags(pattern: &str, flags: &str, guesses: &mut Guesses) -> Parsed<()> {
    if let Some(flag) = UNSUPPORTED_FLAGS.iter().find(|&flag| flags.contains(flag)) {
        return Err(Fault::unsupported(pattern, &format!("the flag `{flag}`")));
    }
    for (flag, meaning) in flags.chars().filter_map(|flag| Some((flag, meaning_of(flag)?))) {
        guesses.warn(&format!("flag {flag}"), format_args!("the flag `{flag}` was ignored; {meaning}"));
    }
    Ok(())
}

/// A `#` opens a comment, unless a class, a group or a repeat follows.
pub(super) fn is_comment(line: &str, guesses: &mut Guesses) -> bool {
    let Some(rest) = line.strip_prefix('#') else { return false };
    let is_comment = !rest.starts_with(['[', '(', '\\', '.', '*', '+', '?', '{']);
    let reading = if is_comment { "opening a comment" } else { "a letter, not as opening a comment" };
    guesses.warn(reading, format_args!(r"`#` was read as {reading}; write `\#` for the letter, or no such line"));
    is_comment
}

/// Refuses Hyperscan's `7:/…/`, YARA's `$name = /…/` and Snort's `pcre:"/…/"`. Any other line with two slashes, or with
/// Perl's `m|…|`, gets a warning.
pub(super) fn judge_delimiters(line: &str, guesses: &mut Guesses) -> Parsed<()> {
    let has_slashes = line.matches('/').count() > line.matches(r"\/").count() + 1;
    let before = line.split('/').next().unwrap_or("");
    let is_wrapper = ["\"", "!", "!\"", ":"].contains(&before.trim_start_matches(char::is_numeric));
    if before.contains("pcre:") || (has_slashes && (is_wrapper || before.starts_with('$'))) {
        let wrapper = if before.contains('!') { "negates the pattern" } else { "wraps the pattern" };
        let cause = format!("`{}` {wrapper}, as in Snort, Hyperscan or YARA", shorten(before.trim_end()));
        return Err(Fault::new("", cause).help(r"keep only /PATTERN/FLAGS, or write `\/` in a plain pattern"));
    }
    let after_m = line.trim_start_matches(['!', '"']).strip_prefix('m').unwrap_or("");
    let mut marks = after_m.trim_end_matches(|c: char| c.is_ascii_alphabetic() || "\";".contains(c)).chars();
    if has_slashes || marks.next().is_some_and(|first| !first.is_alphanumeric() && marks.last() == Some(first)) {
        let advice = "write only /PATTERN/FLAGS for a search, or put a backslash before a delimiter such as `/`";
        guesses.warn("/", format_args!("`{}` was read as a plain pattern; {advice}", shorten(line)));
    }
    Ok(())
}
