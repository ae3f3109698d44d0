//! A list of distinct names, numbered in order of arrival.

use std::ops::Index;

use foldhash::HashMap;
use itertools::Itertools;

use super::short_names::{Key, ShortNames};
use crate::error::{Error, Result, shorten};

#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    text: String,
    /// Where each name ends in `text`.
    ends: Vec<usize>,
    short: ShortNames,
    long: HashMap<Box<str>, u32>,
}

impl Names {
    /// A good number of names for one call of `intern_all`.
    pub const BATCH: usize = 512;

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        match Key::of(name) {
            Some(key) => self.short.find(key),
            None => self.long.get(name).copied(),
        }
    }

    /// The nonterminal that a user names, with or without its angle brackets.
    pub fn nonterminal(&self, name: &str) -> Result<u32> {
        self.find(name).or_else(|| self.find(&format!("<{name}>"))).ok_or_else(|| {
            Error::new(format!("the grammar has no nonterminal `{}`", shorten(name)))
                .help(format!("its nonterminals include {}", shorten(&self.iter().take(12).join(", "))))
        })
    }

    /// The name's number, new if the name is.
    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.append(name))
    }

    pub fn intern_character(&mut self, character: char) -> u32 {
        self.intern(character.encode_utf8(&mut [0; 4]))
    }

    /// As `intern` for each name, with fewer waits for memory.
    pub fn intern_all(&mut self, names: &[impl AsRef<str>]) -> Vec<u32> {
        let keys: Vec<Option<Key>> = names.iter().map(|name| Key::of(name.as_ref())).collect();
        self.short.warm(keys.iter().flatten().copied());
        let intern = |(name, key): (&str, Option<Key>)| {
            key.and_then(|key| self.short.find(key)).unwrap_or_else(|| self.intern(name))
        };
        names.iter().map(AsRef::as_ref).zip(keys).map(intern).collect()
    }

    /// The names with the numbers `kept`, in that order. `renumber` gives each old number's place in `kept`.
    pub fn select(&self, kept: &[u32], renumber: impl Fn(u32) -> Option<u32>) -> Self {
        let (short, mut long) = (self.short.select(&renumber), self.long.clone());
        long.retain(|_, number| renumber(*number).map(|new| *number = new).is_some());
        let names: Vec<&str> = kept.iter().map(|&number| &self[number]).collect();
        let ends = names.iter().scan(0, |end, name| {
            *end += name.len();
            Some(*end)
        });
        Self { ends: ends.collect(), text: names.concat(), short, long }
    }

    /// Adds a new name: `wanted`, with a suffix if that is taken here or by `reserved`.
    pub fn fresh(&mut self, wanted: &str, reserved: impl Fn(&str) -> bool) -> u32 {
        let mut name = wanted.to_owned();
        let mut suffix = self.len();
        while self.find(&name).is_some() || reserved(&name) {
            name = match wanted.strip_suffix('>') {
                Some(open) => format!("{open}_{suffix}>"),
                None => format!("{wanted}_{suffix}"),
            };
            suffix += 1;
        }
        self.append(&name)
    }

    fn append(&mut self, name: &str) -> u32 {
        crate::run::give_up_if_stopped(self.len());
        let number = self.len() as u32;
        self.text.push_str(name);
        self.ends.push(self.text.len());
        match Key::of(name) {
            Some(key) => self.short.insert(key, number),
            None => _ = self.long.insert(name.into(), number),
        }
        number
    }

    pub fn numbers(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.numbers().map(|number| &self[number])
    }
}

/// A name that comes again keeps its first number.
impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Self::default();
        names.into_iter().for_each(|name| _ = all.intern(name.as_ref()));
        all
    }
}

impl Index<u32> for Names {
    type Output = str;

    fn index(&self, number: u32) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }
}
