//! A list of distinct names, numbered in order of arrival.

use std::ops::Index;

use foldhash::HashMap;

use crate::error::{Error, Result, shorten};

#[derive(Debug, Clone, Default)]
pub(crate) struct Names {
    text: String,
    /// Where each name ends in `text`.
    ends: Vec<usize>,
    /// Names of up to 11 bytes, by value: a look-up in a huge file then costs one cache miss.
    short: HashMap<ShortKey, u32>,
    long: HashMap<Box<str>, u32>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[repr(C, packed(4))]
struct ShortKey(u64, u32);

#[inline]
fn short_key(name: &str) -> Option<ShortKey> {
    let bytes = name.as_bytes();
    if bytes.len() > 11 {
        return None;
    }
    let (head, tail) = bytes.split_at(bytes.len().min(8));
    let head = head.iter().fold(0, |key, &byte| key << 8 | u64::from(byte));
    let tail = tail.iter().fold(0, |key, &byte| key << 8 | u32::from(byte));
    Some(ShortKey(head, tail << 8 | bytes.len() as u32))
}

impl Names {
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn find(&self, name: &str) -> Option<u32> {
        match short_key(name) {
            Some(key) => self.short.get(&key).copied(),
            None => self.long.get(name).copied(),
        }
    }

    /// The nonterminal that a user names, with or without its angle brackets.
    pub fn nonterminal(&self, name: &str) -> Result<u32> {
        self.find(name).or_else(|| self.find(&format!("<{name}>"))).ok_or_else(|| {
            let some: Vec<&str> = self.iter().take(12).collect();
            Error::new(format!("the grammar has no nonterminal `{}`", shorten(name)))
                .help(format!("its nonterminals include {}", shorten(&some.join(", "))))
        })
    }

    /// The name's number, new if the name is.
    #[inline]
    pub fn intern(&mut self, name: &str) -> u32 {
        self.find(name).unwrap_or_else(|| self.append(name))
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
        let number = self.len() as u32;
        self.text.push_str(name);
        self.ends.push(self.text.len());
        match short_key(name) {
            Some(key) => self.short.insert(key, number),
            None => self.long.insert(name.into(), number),
        };
        number
    }

    pub fn numbers(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.numbers().map(|number| &self[number])
    }
}

impl Index<u32> for Names {
    type Output = str;

    fn index(&self, number: u32) -> &str {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[number as usize]]
    }
}
