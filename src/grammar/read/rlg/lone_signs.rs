//! Decides what a sign such as `∈`, `e` or `nil` means where it is a whole alternative.
//!
//! It is the empty word if it stands nowhere else, and nothing around it suggests a letter.

use super::item::ItemKind;
use super::parser::ParsedText;
use crate::error::{Error, Result};
use crate::grammar::marks::{self, Guesses, Meaning};
use crate::grammar::read::Purpose;
use crate::grammar::spelling::quote;

/// Signs that often mean the empty word, each with the letters whose presence shows that here it is a letter too.
const COMPANY: [(&str, &str); 3] = [("e", "d"), ("∧", "∨"), ("∈", "∉")];

pub(super) fn no_word(sign: &str) -> Error {
    Error::new(format!("`{sign}` could be the empty set or the empty word"))
        .help(format!("remove the alternative, write ε for the empty word, or write {} for a letter", quote(sign)))
}

/// The spellings that mean the empty word. Requires that the names of nonterminals are replaced among the items.
pub(super) fn empty_words(
    parsed: &ParsedText,
    is_open: impl Fn(u32) -> bool,
    purpose: Purpose,
    guesses: &mut Guesses,
) -> Result<Vec<u32>> {
    let undeclared = || {
        parsed.spellings.numbers().filter(|&number| is_open(number)).map(|number| (number, &parsed.spellings[number]))
    };
    let mut empty_words = Vec::new();
    for (number, sign) in undeclared().filter(|(_, text)| parsed.declared.find(text).is_none()) {
        let Some(meaning @ (Meaning::LikeEmptyWord | Meaning::NoWord | Meaning::LikeNoWord)) = Meaning::of(sign) else {
            continue;
        };
        let (mut start, mut lone_line, mut other_line) = (0, None, None);
        for rule in &parsed.alternatives {
            let items = &parsed.items[std::mem::replace(&mut start, rule.end as usize)..rule.end as usize];
            if items.iter().any(|item| item.kind() == ItemKind::Spelling && item.number() == number) {
                if items.len() == 1 { &mut lone_line } else { &mut other_line }.get_or_insert(rule.line);
            }
        }
        // A word such as `empty` is suspect wherever it stands.
        let is_character = sign.chars().count() == 1;
        let Some(line) = lone_line.or(other_line.filter(|_| !is_character)) else { continue };
        guesses.line = line;
        let is_within =
            |part: &str| undeclared().any(|(_, text)| text != sign && !text.starts_with('$') && text.contains(part));
        let is_elsewhere = other_line.is_some() || (is_character && is_within(sign));
        let has_company = COMPANY.iter().any(|&(own, other)| own == sign && is_within(other));
        let is_plain = is_character && sign.chars().all(marks::is_plain_letter);
        let reading = match meaning {
            Meaning::NoWord => return Err(no_word(sign).at(line)),
            _ if is_plain && is_elsewhere => continue,
            Meaning::LikeNoWord => "a letter, not as the empty set",
            _ if is_elsewhere => "text, since it also stands beside other symbols",
            // A game has no empty word.
            _ if has_company || (sign == "e" && purpose == Purpose::Game) => "a letter",
            _ => {
                empty_words.push(number);
                "the empty word"
            }
        };
        guesses.warn(
            sign,
            format_args!(
                "{}`{sign}` was read as {reading}; write ε for the empty word, or \"{sign}\" for a terminal",
                if lone_line.is_some() { "a lone " } else { "" }
            ),
        );
    }
    Ok(empty_words)
}
