//! Regular expressions that simplify themselves as they are put together, and their spelling.
//!
//! The spelling is the part of the syntax that Rust's regex crate and Python's `re` share.

use std::fmt::{self, Write};
use std::rc::Rc;

use itertools::Itertools;

use crate::grammar::marks::{self, Meaning};

/// So few copies of one character are written out.
const FEW_COPIES: u32 = 3;

#[derive(PartialEq, Eq)]
enum TermForm {
    /// Any one of these, which are sorted.
    Letters(Vec<char>),
    /// Of none, or of at least two.
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
    Repeat(Repeat),
}

#[derive(Clone, PartialEq, Eq)]
struct Repeat {
    inner: Term,
    least: u32,
    most: Option<u32>,
}

#[derive(PartialEq, Eq)]
struct Node {
    /// About the characters of its spelling.
    length: u64,
    depth: u32,
    shape: TermForm,
}

/// Clones share their parts, so a term may be far longer than the memory that it takes.
#[derive(Clone, PartialEq, Eq)]
pub(super) struct Term(Rc<Node>);

impl Term {
    fn new(shape: TermForm) -> Self {
        let (parts, own_length) = match &shape {
            TermForm::Letters(letters) => {
                (&[][..], if letters.len() == 1 { 1 } else { 2 + 2 * ranges(letters).count() })
            }
            TermForm::Sequence(parts) => (&parts[..], 0),
            TermForm::Choice(parts) => (&parts[..], parts.len() + 1),
            TermForm::Repeat(repeat) => (std::slice::from_ref(&repeat.inner), 2),
        };
        let length = parts.iter().map(Self::length).fold(own_length as u64, u64::saturating_add);
        let depth = 1 + parts.iter().map(Self::depth).max().unwrap_or(0);
        Self(Rc::new(Node { length, depth, shape }))
    }

    pub fn empty_word() -> Self {
        Self::new(TermForm::Sequence(Vec::new()))
    }

    pub fn one_of(letters: impl IntoIterator<Item = char>) -> Self {
        Self::new(TermForm::Letters(letters.into_iter().sorted().dedup().collect()))
    }

    pub fn length(&self) -> u64 {
        self.0.length
    }

    pub fn depth(&self) -> u32 {
        self.0.depth
    }

    /// The parts that are read one after the other.
    fn factors(&self) -> &[Self] {
        if let TermForm::Sequence(parts) = &self.0.shape { parts } else { std::slice::from_ref(self) }
    }

    fn alternatives(&self) -> &[Self] {
        if let TermForm::Choice(parts) = &self.0.shape { parts } else { std::slice::from_ref(self) }
    }

    /// The work of joining it to another.
    pub fn breadth(&self) -> usize {
        self.factors().len() + self.alternatives().len()
    }

    fn sequence(factors: &[Self]) -> Self {
        if let [only] = factors { only.clone() } else { Self::new(TermForm::Sequence(factors.to_vec())) }
    }

    /// This term as a repeat. A term that is no repeat counts as one copy of itself.
    fn as_repeat(&self) -> Repeat {
        match &self.0.shape {
            TermForm::Repeat(repeat) => repeat.clone(),
            _ => Repeat { inner: self.clone(), least: 1, most: Some(1) },
        }
    }

    /// If this term is a repeat: the same repeat with one more copy, and the factors of one copy.
    fn with_another_copy(&self) -> Option<(Self, &[Self])> {
        let TermForm::Repeat(repeat) = &self.0.shape else { return None };
        let more =
            Repeat { inner: repeat.inner.clone(), least: repeat.least + 1, most: repeat.most.map(|most| most + 1) };
        Some((Self::new(TermForm::Repeat(more)), repeat.inner.factors()))
    }

    /// `x{2}` and then `x*` is `x{2,}`, and `ab` and then `(ab)*` is `(ab)+`.
    pub fn then(&self, other: &Self) -> Self {
        let (own, others) = (self.factors(), other.factors());
        let (Some((last, before)), Some((first, after))) = (own.split_last(), others.split_first()) else {
            return Self::sequence(&[own, others].concat());
        };
        let (left, right) = (last.as_repeat(), first.as_repeat());
        let (before, joined, after) = if left.inner == right.inner {
            let most = left.most.zip(right.most).map(|(left, right)| left + right);
            (before, Self::new(TermForm::Repeat(Repeat { least: left.least + right.least, most, ..left })), after)
        } else if let Some((more, copy)) = last.with_another_copy().filter(|(_, copy)| others.starts_with(copy)) {
            (before, more, &others[copy.len()..])
        } else if let Some((more, copy)) = first.with_another_copy().filter(|(_, copy)| own.ends_with(copy)) {
            (&own[..own.len() - copy.len()], more, after)
        } else {
            (own, first.clone(), after)
        };
        Self::sequence(&[before, &[joined], after].concat())
    }

    pub fn star(&self) -> Self {
        let repeat = self.as_repeat();
        let inner = if repeat.least <= 1 { repeat.inner } else { self.clone() };
        Self::new(TermForm::Repeat(Repeat { inner, least: 0, most: None }))
    }

    fn optional(&self) -> Self {
        Self::new(TermForm::Repeat(match self.as_repeat() {
            repeat if repeat.least <= 1 => Repeat { least: 0, ..repeat },
            _ => Repeat { inner: self.clone(), least: 0, most: Some(1) },
        }))
    }

    /// The union as one alternative, where that is no longer: `ab|ac` is `a[bc]`, and `x|x{2}` is `x{1,2}`.
    fn merged_with(&self, other: &Self) -> Option<Self> {
        if let (TermForm::Letters(own), TermForm::Letters(others)) = (&self.0.shape, &other.0.shape) {
            return Some(Self::one_of(own.iter().chain(others).copied()));
        }
        let (own, others) = (self.as_repeat(), other.as_repeat());
        if own.inner == others.inner {
            let (least, higher_least) = (own.least.min(others.least), own.least.max(others.least));
            let has_gap = [own.most, others.most].into_iter().flatten().any(|most| most + 1 < higher_least);
            let most = own.most.zip(others.most).map(|(own, others)| own.max(others));
            return (!has_gap).then(|| Self::new(TermForm::Repeat(Repeat { least, most, ..own })));
        }
        let (own, others) = (self.factors(), other.factors());
        let head = own.iter().zip(others).take_while(|(a, b)| a == b).count();
        let tail = own[head..].iter().rev().zip(others[head..].iter().rev()).take_while(|(a, b)| a == b).count();
        let middle = |factors: &[Self]| Self::sequence(&factors[head..factors.len() - tail]);
        (head + tail > 0).then(|| {
            let middles = middle(own).or(&middle(others));
            Self::sequence(&own[..head]).then(&middles).then(&Self::sequence(&own[own.len() - tail..]))
        })
    }

    pub fn or(&self, other: &Self) -> Self {
        match (self.factors(), other.factors()) {
            _ if self == other => return self.clone(),
            ([], _) => return other.optional(),
            (_, []) => return self.optional(),
            _ => {}
        }
        let mut alternatives = self.alternatives().to_vec();
        for new in other.alternatives() {
            // Only the latest few are tried, so that a long union takes linear work for each alternative.
            let mut latest = alternatives.iter().enumerate().rev().take(8);
            match latest.find_map(|(place, old)| Some((place, old.merged_with(new)?))) {
                Some((place, merged)) => alternatives[place] = merged,
                None => alternatives.push(new.clone()),
            }
        }
        if let [only] = &alternatives[..] { only.clone() } else { Self::new(TermForm::Choice(alternatives)) }
    }
}

/// The stretches of consecutive characters.
fn ranges(letters: &[char]) -> impl Iterator<Item = &[char]> {
    letters.chunk_by(|&a, &b| u32::from(a) + 1 == u32::from(b))
}

/// A character that could be taken for notation, by either engine or by sdg's warnings, is escaped.
fn write_letter(letter: char, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    let is_plain = marks::is_plain_letter(letter) && Meaning::of(letter.encode_utf8(&mut [0; 4])).is_none();
    match u32::from(letter) {
        // `\<` and `\>` are the edges of a word.
        _ if is_plain || letter.is_ascii_alphanumeric() || "<>_".contains(letter) => out.write_char(letter),
        _ if letter.is_ascii_punctuation() => write!(out, "\\{letter}"),
        code @ ..0x100 => write!(out, "\\x{code:02x}"),
        code @ ..0x1_0000 => write!(out, "\\u{code:04x}"),
        code => write!(out, "\\U{code:08x}"),
    }
}

fn write_class(letters: &[char], out: &mut fmt::Formatter<'_>) -> fmt::Result {
    out.write_char('[')?;
    for range in ranges(letters) {
        if let &[first, _, _, .., last] = range {
            write_letter(first, out)?;
            out.write_char('-')?;
            write_letter(last, out)?;
        } else {
            range.iter().try_for_each(|&letter| write_letter(letter, out))?;
        }
    }
    out.write_char(']')
}

impl fmt::Display for Repeat {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let inner = &self.inner;
        match &inner.0.shape {
            TermForm::Letters(letters)
                if letters.len() == 1 && self.most == Some(self.least) && self.least <= FEW_COPIES =>
            {
                return (0..self.least).try_for_each(|_| write!(out, "{inner}"));
            }
            TermForm::Letters(_) => write!(out, "{inner}"),
            _ => write!(out, "({inner})"),
        }?;
        match (self.least, self.most) {
            (0, None) => out.write_char('*'),
            (1, None) => out.write_char('+'),
            (0, Some(1)) => out.write_char('?'),
            (least, None) => write!(out, "{{{least},}}"),
            (least, Some(most)) if least == most => write!(out, "{{{least}}}"),
            (least, Some(most)) => write!(out, "{{{least},{most}}}"),
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0.shape {
            TermForm::Letters(letters) => match letters[..] {
                [] => out.write_str(r"[^\s\S]"),
                [only] => write_letter(only, out),
                _ => write_class(letters, out),
            },
            TermForm::Sequence(parts) => parts.iter().try_for_each(|part| match part.0.shape {
                TermForm::Choice(_) => write!(out, "({part})"),
                _ => write!(out, "{part}"),
            }),
            TermForm::Choice(parts) => write!(out, "{}", parts.iter().format("|")),
            TermForm::Repeat(repeat) => write!(out, "{repeat}"),
        }
    }
}
