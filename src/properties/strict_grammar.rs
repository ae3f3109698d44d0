//! A reference for the reader of grammar text. It knows only the notation that docs/formats.md reads without a warning,
//! and gives a text's short words.

use std::collections::{BTreeMap, BTreeSet};

/// The most letters of a word.
pub const LONGEST: usize = 3;

pub type Words = BTreeSet<Vec<String>>;

#[derive(Clone, PartialEq)]
enum Token {
    Letter(String),
    Name(String),
    Sign(char),
    Power(usize),
}

fn joined(heads: &Words, tails: &Words) -> Words {
    let all = heads.iter().flat_map(|head| tails.iter().map(move |tail| [&head[..], tail].concat()));
    all.filter(|word| word.len() <= LONGEST).collect()
}

fn optional(words: &Words) -> Words {
    words.iter().cloned().chain([Vec::new()]).collect()
}

fn power(words: &Words, count: usize) -> Words {
    (0..count).fold(Words::from([Vec::new()]), |all, _| joined(&all, words))
}

fn star(words: &Words) -> Words {
    power(&optional(words), LONGEST)
}

fn tokens(mut text: &str, names: &[&str], has_quotes: bool) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let name = names.iter().filter(|name| text.starts_with(**name)).max_by_key(|name| name.len());
        let rest = &text[first.len_utf8()..];
        let (token, rest) = match (name, first) {
            (Some(name), _) => (Some(Token::Name(name.to_string())), &text[name.len()..]),
            (_, ' ') => (None, rest),
            (_, ',') if has_quotes => (None, rest),
            (_, '"') => {
                let (inner, rest) = rest.split_once('"')?;
                ((!inner.is_empty()).then(|| Token::Letter(inner.into())), rest)
            }
            (_, '^') if rest.starts_with(['*', '+']) => (None, rest),
            (_, '^') => (Some(Token::Power(rest.get(..1)?.parse().ok()?)), &rest[1..]),
            (_, '\\') if rest.starts_with(|mark: char| mark.is_ascii_punctuation()) => {
                (Some(Token::Letter(rest[..1].into())), &rest[1..])
            }
            (_, '|') => (Some(Token::Sign('|')), rest),
            _ if has_quotes => ("()[]{}*+?".contains(first).then_some(Some(Token::Sign(first)))?, rest),
            (_, 'a'..='z' | '0'..='9' | '(' | ')' | '+' | '-' | '*') => (Some(Token::Letter(first.into())), rest),
            _ => return None,
        };
        tokens.extend(token);
        text = rest;
    }
    Some(tokens)
}

/// The words of the alternatives that the tokens begin with, given those known of each nonterminal.
fn alternatives(tokens: &mut &[Token], known: &BTreeMap<&str, Words>) -> Option<Words> {
    let (mut all, mut factors) = (Words::new(), Vec::<Words>::new());
    loop {
        let is_end = matches!(tokens.first(), None | Some(Token::Sign(')' | ']' | '}')));
        if is_end || tokens[0] == Token::Sign('|') {
            all.extend(factors.drain(..).fold(Words::from([Vec::new()]), |heads, tails| joined(&heads, &tails)));
        }
        if is_end {
            return Some(all);
        }
        let factor = match tokens.split_off_first()? {
            Token::Sign('|') => continue,
            Token::Letter(letter) => Words::from([vec![letter.clone()]]),
            Token::Name(name) => known[name.as_str()].clone(),
            Token::Power(count) => power(&factors.pop()?, *count),
            Token::Sign('?') => optional(&factors.pop()?),
            Token::Sign('*') => star(&factors.pop()?),
            Token::Sign('+') => factors.pop().map(|once| joined(&once, &star(&once)))?,
            Token::Sign(opening) => match (opening, alternatives(tokens, known)?, tokens.split_off_first()?) {
                ('(', inner, Token::Sign(')')) => inner,
                ('[', inner, Token::Sign(']')) => optional(&inner),
                ('{', inner, Token::Sign('}')) => star(&inner),
                _ => return None,
            },
        };
        factors.push(factor);
    }
}

/// `None` for a text that needs a guess. Each rule has a line of its own.
pub fn words_of(text: &str) -> Option<Words> {
    let mut rules = Vec::new();
    for line in text.lines().filter(|line| !line.starts_with('#')) {
        let (left, right) = ["-->", "->>", "->", "–>"].into_iter().find_map(|arrow| line.split_once(arrow))?;
        let left = left.trim_start_matches(';').trim();
        rules.push((Some(left).filter(|left| !left.contains(' '))?, right.trim_end().trim_end_matches([';', ','])));
    }
    let names = Vec::from_iter(rules.iter().map(|&(left, _)| left));
    let has_quotes = rules.iter().any(|(_, right)| right.contains('"'));
    let mut known = BTreeMap::from_iter(names.iter().map(|&name| (name, Words::new())));
    loop {
        let before = known.clone();
        for &(left, right) in &rules {
            let mut tokens = &tokens(right, &names, has_quotes)?[..];
            let words = alternatives(&mut tokens, &known).filter(|_| tokens.is_empty())?;
            known.get_mut(left)?.extend(words);
        }
        if known == before {
            return known.remove(names.first()?);
        }
    }
}
