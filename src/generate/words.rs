//! The game on a word list: a move takes one of its words from the front.

use itertools::Itertools;

use super::Instance;
use crate::error::Error;
use crate::grammar::{Draft, limits};

/// The game `S -> w S | w` for each word w of at least `min_length` characters, which are the letters.
/// Spaces around a word, blank words and repeats are skipped.
pub fn words(list: impl IntoIterator<Item = impl AsRef<str>>, min_length: u32) -> Result<Instance, Error> {
    let list = Vec::from_iter(list);

    let is_long_enough = |word: &&str| word.chars().count() >= min_length.max(1) as usize;
    let kept: Vec<&str> = list.iter().map(|word| word.as_ref().trim()).filter(is_long_enough).unique().collect();

    let rule_lengths = kept.iter().map(|word| word.chars().count() as u64 + 1);
    let Some(longest) = rule_lengths.clone().max() else {
        return Err(Error::new(match min_length {
            0 | 1 => "the list has no word".into(),
            _ => format!("the list has no word of {min_length} letters or more"),
        }));
    };
    limits::at_most(longest, limits::RULE_SYMBOLS, "symbols in one rule")?;
    limits::at_most(2 * rule_lengths.sum::<u64>(), limits::EXPANDED_SYMBOLS, "symbols in a generated grammar")?;

    let mut draft = Draft::default();
    let start = draft.nonterminals.intern("S");
    let alphabet = kept.iter().flat_map(|word| word.chars()).unique().sorted().collect_vec();
    draft.letters = alphabet.iter().map(char::to_string).collect();
    for word in kept {
        let letters = word.chars().map(|letter| alphabet.partition_point(|&other| other < letter) as u32);
        draft.add_linear_rule(start, letters.clone(), Some(start));
        draft.add_linear_rule(start, letters, None);
    }
    Ok(Instance { grammar: draft.into_game(false)?, answer: None })
}
